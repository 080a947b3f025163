"""Gives a grammar that `auto` once wrote the rules that new pairs need, and keeps its edits."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from gsgdsl.auto import is_auto
from gsgdsl.language.syntax.gather import IMPORT, gather, imported_name, with_imports
from gsgdsl.toolchain.driver import tables_of
from gsgdsl.web.workbench.drafts import Draft, is_writable
from gsgdsl.web.workbench.merging import TOKEN, code_in, merged
from gsgdsl.web.workbench.project import Project, name_in
from gsgrt.base.errors import GsgError
from gsgrt.base.files import read_text
from gsgrt.base.progress import no_progress
from gsgrt.databases.database import Database
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example, form_of, with_now
from gsgrt.inputs.follow_ups import is_later_turn
from gsgrt.model import Model
from gsgrt.readings.sentence import Sentence
from gsgrt.search.derivations import best_derivation

ORIGIN = re.compile(r"^# From (\d+) pairs in the \w+ notation", re.MULTILINE)
# Where a project's rules come from.
WORKED_OUT, GROWN, WRITTEN = "auto", "grown", "written"
LACKS_RULE = {"lacks_rule": True}


def origin_of_rules(project: Project) -> str:
    if is_auto(project.grammar):
        return WORKED_OUT
    file = Path(project.grammar)
    is_ours = file.is_file() and is_writable(project.folder, file)
    return GROWN if is_ours and ORIGIN.search(read_text(file)) else WRITTEN


def can_derive(model: Model, pair: Example) -> bool:
    """Whether the rules could, once training has shown them its words. A later turn says only a
    part of its form, which training works out."""
    searcher, form = model._searcher, form_of(pair, model._tables.notation)
    text = searcher.read_pair(pair.sentence, pair.context, form).text
    with suppress(GsgError):  # it is too hard to tell
        return is_later_turn(pair) or bool(
            best_derivation(searcher, Sentence(text, text.words), form)
        )
    return True


def grow(
    draft: Draft,
    project: Project,
    database: Database | None,
    others: Sequence[Example],
    lacking: Sequence[Example],
) -> dict[str, Any]:
    """Drafts a grammar that derives more of the `lacking` pairs, and gives what the page is told.

    Its first comment says from how many pairs it was written. What `auto` writes for those is taken
    to be the text that the user began with.
    """
    from gsgdsl.auto.choosing import Files, write_grammar  # Lark is slow to import
    from gsgdsl.formatting import format_text

    file, options = Path(project.grammar), project.options
    given = {name: options[name] for name in ("lexicon", "types", "schema") if name in options}
    old, sources = draft.read(file), gather(file)
    ours, others = sources.files[sources.root], [pair for pair in others if not pair._is_null]
    origin = ORIGIN.search(ours)
    assert origin

    def written(pairs: Sequence[Example]) -> str:
        files = Files(**given, database=database)
        text = write_grammar(with_now(pairs, options.get("now")), files, no_progress).text
        return format_text(text, str(file))

    with suppress(GsgError):
        base, theirs = written(others[: int(origin[1])]), written([*others, *lacking])
        text = format_text(merged(base, ours, theirs), str(file))
        sources.files[sources.root] = text
        with_imports(sources, [imported_name(sources.root, own) for own in IMPORT.findall(text)])
        trial = Grammar(tables_of(sources)).train(
            lacking, **given, database=database, now=options.get("now"), chains=1, iterations=1
        )
        if len(trial.underivable) < len(lacking):
            if code_in(TOKEN.findall(text)) == code_in(TOKEN.findall(ours)):
                return {}  # as when an earlier pair has led to these rules
            draft.write(file, text.replace("\n", "\r\n" if b"\r\n" in old else "\n").encode())
            return {"grown": name_in(project.folder, file)}
    return LACKS_RULE
