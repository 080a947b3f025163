import json
import os
import random

import pytest

import gsgdsl
from gsgdsl import Example
from gsgdsl.checking.examples import check_examples
from gsgdsl.induction.inducer import Inducer
from gsgdsl.induction.trees import positions, walk
from gsgdsl.toolchain.passes import front_end
from support.command import gsgc
from support.conllu import conllu
from support.pairs import FORMALISMS, LEXICON, NOUNS, VERBS, pairs, tsv


@pytest.fixture(scope="module")
def lexicon(write):
    return write(LEXICON, "lexicon.tsv")


@pytest.mark.parametrize("method", ["ghkm", "fubl"])
@pytest.mark.parametrize("notation", FORMALISMS)
def test_an_induced_grammar_parses_and_generates(notation, method, write, lexicon, tmp_path):
    examples, output = pairs(notation), tmp_path / "new.gsg"
    gsgdsl.induce(
        write(FORMALISMS[notation]), examples[:80], output, method=method, lexicon=lexicon
    )
    model = gsgdsl.compile(output).train(examples[:80], lexicon=lexicon, chains=2)
    assert gsgdsl.check(output) == model.underivable == []
    assert model.evaluate(examples[80:]).f1 >= 90
    form = examples[-1].logical_form
    assert model.evaluate([Example(model.generate(form)[0].sentence, form)]).correct
    checked = check_examples(front_end(model._tables.sources)[0], model._tables)
    assert {failure for _, _, failure in checked} == {""}


def test_the_default_method_suits_the_notation(write, lexicon, tmp_path):
    methods = {
        own: gsgdsl.induce(
            write(FORMALISMS[own]), pairs(own), tmp_path / own, lexicon=lexicon
        ).method
        for own in ("prolog", "sexpr")
    }
    assert methods == {"prolog": "ghkm", "sexpr": "fubl"}


def test_words_are_aligned_to_their_symbols(write, lexicon):
    inducer = Inducer(write(FORMALISMS["prolog"]), "ghkm", None, lexicon, None)
    inducer.align(found := list(map(inducer.pair, pairs("prolog"))), None)
    links = {
        (p.words[i], n.symbol.text)
        for p in found
        for n in walk(p.root)
        if n.kids
        for i in positions(n.aligned)
    }
    assert links == {*NOUNS.items(), *VERBS.items(), ("kuanto", "count")}


def test_a_tree_says_which_of_two_equal_words_goes_with_a_name(write, lexicon):
    odd = Example("ana beto sapa ke sapa", "ask(pair(r1(e0),r1(e1)))")

    def words_of_r1(tree):
        trees = write(conllu(tree), "trees.conllu")
        inducer = Inducer(write(FORMALISMS["term"]), "fubl", None, lexicon, None, trees)
        inducer.align(found := list(map(inducer.pair, [odd, *pairs("term")])), None)
        nodes = (node for node in walk(found[0].root) if node.symbol.text == "r1")
        return {node.kids[0].symbol.text: positions(node.aligned) for node in nodes}

    tree = "ana/X/{}/dep beto/X/{}/dep sapa/X/4/dep ke/X/0/root sapa/X/4/dep"
    assert words_of_r1(tree.format(5, 3)) == {"e0": [4], "e1": [2]}
    assert words_of_r1(tree.format(3, 5)) == {"e0": [2], "e1": [4]}


def test_a_lexeme_serves_with_a_template_that_it_never_had(write, lexicon, tmp_path):
    examples = pairs("sexpr")
    turned = [
        Example(
            f"{noun} {verb} ana", f"(lambda $0 e (and ({NOUNS[noun]} $0) ({VERBS[verb]} e0 $0)))"
        )
        for noun in NOUNS
        for verb in VERBS
    ]
    train = examples + [example for example in turned if "dolu" not in example.sentence]
    gsgdsl.induce(write(FORMALISMS["sexpr"]), train, tmp_path / "g", method="fubl", lexicon=lexicon)
    model = gsgdsl.compile(tmp_path / "g").train(train, lexicon=lexicon, scoring="generative")
    assert model.evaluate([e for e in turned if "dolu" in e.sentence]).recall == 100


def test_merging_keeps_a_phrase_whose_words_go_together(write, lexicon, tmp_path):
    examples = [
        Example(e.sentence.replace("kuanto", "kuanto son"), e.logical_form) for e in pairs("term")
    ]
    gsgdsl.induce(
        write(FORMALISMS["term"]), examples, tmp_path / "g", method="fubl", lexicon=lexicon
    )
    assert '-> "kuanto son" for _(count)' in " ".join((tmp_path / "g").read_text().split())


def test_rules_are_added_for_the_pairs_that_a_grammar_misses(demo, tmp_path):
    examples, lexicon = (
        gsgdsl.compile("datalog").read_examples(demo / "train.tsv"),
        demo / "lexicon.tsv",
    )
    odd = [
        Example(
            f"moons that orbit {planet} tally",
            f"tally(A,(moon(A),orbit(A,B),const(B,planetid({planet}))))",
        )
        for planet in ("mars", "jupiter", "saturn", "venus")
    ]
    found = gsgdsl.induce(
        "datalog", examples + odd[:3], tmp_path / "g", lexicon=lexicon, extend=True
    )
    model = gsgdsl.compile(tmp_path / "g").train(examples + odd[:3], lexicon=lexicon)
    assert (found.pairs, model.underivable) == (3, [])
    new = Example("icy moons tally", "tally(A,(icy(A),moon(A)))")
    assert model.evaluate([odd[3], new, *examples[:10]]).recall == 100


def test_extending_lists_a_missed_pair_that_cannot_be_aligned(write, lexicon, tmp_path):
    examples, odd = pairs("term"), Example("zzz", "ask(ask)")
    gsgdsl.induce(write(FORMALISMS["term"]), examples, tmp_path / "old.gsg", lexicon=lexicon)
    found = gsgdsl.induce(
        tmp_path / "old.gsg", [*examples, odd], tmp_path / "new.gsg", lexicon=lexicon, extend=True
    )
    assert (found.pairs, found.unaligned) == (0, (odd,))


def test_the_command_gives_one_grammar_and_keeps_an_old_one(write, lexicon, tmp_path):
    output, data = (
        tmp_path / "new.gsg",
        write(tsv([*pairs("sexpr"), Example("oye", "(n1 zz)")]), "d"),
    )
    command = "induce", write(FORMALISMS["sexpr"]), data, "-o", output, "--lexicon", lexicon
    gsgc(*command, env={**os.environ, "PYTHONHASHSEED": "1"})
    first = output.read_text()
    output.write_text("edited")
    assert "--overwrite" in gsgc(*command, status=1).stderr
    assert output.read_text() == "edited"
    gsgc(*command, "--overwrite", env={**os.environ, "PYTHONHASHSEED": "2"})
    assert output.read_text() == first


def test_crossval_induces_from_the_training_folds_alone(write, lexicon):
    lone = Example("zuzu ana", "odd(thing(e0,q))")
    data, grammar = write(tsv([*pairs("term"), lone]), "d"), write(FORMALISMS["term"])
    run = gsgc(
        "crossval",
        grammar,
        data,
        "--induce",
        "--folds",
        2,
        "--lexicon",
        lexicon,
        "--json",
        "--errors",
    )
    score = json.loads(run.stdout)
    assert score["f1"] > 90
    assert "zuzu ana" in str(score["errors"])


def test_too_few_or_unrelated_pairs_are_refused(write, tmp_path):
    grammar, rng = write(FORMALISMS["term"]), random.Random(0)
    with pytest.raises(gsgdsl.GsgError, match="too few pairs"):
        gsgdsl.induce(grammar, pairs("term")[:3], tmp_path / "g")
    noise = [
        Example(
            " ".join(rng.sample("abcdefghijklmnop", 6)), f"f{rng.randrange(9)}(c{rng.randrange(9)})"
        )
        for _ in range(300)
    ]
    with pytest.raises(gsgdsl.GsgError, match="cannot be aligned"):
        gsgdsl.induce(grammar, noise, tmp_path / "g", method="fubl")
    assert not (tmp_path / "g").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0-0\n", "1 lines for 2 pairs"),
        ("0-0\n0:1\n", "links:2: error: expected a link"),
        ("0-9\n\n", "symbols are f a"),
    ],
)
def test_a_bad_alignment_file_is_refused(write, tmp_path, text, message):
    examples = [Example("x y", "f(a)")] * 2
    with pytest.raises(gsgdsl.GsgError, match=message):
        gsgdsl.induce(
            write(FORMALISMS["term"]), examples, tmp_path / "g", alignments=write(text, "links")
        )


def test_prolog_with_variables_needs_no_written_rule(corpora, tmp_path):
    folder = corpora / "geoquery"
    examples, lexicon = (
        gsgdsl.compile("datalog").read_examples(folder / "train.tsv"),
        folder / "lexicon.tsv",
    )
    gsgdsl.induce("datalog", examples[100:], tmp_path / "g", lexicon=lexicon)
    grammar = gsgdsl.compile(tmp_path / "g")
    assert "code" in grammar._tables.arrays
    assert (
        grammar.train(
            examples[100:], lexicon=lexicon, chains=2, scoring="generative", without="calibration"
        )
        .evaluate(examples[:100])
        .f1
        >= 65
    )
