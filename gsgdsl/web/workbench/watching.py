"""Watches a project's files, and trains again when one changes."""

from __future__ import annotations

import asyncio
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from gsgdsl.auto import is_auto
from gsgdsl.language.syntax.gather import path_of
from gsgdsl.toolchain.driver import sources_of
from gsgdsl.web.pool import Pool, Worker
from gsgdsl.web.views.describing import files_of
from gsgdsl.web.workbench import editing, scoring, training
from gsgdsl.web.workbench.drafts import Rewrite, carry_out
from gsgdsl.web.workbench.project import README, Project, name_in, stamp
from gsgdsl.web.worker import WorkerFailed
from gsgrt.base.errors import NOWHERE, Diagnostic, GsgError, GsgWarning, Place, error
from gsgrt.databases.database import Database
from gsgrt.engine.tables import Sources

PAUSE = 0.2  # seconds between looks. A change counts once two looks agree, so a save is whole.
MOST_UNDONE, MOST_REMEMBERED = 50, 20  # changes, and their scores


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


class Scored(NamedTuple):
    look: Look
    pairs: int
    verdicts: scoring.Verdicts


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
    files = [folder.path, folder.path / README, *(last.project.files if last.project else ())]
    return [stamp(file) for file in (*files, *(path_of(sources, own) for own in sources.files))]


def changed_files(before: Look, after: Look) -> list[str]:
    def versions(look: Look) -> dict[str, object]:
        project = look.project
        assert project
        names = (name_in(project.folder, file) for file in project.files)
        return dict(zip(names, look.stamps, strict=True)) | (
            look.sources.files if look.sources else {}
        )

    old, new = versions(before), versions(after)
    return [name for name in new | old if old.get(name) != new.get(name)]


def is_teaching(before: Look, after: Look) -> bool:
    """Whether only the files of a language model's pairs have changed."""
    if not (project := after.project) or project != before.project:
        return False
    return set(changed_files(before, after)) <= {name_in(project.folder, f) for f in project.taught}


class Workbench:
    """`state` is what the page shows. The pool keeps the last model that could be trained."""

    def __init__(self, folder: Folder, pool: Pool, database: Database | None) -> None:
        self.folder, self.pool, self.database = folder, pool, database
        self.may_write, self.writing = folder.may_write, asyncio.Lock()
        self.state: dict[str, Any] = {"name": folder.path.resolve().name}
        self.trainer, self.version = Worker(), time.time_ns() // 10**6
        self.changes = deque[list[Rewrite]](maxlen=MOST_UNDONE)
        self.written: Look | None = None  # what the page left, until training has begun on it
        self.scored: Scored | None = None
        self.disbelief: dict[str, training.Disbelief] = {}
        self.skipped = set[str]()  # sentences of the queue
        self.update(status="training", writable=self.may_write, undoable=0, history=[])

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
        """A change in an editor stops a training. One from the page or a teacher waits for it to
        end, or a quick labeller would never get a model."""
        last = look_at(self.folder)
        begun, renewal = last, asyncio.create_task(self.renew(last))
        glance: list[object] = []
        try:
            while True:
                await asyncio.sleep(PAUSE)
                glance, earlier = glance_at(self.folder, last), glance
                is_settled = last == begun and not self.written and self.state["status"] != "failed"
                if glance == earlier and is_settled:
                    continue
                last, before = look_at(self.folder), last
                is_by_us = last == self.written or is_teaching(begun, last)
                must_wait = is_by_us and not renewal.done()
                if last == before and (last != begun or self.written) and not must_wait:
                    renewal.cancel()
                    await asyncio.wait([renewal])
                    self.written = None
                    begun, renewal = last, asyncio.create_task(self.renew(last))
        finally:
            renewal.cancel()
            await asyncio.wait([renewal])
            await self.trainer.stop()

    async def renew(self, look: Look) -> None:
        """Each training has a new process, since one can never unload a grammar's library."""
        if look.sources and (files := files_of(look.sources)) != self.state.get("files"):
            self.update(files=files, rules={})
        problems, status = list(look.problems), "failed"
        try:
            if look.project:
                await self.train(look.project, look.sources, problems)
                status = "ready"  # whatever is wrong with the test file
                await self.test(look, problems)
        except GsgError as problem:
            problems[:0] = problem.diagnostics
        except WorkerFailed as problem:
            problems.insert(0, Diagnostic(NOWHERE, str(problem)))
        if status == "ready" and any(one.severity == "error" for one in problems):
            self.state.pop("test", None)
        status = "training" if self.written else status
        self.update(status=status, problems=self.shown(problems, look.sources))
        await self.trainer.stop()
        await self.trainer.started()  # which is then ready for the next change

    async def train(
        self, project: Project, sources: Sources | None, problems: list[Diagnostic]
    ) -> None:
        self.update(status="training")
        began = time.monotonic()
        packed, description, found = await self.trainer.call(training.train, project, self.database)
        self.pool.packed = packed
        problems += found
        self.update(
            **description,
            status="training" if self.written else "testing",
            model=self.version,
            seconds=time.monotonic() - began,
            trained_on=[name_in(project.folder, f) for f in project.files if f != project.test],
            test_file=project.test and name_in(project.folder, project.test),
            problems=self.shown(problems, sources),
        )

    async def test(self, look: Look, problems: list[Diagnostic]) -> None:
        assert look.project
        self.disbelief = await self.trainer.call(training.disbelieved)
        if not look.project.test:
            self.state.pop("test", None)
            return
        score, verdicts, found = await self.trainer.call(scoring.test, look.project)
        problems += found
        last, self.scored = self.scored, Scored(look, self.state["pairs"], verdicts)
        step = {key: score[key] for key in ("right", "total")} | {"model": self.state["model"]}
        if last:
            step["files"] = changed_files(last.look, look)
            step["more_pairs"] = self.scored.pairs - last.pairs
            step |= scoring.fixed_and_broken(last.verdicts, verdicts)
        history = [step, *self.state["history"]][:MOST_REMEMBERED]
        self.update(test=score | {"file": self.state["test_file"]}, history=history)

    def note_writing(self) -> None:
        self.written = look_at(self.folder)
        self.update(status="training", undoable=len(self.changes))

    async def change(
        self, method: Callable[..., dict[str, Any]], *arguments: Any
    ) -> dict[str, Any]:
        """`method` is one of `Editor`'s."""
        async with self.writing:
            project = self.folder.find_project()
            report, rewrites = await self.pool.call(editing.change, project, method, *arguments)
            if rewrites:
                self.changes.append(rewrites)
                self.note_writing()
            return report

    async def undo(self) -> dict[str, Any]:
        """A change that cannot be taken back stays, as it may be once its file is as it was."""
        async with self.writing:
            if not self.changes:
                raise error("there is nothing to undo")
            carry_out(self.folder.path, [rewrite.reversed() for rewrite in self.changes[-1]])
            files = [name_in(self.folder.path, rewrite.file) for rewrite in self.changes.pop()]
            self.note_writing()
            return {"restored": files}
