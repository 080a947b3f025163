"""Cuts queries into the pieces that rules will say, and adds those that the schema allows."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gsgdsl.auto.sql.schema import Schema, shown_column
from gsgrt.databases.driver import TEXT
from gsgrt.databases.stored import key_of
from gsgrt.forms.notations.sql.shapes import (
    ARRANGE,
    CALENDAR,
    SHOWS,
    SOURCES,
    STAR,
    columns_in,
    head_of,
    is_column,
    is_join,
    is_query,
    is_select,
    mapped,
    members_with,
    node,
    plain,
    source_of,
    sources_in,
)
from gsgrt.forms.terms import Kind, Term, name, parts
from gsgrt.inputs.words import Splitter

STORED, COPIED, NUMBER, QUERY = "stored", "copied", "number", "query"
WHOLE = ""  # the type of the whole question
MOST_SLOTS = 4
FIRST = node("limit", Term(Kind.NUMBER, "1"))
MEASURING = {"max", "min", "sum", "avg"}
LEAST_STORED = 0.95


class Operand(NamedTuple):
    """A part of a piece that the sentence gives."""

    kind: str
    type: str = ""  # the domain of a value, or what a subquery gives


class Piece(NamedTuple):
    """A member of a query, or a set operation, with `$1`, `$2` and so on for its operands."""

    pattern: Term
    operands: tuple[Operand, ...] = ()

    @property
    def columns(self) -> list[Term]:
        return list(dict.fromkeys(columns_in(self.pattern)))


class Subject(NamedTuple):
    """What a query is about: the source of its first column, and the members that no word says."""

    source: str
    fixed: tuple[Term, ...] = ()


def variable(number: int) -> Term:
    return name(f"${number}")


def is_format(term: Term) -> bool:
    return term.kind == Kind.STRING and not term.text[:1].isdecimal()


def fixed_members(query: Term) -> tuple[Term, ...]:
    return tuple(m for m in query.kids[1:] if head_of(m) in SOURCES or is_join(m))


def are_mostly_stored(forms: Sequence[Term], schema: Schema) -> bool:
    tests = (part.kids[1:] for form in forms for part in parts(form) if head_of(part) == "=")
    stored = [
        schema.stores(plain(column), value.text)
        for column, value in tests
        if is_column(column) and value.kind == Kind.STRING and schema.values.get(plain(column))
    ]
    return sum(stored) >= LEAST_STORED * len(stored)


class Inventory:
    """Each piece has the number of its uses, which is 0 if only the schema gave it."""

    def __init__(
        self, schema: Schema, splitter: Splitter, synonyms: dict[str, set[str]], trusts_values: bool
    ) -> None:
        """If it `trusts_values`, the rare one that the database lacks is fixed, and not copied."""
        self.trusts_values = trusts_values
        self.schema, self.splitter, self.synonyms = schema, splitter, synonyms
        self.heads = defaultdict[tuple[str, Subject], Counter[Piece]](
            Counter
        )  # by type and subject
        self.members = defaultdict[str, Counter[Piece]](Counter)  # by source
        self.operations = defaultdict[str, Counter[Piece]](Counter)  # by type
        self.reached = defaultdict[Subject, set[str]](set)  # the sources of each subject's members
        self.keys: set[str] = set()  # of the spans of the sentence in hand
        self.numbers: set[str | None] = set()

    def add_pair(self, sentence: str, form: Term) -> None:
        words = self.splitter.split(sentence).words
        keys, ends = list(map(key_of, words)), range(len(words) + 1)
        self.keys = {"".join(keys[start:end]) for end in ends for start in range(end)} - {""}
        self.keys.update(
            synonym for key in list(self.keys) for synonym in self.synonyms.get(key, ())
        )
        self.numbers = set(map(self.splitter.number, words))
        self.add_query(form, WHOLE)

    def type_of(self, query: Term) -> str:
        if not is_select(query):
            return self.type_of(query.kids[1])
        column = shown_column(query)
        return self.schema.domain(plain(column)) if column else "amount"

    def add_query(self, query: Term, type_: str) -> None:
        if not is_select(query):
            self.operations[type_][self.piece(query, query)] += 1
            return
        fixed, (shown,) = fixed_members(query), members_with(query, SHOWS)
        sources = [*map(source_of, columns_in(shown)), *(m.kids[1].text for m in fixed), ""]
        subject = Subject(sources[0], fixed)
        self.heads[type_, subject][self.piece(shown, shown)] += 1
        for member in (m for m in query.kids[1:] if m != shown and m not in fixed):
            source = min(sources_in([member]), default=subject.source)
            self.members[source][self.piece(member, member)] += 1
            self.reached[subject].add(source)

    def operand_for(self, term: Term, column: Term | None, member: Term) -> Operand | None:
        """A value is an operand if the sentence says it."""
        if term.kind == Kind.STRING and key_of(term.text) in self.keys:
            if column and self.schema.stores(plain(column), term.text):
                return Operand(STORED, self.schema.domain(plain(column)))
            is_lookup = bool(column and self.schema.values.get(plain(column)))
            return None if is_lookup and self.trusts_values else Operand(COPIED)
        if term.kind == Kind.NUMBER and term.text in self.numbers:
            return Operand(NUMBER)
        if term is member or not is_query(term) or head_of(member) in (ARRANGE, *SHOWS):
            return None
        is_derived = is_select(term) and any(m.kids[2:] for m in members_with(term, SOURCES))
        return None if is_derived or list(columns_in(term)) else Operand(QUERY, self.type_of(term))

    def piece(self, term: Term, member: Term) -> Piece:
        operands: dict[Term, Operand] = {}

        def cut(part: Term, column: Term | None) -> Term:
            if part == FIRST or head_of(part) == "place":  # "one" seldom says either
                return part
            if head_of(part) in CALENDAR:  # no other word could stand for its format or unit
                return mapped(part, lambda kid: kid if is_format(kid) else cut(kid, None))
            if len(operands) < MOST_SLOTS and (operand := self.operand_for(part, column, member)):
                if operand.kind == QUERY and part not in operands:
                    self.add_query(part, operand.type)
                operands.setdefault(part, operand)
            if part in operands:
                return variable(list(operands).index(part) + 1)
            compared = next(
                filter(is_column, part.kids[1:2]), column if part.kind == Kind.BAG else None
            )
            return mapped(part, lambda kid: cut(kid, compared))

        return Piece(cut(term, None), tuple(operands.values()))

    def plain_members(self, column: str) -> Iterator[Piece]:
        term, domain, first = name(column), self.schema.domain(column), variable(1)
        if self.schema.values.get(column):
            yield Piece(node("=", term, first), (Operand(STORED, domain),))
        if self.schema.kinds[column] == TEXT and self.schema.columns_like(column)[1:]:
            yield from (
                Piece(node(h, term, first), (Operand(QUERY, domain),)) for h in ("in", "not in")
            )

    def add_schema(self) -> None:
        """What the pairs do with one measure or text column, they may do with any other."""
        schema, kinds = self.schema, self.schema.kinds
        plain_heads = [heads for (type_, _), heads in self.heads.items() if type_ == WHOLE]
        moulds = [(True, p) for counts in plain_heads for p in counts]
        moulds += [(False, p) for counts in self.members.values() for p in counts]
        for column in kinds:
            term, table = name(column), column.partition(".")[0]
            candidates = [
                (True, Piece(node("show", term))),
                *((False, p) for p in self.plain_members(column)),
            ]
            for is_head, mould in moulds:
                if other := self.recast(mould, column):
                    candidates.append((is_head, other))
            for is_head, piece in candidates:
                if is_head and head_of(piece.pattern) == "distinct":
                    continue
                pieces = self.heads[WHOLE, Subject(table)] if is_head else self.members[table]
                twin = piece._replace(pattern=node("distinct", *piece.pattern.kids[1:]))
                pieces.update({} if twin in pieces else {piece: 0})
            if kinds[column] == TEXT and schema.columns_like(column)[1:]:
                self.heads[schema.domain(column), Subject(table)].update(
                    {Piece(node("show", term)): 0}
                )
        count = Piece(node("show", node("count", STAR)))
        if any(count in heads for heads in plain_heads):
            for table in {column.partition(".")[0] for column in kinds}:
                self.heads[WHOLE, Subject(table, (node("from", name(table)),))].update({count: 0})

    def recast(self, mould: Piece, column: str) -> Piece | None:
        """The same piece for another column of the same kind, if it has no value of its own."""
        schema, (old, *others) = self.schema, mould.columns or [STAR]
        if others or old.text not in schema.kinds or any(s.kind == QUERY for s in mould.operands):
            return None
        if Operand(COPIED) in mould.operands:
            return None  # the column's own values are a better guide
        is_text = schema.kinds[old.text] == schema.kinds[column] == TEXT and bool(
            schema.values[column]
        )
        if not (is_text or (schema.is_measure(old.text) and schema.is_measure(column))):
            return None
        if has_constant(mould.pattern) or (
            is_text and not MEASURING.isdisjoint(p.text for p in parts(mould.pattern))
        ):
            return None

        def change(term: Term) -> Term:
            return name(column) if term == old else mapped(term, change)

        domain = schema.domain(column)
        operands = (
            Operand(STORED, domain) if operand.kind == STORED else operand
            for operand in mould.operands
        )
        return Piece(change(mould.pattern), tuple(operands))


def has_constant(term: Term) -> bool:
    """A subquery counts as one. A limit does not."""
    if head_of(term) == "limit" or term.text in ("%", ""):
        return head_of(term) != "limit" and (
            is_query(term) or any(map(has_constant, term.kids[1:]))
        )
    return term.kind in (Kind.NUMBER, Kind.STRING)
