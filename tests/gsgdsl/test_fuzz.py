"""Damaged grammars, forms and tables give our own error, and no other.

GSG_FUZZ_ROUNDS makes a longer run.
"""

import random
import re
import warnings

import pytest

import gsgdsl
from gsgdsl.codegen.emit import emit
from gsgdsl.codegen.lower import lower
from gsgdsl.language.syntax.gather import gather
from gsgdsl.resources import bundled
from gsgdsl.toolchain.passes import front_end
from gsgrt.forms.notations import NOTATIONS, FormError, NotationSpec
from gsgrt.inputs.corpus import read_pairs
from gsgrt.knowledge.given import read_knowledge

ODD = [
    *"()[]{}\\$_.,:;|?'\"#%\n\t-\u00e9\u0e31\u00b2",
    "->",
    "...",
    "9" * 400,
    "-0",
    "1e999",
    "(" * 300,
]
FORMS = {
    "prolog": r"answer(A,(f(A,B),\+ g(B,'a b'),(h(A);h(_)),k([1,2.5]," + '"s")))',
    "term": "f(a, g('b c', [1, -2.5]), \"s\")",
    "sexpr": '(lambda $0 e (and (p $0) (exists $1 (q $0 $1 "s" 3))))',
    "json": '{"a": [1, 2.5, null], "b": {"c": "d e"}}',
}


def damaged(text, rng):
    tokens = re.findall(r"\w+|\s+|.", text)
    for _ in range(rng.randint(1, 3)):
        at, width = rng.randrange(len(tokens)), rng.randrange(3)
        tokens[at : at + width] = rng.choices(rng.choice([tokens, ODD]), k=rng.randrange(3))
        tokens = tokens or [""]
    return "".join(tokens)


@pytest.mark.parametrize("name", ["figure2", "commands"])
def test_a_damaged_grammar_is_refused_or_lowered(name, fuzz_rounds):
    rng, sources, refused = random.Random(0), gather(name), 0
    whole = sources.files[sources.root]
    for _ in range(fuzz_rounds):
        sources.files[sources.root] = damaged(whole, rng)
        try:
            assert emit(lower(front_end(sources)[0], sources)[1]).isascii()
        except gsgdsl.GsgError as problem:
            assert all(diagnostic.place.line for diagnostic in problem.diagnostics)
            refused += 1
    assert 0 < refused < fuzz_rounds


@pytest.mark.parametrize("name", FORMS)
def test_a_damaged_form_is_refused_or_survives_writing(name, fuzz_rounds):
    spec = NotationSpec(name, binders=["lambda", "exists"], conjunction="and")
    rng, notation, read = random.Random(0), NOTATIONS[name](spec), 0
    for _ in range(10 * fuzz_rounds):
        text = damaged(FORMS[name], rng)
        try:
            form = notation.read(text)
        except FormError as problem:
            assert 0 <= problem.offset <= len(text)
            continue
        assert notation.read(notation.write(form)) == form, text
        read += 1
    assert read > 10


@pytest.mark.parametrize("file", ["test.tsv", "lexicon.tsv", "types.txt"])
def test_a_damaged_table_is_refused_or_read(file, tmp_path, fuzz_rounds):
    rng, notation, path = random.Random(0), NOTATIONS["prolog"](NotationSpec()), tmp_path / "f"
    whole, read = (bundled("grammars") / "demo" / file).read_text()[:400].rpartition("\n")[0], 0
    for _ in range(fuzz_rounds):
        text = damaged(whole.replace("\t", rng.choice("\t\t;")), rng)
        path.write_bytes(text.encode(rng.choice(["utf-8", "utf-16", "cp1252"]), "replace"))
        files = [path if file.startswith(kind) else None for kind in ("lexicon", "types")]
        try:
            with warnings.catch_warnings(action="ignore", category=gsgdsl.GsgWarning):
                read_knowledge(notation, *files, None) if any(files) else read_pairs(
                    [path], notation
                )
            read += 1
        except gsgdsl.GsgError as problem:
            assert problem.diagnostics[0].place.file == str(path)
    assert read > 10
