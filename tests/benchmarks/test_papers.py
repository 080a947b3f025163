"""The benchmark of the papers' tables, with the demo's pairs standing in for GeoQuery."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("papers.py")


@pytest.fixture
def folder(demo, tmp_path):
    shutil.copytree(demo, tmp_path / "geoquery")
    return tmp_path


def papers(*arguments):
    command = [sys.executable, SCRIPT, *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_it_prints_the_totals_of_the_corpora_that_are_there(folder, demo_model):
    with open(test := folder / "geoquery/test.tsv", "a") as lines:
        lines.write("Which moons orbit Mars?\tanswer(A,moon(A))\n")
    score = demo_model.evaluate(pairs := demo_model.read_examples(test))
    run = papers(folder)
    assert run.returncode == 0, run.stderr
    assert "Test sentences: 7. Also in training: 1." in run.stdout
    figures = (
        f"{score.precision:.1f} | {score.recall:.1f} | {score.f1:.1f} | 0 | {score.recall:.1f}"
    )
    assert f"| **gsgdsl**, lexicon and types | {figures} |" in run.stdout
    assert "skipping the table atis" in run.stderr
    assert [pair for pair in pairs if pair.sentence in run.stdout + run.stderr] == []


def test_a_mistake_in_a_test_set_is_not_quoted(folder):
    (official := folder / "official/geoquery").mkdir(parents=True)
    (official / "test.tsv").write_text("Which moons are sealed?\tanswer(A,sealed(A)\n")
    run = papers(folder, "geoquery")
    assert (run.returncode, "cannot read" in run.stderr) == (1, True)
    assert "sealed" not in run.stdout + run.stderr


def test_a_table_that_is_asked_for_needs_its_corpus(folder):
    run = papers(folder, "geoquery", "jobs")
    assert (run.returncode, run.stdout) == (1, "")
    assert "the table jobs needs" in run.stderr
