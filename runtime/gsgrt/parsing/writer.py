"""Writes a sentence's form. Repeated keys and the `top` notation follow the sentence's words."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations.top import TopNotation, escaped, has_outside_words
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.readings.sentence import Sentence
from gsgrt.search.derivations import best_spans
from gsgrt.search.searcher import Candidate, Searcher


class Span(NamedTuple):
    """In characters."""

    start: int
    end: int

    def holds(self, other: Span) -> bool:
        return self.start <= other.start and other.end <= self.end

    def overlaps(self, other: Span) -> bool:
        return self.start < other.end and other.start < self.end


class Placed(NamedTuple):
    """A part of the form, with its span, which is empty if no word says it."""

    span: Span
    term: Term
    inside: list[Placed]


def hull(placed: list[Placed]) -> Span | None:
    said = [part.span for part in placed if part.span.start < part.span.end]
    return Span(min(span.start for span in said), max(span.end for span in said)) if said else None


class Layout:
    """Finds where each part of a form is in a text, given the spans of a derivation's forms."""

    def __init__(self, text: str, nodes: list[tuple[Term, Span]]) -> None:
        self.text, self.spans = text, defaultdict[Term, list[Span]](list)
        for form, span in nodes:
            self.spans[form].append(span)

    def candidates(self, term: Term, holder: Term) -> Iterator[Span]:
        """The likeliest first. Where no node has a part alone, its slot's node can serve."""
        spans = self.spans[term] or self.spans[holder]
        if term.kids:
            yield from spans  # parents come first, so an intent gets all its words
            return
        words = term.text.split()
        yield from (span for span in spans if self.text[slice(*span)].split() == words)
        pattern = r"(?<!\w)" + r"\s+".join(map(re.escape, words)) + r"(?!\w)"
        typed = [Span(*match.span()) for match in re.finditer(pattern, self.text)]
        yield from (span for span in typed if any(node.holds(span) for node in spans))
        yield from sorted(self.spans[term], key=lambda span: span.end - span.start)
        yield from typed

    def place(self, term: Term, holder: Term, within: Span, taken: list[Span]) -> Placed:
        """A slot's node says where to look, but it has just the span of what it holds."""
        is_slot, nowhere = term.kind == Kind.APPLY, Span(within.end, within.end)
        free = (
            span
            for span in (self.spans[term] if is_slot else self.candidates(term, holder))
            if within.holds(span) and not any(map(span.overlaps, taken))
        )
        span = next(free, None)
        inside = self.place_all(term, span or within, taken)
        span = hull(inside) if is_slot else span or hull(inside)
        taken += [span] if span else []
        return Placed(span or nowhere, term, inside)

    def place_all(self, term: Term, within: Span, taken: list[Span]) -> list[Placed]:
        """The larger go first, since a smaller one may have its like inside them."""
        kids = sorted(enumerate(term.kids[1:]), key=lambda pair: -len(list(parts(pair[1]))))
        placed = {index: self.place(kid, term, within, taken) for index, kid in kids}
        inside = [placed[index] for index in sorted(placed)]
        return sorted(inside) if term.kind == Kind.BAG else inside

    def tokens(self, part: Placed, with_outside_words: bool) -> Iterator[str]:
        if not part.term.kids:
            yield from escaped(part.term.text)
            return
        has_words, position = with_outside_words and part.term.kind == Kind.BAG, part.span.start
        yield "[" + part.term.kids[0].text
        for inner in part.inside:
            yield from escaped(
                self.text[position : min(inner.span.start, part.span.end)] * has_words
            )
            yield from self.tokens(inner, with_outside_words)
            position = max(position, inner.span.end)
        yield from escaped(self.text[position : part.span.end] * has_words)
        yield "]"

    def write(self, form: Term, with_outside_words: bool) -> str:
        whole = Span(0, len(self.text))
        root = Placed(whole, form, self.place_all(form, whole, []))
        return " ".join(self.tokens(root, with_outside_words))


def has_label_twice(form: Term) -> bool:
    bags = (part.kids[1:] for part in parts(form) if part.kind == Kind.BAG)
    return any(len({member.kids[:1] for member in bag}) < len(bag) for bag in bags)


def first_words(nodes: list[tuple[Term, int, int]]) -> dict[Term, list[int]]:
    """Where each use of a form starts. Of nested nodes with one form, the innermost counts."""
    starts, ends = defaultdict[Term, list[int]](list), dict[Term, int]()
    for form, start, end in nodes:
        if start < ends.get(form, 0):
            starts[form].pop()
        starts[form].append(start)
        ends[form] = end
    return starts


def in_order(term: Term, starts: dict[Term, list[int]]) -> tuple[float, Term]:
    """Its first word, and the term with the members of each label in the order of their words.

    Equal parts take their `starts` in turn.
    """
    kids = [in_order(kid, starts) for kid in term.kids[1:]]
    if term.kind == Kind.BAG:
        kids.sort(key=lambda pair: (pair[1].kids[:1], pair[0]))
    unused = starts.get(term)
    first = unused.pop(0) if unused else min((start for start, _ in kids), default=math.inf)
    return first, term.with_kids([*term.kids[:1], *(kid for _, kid in kids)])


class Writer:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.learned = tables, learned

    @cached_property
    def with_outside_words(self) -> bool:
        return any(has_outside_words(example.logical_form) for example in self.learned.examples)

    def write(
        self, searcher: Searcher, sentence: Sentence, form: Term, found: Candidate | None = None
    ) -> str:
        notation = self.tables.notation
        if (notation.spec.repeated or notation.spec.arrays) and has_label_twice(form):
            starts = first_words(best_spans(searcher, sentence, form, found))
            return notation.write(in_order(form, starts)[1])
        if not isinstance(notation, TopNotation):
            return notation.write(form)
        typed = sentence.text.spans
        nodes = [
            (part, Span(typed[start][0], typed[end - 1][1]))
            for part, start, end in best_spans(searcher, sentence, form, found)
        ]
        return Layout(sentence.text.text, nodes).write(form, self.with_outside_words)
