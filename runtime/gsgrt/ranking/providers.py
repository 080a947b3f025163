"""The features that a ranker has besides the search's scores. A plan names its providers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial

from gsgrt.databases import probing
from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Term, parts
from gsgrt.inputs.conllu import disagreements
from gsgrt.inputs.corpus import form_of
from gsgrt.ranking import queries, released
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Candidate

Provider = Callable[[Sentence, Sequence[Candidate]], Iterable[Features]]

# Fitting starts from these weights, since few pairs seldom show every fault.
START = {
    **{"prior": 0.3, "derivation": 0.3, "others": 0.3, "spans": 0.15, "penalty": -0.3},
    **{"skipped": -1.0, "expected": 0.5, "spelled": 0.3, "disagreements": 0.0},
    **queries.START,
    **probing.START,
}


def expectations(tables: Tables, learned: Learned) -> Provider:
    """How near a form's parts are to those of the training sentences that are like this one."""
    from gsgrt.ranking.expectations import MOST_PAIRS, Expectations  # NumPy is slow to import

    parts_of, remembered = lru_cache(MOST_PAIRS)(tables.notation.units), learned.vectors
    numbers = remembered.numbers if remembered else range(len(learned.examples))
    some = slice(None, None, len(numbers) // (MOST_PAIRS + 1) + 1)
    pairs = [learned.examples[number] for number in numbers[some]]
    model = Expectations(
        [tables.splitter.split(pair.sentence).words for pair in pairs],
        [parts_of(form_of(pair, tables.notation)) for pair in pairs],
        remembered.sentences[some] if remembered else None,
        remembered.sentence_stretch if remembered else 1.0,
    )

    def provide(sentence: Sentence, candidates: Sequence[Candidate]) -> Iterator[Features]:
        expected = model.of(sentence.words, sentence.vectors and sentence.vectors.whole)
        distances = model.distances(expected, [parts_of(c.form) for c in candidates])
        return ({"expected": -distance / 10} for distance in distances)

    return provide


def beginnings(texts: Iterable[str]) -> set[str]:
    return {word[:4] for word in re.findall(r"[^\W\d_]{3,}|\d+", " ".join(texts).lower())}


def paraphrases(tables: Tables) -> Provider:
    """For a flat prior: a weight for each unit, and how many symbols the sentence spells."""

    @lru_cache(maxsize=2000)
    def described(form: Term) -> tuple[Features, set[str]]:
        units = {f"unit\t{unit}": 1.0 for unit in tables.notation.units(form)}
        return units, beginnings(part.text for part in parts(form) if part.is_atom)

    def provide(sentence: Sentence, candidates: Sequence[Candidate]) -> Iterator[Features]:
        said, descriptions = beginnings(sentence.words), (described(c.form) for c in candidates)
        return (units | {"spelled": len(said & spelled)} for units, spelled in descriptions)

    return provide


def agreement(
    tables: Tables, learned: Learned, sentence: Sentence, candidates: Sequence[Candidate]
) -> Iterator[Features]:
    """How many edges of the sentence's dependency tree a derivation lacks (Liao, Zeng and Wang)."""
    heads = learned.knowledge.trees.get(sentence.text.words)
    for candidate in candidates:
        joined: list[list[tuple[int, int]]] = []  # the phrases below each node
        path: list[list[tuple[int, int]]] = [[]]
        for row in candidate.rows if heads and not candidate.skipped else ():
            if not tables.symbols[row.symbol].blind:
                path[row.depth].append((row.start, row.end))
            path[row.depth + 1 :] = [[]]
            joined.append(path[-1])
        yield {"disagreements": sum(disagreements(heads or (), spans) for spans in joined)}


def providers_for(tables: Tables, learned: Learned) -> list[Provider]:
    """Those of `rows` come from an executor, for the best forms alone."""
    makers: dict[str, Callable[[], Provider]] = {
        "expectations": lambda: expectations(tables, learned),
        "paraphrases": lambda: paraphrases(tables),
        "agreement": lambda: partial(agreement, tables, learned),
        "queries": lambda: queries.provide,
        "arguments": lambda: partial(released.provide, tables, learned),
    }
    return [makers[name]() for name in learned.plan.providers if name in makers]
