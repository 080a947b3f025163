"""A small made-up language, whose words say nothing of the symbols' names."""

import itertools
import random

from gsgdsl import Example

NOUNS = {"bolo": "n1", "kiti": "n2", "munga": "n3"}
VERBS = {"sapa": "r1", "vene": "r2", "dolu": "r3"}
NAMES = {word: f"e{n}" for n, word in enumerate(["ana", "beto", "cira", "dago", "ema", "fito"])}
LEXICON = "".join(f"{word}\t{symbol}\n" for word, symbol in NAMES.items())
FORMALISMS = {
    "term": "gsg 1\nnotation term\n",
    "prolog": "gsg 1\nnotation prolog\nequality const\n",
    "sexpr": "gsg 1\nnotation sexpr\nbinder lambda, count, exists\nconjunction and\n",
    "json": "gsg 1\nnotation json\n",
}


def form_of(notation, counts, noun, verb, name):
    n, r, e = NOUNS[noun], VERBS[verb], NAMES[name]
    if notation == "term":
        return f"ask({'count(' * counts}{n}({r}({e})){')' * counts})"
    if notation == "prolog":
        goal = f"{n}(A),{r}(A,B),const(B,{e})"
        return f"ask(C,count(A,({goal}),C))" if counts else f"ask(A,({goal}))"
    if notation == "sexpr":
        return f"({'count $0' if counts else 'lambda $0 e'} (and ({n} $0) ({r} $0 {e})))"
    return f'{{"{"count" if counts else "list"}": {{"kind": "{n}", "{r}": "{e}"}}}}'


def pairs(notation):
    """In a fixed random order. The verb comes last, and some words mean nothing."""
    rng, found = random.Random(0), []
    for counts, noun, verb, name in itertools.product((0, 1), NOUNS, VERBS, NAMES):
        words = [rng.choice(["", "oye", "dime"]), "kuanto" * counts, noun, "ke", name, verb]
        found.append(
            Example(" ".join(filter(None, words)), form_of(notation, counts, noun, verb, name))
        )
    rng.shuffle(found)
    return found


def tsv(examples):
    return "".join(f"{example.sentence}\t{example.logical_form}\n" for example in examples)
