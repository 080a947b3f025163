import io
import random
import re
from pathlib import Path

import numpy as np
import pytest

import gsgdsl
from gsgrt.base.errors import Place
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.forms.terms import apply
from gsgrt.knowledge.index.archive import FORMAT, pack_parts
from gsgrt.knowledge.index.base import read_base, unpack_base
from gsgrt.knowledge.index.facts import read_facts
from gsgrt.knowledge.index.names import mentions

RELEASED = Path(__file__).parents[2] / "released/0.1.0"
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


def flipped(data, at, bit):
    return data[:at] + bytes([data[at] ^ 1 << bit]) + data[at + 1 :]


def in_format_1(base):
    arrays = dict(np.load(io.BytesIO(base.pack())))
    np.savez(stream := io.BytesIO(), **arrays | {"gsgdsl_index": np.int32(1)})
    return stream.getvalue()


def test_an_index_with_any_byte_changed_is_refused(base):
    data = base.pack()
    for at in range(len(data)):
        with pytest.raises(gsgdsl.GsgError, match="kb: error: the index is damaged"):
            unpack_base(flipped(data, at, at % 8), Place("kb"))


def test_an_index_that_is_cut_short_or_added_to_is_refused(base):
    data = base.pack()
    ends = [*range(4, len(data), 97), *range(len(data) - 110, len(data))]
    for other in (data + b"\n", *(data[:end] for end in ends)):
        with pytest.raises(gsgdsl.GsgError, match="damaged or cut short"):
            unpack_base(other, Place())


def test_a_released_index_that_is_damaged_is_refused_or_unharmed(fuzz_rounds):
    rng, data = random.Random(0), (RELEASED / "newer.index").read_bytes()
    whole, refused = unpack_base(data, Place()).pack(), 0
    for _ in range(fuzz_rounds):
        try:
            opened = unpack_base(flipped(data, rng.randrange(len(data)), rng.randrange(8)), Place())
            assert opened.pack() == whole
        except gsgdsl.GsgError:
            refused += 1
    assert refused > fuzz_rounds / 3


@pytest.mark.parametrize(("old", "new"), [(b"(3, 3000, 3)", b"(3, 2000, 3)"), (b"3000, 3)", b"3000, 3(")])  # fmt: skip
def test_a_damaged_header_of_a_large_array_is_refused_in_format_1(write, old, new):
    beliefs = write("".join(f"r(a{n},b)\n" for n in range(3000)), "beliefs")
    data = in_format_1(read_base(TERMS, None, None, beliefs))
    assert unpack_base(data, Place()) and old in data
    with pytest.raises(gsgdsl.GsgError, match="damaged"):
        unpack_base(data.replace(old, new), Place())


def test_a_damaged_directory_hides_no_part_in_format_1(base):
    data = in_format_1(base)
    for entry in list(re.finditer(b"PK\1\2", data))[:-1]:
        with pytest.raises(gsgdsl.GsgError, match="damaged"):
            unpack_base(flipped(data, entry.start() + 33, 6), Place())  # its comment's length


def test_a_released_model_with_a_damaged_index_is_refused(write):
    data = (RELEASED / "weights.model").read_bytes()
    with pytest.raises(gsgdsl.GsgError, match="checksum does not match"):
        gsgdsl.load(write(flipped(data, data.rindex(b"'shape'"), 0), "m"))


def test_an_index_of_a_newer_format_is_refused(base):
    with pytest.raises(gsgdsl.GsgError, match=f"has format {FORMAT + 1}"):
        unpack_base(pack_parts(base.parts, FORMAT + 1), Place())


@pytest.mark.parametrize(
    ("part", "key", "change"),
    [
        ("beliefs", "binary", lambda a: a + 99),
        ("beliefs", "binary", lambda a: a[:2]),
        ("beliefs", "hashes", lambda a: a.astype("u4")),
        ("types", "signatures", lambda a: a - 9),
        ("types", "below", lambda a: a[:1]),
    ],
)
def test_tables_that_would_mislead_c_are_refused(base, part, key, change):
    arrays = base.parts[part] | {key: change(base.parts[part][key])}
    with pytest.raises(gsgdsl.GsgError, match="malformed"):
        unpack_base(pack_parts(base.parts | {part: arrays}), Place())
