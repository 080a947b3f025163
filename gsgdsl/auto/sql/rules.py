"""Writes the rules. A query is its head, with its other members before and after in any order."""

from __future__ import annotations

import re
import zlib
from collections import Counter
from collections.abc import Iterator

from gsgdsl.auto.layout import Names, Rule, category
from gsgdsl.auto.sql.pieces import (
    COPIED,
    NUMBER,
    QUERY,
    STORED,
    WHOLE,
    Frame,
    Inventory,
    Piece,
    Slot,
)
from gsgrt.databases.driver import TEXT
from gsgrt.forms.notations.operators import quote
from gsgrt.forms.notations.patterns import show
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
from gsgrt.forms.terms import Kind, Term, name

UNSEEN = 0.3  # the weight of a piece that no pair has
COMMON = """\
prior flat
scoring loglinear
abstain below 0.1
beam 30
without lexemes, templates, arguments, conjuncts, context
start Question

# Each word is learned for something general, and then for its own place: said(general, own).
feature general: said($a, _) -> $a
feature own:     said(_, $b) -> $b
preterminal Filler up to 1 word
preterminal Table given general from lexicon up to 1 word
preterminal Noun  given general, own from lexicon up to 1 word
preterminal Cue   given general, own up to 1 word
preterminal Link  given general, own up to 1 word

# A column is named by its own words, by those of its domain, or by those of its table.
Key<$column, $domain, $table>
  -> Noun:(nil -> $column)
  -> Noun:(nil -> $column) Noun:(nil -> $column)
  -> Noun:(nil -> $domain)
  -> Table:(nil -> $table)
Lead<$column, $link>
  -> Link:(nil -> $link)
  -> Noun:(nil -> $column) Filler?
Detail<$column> -> Filler* Noun:(nil -> $column) Noun:(nil -> $column)?

# The ways to say a piece with one column. What training shows of one column holds for all.
Total<Column, $cue>
  -> Cue:(nil -> $cue)
  -> Cue:(nil -> $cue) Filler? Column
  -> Column
Quality<$column, $cue>
  -> Cue:(nil -> $cue)
  -> Cue:(nil -> $cue) Detail<($column)>
  -> Noun:(nil -> $column) Filler? Cue:(nil -> $cue)
Equal<Value, $column, $link>
  -> Value:$v                                         for $v
  -> Lead<($column), ($link)>:(nil) Value:$v          for $v
  -> Value:$v Detail<($column)>:(nil)                 for $v
Among<Query, $column, $link>
  -> Query:$q                                         for $q
  -> Lead<($column), ($link)>:(nil) Query:$q          for $q
Compared<Value, $column, $cue>
  -> Cue:($cue) Filler* Value:$v                          for $v
  -> Noun:($column) Filler* Cue:($cue) Filler? Value:$v   for $v
  -> Cue:($cue)? Filler? Value:$v Detail<($column)>:(nil) for $v

Select<Head, Member, $table>
  -> Head:$h                                                   for {$h}
  -> Before<Member, $table>:$a Head:$h                         for {$h, ...$a}
  -> Head:$h After<Member, $table>:$b                          for {$h, ...$b}
  -> Before<Member, $table>:$a Head:$h After<Member, $table>:$b  for {$h, ...$a, ...$b}
Before<Member, $table>
  -> Filler                                  for {}
  -> Filler Before<Member, $table>
  -> Member:$m                               for {$m}
  -> Member:$m Before<Member, $table>:$rest  for {$m, ...$rest}
After<Member, $table>
  -> Gap<$table>:(nil)                       for {}
  -> Gap<$table>:(nil) After<Member, $table>:$a  for $a
  -> Member:$m                               for {$m}
  -> Member:$m After<Member, $table>:$rest   for {$m, ...$rest}
Gap<$table>
  -> Filler  for nil
  -> Table:(nil -> $table)
"""
TAKEN = ("Question", "Filler", "Table", "Noun", "Cue", "Link", "Key", "Lead", "Detail", "Select")
TAKEN_TOO = ("Before", "After", "Gap", "Head", "Member", "Text", "Number")
WAYS = ("Total", "Quality", "Equal", "Among", "Compared", "Column", "Value", "Query")
COPIERS = {COPIED: "Text copies string up to 6 words", NUMBER: "Number copies number"}


def written(term: Term) -> str:
    """As a pattern."""
    if term.kind == Kind.NAME:
        return f"$v{term.text[1:]}" if re.fullmatch(r"\$\d+", term.text) else quote(term.text, "'")
    if not term.kids:
        return show(term)
    inner = ", ".join(map(written, term.kids[1:]))
    return written(term.kids[0]) + (f"{{{inner}}}" if term.kind == Kind.BAG else f"({inner})")


def said(general: str, own: str) -> str:
    return f"said({written(name(general))}, {written(name(own))})"


def operation_of(term: Term) -> str:
    """What a piece does, whatever its columns and values."""
    if not term.kids or is_select(term):
        is_value = term.kind in (Kind.NUMBER, Kind.STRING)
        return "value" if is_value else "query" * is_select(term)
    head = "" if head_of(term) in (*SHOWS, "unique", "arrange", "limit") else head_of(term)
    inner = map(operation_of, term.kids[1:] if head_of(term) != "limit" else ())
    return " ".join(filter(None, [head, *inner]))


def cue_of(piece: Piece) -> str:
    own = " ".join(column.text for column in piece.columns)
    if "value" in (operation := operation_of(piece.pattern)) or "query" in operation:
        own += f" {zlib.crc32(written(piece.pattern).encode()) % 1000}"
    general = (operation or "show") + " ()"  # so that it is no table's or column's name
    return said(general, own or "any")


def noun_of(column: Term) -> str:
    return said(column.text.partition(".")[2], plain(column))


def table_word(source: str) -> str:
    return said(table_of(source) or "subquery", "table")


class RuleWriter:
    def __init__(self, inventory: Inventory, folder: Folder) -> None:
        self.inventory, self.schema, self.folder = inventory, inventory.schema, folder
        self.fresh = Names([*TAKEN, *TAKEN_TOO, *WAYS])
        self.names: dict[tuple[object, ...], str] = {}
        self.sections: list[str] = []

    def category(self, key: tuple[object, ...], *words: str) -> tuple[str, bool]:
        """Its name, and whether it is new."""
        is_new = key not in self.names
        if is_new:
            self.names[key] = self.fresh.new(*words)
        return self.names[key], is_new

    def add(self, heading: str, rules: list[Rule]) -> None:
        self.sections.append("\n".join(category(heading, rules)))

    def slot(self, slot: Slot) -> str:
        if slot.kind == QUERY:
            return self.query(slot.type)
        if slot.kind != STORED:
            if (line := f"preterminal {COPIERS[slot.kind]}") not in self.sections:
                self.sections.append(line)
            return COPIERS[slot.kind].split()[0]
        title, is_new = self.category(slot, "stored", slot.type)
        if is_new:
            columns = (c for c in self.schema.columns_like(slot.type) if c in self.schema.values)
            listed = "\n  ".join(quote(column, '"') for column in columns)
            self.sections.append(f"preterminal {title} copies value in\n  {listed}")
        return title

    def slots(self, piece: Piece) -> str:
        own = (f"{self.slot(slot)}:$v{n}" for n, slot in enumerate(piece.slots, 1))
        return " Filler* ".join(own)

    def key(self, column: Term) -> str:
        domain, table = name(self.schema.domain(plain(column))), table_word(source_of(column))
        return f"Key<({noun_of(column)}), ({noun_of(domain)}), ({table})>"

    def head_ways(self, piece: Piece) -> Iterator[str]:
        columns, cue = list(map(self.key, piece.columns)), f"Cue:({cue_of(piece)})"
        keys = [f"{column}:(nil)" for column in columns]
        if piece.slots:
            yield f"{cue} Filler* {self.slots(piece)}"
        elif len(keys) == 1 and is_column(piece.pattern.kids[-1]):
            yield keys[0]
        elif len(keys) == 1:
            yield f"Total<{columns[0]}, ({cue_of(piece)})>:(nil)"
        else:
            yield from (cue, *(f"{cue} Filler? {key}" for key in keys[:2]), *keys[:2])
            yield from [" Filler* ".join(keys)] * bool(keys)

    def member_ways(self, piece: Piece) -> Iterator[str]:
        nouns, cue, slots = list(map(noun_of, piece.columns)), cue_of(piece), piece.slots
        if not slots:
            ways = (f"Quality<({noun}), ({cue})>:(nil)" for noun in nouns[:2])
            yield from ways if nouns else [f"Cue:({cue})"]
        elif slots[1:] or len(nouns) != 1:
            yield f"Cue:({cue}) Filler* {self.slots(piece)}"
            for noun in nouns[:2]:
                yield f"Noun:({noun}) Filler* Cue:({cue}) Filler? {self.slots(piece)}"
                yield f"Cue:({cue})? Filler? {self.slots(piece)} Detail<({noun})>:(nil)"
        elif head_of(piece.pattern) in ("=", "in", "like", "ilike"):
            way, column = "Among" if slots[0].kind == QUERY else "Equal", plain(piece.columns[0])
            link = said(f"{self.schema.domain(column)} ()", column)
            yield f"{way}<{self.slot(slots[0])}, ({nouns[0]}), ({link})>:$v1"
        else:
            yield f"Compared<{self.slot(slots[0])}, ({nouns[0]}), ({cue})>:$v1"

    def choice(self, title: str, pieces: Counter[Piece], are_heads: bool) -> None:
        """A piece with several wordings has a category, so that its own rule counts them all."""
        rules = []
        for piece in sorted(pieces, key=lambda piece: (-pieces[piece], piece)):
            ways = list((self.head_ways if are_heads else self.member_ways)(piece))
            pattern = written(piece.pattern)
            if ways[1:]:
                words = [operation_of(piece.pattern), *(c.text for c in piece.columns[:1])]
                own, is_new = self.category((piece,), signs_spelled(words[0]) or "show", *words[1:])
                if is_new:
                    self.add(own, [Rule(way, pattern) for way in ways])
                ways = [own]
            rules.append(Rule(ways[0], pattern + f"  weight {UNSEEN}" * (not pieces[piece])))
        self.add(title, rules)

    def members(self, frame: Frame) -> str:
        """Those of its own sources, and of the tables that implied joins reach."""
        listed = [
            member
            for member in frame.fixed
            if member.kids[1].text and not is_column(member.kids[1])
        ]
        sources = {frame.source, *self.inventory.reached[frame], *(m.kids[1].text for m in listed)}
        sources.update(() if listed[1:] else self.folder.paths([frame.source]))
        each = []
        for source in sorted(own for own in sources if self.inventory.members[own]):
            title, is_new = self.category(("members", source), "about", source)
            if is_new:
                self.choice(title, self.inventory.members[source], False)
            each.append(title)
        if len(each) == 1:
            return each[0]
        title, is_new = self.category(("reached", frame.source, *each), "near", frame.source)
        if is_new:
            self.add(title, [Rule(own) for own in each] or [Rule("Filler", "'no member'")])
        return title

    def query(self, type_: str) -> str:
        title, is_new = (
            ("Question", True) if type_ == WHOLE else self.category((type_,), "query", type_)
        )
        if not is_new:
            return title
        rules = []
        for (own, frame), heads in sorted(self.inventory.heads.items()):
            if own == type_:
                head, _ = self.category(
                    (type_, frame), "head", frame.source, type_.partition(".")[2]
                )
                self.choice(head, heads, True)
                child = f"Select<{head}, {self.members(frame)}, ({table_word(frame.source)})>"
                pattern = ", ".join([*map(written, frame.fixed), "...$m"])
                weight = f"  weight {UNSEEN}" * (not heads.total())
                rules.append(Rule(f"{child}:({{...$m}})", f"select{{{pattern}}}{weight}"))
                rules += self.unsaid_head(frame, heads) if type_ == WHOLE else []
        for piece in sorted(self.inventory.operations[type_]):
            first, *rest = self.slots(piece).split(" Filler* ")
            way = " ".join([first, f"Cue:({cue_of(piece)})", "Filler*", *rest])
            rules.append(Rule(way, written(piece.pattern)))
        self.add(title, rules)
        return title

    def unsaid_head(self, frame: Frame, heads: Counter[Piece]) -> list[Rule]:
        """A question may leave out what is usually asked of a table, unless that is a number."""
        for piece, uses in heads.most_common():
            kinds = (self.schema.kinds.get(plain(column)) for column in piece.columns)
            if uses > 1 and TEXT in kinds and not (piece.slots or operation_of(piece.pattern)):
                rest = f"After<{(members := self.members(frame))}, ({table_word(frame.source)})>"
                own = ", ".join(map(written, [*frame.fixed, piece.pattern]))
                children = f"Filler* {members}:$m {rest}:$rest"
                return [
                    Rule(children, f"select{{{own}, $m, ...$rest}}  weight {UNSEEN}"),
                    Rule(f"Filler* {members}:$m", f"select{{{own}, $m}}  weight {UNSEEN}"),
                ]
        return []

    def write(self) -> str:
        self.query(WHOLE)
        return "\n".join([COMMON, *reversed(self.sections), ""])


def signs_spelled(operation: str) -> str:
    for sign, word in (("<>", "other"), ("<", "less"), (">", "more"), ("=", "equal")):
        operation = operation.replace(sign, f"{word} ")
    return operation
