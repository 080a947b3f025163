"""From a form of the `sql` notation to a query: the joins along keys become paths."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gsgrt.forms.notations.sql.folding import with_extreme_folded
from gsgrt.forms.notations.sql.shapes import (
    ARRANGE,
    EXTREMES,
    KEYWORDS,
    SHOWS,
    SOURCES,
    STAR,
    columns_in,
    head_of,
    is_column,
    is_correlated,
    is_join,
    is_query,
    is_select,
    members_with,
    plain,
    source_of,
    table_of,
)
from gsgrt.forms.terms import Kind, Term
from gsgrt.questions.queries.query import (
    TIES,
    Expr,
    Misfit,
    Query,
    aggregates_in,
    column,
    conjuncts,
    node_of,
    paths_in,
    row,
)
from gsgrt.questions.schema.schema import TO_MANY, TO_ONE, Path, Schema, between, fans_out


def step_between(schema: Schema, here: str, there: str) -> str:
    """Of the link that has these two columns, if one does."""
    for child, parent, way in ((here, there, TO_ONE), (there, here, TO_MANY)):
        if [child, parent] in schema.links.get(child, ()):
            return way + child
    return ""


class Lifter:
    """Of one SELECT. It raises `Misfit` for what a query cannot say."""

    def __init__(self, schema: Schema, form: Term, outer: Lifter | None = None) -> None:
        if not is_select(form):
            raise Misfit("it joins several queries")
        self.schema, self.outer, self.form = schema, outer, form
        self.sources = [member.kids[1].text for member in members_with(form, SOURCES)]
        if not self.sources or not set(map(table_of, self.sources)) <= schema.tables.keys():
            raise Misfit("it selects from a subquery or an unknown table")
        self.optional = {m.kids[1].text for m in members_with(form, SOURCES[1:])}
        (self.shown,) = members_with(form, SHOWS)
        self.paths: dict[str, Path] = {}
        self.tests = [
            member
            for member in sorted(with_extreme_folded(set(form.kids[1:])))
            if head_of(member) not in (*SOURCES, *SHOWS, ARRANGE)
        ]
        for member in members_with(form, SOURCES[1:]):
            on = member.kids[2]
            self.tests += on.kids[1:] if head_of(on) == "and" else [on]

    def place(self, source: str, path: Path) -> None:
        """Gives every source its path, and takes those joins out of the tests."""
        self.paths[source] = path
        while len(self.paths) < len(self.sources):
            joins = (test for test in self.tests if is_join(test))
            for join, here, there in ((j, *j.kids[1:][::way]) for j in joins for way in (1, -1)):
                leads_on = source_of(here) in self.paths and source_of(there) not in self.paths
                if leads_on and (steps := self.steps(plain(here), plain(there))):
                    self.paths[source_of(there)] = self.paths[source_of(here)] + steps
                    self.tests.remove(join)
                    break
            else:
                raise Misfit("it has a join that follows no key")
        if len(set(self.paths.values())) < len(self.paths):
            raise Misfit("it joins a table twice in one way")

    def steps(self, here: str, there: str) -> Path:
        """Two columns may be joined that have one parent."""
        if step := step_between(self.schema, here, there):
            return (step,)
        links = [self.schema.links.get(side) for side in (here, there)]
        if links[0] and links[1] and links[0][0][1] == links[1][0][1]:
            return TO_ONE + here, TO_MANY + there
        return ()

    def rows(self) -> list[Expr]:
        return [row(table_of(source), path) for source, path in self.paths.items()]

    def query(self) -> Query:
        first = [*map(source_of, columns_in(self.shown)), *self.sources]
        root = next(source for source in first if source not in self.optional)
        self.place(root, ())
        if self.shown.kids[1:] == (STAR,) and not self.sources[1:]:
            shown = tuple(map(column, self.schema.tables[root]))
        else:
            shown = tuple(map(self.expr, self.shown.kids[1:]))
        clauses = {
            head_of(clause): tuple(map(self.expr, clause.kids[1:]))
            for member in members_with(self.form, [ARRANGE])
            for clause in member.kids[1:]
        }
        limit, offset = (clauses[c][0][1] if c in clauses else "" for c in ("limit", "offset"))
        order = tuple(
            key[1] if key[0].startswith("nulls") else key for key in clauses.get("order", ())
        )
        for extreme in [test for test in self.tests if head_of(test) in EXTREMES]:
            self.tests.remove(extreme)
            way = "desc" if head_of(extreme) == "max" else "asc"
            order, limit = ((way, self.expr(extreme.kids[1])),), TIES
        having = tuple(part for whole in clauses.get("having", ()) for part in conjuncts(whole))
        keys, distinct = clauses.get("group", ()), "distinct" * (head_of(self.shown) == "distinct")
        conditions = self.conditions([*shown, *keys, *having, *order])
        return Query(
            table_of(root), shown, conditions, keys, having, order, limit, offset, (), distinct
        )

    def conditions(self, others: Sequence[Expr] = ()) -> tuple[Expr, ...]:
        """A table that is joined and not used must still have a row."""
        tests = list(self.without_left_joins(list(map(self.expr, self.tests))))
        used = [path for expr in (*others, *tests) for path in paths_in(expr)]
        optional = [self.paths[source] for source in self.optional]
        for own in self.rows()[1:]:
            if own[2:] not in optional and not any(p[: len(own) - 2] == own[2:] for p in used):
                tests.append(("has", own))
        return tuple(tests)

    def without_left_joins(self, tests: list[Expr]) -> Iterator[Expr]:
        """One whose rows must be missing is a negation. Any other is taken for an inner join."""
        for source in sorted(self.optional):
            path = self.paths[source]
            own = [test for test in tests if node_of(test) == path]
            if missing := [test for test in own if test[0] == "null"]:
                tests = [test for test in tests if test not in own]
                inner = (test for test in own if test not in missing)
                yield ("not", ("some", row(table_of(source), path), *inner))
        yield from tests

    def expr(self, term: Term) -> Expr:
        head, arguments = head_of(term), term.kids[1:]
        if is_column(term):
            if plain(term) not in self.schema.tables[table_of(source_of(term))]:
                raise Misfit(f"it has {term.text}")
            return column(plain(term), self.paths[source_of(term)])
        if term == STAR:
            rows = self.rows()
            return min(rows, key=lambda a: sum(fans_out(between(a[2:], b[2:])) for b in rows))
        if term.kind == Kind.NAME:
            return ("keyword" if term.text in KEYWORDS else "name", term.text)
        if not term.kids:
            return ("text" if term.kind == Kind.STRING else "number", term.text)
        if head == "outer":
            if not self.outer:
                raise Misfit("it has a correlated subquery")
            return self.outer.expr(arguments[0])
        if related := self.related(head.removeprefix("not "), arguments):
            return ("not", related) if head.startswith("not ") else related
        if is_query(term):
            return (
                self.total(term)
                if is_correlated(term)
                else ("query", *Lifter(self.schema, term).query())
            )
        return (head, *map(self.expr, arguments))

    def related(self, head: str, arguments: Sequence[Term]) -> Expr | None:
        """IN or EXISTS along a key."""
        if head not in ("in", "exists") or not is_select(arguments[-1]):
            return None
        inner = Lifter(self.schema, arguments[-1], self)
        if members_with(inner.form, [ARRANGE]) or any(head_of(t) in EXTREMES for t in inner.tests):
            return None
        if head == "exists":
            inner.tie()
        elif not inner.hang(arguments[0], inner.shown.kids[1]):
            return None
        return ("some", inner.rows()[0], *inner.conditions())

    def hang(self, above: Term, own: Term) -> bool:
        """Places it below the outer query, if these columns are a link's."""
        steps = is_column(above) and is_column(own) and self.steps(plain(above), plain(own))
        if steps and self.outer:
            self.place(source_of(own), self.outer.paths[source_of(above)] + steps)
        return bool(steps)

    def tie(self) -> None:
        for test in list(self.tests):
            if head_of(test) == "=" and head_of(test.kids[2]) == "outer":
                self.tests.remove(test)
                if self.hang(test.kids[2].kids[1], test.kids[1]):
                    return
                self.tests.append(test)
        raise Misfit("it has a subquery that follows no key")

    def total(self, form: Term) -> Expr:
        inner = Lifter(self.schema, form, self)
        inner.tie()
        shown = inner.expr(inner.shown.kids[1])
        if shown[0] == "coalesce" and shown[1][0] == "sum":
            shown = shown[1]
        if not aggregates_in(shown) or members_with(form, [ARRANGE]):
            raise Misfit("it has a correlated subquery")
        return ("each", shown, *inner.conditions([shown]))


def lifted(schema: Schema, form: Term) -> Query:
    """The form lists all its tables."""
    return Lifter(schema, form).query()
