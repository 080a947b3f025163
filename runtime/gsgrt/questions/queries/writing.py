"""From a query to a form of the `sql` notation: its joins, and sums that no join inflates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from functools import reduce

from gsgrt.forms.notations.sql.dialects import cast, string, translated
from gsgrt.forms.notations.sql.shapes import (
    AGGREGATES,
    ARRANGE,
    STAR,
    compared,
    is_correlated,
    node,
    select,
)
from gsgrt.forms.terms import Kind, Term, bag, name
from gsgrt.questions.queries.query import (
    TIES,
    Expr,
    Misfit,
    Query,
    aggregates_in,
    branch_of,
    changed,
    column,
    conjuncts,
    day_of,
    node_of,
    paths_in,
    row,
)
from gsgrt.questions.schema.schema import DATE, TO_ONE, YEAR, Path, Schema, between, fans_out

ONE, ZERO = Term(Kind.NUMBER, "1"), Term(Kind.NUMBER, "0")
BAGS = ("and", "or", "list")


class Select:
    """The sources of one SELECT. Its first is the table at `base`, and it joins what is below."""

    def __init__(self, writer: Writer, root: str, base: Path = (), outer: Select | None = None):
        self.writer, self.schema, self.root = writer, writer.schema, root
        self.base, self.outer = base, outer
        self.sources: dict[Path, str] = {}
        self.uses = Counter[str]()
        self.members: list[Term] = []
        self.given: dict[Expr, Term] = {}  # what a subquery in FROM has computed

    def source(self, path: Path) -> str:
        if path not in self.sources:
            above = self.source(path[:-1]) if path != self.base else ""
            self.uses[table := self.schema.table_at(self.root, path)] += 1
            own = table if self.uses[table] == 1 else f"{table}#{self.uses[table]}"
            self.sources[path] = own
            self.members.append(node("from", name(own)))
            for here, there in self.schema.sides(path[-1]) if above else ():
                self.members.append(compared("=", named(above, here), named(own, there)))
        return self.sources[path]

    def column(self, title: str, path: Path) -> Term:
        """A parent's key is there without a join."""
        if path[: len(self.base)] != self.base and self.outer:
            return node("outer", self.outer.column(title, path))
        if path != self.base and path[-1][0] == TO_ONE and path not in self.sources:
            for here, there in self.schema.sides(path[-1]):
                if there == title:
                    return self.column(here, path[:-1])
        return named(self.source(path), title)

    def spread(self, exprs: Iterable[Expr]) -> list[Term]:
        """A row is the columns that tell it from others."""
        return list(dict.fromkeys(map(self.term, self.writer.spread(exprs))))

    def is_repeated(self, path: Path) -> bool:
        """Whether the joins can give a row of that table more than once."""
        return any(fans_out(between(path, other)) for other in self.sources)

    def tests(self, conditions: Iterable[Expr]) -> list[Term]:
        tests = list[Term]()
        for condition in (part for whole in conditions for part in conjuncts(whole)):
            if condition[0] == "has" and fans_out(condition[1][2:][-1:]):
                self.source(condition[1][2:])
            else:
                term = self.term(condition)
                tests += term.kids[1:] if term.kids[:1] == (name("and"),) else [term]
        return tests

    def term(self, expr: Expr) -> Term:
        head, *arguments = expr
        if self.given and expr in self.given:
            return self.given[expr]
        match head:
            case "column":
                return self.column(expr[1], expr[2:])
            case "row":
                first, *rest = self.spread([expr])
                return reduce(lambda a, b: node("||", node("||", a, string("|")), b), rest, first)
            case "text" | "number":
                return Term(Kind.STRING if head == "text" else Kind.NUMBER, expr[1])
            case "keyword" | "name":
                return name(expr[1])
            case "today":
                return string(str(day_of(expr, self.writer.today)))
            case "query":
                return self.writer.query(Query(*arguments))
            case "amount" | "where":
                raise Misfit("it counts a number")
            case "has":
                return node("not null", self.spread(arguments)[0])
            case "some":
                return self.some(expr[1][2:], expr[2:], False)
            case "not" if expr[1][0] == "some":
                return self.some(expr[1][1][2:], expr[1][2:], True)
            case "each":
                return self.each(expr[1], expr[2:])
            case "during":
                return self.during(expr[1], expr[2][1], expr[3][1])
            case "count" if expr[1][0] == "row":
                is_plain = not self.is_repeated(expr[1][2:])
                return node(head, STAR if is_plain else node("unique", self.term(expr[1])))
            case "round" if self.schema.dialect == "postgres":  # which rounds no float
                return node(head, cast(self.term(expr[1]), "numeric"), *map(self.term, expr[2:]))
        terms = map(self.term, arguments)
        return bag(name(head), set(terms)) if head in BAGS else node(head, *terms)

    def during(self, when: Expr, start: str, end: str) -> Term:
        kind, value = self.schema.kinds.get(when[1]), self.term(when)
        if kind == YEAR:
            if any(edge[4:] not in ("", "-01-01") for edge in (start, end)):
                raise Misfit(f"{when[1]} has only years")
            edges = [Term(Kind.NUMBER, edge[:4]) for edge in (start, end)]
        else:
            edges = [string(start), string(end)]
        days = (date.fromisoformat(end) - date.fromisoformat(start)).days if start and end else 0
        if (kind, days) in ((DATE, 1), (YEAR, 365), (YEAR, 366)):
            return node("=", value, edges[0])
        tests = [node(s, value, e) for s, e in zip((">=", "<"), edges, strict=True) if e.text]
        return bag(name("and"), tests) if tests[1:] else tests[0]

    def below(self, path: Path) -> tuple[Select, list[tuple[Term, Term]]]:
        """A subquery of the rows at that path, and the columns that tie it to this one."""
        inner = Select(self.writer, self.root, path, self)
        sides = self.schema.sides(path[-1])
        return inner, [(self.column(a, path[:-1]), inner.column(b, path)) for a, b in sides]

    def some(self, path: Path, conditions: Sequence[Expr], is_denied: bool) -> Term:
        """NOT IN would be unknown for every row, if one key were NULL."""
        inner, ties = self.below(path)
        tests = inner.tests(conditions)
        if path[-1][0] == TO_ONE and not tests and len(inner.sources) == 1:
            return node("null" if is_denied else "not null", ties[0][0])
        if is_denied or ties[1:] or any(map(is_correlated, tests)):
            tests += (compared("=", there, node("outer", here)) for here, there in ties)
            whole = select([node("show", ONE), *inner.members, *tests])
            return node("not exists" if is_denied else "exists", whole)
        return node("in", ties[0][0], select([node("show", ties[0][1]), *inner.members, *tests]))

    def each(self, total: Expr, conditions: Sequence[Expr]) -> Term:
        if not (branch := branch_of(node_of(total))):
            raise Misfit("it totals a single row")
        inner, ties = self.below(branch)
        tests = inner.tests(conditions)
        tests += (compared("=", there, node("outer", here)) for here, there in ties)
        inner.join(total)
        if inner.inflated([total]):
            raise Misfit("a join would inflate the sum")
        shown = inner.term(total)
        shown = node("coalesce", shown, ZERO) if total[0] == "sum" else shown
        return select([node("show", shown), *inner.members, *tests])

    def join(self, expr: Expr) -> None:
        """All that can repeat a row is joined before anything is counted."""
        for path in paths_in(expr):
            while path and path[-1][0] == TO_ONE:
                path = path[:-1]
            if path[: len(self.base)] == self.base:
                self.source(path)

    def inflated(self, exprs: Iterable[Expr]) -> bool:
        totals = (total for expr in exprs for total in aggregates_in(expr))
        return any(t[0] in ("sum", "avg") and self.is_repeated(node_of(t)) for t in totals)


def named(source: str, title: str) -> Term:
    return name(f"{source}.{title.partition('.')[2]}")


def in_stages(total: Expr, conditions: Sequence[Expr]) -> Expr:
    """An aggregate of a branch, as one over the rows that it hangs from."""
    head, argument = total
    if head == "avg":
        parts = (in_stages((own, argument), conditions) for own in ("sum", "count"))
        return ("/", ("*", ("number", "1.0"), next(parts)), next(parts))
    if argument[0] == "unique":
        raise Misfit("a join would inflate the sum")
    return ("sum" if head == "count" else head, ("each", total, *conditions))


class Writer:
    def __init__(self, schema: Schema, today: date) -> None:
        self.schema, self.today = schema, today

    def form(self, query: Query) -> Term:
        """Its dates are said as SQLite says them, and then translated."""
        form = self.query(query)
        return form if self.schema.dialect == "sqlite" else translated(form, self.schema.dialect)

    def spread(self, exprs: Iterable[Expr]) -> list[Expr]:
        spread = []
        for expr in exprs:
            is_row = expr[0] == "row"
            spread += (
                [column(c, expr[2:]) for c in self.schema.identity(expr[1])] if is_row else [expr]
            )
        return spread

    def joined(self, query: Query) -> Select:
        scope = Select(self, query.table)
        scope.source(())
        for expr in query.expressions:
            scope.join(expr)
        return scope

    def query(self, query: Query) -> Term:
        scope, results = self.joined(query), (*query.shown, *query.having, *query.order)
        if not scope.inflated(results):
            return self.finished(query, scope, scope.tests(query.conditions))
        grains = {node_of(total) for expr in results for total in aggregates_in(expr)}
        if len(grains) > 1:
            return self.query(self.staged(query))
        return self.finished(query, self.deduplicated(query, scope, grains.pop()), [])

    def staged(self, query: Query) -> Query:
        """Each branch is totalled apart, so that none multiplies the rows of another."""
        totals = [total for expr in query.expressions for total in aggregates_in(expr)]
        branches = {branch_of(node_of(total)) for total in totals} - {()}
        if not branches or any(branch_of(node_of(key)) for key in query.keys):
            raise Misfit("a join would inflate the sum")

        def stage(expr: Expr) -> Expr | None:
            if expr[0] not in AGGREGATES or not (branch := branch_of(node_of(expr))):
                return None
            return in_stages(expr, [c for c in query.conditions if branch_of(node_of(c)) == branch])

        shown, having, order = (
            tuple(changed(expr, stage) for expr in part)
            for part in (query.shown, query.having, query.order)
        )
        rest = tuple(c for c in query.conditions if branch_of(node_of(c)) not in branches)
        return query._replace(shown=shown, having=having, order=order, conditions=rest)

    def deduplicated(self, query: Query, inner: Select, grain: Path) -> Select:
        """Its source has each row of the summed table once for each group."""
        table = self.schema.table_at(query.table, grain)
        totals = (total for expr in query.expressions for total in aggregates_in(expr))
        summed = [t[1][1] if t[1][0] == "unique" else t[1] for t in totals]
        whole = [column(c, grain) for c in self.schema.tables[table]]
        identity = [row(table, grain)] if table in self.schema.keys else whole
        needed = list(dict.fromkeys(self.spread([*identity, *query.keys, *summed])))
        shown, tests = list(map(inner.term, needed)), inner.tests(query.conditions)
        outer = Select(self, query.table)
        source = select([node("distinct", *shown), *inner.members, *tests])
        outer.members = [node("from", name("#1"), source)]
        outer.given = {expr: name(f"#1.c{at}") for at, expr in enumerate(needed, 1)}
        return outer

    def finished(self, query: Query, scope: Select, tests: list[Term]) -> Term:
        shown, keys = scope.spread(query.shown), scope.spread(query.keys)
        having = scope.tests(query.having)
        order = [node(way, key) for way, expr in query.order for key in scope.spread([expr])]
        if query.limit == TIES:
            (having if keys else tests).append(self.first(query, scope))
            order = []
        clauses = [node("group", *keys)] if keys else []
        if having:
            clauses.append(node("having", bag(name("and"), having) if having[1:] else having[0]))
        clauses += [node("order", *order)] if order else []
        for head, amount in (("limit", query.limit), ("offset", query.offset)):
            clauses += [node(head, Term(Kind.NUMBER, amount))] if amount not in ("", TIES) else []
        arranged = [node(ARRANGE, *clauses)] if clauses else []
        return select([node(query.distinct or "show", *shown), *scope.members, *tests, *arranged])

    def first(self, query: Query, scope: Select) -> Term:
        """That a row or a group ties for the first place."""
        way, key = query.order[0]
        if query.keys:
            best = self.query(query._replace(shown=(key,), limit="1", distinct=""))
            return node("=", scope.term(key), best)
        inner = self.joined(query._replace(shown=()))
        extreme = node("max" if way == "desc" else "min", inner.term(key))
        tests = inner.tests(query.conditions)
        for ours, theirs in zip(
            scope.spread(query.within), inner.spread(query.within), strict=True
        ):
            tests.append(compared("=", theirs, node("outer", ours)))
        return node("=", scope.term(key), select([node("show", extreme), *inner.members, *tests]))
