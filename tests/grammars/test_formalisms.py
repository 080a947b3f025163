import pytest

import gsgdsl


@pytest.mark.parametrize(
    ("grammar", "corpus", "floor"),
    [("funql", "geoquery-funql/en", 85), ("lambda", "geoquery-lambda", 80)],
)
def test_a_formalism_is_learned(corpora, grammar, corpus, floor):
    compiled, folder = gsgdsl.compile(grammar), corpora / corpus
    examples = compiled.read_examples(folder / "train.tsv")
    assert compiled.crossval(examples, 5, lexicon=folder / "lexicon.tsv", chains=2).f1 >= floor


@pytest.fixture(scope="module")
def cogs():
    """Modifiers are seen only on objects, and only one deep."""
    pairs = [
        ("Ann waved .", "wave ( agent = Ann )"),
        ("A newt nudged Ann .", "nudge ( agent = newt , theme = Ann )"),
        (
            "Ann nudged the newt under a fern .",
            "nudge ( agent = Ann , theme = * newt ( nmod . under = fern ) )",
        ),
        (
            "Ann swore that the newt waved .",
            "swear ( agent = Ann , ccomp = wave ( agent = * newt ) )",
        ),
        (
            "Ann mailed a fern to the newt .",
            "mail ( agent = Ann , theme = fern , recipient = * newt )",
        ),
    ]
    return gsgdsl.compile("cogs").train([gsgdsl.Example(*pair) for pair in pairs] * 4)


@pytest.mark.parametrize(
    ("sentence", "form"),
    [
        ("The fern under a newt waved .", "wave ( agent = * fern ( nmod . under = newt ) )"),
        (
            "Ann swore that " * 12 + "Ann waved .",
            "swear ( agent = Ann , ccomp = " * 12 + "wave ( agent = Ann )" + " )" * 12,
        ),
        (
            "The newt that Ann nudged waved .",
            "wave ( agent = * newt ( nmod = nudge ( agent = Ann , theme = * newt ) ) )",
        ),
        (
            "Who did Ann swore that a newt mailed a fern to ?",
            "swear ( agent = Ann , ccomp = mail ( agent = newt , theme = fern , recipient = ? ) )",
        ),
    ],
)
def test_cogs_constructions_work_where_training_never_had_them(cogs, sentence, form):
    assert cogs.parse(sentence)[0].logical_form == form
