"""A whole document at a glance: its outline, and the colour of each token."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from gsgdsl.editor.documents import Document
from gsgdsl.editor.names import NAMED, Names, Use
from gsgdsl.language.syntax.parse import PIECE

Symbol = types.SymbolKind
SYMBOLS = {"category": Symbol.Class, "transformation": Symbol.Function, "feature": Symbol.Method}
SYMBOLS |= {"class": Symbol.Enum, "property": Symbol.Property, "paradigm": Symbol.Struct}
SYMBOLS |= {"import": Symbol.Module}
# The protocol's own types of token, which every theme has colours for.
COLOURS = {
    kind: kind for kind in ("keyword", "string", "number", "operator", "comment", "property")
}
COLOURS |= {"category": "class", "transformation": "function", "feature": "method", "class": "enum"}
COLOURS |= {
    "paradigm": "struct",
    "part": "parameter",
    "variable": "variable",
    "import": "namespace",
}
COLOURS |= {"symbol": "enumMember", "option": "macro", "formal": "typeParameter"}
LEGEND = types.SemanticTokensLegend(list(COLOURS.values()), ["declaration"])


def outline(document: Document) -> Iterator[types.DocumentSymbol]:
    for entry in document.entries:
        reading, whole = entry.reading, document.range(entry.start, entry.end)
        if reading.kind == "schema":
            heading = entry.statement.text.partition(": ")[0].strip().partition("\n")[0]
            yield types.DocumentSymbol(heading.rstrip(":"), Symbol.Object, whole, whole)
        elif (name := reading.subject) and name.kind in SYMBOLS and reading.kind != "start":
            detail = reading.kind.rstrip("_")
            yield types.DocumentSymbol(
                name.text, SYMBOLS[name.kind], whole, entry.range_of(name), detail
            )


def kinds_in(names: Names, document: Document) -> Iterator[tuple[int, int, str, bool]]:
    categories = {use.mention.text for use in names.spelled("category") if use.mention.declares}
    for entry in document.entries:
        for mention in (one for one in entry.reading.mentions if one.kind):
            kind = mention.kind
            if kind == "category" and names.name_of(Use(entry, mention)).scope:
                kind = "formal"
            elif mention.parent == "named" and mention.text not in categories:
                kind = "symbol"
            is_declared = mention.declares and mention.kind in NAMED and not mention.is_local
            yield entry.start + mention.start, entry.start + mention.end, kind, is_declared
    for match in PIECE.finditer(document.text):
        if match[0].startswith("#"):
            yield *match.span(), "comment", False


def colours(names: Names, document: Document) -> Iterator[int]:
    """Five numbers for each token, with its position taken from that of the one before."""
    kinds, last, reached = list(COLOURS), types.Position(0, 0), 0
    for start, end, kind, is_declared in sorted(kinds_in(names, document)):
        if start >= reached:
            first, after = document.position(start), document.position(end)
            lines = first.line - last.line
            column = first.character - last.character * (not lines)
            yield from (lines, column, after.character - first.character)
            yield from (kinds.index(kind), int(is_declared))
            last, reached = first, end
