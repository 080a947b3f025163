import pytest

import gsgdsl


@pytest.mark.parametrize(
    ("grammar", "corpus", "floor"),
    [("funql", "geoquery-funql/en", 80), ("lambda", "geoquery-lambda", 80)],
)
def test_a_formalism_is_learned(corpora, grammar, corpus, floor):
    compiled, folder = gsgdsl.compile(grammar), corpora / corpus
    examples = compiled.read_examples(folder / "train.tsv")
    options = {"chains": 2, "scoring": "generative", "without": "calibration"}
    model = compiled.train(examples[150:], lexicon=folder / "lexicon.tsv", **options)
    assert model.evaluate(examples[:150]).f1 >= floor


@pytest.fixture(scope="module")
def cogs():
    """Model-labelled. No modifier is on a subject or nested, and there is no question."""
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
        ("Ann nudged Bo .", "nudge ( agent = Ann , theme = Bo )"),
        ("Bo knitted .", "knit ( agent = Bo )"),
        ("Bo knitted a hat .", "knit ( agent = Bo , theme = hat )"),
        ("The hat shrank .", "shrink ( theme = * hat )"),
        ("Bo threw Ann a hat .", "throw ( agent = Bo , recipient = Ann , theme = hat )"),
        ("Bo vowed to knit .", "vow ( agent = Bo , xcomp = knit ( agent = Bo ) )"),
        (
            "a fern that Bo threw Ann",
            "fern ( nmod = throw ( agent = Bo , recipient = Ann , theme = fern ) )",
        ),
        ("swear", "swear"),
        ("mail", "mail"),
        ("toad", "toad"),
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
        ("Ann nudged a toad .", "nudge ( agent = Ann , theme = toad )"),
        (
            "the hat that Ann mailed Bo",
            "* hat ( nmod = mail ( agent = Ann , recipient = Bo , theme = * hat ) )",
        ),
        (
            "a hat that Ann swore that Bo knitted",
            "hat ( nmod = swear ( agent = Ann , ccomp = knit ( agent = Bo , theme = hat ) ) )",
        ),
        (
            "a newt that vowed to knit",
            "newt ( nmod = vow ( agent = newt , xcomp = knit ( agent = newt ) ) )",
        ),
        (
            "A newt under a fern vowed to knit .",
            "vow ( agent = newt ( nmod . under = fern ) , xcomp = knit ( agent = newt ) )",
        ),
    ],
)
def test_cogs_constructions_work_where_training_never_had_them(cogs, sentence, form):
    assert cogs.parse(sentence, min_confidence=0)[0].logical_form == form


@pytest.mark.parametrize("depth", [3, 5, 12])
@pytest.mark.parametrize(
    ("sentence", "form", "phrase", "part", "last"),
    [
        pytest.param(
            "Ann nudged {} .",
            "nudge ( agent = Ann , theme = {} )",
            "a hat under {}",
            "hat ( nmod . under = {} )",
            ("the fern", "* fern"),
            id="prepositions",
        ),
        pytest.param(
            "{} .",
            "{}",
            "Bo swore that {}",
            "swear ( agent = Bo , ccomp = {} )",
            ("Ann waved", "wave ( agent = Ann )"),
            id="complements",
        ),
        pytest.param(
            "Bo nudged {} .",
            "nudge ( agent = Bo , theme = {} )",
            "a newt that {} nudged",
            "newt ( nmod = nudge ( agent = {} , theme = newt ) )",
            ("Ann", "Ann"),
            id="centre embedding",
        ),
    ],
)
def test_cogs_nests_to_any_depth(cogs, depth, sentence, form, phrase, part, last):
    words, meaning = last
    for _ in range(depth):
        words, meaning = phrase.format(words), part.format(meaning)
    assert cogs.parse(sentence.format(words))[0].logical_form == form.format(meaning)


@pytest.mark.parametrize(
    ("phrase", "part"),
    [
        ("the newt under a fern", "* newt ( nmod . under = fern )"),
        ("a newt that waved", "newt ( nmod = wave ( agent = newt ) )"),
        ("a newt that was nudged by Bo", "newt ( nmod = nudge ( theme = newt , agent = Bo ) )"),
        (
            "the newt that Bo mailed a fern to",
            "* newt ( nmod = mail ( agent = Bo , theme = fern , recipient = * newt ) )",
        ),
        (
            "a newt that a fern was thrown to",
            "newt ( nmod = throw ( theme = fern , recipient = newt ) )",
        ),
    ],
)
@pytest.mark.parametrize(
    ("sentence", "form"),
    [
        ("{} nudged Ann .", "nudge ( agent = {} , theme = Ann )"),
        ("Ann threw {} a hat .", "throw ( agent = Ann , recipient = {} , theme = hat )"),
        ("Ann threw a hat to {} .", "throw ( agent = Ann , theme = hat , recipient = {} )"),
        ("What did {} knit ?", "knit ( agent = {} , theme = ? )"),
        ("Who nudged {} ?", "nudge ( agent = ? , theme = {} )"),
    ],
)
def test_cogs_takes_a_modified_noun_in_any_place(cogs, phrase, part, sentence, form):
    assert cogs.parse(sentence.format(phrase))[0].logical_form == form.format(part)


@pytest.mark.parametrize(
    ("sentence", "form"),
    [
        ("Who waved ?", "wave ( agent = ? )"),
        ("What shrank ?", "shrink ( theme = ? )"),
        ("Who vowed to knit ?", "vow ( agent = ? , xcomp = knit ( agent = ? ) )"),
        ("What was knitted by Bo ?", "knit ( theme = ? , agent = Bo )"),
        ("Who was mailed a hat ?", "mail ( recipient = ? , theme = hat )"),
        ("What did Ann mail Bo ?", "mail ( agent = Ann , theme = ? , recipient = Bo )"),
        ("What did Ann throw to Bo ?", "throw ( agent = Ann , theme = ? , recipient = Bo )"),
        ("Who did Bo throw a hat to ?", "throw ( agent = Bo , theme = hat , recipient = ? )"),
        ("Who was a hat thrown to by Bo ?", "throw ( theme = hat , recipient = ? , agent = Bo )"),
        (
            "What did Ann swear that Bo knitted ?",
            "swear ( agent = Ann , ccomp = knit ( agent = Bo , theme = ? ) )",
        ),
        (
            "Who did Ann swear that a newt mailed a fern to ?",
            "swear ( agent = Ann , ccomp = mail ( agent = newt , theme = fern , recipient = ? ) )",
        ),
    ],
)
def test_cogs_asks_for_any_role(cogs, sentence, form):
    assert cogs.parse(sentence)[0].logical_form == form


def test_cogs_gives_a_verb_the_roles_that_it_needs(cogs):
    parse = cogs.parse("Ann mailed a newt that knitted a hat .")[0]
    newt = "newt ( nmod = knit ( agent = newt ) )"
    assert parse.logical_form == f"mail ( agent = Ann , recipient = {newt} , theme = hat )"


def test_cogs_says_a_verb_in_the_form_that_its_place_needs(cogs):
    said = cogs.generate("throw ( theme = hat , recipient = Bo )")
    assert said[0].sentence == "a hat was thrown to bo"
