"""The parts of a query's form.

A SELECT is a bag, `select{show('city.name'), '='('city.state', "ohio")}`. A column is the name
`source.column`, where the source is a table, `city#2` for its second use, or `#1` for a subquery.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from gsgrt.forms.terms import Kind, Term, apply, bag, name, parts

DIALECTS = ("sqlite", "postgres")
SELECT = name("select")
SHOWS = ("show", "distinct")
SOURCES = ("from", "left", "full")  # the source, any condition of its join, and any subquery
ARRANGE = "arrange"  # holds group, having, order, limit and offset, in that order
EXTREMES = ("max", "min")  # as a member: the rows in which the column has its extreme
SET_OPERATIONS = ("union", "union all", "intersect", "intersect all", "except", "except all")
AGGREGATES = ("count", "sum", "avg", "min", "max")
FUNCTIONS = (*AGGREGATES, "abs", "round", "lower", "upper", "length", "coalesce", "nullif")
CALENDAR: tuple[str, ...]
CALENDAR = ("date", "time", "datetime", "julianday", "unixepoch", "strftime")  # SQLite's
CALENDAR += ("date_trunc", "date_part", "to_char", "age")  # PostgreSQL's
AS_TYPED = (*CALENDAR, "substr", "replace")  # functions whose arguments are never translated
KEYWORDS = ("null", "true", "false", "current_date", "current_time", "current_timestamp")
DATE_FIELDS: tuple[str, ...]
DATE_FIELDS = ("year", "quarter", "month", "week", "day", "dow", "isodow", "doy")
DATE_FIELDS += ("hour", "minute", "second", "epoch")
TYPES = ("integer", "real", "numeric", "text", "date", "timestamp", "boolean")  # of CAST
MIRRORED = {"=": "=", "<>": "<>", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
STAR = name("*")


def node(head: str, *arguments: Term) -> Term:
    return apply(name(head), *arguments)


def select(members: Iterable[Term]) -> Term:
    return bag(SELECT, set(members))


def head_of(term: Term) -> str:
    return term.kids[0].text if term.kids else ""


def is_select(term: Term) -> bool:
    return term.kind == Kind.BAG and term.kids[0] == SELECT


def is_query(term: Term) -> bool:
    return is_select(term) or head_of(term) in (*SET_OPERATIONS, "ordered")


def is_column(term: Term) -> bool:
    return term.kind == Kind.NAME and "." in term.text


def source_of(column: Term) -> str:
    return column.text.partition(".")[0]


def table_of(source: str) -> str:
    """Nothing, for a subquery."""
    return source.partition("#")[0]


def plain(column: Term) -> str:
    """`table.column`, whichever use of its table it belongs to."""
    return f"{table_of(source_of(column))}.{column.text.partition('.')[2]}"


def compared(sign: str, left: Term, right: Term) -> Term:
    """A column goes first, and a value or a subquery last."""

    def rank(term: Term) -> tuple[bool, bool, Term]:
        is_last = is_query(term) or head_of(term) in ("all", "any")
        return is_last, term.is_atom != is_column(term) or head_of(term) == "outer", term

    if rank(right) < rank(left):
        return node(MIRRORED[sign], right, left)
    return node(sign, left, right)


def is_join(member: Term) -> bool:
    sides = member.kids[1:]
    is_equation = head_of(member) == "=" and all(map(is_column, sides))
    return is_equation and source_of(sides[0]) != source_of(sides[1])


def members_with(query: Term, heads: Iterable[str]) -> list[Term]:
    return [member for member in query.kids[1:] if head_of(member) in heads]


def columns_in(term: Term, depth: int = 0) -> Iterator[Term]:
    """Those of the SELECT that the term is a member of, even where a subquery uses them."""
    if is_column(term) and not depth:
        yield term
    depth += is_select(term) - (head_of(term) == "outer")
    for kid in term.kids[1:]:
        yield from columns_in(kid, depth)


def sources_in(terms: Iterable[Term]) -> set[str]:
    return {source_of(column) for term in terms for column in columns_in(term)}


def joining_order(members: Sequence[Term]) -> list[tuple[Term, list[Term]]]:
    """A SELECT's sources as they are printed, each with the conditions of its ON.

    Inner joins go first, and of each kind those that can say how they join.
    """
    waiting = [member for member in members if head_of(member) in SOURCES]
    joins, placed, order = list(filter(is_join, members)), set[str](), []

    def conditions_of(source: Term) -> list[Term]:
        known = placed | {source.kids[1].text}
        conditions = joins if head_of(source) == "from" else [source.kids[2]]
        return [condition for condition in conditions if sources_in([condition]) <= known]

    while waiting:
        source = min(waiting, key=lambda s: (head_of(s) != "from", not conditions_of(s)))
        on = conditions_of(source) if head_of(source) == "from" else [source.kids[2]]
        order.append((source, on))
        waiting.remove(source)
        placed.add(source.kids[1].text)
        if head_of(source) == "from":
            joins = [join for join in joins if join not in on]
    return order


def is_correlated(term: Term) -> bool:
    return name("outer") in parts(term)


def mapped(term: Term, change: Callable[[Term], Term]) -> Term:
    """With each of its arguments or members changed."""
    if not term.kids:
        return term
    kids = map(change, term.kids[1:])
    return bag(term.kids[0], set(kids)) if term.kind == Kind.BAG else apply(term.kids[0], *kids)
