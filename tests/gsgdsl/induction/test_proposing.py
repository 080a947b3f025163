import pytest

import gsgdsl
from support.command import gsgc
from support.conllu import conllu

BELIEFS = "orbit(io,jupiter)\nmoon(io)\n"


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("Io/PROPN/2/nsubj circles/VERB/0/root Jupiter/PROPN/2/obj", "circles\torbit\tverb"),
        ("Io/NNP/2/SBJ circles/VBZ/0/ROOT Jupiter/NNP/2/OBJ", "io\tio\tproper noun"),
        ("Io/PROPN/2/nsubj goes/VERB/0/root round/ADP/4/case Jupiter/PROPN/2/obl", "goes\torbit\tverb"),
        ("Io/NNP/0/ROOT going/VBG/1/NMOD round/IN/2/ADV Jupiter/NNP/3/PMOD", "# round has no symbol"),
        ("Io/PROPN/0/root around/ADP/3/case Jupiter/PROPN/1/nmod", "around\torbit\tpreposition"),
        ("Io/NNP/0/ROOT around/IN/1/NMOD Jupiter/NNP/2/PMOD", "around\torbit\tpreposition"),
        ("Io/PROPN/4/nsubj is/AUX/4/cop a/DET/4/det satellite/NOUN/0/root", "satellite\tmoon\tcommon noun"),
        ("Io/NNP/2/SBJ is/VBZ/0/ROOT a/DT/4/NMOD satellite/NN/2/PRD", "# is has no symbol: copula"),
        ("Io/PROPN/0/root ,/PUNCT/3/punct Jupiter/PROPN/1/appos", "# orbit has no word: noun modifier"),
    ],
)  # fmt: skip
def test_each_pattern_proposes_its_entry(write, tmp_path, sentence, expected):
    gsgdsl.propose(
        "datalog", write(conllu(sentence), "t"), tmp_path / "l", beliefs=write(BELIEFS, "b")
    )
    assert f"\n{expected}" in (tmp_path / "l").read_text()


def test_entities_that_no_belief_relates_propose_no_verb(write, tmp_path):
    trees = write(conllu("Io/PROPN/2/nsubj outshines/VERB/0/root Mars/PROPN/2/obj"), "t")
    gsgdsl.propose("datalog", trees, tmp_path / "l", beliefs=write(BELIEFS + "planet(mars)", "b"))
    assert "\noutshines" not in (tmp_path / "l").read_text()


def test_a_verb_that_no_pair_has_can_then_be_parsed(demo, demo_model, write, tmp_path):
    new = gsgdsl.Example(
        "Which probes photographed Mars?", "answer(A,(probe(A),visit(A,B),const(B,planetid(mars))))"
    )
    other = gsgdsl.Example(
        "Which moons photographed Mars?", "answer(A,(moon(A),orbit(A,B),const(B,planetid(mars))))"
    )
    trees = write(conllu("Juno/PROPN/2/nsubj photographed/VERB/0/root Jupiter/PROPN/2/obj"), "t")
    beliefs = write("visit(probeid(juno),planetid(jupiter))", "b")
    gsgc(
        "propose",
        "datalog",
        trees,
        "--beliefs",
        beliefs,
        "--lexicon",
        demo / "lexicon.tsv",
        "-o",
        tmp_path / "l",
    )
    # With no guessing at unknown words, only the entry can give the verb a meaning.
    scores = []
    for lexicon in (demo / "lexicon.tsv", tmp_path / "l"):
        model = gsgdsl.compile("datalog").train(
            demo_model.examples, lexicon=lexicon, without="skipping"
        )
        model._searcher.call("prepare", (True, True, 0))
        scores.append(model.evaluate([new, other]))
    assert [[outcome.correct for outcome in score.outcomes] for score in scores] == [
        [False, False],
        [True, False],
    ]
