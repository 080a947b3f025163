import shutil
import subprocess
import sys

import pytest

import gsgdsl
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain import c_compiler
from gsgdsl.toolchain.passes import generate_c
from gsgdsl.toolchain.tables import grammar_key
from gsgrt.base.digests import digest_tree
from support.command import gsgc, without_grammars

SOURCE = 'gsg 1\nnotation term\nstart S\nimport "more.gsg"\n'


@pytest.fixture
def path(write):
    path = write(SOURCE)
    path.with_name("more.gsg").write_text(f'gsg 1\n# {path}\nS -> "hello" for greeting')
    return path


def answer(path, sentence):
    model = gsgdsl.compile(path).train([gsgdsl.Example(sentence, "other")])
    return [parse.logical_form for parse in model.parse(sentence)]


def test_a_grammar_is_built_once(path, monkeypatch):
    gsgdsl.compile(path)
    monkeypatch.setattr("gsgdsl.toolchain.passes.encoded_tables", None)
    assert answer(path, "hello") == ["greeting"]


def test_a_changed_import_is_rebuilt(path):
    assert answer(path, "hello") == ["greeting"]
    path.with_name("more.gsg").write_text('gsg 1\nS -> "hello" for salute')
    assert answer(path, "hello") == ["salute"]


def test_the_key_sees_files_at_any_depth_and_where_they_are(tmp_path):
    (deep := tmp_path / "a" / "b" / "c").mkdir(parents=True)
    keys = {digest_tree(tmp_path, (".py",))}
    for text in ("one", "two"):
        (deep / "d.py").write_text(text)
        keys.add(digest_tree(tmp_path, (".py",)))
    (deep / "d.py").rename(deep.parent / "d.py")
    assert len(keys | {digest_tree(tmp_path, (".py",))}) == 4


def test_a_damaged_cache_entry_is_rebuilt(path, private_cache):
    gsgdsl.compile(path)
    (content,) = (private_cache / grammar_key(gather(path))).glob("content")
    content.write_bytes(b"junk")
    assert answer(path, "hello") == ["greeting"]


def test_a_compiled_folder_has_the_c_and_serves_as_a_grammar(path, tmp_path):
    gsgdsl.compile(path, output=tmp_path / "out")
    path.unlink()
    assert '/* S -> "hello" for greeting */' in (tmp_path / "out/grammar.c").read_text()
    assert {"tables.json", "grammar.so"} < {file.name for file in (tmp_path / "out").iterdir()}
    assert answer(tmp_path / "out", "hello") == ["greeting"]


def test_compiling_into_a_folder_spares_the_files_there(path, tmp_path):
    (tmp_path / "manifest.json").write_text("mine")
    with pytest.raises(gsgdsl.GsgError, match="not a compiled grammar"):
        gsgdsl.compile(path, output=tmp_path)
    assert (tmp_path / "manifest.json").read_text() == "mine"


def test_names_stay_data_in_the_c(write):
    path = write("gsg 1\nnotation term\nstart S\nS -> \"é\" for '*/ int /* ??/\\\\'(while, 東京)")
    assert answer(path, "é") == ["'*/ int /* ??/\\\\'(while,東京)"]


def test_a_missing_compiler_is_explained(path, monkeypatch):
    monkeypatch.setenv("CC", "no-such-cc")
    with pytest.raises(gsgdsl.GsgError, match="cannot find the C compiler no-such-cc"):
        gsgdsl.compile(path)


def test_with_no_compiler_and_no_engine_the_message_says_what_to_install(path, monkeypatch):
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(gsgdsl.GsgError, match=r"install gcc or clang.*ziglang"):
        gsgdsl.compile(path)


def test_changed_flags_cause_a_rebuild(path, monkeypatch):
    gsgdsl.compile(path)
    monkeypatch.setenv("GSG_CFLAGS", "-fno-such-flag")
    with pytest.raises(gsgdsl.GsgError, match="the C compiler failed"):
        gsgdsl.compile(path)
    monkeypatch.undo()
    assert answer(path, "hello") == ["greeting"]


def test_checking_needs_no_cache_and_compiling_says_that_it_does(write, monkeypatch):
    monkeypatch.setenv("GSG_CFLAGS", "-O0")  # an engine may have to be built, and this is quick
    path = write('gsg 1\nnotation term\nlanguage "sv"\nstart S\nS -> "hej" for greeting\n')
    monkeypatch.setenv("GSG_CACHE", str(path / "cache"))
    assert "no errors" in gsgc("check", path).stdout
    assert "cannot write the cache" in gsgc("compile", path, status=1).stderr


def test_a_killed_build_does_not_harm_the_next(path, private_cache):
    gsgdsl.compile("figure2")  # so that only this grammar is left to build
    script = "import os, sys, gsgdsl; gsgdsl.cache.seal = lambda _: os._exit(9); gsgdsl.compile(sys.argv[1])"
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == 9
    drafts = list(private_cache.glob("draft-*"))  # other workers have theirs here too
    assert answer(path, "hello") == ["greeting"]
    key = grammar_key(gather(path))
    assert [draft.exists() for draft in drafts if key in draft.name] == [False]


def test_eight_processes_compile_one_grammar_at_once(path, tmp_path):
    environment = without_grammars(tmp_path)
    line = [sys.executable, "-m", "gsgdsl", "compile", path]
    processes = [subprocess.Popen(line, env=environment) for _ in range(8)]
    assert [process.wait() for process in processes] == [0] * 8
    assert sum(entry.is_dir() for entry in tmp_path.iterdir()) == 4  # engine, syntax, tables and C


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_the_c_has_no_warnings(compiler, tmp_path):
    if not shutil.which(compiler):
        pytest.skip(f"needs {compiler}")
    (tmp_path / "grammar.c").write_text(generate_c(gather("datalog")))
    engine = c_compiler.bundled("csrc")
    files = [tmp_path / "grammar.c", *engine.rglob("*.c")]
    line = [compiler, *c_compiler.FLAGS, "-fsyntax-only", "-iquote", engine, *files]
    run = subprocess.run(line, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
