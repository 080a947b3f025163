import pytest

import gsgdsl
from gsgdsl import Example

EITHER_WAY = """gsg 1
notation term
start S
feature atom: $c -> $c
S -> First:$a Second:$b for pair($a, $b)
  -> Second:$b First:$a for pair($a, $b)
First -> Word
Second -> Word
preterminal Word given atom
"""


@pytest.fixture(scope="module")
def grammar(write):
    return gsgdsl.compile(write(EITHER_WAY))


def phrases(model, symbol):
    counts = model._learned.hdps["Word"].counts
    return {
        " ".join(w.text for w in c.dish.kids) for c in counts if c.path and c.path[0].text == symbol
    }


@pytest.mark.parametrize(
    ("derivation", "of_a"),
    [
        ("u v w", {"u", "u v", "v w", "w"}),
        ("[Word u v] w", {"u v", "w"}),
        ("u [First v w]", {"v w"}),
        ("[S [Second [Word u v]] [First w]]", {"w"}),
        ("u [Word v] w", set()),
        ("[First [Second u]] v w", set()),
        ("[Word u v w]", set()),
    ],
)
def test_a_derivation_must_have_the_marked_phrases(grammar, write, derivation, of_a):
    examples = grammar.read_derivations(write(f"{derivation}\tpair(a,b)", "d.tsv"))
    model = grammar.train(examples, chains=20)
    assert [example.sentence for example in examples] == ["u v w"]
    assert (phrases(model, "a"), bool(model.underivable)) == (of_a, not of_a)


@pytest.mark.parametrize(
    ("derivation", "message"),
    [("[Frist u] v", "no category Frist"), ("[First u v", "never closed"), ("u] v", "closes no")],
)
def test_a_bad_derivation_is_reported_with_its_line(grammar, write, derivation, message):
    with pytest.raises(gsgdsl.GsgError, match=f"d.tsv:2: .*{message}"):
        grammar.read_derivations(write(f"\n{derivation}\tpair(a,b)", "d.tsv"))


def test_training_goes_on_from_the_counts_of_a_saved_model(grammar, tmp_path):
    """Nothing in the pairs says which word is which, so only the earlier model can."""
    pairs, learned = [Example("u v", "pair(a,b)")] * 30, []
    for seed in range(8):
        grammar.train(pairs, chains=1, seed=seed).save(tmp_path / "m")
        first = gsgdsl.load(tmp_path / "m")
        second = first.train([Example("x y", "pair(c,d)")], chains=1, iterations=1, seed=99)
        assert second.examples == [*pairs, Example("x y", "pair(c,d)")]
        best = [model.generate("pair(a,a)")[0].sentence for model in (first, second)]
        assert best[0] == best[1]
        learned.append(best[0])
    assert len(set(learned)) == 2


def test_going_on_keeps_the_knowledge_and_the_refinements(demo_model, write):
    more = [
        Example(
            "Which rovers visited Mars?", "answer(A,(rover(A),visit(A,B),const(B,planetid(mars))))"
        )
    ]
    plain = demo_model.train(more * 2, lexicon=write("pluto\tpluto", "l"), without="skipping")
    model = plain.train([])
    for name in ("pluto", "uranus"):
        assert (
            f"rover(A),visit(A,B),const(B,planetid({name}"
            in model.parse(f"Which rovers visited {name}?")[0].logical_form
        )
    assert "skipping" not in model._learned.refinements


def test_averaging_gives_fractional_counts(grammar):
    def counts(**options):
        model = grammar.train([Example("u v w", "pair(a,b)")] * 2, chains=1, **options)
        return [count.customers for hdp in model._learned.hdps.values() for count in hdp.counts]

    assert all(count % 1 == 0 for count in counts(without="averaging"))
    assert any(count % 1 for count in counts())
