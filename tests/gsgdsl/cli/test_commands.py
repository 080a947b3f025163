import importlib.metadata
import json
import os
import pty
import subprocess
import sys

import pytest

from support.command import gsgc

QUESTION = "Which moons orbit Venus?"
FORM = "answer(A,(moon(A),orbit(A,B),const(B,planetid(venus))))"


def train(demo, output, *more):
    knowledge = "--lexicon", demo / "lexicon.tsv", "--types", demo / "types.txt"
    return gsgc("train", "datalog", demo / "train.tsv", *more, *knowledge, "-o", output)


@pytest.fixture(scope="module")
def model(demo, tmp_path_factory):
    train(demo, path := tmp_path_factory.mktemp("models") / "demo.model")
    return path


def test_the_demo_parses_unseen_questions():
    printed = gsgc("demo").stdout
    assert FORM in printed
    assert "\n    uranus\n    (1 row)" in printed


def test_a_saved_model_parses_in_a_new_process(model):
    assert gsgc("parse", model, stdin=QUESTION).stdout == FORM + "\n"


def test_json_has_a_line_for_each_line_of_input(model):
    lines = f"{QUESTION}\n\nof of\nWhich probes visited the largest moon of the largest planet?\n"
    run = gsgc("parse", model, "-k", 2, "--json", stdin=lines)
    first, blank, nonsense, ambiguous = map(json.loads, run.stdout.splitlines())
    assert (first["sentence"], first["exact"]) == (QUESTION, True)
    assert first["parses"][0]["logical_form"] == FORM
    best, second = ambiguous["parses"]
    assert second["log_probability"] < best["log_probability"] < 0
    assert (blank["parses"], blank["reason"]) == ([], "the sentence has no words")
    assert nonsense["parses"] == []


def test_one_seed_gives_one_model(model, demo, tmp_path):
    train(demo, tmp_path / "same")
    train(demo, tmp_path / "other", "--seed", 1)
    assert (
        (tmp_path / "same").read_bytes() == model.read_bytes() != (tmp_path / "other").read_bytes()
    )


def test_train_lists_pairs_with_no_derivation_and_goes_on(demo, write, tmp_path):
    odd = write("# odd\nmoons\tmoon(io)\nlist moon probes\tanswer(A,(moon(A),probe(A)))", "odd.tsv")
    notes = train(demo, tmp_path / "m", odd).stderr
    assert f"{odd}:2: no derivation: moons" in notes
    assert f"{odd}:3: ill-typed, but kept" in notes
    assert "91 of 92 pairs have a derivation" in notes
    assert (tmp_path / "m").exists()


def test_eval_counts_answers_and_correct_answers(model, write):
    data = write(f"{QUESTION}\t{FORM}\n{QUESTION}\tanswer(A,moon(A))\nof of\tx\nof of\tx", "d.tsv")
    assert json.loads(gsgc("eval", model, data, "--json").stdout).items() >= {
        "total": 4, "answered": 2, "correct": 1, "precision": 50, "recall": 25, "f1": 33.33,
    }.items()  # fmt: skip


def test_crossval_writes_predictions_in_the_order_of_the_data(demo, tmp_path):
    data, out = demo / "train.tsv", tmp_path / "p.jsonl"
    quick = "--without", "all", "--chains", 1
    run = gsgc("crossval", "datalog", data, "--folds", 4, "--json", "--predictions", out, *quick)
    assert json.loads(run.stdout)["total"] == 90
    sentences = [line.split("\t")[0] for line in data.read_text().splitlines()[1:]]
    assert [json.loads(line)["sentence"] for line in out.read_text().splitlines()] == sentences


def test_check_and_compile_accept_a_shipped_grammar(tmp_path):
    assert gsgc("check", "datalog").stdout == "datalog: no errors\n"
    gsgc("compile", "figure2", "-o", tmp_path)
    assert (tmp_path / "grammar.c").exists()


def test_bad_input_ends_with_1_and_bad_usage_with_2(write, tmp_path):
    grammar, data = write("gsg 1\nS = A"), write("moons\tanswer(A,moon(A)", "d.tsv")
    assert f"{grammar}:2:3: error" in gsgc("check", grammar, status=1).stderr
    assert f"{data}:1:23" in gsgc("train", "datalog", data, "-o", tmp_path / "m", status=1).stderr
    assert "overwrite" in gsgc("train", "datalog", data, "-o", data, status=1).stderr
    assert "did you mean datalog" in gsgc("check", "datalgo", status=1).stderr
    assert "not a model" in gsgc("parse", data, status=1).stderr
    gsgc("parse", status=2)


def test_a_terminal_gets_progress_bars(demo, tmp_path):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "gsgdsl", "train", "datalog", demo / "train.tsv", "-o", "m"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stderr=theirs, cwd=tmp_path, env=environment):
        shown = b""
        while b"have a derivation" not in shown and b"rror" not in shown:
            shown += os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)
    assert b"Sampling" in shown


def test_generate_gives_a_line_for_each_form_and_names_a_bad_one(model):
    run = gsgc("generate", model, "-k", 2, "--json", stdin=f"{FORM}\nf(\nf(a)\n", status=1)
    good, bad, unsayable = map(json.loads, run.stdout.splitlines())
    assert (good["logical_form"], len(good["sentences"])) == (FORM, 2)
    assert gsgc("parse", model, stdin=good["sentences"][0]["sentence"]).stdout == FORM + "\n"
    assert bad["sentences"] == unsayable["sentences"] == []
    assert "stdin:2: error" in run.stderr


def test_sampled_pairs_and_derivations_add_to_a_model(model, write, tmp_path):
    assert len(gsgc("generate", model, "--sample", "-k", 4, stdin=FORM).stdout.splitlines()) == 5
    pairs = write(gsgc("generate", model, "--sample", "--pairs", 5).stdout, "more.tsv")
    marked = write(f"Which [Noun moons] orbit [Name Venus]?\t{FORM}", "marked.tsv")
    run = gsgc("train", model, pairs, "--derivations", marked, "-o", tmp_path / "m")
    assert "96 of 96 pairs" in run.stderr


def test_eval_lists_errors_by_kind(model, write):
    data = write(f"{QUESTION}\t{FORM.replace('venus', 'mars')}\n" * 2 + "of of\tx", "d.tsv")
    errors = json.loads(gsgc("eval", model, data, "--json", "--errors").stdout)["errors"]
    assert {kind: len(wrong) for kind, wrong in errors.items()} == {
        "wrong constant": 2,
        "no parse": 1,
    }
    assert (
        f"wrong constant: 2\n\n  place    {data}:1" in gsgc("eval", model, data, "--errors").stdout
    )


def test_the_version_is_the_package_s():
    assert gsgc("--version").stdout == f"gsgc {importlib.metadata.version('gsgdsl')}\n"


def test_numpy_is_kept_to_one_thread_before_it_is_imported():
    show = "print('numpy' in sys.modules, os.environ['OPENBLAS_NUM_THREADS'])"
    code = f"import atexit, os, sys, gsgdsl.cli; atexit.register(lambda: {show}); gsgdsl.cli.main()"
    unset = {key: value for key, value in os.environ.items() if key != "OPENBLAS_NUM_THREADS"}
    run = subprocess.run([sys.executable, "-c", code, "--help"], env=unset, capture_output=True)
    assert run.stdout.endswith(b"False 1\n")
