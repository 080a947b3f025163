from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gsgdsl
from gsgdsl import Example, testing
from gsgdsl.codegen import emit
from support.command import gsgc

GRAMMAR = """gsg 1
notation term
start S
transform swap: pair($a, $b) -> pair($b, $a)
feature atom: $c -> $c
S -> "both" Word:$a "and" Word:$b for pair($a, $b)   e.g. "both this and that"
preterminal Word given atom up to 1 word
"""


def failed(grammar):
    return [trial for trial in testing.run_trials(gsgdsl.compile(grammar)) if trial.failure]


def test_a_broken_inverse_is_caught_and_shrunk(write, monkeypatch):
    right = emit.plan_up

    def forgets_to_swap(program, division):
        if "transform swap" in program.divisions[division]:
            division = replace(
                division, case=replace(division.case, templates=(division.case.pattern,))
            )
        return right(program, division)

    assert failed(write(GRAMMAR)) == []
    monkeypatch.setattr(emit, "plan_up", forgets_to_swap)
    (trial,) = failed(write(GRAMMAR + "# broken"))
    assert trial.subject == "transform swap: pair(_, _)"
    law, form = trial.failure.split("\n")[:2]
    assert "inverse" in law
    assert form in ("x = pair(a, b)", "x = pair(b, a)")


def test_an_unreached_clause_and_a_wrong_example_fail_the_command(write):
    path = write(GRAMMAR.replace("this and", "this or") + "feature head: $f(...) -> $f | g(_) -> g")
    lines = gsgc("test", path, status=1).stdout.splitlines()
    assert [line.split(None, 2)[1:] for line in lines if line.startswith("FAIL")] == [
        ["0", "classes of feature head, clause 2"],
        ["0", f'example "both this or that" at {path}:6:3'],
    ]
    assert all(int(line.split()[1]) > 0 for line in lines if line.startswith("ok"))


def test_the_public_strategies_serve_a_law(write):
    grammar = gsgdsl.compile(write(GRAMMAR))
    swap, verdicts = testing.Transformation(grammar, "swap"), set()

    @given(testing.forms(grammar, "swap"), st.data())
    def law(form, data):
        (result,) = swap(form)
        assert swap(result) == [form]
        results = data.draw(testing.sets(result))
        assert any(form in forms for forms in swap.inverse(results)) == (result in results)
        verdicts.add(result in results)

    law()
    assert verdicts == {True, False}


def test_new_spares_a_folder_that_has_files(tmp_path):
    (tmp_path / "mine").write_text("")
    assert "not empty" in gsgc("new", tmp_path, status=1).stderr


@pytest.fixture(scope="module")
def model(write):
    pairs = [Example("both x and y", "pair(a,b)"), Example("both y and y", "pair(b,b)")] * 4
    return gsgdsl.compile(write(GRAMMAR)).train([*pairs, Example("both y and y", "pair(b,c)")])


def test_a_derivation_has_the_form_and_probability_of_each_node(model):
    best = model.explain("both x and y").best
    tree = best.derivation
    assert [(n.category, n.words, n.form) for n in (tree, *tree.children)] == [
        ("S", "both x and y", "pair(a,b)"), ("Word", "x", "a"), ("Word", "y", "b"),
    ]  # fmt: skip
    total = best.log_prior + sum(node.log_probability for node in (tree, *tree.children))
    assert total == pytest.approx(model.parse("both x and y")[0].log_probability)
    assert '`- Word "y"  b' in str(tree)


def test_a_wrong_parse_has_the_right_one_beside_it(model):
    explanation = model.explain("both x and y", "pair(a,c)")
    assert explanation.given.log_probability == pytest.approx(
        model.parse("both x and y", 2)[1].log_probability
    )
    assert "Given less best: -" in str(explanation)


@pytest.mark.parametrize(
    ("sentence", "form", "problem"),
    [
        ("both x and y", "pair(a,f(b))", "no rule of Word can say f(b)"),
        (
            "both x and y please",
            "pair(a,b)",
            'as far as S "both x and y" for pair(a,b), and none takes in the words "please"',
        ),
        ("both y and y", "pair(a,b)", 'training has not shown "y" as Word a'),
    ],
)
def test_a_pair_with_no_derivation_says_where_it_is_stuck(model, sentence, form, problem):
    assert problem in model.explain(sentence, form).given.problem


def test_a_preterminal_with_no_phrase_is_named(write):
    more = 'S -> "just" Other:$a for one($a)\npreterminal Other given atom\n'
    model = gsgdsl.compile(write(GRAMMAR + more)).train([Example("both x and y", "pair(a,b)")])
    assert (
        "training gave Other no phrase"
        in model.explain("just so many words to say", "one(a)").given.problem
    )


def test_what_was_learned_can_be_listed(model, tmp_path):
    (lesson,) = [lesson for lesson in model.lessons() if lesson.features == ("a",)]
    assert (lesson.category, lesson.choice, lesson.count) == ("Word", "x", 4)
    assert 0.8 < lesson.probability < 1
    model.save(tmp_path / "m")
    assert "Word given a\n" in gsgc("show", tmp_path / "m", "Word").stdout


def test_a_parse_is_a_tree_in_jupyter_and_text_stays_text(model):
    page = model.parse("both <b>x and y", min_confidence=0)._repr_html_()
    assert page.count("<li>") == 3
    assert "<q>&lt;b&gt;x</q>" in page
