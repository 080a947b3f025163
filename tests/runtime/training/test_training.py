import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.forms.terms import UNIT, name
from gsgrt.training.sampling.alignment import word_table
from gsgrt.training.sampling.model_one import NO_SYMBOL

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
    for planet in ("pluto", "uranus"):
        assert (
            f"rover(A),visit(A,B),const(B,planetid({planet}"
            in model.parse(f"Which rovers visited {planet}?")[0].logical_form
        )
    assert not model._learned.plan.has("skipping")


def test_averaging_gives_fractional_counts(grammar):
    def counts(**options):
        model = grammar.train([Example("u v w", "pair(a,b)")] * 2, chains=1, **options)
        return [count.customers for hdp in model._learned.hdps.values() for count in hdp.counts]

    assert all(count % 1 == 0 for count in counts(without="averaging"))
    assert any(count % 1 for count in counts())


def test_the_alignment_is_that_of_model_one_written_out():
    a, b = name("a"), name("b")
    pairs = [(["u", "the", "v"], [a, b]), (["the", "u"], [a]), (["v", "the"], [b])]
    table = {(s, w): 1.0 for words, symbols in pairs for w in words for s in (UNIT, *symbols)}
    for _ in range(4):
        counts = dict.fromkeys(table, 0.0)
        for words, symbols in pairs:
            for w in words:
                shares = {
                    s: table[s, w] * (NO_SYMBOL if s == UNIT else 1) for s in (UNIT, *symbols)
                }
                for s, share in shares.items():
                    counts[s, w] += share / sum(shares.values())
        table = {
            (s, w): n / sum(m for (t, _), m in counts.items() if t == s)
            for (s, w), n in counts.items()
        }
    assert word_table(pairs, 4) == pytest.approx(table)
    assert table[a, "u"] > table[a, "the"] > table[a, "v"]


def test_a_name_in_the_lexicon_anchors_its_symbol(write):
    grammar = gsgdsl.compile(
        write(EITHER_WAY + "  from lexicon up to 1 word concentration 1000 1000")
    )
    options = {"lexicon": write("u\ta", "lexicon.tsv"), "chains": 20}
    pairs = [Example("u v", "pair(a,c)")]
    assert phrases(grammar.train(pairs, **options), "a") == {"a", "u"}
    assert phrases(grammar.train(pairs, without="anchors", **options), "a") == {"a", "u", "v"}


def test_the_prior_places_a_new_name_by_its_sort(write):
    source = 'gsg 1\nnotation term\nsorts after ":"\nstart S\nfeature atom: $c -> $c\nS -> N:$a for _($a)\npreterminal N given atom from lexicon'
    pairs = [
        Example(f"{kind}{n}", f"{kind}('{kind}{n}:{kind}')") for kind in "mp" for n in range(5)
    ]
    model = gsgdsl.compile(write(source)).train(pairs, lexicon=write("x\t'x:m'\ny\t'y:p'", "l"))
    assert [model.parse(word)[0].logical_form for word in "xy"] == ["m('x:m')", "p('y:p')"]
    assert all(pair.logical_form.count(":") == 1 for pair in model.sample_pairs(5))
