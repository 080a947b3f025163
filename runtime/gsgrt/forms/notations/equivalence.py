"""Which form a printed form is, to whoever reads it."""

from __future__ import annotations

from functools import lru_cache

from gsgrt.forms.notations.base import FormError, Notation, TooDeep
from gsgrt.forms.terms import Term


@lru_cache(maxsize=4096)
def as_read(notation: Notation, form: Term) -> Term | None:
    """The form as it reads back from its text, or None if the notation cannot express it.

    The result differs only by what the notation treats as equal, such as a repeated conjunct, and
    itself reads back unchanged. A form that is too deep to be read is given as it is.
    """
    if notation.surely_reads_back(form):
        return form
    try:
        found = notation.read_back(form)
        return found if found == form or notation.read_back(found) == found else None
    except TooDeep:
        return form
    except (FormError, IndexError):  # the second for a variable that nothing binds
        return None
