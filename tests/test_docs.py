"""Runs the examples in the manual. docs/contributing.md says how they are written."""

import io
import itertools
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

import gsgdsl
from gsgdsl.cli import main
from gsgdsl.language.syntax.parse import parse_statement, split_statements

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
# The pages of a walk are run in order, in one folder.
WALKS = [
    ["teaching.md"],
    ["tutorial.md", "writing.md"],
    *([f"recipes/{page.name}"] for page in sorted(DOCS.glob("recipes/*.md"))),
]
# Confidences, scores and estimates, which move whenever training is improved.
UNSTEADY = re.compile(r"-?\d+\.\d\d\d?\b|(?<=about )\d+|(?<=take )\d+|(?<=models got )\d+")
# Commands that are run only for what they print.
ANSWERS = re.compile(r"gsgc (parse|ask|generate|explain|eval|check|test)\b|python3 \w+\.py")


def blocks(page):
    """Each fenced block's language, title and text."""
    return re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text(), re.M | re.S)


def texts(pages, language):
    return [text for page in pages for own, _, text in blocks(page) if own == language]


def sh(command):
    return subprocess.run(["sh", "-ec", command], stdout=subprocess.PIPE, text=True, check=True)


def run(command, monkeypatch):
    """Gives all that a command prints. `gsgc` runs in this process, which halves the time."""
    if command.startswith("cd "):
        monkeypatch.chdir(command[3:])
        return ""
    if not (found := re.fullmatch(r"(?:(.*) \| )?(gsgc .*)", command, re.S)):
        return sh(command.replace("python3", shlex.quote(sys.executable))).stdout
    monkeypatch.setattr(sys, "argv", shlex.split(found[2].replace("\\\n", "")))
    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)  # which `main` replaces
    piped, output = io.BytesIO(sh(found[1] or ":").stdout.encode()), io.StringIO()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(piped)))
    with redirect_stdout(output), redirect_stderr(output), pytest.raises(SystemExit) as ending:
        main()
    assert not ending.value.code, f"{command}\n{output.getvalue()}{ending.value.code}"
    return output.getvalue()


def steady(text):
    lines = UNSTEADY.sub("#", text).replace("confidence #; ", "").splitlines()
    return [" ".join(line.split()) for line in lines if line.strip()]


def missing(shown, output):
    """The first line that was not printed, whole and in its turn. `...` stands for any text."""
    printed = iter(steady(output))
    for line in steady(shown):
        pattern = ".*".join(map(re.escape, line.split("...")))
        if line != "..." and not any(re.fullmatch(pattern, own) for own in printed):
            return line
    return None


@pytest.mark.parametrize(
    ("shown", "is_there"),
    [
        ("confidence 0.50\nf(5)", True),
        ("f(...)\n...\nend", True),
        ("f(6)", False),
        ("f(5", False),
        ("end\nf(5)", False),
    ],
)
def test_output_is_compared_by_whole_lines_in_order(shown, is_there):
    assert (missing(shown, "confidence 0.71\nf(5)\nmore\nend\n") is None) == is_there


@pytest.mark.parametrize("walk", WALKS, ids=lambda walk: walk[0])
def test_a_page_does_what_it_says(walk, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    compared = 0
    for language, title, text in (block for page in walk for block in blocks(DOCS / page)):
        if title.startswith("From "):
            source = " ".join(Path(title.removeprefix("From ")).read_text().split())
            assert [line for line in steady(text) if line not in source] == []
        elif title:
            Path(title).write_text(text)
        elif language == "console":
            for step in re.split(r"^\$ ", text, flags=re.M)[1:]:
                command, shown = re.split(r"(?<!\\)\n", step, maxsplit=1)
                output = run(command, monkeypatch)
                assert missing(shown, output) is None, f"{command}\n{output}"
                assert shown or not ANSWERS.search(command), f"{command} shows no output"
                compared += bool(shown)
    assert compared >= 2


def test_a_new_project_works_as_it_stands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (commands,) = texts([ROOT / "grammars/commands/README.md"], "sh")
    steps = ["gsgc new project", "cd project", *commands.splitlines()]
    assert "F1 100.0" in "".join(run(step, monkeypatch) for step in steps)


def test_whole_grammars_are_sound_and_parts_are_well_formed(write):
    sources = texts(PAGES, "gsg")
    whole = [source for source in sources if source.startswith("gsg 1")]
    assert whole
    assert [gsgdsl.check(write(source)) for source in whole] == [[]] * len(whole)
    for part in set(sources).difference(whole):
        for statement in split_statements(part, "the manual"):
            parse_statement(statement)


def programs(page):
    """Each Python block that is no file, with the `text` block after it, or else with no output."""
    for (language, title, code), after in itertools.pairwise([*blocks(page), ("", "", "")]):
        if language == "python" and not title:
            yield code, after[2] if after[0] == "text" else ""


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        pytest.param(*program, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, program in enumerate(programs(page), 1)
    ],
)
def test_python_prints_just_what_its_page_shows(code, shown, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("grammars").symlink_to(ROOT / "grammars")
    Path("example.py").write_text(code)
    tests = [own for name, own in runpy.run_path("example.py").items() if name.startswith("test_")]
    for test in tests:
        test()
    assert tests or shown
    assert steady(capsys.readouterr().out) == steady(shown)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", DOCS / "index.md"], ids=lambda page: page.stem
)
def test_a_first_page_shows_what_its_commands_print(page, tmp_path, monkeypatch):
    """The tutorial's pairs stand for the reader's. The output is in a comment or the next block."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "grammars/commands/train.tsv", "pairs.tsv")
    (commands,) = [text for text in texts([page], "sh") if "| gsgc parse" in text]
    commands, _, comment = commands.partition("#")
    printed = [run(command.strip(), monkeypatch) for command in commands.splitlines()]
    assert steady(printed[-1]) == steady(comment or texts([page], "json")[0])


def test_the_site_lists_every_public_name():
    listed = re.findall(r"^::: gsgdsl\.(\w+)$", (DOCS / "api.md").read_text(), re.M)
    assert sorted(listed) == sorted([*gsgdsl.__all__, "testing"])


def test_ci_runs_the_test_command_of_the_readme():
    (command,) = [text.strip() for text in texts(PAGES[:1], "sh") if "pytest" in text]
    script = (ROOT / ".ci/run").read_text()
    assert [step for step in command.split(" && ") if step not in script] == []
