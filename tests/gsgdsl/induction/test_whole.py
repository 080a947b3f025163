"""Whole forms, on a made-up corpus that says a few long forms in many ways."""

import itertools
import random

import pytest

import gsgdsl
from gsgdsl import Example
from gsgdsl.checking.examples import check_examples
from gsgdsl.induction.inducer import Inducer
from gsgdsl.toolchain.passes import front_end
from gsgrt.engine.tables import Sources
from support.pairs import FORMALISMS, pairs

FORMALISM = "gsg 1\nnotation sexpr\n"
FIELDS = {"f1": ["bolo", "bolos"], "f2": ["kiti", "lume"], "f3": ["munga", "tavi"]}
SIGNS = {"<": ["sapa", "vene"], ">": ["dolu", "rike"]}
NAMES = {"ana": "x.who.e0", "beto": "x.who.e1", "cira": "x.who.e2", "gente": "x.who"}
LEXICON = "".join(f"{word}\t{symbol}\n" for word, symbol in NAMES.items())


def form_of(field, sign, value):
    return f"(call list (call keep (call all x.who) (string {field}) (string {sign}) {value}))"


def paraphrases():
    """The words come in any order. Training never has "cira"."""
    rng, found = random.Random(0), []
    values = {"ana": "x.who.e0", "beto": "x.who.e1", "3": "(year 3 -1)", "7": "(year 7 -1)"}
    for field, sign, word, _ in itertools.product(FIELDS, SIGNS, values, range(4)):
        words = [rng.choice(FIELDS[field]), rng.choice(SIGNS[sign]), word]
        words += rng.sample(["oye", "dime", "ke", "gente", "pues"], 2)
        rng.shuffle(words)
        found.append(Example(" ".join(words), form_of(field, sign, values[word])))
    rng.shuffle(found)
    return found


@pytest.fixture(scope="module")
def induced(write, tmp_path_factory):
    lexicon, output = write(LEXICON, "lexicon.tsv"), tmp_path_factory.mktemp("whole") / "new.gsg"
    train = paraphrases()[:80]
    found = gsgdsl.induce(write(FORMALISM), train, output, method="auto", lexicon=lexicon)
    return found, output, gsgdsl.compile(output).train(train, lexicon=lexicon, chains=2)


def test_paraphrases_get_one_rule_for_each_outline(induced):
    found, output, model = induced
    assert (found.method, found.rules) == ("whole", len(FIELDS) * len(SIGNS) * 2)
    assert gsgdsl.check(output) == model.underivable == []
    assert model.evaluate(paraphrases()[80:], min_confidence=0).recall == 100
    checked = check_examples(front_end(model._tables.sources)[0], model._tables)
    assert {failure for _, _, failure in checked} == {""}


def test_a_slot_takes_new_names_and_numbers(induced):
    new = [
        Example("cira lume dolu", form_of("f2", ">", "x.who.e2")),
        Example("sapa 1999 oye tavi", form_of("f3", "<", "(year 1999 -1)")),
    ]
    assert induced[2].evaluate(new, min_confidence=0).correct == 2


def test_a_fixed_fragment_is_one_unit_and_what_every_form_has_is_none(induced):
    lines = (" ".join(line.split()) for line in induced[1].read_text().splitlines())
    units = [line for line in lines if "_word" in line and "->" in line]
    assert len(units) == len(FIELDS) + len(SIGNS) + 1
    assert {"F1 -> F1_word:(nil -> f1)", "Year -> Year_word for nil # with -1"} < set(units)


def test_what_words_predict_survives_saving(induced, tmp_path):
    model, sentence = induced[2], "ke bolos ana rike"
    assert model._learned.feature_weights["expected"] > 0
    model.save(tmp_path / "model")
    assert gsgdsl.load(tmp_path / "model").parse(sentence, k=3) == model.parse(sentence, k=3)


def test_auto_cuts_tidy_pairs_into_pieces():
    sources = Sources("g.gsg", {"g.gsg": FORMALISMS["term"]})
    assert Inducer(sources, "auto", None, None, None).induce(pairs("term"))[1].method != "whole"


@pytest.mark.parametrize("notation", ["prolog", "json"])
def test_whole_forms_can_have_variables_bags_and_strings(notation, write, tmp_path):
    examples = [e for e in pairs(notation) if "bolo" in e.sentence and "kuanto" not in e.sentence]
    gsgdsl.induce(write(FORMALISMS[notation]), examples, tmp_path / "g", method="whole")
    model = gsgdsl.compile(tmp_path / "g").train(examples, chains=2, scoring="generative")
    assert model.underivable == []
    assert model.evaluate(examples, min_confidence=0).recall >= 80


def test_whole_forms_take_no_alignments(write, tmp_path):
    with pytest.raises(gsgdsl.GsgError, match="no alignments"):
        gsgdsl.induce(
            write(FORMALISM), paraphrases(), tmp_path / "g", method="whole", alignments="links"
        )


def test_a_few_long_forms_are_not_left_to_the_c_compiler(write, tmp_path):
    long = " ".join(f"(g (h {letter}))" for letter in "abcdefghijklmnopqrstuvwxyz")
    examples = [Example(f"w{n}", f"(f{n} {long})") for n in range(40)]
    gsgdsl.induce(write(FORMALISM), examples, tmp_path / "g", method="whole")
    assert "code" in gsgdsl.compile(tmp_path / "g")._tables.arrays
