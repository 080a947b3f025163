"""A newcomer's tools, with a dozen model-labelled pairs for each."""

import json
from pathlib import Path

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.knowledge.implied_pairs import implied_pairs
from gsgrt.knowledge.json_schema import read_any_schema
from gsgrt.vectors.source import encoder_for

ASSISTANTS = Path(__file__).parents[2] / "benchmarks" / "assistants"
AUTO, NOW = gsgdsl.compile("auto"), {"now": "2026-03-10T09:30"}


def pairs_of(name):
    return AUTO.read_examples(ASSISTANTS / f"{name}.train.jsonl")


def answer(model, sentence):
    result = model.parse(sentence, context=NOW)
    return json.loads(result[0].logical_form) if result else None


def call(name, **arguments):
    return {"name": name, "arguments": arguments}


@pytest.fixture(scope="module", params=[None, "auto"])
def house(request):
    schema = ASSISTANTS / "house.tools.json"
    return AUTO.train(pairs_of("house"), schema=schema, vectors=request.param)


def test_most_training_sentences_are_sure(house):
    results = [house.parse(pair.sentence, context=pair.context) for pair in house.examples]
    assert sum(bool(result) and result[0].confidence >= 0.9 for result in results) > 90


@pytest.mark.parametrize(
    ("command", "near_miss", "word"),
    [
        ("lock the front door", "is the front door locked", "is"),
        ("set an alarm for 7am", "delete the alarm for 7am", "delete"),
    ],
)
def test_a_question_or_an_undoing_is_no_command(house, command, near_miss, word):
    assert house.parse(command, context=NOW)[0].confidence >= 0.8
    result = house.parse(near_miss, context=NOW)
    assert not result and f'"{word}"' in result.reason


def test_a_saved_model_gives_the_same_confidences(house, tmp_path):
    house.save(tmp_path / "m")
    loaded = gsgdsl.load(tmp_path / "m")
    for sentence in ("text Ola that the oven is on", "dim the den a bit", "what is a quasar"):
        before, after = (
            m.parse(sentence, k=3, min_confidence=0, context=NOW) for m in (house, loaded)
        )
        assert before.as_dict() == after.as_dict()


def test_a_tool_and_an_argument_are_known_before_any_pair_shows_them(tmp_path):
    def tool(name, description, *required, **properties):
        parameters = {"type": "object", "properties": properties, "required": required}
        return {"name": name, "description": description, "parameters": parameters}

    text, number = {"type": "string"}, {"type": "integer"}
    tools = [
        tool("water_bed", "Water a bed.", "bed", bed=text, litres=number),
        tool("feed_animals", "Feed some animals.", "animals", animals=text),
        tool("weed_bed", "Pull the weeds out of a bed.", "bed", bed=text),
    ]
    (schema := tmp_path / "tools.json").write_text(json.dumps(tools))
    beds, animals = ("beans", "leeks", "roses", "kale"), ("hens", "goats", "ducks", "pigs")
    said = [
        (f"{w} the {bed}", call("water_bed", bed=bed)) for w in ("water", "soak") for bed in beds
    ]
    said += [(f"{w} the {a}", call("feed_animals", animals=a)) for w in ("feed", "go feed") for a in animals]  # fmt: skip
    pairs = [Example(sentence, json.dumps(form)) for sentence, form in said]
    model = AUTO.train(pairs, schema=schema)
    assert answer(model, "weed the leeks") == call("weed_bed", bed="leeks")
    assert answer(model, "water the kale, litres 12") == call("water_bed", bed="kale", litres=12)
    assert list(model.examples) == pairs
    plain = AUTO.train(pairs, schema=schema, without=["implications"])
    assert answer(plain, "weed the leeks") != call("weed_bed", bed="leeks")


def test_pairs_that_show_everything_imply_nothing():
    assert not implied_pairs(pairs_of("bank"), read_any_schema(ASSISTANTS / "bank.tools.json"))


@pytest.mark.parametrize("prefix", ["#", "l'"])
def test_a_copy_leaves_out_the_prefix_that_the_pairs_do(prefix):
    names = "atelier", "usine", "office", "entrepot", "accueil", "annexe"
    model = AUTO.train([Example(f"ouvre {prefix}{n}", json.dumps({"open": n})) for n in names])
    best = model.parse(f"ouvre {prefix}infirmerie", min_confidence=0)[0]
    assert json.loads(best.logical_form) == {"open": "infirmerie"}


def test_one_text_with_a_question_mark_leaves_other_punctuation_ignored():
    texts = "lunch is here", "are you there?", "on my way", "well done", "see you", "all fine"
    model = AUTO.train([Example(f"say {text}", json.dumps({"say": text})) for text in texts])
    assert not model.underivable
    best = model.parse("say running late.", min_confidence=0)[0]
    assert json.loads(best.logical_form) == {"say": "running late"}


@pytest.mark.parametrize("name", ["bank", "shop", "office_de", "hotel_fr", "city_es", "farm_tr"])
def test_the_encoder_suits_the_language(name):
    encoder = encoder_for([pair.sentence for pair in pairs_of(name)])
    assert ("multilingual" in encoder) == ("_" in name)


def test_a_day_and_its_time_are_never_swapped_and_a_name_keeps_its_last_letter():
    schema = ASSISTANTS / "helpdesk.tools.json"
    model = AUTO.train(pairs_of("helpdesk"), schema=schema, without=["calibration"], chains=1)
    result = model.parse("reserve Hermes today at 3:30 for 30 minutes", k=20, context=NOW)
    calls = [json.loads(parse.logical_form)["arguments"] for parse in result]
    assert (calls[0]["room"], calls[0]["start_time"]) == ("Hermes", "15:30")
    assert not any(":" in arguments.get("date", "") for arguments in calls)
