import pytest

import gsgdsl
from gsgdsl import Example
from gsgdsl.auto.choosing import as_frames
from gsgdsl.auto.notations import declarations, find_notation
from gsgdsl.induction.writing.printer import print_grammar
from gsgdsl.induction.writing.statements import Draft


@pytest.mark.parametrize(
    ("forms", "expected", "are_frames"),
    [
        (['{"a": "x", "b": ["y"]}', '{"a": ["x", "z"]}'], ["notation json", "repeated a", "repeated b in arrays"], True),
        (["[IN:GO go [SL:TO home ] ]"], ["notation top"], True),
        (["(ORDER (TEA (SIZE BIG) (NOT (WITH MILK))))", "(ORDER (TEA (WITH MILK)) (TEA (SIZE BIG)))"], ["notation sexpr", "unordered ORDER, TEA"], True),
        (["play(artist(ada), year(1999))", "play(year(2001))"], ["notation term", "unordered play"], True),
        (["answer(moon(orbit(planet(mars))))", "answer(size(planet(all)))"], ["notation term"], False),
        (["answer(A,(moon(A),orbit(A,B)))"], ["notation prolog"], False),
        (["( call f ( call g a ) ( string b ) )", "( call f c )"], ["notation sexpr"], False),
        (["(lambda $0 e (and (moon:t $0) (big:t $0)))", "(count $0 (and (a:t $0) (b:t $0) (near:t $0 io:m)))"],
         ["notation sexpr", "binder lambda, count", "conjunction and", 'sorts after ":"'], False),
        (["knit ( agent = * newt , theme = quilt )"], ["notation term spaced", 'infix "=" 700 right', 'prefix "*" 600'], False),
    ],
)  # fmt: skip
def test_the_notation_is_worked_out(forms, expected, are_frames):
    examples = [Example("some words", form) for form in forms]
    spec = find_notation(examples)
    framed = as_frames(spec, examples)
    text = print_grammar(Draft(list(declarations(framed or spec)), spec))
    assert (text.splitlines()[2:], bool(framed)) == (expected, are_frames)


def test_a_shipped_grammar_is_chosen_where_it_does_best(demo, tmp_path):
    gsgdsl.induce("auto", demo / "train.tsv", tmp_path / "g.gsg", lexicon=demo / "lexicon.tsv")
    text = (tmp_path / "g.gsg").read_text()
    assert "import datalog\n" in text
    assert "held-out pairs" in text
