import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.scoring.mistakes import kind_of_mistake

GRAMMAR = """gsg 1
notation term
lowercase
ignore "?" "$"
start S
feature atom: $c -> $c
S -> Name:$a Verb:$p Name:$b for $p($a, $b) if $b is name
  -> Name:$a "costs" Number:$b for costs($a, $b)
preterminal Name given atom from lexicon up to 2 words
preterminal Verb given atom up to 1 word
preterminal Number copies number
"""
PAIRS = [
    Example("io circles jupiter", "orbit(io,jupiter)"),
    Example("juno photographs io", "visit(juno,io)"),
    Example("juno costs 5", "costs(juno,5)"),
] * 4


@pytest.fixture(scope="module")
def grammar(write):
    return gsgdsl.compile(write(GRAMMAR))


def forms(model, sentence, **options):
    return [parse.logical_form for parse in model.parse(sentence, **options)]


def test_a_sentence_may_be_typed_as_people_type(grammar):
    model = grammar.train(PAIRS)
    assert (
        forms(model, "Juno costs $60,000?")
        == forms(model, "juno costs 60000")
        == ["costs(juno,60000)"]
    )


def test_a_symbol_is_known_by_its_spelling(grammar, write):
    types, sentence = write("red_spot : place", "types.txt"), "juno photographs red spot"
    assert forms(grammar.train(PAIRS, types=types), sentence) == ["visit(juno,red_spot)"]
    assert forms(grammar.train(PAIRS, types=types, without="spelling"), sentence) != [
        "visit(juno,red_spot)"
    ]


def test_an_unknown_word_is_read_by_its_stem(grammar):
    sentence = "io photographed jupiter"
    assert forms(grammar.train(PAIRS), sentence) == ["visit(io,jupiter)"]
    assert forms(grammar.train(PAIRS, without="stems"), sentence) != ["visit(io,jupiter)"]


def test_a_familiar_word_keeps_to_its_senses(grammar):
    assert forms(grammar.train(PAIRS), "io circles jupiter", k=5) == ["orbit(io,jupiter)"]
    assert len(forms(grammar.train(PAIRS, without="senses"), "io circles jupiter", k=5)) == 5


def test_a_ranked_parse_that_skips_words_is_never_sure(grammar):
    model = grammar.train(list(PAIRS) * 10, scoring="loglinear")
    (noisy,) = model.parse("um io er circles jupiter", min_confidence=0)
    (clean,) = model.parse("io circles jupiter")
    assert noisy.skipped
    assert noisy.confidence <= 0.5 < clean.confidence


def test_a_path_in_place_of_examples_is_refused(grammar):
    for use in (grammar.train, grammar.crossval, grammar.train(PAIRS).evaluate):
        with pytest.raises(gsgdsl.GsgError, match="takes examples, not a file"):
            use("pairs.tsv")


def test_words_are_skipped_only_when_nothing_else_parses(grammar):
    model = grammar.train(PAIRS)
    (noisy,) = model.parse("um io er circles jupiter", min_confidence=0)
    (clean,) = model.parse("io circles jupiter")
    assert (noisy.logical_form, noisy.skipped, clean.skipped) == (
        clean.logical_form,
        ("um", "er"),
        (),
    )
    assert noisy.confidence < clean.confidence - 0.2
    assert noisy.log_probability < clean.log_probability


def test_a_reason_names_the_unknown_or_unused_words(grammar):
    model = grammar.train(PAIRS, without="skipping")
    assert model.parse("um io circles jupiter er").reason == 'unknown words: "um", "er"'
    expected = 'unused words: "costs"; only "Io circles Jupiter" has a parse'
    assert model.parse("Io circles Jupiter costs").reason == expected


def test_an_ambiguous_sentence_shares_its_confidence_and_can_be_declined(grammar):
    model = grammar.train([*PAIRS, *[Example("io circles jupiter", "visit(io,jupiter)")] * 4])
    first, second = model.parse("io circles jupiter", 2)
    assert first.confidence + second.confidence == pytest.approx(1)
    assert first.confidence == model.parse("io circles jupiter")[0].confidence < 0.9
    assert "confidence of only" in model.parse("io circles jupiter", min_confidence=0.9).reason
    assert forms(model, "juno photographs io", min_confidence=0.8) == ["visit(juno,io)"]


@pytest.mark.parametrize(
    ("found", "kind"),
    [
        ("f(g(b),a)", "wrong structure"),
        ("f(a,b)", "missing part"),
        ("f(a,g(g(b)))", "extra part"),
        ("f(a,g(c))", "wrong constant"),
        ("f(a,h(b))", "wrong predicate"),
        ("h(c)", "several differences"),
    ],
)
def test_a_mistake_has_a_kind(grammar, found, kind):
    read = grammar._tables.notation.read
    assert kind_of_mistake(read(found), read("f(a,g(b))")) == kind
