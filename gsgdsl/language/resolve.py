"""Turns statements into a `Spec`. It goes on after a mistake, to report them all."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from gsgdsl.language.declare import Declarations
from gsgdsl.language.parse import Statement
from gsgdsl.language.rules import RuleReader
from gsgdsl.language.spec import Spec
from gsgdsl.language.unify import TooComplex
from gsgrt.base.errors import Diagnostic, GsgError, Place

# A name can be used above its declaration, so statements are read by stage. Others are stage 0.
STAGES = {"transform": 1, "feature": 1, "composition": 2, "nonterminal": 3, "preterminal": 4}
STAGES |= {"prior": 2, "start": 5}


@contextmanager
def collecting(problems: list[Diagnostic], statement: Statement) -> Iterator[None]:
    try:
        yield
    except GsgError as problem:
        problems += problem.diagnostics
    except (TooComplex, RecursionError):
        message = "these patterns fit together in too many ways"
        problems.append(Diagnostic(statement.place(), message, "write one pattern after `for`"))


def resolve(statements: list[Statement], root: str, needs_start: bool = True) -> Spec:
    declarations = Declarations()
    spec = declarations.spec
    problems: list[Diagnostic] = []
    for statement in sorted(statements, key=lambda statement: STAGES.get(statement.tree.data, 0)):
        with collecting(problems, statement):
            getattr(declarations, statement.tree.data)(statement, *statement.tree.children)
    for statement in statements:
        with collecting(problems, statement):
            declarations.check_notation(statement)
        for node in statement.tree.find_data("rule"):
            with collecting(problems, statement):
                rules = RuleReader(declarations, statement, node).rules()
                spec.categories[str(statement.tree.children[0])].rules += rules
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
