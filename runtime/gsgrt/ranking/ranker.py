"""Weighs the forms that a search has found, and says how sure the best is.

A second, logistic model gives that, since the right form may not be in the list at all.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gsgrt.databases.probing import Probe
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Term
from gsgrt.inputs.corpus import form_of
from gsgrt.knowledge.vocabulary import LEAST_CORPUS
from gsgrt.ranking.features import Featurer, Features
from gsgrt.ranking.paraphrases import PART, Inventory, cues_of
from gsgrt.search.reading import Sentence
from gsgrt.search.searcher import Reading

if TYPE_CHECKING:  # NumPy is slow to import
    from gsgrt.ranking.expectations import Expectations

SURE = "sure\t"  # begins the names of the second model's features
# Training starts from these weights, and from 0 for all others.
START = {
    "prior": 0.3,
    "derivation": 0.3,
    "others": 0.3,
    "frequency": 0.3,
    f"{SURE}odds": 0.5,
    "spans": 0.15,
}
EXPECTED, DISTANCE_SCALE = "expected", -0.1
MOST_COMPARED = 2000  # training pairs, for the expectations
MOST_ODDS = 6.0
MOST_PROBES, PROBE_MARGIN = 8, 3.0  # forms that are run, and how far below the best they may be

Parse = tuple[Features, list[Features]]  # of a form, and of each of its derivations


def log_sum(values: Iterable[float]) -> float:
    most = max(values := list(values))
    return most + math.log(sum(math.exp(value - most) for value in values))


def dot(weights: Features, features: Features) -> float:
    return math.fsum([weights.get(name, 0) * value for name, value in features.items()])


def log_weight(weights: Features, parse: Parse) -> float:
    return dot(weights, parse[0]) + log_sum(dot(weights, features) for features in parse[1])


def signs_of(features: Features, share: float, length: int) -> Features:
    """The second model's features, from those of the best parse and its share of the list."""
    odds = math.log(share / max(1 - share, 1e-9))
    signs = {"odds": min(odds, MOST_ODDS), "always": 1, "words": length / 10}
    for name, value in features.items():
        if name in START:
            signs |= {name: value / 10, f"{name} a word": value / length}
        elif not name.startswith(("with", "later", PART)):
            signs[name] = 0.3 * value
    return {SURE + name: value for name, value in signs.items()}


def probe_best(
    scores: list[float], weights: Features, probe: Callable[[int], Probe]
) -> dict[int, Probe]:
    """Adds to the scores of the likeliest forms what their rows are worth, if there are rivals."""
    probes: dict[int, Probe] = {}
    if sum(score >= max(scores) - PROBE_MARGIN for score in scores) < 2:
        return probes
    while len(probes) < min(MOST_PROBES, len(scores)):
        number = max((n for n in range(len(scores)) if n not in probes), key=scores.__getitem__)
        if scores[number] < max(scores) - PROBE_MARGIN:
            break
        probes[number] = probe(number)
        scores[number] += dot(weights, probes[number].features)
    return probes


class Ranker:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.featurer, self.learned = Featurer(tables, learned), learned
        self.notation, self.splitter = tables.notation, tables.splitter
        # A large corpus has taught its prior and its other features all that they would say.
        is_wanted = learned.vocabulary.words.total() < LEAST_CORPUS or not tables.arrays["contexts"]
        is_plain = not (self.featurer.frequencies or self.featurer.is_sql or tables.weights)
        self.expects = "expectations" in learned.refinements and is_wanted and is_plain

    @cached_property
    def expectations(self) -> Expectations:
        from gsgrt.ranking.expectations import Expectations

        examples, remembered = self.learned.examples, self.learned.vectors
        numbers = remembered.numbers if remembered else range(len(examples))
        some = slice(None, None, len(numbers) // (MOST_COMPARED + 1) + 1)
        pairs = [examples[number] for number in numbers[some]]
        forms = [form_of(pair, self.notation) for pair in pairs]
        parts = {form: Inventory(form).parts for form in set(forms)}
        return Expectations(
            [self.splitter.split(pair.sentence).words for pair in pairs],
            [parts[form] for form in forms],
            remembered.sentences[some] if remembered else None,
        )

    def cues(self, sentence: Sentence) -> list[str]:
        remembered, vectors = self.learned.vectors, sentence.vectors
        return cues_of(sentence.words) + (
            remembered.cues(vectors.whole) if remembered and vectors else []
        )

    @cached_property
    def neighbours(self) -> dict[Term, list[int]]:
        """For each form, its rows among the vectors of the training sentences."""
        found = defaultdict[Term, list[int]](list)
        for row, number in enumerate(self.learned.vectors.numbers if self.learned.vectors else ()):
            found[form_of(self.learned.examples[number], self.notation)].append(row)
        return dict(found)

    def likeness(self, sentence: Sentence, form: Term) -> Features:
        """How like it the training sentences with this very form are."""
        remembered, vectors = self.learned.vectors, sentence.vectors
        if not (remembered and vectors and (rows := self.neighbours.get(form))):
            return {}
        cosines = remembered.sentences[rows] @ vectors.whole
        own = {"nearest": cosines.max(), "near": cosines.mean()}
        return {"known form": 1} | {n: 10 * (float(c) - remembered.usual) for n, c in own.items()}

    def features_of(self, sentence: Sentence, reading: Reading) -> Parse:
        (found, skipped), typed = reading, sentence.text.words
        heads = None if skipped else self.learned.knowledge.trees.get(typed)
        words = sentence.without(skipped).words
        own, derivations = self.featurer.of(found.form, found.derivations, words, heads)
        own |= {f"skipped\t{typed[index]}": 1 for index in skipped}
        own |= self.likeness(sentence, found.form)
        own |= {"faults": found.faults} if found.faults else {}
        if not self.featurer.frequencies:
            own |= {"spans": found.spans} if self.learned.spans else {}
            own["others"] = found.total - found.best  # what all its other derivations add
        return own | {"prior": found.prior, "skipped": len(skipped)}, derivations

    def parses_of(self, sentence: Sentence, readings: Sequence[Reading]) -> list[Parse]:
        parses = [self.features_of(sentence, reading) for reading in readings]
        if self.expects:
            vector = sentence.vectors.whole if sentence.vectors else None
            expected = self.expectations.of(sentence.words, vector)
            parts = [self.featurer.inventory(found.form).parts for found, _ in readings]
            distances = self.expectations.distances(expected, parts)
            for (own, _), distance in zip(parses, distances, strict=True):
                own[EXPECTED] = DISTANCE_SCALE * distance
        return parses

    def rank(
        self,
        sentence: Sentence,
        groups: Collection[Sequence[Reading]],
        probe: Callable[[int], Probe] | None = None,
    ) -> list[tuple[float, float]]:
        """For each form's readings, the log of its share of the list, and its confidence.

        `probe` runs the form with that number. Forms with the same rows share their confidence.
        """
        weights, cues = self.learned.feature_weights, self.cues(sentence)
        each = iter(self.parses_of(sentence, [reading for group in groups for reading in group]))
        parses = [[next(each) for _ in group] for group in groups]
        crossed = {
            name for own in parses for form, _ in own for name in form if name.startswith(PART)
        }
        cued = {n: math.fsum([weights.get(f"{n}\t{cue}", 0) for cue in cues]) for n in crossed}
        scores = [
            log_sum(log_weight(weights, parse) + dot(cued, parse[0]) for parse in own)
            for own in parses
        ]
        probes = probe_best(scores, weights, probe) if probe else {}
        whole, best = log_sum(scores), scores.index(max(scores))
        form, derivations = parses[best][0]
        share = math.exp(scores[best] - whole)
        if own := probes.get(best):
            alike = (scores[n] for n, other in probes.items() if other.answer == own.answer)
            form, share = form | own.features, min(math.exp(log_sum(alike) - whole), 1)
        odds = dot(weights, signs_of(form | derivations[0], share, len(sentence.words)))
        sure = min(math.exp(odds - log_sum([0, odds])), share)
        return [(score - whole, sure * math.exp(score - scores[best])) for score in scores]
