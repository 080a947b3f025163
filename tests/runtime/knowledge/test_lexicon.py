"""Entries as people write them."""

import pytest

import gsgdsl
from gsgdsl import Example
from gsgdsl.resources import bundled
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.knowledge.lexicon import read_lexicon

HEADER = """gsg 1
notation sexpr
unordered BOX
feature value: $v -> $v
preterminal Value given value from lexicon up to 1 word
start S
S -> Item:$xs+ for BOX{...$xs}
"""
BUILT, WHOLE = "Item -> Value:$v for $k($v) -> Value", "Item -> Value"
PAIRS = [
    Example("big pear", "(BOX (SIZE L) (FRUIT PEAR))"),
    Example("fig", "(BOX (FRUIT FIG))"),
    Example("small fig pear", "(BOX (SIZE S) (FRUIT FIG) (FRUIT PEAR))"),
]
ENTRIES = {"big": "SIZE L", "small": "SIZE S", "huge": "SIZE XL", "pear": "FRUIT PEAR", "fig": "FRUIT FIG", "plum": "FRUIT PLUM"}  # fmt: skip
PARTS = "".join(f"{word}\t({part})\n" for word, part in ENTRIES.items())
COLUMNS = "".join("{0}\t{2}\t{1}\n".format(word, *part.split()) for word, part in ENTRIES.items())
JSON = NOTATIONS["json"](NotationSpec("json"))
COMMANDS = bundled("grammars") / "commands"


def best(model, sentence):
    return model.parse(sentence, min_confidence=0)[0].logical_form


@pytest.mark.parametrize("rule", [BUILT.removesuffix(" -> Value"), WHOLE])
@pytest.mark.parametrize("lexicon", [PARTS, COLUMNS, "phrase\tsymbol\tslot\n" + COLUMNS])
def test_an_entry_gives_its_symbol_a_slot(write, tmp_path, rule, lexicon):
    model = gsgdsl.compile(write(HEADER + rule)).train(PAIRS, lexicon=write(lexicon, "l.tsv"))
    model.save(tmp_path / "m")
    assert model.underivable == []
    assert best(gsgdsl.load(tmp_path / "m"), "huge plum") == "(BOX (FRUIT PLUM) (SIZE XL))"


def test_a_phrase_can_name_a_part_with_several_atoms(write):
    lexicon = write(PARTS + "two kilos\t(WEIGHT 2 KG)", "l.tsv")
    model = gsgdsl.compile(write(HEADER + BUILT)).train(PAIRS, lexicon=lexicon)
    assert best(model, "two kilos fig") == "(BOX (FRUIT FIG) (WEIGHT 2 KG))"
    assert model.generate("(BOX (WEIGHT 2 KG))")[0].sentence == "two kilos"


def test_a_further_column_of_counts_is_no_slot(write):
    lexicon = write("pear\tPEAR\t12\nplum\tPLUM\t3\n", "l.tsv")
    model = gsgdsl.compile(write(HEADER + BUILT)).train(PAIRS, lexicon=lexicon)
    assert model._learned.knowledge.beliefs == []


@pytest.mark.parametrize(("header", "beliefs"), [("", 1), ("phrase\tsymbol\tslot\n", 2)])
def test_only_a_header_makes_an_unknown_head_a_slot(write, header, beliefs):
    lexicon = write(header + "plum\tPLUM\tFRUIT\nripe\tRIPE\tSTATE\n", "l.tsv")
    model = gsgdsl.compile(write(HEADER + BUILT)).train(PAIRS, lexicon=lexicon)
    assert len(model._learned.knowledge.beliefs) == beliefs


def test_a_name_that_looks_like_a_part_stays_a_name(write):
    lexicon = write("the messenger\tmercury_(god)\n", "l.tsv")
    model = gsgdsl.compile("figure2").train([Example("Io runs", "run(io, nil)")], lexicon=lexicon)
    assert best(model, "the messenger runs") == "run('mercury_(god)',nil)"


@pytest.mark.parametrize("change", [lambda text: text.replace('"', ""), lambda text: text.replace("\t", ",")])  # fmt: skip
def test_strings_need_no_quotes(write, change):
    grammar, text = gsgdsl.compile("commands"), (COMMANDS / "lexicon.tsv").read_text()
    examples = grammar.read_examples(COMMANDS / "train.tsv")
    first, second = (
        grammar.train(examples, lexicon=write(one, "l.txt"), chains=1)
        for one in (text, change(text))
    )
    assert first.lessons() == second.lessons()


def test_an_entry_may_be_longer_than_its_preterminal_allows(write):
    lexicon = write(PARTS + "very large indeed\tL\nstar of the east\t(FRUIT DATE)\n", "l.tsv")
    pairs = [*PAIRS, Example("very large indeed fig", "(BOX (SIZE L) (FRUIT FIG))")]
    model = gsgdsl.compile(write(HEADER + BUILT)).train(pairs, lexicon=lexicon)
    assert model.underivable == []
    assert best(model, "very large indeed star of the east") == "(BOX (FRUIT DATE) (SIZE L))"


def test_a_listed_string_that_no_pair_has_looks_like_the_others():
    grammar, folder = gsgdsl.compile("commands"), bundled("grammars") / "commands"
    examples = grammar.read_examples(folder / "train.tsv")
    model = grammar.train(examples, lexicon=folder / "lexicon.tsv", chains=1, without="calibration")
    classes = model._learned.spans.classes
    assert classes["lounge",] == classes["garage",] == classes["kitchen",]


@pytest.mark.parametrize("text", ["living room\nsecond line", 'the "blue" room', "a\tb"])
def test_a_spreadsheets_quotes_are_no_part_of_a_symbol(write, text):
    cell = text.replace('"', '""')
    entries = read_lexicon(JSON, write(f'phrase\tsymbol\nlounge\t"{cell}"\nden\tstudy\n', "l.tsv"))
    assert [entry.symbol.text for entry in entries] == [text, "study"]


@pytest.mark.parametrize(
    "text", ["", "\ufeff \n\t\n", "phrase\tsymbol\n", "# den is a study\n" * 250]
)
def test_an_empty_lexicon_warns(write, text):
    with pytest.warns(gsgdsl.GsgWarning, match="l.tsv: warning: the file has no rows"):
        assert read_lexicon(JSON, write(text, "l.tsv")) == []
