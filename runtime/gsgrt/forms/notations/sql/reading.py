"""From SQL to a form that still lists its tables."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlglot import exp

from gsgrt.forms.notations.base import FormError
from gsgrt.forms.notations.sql.shapes import (
    ARRANGE,
    AS_TYPED,
    CALENDAR,
    DATE_FIELDS,
    FUNCTIONS,
    STAR,
    compared,
    head_of,
    joining_order,
    node,
    select,
    table_of,
)
from gsgrt.forms.notations.sql.syntax import (
    Node,
    Unsupported,
    allow,
    parse_query,
    unsupported,
    without_with,
)
from gsgrt.forms.terms import Kind, Term, bag, name

COMPARISONS = {exp.EQ: "=", exp.NEQ: "<>", exp.LT: "<", exp.GT: ">", exp.LTE: "<=", exp.GTE: ">="}
OPERATORS = {exp.Add: "+", exp.Sub: "-", exp.Mul: "*", exp.Div: "/", exp.Mod: "%", exp.DPipe: "||"}
NEGATABLE = ("in", "like", "ilike", "between", "exists", "null")
CLAUSES = {"order", "limit", "offset"}
SELECT_CLAUSES = {"expressions", "distinct", "from_", "joins", "where", "group", "having", *CLAUSES}
NOW = {exp.CurrentDate: "date", exp.CurrentTime: "time", exp.CurrentTimestamp: "timestamp"}
AFFIXED = re.compile(r"(%?)([^%]+)(%?)")
PERIOD = re.compile(r"([-+]?)(0|[1-9][0-9]*) ([a-z]+)", re.IGNORECASE)  # such as '-30 days'
MOST_NAMINGS = 120
# By sqlglot's names for them.
CAST_TYPES = dict.fromkeys(["INT", "BIGINT", "SMALLINT"], "integer")
CAST_TYPES |= {"FLOAT": "real", "DOUBLE": "real", "DECIMAL": "numeric", "BOOLEAN": "boolean"}
CAST_TYPES |= {"TEXT": "text", "VARCHAR": "text", "DATE": "date", "TIMESTAMP": "timestamp"}


class Query(NamedTuple):
    form: Term
    headers: tuple[str, ...]  # of the items that it shows, where the form would give others


class Item(NamedTuple):
    """One of the things that a SELECT shows."""

    term: Term
    name: str  # by which an outer query knows it
    is_alias: bool = False


def is_renamed(item: Item) -> bool:
    """Whether it was a column's name, and the form does not have that column of a table."""
    source, _, column = item.term.text.partition(".")
    return item.name != "*" and not (table_of(source) and column == item.name.lower())


def alias_of(source: Node) -> str:
    return str(source.alias_or_name).lower() or f"#{id(source)}"


@dataclass
class Scope:
    outer: Scope | None
    sources: dict[str, str] = field(default_factory=dict)  # by their aliases
    outputs: dict[str, list[str]] = field(default_factory=dict)  # of those that are subqueries
    shown: dict[str, Term] = field(default_factory=dict)  # by their aliases
    merged: dict[str, Term] = field(default_factory=dict)  # by USING


def namings(sources: Sequence[Node]) -> Iterator[dict[str, str]]:
    """The ways to number the uses of each table. The least form picks one, whatever the aliases."""
    groups = defaultdict[str, list[str]](list)
    for source in sources:
        groups[source.name.lower() * isinstance(source, exp.Table)].append(alias_of(source))
    each = (itertools.islice(itertools.permutations(g), MOST_NAMINGS) for g in groups.values())
    for orders in itertools.islice(itertools.product(*each), MOST_NAMINGS):
        yield {
            alias: table if table and number == 1 else f"{table}#{number}"
            for table, order in zip(groups, orders, strict=True)
            for number, alias in enumerate(order, 1)
        }


def negated(term: Term) -> Term:
    if head_of(term) in NEGATABLE:
        return node(f"not {head_of(term)}", *term.kids[1:])
    return node("not", term)


def joined(head: str, terms: Sequence[Term]) -> Term:
    members = {
        own for term in terms for own in (term.kids[1:] if head_of(term) == head else [term])
    }
    return bag(name(head), members) if len(members) != 1 else members.pop()


def conjuncts(term: Term) -> Sequence[Term]:
    return term.kids[1:] if head_of(term) == "and" else [term]


def in_parts(term: Term) -> Term:
    """The number of a period stands apart, since a sentence may say another."""
    if term.kind != Kind.STRING or not (period := PERIOD.fullmatch(term.text)):
        return term
    sign, number, unit = period.groups()
    return node("period", *([name(sign)] if sign else []), Term(Kind.NUMBER, number), name(unit))


class Reader:
    def __init__(self, dialect: str, tables: Mapping[str, Sequence[str]]) -> None:
        self.dialect, self.tables = dialect, tables
        self.items: dict[int, list[Item]] = {}  # of each SELECT that has been read, by its id

    def read(self, text: str) -> Query:
        tree = parse_query(text, self.dialect)
        try:
            tree = without_with(tree)
            return Query(self.query(tree, None), self.headers_of(tree))
        except Unsupported as problem:
            raise problem.explained(text, self.dialect) from None

    def items_of(self, tree: Node) -> list[Item]:
        """A set operation has those of its first SELECT."""
        return self.items.get(id(tree)) or self.items_of(tree.this)

    def headers_of(self, tree: Node) -> tuple[str, ...]:
        if not isinstance(tree, exp.Select):
            return self.headers_of(tree.this)
        items, source = self.items_of(tree), tree.args.get("from_")
        is_whole = len(items) == 1 and items[0].name == "*" and not tree.args.get("joins")
        if is_whole and source and isinstance(source.this, exp.Subquery):
            names = tuple(item.name for item in self.items_of(source.this))
            return () if "*" in names else names
        return tuple(item.name if item.is_alias or is_renamed(item) else "" for item in items)

    def outputs_of(self, tree: Node) -> list[str]:
        return [item.name.lower() for item in self.items_of(tree)]

    def query(self, tree: Node, outer: Scope | None) -> Term:
        if isinstance(tree, exp.Subquery | exp.Paren):
            allow(tree, {"this", "alias"})
            return self.query(tree.this, outer)
        if isinstance(tree, exp.SetOperation):
            allow(tree, {"this", "expression", "distinct", *CLAUSES})
            head = tree.key + " all" * (not tree.args.get("distinct"))
            both = node(head, self.query(tree.this, outer), self.query(tree.expression, outer))
            outputs = self.outputs_of(tree)
            places = [node("place", Term(Kind.NUMBER, str(n + 1))) for n in range(len(outputs))]
            scope = Scope(None, shown=dict(zip(outputs, places, strict=True)))
            clauses = list(self.ordering(tree, scope, places))
            return node("ordered", both, node(ARRANGE, *clauses)) if clauses else both
        if not isinstance(tree, exp.Select):
            raise Unsupported(tree)
        allow(tree, SELECT_CLAUSES)
        listed = [tree.args.get("from_"), *(tree.args.get("joins") or ())]
        sources = [clause.this for clause in listed if clause]
        if len(set(map(alias_of, sources))) < len(sources):
            raise FormError("two tables of one query have the same name or alias")
        return min(self.select(tree, sources, Scope(outer, own)) for own in namings(sources))

    def select(self, tree: Node, sources: list[Node], scope: Scope) -> Term:
        members, args = list(self.sources(sources, tree.args.get("joins") or [], scope)), tree.args
        listed = [self.item(item, scope) for item in tree.expressions]
        scope.shown = {item.name.lower(): item.term for item in listed if item.is_alias}
        if args.get("where"):
            members += conjuncts(self.value(args["where"].this, scope))
        items = self.items[id(tree)] = [
            part
            for item in listed
            for part in (self.starred(tree, members, scope) if item.term == STAR else [item])
        ]
        shown = [item.term for item in items]
        if args.get("distinct") and args["distinct"].args.get("on"):
            raise unsupported("DISTINCT ON")
        members.append(node("distinct" if args.get("distinct") else "show", *shown))
        clauses = []
        if group := args.get("group"):
            allow(group, {"expressions"})
            clauses.append(node("group", *(self.key(k, scope, shown) for k in group.expressions)))
        if args.get("having"):
            clauses.append(node("having", self.value(args["having"].this, scope)))
        clauses += self.ordering(tree, scope, shown)
        return select([*members, *([node(ARRANGE, *clauses)] if clauses else [])])

    def item(self, tree: Node, scope: Scope) -> Item:
        is_named = isinstance(tree, exp.Alias | exp.Column | exp.Star)
        term = self.value(tree.unalias(), scope)
        return Item(term, tree.alias_or_name if is_named else "", isinstance(tree, exp.Alias))

    def starred(self, tree: Node, members: list[Term], scope: Scope) -> list[Item]:
        """What `*` stands for. A form has no order of tables and no USING, so it may list more."""
        joins = tree.args.get("joins") or []
        clauses = [tree.args["from_"], *joins] if joins else []
        sources = [scope.sources[alias_of(clause.this)] for clause in clauses]
        if not scope.merged:
            printed = [source.kids[1].text for source, _ in joining_order(sorted(set(members)))]
            if not joins or printed == sources:
                return [Item(STAR, "*")]
            return [Item(name(f"{source}.*"), "*") for source in sources]
        items = self.all_columns(sources[0], scope)
        for join, source in zip(joins, sources[1:], strict=True):
            keys = [key.name.lower() for key in join.args.get("using") or ()]
            items = [Item(scope.merged[i.name], i.name) if i.name in keys else i for i in items]
            if self.dialect == "postgres":  # which puts them first
                items.sort(key=lambda item: [*keys, item.name].index(item.name))
            items += (item for item in self.all_columns(source, scope) if item.name not in keys)
        return items

    def all_columns(self, source: str, scope: Scope) -> list[Item]:
        columns = scope.outputs.get(source) or self.tables.get(table_of(source), ["*"])
        if "*" in columns:
            raise FormError("SELECT * with USING needs the tables' columns: list those to show")
        terms = (self.column_of(source, column, scope) for column in columns)
        return [Item(term, column) for term, column in zip(terms, columns, strict=True) if term]

    def sources(self, sources: list[Node], joins: list[Node], scope: Scope) -> Iterator[Term]:
        own = [self.source(source, scope) for source in sources]
        heads = ["from"] * len(own)
        conditions: list[list[Term]] = [[] for _ in own]
        for at, join in enumerate(joins, 1):
            allow(join, {"this", "on", "using", "side", "kind", "method"})
            if join.method or join.kind not in ("", "INNER", "OUTER", "CROSS"):
                raise unsupported(f"{join.method or join.kind} JOIN")
            keys = join.args.get("using") or ()
            found = [self.shared(key.name, sources[: at + 1], join.side, scope) for key in keys]
            if (on := join.args.get("on")) and on != exp.true():  # which SQLite's reader supplies
                found += conjuncts(self.value(on, scope))
            if join.side in ("RIGHT", "FULL") and len(joins) > 1:
                raise unsupported(f"{join.side} JOIN among more than two tables")
            if join.side:
                at -= join.side == "RIGHT"
                heads[at] = "full" if join.side == "FULL" else "left"
                conditions[at] = [joined("and", found or [name("true")])]
            else:
                yield from found
        for head, (source, *query), condition in zip(heads, own, conditions, strict=True):
            yield node(head, source, *condition, *query)

    def source(self, tree: Node, scope: Scope) -> list[Term]:
        source = name(scope.sources[alias_of(tree)])
        if tree.alias_column_names:
            raise unsupported("list of columns after an alias")
        if isinstance(tree, exp.Subquery):
            if isinstance(tree.unnest(), exp.Table):
                raise unsupported("parentheses around a join")
            query = self.query(tree, Scope(scope.outer))
            scope.outputs[source.text] = self.outputs_of(tree)
            return [source, query]
        if not isinstance(tree, exp.Table) or not isinstance(tree.this, exp.Identifier):
            raise Unsupported(tree.this if isinstance(tree, exp.Table) else tree)
        allow(tree, {"this", "alias"})
        if re.search("[.#]", tree.name):
            raise unsupported("table with . or # in its name")
        if self.tables and table_of(source.text) not in self.tables:
            raise FormError(f"there is no table {tree.name}", tree.this.meta.get("start", 0))
        return [source]

    def shared(self, column: str, sources: list[Node], side: str, scope: Scope) -> Term:
        """The condition of USING. The bare name then means the side that no row lacks."""
        *before, last = (scope.sources[alias_of(source)] for source in sources)
        found = [self.column_of(source, column.lower(), scope) for source in (*before[::-1], last)]
        if not (found[-1] and (first := next(filter(None, found[:-1]), None))):
            raise FormError(f"USING names {column}, which one side lacks")
        left, right = scope.merged.get(column.lower(), first), found[-1]
        keys = {"RIGHT": right, "FULL": node("coalesce", left, right)}
        scope.merged[column.lower()] = keys.get(side, left)
        return compared("=", left, right)

    def ordering(self, tree: Node, scope: Scope, shown: list[Term]) -> Iterator[Term]:
        if order := tree.args.get("order"):
            yield node("order", *(self.ordered(key, scope, shown) for key in order.expressions))
        for head in ("limit", "offset"):
            if clause := tree.args.get(head):
                if isinstance(clause, exp.Fetch):
                    raise unsupported("FETCH")
                allow(clause, {"expression"})
                yield node(head, self.value(clause.expression, scope))

    def ordered(self, tree: Node, scope: Scope, shown: list[Term]) -> Term:
        """sqlglot always says where nulls go. The form does so only against the dialect's habit."""
        descends, nulls_first = bool(tree.args.get("desc")), bool(tree.args.get("nulls_first"))
        key = node("desc" if descends else "asc", self.key(tree.this, scope, shown, True))
        is_usual = nulls_first == (descends == (self.dialect == "postgres"))
        return key if is_usual else node("nulls first" if nulls_first else "nulls last", key)

    def key(self, tree: Node, scope: Scope, shown: list[Term], aliases_first: bool = False) -> Term:
        if tree.is_int:
            if not 1 <= (place := int(tree.to_py())) <= len(shown):
                raise FormError(f"the query has no column number {place}")
            return shown[place - 1]
        is_bare = isinstance(tree, exp.Column) and not tree.table
        if aliases_first and is_bare and tree.name.lower() in scope.shown:
            return scope.shown[tree.name.lower()]
        return self.value(tree, scope)

    def column_of(self, source: str, column: str, scope: Scope) -> Term | None:
        """A subquery's columns go by their places. An undeclared table may have any column."""
        outputs = scope.outputs.get(source)
        if outputs is not None and column in outputs and "*" not in outputs:
            return name(f"{source}.c{outputs.index(column) + 1}")
        known = self.tables.get(table_of(source), [column]) if outputs is None else outputs
        return name(f"{source}.{column}") if column in ("*", *known) or "*" in known else None

    def column(self, tree: Node, scope: Scope | None) -> Term:
        allow(tree, {"this", "table"})
        column, alias, depth = tree.name.lower(), tree.table.lower(), 0
        while scope:
            sources = [own for key, own in scope.sources.items() if alias in ("", key)]
            found = list(filter(None, (self.column_of(own, column, scope) for own in sources)))
            if not alias and column in scope.merged:
                found = [scope.merged[column]]
            elif not alias and column in scope.shown and not (found and self.tables):
                found = [scope.shown[column]]
            if found[1:]:
                raise FormError(
                    f"{tree.name} could be in several tables: write its table before it"
                )
            if found:
                for _ in range(depth):
                    found[0] = node("outer", found[0])
                return found[0]
            scope, depth = scope.outer, depth + 1
        if not alias and tree.this.args.get("quoted") and self.dialect == "sqlite":
            return Term(Kind.STRING, tree.name)  # as SQLite reads it
        raise FormError(f"there is no column {tree.sql()}", tree.parts[0].meta.get("start", 0))

    def value(self, tree: Node, scope: Scope) -> Term:
        def inner(*keys: str) -> list[Term]:
            return [self.value(tree.args[key], scope) for key in keys or ("this", "expression")]

        match tree:
            case exp.Paren():
                return inner("this")[0]
            case exp.Column():
                return self.column(tree, scope)
            case exp.Star():
                allow(tree, set())
                return STAR
            case exp.Literal():
                return Term(Kind.STRING if tree.is_string else Kind.NUMBER, tree.this)
            case exp.Null() | exp.Boolean():
                return name(tree.sql().lower())
            case exp.Interval() if isinstance(tree.this, exp.Literal):
                if not isinstance(tree.unit, exp.Var | None):
                    raise Unsupported(tree)
                length = f"{tree.name} {tree.text('unit').lower()}".strip()
                return node("interval", in_parts(Term(Kind.STRING, length)))
            case exp.Extract() if tree.name.lower() in DATE_FIELDS:
                return node("extract", name(tree.name.lower()), *inner("expression"))
            case exp.Anonymous() if tree.name.lower() in AS_TYPED and tree.expressions:
                arguments = (self.value(argument, scope) for argument in tree.expressions)
                is_dated = tree.name.lower() in CALENDAR
                return node(tree.name.lower(), *map(in_parts, arguments) if is_dated else arguments)
            case exp.Case():
                return self.case(tree, scope)
            case exp.Cast() if tree.key == "cast" and tree.to.this.name in CAST_TYPES:
                allow(tree, {"this", "to"})
                return self.cast(self.value(tree.this, scope), tree.to)
            case exp.Neg():
                (own,) = inner("this")
                is_plain = own.kind == Kind.NUMBER and own.text[0] != "-"
                return own._replace(text=f"-{own.text}") if is_plain else node("negative", own)
            case exp.Query():
                return self.query(tree, scope)
            case exp.And() | exp.Or():
                return joined(tree.key, inner())
            case exp.Not():
                return negated(*inner("this"))
            case exp.Exists() | exp.All() | exp.Any():
                return node(tree.key, self.query(tree.this, scope))
            case exp.Between():
                allow(tree, {"this", "low", "high"})
                return node("between", *inner("this", "low", "high"))
            case exp.In():
                allow(tree, {"this", "query", "expressions"})
                if tree.args.get("query"):
                    return node("in", *inner("this", "query"))
                listed = {self.value(item, scope) for item in tree.expressions}
                return node("in", *inner("this"), bag(name("list"), listed))
            case exp.Is() if isinstance(tree.expression, exp.Null):
                return node("not null" if tree.args.get("negate") else "null", *inner("this"))
            case exp.Like() | exp.ILike():
                text, pattern = inner()
                found = AFFIXED.fullmatch(pattern.text) if pattern.kind == Kind.STRING else None
                if found and "%" in pattern.text:
                    pattern = node("affixed", *(Term(Kind.STRING, own) for own in found.groups()))
                return node("not " * bool(tree.args.get("negate")) + tree.key, text, pattern)
            case exp.Distinct() if len(tree.expressions) == 1:
                return node("unique", self.value(tree.expressions[0], scope))
        if type(tree) in NOW and not tree.this:
            return name(f"current_{NOW[type(tree)]}")
        if type(tree) in COMPARISONS:
            return compared(COMPARISONS[type(tree)], *inner())
        if type(tree) in OPERATORS:
            return node(OPERATORS[type(tree)], *inner())
        return self.call(tree, scope)

    def case(self, tree: Node, scope: Scope) -> Term:
        """`CASE x WHEN 1` is `CASE WHEN x = 1`."""
        terms = []
        for branch in tree.args["ifs"]:
            test = self.value(branch.this, scope)
            terms.append(compared("=", self.value(tree.this, scope), test) if tree.this else test)
            terms.append(self.value(branch.args["true"], scope))
        if otherwise := tree.args.get("default"):
            terms.append(self.value(otherwise, scope))
        return node("case", *terms)

    def cast(self, value: Term, to: Node) -> Term:
        """PostgreSQL rounds to the places of a type. SQLite ignores them."""
        type_ = CAST_TYPES[to.this.name]
        whole = node("cast", value, name(type_))
        if not to.expressions or self.dialect == "sqlite":
            return whole
        if type_ != "numeric":
            raise unsupported("CAST to a type with a length")
        places = to.expressions[1].name if to.expressions[1:] else "0"
        return node("round", whole, Term(Kind.NUMBER, places))

    def call(self, tree: Node, scope: Scope) -> Term:
        if tree.key not in FUNCTIONS:
            raise Unsupported(tree)
        if tree.key in ("min", "max") and tree.expressions:
            raise unsupported(f"function {tree.key.upper()} of several values")
        arguments = [self.value(argument, scope) for argument in tree.iter_expressions()]
        if tree.key == "count" and all(own.kind == Kind.NUMBER for own in arguments):
            arguments = [STAR]
        return node(tree.key, *arguments)
