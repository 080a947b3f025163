"""What a parse says that it took on trust. The pairs are made from templates."""

import pytest

import gsgdsl
from gsgdsl import Example

SOURCE = """gsg 1
notation term
lowercase
ignore "?" "!"
suffix "'s"
negation "not"
courtesy "many thanks"
read "w/" as "with"
feature name: $c -> $c
preterminal Town given name from lexicon up to 2 words
preterminal Filler up to 1 word
preterminal Number copies number
start S
S -> Filler* "visit" Town:$t Filler*             for visit($t, $n) if $n is number
  -> Filler* "visit" Town:$t "with" Number:$n    for visit($t, $n)
  -> Town:$t "'s" "map"                          for map($t)
"""
# Their codes, since a symbol's own spelling is a lexicon entry too.
TOWNS = {
    "san jose": "sjc",
    "málaga": "agp",
    "new york": "nyc",
    "newcastle": "ncl",
    "st john's": "yyt",
    "izmir": "izmir",
    "diyarbak\u0131r": "diy",
    "cincinnati": "cvg",
}


@pytest.fixture(scope="module")
def train(write):
    grammar = gsgdsl.compile(write(SOURCE))
    lexicon = write("".join(f"{phrase}\t{town}\n" for phrase, town in TOWNS.items()), "l.tsv")
    ways = {"i will visit {}": "visit({}, 1)", "visit {} now": "visit({}, 1)", "{}'s map": "map({})"}  # fmt: skip
    pairs = [Example(a.format(p), b.format(t)) for p, t in TOWNS.items() for a, b in ways.items()]
    pairs += [Example(f"visit izmir with {n}", f"visit(izmir, {n})") for n in (2, 3, 4)]
    return lambda **options: grammar.train(pairs, lexicon=lexicon, chains=1, **options)


@pytest.fixture(scope="module")
def model(train):
    return train()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("San José", "san jose"),
        ("Malaga", "málaga"),
        ("New-York", "new york"),
        ("newyork", "new york"),
        ("new castle", "newcastle"),
        ("St Johns", "st john's"),
        ("DIYARBAKIR", "diyarbak\u0131r"),
        ("\u0130ZM\u0130R", "izmir"),
        ("newcsatle", "newcastle"),
        ("newcstle", "newcastle"),
        ("newcasrle", "newcastle"),
        ("cincinatti", "cincinnati"),
        ("new yrok", "new york"),
    ],
)
def test_another_spelling_reaches_the_name_and_is_listed(model, typed, meant):
    (parse,) = model.parse(f"I will visit {typed}")
    assert parse.logical_form == f"visit({TOWNS[meant]},1)"
    assert parse.corrected == ((typed, meant.replace("'s", " 's")),)


@pytest.mark.parametrize("typed", ["IZMIR's map", "Izmir\u2019s map\uff1f", "Izmir\uff07s map\uff01"])  # fmt: skip
def test_case_and_punctuation_need_no_correction(model, typed):
    (parse,) = model.parse(typed)
    assert (parse.logical_form, parse.corrected, parse.skipped) == ("map(izmir)", (), ())


def test_a_rule_s_own_words_are_corrected_too(model):
    (parse,) = model.parse("vist Izmir w/ 7", min_confidence=0)
    assert parse.logical_form == "visit(izmir,7)"
    assert parse.corrected == (("vist", "visit"), ("w/", "with"))


def test_without_corrections_none_is_made(train):
    parses = train(without=["corrections"]).parse("visit newyork now", 5, min_confidence=0)
    assert not any(parse.corrected for parse in parses)


def test_a_value_that_no_word_says_is_the_usual_one_and_is_listed(model):
    parses = model.parse("visit Izmir now", 10, min_confidence=0)
    assert [(one.logical_form, one.assumed) for one in parses] == [("visit(izmir,1)", ("1",))]
    assert model.parse("visit Izmir with 1")[0].assumed == ()


def test_an_unknown_filler_is_listed_and_lowers_the_confidence(model):
    (plain,), (odd,) = (model.parse(f"visit Izmir {w}", min_confidence=0) for w in ("now", "qua"))
    assert (plain.ignored, odd.ignored) == ((), ("qua",))
    assert odd.logical_form == plain.logical_form
    assert odd.confidence < plain.confidence


def test_a_courtesy_is_skipped_at_no_cost(model):
    (plain,), (polite,) = (model.parse(f"Izmir's map{end}") for end in ("", " many thanks"))
    assert (polite.skipped, polite.confidence) == (("many", "thanks"), plain.confidence)


def test_a_negation_is_never_filler(model):
    assert model.parse("i will not visit Izmir").reason == 'no rule can say what "not" negates'
    given = model.explain("i will not visit Izmir", "visit(izmir, 1)").given
    assert "a negation is never filler" in given.problem
