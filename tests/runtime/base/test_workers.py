import itertools
import pickle
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

import gsgdsl
from gsgdsl.cli.base.terminal import input_lines
from gsgrt.base import processes
from gsgrt.base.workers import batches, in_threads
from support.command import gsgc, without_grammars

QUICK = {"chains": 3, "iterations": 4}


@pytest.fixture(scope="module")
def sentences(demo_model):
    return [e.sentence for e in demo_model.examples] * 2 + ["", "zork blork"]


@pytest.fixture
def elsewhere(monkeypatch):
    """Other processes start at once, and do all the tasks."""
    monkeypatch.setattr("gsgrt.base.workers.cores", lambda: 2)
    monkeypatch.setattr(processes, "START_SECONDS", 0)

    def leave_to_others(self):
        if self.packed is None:
            self.pack()

    monkeypatch.setattr(processes.Processes, "run_here", leave_to_others)


def saved(model, path):
    model.save(path)
    return path.read_bytes()


def test_jobs_do_not_change_a_model(demo_model, demo, tmp_path, monkeypatch, elsewhere):
    grammar, options = gsgdsl.compile("datalog"), {"lexicon": demo / "lexicon.tsv", **QUICK}
    alone = saved(grammar.train(demo_model.examples, **options), tmp_path / "1")
    monkeypatch.setattr("gsgrt.training.sampling.forests.ROUND", 7)
    assert saved(grammar.train(demo_model.examples, jobs=3, **options), tmp_path / "3") == alone


def test_jobs_do_not_change_parses_or_their_derivations(demo_model, sentences, elsewhere):
    expected = [demo_model.parse(sentence, 2) for sentence in sentences]
    found = list(demo_model.parse_many(sentences, 2, jobs=2))
    assert found == expected
    for own, other in zip(found, expected, strict=True):
        assert [parse.derivation for parse in own] == [parse.derivation for parse in other]
    assert found[0][0].derivation is not None


def test_jobs_do_not_change_the_folds(demo_model, elsewhere):
    grammar = gsgdsl.compile("datalog")
    options = {**QUICK, "without": "calibration"}  # whose folds the test above has
    scores = [grammar.crossval(demo_model.examples, 3, jobs=n, **options) for n in (1, 2)]
    assert scores[0] == scores[1]
    assert scores[0].correct


def test_the_command_prints_the_same_with_jobs(demo_model, sentences, tmp_path):
    demo_model.save(model := tmp_path / "m")
    text = "\n".join(sentences)
    one, two = (gsgc("parse", model, "--json", "--jobs", n, stdin=text).stdout for n in (1, 2))
    assert one == two
    assert one.count("\n") == len(sentences)


def test_one_model_serves_many_threads(demo_model, sentences):
    expected = [demo_model.parse(sentence) for sentence in sentences]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(demo_model.parse, sentences)) == expected


@pytest.mark.parametrize("jobs", [1, 2])
def test_parsing_reads_only_a_little_ahead(demo_model, jobs):
    counter = itertools.count()
    results = demo_model.parse_many(("Which moons orbit Mars?" for _ in counter), jobs=jobs)
    assert all(itertools.islice(results, 100))
    assert next(counter) < 2000


def test_a_file_is_read_in_constant_memory(write):
    path = write("Which moons orbit Mars?\n" * 200_000, "lines.txt")
    tracemalloc.start()
    try:
        assert sum(1 for _ in input_lines(path, [])) == 200_000
        assert tracemalloc.get_traced_memory()[1] < 500_000
    finally:
        tracemalloc.stop()


def test_a_pickle_opens_in_a_process_with_an_empty_cache(write, tmp_path):
    grammar = gsgdsl.compile(path := write("gsg 1\nnotation term\nstart S\nfeature f: $c -> $c\nS -> P\npreterminal P given f"))  # fmt: skip
    model = grammar.train([gsgdsl.Example("u", "a"), gsgdsl.Example("v", "b")])
    path.unlink()
    script = "import pickle, sys; g, m = pickle.load(sys.stdin.buffer); print(m.parse('v')[0].logical_form, len(g.train(m.examples).examples))"
    environment = without_grammars(tmp_path)
    data = pickle.dumps((grammar, model))
    run = subprocess.run([sys.executable, "-c", script], input=data, env=environment, capture_output=True)  # fmt: skip
    assert run.stdout == b"b 2\n", run.stderr


def test_results_before_a_failure_of_the_input_still_come():
    def items():
        yield from range(5)
        raise ValueError

    seen = []
    with pytest.raises(ValueError):
        for batch in in_threads(list, batches(items(), 2), 2):
            seen += batch
    assert seen == [0, 1, 2, 3, 4]


def test_a_failure_stops_the_other_threads(demo_model):
    def progress(task, done, total):
        if task == "Sampling" and done == 5:
            raise KeyError

    threads = threading.active_count()
    with pytest.raises(KeyError):
        demo_model.train([], iterations=10**9, jobs=2, without="calibration", progress=progress)
    assert threading.active_count() <= threads
