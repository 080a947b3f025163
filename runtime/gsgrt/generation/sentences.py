"""Sentences for a form: the most probable, or samples (Saparov, Saraswat and Mitchell 2017, §4).

The ways to say a form are a context-free grammar whose symbols are goals: a symbol of the real
grammar with its part of the form, and the values that agreement asks of it. It can have cycles,
since a rule can add words and no meaning.
"""

from __future__ import annotations

import heapq
import itertools
import math
import random
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from gsgrt.base.errors import error
from gsgrt.engine.agreement import Agreement
from gsgrt.engine.tables import Role
from gsgrt.forms.terms import Term
from gsgrt.inputs.paradigms import Values
from gsgrt.search.searcher import Searcher

MAX_GOALS = 200_000
MAX_STEPS = 1_000_000
MAX_WORDS = 100
INFORMAL = math.log(1e-6)  # what an informal rule costs, or a word that fits no row of its paradigm

# A goal's values. The first few children of a rule have some for each category among them.
Demands = tuple[Values, ...]


@dataclass(frozen=True)
class Generated:
    """A sentence, with the log probability of a derivation of it given the form."""

    sentence: str
    log_probability: float


class Way(NamedTuple):
    """One way to say a goal: some words, or else some other goals."""

    log_probability: float
    words: tuple[str, ...]
    goals: tuple[int, ...]


class Sayings:
    """The goals that a form leads to. The form's own is number 0."""

    def __init__(
        self, searcher: Searcher, form: Term, attested: bool = True, keep_forms: bool = False
    ) -> None:
        """Unless `attested`, a preterminal may use any of its phrases for any form, and
        nothing need agree."""
        self.attested = attested and searcher.plan.has("senses")
        self.searcher, self.tables = searcher, searcher.tables
        self.agreement = self.tables.agreement if attested else Agreement()
        self.listed = cache(self._listed)
        self.numbers: dict[tuple[int, int, Demands], int] = {}
        self.keys: list[tuple[int, int, Demands]] = []
        self.ways: list[list[Way]] = []
        with searcher.scratch():
            searcher.call("set_effort", 100 * MAX_STEPS)
            self.goal(self.tables.start, searcher.intern(form), ())
            # The list grows as it is read.
            for key in self.keys:
                self.ways.append(self.expand(*key))
            self.forms = [searcher.term(term) for _, term, _ in self.keys if keep_forms]
        self.best = self.best_scores()
        self.all_ways = self.ways
        self.ways = [[way for way in ways if self.bound(way) > -math.inf] for ways in self.ways]
        self.totals: list[float] = []

    def goal(self, symbol: int, term: int, demands: Demands) -> int:
        if (key := (symbol, term, demands if any(demands) else ())) not in self.numbers:
            if len(self.keys) == MAX_GOALS:
                raise error(f"the form divides into more than {MAX_GOALS} parts")
            self.numbers[key] = len(self.keys)
            self.keys.append(key)
        return self.numbers[key]

    def _listed(self, symbol: int, term: int) -> list[tuple[float, int, int, int, int, int]]:
        found = self.searcher.ffi.new("gsg_way **")
        count = self.searcher.call("list_ways", symbol, term, self.attested, found)
        ways = found[0][0:count]
        return [
            (w.log_probability, w.step, w.left, w.right, w.left_form, w.right_form) for w in ways
        ]

    def phrases(self, symbol: int, term: int, wanted: Values) -> list[Way]:
        searcher, by_word = self.searcher, not self.tables.splitter.characters
        texts = searcher.copier.sayings(symbol, searcher.term(term))
        ways = [Way(0, tuple(text.split()) if by_word else (text,), ()) for text in texts]
        for score, _, _, _, phrase, _ in self.listed(symbol, term):
            words = tuple(word.text for word in searcher.term(phrase).kids)
            is_stray = searcher.inflections.is_stray(symbol, words)
            ways.append(Way(score + INFORMAL * is_stray, words, ()))
        return [way for way in ways if searcher.inflections.can_have(symbol, way.words, wanted)]

    def expand(self, symbol: int, term: int, demands: Demands) -> list[Way]:
        symbols, wanted = self.tables.symbols, demands[0] if demands else ()
        if (role := symbols[symbol].role) == Role.WORD:
            return [Way(0, (self.tables.constants[symbols[symbol].word].text,), ())]
        if role in (Role.OPEN, Role.COPYING):
            return self.phrases(symbol, term, wanted)
        ways = []
        for score, step, left, right, a, b in self.listed(symbol, term):
            if (marking := self.agreement.markings.get(step)) and marking.is_informal:
                score += INFORMAL
            for own in [demands] if role == Role.PREFIX else self.agreement.demands(step, wanted):
                cut = len(own) - (right >= 0 and symbols[right].role != Role.WORD)
                sides = (left, a, own[:cut]), (right, b, own[cut:])
                ways.append(Way(score, (), tuple(self.goal(*s) for s in sides if s[0] >= 0)))
        return ways

    def bound(self, way: Way) -> float:
        return way.log_probability + sum(self.best[goal] for goal in way.goals)

    def best_scores(self) -> list[float]:
        """By Knuth's generalisation of Dijkstra's algorithm."""
        self.best = best = [-math.inf] * len(self.ways)
        users = defaultdict(list)
        agenda: list[tuple[float, int]] = []
        for goal, ways in enumerate(self.ways):
            for way in ways:
                for child in way.goals:
                    users[child].append((goal, way))
                if not way.goals:
                    heapq.heappush(agenda, (-way.log_probability, goal))
        while agenda:
            cost, goal = heapq.heappop(agenda)
            if best[goal] == -math.inf:
                best[goal] = -cost
                for parent, way in users[goal]:
                    if (score := self.bound(way)) > -math.inf:
                        heapq.heappush(agenda, (-score, parent))
        return best

    def needed_dead_ends(self) -> set[Term]:
        """The forms of the goals that cannot be said, and are all that some way lacks."""
        dead, waiting = {0}, [0]
        while waiting:
            for way in self.all_ways[waiting.pop()]:
                lacking = [goal for goal in way.goals if self.best[goal] == -math.inf]
                if len(lacking) == 1 and lacking[0] not in dead:
                    dead.update(lacking)
                    waiting += lacking
        return {self.forms[g] for g in dead if self.keys[g][0] < len(self.tables.families)}

    def most_probable(self, k: int) -> list[Generated]:
        """A* over leftmost derivations. Its heuristic is exact, so it goes straight to each."""
        order = itertools.count()
        agenda: list[tuple[float, int, tuple[str, ...], tuple[int, ...]]] = [
            (-self.best[0], 0, (), (0,))
        ]
        seen, found = set(), list[Generated]()
        while agenda and len(found) < k:
            cost, _, words, goals = heapq.heappop(agenda)
            if (words, goals) in seen or len(words) + len(goals) > MAX_WORDS:
                continue
            seen.add((words, goals))
            if len(seen) > MAX_STEPS:
                raise error(f"generation stopped after {MAX_STEPS} steps", hint="ask for fewer")
            if not goals:
                found.append(Generated(self.tables.splitter.join(words), -cost))
            for way in self.ways[goals[0]] if goals else ():
                after = cost + (self.best[goals[0]] - self.bound(way))
                heapq.heappush(
                    agenda, (after, -next(order), words + way.words, way.goals + goals[1:])
                )
        return found

    def sum_derivations(self) -> None:
        """Each goal's total probability, as a multiple of its best, iterated to a fixed point."""
        self.totals = totals = [0.0] * len(self.ways)
        for _ in range(200):
            before = list(totals)
            for goal in reversed(range(len(totals))):
                totals[goal] = min(sum(self.shares(goal)), 1e30)
            if all(new - old <= 1e-6 * new for new, old in zip(totals, before, strict=True)):
                return

    def shares(self, goal: int) -> list[float]:
        return [
            math.exp(self.bound(way) - self.best[goal])
            * math.prod(self.totals[g] for g in way.goals)
            for way in self.ways[goal]
        ]

    def sample(self, rng: random.Random) -> Generated | None:
        """Gives None if the form cannot be said, or the sentence grew too long."""
        if not self.totals:
            self.sum_derivations()
        words: list[str] = []
        goals, score = [0], 0.0
        while goals and self.ways[0] and len(words) + len(goals) <= MAX_WORDS:
            goal = goals.pop()
            (way,) = rng.choices(self.ways[goal], self.shares(goal))
            words += way.words
            goals += reversed(way.goals)
            score += way.log_probability
        return None if goals else Generated(self.tables.splitter.join(words), score)
