"""Adds, replaces and removes the lines of pairs, and changes nothing else in their files."""

from __future__ import annotations

import codecs
import json
import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from gsgdsl.web.workbench.drafts import Draft, is_writable
from gsgdsl.web.workbench.pairs import meaning_of, sentences_in
from gsgdsl.web.workbench.project import README
from gsgdsl.web.workbench.records import records_for
from gsgrt.base.errors import GsgError
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model

TRAINING = re.compile(rb"^[ \t]*(?:\$ )?gsgc train ", re.MULTILINE)
# A README's command that reads the data. Its head ends before its first option.
COMMAND = re.compile(
    rb"(?P<head>gsgc (?P<name>train|crossval|induce)"
    rb"""(?: +(?:'[^'\n]*'|"[^"\n]*"|[^-\s#\\`][^\s`]*))+)"""
    rb"(?P<rest>(?:[^`\n]*\\\r?\n)*[^`\n]*)"
)


def is_json(content: bytes) -> bool:
    with suppress(ValueError):
        return isinstance(json.loads(content), list)
    return False


def is_utf8(content: bytes) -> bool:
    return content.decode(errors="replace").encode() == content


def spliced(content: bytes, dropped: Sequence[Example], record: str | None = None) -> bytes:
    """The record takes the place of the pairs' lines, or with none, goes at the end."""
    mark = codecs.BOM_UTF8 * content.startswith(codecs.BOM_UTF8)
    lines = content.removeprefix(mark).splitlines(keepends=True)
    ending = b"\r\n" if b"\r\n" in content else b"\n"
    new = [] if record is None else [record.encode() + ending]
    for place in sorted((pair.place for pair in dropped), key=lambda place: -place.line):
        lines[place.line - 1 : place.line + place.source.count("\n")] = new
    if not dropped:
        lines += [ending * any(not last.endswith((b"\n", b"\r")) for last in lines[-1:]), *new]
    return mark + b"".join(lines)


class PairFile:
    """Each change is kept only if the file then reads back as it should."""

    def __init__(self, draft: Draft, model: Model, file: Path, is_off_topic: bool = False) -> None:
        self.draft, self.model, self.file, self.is_off_topic = draft, model, file, is_off_topic
        self.is_ours = is_writable(draft.folder, file)
        self.content = draft.read(file) if self.is_ours else b""
        self.is_ours &= b"\0" not in self.content  # in UTF-16, a line is not as we would cut it
        self.pairs = self.pairs_in(self.content)

    def pairs_in(self, content: bytes) -> list[Example]:
        with tempfile.TemporaryDirectory() as scratch, suppress(GsgError):
            (copy := Path(scratch, self.file.name)).write_bytes(content)
            return sentences_in(copy) if self.is_off_topic else self.model.read_examples(copy)
        return []

    def keep(self, content: bytes, pairs: list[Example]) -> None:
        self.draft.write(self.file, content)
        self.content, self.pairs = content, pairs

    def index_of(self, pair: Example) -> int | None:
        places = ((own, own.place.line) for own in self.pairs)
        return next((n for n, own in enumerate(places) if own == (pair, pair.place.line)), None)

    def put(self, pair: Example, replaced: Example | None = None) -> int | None:
        """Gives the pair's line, or nothing if the file cannot take it."""
        at = len(self.pairs) if replaced is None else self.index_of(replaced)
        if not self.is_ours or at is None or (self.content.strip() and not self.pairs):
            return None
        dropped, others = self.pairs[at : at + 1], self.pairs[:at] + self.pairs[at + 1 :]
        like = "".join(own.place.source for own in dropped or self.pairs[-1:])
        records = records_for(self.file, pair, like, keeps_rest=bool(dropped))
        for record in [pair.sentence] if self.is_off_topic else records:
            found = self.pairs_in(content := spliced(self.content, dropped, record))
            is_alone = found[at:] and found[:at] + found[at + 1 :] == others
            is_encoded_alike = record.isascii() or is_utf8(self.content)
            if is_alone and is_encoded_alike and self.says(found[at], pair):
                self.keep(content, found)
                return found[at].place.line
        return None

    def says(self, found: Example, pair: Example) -> bool:
        """TOP's files may space a sentence in their own way."""
        ours, theirs = (
            ("".join(own.sentence.split()), own.context, meaning_of(self.model, own))
            for own in (found, pair)
        )
        return ours == theirs

    def remove(self, pairs: Sequence[Example]) -> bool:
        """Gives whether it could."""
        indices = set(map(self.index_of, pairs))
        if not self.is_ours or None in indices:
            return False
        others = [own for n, own in enumerate(self.pairs) if n not in indices]
        found = self.pairs_in(content := spliced(self.content, pairs))
        is_whole = bool(others or self.is_off_topic) and is_json(content) == is_json(self.content)
        if is_done := is_whole and found == others:
            self.keep(content, found)
        return is_done


def tell_readme(draft: Draft, arguments: str, are_used: bool = True) -> None:
    """So that the project's own commands read what the workbench does. They are its first
    `gsgc train` line, and those that end their arguments as it does."""
    readme, words = draft.folder / README, b" " + arguments.encode()
    text = draft.read(readme) if is_writable(draft.folder, readme) else b""
    if not (first := (line := TRAINING.search(text)) and COMMAND.search(text, line.start())):
        return
    last = first["head"].split()[-1]

    def told(command: re.Match[bytes]) -> bytes:
        if command["head"].split()[-1] != last:
            return command[0]
        if not are_used:
            return command[0].replace(words, b"", 1)
        is_taken = command["name"] != b"induce" or not arguments.startswith("--")
        return command["head"] + words * (is_taken and words not in command[0]) + command["rest"]

    draft.write(readme, COMMAND.sub(told, text))
