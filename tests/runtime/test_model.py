import json

import gsgdsl
from gsgdsl import Example
from gsgdsl.resources import bundled

NAMES = """gsg 1
notation term
start S
feature atom: $c -> $c
S -> N:$a "is" N:$b for same($a, $b)
preterminal N given atom from lexicon
"""


def best(model, sentence):
    return model.parse(sentence)[0].logical_form


def test_figure_2_parses_new_sentences():
    grammar = gsgdsl.compile("figure2")
    model = grammar.train(grammar.read_examples(bundled("grammars") / "figure2/train.tsv"))
    assert best(model, "Andre Agassi plays tennis") == "plays_sport(andre_agassi,tennis)"
    assert best(model, "Chopin plays tennis") == "plays_sport(chopin,tennis)"
    assert best(model, "Steffi Graf swims") == "plays_sport(steffi_graf,swimming)"


def test_the_lexicon_gives_names_that_training_lacks_and_beliefs_choose_among_them(write):
    grammar, pairs = gsgdsl.compile(write(NAMES)), [Example("a is b", "same(a,b)")] * 3
    lexicon = write("red one\tmars\nred one\tio", "lexicon.tsv")
    for believed in ("mars", "io"):
        model = grammar.train(pairs, lexicon=lexicon, beliefs=write(f"same({believed},b)", "b"))
        assert best(model, "red one is b") == f"same({believed},b)"


def test_numbers_and_text_are_copied_into_json(write):
    source = """gsg 1
notation json
lowercase
start S
S -> "note" Text:$t "in" Number:$n "minutes" for {text($t), delay($n), tags([])}
preterminal Text copies string up to 9 words
preterminal Number copies number
"""
    pairs = [Example("note tea in 5 minutes", '{"text": "tea", "delay": 5, "tags": []}')]
    model = gsgdsl.compile(write(source)).train(pairs)
    assert not model.underivable
    parsed = json.loads(best(model, "Note Call Ann, in Oslo in 1,000 minutes"))
    assert parsed == {"text": "Call Ann, in Oslo", "delay": 1000, "tags": []}


def test_a_fold_is_never_trained_on(write):
    pairs = [Example(f"w{n} is w{n}", f"same(s{n},s{n})") for n in range(6)]
    grammar = gsgdsl.compile(write(NAMES))
    assert grammar.train(pairs).evaluate(pairs).correct == 6
    assert grammar.crossval(pairs, 3).correct == 0
