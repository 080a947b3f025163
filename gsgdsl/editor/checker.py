"""Checks the open grammars as they change, and publishes what is wrong with them."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from pathlib import Path

from lsprotocol import types

from gsgdsl.editor.documents import Document
from gsgdsl.editor.project import Project, problems_in
from gsgdsl.language.syntax.gather import shipped_names
from gsgrt.base.errors import Diagnostic, GsgError
from gsgrt.engine.tables import Sources

PAUSE = 0.1  # seconds without a keystroke
HINT = "\nhint: "
SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


def is_library(root: Document) -> bool:
    """A shipped file that is not meant to be a grammar by itself."""
    return root.is_shipped and Path(root.path).stem not in shipped_names()


def shown_in(document: Document, problem: Diagnostic) -> types.Diagnostic:
    """A mistake in a file that cannot be opened is shown at the top of the grammar's own."""
    message = problem.message + (HINT + problem.hint) * bool(problem.hint)
    if problem.place.file == document.path:
        span = document.range(*document.span_of(problem.place))
    else:
        span = document.range(0, len(document.lines[0]))
        message = f"{problem.place}: " * bool(problem.place.file) + message
    return types.Diagnostic(span, message, SEVERITIES[problem.severity], source="gsgc")


class Checker:
    """The compiler works in a thread, so that a large grammar holds up no other request."""

    def __init__(
        self, project: Project, publish: Callable[[str, list[types.Diagnostic]], None]
    ) -> None:
        self.project, self.publish = project, publish
        self.changes = 0
        self.lock = asyncio.Lock()
        self.known: dict[str, tuple[Sources, list[Diagnostic]]] = {}  # by the path of the root
        self.published: set[str] = set()

    async def problems(self, root: Document) -> list[Diagnostic]:
        try:
            sources = self.project.sources(root)
        except GsgError as problem:
            return list(problem.diagnostics)
        if root.path not in self.known or self.known[root.path][0] != sources:
            self.known[root.path] = sources, await asyncio.to_thread(problems_in, sources)
        return self.known[root.path][1]

    async def check(self) -> None:
        """Gives way to any later change, since what it finds would be out of date."""
        own = self.changes = self.changes + 1
        await asyncio.sleep(PAUSE)
        async with self.lock:
            if own != self.changes:
                return
            opened = list(self.project.opened.values())
            roots = {root.path: root for one in opened for root in self.project.roots(one)}
            found: dict[str, list[types.Diagnostic]] = {one.uri: [] for one in opened}
            for root in (root for root in roots.values() if not is_library(root)):
                problems = await self.problems(root)
                if own != self.changes:
                    return
                for problem in problems:
                    document = self.project.find(problem.place.file) or root
                    listed, shown = found.setdefault(document.uri, []), shown_in(document, problem)
                    listed += [shown] * (shown not in listed)
            self.known = {path: pair for path, pair in self.known.items() if path in roots}
            for uri in sorted({*self.published, *found}):
                self.publish(uri, found.get(uri, []))
            self.published = set(found)
