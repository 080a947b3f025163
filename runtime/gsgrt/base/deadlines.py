"""The wall time that one sentence may take."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

from gsgrt.base.errors import error

Item = TypeVar("Item")

# Of the time that is left, for reading the forms that were found. Each has yet to be ranked and
# written, which takes longer.
READING_SHARE = 0.25


def check_timeout(seconds: float | None) -> None:
    if seconds is not None and not seconds > 0:
        raise error("timeout must be more than 0 seconds")


class Deadline:
    def __init__(self, seconds: float) -> None:
        self.seconds, self.end = seconds, monotonic() + seconds
        self.has_cut = False  # some work short

    @property
    def left(self) -> float:
        return self.end - monotonic()

    @property
    def reason(self) -> str:
        return f"the search stopped at its limit of {self.seconds:g} s (raise it with --timeout)"

    def stops(self) -> bool:
        """Whether it is too late to start more work."""
        is_late = self.left <= 0
        self.has_cut |= is_late
        return is_late

    def rationed(self, items: Iterable[Item]) -> Iterator[Item]:
        """The first, and as many more as there is time for."""
        reserve = self.left * (1 - READING_SHARE)
        for number, item in enumerate(items):
            if number and self.left <= reserve:
                self.has_cut = True
                return
            yield item
