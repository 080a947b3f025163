"""Scores each listed form by one weighted sum of features.

A generative model's weights are fixed: the search's own score, less a penalty for what the search
cannot see. A model that reranks fits its weights, and has providers of features.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Term, parts
from gsgrt.knowledge.frames import atoms_of, label_of
from gsgrt.ranking.features import dot, dots, summed
from gsgrt.ranking.providers import Provider, providers_for
from gsgrt.readings.names import BONUS
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Candidate

# In log probability: for each break of agreement, and for a guess at a word beside copied text.
FAULT_COST, GUESS_COST = 0.7, 3.0
# Only the best forms are run, and only if a rival is near.
MOST_RUN, RUN_MARGIN = 8, 3.0

# Runs a form. Gives what is the same for forms with the same answer, and features of that answer.
Executor = Callable[[Term], tuple[Hashable, Features]]


class Ranked(NamedTuple):
    form: Term
    candidate: Candidate  # its best
    parts: list[Features]  # of its features
    log_probability: float
    share: float  # of the list, together with the forms that are known to give its answer

    @property
    def features(self) -> Features:
        return summed(self.parts)


def log_sum(values: Iterable[float]) -> float:
    most = max(values := list(values))
    return most + math.log(sum([math.exp(value - most) for value in values]))


class Ranker:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.learned, self.plan = tables, learned, learned.plan

    @cached_property
    def providers(self) -> list[Provider]:
        return providers_for(self.tables, self.learned)

    def ends_in_courtesy(self, candidate: Candidate) -> bool:
        """Whether its text takes in a last "please", which training has had only outside it."""
        sentence, last = candidate.sentence, len(candidate.sentence.words) - 1
        slot, word = candidate.evidence.quoted.get(last), sentence.words[last]
        if slot is None or last in sentence.guarded or word not in self.tables.usage.courtesies:
            return False
        return word not in self.learned.wording.slots.get(slot, ())

    def penalty(self, candidate: Candidate) -> float:
        cost = min(FAULT_COST * candidate.faults, self.plan.margin)
        # Free text can hold any words, so what goes with what has to say where it ends.
        if candidate.evidence.quoted and self.plan.has("guards") and not self.tables.weights:
            cost += self.learned.habits.oddity(candidate.form)
            cost += GUESS_COST * bool(
                candidate.evidence.guessed or self.ends_in_courtesy(candidate)
            )
        if names := [own for own in candidate.evidence.given if own.slot]:
            placed = {
                (label_of(p), a) for p in parts(candidate.form) if p.kids for a in atoms_of(p)
            }
            strays = {n.form for n in names} - {n.form for n in names if (n.slot, n.form) in placed}
            cost += (BONUS + GUESS_COST) * len(strays)
        return cost

    def parts(self, sentence: Sentence, candidates: Sequence[Candidate]) -> list[list[Features]]:
        """Each one's features are the sum of its parts."""
        table: list[list[Features]] = [
            [
                {
                    "prior": candidate.prior,
                    "derivation": sum([row.log_probability for row in candidate.rows]),
                    "others": candidate.total - candidate.best,
                    "spans": candidate.spans,
                    "penalty": self.penalty(candidate),
                    "skipped": len(set(candidate.skipped) - sentence.courtesies),
                }
            ]
            for candidate in candidates
        ]
        for provider in self.providers:
            for row, provided in zip(table, provider(sentence, candidates), strict=True):
                row += provided if isinstance(provided, list) else [provided]
        return table

    def rank(
        self, sentence: Sentence, forms: dict[Term, list[Candidate]], run: Executor | None = None
    ) -> list[Ranked]:
        """Each form once, best first."""
        if not forms:
            return []
        listed, firsts = list(forms), [candidates[0] for candidates in forms.values()]
        table: list[list[Features]] = [[] for _ in listed]
        answers: list[Hashable] = list(listed)
        reranks = self.plan.reranks and not sentence.within  # a fragment is like no whole pair
        if reranks:
            table = self.parts(sentence, firsts)
            scores = dots(self.learned.feature_weights, table)
            for number, answer in self.run_best(listed, scores, table, run) if run else ():
                answers[number] = answer
        else:
            scores = [log_sum([c.total - self.penalty(c) for c in own]) for own in forms.values()]
        whole, shares = log_sum(scores), dict.fromkeys(answers, 0.0)
        for answer, score in zip(answers, scores, strict=True):
            shares[answer] += math.exp(score - whole)
        ranked = [
            Ranked(
                form,
                first,
                row,
                score - whole if reranks else first.best - self.penalty(first),
                min(shares[answer], 1.0),
            )
            for form, first, row, score, answer in zip(
                listed, firsts, table, scores, answers, strict=True
            )
        ]
        return sorted(ranked, key=lambda entry: -entry.log_probability)

    def run_best(
        self, forms: list[Term], scores: list[float], table: list[list[Features]], run: Executor
    ) -> Iterator[tuple[int, Hashable]]:
        """Adds to the likeliest forms what their answers are worth, and gives those answers."""
        likeliest = sorted(range(len(forms)), key=lambda number: -scores[number])[:MOST_RUN]
        if likeliest[1:] and scores[likeliest[1]] >= scores[likeliest[0]] - RUN_MARGIN:
            for number in likeliest:
                if scores[number] >= max(scores) - RUN_MARGIN:
                    answer, provided = run(forms[number])
                    table[number].append(provided)
                    scores[number] += dot(self.learned.feature_weights, provided)
                    yield number, answer
