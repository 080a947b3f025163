"""What the page needs to draw a derivation: its words, their marks, and each node's span."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from typing import Any

from gsgrt.forms.terms import Term
from gsgrt.inputs.corpus import read_form
from gsgrt.model import Model
from gsgrt.parsing.results import Parse
from gsgrt.readings.sentence import Sentence
from gsgrt.search.derivations import Derivation, best_spans
from gsgrt.search.evidence import Evidence
from gsgrt.values.rules import TOKEN


def placed(
    node: Derivation, spans: Iterator[tuple[int, int]], made: Container[str]
) -> dict[str, Any]:
    """`made` has the categories that the compiler made, whose names no author has seen."""
    start, end = next(spans)
    children = [placed(child, spans, made) for child in node.children]
    own = {"children": children, "start": start, "end": end, "is_made": node.category in made}
    return vars(node) | own


def changed_words(typed: tuple[str, ...], read: tuple[str, ...]) -> tuple[range, tuple[str, ...]]:
    """A phrase is corrected whole. This is the part of it that differs, and what that became."""
    first, most = 0, min(len(typed), len(read)) - 1
    while first < most and typed[first] == read[first]:
        first += 1
    last = 0
    while first + last < most and typed[-1 - last] == read[-1 - last]:
        last += 1
    return range(first, len(typed) - last), read[first : len(read) - last]


def marks_of(model: Model, sentence: Sentence, evidence: Evidence) -> dict[int, dict[str, str]]:
    """By position among the words that were not skipped."""
    marks = {at: {"mark": "ignored"} for at in (*evidence.ignored, *evidence.strange)}
    marks |= {at: {"mark": "assumed"} for at in (*evidence.guessed, *evidence.named)}
    for alias in evidence.corrected + model._searcher.slips_in_values(sentence, evidence.given):
        changed, read = changed_words(sentence.text.words[alias.start : alias.end], alias.words)
        mark = "borrowed" if alias.is_borrowed else "corrected"
        marks |= {alias.start + at: {"mark": mark} for at in changed}
        marks[alias.start + changed.start]["read_as"] = model._tables.splitter.join(read)
    return marks


def drawing(
    model: Model,
    sentence: Sentence,
    form: Term,
    tree: Derivation | None,
    skipped: tuple[int, ...],
    evidence: Evidence,
) -> dict[str, Any]:
    """A node's `start` and `end` count all of `words`, the skipped ones too."""
    every, used = range(len(sentence.words)), sentence.without(skipped)
    kept = [at for at in every if at not in skipped]
    marks = {kept[at]: mark for at, mark in marks_of(model, used, evidence).items()}
    marks |= {at: {"mark": "skipped"} for at in skipped}
    words = [{"text": sentence.text.as_typed(at, at + 1), **marks.get(at, {})} for at in every]
    nodes = best_spans(model._searcher, used, form) if tree else []
    spans = ((kept[start], kept[end - 1] + 1) for _, start, end in nodes)
    made = {family.name for family in model._tables.families if family.is_made}
    return {"words": words, "derivation": tree and placed(tree, spans, made)}


def drawn_question(tree: Derivation | None, ignored: Sequence[str] = ()) -> dict[str, Any]:
    """A node's words are the first such that come after those of the node before it."""
    words = TOKEN.findall(tree.words) if tree else []

    def spans(node: Derivation, first: int) -> Iterator[tuple[int, int]]:
        own = TOKEN.findall(node.words)
        first = next(at for at in range(first, len(words)) if words[at : at + len(own)] == own)
        yield first, first + len(own)
        for child in node.children:
            yield from (inner := list(spans(child, first)))
            first = inner[0][1]

    marked = [{"text": word, **({"mark": "ignored"} if word in ignored else {})} for word in words]
    return {"words": marked, "derivation": tree and placed(tree, spans(tree, 0), ())}


def drawn_parse(model: Model, parse: Parse) -> dict[str, Any]:
    if model._tables.reads_questions:
        return drawn_question(parse.derivation, parse.ignored)
    if not parse._read:  # as for a turn that only says yes
        return {"words": [], "derivation": None}
    sentence, candidate = parse._read
    form, skipped, evidence = candidate.derived, candidate.skipped, candidate.evidence
    return drawing(model._author(parse), sentence, form, parse.derivation, skipped, evidence)


def drawn_pair(model: Model, typed: str, logical_form: str, now: str | None) -> dict[str, Any]:
    """A form of the user's choice: its derivation of the sentence, or where that gets stuck."""
    explanation = model.explain(typed, logical_form, now=now)
    model = model._explainer(typed)
    given = explanation.given or explanation.best
    own = {key: vars(given)[key] for key in ("logical_form", "log_probability", "problem")}
    own["is_best"] = explanation.given is None
    if model._tables.reads_questions:
        return own | drawn_question(given.derivation)
    form = read_form(model._tables.notation, logical_form)
    text = model._tables.splitter.split(typed)
    sentence = model._searcher.read(text, {"now": now} if now else None)
    return own | drawing(model, sentence, form, given.derivation, (), Evidence())
