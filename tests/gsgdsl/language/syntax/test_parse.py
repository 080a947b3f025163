import pytest

import gsgdsl
from gsgrt.forms.notations.patterns import show
from support.fixed_words import source, spec_of

LATER_KEYWORDS = (
    "replace extend rules schema property paradigm default distinct or inflects first as "
    "separated by where means informal own"
)


def patterns(spec):
    return [show(case.pattern) for rule in spec.categories["S"].rules for case in rule.cases]


@pytest.mark.parametrize("word", LATER_KEYWORDS.split())
def test_a_keyword_is_still_a_name(write, word):
    body = (
        "unordered W\nclass W = W\ntransform W: W($a) -> $a\nfeature W: W -> W\n"
        'S given W -> "a" for W weight 2 -> S:W then W "b" for W(W($a)) if $a is W e.g. "a b"\n'
        '  -> "c" for \\W. W\n  -> S:W\n'
    )
    spec = spec_of(write(source(body.replace("W", word))))
    assert patterns(spec) == [word, f"{word}({word}(_))", "\\x. x", f"{word}(_)"]


@pytest.mark.parametrize("sign", ["*", "+", "<", ">", "@", "<>", "**", "+>", ">="])
def test_a_sign_of_the_syntax_is_still_an_operator(write, sign):
    body = 'infix "%" 500\nprefix "%" 200\nS -> "a" for a % % b -> S:($a % 1) "b"? "c" for % $a'
    spec = spec_of(write(source(body.replace("%", sign))))
    assert patterns(spec)[:2] == [f"'{sign}'(a, '{sign}'(b))", f"'{sign}'(_)"]


def test_a_name_in_capitals_needs_no_quotes(write):
    body = "S -> \"a\" for ORDER{IN:PLAY_2, SL:Who($x)} if $x is (HAM, 'B')\nunordered ORDER"
    assert patterns(spec_of(write(source(body)))) == ["'ORDER'{'IN:PLAY_2', 'SL:Who'(_)}"]


def test_all_syntax_errors_come_in_one_run(write):
    lines = [
        'S -> "a" | "b" -> "fine" -> hello',
        '  -> "c" for f(a',
        "  -> S:(f($a) -> $a) S??",
        "transform t: f(,) -> a | g($a) -> $a | h(a a) -> b",
        "schema f: a??, b, c d",
        "strat S",
        'T -> "a" for',
    ]
    with pytest.raises(gsgdsl.GsgError) as caught:
        gsgdsl.check(write(source("\n".join(lines))))
    places = [diagnostic.place for diagnostic in caught.value.diagnostics]
    assert [(place.line - 3, place.column) for place in places] == [
        (1, 10), (1, 29), (3, 3), (3, 24), (4, 16), (4, 44), (5, 13), (5, 21), (6, 1), (7, 13),
    ]  # fmt: skip
    assert [place.source for place in places] == [lines[place.line - 4] for place in places]
