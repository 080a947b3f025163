"""Finds the signatures that a types file lacks.

The parser never gives an ill-typed form. When several training forms break the types in the
same way, the file is more likely wrong than they are, and would bar the right answer for good.
"""

from __future__ import annotations

from gsgrt.engine.engine import Engine
from gsgrt.forms.terms import Term, parts
from gsgrt.knowledge.types import Signature

LEAST_SUPPORT = 3
MOST_FORMS = 200


def best_overload(
    engine: Engine, signatures: list[Signature], forms: list[Term]
) -> Signature | None:
    """Of those that differ from a signature in one parameter, the narrowest that mends the most."""
    users: dict[Term, list[int]] = {}
    for form in forms:
        for symbol in {part for part in parts(form) if part.is_atom}:
            users.setdefault(symbol, []).append(engine.intern(form))
    below = engine.lattice.below
    best, most = None, LEAST_SUPPORT - 1
    for other in sorted(below, key=lambda text: below[text].bit_count()):
        for symbol, types in signatures:
            using = users.get(symbol, [])
            for index in range(len(types) - 1 if len(using) > most else 0):
                variant = Signature(symbol, (*types[:index], other, *types[index + 1 :]))
                mended = engine.call("try_signature", *engine.signature(variant), using, len(using))
                if mended > most:
                    best, most = variant, mended
    return best


def find_overloads(
    engine: Engine, signatures: list[Signature], ill_typed: list[Term]
) -> list[Signature]:
    """Also adds them to the engine."""
    found: list[Signature] = []
    forms = [f for f in dict.fromkeys(ill_typed) if not engine.call("run_types", engine.intern(f))]
    while overload := best_overload(engine, signatures, forms[:MOST_FORMS]):
        engine.call("add_signature", *engine.signature(overload))
        found.append(overload)
        forms = [form for form in forms if not engine.call("run_types", engine.intern(form))]
    return found
