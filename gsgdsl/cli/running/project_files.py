"""Works out which files of a folder are a project's grammar, data and test pairs."""

from __future__ import annotations

import json
import re
import shlex
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from gsgdsl.cli.learning.training import train
from gsgdsl.language.syntax.gather import IMPORT, imported_name, shipped_names
from gsgdsl.web.workbench.project import ADDED, README, Project
from gsgrt.base.errors import GsgError, Place, error
from gsgrt.base.files import read_lines, read_text
from gsgrt.inputs.formats.pairs import BY_MODEL

TABLES = (".tsv", ".csv", ".txt", ".jsonl", ".json", ".yml", ".yaml", ".pl", ".bio", ".conll")
# The options of `train` that a README may set. It cannot name a server to connect to.
BY_NAME = ("lexicon", "types", "beliefs", "schema", "off_topic")
FILES = (*BY_NAME, "index", "trees")
SETTINGS = ("vectors", "scoring", "iterations", "chains", "seed", "without", "now")
HOW = "a line such as `gsgc train my.gsg pairs.tsv -o my.model` in README.md names the files"


def stated_in(readme: Path) -> dict[str, Any]:
    """The arguments and options of its first `gsgc train` line."""
    text = read_text(readme) if readme.is_file() else ""
    if not (found := re.search(r"^[ \t]*(?:\$ )?gsgc train ((?:.*\\\n)*.*)", text, re.MULTILINE)):
        return {}
    try:
        words = shlex.split(found[1].replace("\\\n", " "), comments=True)
        stated = train.make_context("train", ["-o", "-", *words], help_option_names=[]).params
    except (ValueError, click.UsageError) as problem:
        place = Place(str(readme), text.count("\n", 0, found.start()) + 1)
        cause = problem.format_message() if isinstance(problem, click.UsageError) else problem
        raise error(f"the `gsgc train` line is wrong: {cause}", place) from None
    return {name: value for name, value in stated.items() if value is not None}


def named(files: list[Path], *stems: str) -> Path | None:
    tables = [file for file in files if file.suffix.lower() in TABLES]
    for stem in stems:
        if own := [file for file in tables if file.stem.lower().replace("-", "_") == stem]:
            if own[1:]:
                message = f"both {own[0].name} and {own[1].name} are in the folder"
                raise error(message, Place(str(own[0].parent)), "rename the one that is not used")
            return own[0]
    return None


def grammar_among(files: list[Path]) -> str:
    """The one that no other imports."""
    grammars = [file for file in files if file.suffix == ".gsg"]
    targets = (target for file in grammars for target in IMPORT.findall(read_text(file)))
    imported = {imported_name("", target) for target in targets}
    roots = [file for file in grammars if file.name not in imported] or grammars
    if roots[1:]:
        message = f"either {roots[0].name} or {roots[1].name} may be the grammar"
        raise error(message, Place(str(roots[0].parent)), HOW)
    return str(roots[0]) if roots else "auto"


def is_log(file: Path) -> bool:
    """Whether it begins with a pair that a language model labelled."""
    with suppress(GsgError, ValueError, AttributeError):
        first = next(read_lines(file), "") if file.suffix.lower() == ".jsonl" else ""
        return bool(BY_MODEL.items() <= json.loads(first).items())
    return False


def find_project(folder: Path, given: dict[str, Any]) -> Project:
    """What was `given` comes first, then what the README says, then the names of the files."""
    try:
        files = sorted(f for f in folder.iterdir() if f.is_file() and not f.name.startswith("."))
    except OSError as problem:
        raise error(f"cannot read it: {problem.strerror}", Place(str(folder))) from None
    stated = stated_in(folder / README)
    options = {name: stated[name] for name in SETTINGS if name in stated}
    options |= {name: folder / stated[name] for name in FILES if name in stated} | given
    for name in BY_NAME:
        if name not in options and (file := named(files, name)):
            options[name] = file
    taught = [folder / file for file in stated.get("taught", ())]
    if taught := taught or list(filter(None, [named(files, "taught")])):
        options["taught"] = tuple(taught)
    if stated:
        grammar, data = stated["grammar"], [folder / file for file in stated["data"]]
        if (folder / grammar).exists() or grammar not in ("auto", *shipped_names()):
            grammar = str(folder / grammar)
    else:
        grammar, data = grammar_among(files), []
    data = data or list(filter(None, [named(files, "train")]))
    data += (file for name in ADDED if (file := folder / name) in files and file not in data)
    if not (data or taught or stated):
        raise error("the folder has no train.tsv", Place(str(folder)), HOW)
    others = [file for file in files if file not in (*data, *taught)]
    test, unlabelled = named(others, "dev", "test"), named(others, "unlabelled", "unlabeled")
    logs = tuple(file for file in others if file != test and is_log(file))
    return Project(folder, grammar, tuple(data), test, options, unlabelled, logs)
