"""Unifies patterns at compile time, so that a rule or a composition is matched in one go.

A $part takes only distinct bound variables, so these are Miller's patterns, and apart from
bags and lists they have at most one most general unifier.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from gsgdsl.language.cases import FREE, Case, Domain, make_case, metas, relabel
from gsgrt.forms.terms import Kind, Term, parts, rename

MAX_STEPS = 200_000


class TooComplex(Exception):
    """The patterns unify in more ways than are worth compiling."""


@dataclass(frozen=True)
class State:
    """A value's free variables are the $part's own, the last being 0. Splices hold lists."""

    values: dict[str, Term] = field(default_factory=dict)
    domains: dict[str, Domain] = field(default_factory=dict)

    def resolve(self, term: Term) -> Term:
        if term.kind >= Kind.META and term.text in self.values:
            filled = rename(self.values[term.text], lambda index: term.kids[-1 - index].value)
            return self.resolve(filled)
        kids = [self.resolve(kid) for kid in term.kids]
        return term.with_kids(
            item for kid in kids for item in (kid.kids if kid.kind == Kind.LIST else [kid])
        )

    def assign(self, meta: Term, term: Term) -> State:
        own = [argument.value for argument in reversed(meta.kids)]
        return replace(self, values={**self.values, meta.text: rename(term, own.index)})

    def confine(self, text: str, domain: Domain) -> State:
        return replace(self, domains={**self.domains, text: self.domain(text).meet(domain)})

    def domain(self, text: str) -> Domain:
        return self.domains.get(text, FREE)


def listed(items: Sequence[Term]) -> Term:
    return Term(Kind.LIST, kids=tuple(items))


def stray_use(term: Term, allowed: set[int], depth: int = 0) -> tuple[Term, Sequence[Term]] | None:
    """The first variable or $part that reaches outside `allowed`, and what the $part may keep."""
    if term.kind == Kind.VARIABLE:
        return None if term.value < depth or term.value - depth in allowed else (term, ())
    if term.kind >= Kind.META:
        kept = [kid for kid in term.kids if not stray_use(kid, allowed, depth)]
        return None if len(kept) == len(term.kids) else (term, kept)
    depth += term.kind == Kind.LAMBDA
    return next(filter(None, (stray_use(kid, allowed, depth) for kid in term.kids)), None)


class Unifier:
    """With `in_step`, bags that have as many rests as each other pair them up in order."""

    def __init__(self, in_step: bool) -> None:
        self.in_step = in_step
        self.numbers = itertools.count()

    def tick(self) -> int:
        if (number := next(self.numbers)) > MAX_STEPS:
            raise TooComplex
        return number

    def fresh(self, kind: Kind, arguments: Sequence[Term]) -> Term:
        return Term(kind, f"new{self.tick()}", tuple(arguments))

    def narrow(self, meta: Term, kept: Sequence[Term], state: State) -> State:
        smaller = self.fresh(meta.kind, kept)
        value = smaller if meta.kind == Kind.META else listed([smaller])
        return state.assign(meta, value).confine(smaller.text, state.domain(meta.text))

    def bind(self, meta: Term, term: Term, state: State) -> Iterator[State]:
        term = state.resolve(term)
        alone = term.kids[0] if term.kind == Kind.LIST and len(term.kids) == 1 else term
        if (alone.kind, alone.text) == (meta.kind, meta.text):
            same = [a for a, b in zip(meta.kids, alone.kids, strict=True) if a == b]
            yield self.narrow(meta, same, state)
            return
        if any(inner.text == meta.text for inner in metas(term)):
            return
        while stray := stray_use(term, {argument.value for argument in meta.kids}):
            if stray[0].kind == Kind.VARIABLE:
                return
            state = self.narrow(*stray, state)
            term = state.resolve(term)
        if term.kind == Kind.META:
            state = state.confine(term.text, state.domain(meta.text))
            if state.domain(term.text).is_empty:
                return
        elif not state.domain(meta.text).holds(term):
            return
        yield state.assign(meta, term)

    def unify(self, a: Term, b: Term, state: State) -> Iterator[State]:
        self.tick()
        a, b = state.resolve(a), state.resolve(b)
        if a.kind == Kind.META or b.kind == Kind.META:
            yield from self.bind(a, b, state) if a.kind == Kind.META else self.bind(b, a, state)
        elif a.kind == b.kind == Kind.BAG:
            for headed in self.unify(a.kids[0], b.kids[0], state):
                yield from self.bags(a.kids[1:], b.kids[1:], headed)
        elif a.kind == b.kind and a.kids:
            yield from self.ordered(a.kids, b.kids, state)
        elif a == b:
            yield state

    def ordered(self, a: Sequence[Term], b: Sequence[Term], state: State) -> Iterator[State]:
        a, b = state.resolve(listed(a)).kids, state.resolve(listed(b)).kids
        if len(a) == 1 and a[0].kind == Kind.SPLICE:
            yield from self.bind(a[0], listed(b), state)
        elif len(b) == 1 and b[0].kind == Kind.SPLICE:
            yield from self.bind(b[0], listed(a), state)
        elif a and b and Kind.SPLICE not in (a[0].kind, b[0].kind):
            for first in self.unify(a[0], b[0], state):
                yield from self.ordered(a[1:], b[1:], first)
        elif not a and not b:
            yield state
        else:
            yield from self.leading_rest(a, b, state)

    def leading_rest(self, a: Sequence[Term], b: Sequence[Term], state: State) -> Iterator[State]:
        """A leading rest is empty, or else begins with what the other side begins with."""
        self.tick()
        names = [item.text for item in (*a, *b) if item.kind == Kind.SPLICE]
        if len(set(names)) < len(names):
            raise TooComplex  # a rest that occurs twice here can have unifiers without end
        for own, other in ((a, b), (b, a)):
            if not own or own[0].kind != Kind.SPLICE:
                continue
            rest = self.fresh(Kind.SPLICE, own[0].kids)
            if not other or other[0].kind != Kind.SPLICE:
                yield from self.ordered(own[1:], other, state.assign(own[0], listed([])))
            for longer in self.bind(own[0], listed([other[0], rest]), state) if other else ():
                yield from self.ordered([rest, *own[1:]], other[1:], longer)

    def bags(self, a: Sequence[Term], b: Sequence[Term], state: State) -> Iterator[State]:
        fixed = [[item for item in side if item.kind != Kind.SPLICE] for side in (a, b)]
        rests = [[item for item in side if item.kind == Kind.SPLICE] for side in (a, b)]
        if len({rest.text for side in rests for rest in side}) < sum(map(len, rests)):
            raise TooComplex  # a rest that occurs twice here can have unifiers without end
        for paired, left_a, left_b in self.pairings(fixed[0], fixed[1], state):
            for into_a in itertools.product(range(len(rests[0])), repeat=len(left_b)):
                for into_b in itertools.product(range(len(rests[1])), repeat=len(left_a)):
                    shares: list[list[Term]] = [[] for _ in (*rests[0], *rests[1])]
                    for member, index in zip(left_b, into_a, strict=True):
                        shares[index].append(member)
                    for member, index in zip(left_a, into_b, strict=True):
                        shares[len(rests[0]) + index].append(member)
                    self.share_rests(rests[0], rests[1], shares)
                    yield from self.bind_all([*rests[0], *rests[1]], shares, paired)

    def pairings(
        self, a: list[Term], b: list[Term], state: State
    ) -> Iterator[tuple[State, list[Term], list[Term]]]:
        """The ways to pair members, earliest partner first, with those left over on each side."""
        if not a:
            yield state, [], b
            return
        for index, partner in enumerate(b):
            for paired in self.unify(a[0], partner, state):
                yield from self.pairings(a[1:], b[:index] + b[index + 1 :], paired)
        for paired, left_a, left_b in self.pairings(a[1:], b, state):
            self.tick()
            yield paired, [a[0], *left_a], left_b

    def share_rests(self, a: list[Term], b: list[Term], shares: list[list[Term]]) -> None:
        self.tick()
        for (i, left), (j, right) in itertools.product(enumerate(a), enumerate(b)):
            if i == j or not (self.in_step and len(a) == len(b)):
                common = self.fresh(Kind.SPLICE, [kid for kid in left.kids if kid in right.kids])
                shares[i].append(common)
                shares[len(a) + j].append(common)

    def bind_all(
        self, rests: list[Term], shares: list[list[Term]], state: State
    ) -> Iterator[State]:
        if not rests:
            yield state
            return
        if rests[0].text in state.values:
            bound = self.bags(
                state.resolve(rests[0]).kids, state.resolve(listed(shares[0])).kids, state
            )
        else:
            bound = self.bind(rests[0], listed(shares[0]), state)
        for first in bound:
            yield from self.bind_all(rests[1:], shares[1:], first)


def set_apart(first: Case, second: Case) -> tuple[Case, State]:
    """`second` under names that `first` does not use, and the guards of both."""
    names = {meta.text: meta.text + "'" for meta in metas(second.pattern)}
    guards = tuple((names[text], domain) for text, domain in second.guards)
    templates = tuple(relabel(template, names) for template in second.templates)
    return Case(relabel(second.pattern, names), templates, guards), State(
        {}, dict(first.guards + guards)
    )


def solved(pattern: Term, templates: Sequence[Term], state: State) -> Case:
    return make_case(state.resolve(pattern), map(state.resolve, templates), state.domains)


def has_inner_rest(term: Term) -> bool:
    lists = (part.kids[:-1] for part in parts(term) if part.kind == Kind.APPLY)
    return any(kid.kind == Kind.SPLICE for kids in lists for kid in kids)


def side_by_side(first: Case, second: Case) -> list[Case]:
    """Cases with the templates of both. They agree on one order for the members of a bag."""
    second, start = set_apart(first, second)
    states = Unifier(in_step=True).unify(first.pattern, second.pattern, start)
    most = None if has_inner_rest(first.pattern) or has_inner_rest(second.pattern) else 1
    templates = first.templates + second.templates
    return [solved(first.pattern, templates, state) for state in itertools.islice(states, most)]


def one_after_another(first: Case, second: Case) -> Iterator[Case]:
    second, start = set_apart(first, second)
    for state in Unifier(in_step=False).unify(first.templates[0], second.pattern, start):
        yield solved(first.pattern, second.templates, state)


def overlap(first: Case, second: Case) -> bool:
    second, start = set_apart(first, second)
    return any(Unifier(in_step=False).unify(first.pattern, second.pattern, start))
