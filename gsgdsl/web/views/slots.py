"""Finds the intents and slots of a frame, and the words that say each slot."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from gsgrt.base.errors import GsgError
from gsgrt.forms.notations.top import TopNotation
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, parts
from gsgrt.inputs.context import Context
from gsgrt.inputs.words import Words
from gsgrt.knowledge.frames import EQUALS, Frames, roots_of
from gsgrt.knowledge.lexicon import Entry
from gsgrt.model import Model
from gsgrt.parsing.writer import Layout, Placed, Span
from gsgrt.search.derivations import best_spans

WITHIN = " \u203a "  # between the label of a slot and that of one inside it


class Slot(NamedTuple):
    """`start` and `end` count words, and are equal if no word says the value."""

    name: str
    value: str
    start: int = 0
    end: int = 0


def frames_in(form: Term) -> list[Term]:
    return [root for root in roots_of(form) if root.kind == Kind.BAG]


def intent_of(frames: Frames, frame: Term) -> str:
    return "" if (kind := frames.kind_of(frame)) == BRACES.text else kind


def leaves(part: Placed, labels: tuple[str, ...] = ()) -> Iterator[tuple[str, Placed]]:
    """Each value with its slot's name. A head that only groups slots is no part of that."""
    term, inside = part.term, part.inside
    if not term.kids:
        yield WITHIN.join(labels), part
        return
    head = term.kids[0]
    if head == EQUALS and inside:
        head, inside = inside[0].term, inside[1:]
    only_groups = term.kind == Kind.BAG and inside[1:] and all(own.term.kids for own in inside)
    if not (head in (BRACES, BRACKETS) or only_groups):
        labels += (head.text,)
    for inner in inside:
        yield from leaves(inner, labels)


def unplaced(term: Term) -> Placed:
    return Placed(Span(0, 0), term, list(map(unplaced, term.kids[1:])))


def slots_of(frames: Frames, frame: Term) -> list[Slot]:
    members = map(unplaced, frames.members(frame))
    return [Slot(name, leaf.term.text) for own in members for name, leaf in leaves(own)]


def symbol_of(entry: Entry) -> Term:
    """Without the slot that it may stand in."""
    return entry.symbol.kids[-1] if entry.symbol.kids else entry.symbol


def readings(model: Model, text: Words, context: Context | None) -> Iterator[tuple[Term, int, int]]:
    """What spans of words may mean, whatever the form: computed values, numbers and names."""
    splitter = model._tables.splitter
    for given in model._searcher.read(text, context).text.given:
        yield from ((atom, given.start, given.end) for atom in parts(given.form) if atom.is_atom)
    for at, word in enumerate(text.words):
        if number := splitter.number(word):
            yield Term(Kind.NUMBER, number), at, at + 1
    folded = text.text.casefold()
    for entry in model._learned.knowledge.lexicon:
        if entry.phrase.casefold() in folded and (phrase := splitter.split(entry.phrase).words):
            starts = (n for n in range(len(text.words)) if text.words[n:][: len(phrase)] == phrase)
            yield from ((symbol_of(entry), start, start + len(phrase)) for start in starts)


def clues(
    model: Model, text: Words, written: str, form: Term, context: Context | None
) -> list[tuple[Term, Span]]:
    """Where parts of the form may be said, the surest first."""
    notation, searcher = model._tables.notation, model._searcher
    if isinstance(notation, TopNotation) and (marked := notation.spans(written, text.text)):
        return [(part, Span(start, end)) for part, start, end in marked]
    nodes = []
    with suppress(GsgError):  # it is too hard to derive
        nodes = best_spans(searcher, searcher.read_pair(text.text, context, form), form)
    derived = {part for part, _, _ in nodes}
    atoms = {p.text: p for p in parts(form) if p.is_atom and p.text and p not in derived}
    others = readings(model, text, context)
    nodes += ((atoms[atom.text], start, end) for atom, start, end in others if atom.text in atoms)
    spans = [(part, Span(text.spans[a][0], text.spans[b - 1][1])) for part, a, b in nodes]
    for value, atom in atoms.items():
        said = re.finditer(rf"(?<!\w){re.escape(value)}(?!\w)", text.text, re.IGNORECASE)
        spans += ((atom, Span(*match.span())) for match in said)
    return spans


def located(
    model: Model, text: Words, written: str, form: Term, context: Context | None
) -> list[list[Slot]]:
    """The slots of each of the form's frames, in the order of their words."""
    frames = model._learned.frames
    assert frames
    layout = Layout(text.text, clues(model, text, written, form, context) if text.words else [])
    whole, taken = Span(0, len(text.text)), list[Span]()

    def slot(name: str, leaf: Placed) -> Slot:
        said = [at for at, span in enumerate(text.spans) if leaf.span.overlaps(Span(*span))]
        return Slot(name, leaf.term.text, *((said[0], said[-1] + 1) if said else ()))

    def slots(frame: Term) -> list[Slot]:
        members = frame.with_kids([BRACES, *frames.members(frame)])
        placed = layout.place_all(members, whole, taken)
        found = [slot(*leaf) for member in placed for leaf in leaves(member)]
        return sorted(found, key=lambda own: (own.start == own.end, own.start))

    return list(map(slots, frames_in(form)))


def shown_words(text: Words) -> dict[str, Any]:
    """`gaps` has what stands before each word, and after the last."""
    edges = [0, *(edge for span in text.spans for edge in span), len(text.text)]
    return {
        "words": [{"text": text.text[start:end]} for start, end in text.spans],
        "gaps": [text.text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)],
    }
