"""From a form that lists its tables to SQL. Whatever the form, the text is one SELECT."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from gsgrt.forms.notations.base import FormError
from gsgrt.forms.notations.sql.dialects import translated
from gsgrt.forms.notations.sql.shapes import (
    ARRANGE,
    AS_TYPED,
    DATE_FIELDS,
    FUNCTIONS,
    KEYWORDS,
    MIRRORED,
    SET_OPERATIONS,
    SHOWS,
    SOURCES,
    STAR,
    TYPES,
    columns_in,
    head_of,
    is_column,
    is_correlated,
    is_query,
    is_select,
    joining_order,
    members_with,
    table_of,
)
from gsgrt.forms.terms import Kind, Term

# What SQLite, PostgreSQL or sqlglot would not take as a name.
RESERVED = frozenset(
    """add all alter analyse analyze and any array as asc asymmetric authorization autoincrement
    between binary both case cast check collate collation column commit concurrently constraint
    create cross cube current_catalog current_date current_role current_schema current_time
    current_timestamp current_user default deferrable delete desc distinct do drop else end escape
    except exists false fetch for foreign freeze from full glob grant group having if ilike in index
    initially inner insert intersect interval into is isnull join lateral leading left like limit
    localtime localtimestamp lock match natural not nothing notnull null offset on only or order
    outer over overlaps partition placing primary qualify raise references regexp returning revoke
    right rlike rollback rollup select session_user set similar some symmetric system_user table
    tablesample then to trailing transaction true uncache union unique update user using values
    variadic verbose when where window with xor""".split()  # noqa: SIM905
)
NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
OR, AND, NOT, TEST, SUM, PRODUCT, TIGHT = range(7)  # how tightly each binds
INFIX = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "%": PRODUCT, "||": TEST}
INFIX |= dict.fromkeys([*MIRRORED, "in", "not in", "like", "not like", "ilike", "not ilike"], TEST)
PATTERNS = {
    "null": (TEST, "{} IS NULL"),
    "not null": (TEST, "{} IS NOT NULL"),
    "between": (TEST, "{} BETWEEN {} AND {}"),
    "not between": (TEST, "{} NOT BETWEEN {} AND {}"),
    "exists": (TIGHT, "EXISTS {}"),
    "not exists": (NOT, "NOT EXISTS {}"),
    "all": (TIGHT, "ALL {}"),
    "any": (TIGHT, "ANY {}"),
    "not": (NOT, "NOT {}"),
    "negative": (SUM, "-({})"),
    "unique": (TIGHT, "DISTINCT {}"),
}
CLAUSES = {"group": "GROUP BY", "having": "HAVING", "order": "ORDER BY"}
CLAUSES |= {"limit": "LIMIT", "offset": "OFFSET"}

Scopes = Sequence[Mapping[str, str]]  # what stands before each source's columns; innermost last
Headers = Sequence[str] | None  # None for a source, whose columns go by their places


def identifier(text: str) -> str:
    is_plain = re.fullmatch("[a-z_][a-z0-9_]*", text) and text not in RESERVED
    return text if is_plain else '"' + text.replace('"', '""') + '"'


def literal(atom: Term) -> str:
    return atom.text if atom.kind == Kind.NUMBER else "'" + atom.text.replace("'", "''") + "'"


def spellings_of(columns: Iterable[str], dialect: str) -> dict[str, str]:
    """How to write each table and `table.column` of a form. SQLite ignores the case of ASCII."""
    found: dict[str, str] = {}
    for table, _, column in (own.partition(".") for own in columns):
        found |= {table.lower(): table, f"{table}.{column}".lower(): column}
    is_blind = dialect == "sqlite"
    return {key: own.lower() if is_blind and own.isascii() else own for key, own in found.items()}


class Printer:
    """`spellings` has the database's own case for each table and `table.column`.

    With `bind`, which gives the placeholder for a value, every column has its table before it.
    Otherwise SQLite would take a quoted column that no longer exists for a string.
    """

    def __init__(
        self,
        dialect: str,
        spellings: Mapping[str, str] | None = None,
        bind: Callable[[Term], str] | None = None,
        written_for: str = "",
    ) -> None:
        self.dialect, self.spellings, self.bind = dialect, spellings or {}, bind
        self.written_for = written_for or dialect
        self.has_outer = False

    def print(self, form: Term, headers: Sequence[str] = ()) -> str:
        """`headers` has an alias, or nothing, for each item that the query shows."""
        self.has_outer = is_correlated(form)
        if self.dialect != self.written_for:
            form = translated(form, self.dialect)
        try:
            return self.query(form, [], headers)
        except (IndexError, KeyError, ValueError) as problem:
            raise FormError(f"the form is no query ({problem})") from None

    def query(self, form: Term, scopes: Scopes, headers: Headers = ()) -> str:
        if (head := head_of(form)) == "ordered":
            return " ".join([self.query(form.kids[1], scopes, headers), *self.tail(form, scopes)])
        if head in SET_OPERATIONS:
            _, left, right = form.kids
            is_chain = head_of(left) == head or (head_of(left) in SET_OPERATIONS and head[0] != "i")
            first = (self.query if is_chain else self.operand)(left, scopes, headers)
            return f"{first} {head.upper()} {self.operand(right, scopes, ())}"
        if not is_select(form):
            raise ValueError("it has no SELECT")
        return self.select(form, scopes, headers)

    def operand(self, form: Term, scopes: Scopes, headers: Headers) -> str:
        text = self.query(form, scopes, headers)
        if is_select(form) and not members_with(form, [ARRANGE]):
            return text
        if is_select(form) and head_of(members_with(form, [ARRANGE])[0].kids[-1]) in (
            "group",
            "having",
        ):
            return text
        return f"SELECT * FROM ({text})" if self.dialect == "sqlite" else f"({text})"

    def alias(self, source: str, depth: int) -> str:
        table, _, number = source.partition("#")
        own = f"{table or 'subquery'}_{number}" if number else self.spellings.get(table, table)
        return identifier(own + f"_in{depth}" * (self.has_outer and depth > 0))

    def select(self, form: Term, outer: Scopes, headers: Headers) -> str:
        sources, (shown,) = members_with(form, SOURCES), members_with(form, SHOWS)
        aliases = {m.kids[1].text: self.alias(m.kids[1].text, len(outer)) for m in sources}
        is_shadowed = any(  # ORDER BY would take the bare column for the alias
            column.text.partition(".")[2] in map(str.lower, headers or ())
            for clauses in members_with(form, [ARRANGE])
            for column in columns_in(clauses)
        )
        is_bare = len(sources) == 1 and not (self.has_outer or self.bind or is_shadowed)
        scopes = [
            *outer,
            {source: f"{alias}." * (not is_bare) for source, alias in aliases.items()},
        ]
        items = [self.value(item, scopes) for item in shown.kids[1:]]
        if headers is None and not any(item.endswith("*") for item in items):
            headers = [f"c{place}" for place in range(1, len(items) + 1)]
        if headers and len(headers) == len(items):
            items = [
                f"{item} AS {identifier(header)}" if header and not item.endswith("*") else item
                for item, header in zip(items, headers, strict=True)
            ]
        words = ["SELECT", *["DISTINCT"] * (head_of(shown) == "distinct"), ", ".join(items)]
        conditions = [m for m in form.kids[1:] if head_of(m) not in (*SOURCES, *SHOWS, ARRANGE)]
        for place, (member, on) in enumerate(joining_order(form.kids[1:])):
            head, text = head_of(member), self.source(member, aliases[member.kids[1].text], outer)
            conditions = [c for c in conditions if c not in on or head != "from"]
            joint = "JOIN" if head == "from" else f"{head.upper()} JOIN"
            if not place:
                words += ["FROM", text]
            else:
                words += (
                    [joint, text, "ON", self.all_of(on, scopes)] if on else ["CROSS JOIN", text]
                )
        words += ["WHERE", self.all_of(conditions, scopes)] if conditions else []
        return " ".join([*words, *self.tail(form, scopes)])

    def source(self, member: Term, alias: str, outer: Scopes) -> str:
        if not (table := table_of(member.kids[1].text)):
            return f"({self.query(member.kids[-1], [*outer, {}], None)}) AS {alias}"
        spelled = identifier(self.spellings.get(table, table))
        return spelled if spelled == alias else f"{spelled} AS {alias}"

    def tail(self, form: Term, scopes: Scopes) -> list[str]:
        clauses = [clause for own in members_with(form, [ARRANGE]) for clause in own.kids[1:]]
        words = []
        for clause in clauses:
            if head_of(clause) == "offset" and "LIMIT" not in words and self.dialect == "sqlite":
                words += ["LIMIT", "-1"]
            listed = ", ".join(self.value(key, scopes) for key in clause.kids[1:])
            words += [CLAUSES[head_of(clause)], listed]
        return words

    def all_of(self, conditions: Sequence[Term], scopes: Scopes) -> str:
        least = AND if conditions[1:] else OR
        return " AND ".join(self.value(own, scopes, least) for own in conditions)

    def atom(self, term: Term, scopes: Scopes) -> str:
        if is_column(term):
            source, _, column = term.text.partition(".")
            if column == "*":
                return (scopes[-1][source] or f"{self.alias(source, 0)}.") + column
            spelled = self.spellings.get(f"{table_of(source)}.{column}", column)
            return scopes[-1][source] + identifier(spelled)
        if term == STAR or (term.kind == Kind.NAME and term.text in KEYWORDS):
            return term.text.upper()
        if term.kind == Kind.STRING or (term.kind == Kind.NUMBER and NUMBER.fullmatch(term.text)):
            return (self.bind or literal)(term)
        raise ValueError(f"{term.text} is no column or value")

    def value(self, term: Term, scopes: Scopes, least: int = OR) -> str:
        level, text = self.bound(term, scopes)
        return f"({text})" if level < least else text

    def bound(self, term: Term, scopes: Scopes) -> tuple[int, str]:
        """Its text, and how tightly that binds."""
        head, arguments = head_of(term), term.kids[1:]
        if not term.kids:
            return TIGHT, self.atom(term, scopes)
        if is_query(term):
            return TIGHT, f"({self.query(term, scopes)})"
        if head == "outer":
            return self.bound(arguments[0], scopes[:-1])
        if head == "place":
            return TIGHT, str(int(arguments[0].text))
        if head == "affixed":
            return TIGHT, self.atom(Term(Kind.STRING, "".join(a.text for a in arguments)), scopes)
        if head == "period":  # any sign, a number and a unit
            *amount, unit = (argument.text for argument in arguments)
            return TIGHT, self.atom(Term(Kind.STRING, f"{''.join(amount)} {unit}"), scopes)
        if head in ("and", "or"):
            texts = (self.value(own, scopes, NOT) for own in arguments)
            return (AND if head == "and" else OR), f" {head.upper()} ".join(texts)
        if head == "interval":  # PostgreSQL takes no parameter after the keyword
            length = self.value(arguments[0], scopes, TIGHT)
            is_literal = length.startswith("'")
            return TIGHT, f"INTERVAL {length}" if is_literal else f"CAST({length} AS INTERVAL)"
        if head == "extract" and arguments[0].text in DATE_FIELDS:
            field, date = arguments
            return TIGHT, f"EXTRACT({field.text.upper()} FROM {self.value(date, scopes)})"
        if head == "cast" and (type_ := arguments[1].text) in TYPES:
            is_double = (type_, self.dialect) == ("real", "postgres")  # whose REAL is short
            type_ = "DOUBLE PRECISION" if is_double else type_.upper()
            return TIGHT, f"CAST({self.value(arguments[0], scopes)} AS {type_})"
        if head == "case" and arguments[1:]:
            return TIGHT, self.case([self.value(own, scopes) for own in arguments])
        if head == "round" and arguments[1:] and self.dialect != self.written_for == "sqlite":
            number, places = (self.value(argument, scopes) for argument in arguments)
            return TIGHT, f"ROUND(CAST({number} AS NUMERIC), {places})"  # it takes no float
        if head in (*FUNCTIONS, *AS_TYPED, "list"):
            listed = ", ".join(self.value(own, scopes) for own in arguments)
            return TIGHT, f"{head.upper() * (head != 'list')}({listed})"
        if head in INFIX:
            (left, right), level = arguments, INFIX[head]
            sides = (TIGHT, TIGHT) if head == "||" else (max(level, SUM), level + 1)
            first, second = self.value(left, scopes, sides[0]), self.value(right, scopes, sides[1])
            return level, f"{first} {self.sign(head)} {second}"
        if head in ("asc", "desc", "nulls first", "nulls last"):
            return TIGHT, self.key(term, scopes)
        level, pattern = PATTERNS[head]
        return level, pattern.format(*(self.value(own, scopes, SUM) for own in arguments))

    @staticmethod
    def case(texts: list[str]) -> str:
        """They are conditions and results in turn, and then any other result."""
        branches = (f"WHEN {a} THEN {b}" for a, b in zip(texts[::2], texts[1::2], strict=False))
        otherwise = [f"ELSE {texts[-1]}"] if len(texts) % 2 else []
        return " ".join(["CASE", *branches, *otherwise, "END"])

    def key(self, term: Term, scopes: Scopes) -> str:
        """SQLite takes NULL for the least value, and PostgreSQL for the greatest."""
        nulls = head_of(term) if head_of(term).startswith("nulls") else ""
        direction, value = (term.kids[1] if nulls else term).kids
        descends = direction.text == "desc"
        if not nulls and self.dialect != self.written_for:
            nulls = "nulls first" if descends == (self.written_for == "postgres") else "nulls last"
        return f"{self.value(value, scopes)}{' DESC' * descends} {nulls.upper()}".rstrip()

    def sign(self, head: str) -> str:
        """SQLite's LIKE ignores case, and it has no ILIKE."""
        if self.dialect == "sqlite":
            head = head.replace("ilike", "like")
        elif self.written_for == "sqlite" and "ilike" not in head:
            head = head.replace("like", "ilike")
        return head.upper()
