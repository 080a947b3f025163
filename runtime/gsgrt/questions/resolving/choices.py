"""Choices that the words leave open, and the search over them.

The resolver is a plain function that asks a `Chooser` at each fork. To try another way, the search
runs it again, and has the chooser answer one fork differently.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TypeVar

from gsgrt.questions.queries.query import Misfit

T = TypeVar("T")
MOST_OPTIONS = 6  # that are tried at one fork
FAILURE = 0.5  # how much worse the ways around a misfit are expected to be


class Option(NamedTuple):
    value: Any
    prior: float = 0.0  # in log probability, before training
    features: tuple[str, ...] = ()  # whose weights training adds
    outlook: float = 0.0  # what later forks are expected to add. It only orders the options.


class Chooser:
    def __init__(self, weights: Mapping[str, float], answers: Sequence[int] = ()) -> None:
        """`answers` has the ranks of the options to take at the first forks."""
        self.weights, self.answers = weights, answers
        self.score = 0.0
        self.features: list[str] = []
        self.regrets: list[list[float]] = []  # at each fork, how much worse each other option is
        self.doubts: list[tuple[float, str]] = []  # factors of the confidence, with their reasons

    def choose(self, options: Sequence[Option]) -> Any:
        if not options:
            raise Misfit("its parts do not fit the tables")
        weight, scored = self.weights.get, []
        for option in options:
            score = option[1]
            for feature in option[2]:
                score += weight(feature, 0.0)
            scored.append((score + option[3], score, option))
        rank = 0
        if len(scored) > 1:
            scored.sort(key=itemgetter(0), reverse=True)
            fork = len(self.regrets)
            rank = self.answers[fork] if fork < len(self.answers) else 0
            self.regrets.append([scored[0][0] - other[0] for other in scored[1:MOST_OPTIONS]])
        _, score, option = scored[rank]
        self.score += score
        self.features += option.features
        return option.value

    def among(self, name: str, priors: Mapping[T, float], *contexts: str) -> T:
        best = max(priors.values())
        options = [
            Option(
                way, prior - best, (f"{name}: {way}", *(f"{name}: {way} | {c}" for c in contexts))
            )
            for way, prior in priors.items()
        ]
        return self.choose(options)  # type: ignore[no-any-return]

    def whether(self, name: str, log_odds: float, *contexts: str) -> bool:
        return self.among(name, {False: 0.0, True: log_odds}, *contexts)

    def charge(self, name: str, prior: float) -> None:
        self.choose([Option(None, prior, (name,))])


class Outcome(NamedTuple, Generic[T]):
    score: float
    start: int  # which of the beginnings it came from
    value: T
    chooser: Chooser


class Search(Generic[T]):
    """Best first, from several beginnings, each of which has a score."""

    def __init__(self, resolve: Callable[[int, Chooser], T], weights: Mapping[str, float]) -> None:
        self.resolve, self.weights = resolve, weights
        self.problems: list[str] = []  # the likeliest first

    def outcomes(self, scores: Sequence[float], margin: float, runs: int) -> Iterator[Outcome[T]]:
        """It has `runs` tries, and more while it has found nothing."""
        order, best = itertools.count(), None
        waiting = [(-s, next(order), start, tuple[int, ...]()) for start, s in enumerate(scores)]
        heapq.heapify(waiting)
        for run in range(4 * runs):
            if not waiting or (
                best is not None and (run >= runs or -waiting[0][0] < best - margin)
            ):
                return
            _, _, start, answers = heapq.heappop(waiting)
            chooser = Chooser(self.weights, answers)
            try:
                value = self.resolve(start, chooser)
            except Misfit as problem:
                self.problems.append(str(problem))
                score = scores[start] + chooser.score - FAILURE - margin / 2
            else:
                score = scores[start] + chooser.score
                best = score if best is None else max(best, score)
                yield Outcome(score, start, value, chooser)
            for fork in range(len(answers), len(chooser.regrets)):
                before = (*answers, *[0] * (fork - len(answers)))
                for rank, regret in enumerate(chooser.regrets[fork], 1):
                    heapq.heappush(waiting, (regret - score, next(order), start, (*before, rank)))
