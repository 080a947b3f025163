"""What parsing and generation give back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, overload


@dataclass(frozen=True)
class Parse:
    """A form, with the log probability of it and its best derivation of the sentence.

    `confidence` is its posterior probability among the forms that the search found.
    `skipped` lists the words that were left out to get it.
    """

    logical_form: str
    log_probability: float
    confidence: float
    skipped: tuple[str, ...] = ()


@dataclass(frozen=True)
class ParseResult(Sequence[Parse]):
    """The parses of a sentence, best first. With none, it is false and `reason` says why.

    `exact` is false if the search ran out of steps, so that better parses may exist.
    """

    sentence: str
    parses: tuple[Parse, ...]
    exact: bool = True
    reason: str = ""

    @overload
    def __getitem__(self, index: int) -> Parse: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Parse]: ...
    def __getitem__(self, index: int | slice) -> Parse | Sequence[Parse]:
        return self.parses[index]

    def __len__(self) -> int:
        return len(self.parses)

    def as_dict(self) -> dict[str, Any]:
        parses = [asdict(parse) for parse in self.parses]
        reason = {} if parses else {"reason": self.reason}
        return {"sentence": self.sentence, "exact": self.exact, "parses": parses, **reason}


@dataclass(frozen=True)
class Generated:
    """A sentence, with the log probability of a derivation of it given the form."""

    sentence: str
    log_probability: float
