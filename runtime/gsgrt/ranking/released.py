"""The features of a form that rankers of formats 1 and 2 have weights for. No new model uses them,
since the expectations do as well, but those files must keep their right answers."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import BRACES, Kind, Term, parts
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Candidate

KINDS = "argument\t", "type\t", "conjuncts\t"  # begin their names


def head_of(term: Term) -> str:
    return (term.kids[0] if term.kids else term).text or f"#{term.value}"


def outline(term: Term) -> str:
    return " ".join([head_of(term), *(head_of(k) for k in term.kids[1:] if k.kind == Kind.APPLY)])


def names_of(part: Term, type_of: Callable[[Term], str]) -> Iterator[str]:
    if part.kind == Kind.BAG:
        for a, b in itertools.combinations(sorted(map(outline, part.kids[1:])), 2):
            yield f"conjuncts\t{a}\t{b}"
    for index, kid in enumerate(part.kids[1:] if part.kids[0] != BRACES else ()):
        while kid.kind == Kind.LAMBDA:
            kid = kid.kids[0]
        place = index if part.kind == Kind.APPLY else 0
        for member in kid.kids[1:] if kid.kids[:1] == (BRACES,) else [kid]:
            yield f"argument\t{part.kids[0].text}\t{place}\t{head_of(member)}"
            yield f"type\t{part.kids[0].text}\t{place}\t{type_of(member)}"


def provide(
    tables: Tables, learned: Learned, sentence: Sentence, candidates: Sequence[Candidate]
) -> Iterator[Features]:
    types = {symbol: signature[-1] for symbol, signature in reversed(learned.knowledge.signatures)}
    mark = tables.notation_spec.sort_mark

    def type_of(term: Term) -> str:
        symbol = term.kids[0] if term.kids else term
        if mark and mark in symbol.text:
            return symbol.text.rpartition(mark)[2]
        return types.get(symbol, term.kind.name)

    for candidate in candidates:
        compounds = (part for part in parts(candidate.form) if part.kind in (Kind.APPLY, Kind.BAG))
        yield dict(Counter(name for part in compounds for name in names_of(part, type_of)))
