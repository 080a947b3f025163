import itertools
import os
import time
from types import SimpleNamespace

import pytest

import gsgdsl
from gsgdsl import Database
from gsgrt.databases import probing
from support import library
from support.command import gsgc


def test_a_slow_clock_changes_no_byte_of_a_model(place, tmp_path, monkeypatch):
    def trained():
        grammar, options = gsgdsl.compile("auto"), {"chains": 1, "iterations": 3}
        grammar.train(library.pairs(), database=place.address, **options).save(tmp_path / "m")
        return (tmp_path / "m").read_bytes()

    usual = trained()
    monkeypatch.setattr(probing, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    assert trained() == usual


def test_neither_hash_order_nor_jobs_change_a_model(tmp_path, write):
    path = library.execute(tmp_path / "db", library.SCRIPT)
    data = write("".join(f"{e.sentence}\t{e.logical_form}\n" for e in library.pairs()), "d.tsv")
    for n in (1, 2):
        options = ["--database", path, "--chains", 2, "--iterations", 3, "--jobs", n]
        env = {**os.environ, "PYTHONHASHSEED": str(n)}
        gsgc("train", "auto", data, *options, "-o", tmp_path / f"{n}.model", env=env)
    assert (tmp_path / "1.model").read_bytes() == (tmp_path / "2.model").read_bytes()


@pytest.mark.filterwarnings("error")
def test_a_costly_candidate_is_given_up_long_before_the_timeout(place):
    database = Database(place.address, timeout=60)
    notation = database._notation
    cheap = notation.read("SELECT title FROM book WHERE id = 1")
    costly = notation.read("SELECT COUNT(*) FROM " + ", ".join(f"book b{n}" for n in range(11)))
    prober, began = probing.Prober(database, notation), time.monotonic()
    assert prober(cheap).answer == {("Salt",)}
    assert prober(costly) == (costly, {})
    assert time.monotonic() - began < 30
