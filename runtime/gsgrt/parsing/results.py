"""What parsing gives back."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, overload

from gsgrt.base.errors import error
from gsgrt.base.stacks import with_room
from gsgrt.forms.terms import Term
from gsgrt.ranking.ranker import Ranked
from gsgrt.readings.sentence import Sentence
from gsgrt.search.derivations import Derivation
from gsgrt.search.searcher import Candidate


@dataclass(frozen=True)
class Parse:
    """One reading of a sentence. Jupyter draws it as a tree.

    Attributes:
        logical_form: In the corpus's notation.
        log_probability: Of the form together with its best derivation of the sentence.
        confidence: The probability that it is right.
        skipped: The words that were left out to get it.
        is_set: Whether the form has a `?` for a part that is left open.
        ignored: The words that were filler for the first time.
        corrected: Words as they were typed, each with what they were read as.
        assumed: The names, numbers and strings that no known word said.
        borrowed: Unknown words, each with the known one whose meaning it took through vectors.
    """

    logical_form: str
    log_probability: float
    confidence: float
    skipped: tuple[str, ...] = ()
    is_set: bool = False
    _trace: Callable[[], Derivation | None] | None = field(default=None, compare=False, repr=False)
    _: KW_ONLY
    ignored: tuple[str, ...] = ()
    corrected: tuple[tuple[str, str], ...] = ()
    assumed: tuple[str, ...] = ()
    borrowed: tuple[tuple[str, str], ...] = ()
    _form: Term | None = field(default=None, compare=False, repr=False)
    _read: tuple[Sentence, Candidate] | None = field(default=None, compare=False, repr=False)
    _entry: Ranked | None = field(default=None, compare=False, repr=False)
    _uses_now: bool = field(default=False, compare=False, repr=False)
    _is_edit: bool = field(default=False, compare=False, repr=False)  # of a previous form
    _voter: int = field(default=0, compare=False, repr=False)  # whose derivation it has

    @property
    @with_room
    def derivation(self) -> Derivation | None:
        """The best derivation, worked out when asked for. A pickled parse has none."""
        return self._trace() if self._trace else None

    def value(self, kind: Any = None) -> Any:
        """A JSON form as a dict or a list, or with real dates and enums as `kind`.

        That is a type, such as a Pydantic model or a dataclass, or a list of tools. A call of a
        class gives an instance, and a call of a function gives a `functools.partial`, which you
        may run. Several calls give a list. Raises `GsgError` if the form does not fit.
        """
        from gsgrt.knowledge.python_tools import typed

        try:
            value = json.loads(self.logical_form)
        except ValueError:
            raise error("only a form in JSON has a value", hint="use logical_form") from None
        return value if kind is None else typed(value, kind)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def _repr_html_(self) -> str:
        import html

        tree = self.derivation
        heading = f"<code>{html.escape(self.logical_form)}</code> ({self.confidence:.0%})"
        return f"<p>{heading}</p>" + (tree._repr_html_() if tree else "")


@dataclass(frozen=True)
class Incomplete:
    """A call that lacks a required argument. Give it as `previous`, and the next turn can fill it.

    Attributes:
        logical_form: The call as far as it was said.
        missing: The names of what it lacks.
        confidence: The probability that it is right so far.
    """

    logical_form: str
    missing: tuple[str, ...]
    confidence: float


@dataclass(frozen=True)
class ParseResult(Sequence[Parse]):
    """The parses of a sentence, best first. With none, it is false and `reason` says why.

    Attributes:
        sentence: As it was given.
        parses: The same as its items.
        exact: False if the search ran out of steps or time, or had a beam: better parses may exist.
        reason: Why there is no parse, or empty.
        best_of: If the model reranks, how many forms it listed. The parses are the best of those.
        incomplete: The best form, if it is no answer because it lacks something.
        assumed_now: The clock's time, if the best form depends on it and no `now` was given.
    """

    sentence: str
    parses: tuple[Parse, ...]
    exact: bool = True
    reason: str = ""
    best_of: int | None = None
    _: KW_ONLY
    incomplete: Incomplete | None = None
    assumed_now: str = ""

    @overload
    def __getitem__(self, index: int) -> Parse: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Parse]: ...
    def __getitem__(self, index: int | slice) -> Parse | Sequence[Parse]:
        return self.parses[index]

    def __len__(self) -> int:
        return len(self.parses)

    @property
    def _form_so_far(self) -> str | None:
        best = self.parses[0] if self.parses else self.incomplete
        return best.logical_form if best else None

    def _repr_html_(self) -> str:
        import html

        trees = "".join(parse._repr_html_() for parse in self.parses)
        return trees or f"<p>No parse: {html.escape(self.reason)}</p>"

    def as_dict(self) -> dict[str, Any]:
        """What `gsgc parse --json` prints."""
        parses = [parse.__getstate__() for parse in self.parses]
        reason = {} if parses else {"reason": self.reason}
        ranked = {} if self.best_of is None else {"best_of": self.best_of}
        more: dict[str, Any] = {"assumed_now": self.assumed_now} if self.assumed_now else {}
        if self.incomplete:
            more["incomplete"] = vars(self.incomplete) | {"missing": list(self.incomplete.missing)}
        return {
            "sentence": self.sentence,
            "exact": self.exact,
            **ranked,
            "parses": parses,
            **reason,
            **more,
        }
