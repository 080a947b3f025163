"""The files that an editor works on, saved or not, and which of them make up a grammar."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from pygls.uris import from_fs_path
from pygls.workspace import PositionCodec

from gsgdsl.editor.documents import Document
from gsgdsl.formatting.files import MARK, encoding_of, grammars_in
from gsgdsl.language.syntax.gather import with_imports
from gsgdsl.toolchain.passes import front_end
from gsgrt.base.errors import Diagnostic, GsgError
from gsgrt.base.files import read_bytes, read_text
from gsgrt.base.stacks import with_room
from gsgrt.engine.tables import Sources


def problems_in(sources: Sources) -> list[Diagnostic]:
    """What `gsgc check` reports."""
    try:
        return with_room(front_end)(sources)[1]
    except GsgError as problem:
        return list(problem.diagnostics)


class Project:
    def __init__(self, codec: PositionCodec) -> None:
        self.codec = codec
        self.folders: list[str] = []
        self.opened: dict[str, Document] = {}  # by path, as are the others
        self.saved: dict[str, tuple[tuple[int, int], Document]] = {}
        self.listed: list[str] = []

    def look_around(self) -> None:
        """Lists the grammars in the editor's folders, and those beside an open file."""
        found = [path for folder in self.folders for path in grammars_in(Path(folder))]
        for folder in {Path(path).parent for path in self.opened}:
            with suppress(OSError):
                found += folder.glob("*.gsg")
        self.listed = sorted({os.path.abspath(path) for path in found})

    def read(self, path: str) -> Document | None:
        """None if there is no such file, and an error if it is not text."""
        if path in self.opened:
            return self.opened[path]
        if not os.path.isfile(path):
            return None
        status = os.stat(path)
        stamp = status.st_mtime_ns, status.st_size
        if path not in self.saved or self.saved[path][0] != stamp:
            read_text(path)  # which refuses what the compiler would
            data = read_bytes(path)
            typed = data.decode(encoding_of(data), "replace").removeprefix(MARK)
            self.saved[path] = stamp, Document(path, from_fs_path(path) or path, typed, self.codec)
        return self.saved[path][1]

    def find(self, path: str) -> Document | None:
        try:
            return self.read(path)
        except (GsgError, OSError):
            return None

    def imports(self, document: Document) -> Iterator[Document]:
        """Those that it takes rules from."""
        return filter(None, map(self.find, document.imports))

    def below(self, document: Document) -> set[str]:
        """The paths of those that it takes rules from, directly or not."""
        found, waiting = set[str](), [document]
        while waiting:
            new = [one for one in self.imports(waiting.pop()) if one.path not in found]
            found.update(one.path for one in new)
            waiting += new
        return found

    def roots(self, document: Document) -> list[Document]:
        """The files that import it, directly or not, and that none imports. Or else itself."""
        known = filter(None, map(self.find, sorted({*self.listed, *self.opened})))
        above = {one: below for one in known if document.path in (below := self.below(one))}
        imported = set[str]().union(*above.values())
        return [one for one in above if one.path not in imported] or [document]

    def sources(self, root: Document, changed: Mapping[str, str] | None = None) -> Sources:
        """`changed` has texts to take in place of those of some files."""

        def text_of(path: str) -> str | None:
            document = self.read(path)
            return (changed or {}).get(path, document.text) if document else None

        folder, name = os.path.split(root.path)
        return with_imports(Sources(name, {}, folder), [name], text_of)
