import pytest

from gsgrt.engine.tables import Role
from gsgrt.forms.terms import name
from support.fixed_words import spec_of

LIBRARY = """gsg 1
notation term
lowercase
unordered all
schema all: _?
feature atom: $c -> $c
start Top
Top -> Det Noun
Det -> "a" -> "an"
preterminal Noun given atom from lexicon
"""


@pytest.fixture
def spec(write):
    def spec(text, **others):
        path = write("gsg 1\n" + text)
        for stem, content in {"library": LIBRARY, **others}.items():
            (path.parent / f"{stem}.gsg").write_text(content)
        return spec_of(path)

    return spec


def rules(spec, category):
    return [rule.text for rule in spec.categories[category].rules]


def test_without_rules_takes_only_the_formalism(spec):
    found = spec('import "library.gsg" without rules\nstart Det\nDet -> "x" for a')
    assert (list(found.categories), found.features, rules(found, "Det")) == (
        ["Det"], {}, ['"x" for a'],
    )  # fmt: skip
    assert (found.notation.unordered, list(found.schemas)) == (["all"], [name("all")])
    assert found.splitter.lowercase


def test_a_shipped_grammar_can_lend_its_formalism(spec):
    found = spec('import datalog without rules\nstart S\nS -> "x" for a')
    assert (found.notation.name, list(found.categories)) == ("prolog", ["S"])


def test_replace_drops_what_is_imported_and_nothing_else(spec):
    found = spec(
        'import "library.gsg"\nDet -> "my"\nreplace Det -> "the"\nreplace start S\nS -> Top "!"\n'
        "replace schema all: a*\nreplace preterminal Noun given atom up to 1 word"
    )
    assert (rules(found, "Det"), found.start) == (['"my"', '"the"'], "S")
    assert found.schemas[name("all")].others.most == 0
    assert (found.categories["Noun"].from_lexicon, found.categories["Noun"].max_words) == (False, 1)


def test_a_replacement_that_is_not_taken_drops_nothing(spec):
    other = 'gsg 1\nimport "library.gsg"\nreplace Det -> "the"'
    found = spec('import "library.gsg"\nimport "other.gsg" without rules', other=other)
    assert rules(found, "Det") == ['"a"', '"an"']


def test_extend_adds_rules_even_to_a_preterminal(spec):
    found = spec(
        'import "library.gsg"\nextend Det -> "the"\n'
        'extend Noun -> "ufo" for probe\nextend Noun -> "it" for thing'
    )
    assert rules(found, "Det") == ['"a"', '"an"', '"the"']
    assert rules(found, "Noun") == ["Noun (learned)", '"ufo" for probe', '"it" for thing']
    learned = found.categories["Noun (learned)"]
    assert (learned.role, learned.from_lexicon) == (Role.OPEN, True)
