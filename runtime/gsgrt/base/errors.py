"""Mistakes in what the user gave us, with the place where each was made."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

MAX_REPORTED = 20


@dataclass(frozen=True, order=True)
class Place:
    """A position in a file. Lines and columns count from 1, and 0 means unknown."""

    file: str = ""
    line: int = 0
    column: int = 0
    width: int = 1
    source: str = ""

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


NOWHERE = Place()


@dataclass(frozen=True, order=True)
class Diagnostic:
    """One mistake in the input. `str` gives it as `gsgc` prints it.

    Attributes:
        place: Where it is: `file`, `line` and `column`, which count from 1.
        message: What is wrong.
        hint: What to try, or empty.
        severity: "error" or "warning".
    """

    place: Place
    message: str
    hint: str = ""
    severity: str = "error"

    def __str__(self) -> str:
        place = self.place
        lines = [": ".join(filter(None, (str(place), self.severity, self.message)))]
        if place.source and place.column:
            start = max(0, place.column - 80)
            shown = place.source[start : start + 160].replace("\t", " ")
            indent = place.column - 1 - start
            lines.append(f"    {shown}")
            lines.append(
                "    " + " " * indent + "^" * max(1, min(place.width, len(shown) - indent))
            )
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(lines)


class GsgError(Exception):
    """Bad input of any kind. `diagnostics` holds each mistake with its place."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def error(message: str, place: Place = NOWHERE, hint: str = "") -> GsgError:
    return GsgError(Diagnostic(place, message, hint))


class GsgWarning(UserWarning):
    """Input that was read, but perhaps not as it was meant."""


def warn(message: str, place: Place, hint: str) -> None:
    warnings.warn(GsgWarning(Diagnostic(place, message, hint, "warning")), stacklevel=2)


def raise_all(problems: list[Diagnostic]) -> None:
    if len(problems) > MAX_REPORTED:
        more = f"and at least {len(problems) - MAX_REPORTED} more"
        problems[MAX_REPORTED:] = [Diagnostic(Place(problems[0].place.file), more)]
    if problems:
        raise GsgError(*problems)


@contextmanager
def located(place: Place) -> Iterator[None]:
    """Gives this place to the mistakes raised inside that have none."""
    try:
        yield
    except GsgError as problem:
        found = problem.diagnostics
        raise GsgError(
            *(replace(d, place=place) if d.place == NOWHERE else d for d in found)
        ) from None


def near_match(name: str, known: Iterable[str]) -> str:
    """A hint that offers the known name closest to a mistyped one, or nothing."""
    import difflib

    by_folded = {other.casefold(): other for other in sorted(known)}
    close = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    return f"did you mean {by_folded[close[0]]}?" if close else ""
