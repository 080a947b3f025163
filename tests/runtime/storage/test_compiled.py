"""What the checks of a model's tables let through. tests/gsgdsl/test_fuzz.py tries to get past them."""

import json
import re

import pytest

import gsgdsl
from gsgdsl.language.syntax.gather import gather, shipped_names
from gsgdsl.resources import bundled
from gsgdsl.toolchain.tables import compiled
from gsgrt.base.digests import digest
from gsgrt.engine.instructions import TESTED, Op
from gsgrt.engine.tables import VERSION, Context, Mode, Role, Step, Symbol
from gsgrt.forms.terms import Kind, name
from gsgrt.storage.compiled import decode_grammar, encode_grammar
from gsgrt.storage.compiled.code import check_code

LIBRARIES = {"english", "english_usage"}


def saved(grammar):
    return json.loads(json.dumps(encode_grammar(compiled(gather(grammar)))))


@pytest.mark.parametrize("grammar", sorted(set(shipped_names()) - LIBRARIES))
def test_the_tables_of_a_shipped_grammar_pass_and_are_saved_again_as_they_were(grammar):
    fields = saved(grammar)
    assert json.dumps(encode_grammar(decode_grammar(fields))) == json.dumps(fields)


def test_the_version_changes_with_the_layout():
    """If this fails, raise VERSION and put the new pair here."""
    tables = saved("commands")["tables"]
    splitter = tables["splitter"]
    parts = tables, tables["arrays"], tables["notation"], tables["usage"], tables["families"][0], tables["agreement"]  # fmt: skip
    names = [*map(sorted, (*parts, splitter, splitter["numerals"], splitter["calendar"]))]
    names += [Symbol._fields, Step._fields]
    names += [[(member.name, member.value) for member in enum] for enum in (Op, Role, Context, Mode, Kind)]  # fmt: skip
    header = re.sub(r"/\*.*?\*/", "", (bundled("csrc") / "api.h").read_text(), flags=re.DOTALL)
    rows = re.findall(r"\{([^{}]*)\} gsg_(?:symbol|step|feature|schema|limit|shapes);", header)
    names += [re.sub(r"int32_t|[,;]", " ", row).split() for row in rows]
    assert len(rows) == 6
    assert (VERSION, digest([json.dumps(names)])) == (2, "9d0bd56fe69710d15711c29bd5bcc3f6")


def test_tables_of_another_version_are_not_read():
    fields = saved("figure2") | {"version": VERSION + 1, "tables": "anything"}
    assert decode_grammar(fields) == gather("figure2")


def put(tables, path, value):
    *way, last = path
    for key in way:
        tables = tables[key]
    tables[last] = value


@pytest.mark.parametrize(
    ("path", "value", "subject"),
    [
        (("arrays", "cases"), [0], "the list of arrays"),
        (("arrays", "steps", 0, 1), 10**6, '"steps"'),
        (("arrays", "step_base", 0), 2.0, '"step_base"'),
        (("arrays", "contexts"), [0] * 6, '"contexts"'),
        (("arrays", "symbols", 0, Symbol._fields.index("first_feature")), 10**6, "symbol 0"),
        (("arrays", "features", 0, 1), 10**6, '"features"'),
        (("arrays", "entries", 1), 3, '"entries"'),
        (("arrays", "code", 0), 2, "the instruction at 1"),
        (("start",), -1, "the start"),
        (("terms", 0), [Kind.HOLE.value, "", [], 0, 0], "term 0"),
        (("families", 0, "name"), "prior", "a category's name"),
        (("splitter", "calendar", "date_format"), "{year.__class__}", "the calendar"),
        (("splitter", "numerals", "parts"), {"zeroths": 0}, "the table of numbers"),
    ],
)
def test_a_fault_is_named(path, value, subject):
    put((fields := saved("commands"))["tables"], path, value)
    with pytest.raises(ValueError, match=re.escape(f"tables, {subject} is malformed")):
        decode_grammar(fields)


def test_a_cycle_of_rules_must_be_marked(write):
    text = 'gsg 1\nnotation term\nstart S\ntransform inner: f($x) -> $x\nS -> S:inner\nS -> "a" for a\n'
    rows = (fields := saved(write(text)))["tables"]["arrays"]["symbols"]
    assert decode_grammar(fields).symbols[0].on_cycle
    rows[0][Symbol._fields.index("on_cycle")] = False
    with pytest.raises(ValueError, match="a cycle of rules"):
        decode_grammar(fields)


# The cells that `division` fills, and two for the cases' own use.
FORM, UNIT, ZERO, ONE, TWO, NOWHERE, X, Y = 0, *range(2, 9)


def division(*down):
    """Its inverse gives back what it is given."""

    def flat(*rows):
        return [
            int(n) for op, cell, *operands in rows for n in (op, cell, len(operands), *operands)
        ]

    numbers = [(Op.LITERAL, cell, 0, n) for n, cell in enumerate((ZERO, ONE, TWO))]
    setup = [9, *flat((Op.UNIT, UNIT), *numbers, (Op.LITERAL, NOWHERE, 0, 15)), int(Op.END)]
    code = setup + flat(*down)
    return check_code(code + flat(emit(FORM)), [len(setup), len(code)], [name("a")])


def emit(cell):
    return Op.EMIT, 0, cell, UNIT


UNARY = Op.MATCH_APPLY + TESTED, X, FORM, ONE, ZERO
BODY = Op.MATCH_LAMBDA + TESTED, X, FORM
BAG = Op.MATCH_BAG + TESTED, X, FORM
MEMBER = [BAG, (Op.MEMBERS, 1, X, ZERO), (Op.EACH_KID, Y, ONE, X)]


@pytest.mark.parametrize(
    ("sound", "unsound"),
    [
        pytest.param([UNARY, (Op.KID, Y, X, ONE), emit(Y)], [UNARY, (Op.KID, Y, X, TWO), emit(Y)], id="a kid past the end"),
        pytest.param([UNARY, (Op.KID, Y, X, ONE), emit(Y)], [UNARY, (Op.KID, Y, FORM, ONE), emit(Y)], id="a kid of any form"),
        pytest.param([BAG, emit(X)], [(Op.MATCH_BAG, X, FORM), emit(X)], id="an untested match"),
        pytest.param([emit(FORM)], [emit(TWO)], id="a number as a term"),
        pytest.param([emit(FORM)], [emit(X)], id="an empty cell"),
        pytest.param([BAG, emit(FORM)], [(Op.MATCH_BAG + TESTED, ONE, FORM), emit(FORM)], id="a changed constant"),
        pytest.param([BODY, (Op.RENAME + TESTED, Y, X, NOWHERE), emit(Y)], [BODY, (Op.RENAME, Y, X, NOWHERE), emit(Y)], id="a renaming that may fail"),
        pytest.param([BODY, (Op.RENAME + TESTED, Y, X, NOWHERE), emit(Y)], [BODY, emit(X)], id="a free variable"),
        pytest.param([*MEMBER, (Op.PICK + TESTED, Y, X, Y, 1), emit(Y)], [*MEMBER, (Op.PICK + TESTED, X, X, Y, 1), emit(X)], id="a bag that changes in its loop"),
        pytest.param([*MEMBER, (Op.PICK + TESTED, Y, X, Y, 1), emit(Y)], [*MEMBER, (Op.MATCH_BAG + TESTED, X, FORM), (Op.PICK + TESTED, Y, X, Y, 1), emit(Y)], id="another bag's index"),
        pytest.param([emit(FORM)], [(Op.WITHOUT + 1, X), emit(FORM)], id="no such operation"),
    ],
)  # fmt: skip
def test_code_that_could_read_astray_is_refused(sound, unsound):
    assert division(*sound) == [(1, 0)]
    with pytest.raises(ValueError, match="the instruction at"):
        division(*unsound)


def test_a_file_with_faulty_tables_is_called_damaged(tmp_path):
    model = gsgdsl.compile("figure2").train([gsgdsl.Example("Pennsylvania borders NJ", "borders(pa,nj)")])  # fmt: skip
    model._tables.arrays["entries"][0] += 1
    model.save(path := tmp_path / "m")
    with pytest.raises(gsgdsl.GsgError, match=r"m: error: the model file is damaged .*entries"):
        gsgdsl.load(path)
