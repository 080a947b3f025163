"""Turns the compiler's hints into edits. A hint that asks for a judgement has none."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from gsgdsl.editor.documents import Document
from gsgdsl.formatting.rows import TAILS
from gsgrt.forms.notations.operators import quote, unquote

ARROW, WORD = r"::=|-->|=>|[-=:→]", r"\w+"
# A hint, what it is about at the start of the mistake, and what may take its place.
REPLACEMENTS = (
    (r"write an arrow as|start each rule with", ARROW + r"|\|", ["->"]),
    (r"write `:` before", "=", [":"]),
    (r"write its code: (.*)", r'"[^"]*"', ["{}"]),
    (r"quote a name that starts with a capital: (.*?);", WORD, ["{}"]),
    (r"for the symbol itself, write (.*)", WORD, ["{}"]),
    (r"this gsgdsl reads version (.*)", r"\S+", ["{}"]),
    (r".*put `\+` or `\*` before it", "separated", ["+ separated", "* separated"]),
    (r".*`_\?` or `_\*`", "_", ["_?", "_*"]),
)
CURLY = re.compile("[\u2018\u2019](.+?)[\u2018\u2019']|[\u201c\u201d](.*?)[\u201c\u201d\"]")


class Fix(NamedTuple):
    title: str
    start: int
    end: int
    text: str


def writing(text: str, start: int, end: int) -> Fix:
    return Fix(f"Write {text}", start, end, text)


def in_place(rest: str, start: int, end: int, message: str, hint: str) -> Iterator[Fix]:
    """Fixes for the text that is marked. `rest` is the line from there on."""
    for advice, wrong, texts in REPLACEMENTS:
        if (given := re.match(advice, hint)) and (found := re.match(wrong, rest)):
            yield from (
                writing(t.format(*given.groups()), start, start + found.end()) for t in texts
            )
    offered = re.fullmatch(r"did you mean (.*)\?|(?:the choices|its values) are (.*)", hint)
    if offered and (unmatched := re.fullmatch(r"no imported file has (.*) to replace", message)):
        if found := re.match(rf"(.*?)\b{re.escape(unmatched[1])}\b", rest):
            yield writing(offered[1], start + found.end(1), start + found.end())
    elif offered and rest[: end - start] in message.replace(",", " ").split():
        yield from (writing(text, start, end) for text in (offered[1] or offered[2]).split(", "))
    if hint == "words go in double quotes" and (found := re.match(r"'(?:[^'\\]|\\.)*'", rest)):
        yield writing(quote(unquote(found[0]), '"'), start, start + found.end())
    if hint.startswith("a category starts with a capital") and (
        found := re.match(r"[a-z]\w*", rest)
    ):
        if '"words"' in hint:
            yield writing(f'"{found[0]}"', start, start + found.end())
        yield writing(rest[0].upper() + found[0][1:], start, start + found.end())
    if unclosed := re.fullmatch(r"add a (.) before the line ends", hint):
        last = start + len(rest.rstrip())
        yield Fix("Close the quote at the end of the line", last, last, unclosed[1])
    if hint == "a grammar needs straight ones" and (found := CURLY.match(rest)):
        mark = "'" if found[1] else '"'
        yield writing(mark + (found[1] or found[2]) + mark, start, start + found.end())


def in_statement(document: Document, start: int, end: int, hint: str) -> Iterator[Fix]:
    """Fixes for the statement that has the mark."""
    if not (entry := document.entry_at(start)):
        return
    spans = [(entry.start + m.start, entry.start + m.end, m) for m in entry.reading.mentions]
    if hint == "leave out `replace`" and entry.reading.replaces:
        yield Fix("Leave out replace", entry.start, start, "")
    if re.search("write `replace |begin with `replace`", hint):
        yield Fix("Replace what was imported", entry.start, entry.start, "replace ")
    if hint == "leave out the `...`" and document.text.startswith("...", start):
        yield Fix("Leave out the ...", start, start + 3, "")
    if sign := re.fullmatch(r"leave out the ([*+])", hint):
        before = [span for span in spans if span[0] <= start and span[2].text == sign[1]]
        yield from (Fix(f"Leave out the {sign[1]}", *span[:2], "") for span in before[-1:])
    if hint.startswith("write `+` for `*`"):
        stars = (span for span in spans if span[2].text == "*" and span[2].parent == "repeated")
        yield from [writing("+", *span[:2]) for span in stars if start <= span[0] < end][:1]
    following = document.starts[document.line_at(entry.end) + 1 :][:1]
    if hint == "indent a line that continues a statement":
        for at in (at for at in following if document.text[at : at + 1].strip()):
            yield Fix("Indent the next line", at, at, "  ")
    if hint == "use it, or remove it" and entry.reading.owner:
        last = following[0] if following else len(document.text)
        yield Fix(f"Remove {entry.reading.owner}", entry.start, last, "")


def guards(document: Document, start: int, hint: str) -> Iterator[Fix]:
    """For each $part that only the pattern of the rule has."""
    if not hint.endswith("`if $x is atom`") or not (entry := document.entry_at(start)):
        return
    rule = [one for one in entry.reading.mentions if entry.start + one.piece == start]
    onwards = itertools.dropwhile(lambda one: one.parent != "shape", rule)
    shape = list(itertools.takewhile(lambda one: one.parent not in TAILS - {"shape"}, onwards))
    elsewhere = {one.text for one in rule if not one.declares or one.parent != "meta"}
    for one, after in itertools.pairwise([*shape, *shape[:1]]):
        if one.kind == "part" and one.text not in elsewhere and after.text not in ("(", "{"):
            elsewhere.add(one.text)
            joint = "," if any(other.parent == "guards" for other in shape) else " if"
            end = entry.start + shape[-1].end
            yield Fix(f"Leave {one.text} to the prior", end, end, f"{joint} {one.text} is atom")


def additions(document: Document, hint: str) -> Iterator[Fix]:
    """A new statement goes first, or else below the version and the file's comment."""
    if wanted := re.fullmatch(r"(?:add (?:the line|a line such as)|declare) `(.*)`", hint):
        line, at = wanted[1], 0
        if not line.startswith("gsg ") and document.entries:
            after = document.entries[0].end
            at = after + next(re.finditer(r".*(?:\n#.*)*\n*", document.text[after:])).end()
        is_mid_line = at > 0 and document.text[at - 1] != "\n"
        yield Fix(f"Add {line}", at, at, "\n" * is_mid_line + line + "\n")


def fixes_for(document: Document, start: int, end: int, message: str, hint: str) -> Iterator[Fix]:
    yield from in_place(document.text[start:].partition("\n")[0], start, end, message, hint)
    yield from in_statement(document, start, end, hint)
    yield from guards(document, start, hint)
    yield from additions(document, hint)
