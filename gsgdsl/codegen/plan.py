"""Plans a matcher and an inverse for each case, out of the parts in csrc/forms/match.h.

A plan is a list of statements. A failed test goes on with the innermost loop, and each choice
among a bag's members is a loop, so a plan backtracks through every match.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple

from gsgdsl.codegen.lower import Division, Program
from gsgdsl.language.cases import FREE, Case
from gsgrt.engine.instructions import FORBIDDEN, Op
from gsgrt.forms.terms import NAMES, Kind, Term

EVERY_VARIABLE = 2**32 - 1


class Local(NamedTuple):
    name: str
    number: int


class Code(NamedTuple):
    op: Op
    arguments: tuple[Value, ...]


Value = Code | Local | int
FORM, LEFT, RIGHT = Local("form", 0), Local("left", 0), Local("right", 1)


def code(op: Op, *arguments: Value) -> Code:
    return Code(op, arguments)


def renamed(term: Value, mapping: dict[int, int], in_scope: int) -> Value:
    if all(mapping.get(index) == index for index in range(in_scope)):
        return term
    return code(Op.RENAME, term, sum(mapping.get(i, FORBIDDEN) << 4 * i for i in range(16)))


def may_go_to(bag: Value, rest: Term) -> Value:
    return code(Op.MEMBERS, bag, sum(1 << argument.value for argument in rest.kids))


class Plan:
    """The body of one function, which matches some terms and then builds others."""

    def __init__(self, program: Program, case: Case) -> None:
        self.program, self.domains = program, case.domains
        self.statements: list[Code] = []
        self.locals = 2
        self.values: dict[str, Value] = {}

    def assign(self, op: Op, stem: str, *arguments: Value) -> Local:
        local = Local(f"{stem}{self.locals - 1}", self.locals)
        self.locals += 1
        self.statements.append(code(op, local, *arguments))
        return local

    def require(self, op: Op, *arguments: Value) -> None:
        self.statements.append(code(Op.REQUIRE, code(op, *arguments)))

    def let(self, stem: str, op: Op, *arguments: Value) -> Local:
        return self.assign(Op.LET, stem, code(op, *arguments))

    def constant(self, term: Term) -> Code:
        return code(Op.CONSTANT, self.program.constant(term))

    def match(self, pattern: Term, term: Value, depth: int) -> None:
        if pattern.is_atom:
            self.require(Op.RESTRICT, term, self.constant(pattern))
        elif pattern.kind == Kind.VARIABLE:
            self.require(Op.MATCH_VARIABLE, term, pattern.value)
        elif pattern.kind == Kind.LAMBDA:
            self.match(pattern.kids[0], self.let("body", Op.MATCH_LAMBDA, term), depth + 1)
        elif pattern.kind == Kind.APPLY:
            self.match_apply(pattern, term, depth)
        elif pattern.kind == Kind.BAG:
            self.match_bag(pattern, term, depth)
        else:
            self.bind(pattern, term, depth)

    def match_head(self, head: Term, compound: Value) -> None:
        if head.is_atom:
            self.match(head, code(Op.KID, compound, 0), 0)
        else:
            self.bind(head._replace(kids=()), code(Op.KID, compound, 0), 0, is_name=True)

    def bind(self, meta: Term, term: Value, depth: int, is_name: bool = False) -> None:
        mapping = {kid.value: index for index, kid in enumerate(reversed(meta.kids))}
        if (moved := renamed(term, mapping, depth)) is not term:
            term = self.assign(Op.LET, "part", moved)
        domain = self.domains.get(meta.text, FREE)
        if domain != FREE and not (is_name and domain == FREE._replace(sorts=NAMES)):
            guard = self.constant(domain.as_hole(EVERY_VARIABLE))
            term = self.let("part", Op.RESTRICT, term, guard)
        if meta.text in self.values:
            both = self.let("both", Op.MEET, self.values[meta.text], term)
            term = code(Op.KID, both, self.assign(Op.EACH_KID, "i", 0, both))
        self.values[meta.text] = term

    def match_apply(self, pattern: Term, term: Value, depth: int, is_back: bool = False) -> None:
        head, *arguments = pattern.kids
        fixed = list(itertools.takewhile(lambda item: item.kind != Kind.SPLICE, arguments))
        rest, later = next(iter(arguments[len(fixed) :]), None), arguments[len(fixed) + 1 :]
        term = self.let("term", Op.MATCH_APPLY, term, len(fixed), bool(rest))
        if not is_back:
            self.match_head(head, term)
        for index, argument in enumerate(fixed, 1):
            self.match(argument, code(Op.KID, term, index), depth)
        if rest and later:
            cuts = self.let("cuts", Op.CUTS, term, len(fixed))
            cut = code(Op.KID, cuts, self.assign(Op.EACH_KID, "i", 0, cuts))
            self.bind(rest, code(Op.KID, cut, 0), depth)
            back = pattern.with_kids([head, *later])
            self.match_apply(back, code(Op.KID, cut, 1), depth, is_back=True)
        elif rest:
            self.bind(rest, code(Op.TAIL, term, len(fixed)), depth)

    def match_bag(self, pattern: Term, term: Value, depth: int) -> None:
        bag = self.let("bag", Op.MATCH_BAG, term)
        self.match_head(pattern.kids[0], bag)
        unused: Value = code(Op.MEMBERS, bag, EVERY_VARIABLE)
        for member in (kid for kid in pattern.kids[1:] if kid.kind != Kind.SPLICE):
            unused = self.assign(Op.MASK, "unused", unused)
            index = self.assign(Op.EACH_KID, "i", 1, bag)
            self.match(member, self.let("member", Op.PICK, bag, index, unused), depth)
            unused = code(Op.WITHOUT, unused, code(Op.BIT, index))
        rests = [kid for kid in pattern.kids[1:] if kid.kind == Kind.SPLICE]
        for position, rest in enumerate(rests):
            share = unused
            if later := [may_go_to(bag, other) for other in rests[position + 1 :]]:
                # A member that no later rest can take must go to this one.
                takers = functools.reduce(functools.partial(code, Op.EITHER), later)
                must = self.assign(Op.MASK, "must", code(Op.WITHOUT, unused, takers))
                free = code(Op.BOTH, code(Op.WITHOUT, unused, must), may_go_to(bag, rest))
                some = self.assign(Op.EACH_SUBSET, "some", self.assign(Op.MASK, "may", free), bag)
                share = code(Op.EITHER, must, some)
                unused = code(Op.WITHOUT, unused, share)
            self.bind(rest, code(Op.SHARE, bag, share), depth)
        if not rests:
            self.require(Op.EXHAUSTED, bag, unused)

    def build(self, term: Term) -> Value:
        if term.is_atom:
            return self.constant(term)
        if term.kind == Kind.VARIABLE:
            return code(Op.VARIABLE, term.value)
        if term.kind < Kind.META:
            return code(Op.BUILD, term.kind, *map(self.build, term.kids))
        mapping = {index: kid.value for index, kid in enumerate(reversed(term.kids))}
        if term.text in self.values:
            return renamed(self.values[term.text], mapping, len(mapping))
        may = sum(1 << index for index in mapping.values())
        if term.kind == Kind.SPLICE:
            return self.constant(Term(Kind.REST, may=may))
        return self.constant(self.domains.get(term.text, FREE).as_hole(may))

    def finish(self, *sides: Sequence[Term]) -> Plan:
        built = ([self.build(term) for term in side] or [code(Op.UNIT)] for side in sides)
        couple = functools.partial(code, Op.COUPLE)
        self.statements.append(code(Op.EMIT, *(functools.reduce(couple, side) for side in built)))
        return self


def plan_down(program: Program, division: Division) -> Plan:
    plan, templates = Plan(program, division.case), division.case.templates
    plan.match(division.case.pattern, FORM, 0)
    return plan.finish(templates[: division.left], templates[division.left :])


def plan_up(program: Program, division: Division) -> Plan:
    plan, templates = Plan(program, division.case), division.case.templates
    couple: Value = LEFT
    for index in reversed(range(division.left)):
        plan.match(templates[index], code(Op.HALF, couple, 1) if index else couple, 0)
        couple = code(Op.HALF, couple, 0)
    for template in templates[division.left :]:
        plan.match(template, RIGHT, 0)
    return plan.finish([division.case.pattern], [])
