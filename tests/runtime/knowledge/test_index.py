import io
import random

import numpy as np
import pytest

import gsgdsl
from gsgrt.base.errors import Place
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.forms.terms import apply
from gsgrt.knowledge.index.base import read_base, unpack_base
from gsgrt.knowledge.index.facts import read_facts
from gsgrt.knowledge.index.names import mentions

TERMS = NOTATIONS["term"](NotationSpec())
BELIEFS = (
    "orbit('Io','Jupiter')\nicy('Europa')\nvisit('New_Horizons_(probe)','Pluto')\nmass('Io',1000.0)"
)


@pytest.fixture(scope="module")
def base(write):
    types = write("'Io' : moon\norbit : moon -> planet -> t", "types")
    return read_base(TERMS, write("Jove\t'Jupiter'", "lexicon"), types, write(BELIEFS, "beliefs"))


def test_facts_are_read_as_the_notation_reads_them(write):
    rng = random.Random(0)
    atoms = [
        "a",
        "B_1",
        "12",
        "1e3",
        "-2.5",
        "'x y'",
        "'a,b'",
        "'it\\'s'",
        '"s"',
        "é",
        "'12'",
        " c ",
    ]
    lines = [f"{rng.choice(['r', 'R2', repr('r s')])}({','.join(rng.sample(atoms, rng.randint(1, 2)))})" for _ in range(300)]  # fmt: skip
    symbols, rows = read_facts(TERMS, write("\n".join(lines), "beliefs"))
    found = [
        apply(*(symbols[n] for n in row))
        for width, numbers in enumerate(rows, 2)
        for row in np.reshape(numbers, (-1, width))
    ]
    assert sorted(found) == sorted(map(TERMS.read, lines))


@pytest.mark.parametrize("line", ["r(a,", "r(a,b,c)", "r(f(a),b)", "r", "1(a,b)"])
def test_a_bad_belief_is_reported_with_its_line(write, line):
    path = write("r(a,b)\n" * 500 + f"{line}\nr(b,c)\n", "beliefs")
    with pytest.raises(gsgdsl.GsgError) as caught:
        read_base(TERMS, None, None, path)
    assert [(d.place.file, d.place.line) for d in caught.value.diagnostics] == [(str(path), 501)]


@pytest.mark.parametrize(
    ("phrase", "symbol", "is_whole"),
    [("jove", "Jupiter", True), ("ÉUROPA", "Europa", True), ("1,000", "1000.0", True), ("new horizons probe", "New_Horizons_(probe)", True), ("new horizons", "New_Horizons_(probe)", False)],
)  # fmt: skip
def test_a_name_is_found_whole_or_in_part(base, phrase, symbol, is_whole):
    words = ["about", *phrase.split(), "then"]
    found = mentions([base.listed, base.believed], words, 5, True)
    (score,) = [m[3] for m in found if m[:2] == (1, len(words) - 1) and m[2].text == symbol]
    assert (score == 0) == is_whole
    assert {m[2].text for m in found} == {symbol}


def test_an_index_opens_as_it_was_saved(base):
    assert repr(unpack_base(base.pack(), Place())) != repr(read_base(TERMS, None, None, None))
    assert unpack_base(base.pack(), Place()).pack() == base.pack()


def test_a_damaged_index_is_refused_or_unharmed(base, fuzz_rounds):
    rng, data, refused = random.Random(0), base.pack(), 0
    for _ in range(fuzz_rounds):
        at = rng.randrange(len(data))
        rest = data[at + 1 :] if rng.random() < 0.8 else b""
        try:
            opened = unpack_base(
                data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + rest, Place()
            )
            assert opened.pack() == data
        except gsgdsl.GsgError:
            refused += 1
    assert refused > fuzz_rounds / 3


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("gsgdsl_index", lambda a: a + 1, "has format 2"),
        ("beliefs.binary", lambda a: a + 99, "malformed"),
        ("beliefs.binary", lambda a: a[:2], "malformed"),
        ("beliefs.hashes", lambda a: a.astype("u4"), "malformed"),
        ("types.signatures", lambda a: a - 9, "malformed"),
        ("types.below", lambda a: a[:1], "malformed"),
    ],
)
def test_tables_that_would_mislead_c_are_refused(base, key, change, cause):
    arrays = dict(np.load(io.BytesIO(base.pack())))
    np.savez(stream := io.BytesIO(), **arrays | {key: change(arrays[key])})
    with pytest.raises(gsgdsl.GsgError, match=cause):
        unpack_base(stream.getvalue(), Place())
