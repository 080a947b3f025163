"""The routes that the page posts to, all under /project."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gsgdsl.web.answers import field, task_of
from gsgdsl.web.pool import Pool
from gsgdsl.web.views.reading import reading
from gsgdsl.web.workbench import browsing, checking, picking
from gsgdsl.web.workbench.editing import Editor, Seen
from gsgdsl.web.workbench.pairs import REAL, TESTED
from gsgdsl.web.workbench.watching import Workbench
from gsgrt.base.errors import error
from gsgrt.inputs.context import read_context
from gsgrt.inputs.corpus import Example

# By who may use them: anyone; whoever may see the training pairs; a project; and one with --write.
OPEN = ("/project/reading", "/project/account")
PRIVATE = ("/project/review",)
READING = ("/project/browse", "/project/queue")
WRITING = tuple(f"/project/{name}" for name in ("pairs", "delete", "rules", "set-aside", "undo"))
PAGE_ROUTES = (*OPEN, *PRIVATE, *READING, *WRITING)

Fields = dict[str, Any]


def pair_in(request: Fields) -> Example:
    sentence, form = (field(request, key, str) for key in ("sentence", "logical_form"))
    return Example(sentence, form, context=read_context(request.get("context")))


def seen_in(request: Fields) -> Seen:
    if not isinstance(old := request.get("old"), dict):
        raise error('"old" must be a pair, with "where" it is')
    return Seen(field(old, "where", str), pair_in(old))


@dataclass
class PageRoutes:
    pool: Pool
    bench: Workbench | None
    timeout: float | None
    min_confidence: float | None
    log: Path | None  # of the fallback's answers

    async def __call__(self, route: str, request: Fields) -> Fields:
        if route == "/project/reading":
            task = task_of(route, request, self.min_confidence, self.timeout)
            options = task.k, task.context, task.min_confidence, task.timeout
            return await self.pool.call(reading, field(request, "sentence", str), *options)
        if route == "/project/account":
            return await self.pool.call(checking.account, pair_in(request))
        if route == "/project/review":
            project = self.bench.folder.find_project() if self.bench else None
            return await self.pool.call(
                checking.review, project, pair_in(request), request.get("calls")
            )
        assert self.bench
        return await (self.read if route in READING else self.write)(self.bench, route, request)

    async def read(self, bench: Workbench, route: str, request: Fields) -> Fields:
        project = bench.folder.find_project()
        if route == "/project/browse":
            query, view = field(request, "query", str, ""), field(request, "view", str, REAL)
            most = field(request, "most", int, 50)
            return await self.pool.call(
                browsing.browse, project, bench.disbelief, query, view, most
            )
        if "skip" in request:
            bench.skipped.add(field(request, "skip", str))
            return {}
        if field(request, "restart", bool, False):
            bench.skipped.clear()
        known = (file.resolve() for file in (*project.taught, *project.logs))
        if self.log and self.log.resolve() not in known:
            project = replace(project, logs=(*project.logs, self.log))
        batch = await self.pool.call(
            picking.next_batch, project, bench.skipped, set(bench.disbelief)
        )
        return batch | {"skipped": len(bench.skipped)}

    async def write(self, bench: Workbench, route: str, request: Fields) -> Fields:
        if route == "/project/pairs":
            seen = seen_in(request) if request.get("old") else None
            role = TESTED if field(request, "as_test", bool, False) else REAL
            return await bench.change(Editor.save, pair_in(request), seen, role)
        if route == "/project/delete":
            return await bench.change(Editor.delete, seen_in(request))
        if route == "/project/undo":
            return await bench.undo()
        return await bench.change(
            Editor.add_rules if route == "/project/rules" else Editor.set_aside
        )
