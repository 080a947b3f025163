"""The features that a ranker has besides the search's scores. A plan names its providers."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from pathlib import Path

from gsgrt.databases import probing
from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.plan import Plan
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Term, parts
from gsgrt.inputs.corpus import form_of
from gsgrt.ranking import queries, released
from gsgrt.ranking.precedents import Precedents
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Candidate

# Gives each candidate its features, or a list of parts that add up to them.
Provider = Callable[[Sentence, Sequence[Candidate]], Iterable[Features | list[Features]]]

# Fitting starts from these weights, since few pairs seldom show every fault.
START = {
    **{"prior": 0.3, "derivation": 0.3, "others": 0.3, "spans": 0.15, "penalty": -0.3},
    **{"skipped": -1.0, "expected": 0.5, "spelled": 0.3, "disagreements": 0.0},
    "translated": 0.2,
    **queries.START,
    **probing.START,
}
# These scores nearly always agree on held-out pairs, so the few lists where they differ would
# decide their weights. Beside `translations`, which adds one more, they keep near their start.
CORRELATED, STEADINESS = {"prior", "derivation", "spans", "expected", "translated"}, 100.0
# So do a frame's, since its start is well tried, and a few lists could even turn their signs.
OF_FRAMES, FIRMNESS = {"prior", "derivation", "spans", "score", "lead"}, 1000.0


def precision_of(plan: Plan, feature: str) -> float:
    if plan.evidence != "search" and feature in OF_FRAMES:
        return FIRMNESS
    is_steadied = feature in CORRELATED and "translations" in plan.providers
    return STEADINESS if is_steadied else plan.ranker_precision


@cache
def shipped(file: Path, evidence: str) -> Features:
    """`tests/benchmarks/weights.py` fits these, on many small tasks."""
    return dict(json.loads(file.read_text(encoding="utf-8"))[evidence])


def start_of(plan: Plan) -> Features:
    if plan.evidence == "search":
        return START
    return shipped(Path(__file__).with_name("ranker.json"), plan.evidence)


def likeness(tables: Tables, learned: Learned) -> Provider:
    from gsgrt.ranking.likeness import Likeness  # NumPy is slow to import

    if not (learned.vectors and learned.vectors.roles):
        return lambda sentence, candidates: ({} for _ in candidates)
    return Likeness(tables, learned.vectors.roles)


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


def translations(tables: Tables, learned: Learned) -> Provider:
    """How well a form's symbols account for the words."""
    from gsgrt.ranking.translation import MOST_PAIRS, Translations

    units_of = lru_cache(MOST_PAIRS)(tables.notation.units)
    pairs = learned.examples[:: len(learned.examples) // (MOST_PAIRS + 1) + 1]
    model = Translations(
        [tables.splitter.split(pair.sentence).words for pair in pairs],
        [units_of(form_of(pair, tables.notation)) for pair in pairs],
    )

    def provide(sentence: Sentence, candidates: Sequence[Candidate]) -> Iterator[Features]:
        scores = model.scores(sentence.words, [units_of(c.form) for c in candidates])
        return ({"translated": score} for score in scores)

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
    from gsgrt.inputs.conllu import disagreements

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
        "translations": lambda: translations(tables, learned),
        "paraphrases": lambda: paraphrases(tables),
        "agreement": lambda: partial(agreement, tables, learned),
        "precedents": lambda: Precedents(tables, learned),
        "likeness": lambda: likeness(tables, learned),
        "queries": lambda: queries.provide,
        "arguments": lambda: partial(released.provide, tables, learned),
    }
    return [makers[name]() for name in learned.plan.providers if name in makers]
