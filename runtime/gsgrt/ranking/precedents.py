"""Holds each part of a parse against the counts of training, and against names and descriptions.

No feature names a word or a slot, so one set of weights serves every task.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import starmap
from typing import TypeVar

from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.tables import Tables
from gsgrt.inputs.mentions import words_in
from gsgrt.knowledge.schema_wrappers import descriptions_in
from gsgrt.ranking.features import summed
from gsgrt.ranking.traits import Tally, choices_in, kind_in, name_words, outline_key, outlines_of
from gsgrt.readings.sentence import Sentence
from gsgrt.search.candidates import verdict_on
from gsgrt.search.evidence import FILLER, PHRASE, TEXT, Leaf
from gsgrt.search.looks import CAPITAL, CAPITALS, MARK, PLAIN, STOPWORD, Looks, slot_of, stem_of
from gsgrt.search.searcher import Candidate

T = TypeVar("T")
NEAR = 3.0  # in log probability: the search seldom errs by more
UPPER = {CAPITAL, CAPITALS}
KEPT = 5000  # results of each kind


def by_parts(
    candidates: Sequence[Candidate],
    prepare: Callable[[Candidate], T],
    of_leaf: Callable[[T, Leaf], Features],
    of_whole: Callable[[T, Candidate], Features],
) -> list[list[Features]]:
    """Each one's features, in parts. Rivals share most leaves, so each is looked at once."""
    by_skipped: dict[tuple[int, ...], tuple[T, dict[Leaf, Features]]] = {}
    table = []
    for candidate in candidates:
        if candidate.skipped not in by_skipped:
            by_skipped[candidate.skipped] = prepare(candidate), {}
        own, known = by_skipped[candidate.skipped]
        parts = [of_whole(own, candidate)]
        for leaf in candidate.evidence.leaves:
            if (features := known.get(leaf)) is None:
                features = known[leaf] = of_leaf(own, leaf)
            parts.append(features)
        table.append(parts)
    return table


class Precedents:
    """The features that it remembers are shared, and so must not be changed."""

    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.learned, self.tally = tables, learned, Tally(learned.traits)
        self.descriptions = descriptions_in(learned.knowledge.schema)
        self.named, self.described = lru_cache(KEPT)(self._named), cache(self._described)
        self.namesakes = Counter(s for kind in self.tally["act"].counts for s in self.named(kind))
        self.of_filler = lru_cache(KEPT)(self._of_filler)
        self.of_outline = lru_cache(KEPT)(self._of_outline)
        self.of_choice = lru_cache(KEPT)(self._of_choice)
        self.as_filler, self.as_text = (self.tally["way"].of(way) for way in (FILLER, TEXT))
        self.joints = set(tables.usage.cues.get("and", ()))

    def __call__(self, sentence: Sentence, candidates: Sequence[Candidate]) -> list[list[Features]]:
        frames = self.learned.frames
        assert frames
        best = max((candidate.total for candidate in candidates), default=0)
        table = by_parts(candidates, lambda own: own.looks(), self.of_leaf, self.of_whole)
        for candidate, parts in zip(candidates, table, strict=True):
            parts[0]["score"] = candidate.total
            parts[0]["lead"] = min(candidate.total - best + NEAR, 0)
            parts += starmap(self.of_outline, outlines_of(frames, candidate.form))
        return table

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

    def _of_filler(self, stem: str, shape: str, above: Sequence[str]) -> Features:
        """A word that carries meaning costs more than "the" does."""
        clues, is_new = self.tally["clue"], not self.as_filler.get(stem)
        features: Features = {f"{'new ' * is_new}filler {shape}": 1}
        ratio = clues.ratio(above[0] if above else "", stem)
        if shape in (STOPWORD, MARK):
            return features | {"stopword of kind": ratio}
        return features | {
            "clue of kind": ratio,
            "clue of part": clues.ratio(above[-1], stem) if above[1:] else 0,
            "text as filler": self.excess(stem, TEXT, FILLER),
            "phrase as filler": self.excess(stem, PHRASE, FILLER),
        }

    def of_words(self, looks: Looks, leaf: Leaf, slot: str) -> Features:
        """Of those in copied text."""
        start, end, texts = leaf.start, leaf.end, self.tally["text"]
        usual, named = texts.of(slot), self.named(slot)
        features: Features = {"words of text": end - start, "only filler": True}
        ratios, excesses, at_edges, has_content, has_new = 0.0, 0.0, 0.0, False, False
        for at in range(start, end):
            stem, word, shape = looks.stems[at], looks.words[at], looks.shapes[at]
            ratios += texts.ratio(slot, stem)
            is_filler, is_content = self.as_filler.get(stem), shape not in (STOPWORD, MARK)
            has_content |= is_content
            if not is_filler or self.as_text.get(stem):
                features["only filler"] = False
            if is_filler and is_content:
                excesses += (excess := self.excess(stem, FILLER, TEXT))
                at_edges += excess * (at in (start, end - 1))
            if usual.get(stem):
                continue
            has_new = True
            if stem in named:
                features["name in text"] = True
            if word in self.tables.negations:
                features["negation in text"] = True
            if word in self.joints:
                features["joint in text"] = True
            if at == start and shape == STOPWORD:
                features["stopword first"] = True
            if at == end - 1 and not is_content:
                features["stopword last"] = True
        features["text of slot"] = ratios / (end - start) ** 0.5
        features["filler in text"], features["filler at edge"] = excesses, at_edges
        features["only stopwords"] = has_new and not has_content
        return features

    def of_edges(self, looks: Looks, start: int, end: int) -> Features:
        """Of copied text."""
        stems, shapes, gaps, fillers = looks.stems, looks.shapes, looks.gaps, self.as_filler
        capitals = new_words = 0
        for at in (start, end):
            if not gaps[at]:
                before, after = shapes[at - 1], shapes[at]
                capitals += before in UPPER and after in UPPER
                if before == after == PLAIN:
                    new_words += not (fillers.get(stems[at - 1]) or fillers.get(stems[at]))
        return {
            "mark in text": any(gaps[start + 1 : end]),
            "mark at edge": bool(gaps[start]) + bool(gaps[end]),
            "mixed case": PLAIN in (shapes[start], shapes[end - 1])
            and not UPPER.isdisjoint(shapes[start:end]),
            "cut capitals": capitals,
            "cut new words": new_words,
        }

    def of_leaf(self, looks: Looks, leaf: Leaf) -> Features:
        start, end, above, way, says = leaf
        if way == FILLER:
            return self.of_filler(looks.meant_stems[start], looks.shapes[start], above)
        slot, stems, tally = slot_of(leaf), looks.stems, self.tally
        near, named = (stems[start - 1], stems[max(start - 2, -1)], stems[end]), self.named(slot)
        prefix = "" if way == TEXT else "value "
        traits = looks.traits(leaf).items()
        features = {prefix + trait: tally[trait].ratio(slot, own) for trait, own in traits}
        features[way] = 1
        if not named.isdisjoint(near):
            features["name before"], features["name near"] = near[0] in named, True
        if self.descriptions and not self.described(kind_in([leaf]), slot).isdisjoint(near):
            features["description near"] = True
        if way == PHRASE:
            features["value named"] = not self.named(says).isdisjoint(stems[start:end])
            features["words of phrase"] = end - start - 1
        elif way == TEXT:
            features |= self.of_words(looks, leaf, slot)
            features |= self.of_edges(looks, start, end)
        return features

    def _of_outline(self, head: str, members: tuple[str, ...]) -> Features:
        outlines, usual, repeats = (self.tally[name] for name in ("outline", "label", "repeats"))
        uses, seen = outlines.totals[head] + 1, outlines.count(head, outline_key(members))
        labels = Counter(members)
        absent = (n for label, n in usual.of(head).items() if label not in labels)
        return {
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

    def _of_choice(self, slot: str, value: str, stem: str) -> float:
        table, key = self.tally["choice"], f"{slot}\t{stem}"
        usual = (table.count(f"{slot}\t", value) + 0.5) / (table.totals[f"{slot}\t"] + 1)
        return math.log((table.count(key, value) / usual + 2) / (table.totals[key] + 2))

    def of_choices(self, candidate: Candidate, said: set[str]) -> Features:
        """Whether the words go with each value from a closed set, or with a rival value."""
        table, features, stems = self.tally["choice"], Features(), sorted(said)
        for slot, value in choices_in(candidate.form):
            if values := table.of(f"{slot}\t"):
                ratios = [self.of_choice(slot, value, stem) for stem in stems]
                named = {own for own in values if said >= (self.named(own) or {""})}
                own = {
                    "words for choice": max(ratios, default=0),
                    "words against choice": min(ratios, default=0),
                    "all words of choice": sum(ratios) / 3,
                    "choice named": value in named,
                    "lost choice": bool(named) and value not in named,
                }
                features = summed([features, own]) if features else own
        return features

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
        evidence, schema, tally = candidate.evidence, self.learned.knowledge.schema, self.tally
        kind, said = kind_in(evidence.leaves), looks.unquoted(evidence.leaves)
        features = defaultdict[str, float](int)
        for left, right in looks.touching(evidence.leaves):
            if seen := tally["touch"].count(left, right):
                features["touch"] += math.log(seen + 1)
            else:
                features["new touch"] += 1
                features["new run-on"] += left == right
        for stem in sorted(self.named(kind)):
            name = "kind named" if stem in said else "kind unnamed"
            features[name] += 1 / max(self.namesakes[stem], 1)
        for act in sorted(looks.acts(evidence.leaves)):
            share = (tally["act"].count(kind, act) + 0.3) / (tally["act"].count(kind, "") + 1)
            features["act of kind"] += math.log(min(share, 1))
        if tally["choice"].counts:
            features.update(self.of_choices(candidate, said))
        if candidate.sentence.text.given:
            features.update(self.of_readings(candidate))
        if schema:
            features["lacks"] = len(verdict_on(self.tables.notation, schema, candidate.form)[1])
        if evidence.guessed or evidence.assumed or evidence.corrected:
            features["guessed"], features["assumed"] = len(evidence.guessed), len(evidence.assumed)
            features["new meaning"] = len(set(evidence.guessed) - candidate.sentence.unknown)
            features["borrowed"] = sum(alias.is_borrowed for alias in evidence.corrected)
        return features
