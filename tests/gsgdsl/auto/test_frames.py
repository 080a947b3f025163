import json

import pytest

import gsgdsl
from gsgdsl.resources import bundled
from support import assistant
from support.assistant import pairs
from support.command import gsgc

QUICK = {"chains": 1, "iterations": 8, "without": "calibration"}


def trained(write, count=120, **options):
    return gsgdsl.compile("auto").train(pairs(write, count), **QUICK, **options)


def answer(model, sentence):
    return model.parse(sentence, min_confidence=0)[0].logical_form


def as_tsv(examples):
    return "".join(f"{e.sentence}\t{e.logical_form}\n" for e in examples)


@pytest.mark.parametrize(
    "kind",
    [
        "tool_calls",
        "flat_frame",
        "top",
        "salad_order",
        "chinese",
        "keywords",
        "label",
        "lowercase_with_nulls",
    ],
)
def test_frames_are_learned_from_pairs_alone(kind):
    write = getattr(assistant, kind)
    model = trained(write)
    assert not model.underivable
    score = model.evaluate(pairs(write, 60, seed=1), min_confidence=0)
    assert score.correct >= 55, [
        (o.example.sentence, o.result) for o in score.outcomes if o.mistake
    ]


def test_new_text_numbers_and_arrays_come_out_as_the_pairs_have_them():
    model = trained(assistant.tool_call)
    for sentence, name, arguments in [
        ("remind me to book a ferry in twenty five minutes", "remind", {"what": "book a ferry", "minutes": 25}),
        ("call Zed Quill", "phone", {"who": "Zed Quill", "video": False}),
        ("put plums and apples and figs on the list", "shop", {"items": ["plums", "apples", "figs"]}),
        ("put pears on the list", "shop", {"items": ["pears"]}),
    ]:  # fmt: skip
        assert json.loads(answer(model, sentence)) == {"name": name, "arguments": arguments}


def test_what_is_off_topic_or_negated_is_declined():
    model = gsgdsl.compile("auto").train(pairs(assistant.tool_call, 200), chains=1, iterations=8)
    for sentence in [
        "do not call Ada",
        "how do I bake bread",
        "who won the cup in 1998",
        "is the bank open",
    ]:
        assert "confidence" in model.parse(sentence).reason
    assert model.parse("remind me to call the vet in 5 minutes")[0].confidence > 0.5


def test_the_language_of_the_numbers_is_found():
    assert (
        json.loads(answer(trained(assistant.german, 40), "wecke mich in siebzehn Minuten"))[
            "minutes"
        ]
        == 17
    )


def written(examples, tmp_path):
    pairs = [gsgdsl.Example(sentence, json.dumps(form)) for sentence, form in examples]
    gsgdsl.induce("auto", pairs, tmp_path / "g.gsg", overwrite=True)
    return (tmp_path / "g.gsg").read_text()


def test_the_hours_of_times_show_the_language(tmp_path):
    hours = {"sieben": "07:00", "neun": "09:00", "elf": "11:00"}
    text = written([(f"um {word} Uhr", {"at": time}) for word, time in hours.items()], tmp_path)
    assert 'in the language "de"' in text
    assert "Read as times, in the format %H:%M: at." in text


@pytest.mark.parametrize(
    "examples",
    [
        [(f"{word} teas", {"count": n}) for n, word in enumerate(["three", "four", "five"], 3)],
        [("can you dim the lamp in here please", {"do": "dim"})],
    ],
)
def test_a_few_pairs_show_english_by_its_numbers_or_courtesies(examples, tmp_path):
    assert "import english" in written(examples, tmp_path)


def test_intents_that_are_named_after_their_verbs_tell_few_pairs_apart(tmp_path):
    examples = [(f"call {who}", {"do": "call", "who": who}) for who in assistant.PEOPLE[:5]]
    examples += [(f"wait {n}", {"do": "wait", "minutes": n}) for n in range(5)]
    assert "2 kinds, told apart by do" in written(examples, tmp_path)


def test_a_count_is_no_intent_and_plurals_do_not_hide_the_language(tmp_path):
    counts = [("a {}", 1), ("one {}", 1), ("{} please", 1), ("three {}s", 3), ("four {}s", 4)]
    examples = [
        (f"can you get me {wording.format(kind)}", {"order": [{"count": n, "kind": kind}]})
        for wording, n in counts
        for kind in ("latte", "mocha", "scone")
    ]
    text = written(examples, tmp_path)
    assert "import english" in text
    assert "Read as numbers: count." in text


def test_a_short_name_with_an_ending_is_said_and_so_no_default(tmp_path):
    drinks = ["tea", "tea", "tea", "gin", "gin", "rum"]
    examples = [(f"{n} {one}s", {"n": n, "drink": one.upper()}) for n, one in enumerate(drinks * 2)]
    text = written([*examples, ("stop", {"stop": True})], tmp_path)
    assert "Closed, with learned words: drink" in text
    assert "With a default" not in text


def test_a_word_for_a_value_is_shared_by_all_intents_though_unlike_its_name():
    kinds = {"lunch": "k1", "taxis": "k2", "shoes": "k3", "rent": "k4", "films": "k5"}
    wordings = {"spent {n} on {}": "spend", "limit {} to {n}": "cap", "list {n} for {}": "list"}
    examples = [
        gsgdsl.Example(
            wording.format(word, n=n), json.dumps({"intent": intent, "kind": kind, "n": n})
        )
        for n in (10, 20)
        for word, kind in kinds.items()
        for wording, intent in wordings.items()
        if (word, intent) != ("shoes", "cap")
    ] + [gsgdsl.Example(word, '{"intent": "undo"}') for word in ("undo", "oops", "cancel")]
    model = gsgdsl.compile("auto").train(examples, **QUICK)
    assert json.loads(answer(model, "limit shoes to 7")) == {"intent": "cap", "kind": "k3", "n": 7}


def test_a_slot_is_closed_by_a_lexicon_with_all_its_values_and_a_synonym():
    project, auto = bundled("grammars") / "commands", gsgdsl.compile("auto")
    examples = auto.read_examples(project / "train.tsv")
    model = auto.train(examples, lexicon=project / "lexicon.tsv", **QUICK)
    assert json.loads(answer(model, "Heat the lounge"))["args"] == {"room": "living room"}


def test_a_value_that_only_the_schema_has_can_be_said(write):
    room = {"enum": ["kitchen", "living_room", "hall", "guest_room"]}
    schema = write(json.dumps({"type": "object", "properties": {"room": room}}), "schema.json")
    model = trained(assistant.flat_frame, schema=schema)
    assert json.loads(answer(model, "turn on the lights in the guest room"))["room"] == "guest_room"


def test_the_written_grammar_is_sound_and_trains_to_the_same_model(write, tmp_path):
    data = write(as_tsv(pairs(assistant.salad_order, 30)), "pairs.tsv")
    gsgc("new", tmp_path / "project", "--from", data)
    grammar = tmp_path / "project" / "grammar.gsg"
    assert "With a default: COUNT" in gsgc("induce", "auto", data, "-o", tmp_path / "my.gsg").stdout
    assert (tmp_path / "my.gsg").read_text() == grammar.read_text()
    assert gsgdsl.check(grammar) == []
    assert len(grammar.read_text().splitlines()) <= 50
    told = gsgc(
        "train", "auto", data, "-o", tmp_path / "m", "--chains", 1, "--iterations", 2
    ).stderr
    assert "Closed, with learned words" in told
    assert "expect about" in told
    written = gsgdsl.compile(grammar)
    models = (
        gsgdsl.load(tmp_path / "m"),
        written.train(written.read_examples(data), chains=1, iterations=2),
    )
    for example in pairs(assistant.salad_order, 10, seed=2):
        assert models[0].parse(example.sentence, 2) == models[1].parse(example.sentence, 2)


def test_a_fold_s_grammar_knows_nothing_of_its_held_out_pairs():
    examples = [
        *pairs(assistant.german, 30),
        gsgdsl.Example("spiel Jazz", '{"intent": "play", "genre": "Jazz"}'),
    ]
    score = gsgdsl.compile("auto").crossval(examples, 2, min_confidence=0, **QUICK)
    assert [bool(outcome.mistake) for outcome in score.outcomes].count(True) <= 4
    assert not any("genre" in parse.logical_form for parse in score.outcomes[-1].result)


def test_a_bad_form_gets_its_line_and_auto_alone_is_no_grammar(write, tmp_path):
    data = write(as_tsv(pairs(assistant.german, 5)) + 'oops\t{"intent": }\n', "pairs.tsv")
    run = gsgc("train", "auto", data, "-o", tmp_path / "m", status=1)
    assert "pairs.tsv:6" in run.stderr
    assert "gsgc induce auto" in gsgc("check", "auto", status=1).stderr
    assert "gsgc induce auto" in gsgc("test", "auto", status=1).stderr
