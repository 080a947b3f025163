"""In a worker: each change that the page may make to a project."""

from __future__ import annotations

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from gsgdsl.web.workbench.drafts import Draft, Rewrite
from gsgdsl.web.workbench.growing import (
    GROWN,
    LACKS_RULE,
    WORKED_OUT,
    can_derive,
    grow,
    origin_of_rules,
)
from gsgdsl.web.workbench.pair_files import PairFile, tell_readme
from gsgdsl.web.workbench.pairs import REAL, TAUGHT, TESTED, meaning_of, pairs_of
from gsgdsl.web.workbench.project import ADDED, OFF_TOPIC, TEST, Project, name_in
from gsgdsl.web.workbench.records import json_line
from gsgdsl.web.worker import Desk
from gsgrt.base.errors import GsgWarning, error
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.knowledge.taught import sentence_key

HELD_OUT = 5  # one pair in so many is set aside


class Seen(NamedTuple):
    """A pair as the page last saw it."""

    where: str
    pair: Example


def one_line(text: str) -> str:
    text = unicodedata.normalize("NFC", re.sub(r"\s*[^\S ]\s*", " ", text).strip())
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise error("the pair has a control character, or half of a character")
    return text


class Editor:
    """Each public method drafts one change, and gives what the page is told of it."""

    def __init__(self, desk: Desk, project: Project) -> None:
        self.model, self.database, self.project = desk.model, desk.database, project
        self.pairs, self.draft = pairs_of(desk.model, project), Draft(project.folder)

    def _file(self, path: Path | str) -> PairFile:
        off_topic = self.project.options.get("off_topic", self.project.folder / OFF_TOPIC)
        return PairFile(self.draft, self.model, Path(path), Path(path) == off_topic)

    def _is_off_topic(self, pair: Example) -> bool:
        """Without a schema, training takes a null among the pairs for a form like any other."""
        return pair._is_null and "schema" not in self.project.options

    def _homes(self, pair: Example, role: str) -> list[tuple[Path, str]]:
        """The files that may take it, each with any words that the README's command needs."""
        project, folder = self.project, self.project.folder
        if role == TESTED:
            return [(project.test or folder / TEST, "")]
        if self._is_off_topic(pair):
            given = project.options.get("off_topic")
            return [(given, "") if given else (folder / OFF_TOPIC, f"--off-topic {OFF_TOPIC}")]
        named = (file for file in project.data if file.name not in ADDED)
        own = [(file, file.name if file.stem == "train" else "") for file in named]
        return [*own, *((folder / name, name) for name in ADDED[not own :])]

    def _append(self, pair: Example, role: str) -> str:
        for file, arguments in (homes := self._homes(pair, role)):
            if line := self._file(file).put(pair):
                if arguments:
                    tell_readme(self.draft, arguments)
                return f"{name_in(self.project.folder, file)}:{line}"
        names = " nor ".join(file.name for file, _ in homes)
        refusal = f"neither {names} is a" if homes[1:] else f"{names} is no"
        raise error(f"{refusal} file of the folder that takes it")

    def _remove(self, pairs: Sequence[Example]) -> None:
        """They are of one file."""
        file = self._file(pairs[0].place.file)
        if file.file.name in ADDED and file.pairs == list(pairs):
            self.draft.write(file.file, None)
            tell_readme(self.draft, file.file.name, are_used=False)
        elif not file.remove(pairs):
            where = self.pairs.where(pairs[0].place)
            raise error(f"{where} cannot be taken out of its file from here: use your editor")

    def _take_out(self, pairs: Iterable[Example]) -> None:
        by_file = defaultdict[str, list[Example]](list)
        for pair in pairs:
            by_file[pair.place.file].append(pair)
        for own in by_file.values():
            self._remove(own)

    def _taught_like(self, tested: Iterable[Example]) -> list[Example]:
        """A test sentence would not count while a teacher's pair had it."""
        keys = {sentence_key(pair.sentence) for pair in tested}
        taught = (entry.pair for entry in self.pairs.entries if entry.role == TAUGHT)
        return [pair for pair in taught if sentence_key(pair.sentence) in keys]

    def _checked(self, given: Example, role: str, old: Example | None) -> Example:
        pair = Example(
            one_line(given.sentence), one_line(given.logical_form), context=given.context
        )
        if not self.model._tables.splitter.split(pair.sentence).words:
            raise error("the sentence has no words")
        if not pair._is_null:
            form_of(pair, self.model._tables.notation)
        elif role == REAL and self._is_off_topic(pair):
            pair = replace(pair, context=None)
        for other in (other for other in self.pairs.alike(pair, role) if other is not old):
            where = self.pairs.where(other.place)
            if meaning_of(self.model, other) == meaning_of(self.model, pair):
                raise error(f"{where} already has this pair")
            raise error(f"{where} has this sentence with another form: correct that line")
        return pair

    def _rules_for(self, pair: Example, old: Example | None) -> dict[str, Any]:
        """Whether the grammar lacks a rule for the pair, and whether it has been given one."""
        origin = origin_of_rules(self.project)
        if origin == WORKED_OUT or pair._is_null or can_derive(self.model, pair):
            return {}
        if origin != GROWN:
            return LACKS_RULE
        others = [other for other in self.pairs.data if other is not old]
        return grow(self.draft, self.project, self.database, others, [pair])

    def save(self, given: Example, seen: Seen | None = None, role: str = REAL) -> dict[str, Any]:
        """A teacher's pair stays in its file, where the real one overrules it."""
        entry = self.pairs.find(*seen) if seen else None
        if entry and entry.role == TAUGHT and Path(entry.pair.place.file) in self.project.taught:
            entry = None
        old, role = entry and entry.pair, TESTED if entry and entry.role == TESTED else role
        pair, line = self._checked(given, role, old), None
        if old:
            file = self._file(old.place.file)
            if role == TESTED or file.is_off_topic == self._is_off_topic(pair):
                line = file.put(pair, old)
            if not line:
                self._remove([old])
        where = self.pairs.where(old.place) if old and line else self._append(pair, role)
        if role == TESTED:
            self._take_out(self._taught_like([pair]))
        return {"added": where} | (self._rules_for(pair, old) if role == REAL else {})

    def delete(self, seen: Seen) -> dict[str, Any]:
        self._remove([pair := self.pairs.find(*seen).pair])
        return {"deleted": self.pairs.where(pair.place)}

    def add_rules(self) -> dict[str, Any]:
        """For pairs that were written in an editor."""
        sentences = {pair.sentence for pair in self.model.underivable}
        lacking = [pair for pair in self.pairs.data if pair.sentence in sentences]
        others = [pair for pair in self.pairs.data if pair.sentence not in sentences]
        if lacking and origin_of_rules(self.project) == GROWN:
            report = grow(self.draft, self.project, self.database, others, lacking)
            if "grown" in report:
                return report
        raise error("no rules could be worked out: correct those pairs, or write the rules")

    def set_aside(self) -> dict[str, Any]:
        """Starts a test file."""
        real = [pair for pair in self.pairs.data if not pair._is_taught]
        if self.project.test or not (moved := real[HELD_OUT - 1 :: HELD_OUT]):
            raise error(f"that needs {HELD_OUT} real pairs, and a project with no test file")
        self._take_out([*moved, *self._taught_like(moved)])
        if self.draft.read(test := self.project.folder / TEST):
            raise error(f"the folder already has a {TEST}")
        self.draft.write(test, "".join(json_line(pair) + "\n" for pair in moved).encode())
        return {"moved": len(moved), "file": TEST}


def change(
    desk: Desk, project: Project, method: Callable[..., dict[str, Any]], *arguments: Any
) -> tuple[dict[str, Any], list[Rewrite]]:
    """Makes the change that a method of `Editor` drafts."""
    with warnings.catch_warnings(action="ignore", category=GsgWarning):
        editor = Editor(desk, project)
        return method(editor, *arguments), editor.draft.commit()
