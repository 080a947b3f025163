"""Watches a project's files, and trains again when one changes."""

from __future__ import annotations

import asyncio
import os
import time
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from gsgdsl.auto import is_auto
from gsgdsl.language.syntax.gather import path_of
from gsgdsl.toolchain.driver import sources_of
from gsgdsl.web import reports
from gsgdsl.web.adding import add_pair
from gsgdsl.web.pool import Pool, Worker
from gsgdsl.web.project import Project, name_in
from gsgdsl.web.worker import WorkerFailed
from gsgrt.base.errors import NOWHERE, Diagnostic, GsgError, GsgWarning, Place
from gsgrt.databases.database import Database
from gsgrt.engine.tables import Sources

PAUSE = 0.2  # seconds between looks. A change counts once two looks agree, so a save is whole.


class Folder(NamedTuple):
    path: Path
    find_project: Callable[[], Project]
    may_write: bool = False


class Look(NamedTuple):
    """All that a model depends on."""

    project: Project | None = None
    sources: Sources | None = None
    stamps: tuple[object, ...] = ()
    problems: tuple[Diagnostic, ...] = ()


def stamp(file: Path | str) -> object:
    try:
        status = os.stat(file)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def look_at(folder: Folder) -> Look:
    try:
        with warnings.catch_warnings(action="ignore", category=GsgWarning):  # training has them
            project = folder.find_project()
            sources = None if is_auto(project.grammar) else sources_of(project.grammar)
    except GsgError as problem:
        return Look(problems=problem.diagnostics)
    except OSError as problem:
        cause = f"cannot read it: {problem.strerror}"
        return Look(problems=(Diagnostic(Place(str(problem.filename)), cause),))
    return Look(project, sources, tuple(map(stamp, project.files)))


def glance_at(folder: Folder, last: Look) -> list[object]:
    """Far cheaper than a look. While it stays the same, so does a look that had no errors."""
    sources = last.sources or Sources("", {})
    files = [folder.path, folder.path / "README.md", *(last.project.files if last.project else ())]
    return [stamp(file) for file in (*files, *(path_of(sources, own) for own in sources.files))]


class Workbench:
    """`state` is what the page shows. The pool keeps the last model that could be trained."""

    def __init__(self, folder: Folder, pool: Pool, database: Database | None) -> None:
        self.folder, self.pool, self.database = folder, pool, database
        self.may_write, self.writing = folder.may_write, asyncio.Lock()
        self.state: dict[str, Any] = {"name": folder.path.resolve().name}
        self.trainer, self.version = Worker(), time.time_ns() // 10**6
        self.update(status="training", writable=self.may_write)

    def update(self, **changes: Any) -> None:
        self.version += 1
        self.state |= {**changes, "version": self.version}

    def shown(self, problems: Iterable[Diagnostic], sources: Sources | None) -> list[Any]:
        names = {path_of(sources, name): name for name in sources.files} if sources else {}
        return [
            {
                "file": names.get(one.place.file) or name_in(self.folder.path, one.place.file)
                if one.place.file
                else "",
                "line": one.place.line,
                "severity": one.severity,
                "message": one.message,
                "hint": one.hint,
            }
            for one in problems
        ]

    async def watch(self) -> None:
        last = look_at(self.folder)
        begun, training = last, asyncio.create_task(self.renew(last))
        glance: list[object] = []
        try:
            while True:
                await asyncio.sleep(PAUSE)
                glance, earlier = glance_at(self.folder, last), glance
                if glance == earlier and last == begun and self.state["status"] != "failed":
                    continue
                last, before = look_at(self.folder), last
                if last == before and last != begun:
                    training.cancel()
                    await asyncio.wait([training])
                    begun, training = last, asyncio.create_task(self.renew(last))
        finally:
            training.cancel()
            await asyncio.wait([training])
            await self.trainer.stop()

    async def renew(self, look: Look) -> None:
        """Each training has a new process, since one can never unload a grammar's library."""
        if look.sources and (files := reports.files_of(look.sources)) != self.state.get("files"):
            self.update(files=files, rules={})
        problems = list(look.problems)
        try:
            if look.project:
                await self.train(look.project, look.sources, problems)
        except GsgError as problem:
            problems[:0] = problem.diagnostics
        except WorkerFailed as problem:
            problems.insert(0, Diagnostic(NOWHERE, str(problem)))
        has_failed = any(one.severity == "error" for one in problems)
        status = "failed" if has_failed else "ready"
        self.update(status=status, problems=self.shown(problems, look.sources))
        await self.trainer.stop()
        await self.trainer.started()  # which is then ready for the next change

    async def train(
        self, project: Project, sources: Sources | None, problems: list[Diagnostic]
    ) -> None:
        self.update(status="training")
        began = time.monotonic()
        packed, description, found = await self.trainer.call(reports.train, project, self.database)
        self.pool.packed = packed
        problems += found
        self.update(
            **description,
            status="testing",
            model=self.version,
            seconds=time.monotonic() - began,
            trained_on=[name_in(project.folder, f) for f in project.files if f != project.test],
            problems=self.shown(problems, sources),
        )
        self.state.pop("test", None)
        if project.test:
            score, found = await self.trainer.call(reports.test, project)
            problems += found
            self.update(test={**score, "file": name_in(project.folder, project.test)})

    async def add(self, sentence: str, logical_form: str) -> str:
        async with self.writing:
            project = self.folder.find_project()
            return await self.pool.call(add_pair, project, sentence, logical_form)
