"""What could be typed at the cursor, by asking the parser what it would accept there."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from lark import Token
from lsprotocol import types

from gsgdsl.editor.documents import Document
from gsgdsl.editor.mentions import DECLARED, Mention, Reading, reading_of
from gsgdsl.editor.names import NAMED, Names
from gsgdsl.editor.renaming import BUILT_IN
from gsgdsl.language.declare import COPIES
from gsgdsl.language.syntax.parse import PIECE
from gsgdsl.language.syntax.recovery import END, finish, parser_after, spelling
from gsgdsl.resources import bundled
from gsgrt.engine.settings import IN_USE, SCORINGS
from gsgrt.engine.tables import Context
from gsgrt.forms.notations import NOTATIONS
from gsgrt.forms.notations.operators import MARKS
from gsgrt.forms.notations.sql import DIALECTS

Kind = types.CompletionItemKind
KINDS = {"category": Kind.Class, "transformation": Kind.Function, "feature": Kind.Method}
KINDS |= {"class": Kind.Enum, "property": Kind.Property, "paradigm": Kind.Struct}
KINDS |= {"part": Kind.Variable, "variable": Kind.Variable, "keyword": Kind.Keyword}
KINDS |= {"option": Kind.Constant, "import": Kind.Module, "file": Kind.File}
OPTIONS: dict[str, Iterable[str]] = {
    "notation": NOTATIONS,
    "without": IN_USE,
    "scoring": SCORINGS,
    "copies": COPIES,
    "infix": ("left", "right"),
    "given": [context.name.lower() for context in Context],
}
WORD_END = re.compile(rf"[\w{MARKS}]*\$?")  # of a line that is read backwards
OPEN_PATH = re.compile(r'import\s+"((?:[^"]*/)?)([^"/]*)')
CURSOR = "\0"
NEW = set(DECLARED) - {"nonterminal", "value", "paradigm"}  # where a name must be a new one


def options(reading: Reading, mention: Mention) -> Iterable[str]:
    if reading.kind == "notation" and (first := reading.subject) and first != mention:
        return {"sql": DIALECTS, "term": ["spaced"], "prolog": ["spaced"]}.get(first.text, ())
    return OPTIONS.get(mention.parent, ())


def names_for(
    names: Names, document: Document, first: int, reading: Reading, mention: Mention
) -> Iterator[tuple[str, str]]:
    """Those that could stand for `mention`, in a statement that begins at `first`."""
    kind = "variable" if mention.kind == "symbol" else mention.kind
    if kind == "import":
        files = bundled("grammars").glob("*/*.gsg")
        yield from ((file.stem, kind) for file in files if file.stem == file.parent.name)
    elif kind == "option":
        yield from ((text, kind) for text in options(reading, mention))
    elif kind in NAMED and (reading.replaces or mention.parent not in NEW):
        piece = document.path, first + mention.piece
        scopes = ("", piece, reading.owner) if mention.piece >= 0 else ("",)
        yield from ((name.text, kind) for name in BUILT_IN if name.kind == kind)
        for use in names.spelled(kind):
            is_typed = use.entry.document is document and use.start == first + mention.start
            is_known = (use.mention.declares or use.mention.is_local) and not is_typed
            if is_known and names.name_of(use).scope in scopes:
                yield use.mention.text, kind


def candidates(names: Names, document: Document, start: int) -> Iterator[tuple[str, str]]:
    """Each with its kind. The word under the cursor begins at `start`."""
    entry = document.entry_at(start)
    begins = not entry or start == document.starts[document.line_at(start)]
    first = entry.start if entry and not begins else start
    if not (parser := parser_after(document.text[first:start])):
        return
    for terminal in sorted(parser.accepts() - {END}):
        if terminal in ("NAME", "CATEGORY", "META"):
            (trial := parser.copy()).feed_token(Token(terminal, CURSOR, start - first))
            reading = reading_of(finish(trial))
            for mention in (one for one in reading.mentions if one.text == CURSOR):
                yield from names_for(names, document, first, reading, mention)
        elif spelling(terminal)[0].islower():
            yield spelling(terminal), "keyword"


def files_in(document: Document, folder: str) -> Iterator[tuple[str, str]]:
    beside = Path(os.path.dirname(document.path), folder)
    for path in beside.iterdir() if os.path.isdir(beside) and os.access(beside, os.R_OK) else ():
        is_other = path.name[0] != "." and path != Path(document.path)
        if is_other and (os.path.isdir(path) or path.suffix == ".gsg"):
            yield path.name + "/" * os.path.isdir(path), "file"


def complete(names: Names, document: Document, offset: int) -> list[types.CompletionItem]:
    before = document.text[document.starts[document.line_at(offset)] : offset]
    code = PIECE.sub(lambda match: match[0][0] * (match[0][0] == "#"), before)
    if path := OPEN_PATH.fullmatch(before):
        start, found = offset - len(path[2]), files_in(document, path[1])
    elif re.search("""[#"']""", code):  # in a comment, or between quotes
        return []
    else:
        start = offset - next(WORD_END.finditer(before[::-1])).end()
        found = candidates(names, document, start)
    return [
        types.CompletionItem(
            text, kind=KINDS[kind], detail=kind, text_edit=document.edit(start, offset, text)
        )
        for text, kind in sorted(set(found))
    ]
