"""Runs the examples in the manual."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import gsgdsl

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def shell(command, folder):
    environment = {
        **os.environ,
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    run = subprocess.run(
        ["sh", "-ec", command], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return run.stdout + run.stderr


def test_the_tutorial_does_what_it_says(tmp_path):
    """Each line that the page shows after a command must be in that command's output."""
    folder, ran = tmp_path, 0
    for block in blocks(ROOT / "docs/tutorial.md", "console"):
        for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, _, shown = re.split(r"(?<!\\)(\n)", step, maxsplit=1)
            if command.startswith("cd "):
                folder /= command[3:]
                continue
            output, ran = shell(command, folder), ran + 1
            assert [line for line in shown.splitlines() if line not in output] == [], output
    assert ran > 5


def test_the_tutorial_quotes_the_real_grammar():
    grammar = (ROOT / "grammars/commands/commands.gsg").read_text()
    quoted = [
        line for block in blocks(ROOT / "docs/tutorial.md", "text") for line in block.splitlines()
    ]
    assert quoted
    assert [line for line in quoted if line not in grammar] == []


def test_a_new_project_works_as_it_stands(tmp_path):
    shell("gsgc new project", tmp_path)
    (commands,) = blocks(tmp_path / "project/README.md", "sh")
    assert "F1 100.0" in shell(commands, tmp_path / "project")


def test_the_grammars_in_the_manual_are_sound(write):
    sources = [source for page in PAGES for source in blocks(page, "gsg")]
    assert sources
    assert [gsgdsl.check(write(source)) for source in sources] == [[]] * len(sources)


@pytest.mark.parametrize(
    "code",
    [code for page in PAGES for code in blocks(page, "python")],
    ids=lambda code: str(len(code)),
)
def test_the_python_in_the_manual_runs(code, tmp_path):
    (tmp_path / "grammars").symlink_to(ROOT / "grammars")
    (tmp_path / "example.py").write_text(code)
    runner = "pytest -q" if "def test_" in code else "python"
    assert shell(f"{runner} example.py", tmp_path)
