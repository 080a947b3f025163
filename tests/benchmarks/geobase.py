"""Answers FunQL questions from the geography database, since papers score those by their answers."""

import sqlite3
from collections import defaultdict
from contextlib import closing
from operator import gt, lt
from typing import NamedTuple

SUPERLATIVES = {
    "largest": (max, "size"),
    "smallest": (min, "size"),
    "highest": (max, "elevation"),
    "lowest": (min, "elevation"),
    "longest": (max, "len"),
    "shortest": (min, "len"),
}
COMPARISONS = {
    "higher_2": (gt, "elevation"),
    "higher_1": (lt, "elevation"),
    "lower_2": (lt, "elevation"),
    "lower_1": (gt, "elevation"),
    "longer": (gt, "len"),
}
MAJOR = {"city": 150_000, "river": 750, "lake": 750}  # the size that such a thing is above
SIZES = {"city": "population", "river": "len", "place": "elevation"}  # or else the area


class Thing(NamedTuple):
    kind: str
    name: str
    state: str = ""  # of a city


class Figure(NamedTuple):
    value: float
    owner: Thing | None = None


class Geobase:
    def __init__(self, path):
        self.kinds, self.links = defaultdict(set), defaultdict(set)
        self.measures = defaultdict(dict)
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            self.read(lambda table: database.execute(f"select * from {table}"))
        self.things = set().union(*self.kinds.values())
        for thing in self.things:
            size = self.measures[SIZES.get(thing.kind, "area")].get(thing)
            self.measures["size"] |= {} if size is None else {thing: size}
            if (size or 0) > MAJOR.get(thing.kind, float("inf")):
                self.kinds["major"].add(thing)

    def read(self, rows):
        country = Thing("country", "usa")

        def add(kind, name, state="", **measures):
            thing = Thing(kind, name, state * (kind == "city"))
            self.kinds[kind].add(thing)
            self.links["loc"] |= {(thing, country)} if thing != country else set()
            self.links["loc"] |= {(thing, Thing("state", state))} if state else set()
            for measure, value in measures.items():
                self.measures[measure][thing] = float(value)
            return thing

        for name, population, area, _, capital, density in rows("state"):
            state = add("state", name, population=population, area=area, density=density)
            self.kinds["capital"].add(city := add("city", capital, name))
            self.links["capital"].add((state, city))
        people, area = (sum(self.measures[own].values()) for own in ("population", "area"))
        add("country", "usa", population=people, area=area, density=people / area)
        for name, population, _, state in rows("city"):
            add("city", name, state, population=population)
        for name, length, _, state in rows("river"):
            river = add("river", name, state, len=length)
            self.links["traverse"] |= {(river, Thing("state", state)), (river, country)}
        for name, area, _, state in rows("lake"):
            add("lake", name, state, area=area)
        for name, height, _, state in rows("mountain"):
            self.kinds["mountain"].add(add("place", f"mount {name}", state, elevation=height))
        for state, top, low, high, bottom in rows("highlow"):
            for link, name, height in (("high_point", high, top), ("low_point", low, bottom)):
                place = add("place", name, state, elevation=height)
                self.links[link].add((Thing("state", state), place))
        for pair in rows("border_info"):
            self.links["next_to"].add(tuple(Thing("state", name) for name in pair))

    def named(self, kind, name, code="_"):
        """A city's state is given by its first letter and a later one."""
        return {
            thing
            for thing in self.kinds[kind]
            if thing.name == name
            and (code == "_" or (thing.state[:1] == code[0] and code[-1] in thing.state[1:]))
        }

    def pairs(self, head):
        """For each thing that the relation gives, what it is given. None if it is no relation."""
        link, _, side = head.rpartition("_")
        if link in self.links:
            return [pair[:: 1 if side == "2" else -1] for pair in self.links[link]]

    def by_count(self, best, term):
        """`most(state(loc_1(X)))` is the states with most of X."""
        allowed, counts = self.things, defaultdict(int)
        while not (pairs := self.pairs(term.kids[0].text)):
            allowed, term = allowed & self.kinds[term.kids[0].text], term.kids[1]
        given = self.value(term.kids[1])
        for thing, other in pairs:
            if thing in allowed and other in given:
                counts[thing] += 1
        return extremes(best, counts)

    def value(self, term):
        if term.is_atom:
            return self.things if term.text == "all" else {Figure(float(term.text))}
        head, kids = term.kids[0].text, term.kids[1:]
        if head.endswith("id"):
            return self.named(head[:-2], *(kid.text for kid in kids))
        if head in ("most", "fewest"):
            return self.by_count(max if head == "most" else min, *kids)
        given, *others = map(self.value, kids)
        if head in ("exclude", "intersection"):
            return (set.difference if head == "exclude" else set.intersection)(given, *others)
        if head in ("count", "sum"):
            return {Figure(len(given) if head == "count" else sum(one.value for one in given))}
        if head in ("largest_one", "smallest_one"):
            return extremes(max if head[0] == "l" else min, {f.owner: f.value for f in given})
        if head in SUPERLATIVES:
            best, own = SUPERLATIVES[head][0], self.measures[SUPERLATIVES[head][1]]
            sizes = {one: one.value if isinstance(one, Figure) else own.get(one) for one in given}
            return extremes(best, {one: size for one, size in sizes.items() if size is not None})
        if head in COMPARISONS:
            beats, own = COMPARISONS[head][0], self.measures[COMPARISONS[head][1]]
            return {x for x in own if any(beats(own[x], own[y]) for y in given if y in own)}
        if pairs := self.pairs(head):
            return {thing for thing, other in pairs if other in given}
        if own := self.measures.get(head.removesuffix("_1")):
            return {Figure(own[thing], thing) for thing in given if thing in own}
        if own := self.measures.get(head.removesuffix("_2")):
            return {thing for thing in own if Figure(own[thing]) in given}
        return given if head == "answer" else given & self.kinds[head]

    def answer(self, form):
        """It is empty for a form that makes no sense."""
        try:
            return {one.value if isinstance(one, Figure) else one for one in self.value(form)}
        except (AttributeError, IndexError, TypeError, ValueError):
            return set()

    def agree(self, form, truth):
        """Nothing and 0 are what most wrong forms give, so those answers do not count."""
        return form == truth or bool((own := self.answer(form)) - {0} and own == self.answer(truth))


def extremes(best, values):
    most = best(values.values(), default=None)
    return {one for one, value in values.items() if value == most}
