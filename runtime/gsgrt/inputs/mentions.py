"""Whether a text mentions a value of a form. It needs neither a notation nor a language."""

from __future__ import annotations

import json
import re
from collections.abc import Container, Iterator

from gsgrt.inputs.words import UNSPACED_LETTER

STEM = 3  # letters, below which a word must be said exactly
MOST_ENDING = 3


def words_in(text: str) -> list[str]:
    """`set_alarm` and `setAlarm` are two words, and so is `7am`."""
    spaced = UNSPACED_LETTER.sub(r" \g<0> ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    return re.findall(r"\d+|[^\W\d_]+", spaced.casefold())


def leaves(value: object) -> Iterator[str]:
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from leaves(inner)
    elif value is not None:
        yield str(value)


def values_in(form: str) -> list[str]:
    """The strings, numbers and flags of JSON, or the symbols of any other notation."""
    try:
        values = list(leaves(json.loads(form)))
    except (ValueError, RecursionError):
        values = re.findall(r"[\w:]+", form)
    return list(filter(words_in, values))


def says(text: str, value: str, vague: Container[str] = ()) -> bool:
    """A phrase is said by most of its words. A name such as `open_gate` is said by all of them,
    or by any that is not `vague`.
    """
    said, wanted = words_in(text), words_in(value)

    def is_said(word: str) -> bool:
        if word.isdigit():
            return word.lstrip("0") in (other.lstrip("0") for other in said if other.isdigit())
        endings = range(MOST_ENDING + 1 if len(word) >= STEM else 1)
        return any(other.startswith(word) and len(other) - len(word) in endings for other in said)

    if re.search(r"\s", value):
        return 2 * sum(map(is_said, wanted)) > len(wanted)
    return all(map(is_said, wanted)) or any(is_said(w) for w in wanted if w not in vague)
