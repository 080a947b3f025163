"""A model runs with the runtime alone, and with nowhere to write."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgdsl.toolchain.engine import engine_folder, engine_key
from gsgrt.base.errors import NOWHERE
from gsgrt.base.extras import EXTRAS
from gsgrt.engine import prebuilt
from gsgrt.storage import model_file
from support.command import gsgc

ROOT = Path(__file__).parents[2]
FORMAT_1 = ROOT / "tests/runtime/storage/saved/format-1.model"
VOTING = ROOT / "tests/released/ff9e204-format-2/voting.model"
SENTENCE = "Set a timer for twenty minutes"
MOONS = "Which moons orbit Venus?", "answer(A,(moon(A),orbit(A,B),const(B,planetid(venus))))"
# Runs a line of Python, and fails if that imports any of the compiler, writes, or starts a program.
WATCHED = """
import os, sys
faults = []
def watch(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if writes or event in ("os.mkdir", "subprocess.Popen"):
        faults.append((event, arguments))
sys.addaudithook(watch)
import gsgrt, pickle
exec(sys.argv[1])
compiler = {"gsgdsl", "lark", "babel", "jinja2", "unicode_rbnf"}
faults += [name for name in sys.modules if name.partition(".")[0] in compiler and sys.modules[name]]
assert not faults, faults
"""
EXTRA_MODULES = [module for _, modules, _ in EXTRAS.values() for module in modules]


def without(*modules):
    return "".join(f"sys.modules[{module!r}] = None; " for module in modules)


NO_GSGDSL = without("gsgdsl")


@pytest.fixture(scope="module")
def model():
    grammar = gsgdsl.compile("commands")
    pairs = grammar.read_examples(bundled("grammars") / "commands/train.tsv")
    return grammar.train(pairs, chains=1, iterations=4, without=["calibration"])


@pytest.fixture(scope="module")
def saved(model, tmp_path_factory):
    model.save(path := tmp_path_factory.mktemp("model") / "m")
    return path


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A copy of the runtime with an engine in it, as it is installed."""
    folder = tmp_path_factory.mktemp("site")
    shutil.copytree(prebuilt.PACKAGE, folder / "gsgrt", ignore=shutil.ignore_patterns(prebuilt.PREBUILT))  # fmt: skip
    shutil.copytree(engine_folder(), folder / "gsgrt" / prebuilt.PREBUILT / engine_key())
    return folder


def python(site, *arguments, status=0):
    paths = os.pathsep.join([str(site), str(ROOT)])
    line = [sys.executable, "-B", "-c", *arguments]
    run = subprocess.run(line, env=os.environ | {"PYTHONPATH": paths}, cwd=site, capture_output=True, text=True)  # fmt: skip
    assert run.returncode == status, run.stderr
    return run


def parses(opening, sentence):
    return f"print({opening}.parse({sentence!r}, 3, min_confidence=0).as_dict())"


def printed(model, sentence):
    return f"{model.parse(sentence, 3, min_confidence=0).as_dict()}\n"


def test_the_runtime_alone_parses_alike_and_writes_nothing(site, model, saved):
    run = python(site, WATCHED, parses(f"gsgrt.load({str(saved)!r})", SENTENCE))
    assert '"minutes": 20' in run.stdout
    assert run.stdout == printed(model, SENTENCE)


def test_a_model_of_tools_and_dates_answers_with_no_extra_and_no_slow_import(site, tmp_path):
    auto, tools = gsgdsl.compile("auto"), ROOT / "tests/benchmarks/assistants/kitchen.tools.json"
    pairs = auto.read_examples(tools.with_name("kitchen.train.jsonl"))[::2]
    model = auto.train(pairs, schema=tools, chains=1, iterations=4, without="calibration")
    model.save(tmp_path / "m")
    dated = next(pair for pair in pairs if '"date"' in pair.logical_form)
    parse = f"parse({dated.sentence!r}, context={dated.context!r}, min_confidence=0)"
    absent = without("gsgdsl", "jsonschema", "hashlib", "pickle", "sqlite3", *EXTRA_MODULES)
    run = python(site, WATCHED, f"{absent}print(gsgrt.load({str(tmp_path / 'm')!r}).{parse}[0].logical_form)")  # fmt: skip
    assert json.loads(run.stdout) == json.loads(dated.logical_form)


@pytest.mark.parametrize(
    ("module", "call", "message"),
    [
        ("numpy", "train(model.examples)", "needs numpy, which is not installed"),
        ("loky", "evaluate(model.examples, jobs=2)", "hint: install the extra `jobs`"),
    ],
)
def test_an_extra_that_is_missing_is_named(site, saved, module, call, message):
    line = f"import gsgrt, sys; {without(module)}model = gsgrt.load({str(saved)!r}); model.{call}"
    last = python(site, "import gsgrt.base.workers as w; w.cores = lambda: 2; " + line, status=1)
    assert message in last.stderr.rpartition("GsgError: ")[2]


def test_the_two_projects_ask_for_the_same_versions():
    files = ROOT / "pyproject.toml", ROOT / "runtime/pyproject.toml"
    whole, alone = (tomllib.loads(file.read_text())["project"] for file in files)
    wanted = [set(p["dependencies"]).union(*p["optional-dependencies"].values()) for p in (whole, alone)]  # fmt: skip
    assert {own.partition(";")[0] for own in wanted[1]} < wanted[0]
    assert [whole[k] for k in ("version", "requires-python")] == [alone["version"], alone["requires-python"]]  # fmt: skip
    assert EXTRAS.keys() <= alone["optional-dependencies"].keys()


def test_both_grammars_of_a_voting_model_have_their_tables(site, tmp_path):
    (model := gsgdsl.load(VOTING)).save(path := tmp_path / "m")
    sentence = model.examples[0].sentence
    assert model._second and model.parse(sentence)
    run = python(site, WATCHED, parses(f"gsgrt.load({str(path)!r})", sentence))
    assert run.stdout == printed(model, sentence)


def test_a_pickled_model_needs_no_compiler(site, model, write):
    opening = f"pickle.load(open({str(write(pickle.dumps(model), 'p'))!r}, 'rb'))"
    run = python(site, WATCHED, NO_GSGDSL + parses(opening, SENTENCE))
    assert run.stdout == printed(model, SENTENCE)


def test_a_pickle_with_tables_of_another_version_is_compiled_again(model, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr("gsgrt.engine.linking.VERSION", 99)
        later.setattr(model._tables, "encoded", "of another layout")
        packed = pickle.dumps(model)
    assert pickle.loads(packed).parse(SENTENCE) == model.parse(SENTENCE)


def test_a_model_with_tables_of_another_version_is_compiled_again(model, saved, write):
    document = model_file.unpack(saved.read_bytes(), NOWHERE)[0]
    document["grammar"] |= {"version": 99, "tables": "of another layout"}
    loaded = gsgdsl.load(write(model_file.pack(document), "m"))
    assert loaded.parse(SENTENCE) == model.parse(SENTENCE)


def test_the_runtime_alone_says_how_to_upgrade_an_old_model(site):
    run = python(site, f"import sys; {NO_GSGDSL}import gsgrt; gsgrt.load({str(FORMAT_1)!r})", status=1)  # fmt: skip
    assert "format-1.model: error: the model is from another release" in run.stderr
    assert "gsgdsl.load(path).save(path)" in run.stderr


def test_the_runtime_has_an_old_model_compiled_if_gsgdsl_is_installed(site):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (record := site / "gsgdsl-0.dist-info").mkdir()
    (record / "METADATA").write_text("Name: gsgdsl\nVersion: 0\n")
    entries = "".join(f"{key} = {to}\n" for key, to in project["entry-points"]["gsgrt"].items())
    (record / "entry_points.txt").write_text(f"[gsgrt]\n{entries}")
    assert MOONS[1] in python(site, "import gsgrt; " + parses(f"gsgrt.load({str(FORMAT_1)!r})", MOONS[0])).stdout  # fmt: skip


def test_an_engine_of_other_sources_than_a_checkout_has_is_not_used(tmp_path, monkeypatch):
    shutil.copytree(bundled("csrc"), tmp_path / "csrc")
    monkeypatch.setattr(prebuilt, "PACKAGE", package := tmp_path / "runtime/gsgrt")
    shutil.copytree(engine_folder(), folder := package / prebuilt.PREBUILT / engine_key())
    assert prebuilt.prebuilt_engine.__wrapped__() == folder
    (tmp_path / "csrc/more.h").touch()
    assert prebuilt.prebuilt_engine.__wrapped__() is None


@pytest.mark.parametrize("flags", ["", "-O0"], ids=["prebuilt", "built for the run"])
def test_the_command_parses_with_no_cache(flags, site, saved, tmp_path):
    paths = os.pathsep.join([str(site), str(ROOT)])
    changes = {"GSG_CACHE": saved / "cache", "GSG_CFLAGS": flags, "PYTHONPATH": paths, "TMPDIR": tmp_path}  # fmt: skip
    environment = os.environ | {name: str(value) for name, value in changes.items()}
    path, sentence, form = (saved, SENTENCE, '"minutes": 20') if flags else (FORMAT_1, *MOONS)
    assert form in gsgc("parse", path, stdin=sentence, env=environment).stdout
    assert list(tmp_path.iterdir()) == []
