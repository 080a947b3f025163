"""The ranker's features of a SQL query: how its columns fit the words, and what it does in vain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from gsgrt.databases.names import are_alike, words_in
from gsgrt.engine.parameters import Features
from gsgrt.forms.notations.sql.shapes import is_column
from gsgrt.forms.notations.sql.units import needless_tests
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Candidate

START = {"names said": 1.0, "names unsaid": -0.2, "needless tests": -3.0}


@lru_cache(maxsize=2000)
def described(form: Term) -> tuple[Features, frozenset[str]]:
    """What it has whatever the sentence, and the words in the names of its columns."""
    atoms = [part for part in parts(form) if part.is_atom]
    values = sum(atom.kind == Kind.STRING for atom in atoms)
    names = frozenset(word for atom in atoms if is_column(atom) for word in words_in(atom.text))
    return {"needless tests": needless_tests(form), "values": values}, names


def provide(sentence: Sentence, candidates: Sequence[Candidate]) -> Iterator[Features]:
    descriptions = [described(candidate.form) for candidate in candidates]
    places = {
        name: {at for at, word in enumerate(sentence.words) if are_alike(name, word)}
        for name in frozenset[str]().union(*(names for _, names in descriptions))
    }
    for features, names in descriptions:
        said = [places[name] for name in names]
        yield features | {
            "names said": len(set[int]().union(*said)),
            "names unsaid": said.count(set()),
        }
