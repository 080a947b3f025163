"""A real Dask cluster on loopback, whose workers start with no grammars."""

import socket
import subprocess
import sys

import pytest

import gsgdsl
from gsgdsl.resources import bundled
from support import assistant, library
from support.command import gsgc, without_grammars

distributed = pytest.importorskip("distributed")
FOLDER = bundled("grammars") / "commands"
QUICK = {"chains": 2, "iterations": 4, "without": "calibration"}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The client, and each worker's process and cache."""
    local = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
    with local, distributed.Client(local, set_as_default=False) as client:
        workers = []
        for _ in range(2):
            cache = tmp_path_factory.mktemp("cache")
            command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
            command += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
            environment = without_grammars(cache)
            workers.append((subprocess.Popen(command, env=environment, cwd=cache.parent), cache))
        try:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
        finally:
            for process, _ in workers:
                process.kill()
                process.wait()


@pytest.fixture(scope="module")
def grammar():
    return gsgdsl.compile("commands")


@pytest.fixture(scope="module")
def model(grammar):
    return grammar.train(grammar.read_examples(FOLDER / "train.tsv"))


def test_chains_and_folds_give_what_one_machine_gives(cluster, grammar, model, tmp_path):
    client, workers = cluster
    grammar.train(model.examples, client=client).save(tmp_path / "there")
    model.save(tmp_path / "here")
    assert (tmp_path / "there").read_bytes() == (tmp_path / "here").read_bytes()
    assert not any(list(cache.glob("grammar-*")) for _, cache in workers)  # they get the tables
    options = {"split": "shapes", "seed": 3, **QUICK}
    there = grammar.crossval(model.examples, 2, client=client, **options)
    assert there.correct and there == grammar.crossval(model.examples, 2, **options)


def test_auto_ranks_sql_by_the_rows_of_a_database(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # which is not the workers' folder
    library.execute("books.sqlite", library.SCRIPT)
    auto, pairs = gsgdsl.compile("auto"), library.pairs()
    options = {"database": "books.sqlite", "scoring": "loglinear", **QUICK}
    there, here = (auto.train(pairs, client=own, **options) for own in (cluster[0], None))
    assert there._learned.feature_weights.keys() == here._learned.feature_weights.keys()
    score = there.evaluate(pairs, database="books.sqlite", client=cluster[0], timeout=60)
    assert score.correct == here.evaluate(pairs, database="books.sqlite").correct > 25


def test_auto_with_vectors_and_span_scores_gives_the_same_folds(cluster):
    auto = gsgdsl.compile("auto")
    pairs = assistant.pairs(assistant.flat_frame, 24)
    options = {"vectors": "sentence-transformers/all-MiniLM-L6-v2", **QUICK}
    there, here = (auto.crossval(pairs, 2, client=own, **options) for own in (cluster[0], None))
    assert there.correct == here.correct > 0
    for own, other in zip(there.outcomes, here.outcomes, strict=True):
        assert [p.logical_form for p in own.result] == [p.logical_form for p in other.result]


def test_the_commands_take_an_address(cluster, model, tmp_path):
    address, path = cluster[0].scheduler.address, tmp_path / "m"
    gsgc("train", "commands", FOLDER / "train.tsv", "-o", path, "--scheduler", address)
    text = "\n".join(example.sentence for example in model.examples)
    there = gsgc("parse", path, "--scheduler", address, stdin=text).stdout
    assert there.splitlines() == [model.parse(line)[0].logical_form for line in text.splitlines()]


def test_a_worker_can_be_lost_midway(cluster, model):
    client, workers = cluster
    sentences = [example.sentence for example in model.examples] * 50
    found = []
    for result in model.parse_many(sentences, client=client):
        if len(found) == len(sentences) // 3:
            workers[0][0].kill()
        found.append(result)
    assert len(client.nthreads()) == 1
    assert found == list(model.parse_many(sentences))


def test_an_address_with_no_scheduler_is_reported(model, tmp_path, monkeypatch):
    from gsgdsl.cli.base import cluster

    monkeypatch.setattr(cluster, "TIMEOUT", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and does not listen
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(gsgdsl.GsgError, match="cannot reach"), cluster.connected(address):
            pass
