"""Makes the rules for a database's pieces, from the categories of grammars/auto/sql.gsg."""

from __future__ import annotations

import re
import zlib
from collections import Counter
from collections.abc import Iterator

from gsgdsl.auto.names import Names
from gsgdsl.auto.sql.pieces import (
    COPIED,
    NUMBER,
    QUERY,
    WHOLE,
    Inventory,
    Operand,
    Piece,
    Subject,
)
from gsgdsl.induction.writing.library import library
from gsgdsl.induction.writing.patterns import NIL, braces, part, rest
from gsgdsl.induction.writing.printer import print_pattern
from gsgdsl.induction.writing.statements import (
    Constituent,
    Nonterminal,
    Preterminal,
    Production,
    Statement,
)
from gsgrt.databases.driver import TEXT
from gsgrt.forms.notations.sql.folding import Folder
from gsgrt.forms.notations.sql.shapes import (
    SHOWS,
    head_of,
    is_column,
    is_select,
    plain,
    source_of,
    table_of,
)
from gsgrt.forms.terms import Kind, Term, apply, name

UNSEEN = 0.3  # the weight of a piece that no pair has
QUESTION, SELECT = "Question", name("select")
PARAMETERS = "Head", "Member", "Column", "Value", "Query"  # of the library's categories
COPIERS = {COPIED: "Text", NUMBER: "Number"}
FILLER, FILLERS, MAYBE_FILLER = (Constituent("Filler", times=times) for times in ("", "*", "?"))

Way = list[Constituent]  # to say a piece


def pattern_of(term: Term) -> Term:
    """With a $part for each operand."""
    if term.kind == Kind.NAME and re.fullmatch(r"\$\d+", term.text):
        return part(f"v{term.text[1:]}")
    return term.with_kids(map(pattern_of, term.kids))


def instance(category: str, *parameters: Constituent | Term, form: Term = NIL) -> Constituent:
    return Constituent(category, form, parameters=parameters)


def with_fillers(children: Way) -> Way:
    return [each for child in children for each in (FILLERS, child)][1:]


def said(general: str, place: str) -> Term:
    return apply(name("said"), name(general), name(place))


def operation_of(term: Term) -> str:
    """What a piece does, whatever its columns and values."""
    if not term.kids or is_select(term):
        is_value = term.kind in (Kind.NUMBER, Kind.STRING)
        return "value" if is_value else "query" if is_select(term) else ""
    head = "" if head_of(term) in (*SHOWS, "unique", "arrange", "limit") else head_of(term)
    inner = map(operation_of, term.kids[1:] if head_of(term) != "limit" else ())
    return " ".join(filter(None, [head, *inner]))


def cue_of(piece: Piece) -> Term:
    place = " ".join(column.text for column in piece.columns)
    if "value" in (operation := operation_of(piece.pattern)) or "query" in operation:
        place += f" {zlib.crc32(print_pattern(piece.pattern).encode()) % 1000}"
    general = (operation or "show") + " ()"  # so that it is no table's or column's name
    return said(general, place or "any")


def noun_of(column: Term) -> Term:
    return said(column.text.partition(".")[2], plain(column))


def table_word(source: str) -> Term:
    return said(table_of(source) or "subquery", "table")


class RuleWriter:
    def __init__(self, inventory: Inventory, folder: Folder) -> None:
        self.inventory, self.schema, self.folder = inventory, inventory.schema, folder
        self.library = library("sql")
        self.names = Names([QUESTION, *PARAMETERS, *self.library])
        self.titles: dict[tuple[object, ...], str] = {}
        self.sections: list[Statement] = []  # each after those that it uses

    def category(self, key: tuple[object, ...], *words: str) -> tuple[str, bool]:
        """Its name, and whether it is new."""
        is_new = key not in self.titles
        if is_new:
            self.titles[key] = self.names.new(*words)
        return self.titles[key], is_new

    def operand(self, operand: Operand) -> Constituent:
        if operand.kind == QUERY:
            return Constituent(self.query(operand.type))
        if title := COPIERS.get(operand.kind):
            if self.library[title] not in self.sections:
                self.sections.append(self.library[title])
            return Constituent(title)
        title, is_new = self.category(operand, "stored", operand.type)
        if is_new:
            columns = [c for c in self.schema.columns_like(operand.type) if c in self.schema.values]
            self.sections.append(Preterminal(title, copies="value", columns=columns))
        return Constituent(title)

    def operands(self, piece: Piece) -> Way:
        numbered = enumerate(piece.operands, 1)
        return [self.operand(operand).given(part(f"v{number}")) for number, operand in numbered]

    def key(self, column: Term) -> Constituent:
        domain, table = name(self.schema.domain(plain(column))), table_word(source_of(column))
        return instance("Key", noun_of(column), noun_of(domain), table)

    def head_ways(self, piece: Piece) -> Iterator[Way]:
        keys, cue = list(map(self.key, piece.columns)), Constituent("Cue", cue_of(piece))
        if piece.operands:
            yield with_fillers([cue, *self.operands(piece)])
        elif len(keys) == 1 and is_column(piece.pattern.kids[-1]):
            yield keys
        elif len(keys) == 1:
            yield [instance("Total", keys[0]._replace(form=None), cue_of(piece))]
        else:
            yield [cue]
            yield from ([cue, MAYBE_FILLER, key] for key in keys[:2])
            yield from ([key] for key in keys[:2])
            if keys:
                yield with_fillers(keys)

    def member_ways(self, piece: Piece) -> Iterator[Way]:
        nouns, operands = list(map(noun_of, piece.columns)), self.operands(piece)
        cue = Constituent("Cue", cue_word := cue_of(piece))
        if not operands:
            yield from [[instance("Quality", noun, cue_word)] for noun in nouns[:2]] or [[cue]]
        elif operands[1:] or len(nouns) != 1:
            yield with_fillers([cue, *operands])
            values = [MAYBE_FILLER, *with_fillers(operands)]
            for noun in nouns[:2]:
                yield [Constituent("Noun", noun), FILLERS, cue, *values]
                yield [cue._replace(times="?"), *values, instance("Detail", noun)]
        else:
            way, word, (operand,) = "Compared", cue_word, piece.operands
            if head_of(piece.pattern) in ("=", "in", "like", "ilike"):
                way, column = "Among" if operand.kind == QUERY else "Equal", plain(piece.columns[0])
                word = said(f"{self.schema.domain(column)} ()", column)
            yield [instance(way, self.operand(operand), nouns[0], word, form=part("v1"))]

    def choice(self, title: str, pieces: Counter[Piece], are_heads: bool) -> None:
        """A piece with several wordings has a category, so that its own rule counts them all."""
        rules = []
        for piece in sorted(pieces, key=lambda piece: (-pieces[piece], piece)):
            ways = list((self.head_ways if are_heads else self.member_ways)(piece))
            pattern = pattern_of(piece.pattern)
            if ways[1:]:
                operation = signs_spelled(operation_of(piece.pattern)) or "show"
                columns = (column.text for column in piece.columns[:1])
                inner, is_new = self.category((piece,), operation, *columns)
                if is_new:
                    self.sections.append(Nonterminal(inner, [Production(w, pattern) for w in ways]))
                ways = [[Constituent(inner)]]
            rules.append(Production(ways[0], pattern, weight=1 if pieces[piece] else UNSEEN))
        self.sections.append(Nonterminal(title, rules))

    def members(self, subject: Subject) -> Constituent:
        """Those of its own sources, and of the tables that implied joins reach."""
        named = (member.kids[1] for member in subject.fixed)
        listed = [table.text for table in named if table.text and not is_column(table)]
        sources = {subject.source, *self.inventory.reached[subject], *listed}
        sources.update(() if listed[1:] else self.folder.paths([subject.source]))
        titles = []
        for source in sorted(source for source in sources if self.inventory.members[source]):
            title, is_new = self.category(("members", source), "about", source)
            if is_new:
                self.choice(title, self.inventory.members[source], False)
            titles.append(title)
        if len(titles) == 1:
            return Constituent(titles[0])
        title, is_new = self.category(("reached", subject.source, *titles), "near", subject.source)
        if is_new:
            rules = [Production([Constituent(inner)]) for inner in titles]
            never = Production([FILLER], name("no member"))
            self.sections.append(Nonterminal(title, rules or [never]))
        return Constituent(title)

    def selection(self, type_: str, subject: Subject, heads: Counter[Piece]) -> Production:
        head, _ = self.category((type_, subject), "head", subject.source, type_.partition(".")[2])
        self.choice(head, heads, True)
        parameters = Constituent(head), self.members(subject), table_word(subject.source)
        return Production(
            [instance("Select", *parameters, form=braces(rest("m")))],
            braces(*subject.fixed, rest("m"), head=SELECT),
            weight=1 if heads.total() else UNSEEN,
        )

    def unsaid_head(self, subject: Subject, heads: Counter[Piece]) -> Iterator[Production]:
        """A question may leave out what is usually asked of a table, unless that is a number."""
        for piece, uses in heads.most_common():
            kinds = (self.schema.kinds.get(plain(column)) for column in piece.columns)
            if uses > 1 and TEXT in kinds and not (piece.operands or operation_of(piece.pattern)):
                members, fixed = self.members(subject), [*subject.fixed, piece.pattern, part("m")]
                first = [FILLERS, members.given(part("m"))]
                after = instance("After", members, table_word(subject.source), form=part("rest"))
                pattern = braces(*fixed, rest("rest"), head=SELECT)
                yield Production([*first, after], pattern, weight=UNSEEN)
                yield Production(first, braces(*fixed, head=SELECT), weight=UNSEEN)
                return

    def query(self, type_: str) -> str:
        title, is_new = (
            (QUESTION, True) if type_ == WHOLE else self.category((type_,), "query", type_)
        )
        if not is_new:
            return title
        rules = []
        for (head_type, subject), heads in sorted(self.inventory.heads.items()):
            if head_type == type_:
                rules.append(self.selection(type_, subject, heads))
                rules += self.unsaid_head(subject, heads) if type_ == WHOLE else ()
        for piece in sorted(self.inventory.operations[type_]):
            operands, cue = self.operands(piece), Constituent("Cue", cue_of(piece))
            way = [*operands[:1], cue, FILLERS, *operands[1:]]
            rules.append(Production(way, pattern_of(piece.pattern)))
        self.sections.append(Nonterminal(title, rules))
        return title

    def statements(self) -> list[Statement]:
        self.query(WHOLE)
        fixed = (self.library[title] for title in self.library if title not in COPIERS.values())
        return [*fixed, *reversed(self.sections)]


def signs_spelled(operation: str) -> str:
    for sign, word in (("<>", "other"), ("<", "less"), (">", "more"), ("=", "equal")):
        operation = operation.replace(sign, f"{word} ")
    return operation
