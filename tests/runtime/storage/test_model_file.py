import copy
import gzip
import random
from pathlib import Path

import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgrt.base.errors import NOWHERE
from gsgrt.storage import model_file

SAVED = Path(__file__).parent / "saved"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    grammar, folder = gsgdsl.compile("commands"), bundled("grammars") / "commands"
    model = grammar.train(grammar.read_examples(folder / "train.tsv"), lexicon=folder / "lexicon.tsv", chains=1, iterations=4)  # fmt: skip
    model.save(path := tmp_path_factory.mktemp("model") / "m")
    return path.read_bytes()


def test_a_loaded_model_gives_the_same_parses(demo_model, tmp_path):
    demo_model.save(tmp_path / "m")
    question = "Which probes visited the largest moon?"
    assert gsgdsl.load(tmp_path / "m").parse(question, 5) == demo_model.parse(question, 5)


@pytest.mark.parametrize("version", range(1, model_file.FORMAT))
def test_a_model_of_each_earlier_format_still_opens(version):
    model = gsgdsl.load(SAVED / f"format-{version}.model")
    (parse,) = model.parse("Which moons orbit Venus?")
    assert parse.logical_form == "answer(A,(moon(A),orbit(A,B),const(B,planetid(venus))))"
    assert parse.log_probability == pytest.approx(-6.932, abs=1e-3)
    assert len(model.examples) == 90


def repacked(data, change):
    """With a checksum that matches."""
    change(document := model_file.unpack(data, NOWHERE)[0])
    return model_file.pack(document)


def retyped(data, old, new):
    return gzip.compress(gzip.decompress(data).replace(old, new, 1))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: b"", "cut short"),
        (lambda data: data[:-6] + b"xx" + data[-4:], "damaged"),
        (lambda data: b"hello", "not a model"),
        (lambda data: b"cos\nsystem\n(S'exit 7'\ntR.", "not a model"),
        (lambda data: retyped(data, b'"format": %d' % model_file.FORMAT, b'"format": 99'), "has format 99"),
        (lambda data: retyped(data, b"timer", b"tamer"), "altered"),
        (lambda data: repacked(data, lambda d: d.pop("terms")), "damaged"),
        (lambda data: repacked(data, lambda d: d["terms"].append([6, "", [10**6], 0, 0])), "malformed"),
        (lambda data: repacked(data, lambda d: d["hdps"]["Cue"]["concentrations"].append(1)), "do not fit"),
    ],
)  # fmt: skip
def test_a_spoiled_model_is_refused_with_its_cause(data, write, spoil, message):
    with pytest.raises(gsgdsl.GsgError, match=message):
        gsgdsl.load(write(spoil(data), "m"))


def mutate(document, rng):
    holder, key = document, rng.choice([key for key in document if key != "grammar"])
    while isinstance(inner := holder[key], list | dict) and inner and rng.random() < 0.93:
        holder, key = (
            inner,
            rng.choice(list(inner) if isinstance(inner, dict) else range(len(inner))),
        )
    odd = [None, -1, 0, 2**31, 2**70, 1e308, 1e-29, float("nan"), "", "\ud800", [], [[]], {}, True]
    holder[key] = rng.choice(odd) if rng.random() < 0.4 else rng.randrange(len(document["terms"]))


def test_a_model_with_any_value_changed_is_refused_or_works(data, tmp_path, fuzz_rounds):
    rng, document, path = random.Random(0), model_file.unpack(data, NOWHERE)[0], tmp_path / "m"
    worked = refused = 0
    for _ in range(fuzz_rounds):
        mutate(changed := copy.deepcopy(document), rng)
        path.write_bytes(model_file.pack(changed))
        try:
            model = gsgdsl.load(path)
            model.parse("Set a timer for 5 minutes", 2, max_steps=20_000)
            model.generate('{"call": "timer", "args": {"minutes": 5}}')
            model.lessons()
            worked += 1
        except gsgdsl.GsgError:
            refused += 1
    assert worked > 10
    assert refused > 10
