"""A large lexicon is looked up, and its names serve as those of a small one do."""

import json
import pickle
import random
from dataclasses import replace

import pytest

import gsgdsl
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.inputs.formats.pairs import Synonym
from gsgrt.knowledge.gazetteer import LARGE, Gazetteer, built, folded, spelling_in
from gsgrt.knowledge.given import read_knowledge
from support import directory

NAMES = [*directory.made_up(LARGE), "Zoë O'Quill-Marsh", "Upper Wend by the Long Sea"]
QUICK = {"chains": 1, "iterations": 6, "without": "calibration"}
PERSON, PLACE = f"id{LARGE}", f"id{LARGE + 1}"


@pytest.fixture(scope="module")
def saved(write):
    pairs, lexicon = (
        list(directory.pairs(NAMES[:LARGE], 100)),
        write(directory.lexicon(NAMES), "l.tsv"),
    )
    gsgdsl.compile("auto").train(pairs, lexicon=lexicon, **QUICK).save(
        path := lexicon.with_name("m")
    )
    return path


@pytest.fixture(scope="module")
def model(saved):
    return gsgdsl.load(saved)


def answer(model, sentence):
    result = model.parse(sentence, min_confidence=0)
    return json.loads(result[0].logical_form) if result else {}


def test_a_look_up_finds_what_a_scan_does():
    rng, notation = random.Random(0), NOTATIONS["json"](NotationSpec("json"))
    phrases = ["".join(rng.choices("abÉe -'", k=5)) + "x" for _ in range(500)]
    symbols = {'"caf\\u00e9"': "cafe", '{"city": "Le Mans"}': "le mans", "b_1": "b1", '"B 1"': "b1"}
    listings = [(phrase, rng.choice(list(symbols)), "", False) for phrase in phrases]
    gazetteer = built(listings, (spelling_in(row[1], notation) for row in listings))
    for key in {*map(folded, phrases), "absent"}:
        assert gazetteer.by_phrase(key) == [row for row in listings if folded(row[0]) == key]
        assert gazetteer.has_word(key) == any(key in map(folded, p.split()) for p in phrases)
    for spelling in symbols.values():
        expected = [row for row in listings if symbols[row[1]] == spelling]
        assert sorted(gazetteer.by_symbol(spelling)) == sorted(expected)


def test_names_that_training_never_met_are_read(model):
    assert len(model._learned.knowledge.lexicon) < LARGE / 5
    assert model.evaluate(list(directory.pairs(NAMES, 60, seed=1)), min_confidence=0).recall == 100
    wanted = {"intent": "meet", "person": PERSON, "place": PLACE}
    assert answer(model, f"meet {NAMES[-2]} in {NAMES[-1]}") == wanted


@pytest.mark.parametrize("typed", ["zoe oquill marsh", "Zoë O'Quill-Marhs"])
def test_a_name_may_be_misspelled(model, typed):
    assert answer(model, f"call {typed}") == {"intent": "call", "person": PERSON}
    assert model.parse(f"call {typed}", min_confidence=0)[0].corrected


def test_a_name_keeps_to_its_slot(model):
    assert answer(model, f"where is {NAMES[-1]}") == {"intent": "find", "place": PLACE}
    assert answer(model, f"where is {NAMES[-2]}") == {"intent": "find", "person": PERSON}
    assert "person" not in answer(model, f"call {NAMES[-1]}")


def test_a_name_is_said_back(model):
    (said,) = model.generate(json.dumps({"intent": "route", "place": PLACE}))
    assert NAMES[-1] in said.sentence


def test_a_copy_and_a_further_trained_model_keep_the_names(model):
    further = model.train([gsgdsl.Example("hang up now", '{"intent": "stop"}')], **QUICK)
    assert further._learned.knowledge.lexicon == model._learned.knowledge.lexicon
    for other in (further, pickle.loads(pickle.dumps(model))):
        assert answer(other, f"drive to {NAMES[-1]}") == {"intent": "route", "place": PLACE}


def test_the_lookup_tables_of_the_pairs_files_may_be_large():
    listed = tuple(Synonym(name, f"id{n}", directory.SLOTS[n % 2]) for n, name in enumerate(NAMES))
    pairs = [replace(pair, synonyms=listed) for pair in directory.pairs(NAMES[:LARGE], 50)]
    model = gsgdsl.compile("auto").train(pairs, **QUICK)
    assert model._learned.knowledge.gazetteers
    assert answer(model, f"call {NAMES[-2]}") == {"intent": "call", "person": PERSON}


def test_a_written_grammar_reads_and_says_the_names(demo, demo_model, write):
    text = (demo / "lexicon.tsv").read_text() + "".join(f"{n}\tn{i}\n".lower() for i, n in enumerate(NAMES))  # fmt: skip
    model = gsgdsl.compile("datalog").train(
        demo_model.examples, lexicon=write(text, "l.tsv"), **QUICK
    )
    form = demo_model.parse("Which moons orbit Saturn?")[0].logical_form.replace("saturn", "n3001")
    assert model.parse(f"Which moons orbit {NAMES[-1]}?")[0].logical_form == form
    assert NAMES[-1].lower() in model.generate(form)[0].sentence


def test_a_changed_file_is_read_again(write):
    file, notation = (
        write(directory.lexicon(NAMES), "l.tsv"),
        NOTATIONS["json"](NotationSpec("json")),
    )
    assert not read_knowledge(notation, file, None, None).gazetteers[0].has_phrase("ann")
    file.write_text(directory.lexicon([*NAMES, "Ann"]))
    assert read_knowledge(notation, file, None, None).gazetteers[0].has_phrase("ann")


def test_damage_is_an_error(saved, model, write):
    data, (gazetteer,) = saved.read_bytes(), model._learned.knowledge.gazetteers
    for damaged, message in ((data[:-9], "cut short"), (data[:-1] + b"?", "altered"), (data + b"?", "altered")):  # fmt: skip
        with pytest.raises(gsgdsl.GsgError, match=message):
            gsgdsl.load(write(damaged, "m"))
    with pytest.raises(ValueError, match="malformed"):
        Gazetteer(gazetteer.data[: gazetteer.start - 1])
    with pytest.raises(gsgdsl.GsgError, match="lexicon is damaged"):
        Gazetteer(gazetteer.data[: gazetteer.start + 9]).listing(0)
