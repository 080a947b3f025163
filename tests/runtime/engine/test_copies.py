import random

import pytest

import gsgdsl
from gsgdsl import Example

GRAMMAR = """gsg 1
notation term
lowercase
{prior}
preterminal A copies {first} up to 3 words
preterminal B copies {second} up to 4 words
start S
S -> A:$a B:$b for both($a, $b)
"""
WORDS = ["Red", "red", "Rock", "rock", "of", "the", "Bay", ",", "7"]
NAMES = "red rock\tred_rock\nrock of the bay\tbay_rock\nthe red bay\tred_bay\n"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("prior", "first", "second"),
    [
        ("", "string", "string lowercase"),
        ("", "name", "number"),
        ("prior types 4 beliefs 14", "entity", "hole"),
    ],
)
def test_asking_for_some_atoms_gives_their_copies_among_all(write, prior, first, second):
    grammar = gsgdsl.compile(write(GRAMMAR.format(prior=prior, first=first, second=second)))
    lexicon = write(NAMES, "lexicon.tsv") if prior else None
    pairs = [Example("red rock the red bay", "both(red_rock, red_bay)")]
    model = grammar.train(pairs, lexicon=lexicon, chains=1, iterations=1)
    copier, rng, compared = model._searcher.copier, random.Random(0), 0
    for _ in range(100):
        text = model._tables.splitter.split(" ".join(rng.choices(WORDS, k=rng.randint(1, 8))))
        every = copier.copies(text)
        some = {copy[3] for copy in rng.sample(every, min(len(every), rng.randint(0, 3)))}
        assert copier.copies(text, only=some) == [copy for copy in every if copy[3] in some]
        compared += len(some)
    assert compared > 50
