"""Whatever a shipped grammar prints reads back as the same form, and JSON passes a strict reader."""

import json
import random
from types import SimpleNamespace

import pytest

import gsgdsl
from gsgdsl.language.syntax.gather import shipped_names
from gsgdsl.resources import bundled
from gsgdsl.web.answers import Task, answer
from gsgrt.base.strict_json import to_json

ODD = [
    *("zorp", "Blick", "X", "_", "and", "not", "true", "null", "lambda", "exists", "$0", "e"),
    *("05", ".5", "5.", "-0", "+3", "3,4", "1,000", "1e999", "1e5x", "7", "12", "0x1F", "1/2"),
    *("NaN", "Infinity", "9" * 40, "\u0663", "\uff15", "\u00b2", "5\u0301"),
    *("'", '"', "it's", '"hi"', "a'b\"c", "(", ")", "a(b", "[x]", "{}", "#", '#"a"', "|"),
    *("\\", "a\\", "\\n", "\\+", ";", ",", "=", "*", ".", "?", "%", "a:b", "a.b"),
    *("\x00", "a\x07b", "\x1b[0m", "\x7f", "a\tb", "a\nb", "\x85", "\u2028", "\u200d", "\ud800"),
    *("東京", "Москва", "القاهرة", "नमस्ते", "İzmir", "e\u0301", "\u0301-", "🙂"),
]
FACTS = "Io circles Mars\torbit(io,mars)\nJuno reached Io\tvisit(juno,io)\n"
PAIRS = {
    "funql": "what moons orbit mars\tanswer(moon(orbit_2(planetid(mars))))\n"
    "what moons orbit old earth\tanswer(moon(orbit_2(planetid('old earth'))))\n"
    "what is the largest moon\tanswer(largest(moon(all)))\n",
    "lambda": "what moons orbit mars\t(lambda $0 e (and (moon:t $0) (orbit:t $0 mars:p)))\n"
    "what moons orbit venus\t(lambda $0 e (and (moon:t $0) (orbit:t $0 venus:p)))\n"
    "the largest moon\t(argmax $0 (moon:t $0) (size:i $0))\n"
    "what planets\t(lambda $0 e (planet:t $0))\n",
    "cogs": "Ann waved .\twave ( agent = Ann )\n"
    "A newt nudged Ann .\tnudge ( agent = newt , theme = Ann )\n"
    "Ann nudged the newt under a fern .\t"
    "nudge ( agent = Ann , theme = * newt ( nmod . under = fern ) )\n",
    "triples": FACTS,
    "morphology": "io orbits mars\tpresent(orbit(io,mars))\njuno visited io\tpast(visit(juno,io))\n",
}
SHIPPED = [name for name in shipped_names() if name != "sql"]  # which has a test with a database


def strictly(text):
    def once_each(fields):
        assert len(dict(fields)) == len(fields), text
        return dict(fields)

    return json.loads(text, object_pairs_hook=once_each, parse_constant=pytest.fail)


def tiny_model(name, write, scoring):
    grammar, folder = gsgdsl.compile(name), bundled("grammars") / name.replace("datalog", "demo")
    data = write(PAIRS[name] * 3, "pairs") if name in PAIRS else folder / "train.tsv"
    lexicon = folder / "lexicon.tsv" if (folder / "lexicon.tsv").exists() else None
    if name in ("triples", "morphology"):
        lexicon = write("io\tio\nmars\tmars\njuno\tjuno", "lexicon")
    examples = grammar.read_examples(data)[:40]
    return grammar.train(examples, lexicon=lexicon, chains=1, iterations=4, scoring=scoring)


def random_sentence(rng, sentences):
    words = rng.choice(sentences).split()[:7]
    if rng.random() < 0.3:
        rng.shuffle(words)
    if rng.random() < 0.4:
        words += rng.choice(sentences).split()[-2:] if rng.random() < 0.5 else words[-2:]
    for _ in range(rng.randrange(3)):
        place = rng.randrange(len(words) + 1)
        words[place : place + rng.randrange(2)] = rng.choices(ODD, k=rng.choice((1, 1, 2)))
    return " ".join(words)


@pytest.mark.parametrize(
    ("name", "scoring"), [*((name, "generative") for name in SHIPPED), ("commands", "loglinear")]
)
def test_every_answer_is_well_formed(name, scoring, write, fuzz_rounds):
    model, rng, answered = tiny_model(name, write, scoring), random.Random(0), 0
    notation, sentences = model._tables.notation, [e.sentence for e in model.examples]
    for _ in range(fuzz_rounds):
        sentence = random_sentence(rng, sentences)
        result = model.parse(sentence, 3, min_confidence=0, max_steps=20_000)
        strictly(json.dumps(result.as_dict()))
        texts = [parse.logical_form for parse in result]
        assert [notation.write(notation.read(text)) for text in texts] == texts, sentence
        assert len(set(texts)) == len(texts), sentence
        assert texts or result.reason, sentence
        for text in texts if notation.spec.name == "json" else ():
            strictly(text)
        if texts and (answered := answered + 1) <= 10:
            strictly(answer(SimpleNamespace(model=model), Task("/parse", explain=True), sentence))
    assert answered >= 5
    strictly(json.dumps([vars(lesson) for lesson in model.lessons()]))


def test_a_reading_that_the_notation_cannot_write_is_dropped(write):
    rules = 'S -> "plain" for {a(1)}\n  -> "keyless" for {{a(1)}}\n'
    grammar = gsgdsl.compile(write("gsg 1\nnotation json\nstart S\n" + rules))
    model = grammar.train([gsgdsl.Example("plain", '{"a": 1}')], chains=1)
    assert [parse.logical_form for parse in model.parse("plain", 3, min_confidence=0)] == [
        '{"a": 1}'
    ]
    result = model.parse("keyless", min_confidence=0)
    assert not result
    assert "the notation cannot write" in result.reason


def test_a_number_that_is_not_finite_is_null():
    numbers = [1.5, float("-inf"), float("nan"), "NaN"]
    assert strictly(to_json({"a": numbers})) == {"a": [1.5, None, None, "NaN"]}
