"""Combines a question's conditions, with "or" and "not".

Those on one branch of many rows hold of the same row: "bought a Teapot in 2024" is one order. A
negation takes the whole branch, so "never bought a Teapot" is not "bought something else".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gsgrt.questions.queries.query import (
    Expr,
    Misfit,
    Query,
    branch_of,
    column,
    negated,
    node_of,
    paths_in,
    row,
    walk,
)
from gsgrt.questions.reading.lexicon import literal
from gsgrt.questions.resolving.binding import Binder
from gsgrt.questions.resolving.items import AND, APART, COMMA, DENIED, EITHER, HAS
from gsgrt.questions.schema.schema import TO_ONE, Path


class Condition(NamedTuple):
    expr: Expr  # a mention is ("has", row)
    marks: frozenset[str] = frozenset()

    @property
    def node(self) -> Path:
        return self.expr[1][2:] if self.expr[0] == "has" else node_of(self.expr)


@dataclass
class Branch:
    path: Path
    is_denied: bool
    tests: list[Expr] = field(default_factory=list)


def columns_of(expr: Expr) -> set[Expr]:
    return {part for part in walk(expr) if part[0] == "column"}


def clashes(test: Expr, other: Expr) -> bool:
    """Whether they give one column two values, or two periods."""
    if test[0] == other[0] == "and":
        return any(clashes(a, b) for a in test[1:] for b in other[1:])
    if test[0] == other[0] == "during":
        return bool(test[1] == other[1] and all(edge[1] for edge in (*test[2:], *other[2:])))
    is_alike = test[0] in ("=", "in") and other[0] in ("=", "in") and test[1] == other[1]
    return is_alike and test != other and "query" not in (test[2][0], other[2][0])


def is_below(path: Path, node: Path) -> bool:
    return path[: len(node)] == node


class Combiner:
    def __init__(self, binder: Binder, joined: Sequence[Path]) -> None:
        self.schema, self.chooser, self.root = binder.schema, binder.chooser, binder.root
        self.joined = joined
        self.parts: list[Expr | Branch] = []
        self.open: dict[Path, Branch] = {}

    def combined(self, conditions: Sequence[Condition]) -> list[Expr]:
        listed, is_denied = list(self.alternatives(conditions)), False
        for at, condition in enumerate(listed):
            is_denied = self.add(
                condition, is_denied != (DENIED in condition.marks), listed[at + 1 :]
            )
        if is_denied:
            raise Misfit("it does not say what is denied")
        return list(dict.fromkeys(map(self.closed, self.parts)))

    def row_at(self, path: Path) -> Expr:
        return row(self.schema.table_at(self.root, path), path)

    def closed(self, part: Expr | Branch) -> Expr:
        if not isinstance(part, Branch):
            return part
        used = [part.path, *(p for test in part.tests if test[0] != "has" for p in paths_in(test))]
        tests = [
            t for t in part.tests if t[0] != "has" or not any(is_below(p, t[1][2:]) for p in used)
        ]
        whole = ("some", self.row_at(part.path), *dict.fromkeys(tests))
        return ("not", whole) if part.is_denied else whole

    def alone(self, condition: Condition, is_denied: bool) -> Expr:
        """It needs no join, which could drop the rows that only another condition holds of."""
        node = condition.node
        branch = branch_of(node, self.joined) or (node[:1] * (node not in self.joined))
        if not branch or (
            condition.expr[0] != "has"
            and branch[-1][1:] in self.schema.required
            and branch[-1][0] == TO_ONE
            and not branch_of(node)
        ):
            return self.opposite(condition.expr) if is_denied else condition.expr
        return self.closed(Branch(branch, is_denied, [condition.expr]))

    def alternatives(self, conditions: Sequence[Condition]) -> Iterator[Condition]:
        last: Condition | None = None
        for condition in conditions:
            is_listed = last and condition.marks & {AND, COMMA} and DENIED not in condition.marks
            is_single = not branch_of(condition.node, self.joined)  # so it cannot be both
            is_other = last and is_listed and is_single and clashes(last.expr, condition.expr)
            if not (last and (EITHER in condition.marks or is_other)):
                if EITHER in condition.marks:
                    raise Misfit('it does not say what comes before "or"')
                yield from [last] if last else []
                last = condition
                continue
            first, second = (DENIED in own.marks for own in (last, condition))
            if first and not second and self.chooser.whether("neither", 0.5):
                last = Condition(
                    ("not", ("or", *(self.alone(c, False) for c in (last, condition))))
                )
            elif (
                last.node == condition.node
                and not (first or second)
                and "has" not in (last.expr[0], condition.expr[0])
            ):
                last = Condition(("or", last.expr, condition.expr), last.marks)
            else:
                last = Condition(
                    ("or", self.alone(last, first), self.alone(condition, first or second))
                )
        yield from [last] if last else []

    def opposite(self, test: Expr) -> Expr:
        is_column = test[1][0] == "column"
        flag = self.schema.flags.get(test[1][1]) if is_column else None
        if flag and test[0] == "=" and test[2] == literal(flag[0]):
            return ("=", test[1], literal(flag[1]))
        may_be_undated = test[0] == "during" and test[1][1] not in self.schema.required
        if may_be_undated and (self.chooser.whether("or never", 1.0)):
            return ("or", ("null", test[1]), negated(test))
        label = self.schema.labels[self.root][0]
        repeats = self.root not in self.schema.keys and label not in self.schema.unique
        if repeats and (self.chooser.whether("no row of that name", -0.5, self.root)):
            return (
                "not in",
                column(label),
                ("query", *Query(self.root, (column(label),), (test,))),
            )
        return negated(test)

    def add(self, condition: Condition, is_denied: bool, later: Sequence[Condition]) -> bool:
        """Whether a negation is left over for the next one."""
        test, node, is_mention = condition.expr, condition.node, condition.expr[0] == "has"
        if path := branch_of(node, self.joined):
            self.add_below(path, condition, is_denied)
            return False
        if not is_mention:
            test = self.opposite(test) if is_denied else test
            if any(clashes(test, part) for part in self.parts if not isinstance(part, Branch)):
                raise Misfit("it gives one column two values")
            self.parts.append(test)
            return False
        is_described = bool(later) and is_below(later[0].node, node) and AND not in later[0].marks
        if is_denied and node and not is_described:
            self.parts.append(("not", ("some", test[1])))
        elif HAS in condition.marks and node and node[-1][0] == TO_ONE and not is_denied:
            self.parts += [] if node[-1][1:] in self.schema.required or is_described else [test]
        return is_denied and (is_described or not node)

    def add_below(self, path: Path, condition: Condition, is_denied: bool) -> None:
        test, branch = condition.expr, self.open.get(path)
        is_new_clause = bool(condition.marks & {AND, APART})
        if branch and is_new_clause and (is_denied or (branch.is_denied and test[0] == "has")):
            is_same = (
                is_denied
                and not branch.is_denied
                and test[0] != "has"
                and not any(columns_of(test) & columns_of(t) for t in branch.tests)
            )
            branch = branch if is_same and self.chooser.whether("of the same row", 0.5) else None
        elif branch and any(clashes(test, other) for other in branch.tests):
            if not (is_new_clause or is_denied):
                raise Misfit("it gives one column two values")
            branch = None
        if not branch:
            self.parts.append(branch := Branch(path, is_denied))
            self.open[path] = branch
        elif is_denied:
            known = [*self.joined, path, *(p for t in branch.tests for p in paths_in(t))]
            deeper = branch_of(condition.node, known) or (condition.node * (test[0] == "has"))
            test = self.closed(Branch(deeper, True, [test])) if deeper else self.opposite(test)
        branch.tests.append(test)
