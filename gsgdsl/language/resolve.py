"""Turns statements into a `Spec`. It goes on after a mistake, to report them all."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from lark import Token

from gsgdsl.language.declare import Declarations
from gsgdsl.language.defaults import add_defaults
from gsgdsl.language.parameters import Values
from gsgdsl.language.rules import read_rules
from gsgdsl.language.spec import Spec
from gsgdsl.language.syntax.imports import CATEGORIES
from gsgdsl.language.syntax.parse import Statement
from gsgdsl.language.unify import TooComplex
from gsgrt.base.errors import Diagnostic, GsgError, Place

MAX_INSTANCES = 500
# A name can be used above its declaration, so statements are read by stage. Others are stage 0.
STAGES = {"transform": 1, "feature": 1, "composition": 2, "nonterminal": 3, "preterminal": 4}
STAGES |= {"schema": 1, "paradigm": 1, "prior": 2, "value": 5, "extend": 6, "start": 6}


@contextmanager
def collecting(problems: list[Diagnostic], statement: Statement) -> Iterator[None]:
    try:
        yield
    except GsgError as problem:
        problems += problem.diagnostics
    except (TooComplex, RecursionError):
        message = "these patterns fit together in too many ways"
        problems.append(Diagnostic(statement.place(), message, "write one pattern after `for`"))


def stage_of(statement: Statement) -> float:
    """A paradigm's columns come before any further rows."""
    only_rows = statement.kind == "paradigm" and not any(statement.tree.below("column"))
    return STAGES.get(statement.kind, 0) + only_rows / 2


def capitals(statement: Statement) -> Iterator[Token]:
    """The names in its patterns that start with a capital and have no quotes."""
    children = {
        id(row.children[index])
        for where in statement.tree.below("where")
        for index, parameter in enumerate(where.children[0].children)
        for row in where.children[1:]
        if parameter.children[0].type == "CATEGORY" and index < len(row.children)
    }
    for node in statement.tree.below("symbol", "label"):
        if node.children[0].type == "CATEGORY" and id(node) not in children:
            yield node.children[0]


def resolve(statements: list[Statement], root: str, needs_start: bool = True) -> Spec:
    declarations = Declarations()
    spec = declarations.spec
    problems: list[Diagnostic] = []

    def add_rules(name: str, statement: Statement, given: Values) -> None:
        for node in statement.tree.below("rule"):
            with collecting(problems, statement):
                rules = read_rules(declarations, statement, node, given)
                spec.categories[name].rules += rules

    for statement in sorted(statements, key=stage_of):
        with collecting(problems, statement):
            getattr(declarations, statement.kind)(statement, *statement.tree.children)
    for statement in statements:
        with collecting(problems, statement):
            declarations.check_notation(statement)
        for token in capitals(statement):
            with collecting(problems, statement):
                declarations.check_capital(statement, token)
        name = statement.tree.children[0] if statement.kind in CATEGORIES else ""
        if statement.kind in ("value", "extend") and name in declarations.values.declared:
            for node in statement.tree.below("rule"):
                with collecting(problems, statement):
                    declarations.values.add_rules(statement, str(name), node)
        elif statement.kind in ("nonterminal", "extend"):
            formals = statement.tree.children[1]
            if name in spec.categories and (statement.kind == "extend" or not formals):
                add_rules(str(name), statement, {})
    # The list grows as it is read.
    for count, (name, generic, given) in enumerate(declarations.instances):
        if count == MAX_INSTANCES:
            message = f"categories with parameters have more than {MAX_INSTANCES} instances"
            hint = "see whether one of them passes itself ever larger values"
            problems.append(Diagnostic(generic.category.place, message, hint))
            break
        for statement in generic.statements:
            add_rules(name, statement, given)
    problems += add_defaults(spec)
    if needs_start and not spec.start:
        hint = f"add a line such as `start {next(iter(spec.categories), 'S')}`"
        if not spec.categories:
            hint = "write rules and a `start` line, or learn them with `gsgc induce`"
        problems.append(Diagnostic(Place(root, 1), "the grammar has no start", hint))
    if "the notation" not in declarations.places:
        hint = "add a line such as `notation prolog`"
        problems.append(Diagnostic(Place(root, 1), "the grammar has no notation", hint))
    if problems:
        raise GsgError(*sorted(set(problems)))
    return spec
