import shutil
import warnings
from dataclasses import replace

import pytest

import gsgdsl
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain import engine
from gsgdsl.toolchain.driver import link, tables_of
from gsgrt.base.digests import seal
from gsgrt.engine import prebuilt
from gsgrt.grammar import Grammar

QUICK = {"chains": 1, "iterations": 4, "without": ["calibration", "spans"]}
GREETING = 'gsg 1\nnotation term\nstart S\nS -> "hello" for greeting\n'
HELLO = [gsgdsl.Example("hello", "greeting")]


def unseen(name, mark):
    """A shipped grammar of which the cache has nothing."""
    sources = gather(name)
    sources.files[sources.root] += f"\n# {mark}\n"
    return Grammar(tables_of(sources))


def test_c_is_built_beside_long_work_and_changes_no_result(demo, tmp_path):
    grammar = unseen("datalog", tmp_path)
    library, pairs = grammar._tables.library, grammar.read_examples(demo / "train.tsv")

    def train(name):
        model = grammar.train(pairs, lexicon=demo / "lexicon.tsv", **QUICK)
        model.save(tmp_path / name)
        return model

    def results(model):
        return [(model.parse(p.sentence, 3), model.generate(p.logical_form)) for p in pairs[::3]]

    expected = results(model := train("tables"))
    assert 0 < library.cases.interpreted < library.patience and not library.builder.ident
    library.patience = library.cases.interpreted
    assert results(model) == expected
    library.builder.join()
    assert library.runs_generated
    interpreted = library.cases.interpreted
    assert results(model) == expected == results(train("c"))
    assert (tmp_path / "c").read_bytes() == (tmp_path / "tables").read_bytes()
    assert library.cases.interpreted == interpreted
    assert unseen("datalog", tmp_path)._tables.library.runs_generated


def test_nobody_waits_for_the_c_of_a_large_grammar(tmp_path, write, monkeypatch):
    monkeypatch.setattr("gsgdsl.toolchain.generated.MOST_AWAITED", 0)
    grammar = gsgdsl.compile(write(f"{GREETING}# {tmp_path}"), output=tmp_path)
    assert "greeting" in (tmp_path / "grammar.c").read_text()
    library = grammar._tables.library
    assert not library.runs_generated
    library.patience = 0
    grammar.train(HELLO)
    library.builder.join()
    assert library.runs_generated


def test_work_goes_on_if_the_c_cannot_be_built(tmp_path, write, monkeypatch):
    grammar = gsgdsl.compile(write(f"{GREETING}# {tmp_path}"))
    monkeypatch.setenv("CC", "false")
    library = grammar._tables.library
    library.patience = 0
    model = grammar.train(HELLO)
    library.builder.join()
    assert model.parse("hello") and not library.runs_generated


def test_tables_that_are_not_of_their_source_get_no_c(tmp_path, write):
    tables = gsgdsl.compile("figure2")._tables
    other = gsgdsl.compile(write(f"{GREETING}# {tmp_path}"))._tables
    other.library.use_generated()
    library = link(replace(tables, sources=other.sources)).library
    assert not library.runs_generated
    with pytest.raises(gsgdsl.GsgError, match="not those that this compiler makes"):
        library.use_generated()


@pytest.fixture
def package(tmp_path, monkeypatch):
    """The prebuilt engine of a package, on a machine with no compiler and an empty cache."""
    folder = tmp_path / prebuilt.PREBUILT / engine.engine_key()
    shutil.copytree(engine.engine_folder(), folder)
    monkeypatch.setattr(prebuilt, "PACKAGE", tmp_path)
    monkeypatch.setattr(engine, "prebuilt_engine", engine.prebuilt_engine.__wrapped__)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    for name, value in {"PATH": "", "CC": "", "GSG_CFLAGS": "", "GSG_CACHE": tmp_path}.items():
        monkeypatch.setenv(name, str(value))
    return folder


def test_with_no_compiler_all_works_and_the_gain_is_told_once(package, write, tmp_path):
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        for number in range(2):
            path = write(f"{GREETING}# {number}")
            assert gsgdsl.compile(path).train(HELLO).parse("hello")[0].logical_form == "greeting"
        gsgdsl.compile(path, output=tmp_path / "out")
    assert ["faster" in str(one.message) for one in told] == [True]
    assert "greeting" in (tmp_path / "out" / "grammar.c").read_text()
    assert gsgdsl.compile(tmp_path / "out").train(HELLO).parse("hello")


@pytest.mark.parametrize("fault", ["stale", "damaged", "foreign", "flags"])
def test_a_prebuilt_engine_is_used_only_if_it_is_the_right_one(package, fault, monkeypatch):
    if fault == "stale":
        shutil.copytree(engine.bundled("csrc"), sources := package.parent / "csrc")
        monkeypatch.setattr(engine, "bundled", lambda name: sources)
        monkeypatch.setattr(engine, "engine_key", engine.engine_key.__wrapped__)
        assert engine.engine_folder() == package
        with open(sources / "search" / "agenda.h", "a") as file:
            file.write("\n")
    elif fault == "flags":
        monkeypatch.setenv("GSG_CFLAGS", "-O3")
    else:
        (package / engine.ENGINE_FILE).write_bytes(b"for another system")
        if fault == "foreign":
            seal(package)
    with pytest.raises(gsgdsl.GsgError, match="cannot find a C compiler"):
        engine.engine_folder()
