"""Holds each part of a parse against the counts of training, and against names and descriptions.

No feature names a word or a slot, so one set of weights serves every task.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import TypeVar

from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.tables import Tables
from gsgrt.inputs.mentions import words_in
from gsgrt.knowledge.json_schema import schema_of
from gsgrt.knowledge.schema_wrappers import descriptions_in
from gsgrt.ranking.traits import (
    CAPITAL,
    CAPITALS,
    MARK,
    PLAIN,
    STOPWORD,
    Looks,
    Tally,
    choices_in,
    kind_in,
    name_words,
    outline_key,
    outlines_of,
    slot_of,
    stem_of,
)
from gsgrt.readings.sentence import Sentence
from gsgrt.search.evidence import FILLER, PHRASE, TEXT, Leaf
from gsgrt.search.searcher import Candidate

T = TypeVar("T")
NEAR = 3.0  # in log probability: the search seldom errs by more
UPPER = CAPITAL, CAPITALS


def summed(
    candidates: Sequence[Candidate],
    prepare: Callable[[Sentence], T],
    of_leaf: Callable[[T, Leaf], Features],
    of_whole: Callable[[T, Candidate], Features],
) -> Iterator[Features]:
    """Rivals share most of their leaves, so each is looked at once."""
    by_skipped: dict[tuple[int, ...], tuple[T, Callable[[Leaf], Features]]] = {}
    for candidate in candidates:
        if candidate.skipped not in by_skipped:
            own = prepare(candidate.sentence)
            by_skipped[candidate.skipped] = own, cache(partial(of_leaf, own))
        own, features_of = by_skipped[candidate.skipped]
        total = of_whole(own, candidate)
        for features in map(features_of, candidate.evidence.leaves):
            for name, value in features.items():
                total[name] = total.get(name, 0) + value
        yield {name: value for name, value in total.items() if value}


class Precedents:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.learned, self.tally = tables, learned, Tally(learned.traits)
        self.descriptions = descriptions_in(learned.knowledge.schema)
        self.named, self.described = lru_cache(2000)(self._named), cache(self._described)
        self.namesakes = Counter(s for kind in self.tally["act"].counts for s in self.named(kind))

    def __call__(self, sentence: Sentence, candidates: Sequence[Candidate]) -> Iterator[Features]:
        best = max((candidate.total for candidate in candidates), default=0)
        table = summed(candidates, partial(Looks, self.tables), self.of_leaf, self.of_whole)
        for candidate, features in zip(candidates, table, strict=True):
            yield features | {
                "score": candidate.total,
                "lead": min(candidate.total - best + NEAR, 0),
            }

    def stems(self, words: Iterable[str]) -> set[str]:
        return {stem_of(word) for word in words if word not in self.tables.stopwords}

    def _named(self, name: str) -> set[str]:
        return set(map(stem_of, name_words(name)))

    def _described(self, kind: str, slot: str) -> set[str]:
        own = self.descriptions
        return self.stems(words_in(own.get((kind, slot)) or own.get(("", slot), "")))

    def excess(self, stem: str, way: str, other: str) -> float:
        """How much more often training has it in the one way, in logs."""
        count = self.tally["way"].count
        return max(math.log((count(way, stem) + 1) / (count(other, stem) + 1)), 0)

    def of_filler(self, looks: Looks, leaf: Leaf) -> Features:
        """A word that carries meaning costs more than "the" does."""
        stem, clues = stem_of(looks.meant[leaf.start]), self.tally["clue"]
        is_new = not self.tally["way"].count(FILLER, stem)
        features: Features = {f"{'new ' * is_new}filler {looks.shapes[leaf.start]}": 1}
        ratio = clues.ratio(kind_in([leaf]), stem)
        if not looks.is_content(leaf.start):
            return features | {"stopword of kind": ratio}
        return features | {
            "clue of kind": ratio,
            "clue of part": clues.ratio(slot_of(leaf), stem) if leaf.above[1:] else 0,
            "text as filler": self.excess(stem, TEXT, FILLER),
            "phrase as filler": self.excess(stem, PHRASE, FILLER),
        }

    def of_text(self, looks: Looks, leaf: Leaf) -> Features:
        start, end, slot, count = leaf.start, leaf.end, slot_of(leaf), self.tally["way"].count
        stems, shapes, gaps = looks.stems, looks.shapes, looks.gaps
        own, texts, edges = range(start, end), self.tally["text"], {start, end - 1}
        fillers = {at: self.excess(stems[at], FILLER, TEXT) for at in own if looks.is_content(at)}
        new = [at for at in own if not texts.count(slot, stems[at])]
        joints = [(shapes[at - 1], shapes[at], at) for at in (start, end) if not gaps[at]]
        return {
            "words of text": len(own),
            "text of slot": sum(texts.ratio(slot, stems[at]) for at in own) / len(own) ** 0.5,
            "filler in text": sum(fillers.values()),
            "filler at edge": sum(fillers.get(at, 0) for at in edges),
            "only filler": all(
                count(FILLER, stems[at]) > 0 == count(TEXT, stems[at]) for at in own
            ),
            "name in text": any(stems[at] in self.named(slot) for at in new),
            "negation in text": any(looks.words[at] in self.tables.negations for at in new),
            "joint in text": any(
                looks.words[a] in self.tables.usage.cues.get("and", ()) for a in new
            ),
            "stopword first": shapes[start] == STOPWORD and start in new,
            "stopword last": shapes[end - 1] in (STOPWORD, MARK) and end - 1 in new,
            "only stopwords": not fillers and bool(new),
            "mark in text": any(gaps[start + 1 : end]),
            "mark at edge": bool(gaps[start]) + bool(gaps[end]),
            "mixed case": PLAIN in (shapes[start], shapes[end - 1])
            and any(shapes[at] in UPPER for at in own),
            "cut capitals": sum(a in UPPER and b in UPPER for a, b, _ in joints),
            "cut new words": sum(
                a == b == PLAIN and not (count(FILLER, stems[at - 1]) or count(FILLER, stems[at]))
                for a, b, at in joints
            ),
        }

    def of_leaf(self, looks: Looks, leaf: Leaf) -> Features:
        if leaf.way == FILLER:
            return self.of_filler(looks, leaf)
        slot, start, stems = slot_of(leaf), leaf.start, looks.stems
        near = {stems[start - 1], stems[max(start - 2, -1)], stems[leaf.end]}
        prefix = "" if leaf.way == TEXT else "value "
        traits = looks.traits(leaf).items()
        features = {prefix + trait: self.tally[trait].ratio(slot, own) for trait, own in traits}
        features |= {
            leaf.way: 1,
            "name before": stems[start - 1] in self.named(slot),
            "name near": bool(near & self.named(slot)),
            "description near": bool(near & self.described(kind_in([leaf]), slot)),
        }
        if leaf.way == PHRASE:
            features["value named"] = not self.named(leaf.says).isdisjoint(stems[start : leaf.end])
            features["words of phrase"] = leaf.end - start - 1
        return features | self.of_text(looks, leaf) if leaf.way == TEXT else features

    def of_outlines(self, candidate: Candidate) -> Features:
        assert self.learned.frames
        outlines, usual, repeats = (self.tally[name] for name in ("outline", "label", "repeats"))
        features = Counter[str]()
        for head, labels in outlines_of(self.learned.frames, candidate.form):
            uses, seen = outlines.totals[head] + 1, outlines.count(head, outline_key(labels))
            absent = (n for label, n in usual.of(head).items() if label not in labels)
            own = {
                "frames": 1,
                "outline": math.log(seen + 1),
                "new outline": not seen,
                "new label": sum(not usual.count(head, label) for label in labels) * math.log(uses),
                "absent labels": sum(math.log(1 - n / uses) for n in absent),
                "repeats": sum(
                    (n - 1) * math.log((repeats.count(k, "True") + 0.1) / (repeats.totals[k] + 1))
                    for k, n in labels.items()
                ),
            }
            features.update(own)
        return dict(features)

    def of_choices(self, candidate: Candidate, said: set[str]) -> Features:
        """Whether the words go with each value from a closed set, or with a rival value."""
        table, features = self.tally["choice"], Counter[str]()
        for slot, value in choices_in(candidate.form):
            if uses := table.totals[f"{slot}\t"]:
                usual = (table.count(f"{slot}\t", value) + 0.5) / (uses + 1)
                keys = (f"{slot}\t{stem}" for stem in sorted(said))
                ratios = [
                    math.log((table.count(key, value) / usual + 2) / (table.totals[key] + 2))
                    for key in keys
                ]
                named = {own for own in table.of(f"{slot}\t") if said >= (self.named(own) or {""})}
                own = {
                    "words for choice": max(ratios, default=0),
                    "words against choice": min(ratios, default=0),
                    "all words of choice": sum(ratios) / 3,
                    "choice named": value in named,
                    "lost choice": bool(named) and value not in named,
                }
                features.update(own)
        return dict(features)

    def of_readings(self, candidate: Candidate) -> Features:
        """What it makes of the values that a library has read, and of the request's own names."""
        leaves, given = candidate.evidence.leaves, candidate.sentence.text.given
        taken = {own[:2] for own in candidate.evidence.given}
        placed = {(leaf.start, leaf.end, slot_of(leaf)) for leaf in leaves if leaf.way != FILLER}
        names = {own[:2] for own in given if own.slot}
        right = {own[:2] for own in given if own.slot and (*own[:2], own.slot) in placed}
        values = {own[:2] for own in given if own.category}
        whole = [
            (a, b) for a, b in values if not any(c <= a < b <= d for c, d in values - {(a, b)})
        ]
        copies = {at for leaf in leaves if leaf.way != FILLER for at in (leaf.start, leaf.end)}
        return {
            "names": len(right),
            "lost names": len(names - right),
            "whole values": sum(span in taken for span in whole),
            "cut values": sum(not copies.isdisjoint(range(a + 1, b)) for a, b in whole),
        }

    def of_whole(self, looks: Looks, candidate: Candidate) -> Features:
        evidence, schema = candidate.evidence, self.learned.knowledge.schema
        kind, acts, shown = kind_in(evidence.leaves), self.tally["act"], looks.acts(evidence.leaves)
        said = looks.unquoted(evidence.leaves)
        named = {stem: 1 / max(self.namesakes[stem], 1) for stem in sorted(self.named(kind))}
        form = self.tables.notation.write(candidate.form) if schema else ""
        touches = [
            (a == b, self.tally["touch"].count(a, b)) for a, b in looks.touching(evidence.leaves)
        ]
        return self.of_outlines(candidate) | {
            "new run-on": sum(is_one and not seen for is_one, seen in touches),
            "new touch": sum(not seen for _, seen in touches),
            "touch": sum(math.log(seen + 1) for _, seen in touches),
            **self.of_choices(candidate, said),
            **self.of_readings(candidate),
            "lacks": len(schema_of(schema).verdict(form, None)[1]) if schema else 0,
            "guessed": len(evidence.guessed),
            "new meaning": len(set(evidence.guessed) - candidate.sentence.unknown),
            "assumed": len(evidence.assumed),
            "borrowed": sum(alias.is_borrowed for alias in evidence.corrected),
            "kind named": sum(weight for stem, weight in named.items() if stem in said),
            "kind unnamed": sum(weight for stem, weight in named.items() if stem not in said),
            "act of kind": sum(
                math.log(min((acts.count(kind, act) + 0.3) / (acts.count(kind, "") + 1), 1))
                for act in sorted(shown)
            ),
        }
