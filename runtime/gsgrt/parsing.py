"""Asks an engine for the best forms of a sentence. The search itself is in csrc/search.c."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, overload

from gsgrt.counts import install
from gsgrt.engine import MAX_WORDS, Engine
from gsgrt.spelling import Stems
from gsgrt.tables import Tables
from gsgrt.terms import Term
from gsgrt.text import Words
from gsgrt.training import Learned

import math, os
RARE=int(os.environ.get("RARE",3))
MARGIN=float(os.environ.get("MARGIN",2))
RIVALS=20
MAX_STEPS = 2_000_000


@dataclass(frozen=True)
class Parse:
    """A form, with the log probability of it and its best derivation of the sentence."""

    logical_form: str
    log_probability: float
    confidence: float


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


class Found(NamedTuple):
    """Log probabilities, each with the prior in it."""

    form: Term
    best: float  # of the best derivation
    total: float  # of all derivations
    prior: float


class Search(NamedTuple):
    found: list[Found]
    exact: bool
    steps: int
    worst_rise: float  # the most by which a priority exceeded the one before it


class Parser(Engine):
    def __init__(self, tables: Tables, learned: Learned) -> None:
        super().__init__(tables, learned.vocabulary, learned.knowledge)
        for signature in learned.overloads:
            self.call("add_signature", *self.signature(signature))
        self.refinements = learned.refinements
        self.stems = Stems(self.words)
        install(self, learned.hdps)
        typed = {signature.symbol for signature in learned.knowledge.signatures}
        self.call("prepare", typed.union(tables.equalities).isdisjoint(tables.scaffolding))

    def guessable(self, text: Words) -> list[int]:
        """For each word, the longest phrase from there that may take a meaning it never had.

        In the paper's model any phrase can mean anything, at a cost. A familiar word almost
        never does, and those readings are most of the search.
        """
        if "senses" not in self.refinements:
            return []
        return [int(self.words[word] <= RARE) for word in text.words]

    def reading(self, text: Words) -> Any:
        stemmed = list(map(self.stems.relative, text.words)) if "stems" in self.refinements else []
        return self.sentence(text, stemmed, self.guessable(text))

    def search(self, text: Words, k: int, max_steps: int = MAX_STEPS, margin: float = 0, floor: float = -math.inf) -> Search:
        most = max(k, RIVALS) if margin else k
        parses, report = self.ffi.new("gsg_parse[]", most), self.ffi.new("gsg_report *")
        request = self.ffi.new("gsg_request *", (k, most, margin, floor))
        with self.scratch():
            sentence = self.reading(text)
            self.call("set_effort", max_steps)
            count = self.call("find_parses", sentence, request, parses, report)
            found = [Found(self.term(p.form), p.best, p.total, p.prior) for p in parses[0:count]]
        return Search(found, bool(report.exact), report.steps, report.worst_rise)

    def score(self, text: Words, form: Term) -> Found | None:
        parse = self.ffi.new("gsg_parse *")
        with self.scratch():
            self.call("set_effort", MAX_STEPS)
            if not self.call("score_pair", self.reading(text), self.intern(form), parse):
                return None
        return Found(form, parse.best, parse.total, parse.prior)

    def parse(self, sentence: str, k: int, max_steps: int) -> ParseResult:
        text = self.tables.splitter.split(sentence)
        if not text.words:
            return ParseResult(sentence, (), reason="the sentence has no words")
        if len(text.words) > MAX_WORDS:
            return ParseResult(sentence, (), False, f"the sentence has more than {MAX_WORDS} words")
        search = self.search(text, k, max_steps, MARGIN)
        skipped = ""
        if not search.found and search.exact and "skipping" in self.refinements and len(text.words) > 1:
            best = -math.inf
            for i, w in enumerate(text.words):
                s = self.search(text.without([i]), k, max_steps, MARGIN)
                cost = math.log((self.words[w] % 1000 + 1) / 5000)
                if s.found and s.found[0].best + cost > best:
                    best, search, skipped = s.found[0].best + cost, s, w
        found = search.found
        if "summing" in self.refinements:
            found = sorted(found, key=lambda f: -f.total)
        write = self.tables.notation.write
        z = sum(math.exp(f.total - found[0].total) for f in found)
        parses = tuple(Parse(write(f.form), f.best, math.exp(f.total - found[0].total) / z) for f in found[:k])
        if parses:
            return ParseResult(sentence, parses, search.exact, skipped)
        if search.exact:
            return ParseResult(sentence, (), reason="no well-typed form gives these words")
        reason = f"the search stopped at its limit of {max_steps} steps (raise it with --max-steps)"
        return ParseResult(sentence, (), False, reason)
