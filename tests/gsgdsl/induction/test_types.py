"""Typed categories and bags, on made-up orders."""

import random

import pytest

import gsgdsl
from gsgdsl import Example
from gsgdsl.language.syntax.gather import gather_text
from gsgdsl.toolchain.passes import front_end

FORMALISM = "gsg 1\nnotation term\nunordered order, dish\n"
FOODS = ["ana", "beto", "cira", "dago", "ema", "fito", "gala"]


def dish(count, foods, refused=None, refusal="sin"):
    words = [count, *foods, *([refusal, refused] if refused else [])]
    members = [f"count({count})", *(f"with({food})" for food in foods)]
    return " ".join(
        words
    ), f"dish({', '.join(members + [f'not(with({refused}))'] * bool(refused))})"


def order(*dishes):
    sentences, forms = zip(*dishes, strict=True)
    return Example(" y ".join(sentences), f"order({', '.join(forms)})")


@pytest.fixture(scope="module")
def induced(write, tmp_path_factory):
    """At most two dishes of three foods. Each of two odd refusals has a word of its own or none."""
    rng = random.Random(0)

    def any_dish():
        refused, *foods = rng.sample(FOODS, rng.randint(2, 4))
        return dish(rng.choice(["uno", "dos"]), foods, rng.choice([refused, None]))

    examples = [order(*(any_dish() for _ in range(rng.randint(1, 2)))) for _ in range(90)]
    examples += [order(dish("uno", ["ana"], "ema", word)) for word in ("y", "")]
    output = tmp_path_factory.mktemp("types") / "new.gsg"
    gsgdsl.induce(write(FORMALISM), examples, output, method="ghkm")
    return output.read_text(), gsgdsl.compile(output).train(
        examples, chains=2, scoring="generative"
    )


def test_a_bag_can_be_larger_than_any_in_training(induced):
    wide = order(dish("dos", FOODS[:6], "gala"))
    long = order(dish("uno", ["ana"]), dish("dos", ["beto"]), dish("uno", ["cira"]))
    # With "y" seen once within a dish, which reading comes first depends on the seed.
    for pair in (wide, long):
        forms = [parse._form for parse in induced[1].parse(pair.sentence, 10, min_confidence=0)]
        assert induced[1]._tables.notation.read(pair.logical_form) in forms


def rules_with(induced, text):
    """The induced rules that have this text, each with its category."""
    categories = front_end(gather_text(induced[0]))[0].categories
    rules = [(name, rule) for name in categories for rule in categories[name].rules]
    return [(name, rule) for name, rule in rules if rule.example and text in rule.text]


def test_dishes_and_their_members_have_categories_of_their_own(induced):
    assert {name for name, _ in rules_with(induced, "for {dish{")} == {"Part_inOrder"}
    assert {name for name, _ in rules_with(induced, "for {count(")} == {"Part_inDish"}


def test_no_rule_adds_a_head_that_no_word_says(induced):
    refusing = [rule for _, rule in rules_with(induced, "'not'(")]
    assert refusing
    assert all(rule.children != rule.categories for rule in refusing)
    parses = induced[1].parse("uno ana beto", k=10, min_confidence=0).parses
    assert parses[0].logical_form.count("with") == 2
    assert "not" not in parses[0].logical_form
