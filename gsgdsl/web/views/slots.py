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


def label_and_values(member: Placed) -> tuple[Term, list[Placed]]:
    """`f(x)` and `f = x` are alike."""
    head, inside = member.term.kids[0], member.inside
    return (inside[0].term, inside[1:]) if head == EQUALS and inside else (head, inside)


def leaves(part: Placed, labels: tuple[str, ...] = ()) -> Iterator[tuple[str, Placed]]:
    """Each value with its slot's name. A head that only groups slots is no part of that."""
    if not (term := part.term).kids:
        yield WITHIN.join(labels), part
        return
    head, inside = label_and_values(part)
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
    atoms = {part.text: part for part in parts(form) if part.is_atom and part.text}

    def span(start: int, end: int) -> Span:
        return Span(text.spans[start][0], text.spans[end - 1][1])

    derived = [(part, span(start, end)) for part, start, end in nodes]
    others = readings(model, text, context)
    evident = [(atoms[own.text], span(a, b)) for own, a, b in others if own.text in atoms]
    for value, atom in atoms.items():
        said = re.finditer(rf"(?<!\w){re.escape(value)}(?!\w)", text.text, re.IGNORECASE)
        evident += ((atom, Span(*match.span())) for match in said)
    # A form that the model disbelieves may be derived with a value on other words than its own.
    used = [span for part, span in derived if part.is_atom]
    placed = {a for a, own in evident if any(a == b and own.overlaps(at) for b, at in derived)}
    astray = {atom for atom, own in evident if not any(map(own.overlaps, used))} - placed
    astray &= {part for part, _ in derived}
    derived = [own for own in derived if astray.isdisjoint(parts(own[0]))]
    kept = {part for part, _ in derived}
    return derived + [own for own in evident if own[0] not in kept]


def placed_members(
    model: Model, text: Words, written: str, form: Term, context: Context | None
) -> Iterator[list[Placed]]:
    """For each of the form's frames."""
    frames = model._learned.frames
    assert frames
    layout = Layout(text.text, clues(model, text, written, form, context) if text.words else [])
    whole, taken = Span(0, len(text.text)), list[Span]()
    for frame in frames_in(form):
        yield layout.place_all(frame.with_kids([BRACES, *frames.members(frame)]), whole, taken)


def words_at(text: Words | None, span: Span) -> tuple[int, int]:
    said = [at for at, own in enumerate(text.spans if text else ()) if span.overlaps(Span(*own))]
    return (said[0], said[-1] + 1) if said else (0, 0)


def located(
    model: Model, text: Words, written: str, form: Term, context: Context | None
) -> Iterator[Slot]:
    """The slots of all the form's frames."""
    for members in placed_members(model, text, written, form, context):
        for name, leaf in (own for member in members for own in leaves(member)):
            yield Slot(name, leaf.term.text, *words_at(text, leaf.span))


def shown_words(text: Words) -> dict[str, Any]:
    """`gaps` has what stands before each word, and after the last."""
    edges = [0, *(edge for span in text.spans for edge in span), len(text.text)]
    return {
        "words": [{"text": text.text[start:end]} for start, end in text.spans],
        "gaps": [text.text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)],
    }
