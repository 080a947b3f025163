"""Draws forms from the prior: csrc/model/prior.c run forwards, over the labels seen in training."""

from __future__ import annotations

import random
from collections import defaultdict

from gsgrt.base.errors import error
from gsgrt.engine.counts import LITERALS, PRIOR, Hdp
from gsgrt.engine.tables import Context, Tables
from gsgrt.forms.notations import FormError
from gsgrt.forms.terms import UNIT, Kind, Term, apply, bag, lambda_, variable
from gsgrt.generation.sentences import Sayings
from gsgrt.inputs.corpus import Example
from gsgrt.search.searcher import Searcher

MAX_PARTS = 150
MAX_TRIES = 1000

Contexts = dict[Context, Term]


class DeadEnd(Exception):
    """The draws so far make no form: it is too large, or uses a variable that is not bound."""


def numbered(term: Term, number: int) -> Term:
    return Term(Kind.LIST, kids=(term, Term(Kind.INDEX, value=number)))


class FormSampler:
    def __init__(self, tables: Tables, hdps: dict[str, Hdp], rng: random.Random) -> None:
        self.order = [Context(number) for number in tables.arrays["contexts"]]
        self.mark = tables.notation_spec.sort_mark
        self.hdps, self.rng = hdps, rng
        self.menus: dict[tuple[str, tuple[Term, ...]], dict[Term, float]] = defaultdict(dict)
        for family in (PRIOR, LITERALS):
            for path, dish, customers in hdps[family].counts:
                self.menus[family, path][dish] = customers
        self.scope: list[list[Term]] = []  # the mentions of each variable
        self.parts = 0

    def draw(self, family: str, path: tuple[Term, ...], shallowest: int = 0) -> Term:
        for depth in range(len(path), shallowest - 1, -1):
            menu = self.menus[family, path[:depth]]
            total, concentration = sum(menu.values()), self.hdps[family].concentrations[depth]
            if menu and (
                depth == shallowest or self.rng.random() * (total + concentration) < total
            ):
                return self.rng.choices(list(menu), list(menu.values()))[0]
        raise DeadEnd

    def label(self, context: Contexts) -> Term:
        return self.draw(PRIOR, tuple(context[part] for part in self.order))

    def mentions(self) -> Contexts:
        for distance, roles in enumerate(reversed(self.scope)):
            if roles:
                first, last = numbered(roles[0], distance), numbered(roles[-1], distance)
                return {Context.INTRODUCTION: first, Context.MENTION: last}
        return {Context.INTRODUCTION: UNIT, Context.MENTION: UNIT}

    def form(self) -> Term:
        self.scope, self.parts = [], 0
        context = dict.fromkeys(Context, UNIT)
        return self.part(self.label(context), context)

    def part(self, label: Term, context: Contexts) -> Term:
        self.parts += 1
        unbound = label.kind == Kind.VARIABLE and label.value >= len(self.scope)
        if self.parts > MAX_PARTS or label == UNIT or unbound:
            raise DeadEnd
        context, parent = {**context, Context.SIBLING: UNIT}, context[Context.PARENT]
        is_sort = self.mark and len(label.kids) == 1 and label.kids[0].text.startswith(self.mark)
        if label.kind == Kind.INDEX or is_sort:
            return self.draw(LITERALS, (label, parent), 1)
        if label.kind == Kind.LAMBDA:
            context[Context.PARENT] = numbered(parent, 0)
            self.scope.append([])
            body = self.part(self.label(context), context)
            self.scope.pop()
            return lambda_(body)
        if label.kind == Kind.BAG:
            return self.members(
                label, context | {Context.PARENT: label, Context.GRANDPARENT: parent}
            )
        return self.arguments(label, context) if label.kind == Kind.APPLY else label

    def members(self, label: Term, context: Contexts) -> Term:
        members = []
        while (member := self.label(context := context | self.mentions())) != UNIT:
            members.append(self.part(member, context))
            context[Context.SIBLING] = member
        return bag(label.kids[0], members)

    def arguments(self, label: Term, context: Contexts) -> Term:
        head, *arguments = label.kids
        if ranks := {kid for kid in arguments if kid != UNIT}:
            path = variable(len(ranks) - 1), context[Context.GRANDPARENT]
            variables = self.draw(LITERALS, path, 1).kids
            if variables[-1].value >= len(self.scope):
                raise DeadEnd
            arguments = [kid if kid == UNIT else variables[kid.value] for kid in arguments]
        else:
            context |= {Context.MENTION: UNIT, Context.INTRODUCTION: UNIT}
        for position, kid in enumerate(arguments, 1):
            if kid != UNIT:
                self.scope[-1 - kid.value].append(numbered(head, position))
        context[Context.GRANDPARENT] = context[Context.PARENT]
        for index, kid in enumerate(arguments):
            if kid == UNIT:
                context[Context.PARENT] = numbered(label, index + 1)
                inner = self.label(context)
                arguments[index] = self.part(inner, context)
                context[Context.SIBLING] = inner
        return apply(head, *arguments)


def sample_pair(searcher: Searcher, sampler: FormSampler) -> Example | None:
    notation = searcher.tables.notation
    try:
        form = sampler.form()
        if notation.read(text := notation.write(form)) != form:
            return None
    except (
        DeadEnd,
        FormError,
        IndexError,
    ):  # the last if a model file has labels that are not ours
        return None
    with searcher.scratch():
        if not searcher.call("run_types", searcher.intern(form)):
            return None
    said = Sayings(searcher, form).sample(sampler.rng)
    return Example(said.sentence, text) if said else None


def sample_pairs(searcher: Searcher, count: int, rng: random.Random) -> list[Example]:
    """Skips the forms that are ill-typed, or that the notation or the rules cannot express."""
    sampler = FormSampler(searcher.tables, searcher.learned.hdps, rng)
    pairs = []
    for _ in range(count):
        tries = (sample_pair(searcher, sampler) for _ in range(MAX_TRIES))
        if not (pair := next(filter(None, tries), None)):
            raise error(f"the rules can say none of {MAX_TRIES} forms drawn from the prior")
        pairs.append(pair)
    return pairs
