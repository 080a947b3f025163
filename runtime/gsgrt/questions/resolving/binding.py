"""Chooses a word's sense, and the path by which the root reaches it."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Mapping, Sequence

from gsgrt.questions.queries.query import Expr, rebased, walk
from gsgrt.questions.reading.functions import Functions
from gsgrt.questions.reading.words import Sense, Word, sense_name
from gsgrt.questions.resolving.choices import Chooser, Option
from gsgrt.questions.resolving.items import Cue
from gsgrt.questions.schema.schema import TO_ONE, Path, cost_of, extended, fans_out, reverse

MOST_SENSES, DETOUR = 5, 4  # no path is so many steps longer than another
NEEDLESS = -3.0  # for asking what the question has said
FROM_ROOT, FROM_ELSEWHERE = 0.4, 0.6  # the cost of not going on from the nearest noun
CUED, GUESSED = 0.6, -2.5  # for a name that a cue leans towards; below which a sense is a guess

Bases = Mapping[Path, float]  # the nodes that a path may go on from, each with its cost
Judge = Callable[[Expr], float | None]  # a further score, or None if it will not do


class Binder:
    def __init__(self, functions: Functions, chooser: Chooser, root: str, verbs: Sequence[str]):
        self.functions, self.schema, self.chooser = functions, functions.schema, chooser
        self.root, self.verbs = root, verbs
        self.nodes: list[Path] = []  # that the question has mentioned
        self.centre: Path = ()  # of the question's subject
        self.familiar: set[Expr] = set()  # the columns of the question before

    def bases(self, near: Path) -> dict[Path, float]:
        from_root = FROM_ROOT * (3 if near and near == self.centre else 1)
        return {**dict.fromkeys(self.nodes, FROM_ELSEWHERE), (): from_root, near: 0.0}

    def senses(self, word: Word, bases: Bases) -> list[tuple[Sense, float]]:
        if len(word.senses) <= MOST_SENSES:
            return list(word.senses.items())
        tables, distance = [self.schema.table_at(self.root, b) for b in bases], self.schema.distance
        away = {t: min(distance(a, t) for a in tables) for t in {s.table for s in word.senses}}
        weights = self.chooser.weights

        def promise(pair: tuple[Sense, float]) -> float:
            return (
                pair[1]
                - away[pair[0].table]
                + weights.get(f"{word.key} = {sense_name(pair[0])}", 0.0)
            )

        return heapq.nlargest(MOST_SENSES, word.senses.items(), key=promise)

    def paths(self, table: str, bases: Bases) -> dict[Path, float]:
        """With their costs."""
        paths: dict[Path, float] = {}
        for base, start in bases.items():
            routes = self.schema.routes(self.schema.table_at(self.root, base)).get(table, [])
            back = {reverse(step) for step in list(base)[-1:] if step[0] == TO_ONE}
            for route in routes:
                if back.isdisjoint(route[:1]):
                    path = extended(base, route)
                    cost = start + cost_of(base + route) - cost_of(base)
                    cost += min(cost_of(route) - cost_of(routes[0]), 1.0)  # the plainest is meant
                    paths[path] = min(cost, paths.get(path, cost))
        return paths

    def bind(
        self, word: Word, bases: Bases, cues: Sequence[Cue] = (), judge: Judge | None = None
    ) -> tuple[Expr, Path]:
        """The expression, and the path to the table that it starts from."""
        options, contexts = [], [*(cue[0] for cue in cues), *self.verbs]
        cues = cues[-1:] if any(lists for _, lists in cues[-1:]) else cues
        for sense, score in self.senses(word, bases):
            name, paths = sense_name(sense), self.paths(sense.table, bases)
            own = [f"{word.key} = {name}", f"{name} from {self.root}"]
            own += [f"{name} | {c}" for c in contexts] if len(word.senses) > 1 else []
            for path, cost in paths.items():
                expr = rebased(sense.expr, path)
                if (extra := judge(expr) if judge else 0.0) is None:
                    continue
                extra += (
                    CUED * 2 * (bool(self.familiar) and not self.familiar.isdisjoint(walk(expr)))
                )
                features = list(own)
                for step in path if len(paths) > 1 else ():
                    features += (f"{step} | {context}" for context in ("", *contexts))
                if path not in bases and fans_out(path):  # to rows that nothing has named
                    features = [f"{feature} afresh" for feature in features]
                for _, lists in cues:
                    if lists and self.functions.leans(lists, sense, path):
                        extra += CUED * (2 if len(paths) > 1 else 1)
                options.append(Option((expr, path, score), score - cost + extra, tuple(features)))
        nearest = min((len(option.value[1]) for option in options), default=0)
        options = [o for o in options if len(o.value[1]) < nearest + DETOUR or o.value[1] in bases]
        expr, path, score = self.chooser.choose(options)
        if word.is_guess:
            self.chooser.doubts.append((0.1, f'no column that it knows has "{word.typed}"'))
        elif word.is_vague and score < GUESSED:
            self.chooser.doubts.append((0.8, ""))
        return expr, path
