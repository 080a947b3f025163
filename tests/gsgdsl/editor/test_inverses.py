import pytest

from gsgdsl.checking import reference
from gsgdsl.editor.inverses import inverse_of
from gsgdsl.language.resolve import resolve
from gsgdsl.language.syntax.gather import gather_text
from gsgdsl.language.syntax.imports import parse
from support.random_grammars import all_goals, all_trees


def case_of(clause):
    statements = parse(gather_text(f"gsg 1\nnotation term\ntransform t: {clause}"))
    (case,) = resolve(statements, "", needs_start=False).transformations["t"]
    return case


@pytest.mark.parametrize(
    ("clause", "inverse"),
    [
        ("$p(_, $b) -> $p(nil, $b)", "$a(nil, $b) -> $a(?, $b)"),
        ("_($x, ...) -> $x", "$a -> ?<name>($a, ...)"),
        (
            "f($x, $y) -> $x if $x is not number, $y is (a, b)",
            "$a -> f($a, ?<in a b>) if $a is not number",
        ),
        ("$p($x) -> $p if $p is not (sum)", "$a -> $a(?) if $a is name, $a is not (sum)"),
        (r"\x. {$p[x], ...} -> $p", r"\x. $a[x] -> \x. {$a[x], ...[x]}"),
    ],
)
def test_what_is_dropped_comes_back_as_a_hole(clause, inverse):
    assert inverse_of(case_of(clause)) == inverse


@pytest.mark.parametrize(
    "clause",
    [
        "$h($x, $y) -> f($h($y), $x) if $x is not compound, $y is not (b)",
        "{$x, ...$rest} -> g($x, {...$rest}) if $x is atom",
        r"\x. {f(\y. {$r[x, y], ...$b[y]})} -> g(\y. \x. $r[x, y], \y. {...$b[y]})",
    ],
)
def test_an_inverse_without_holes_compiles_and_undoes_its_clause(clause):
    forwards = case_of(clause)
    backwards, forms = case_of(inverse_of(forwards)), all_trees() + all_goals()
    pairs = [(form, result) for form in forms for (result,) in reference.run(forwards, form)]
    assert pairs
    assert all((form,) in reference.run(backwards, result) for form, result in pairs)
