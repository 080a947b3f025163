"""Damaged grammars, forms, tables and compiled models give our own error, and no other.

GSG_FUZZ_ROUNDS makes a longer run.
"""

import json
import random
import re
import warnings

import pytest

import gsgdsl
from gsgdsl.codegen.emit import emit
from gsgdsl.codegen.lower import lower
from gsgdsl.language.syntax.gather import gather
from gsgdsl.resources import bundled
from gsgdsl.toolchain.passes import encoded_tables, front_end
from gsgrt.base.errors import NOWHERE
from gsgrt.engine.tables import VERSION
from gsgrt.forms.notations import NOTATIONS, FormError, NotationSpec
from gsgrt.inputs.corpus import read_pairs
from gsgrt.knowledge.given import read_knowledge
from gsgrt.storage import model_file
from gsgrt.storage.compiled import decode_grammar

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
            tables = json.loads(encoded_tables(sources))  # which a model must be able to hold
            assert decode_grammar({**sources.saved(), "version": VERSION, "tables": tables}).symbols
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


ODD_VALUES = [None, -1, 2**31, 2**32 - 1, 2**70, 1e308, 0.0, float("nan"), "", "{0.real}", [], [[]], {}, True]  # fmt: skip
CORPORA = {"figure2": "figure2", "commands": "commands", "datalog": "demo"}


def craft(tables, rng):
    """Changes one value. Most are changed to one that is close by, and so may well pass."""
    arrays = tables["arrays"]
    holder = rng.choice([tables, arrays, arrays])
    key = rng.choice(
        [*holder, *["code"] * 10, "steps", "symbols"] if holder is arrays else [*holder]
    )
    while isinstance(inner := holder[key], list | dict) and inner and rng.random() < 0.97:
        holder, key = inner, rng.choice([*inner] if isinstance(inner, dict) else range(len(inner)))
    old, chance = holder[key], rng.random()
    if chance < 0.15:
        holder[key] = rng.choice(ODD_VALUES)
    elif chance < 0.2:
        del holder[key]
    elif chance < 0.6 and isinstance(old, int):
        holder[key] = (
            not old if isinstance(old, bool) else old + rng.choice([-2, -1, 1, 2, 64, -64])
        )
    else:
        holder[key] = rng.choice([*holder.values()] if isinstance(holder, dict) else holder)


@pytest.mark.parametrize("name", CORPORA)
def test_a_model_with_crafted_tables_is_refused_or_works(name, tmp_path, fuzz_rounds):
    grammar, rng, path = gsgdsl.compile(name), random.Random(0), tmp_path / "m"
    pairs = grammar.read_examples(bundled("grammars") / CORPORA[name] / "train.tsv")[:12]
    grammar.train(pairs, chains=1, iterations=2, without=["calibration"]).save(path)
    document, worked = model_file.unpack(path.read_bytes(), NOWHERE)[0], 0
    whole = json.dumps(document["grammar"]["tables"])
    for _ in range(fuzz_rounds):
        craft(tables := json.loads(whole), rng)
        document["grammar"]["tables"] = tables
        path.write_bytes(model_file.pack(document))
        try:
            model = gsgdsl.load(path)
            for pair in rng.choices(pairs, k=2):
                model.parse(pair.sentence, 2, max_steps=20_000)
                model.generate(pair.logical_form)
            model.lessons()
            worked += 1
        except gsgdsl.GsgError:
            pass
    assert 10 < worked < fuzz_rounds - 10
