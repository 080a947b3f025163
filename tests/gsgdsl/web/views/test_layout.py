import pytest

import gsgdsl
from gsgdsl.web.views.drawing import changed_words
from gsgdsl.web.views.layout import WIDTH, differences, indented
from gsgrt.forms.notations import NOTATIONS, NotationSpec


@pytest.mark.parametrize(
    ("notation", "form"),
    [
        ("json", '[{"name": "note", "arguments": {"text": "a, (b] \\" {", "tags": [1, 2, []]}}, {}]'),
        ("sexpr", "(ORDER (PIZZA (NUMBER 2) (NOT (TOPPING HAM)) (SIZE LARGE)) (DRINK (NUMBER 1)))"),
        ("top", "[IN:SEND it's, \\[ for [SL:TO [IN:GET_CONTACT my [SL:ROLE boss ] ] ] (now) ]"),
        ("term", "answer(largest(city(named('a, (b'), located(next_to(state(texas))))))"),
    ],
)  # fmt: skip
def test_an_indented_form_is_narrow_and_reads_the_same(notation, form):
    read, text = NOTATIONS[notation](NotationSpec(notation)).read, indented(form, notation)
    assert max(map(len, text.split("\n"))) <= WIDTH
    assert read(text) == read(form)


def test_every_form_of_the_demo_reads_the_same_when_indented(demo):
    grammar = gsgdsl.compile("datalog")
    read = grammar._tables.notation.read
    for pair in grammar.read_examples(demo / "train.tsv"):
        assert read(indented(pair.logical_form, "prolog")) == read(pair.logical_form)


def test_sql_has_a_line_for_each_clause():
    text = indented("SELECT title FROM book WHERE title = 'Far FROM Home' LIMIT 1", "sql")
    assert text == "SELECT title\nFROM book\nWHERE title = 'Far FROM Home'\nLIMIT 1"


def test_a_slot_that_differs_is_marked_whole():
    sides = differences('{"a": 1, "city": "Oslo"}', '{"a": 1, "state": "Oslo"}')
    marked = [[text for text, differs in side if differs] for side in sides]
    assert marked == [['"city": "Oslo"'], ['"state": "Oslo"']]


@pytest.mark.parametrize(
    ("typed", "read", "words", "became"),
    [
        ("set a timr", "set a timer", range(2, 3), "timer"),
        ("the livingroom lamp", "the living room lamp", range(1, 2), "living room"),
        ("new new york", "new york", range(1, 3), "york"),
    ],
)
def test_only_the_words_that_a_correction_changed_are_marked(typed, read, words, became):
    assert changed_words(tuple(typed.split()), tuple(read.split())) == (
        words,
        tuple(became.split()),
    )
