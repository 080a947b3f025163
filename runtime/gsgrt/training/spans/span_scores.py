"""Learns the span scores, from the generative model's best derivation of each pair."""

from __future__ import annotations

import random
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gsgrt.base.progress import Progress
from gsgrt.engine.span_scores import NO_RULE, STRONGEST, WEAKEST, Label, Labelling, SpanScores
from gsgrt.engine.tables import Role, Step, Tables
from gsgrt.forms.terms import UNIT, Kind, Term, parts
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import Searcher
from gsgrt.search.word_features import WordFeatures, lexicon_classes
from gsgrt.training.spans.derivations import Derived, Node
from gsgrt.training.spans.variations import variations
from gsgrt.values.rules import COMPUTED

if TYPE_CHECKING:
    from gsgrt.training.spans.head_training import HeadTrainer

LEAST_PAIRS, FEW_PAIRS = 10, 150
LEAST_SENSES, MOST_VALUES = 2, 300  # uses of a preterminal's value, and values of a category
MANY_RULES = 4
LEAST_WEIGHT = 3  # in 128ths
LITTLE_TEXT, MUCH_TEXT = 0.05, 0.4  # of the words
SCHEDULE = {
    "rate": 0.2,  # of AdaGrad,
    "damping": 0.1,  # and what its sums of squares start from
    "decay": 0.0,  # each step pulls the weights that it touches towards 0
    "margin": 1.0,  # by which each right node should win
    "dropout": 0.2,  # the share of features that each pass leaves out
    "hiding": 1.0,  # a word that is seen this often is hidden half of the time
    "hard_pull": 0.2,  # which makes a new weight
}
BESIDE_VECTORS = {"rate": 0.1, "dropout": 0.4}  # or the features would leave them nothing to learn

Lesson = tuple[Any, Any, int]  # a gsg_lesson


def is_on_cycle(tables: Tables, step: Step) -> bool:
    return step.right < 0 and tables.symbols[step.left].cycle == tables.symbols[step.parent].cycle


def told_by_rules(tables: Tables, derivations: list[list[Node]]) -> set[int]:
    """The categories with a rule for each value, whose values would only say the same again."""
    steps, values = tables.arrays["steps"], defaultdict[tuple[int, int], set[Term]](set)
    for node in (node for nodes in derivations for node in nodes if node.step >= 0):
        values[tables.symbols[node.symbol].family, Step(*steps[node.step]).rule].add(node.value)
    ruled = Counter(family for family, _ in values)
    mixed = {family for (family, _), said in values.items() if len(said) > 1}
    return {family for family, rules in ruled.items() if rules > MANY_RULES and family not in mixed}


def labels_for(tables: Tables, derivations: list[list[Node]]) -> Iterator[Label]:
    """A repetition has none: its items have."""
    uses = Counter(
        (tables.symbols[node.symbol].family, node.value)
        for nodes in derivations
        for node in nodes
        if node.value != UNIT
    )
    sharers, telling = Counter[Label](), told_by_rules(tables, derivations)
    for number, (family, symbol) in enumerate(zip(tables.families, tables.symbols, strict=False)):
        if symbol.family != number or family.is_made:
            continue
        yield from (Label(family.name, rule) for rule in range(len(family.rules)) or [NO_RULE])
        least = 1 if symbol.role == Role.INTERIOR else LEAST_SENSES
        values = sorted((-n, value) for (f, value), n in uses.items() if f == number and n >= least)
        for _, value in values[:MOST_VALUES] if number not in telling else ():
            yield Label(family.name, value=value)
            sharers[Label(family.features[0], value=value)] += symbol.role == Role.INTERIOR
    yield from (label for label, count in sharers.items() if count > 1)


def lesson(
    searcher: Searcher,
    features: WordFeatures,
    labelling: Labelling,
    sentence: Sentence,
    nodes: list[Node],
) -> Lesson:
    tables, values = searcher.tables, labelling.value_numbers
    packed = searcher.sentence(
        *sentence[:3], guarded=sentence.guarded, looks=features.of(sentence), blank=True
    )
    given = [
        (
            labelling.of_family[symbol] if step < 0 else labelling.of_step[step],
            values.get((tables.symbols[symbol].family, value), 0),
            start,
            end,
        )
        for symbol, step, value, start, end in nodes
    ]
    return packed, searcher.ffi.new("gsg_given_node[]", given), len(given)


def has_cased_text(forms: list[Term]) -> bool:
    """Capitals show where text begins and ends. Elsewhere, `lowercase` means what it says."""
    strings = [part.text for form in forms for part in parts(form) if part.kind == Kind.STRING]
    return 10 * sum(text != text.lower() for text in strings) > len(strings)


def strength_for(tables: Tables, derivations: list[list[Node]]) -> float:
    """The generative model knows little of free text and values, and counts less beside more."""
    leaves = [node for nodes in derivations for node in nodes if node.step < 0]
    words = sum(node.end - node.start for node in leaves)
    kinds = ("string", COMPUTED, "number") if tables.finder else ("string",)
    free = sum(n.end - n.start for n in leaves if tables.families[n.symbol].copies in kinds)
    trust = len(derivations) / (len(derivations) + FEW_PAIRS)
    share = min(free / (MUCH_TEXT * words or 1), 1) * trust
    return round(WEAKEST * min(3 * trust, 1) + (STRONGEST - WEAKEST) * share, 2)


def longest_of(derived: list[Derived]) -> int:
    """Or 0 where there is much free text, since a longer sentence then has no more nodes."""
    lengths = [len(pair.sentence.words) for pair in derived]
    has_text = sum(len(pair.slots) for pair in derived) > LITTLE_TEXT * sum(lengths)
    return 0 if has_text else max(lengths)


def run_passes(
    searcher: Searcher, lessons: list[Lesson], network: HeadTrainer | None, progress: Progress
) -> None:
    rng, new = random.Random(searcher.plan.seed), searcher.ffi.new
    passes, order = searcher.plan.span_passes, list(range(len(lessons)))
    size, settings = (network.batch, SCHEDULE | BESIDE_VECTORS) if network else (200, SCHEDULE)
    for done in range(passes):
        order.sort(key=lambda _: rng.random())  # which, unlike `shuffle`, will never change
        for start in range(0, len(order), size):
            progress("Learning spans", done * len(order) + start, passes * len(order))
            pace, batch = min(1, 2 * (1 - done / passes)), order[start : start + size]
            schedule = new("gsg_schedule *", settings | {"seed": int(rng.random() * 2**53)})
            schedule.rate *= pace
            rows = network.forward(batch) if network else []
            for index, scores in zip(batch, rows, strict=False):
                lessons[index][0].more_scores = searcher.ffi.from_buffer("float[]", scores)
            chosen = new("gsg_lesson[]", [lessons[index] for index in batch])
            searcher.call("learn_spans", chosen, len(batch), schedule)
            if network:
                network.backward(rows, pace)


def learn_span_scores(
    searcher: Searcher, derived: list[Derived], progress: Progress
) -> SpanScores | None:
    """The searcher is of no use afterwards."""
    tables, learned, forms = searcher.tables, searcher.learned, [pair.form for pair in derived]
    steps = (Step(*row) for row in tables.arrays["steps"])
    cyclic = {number for number, step in enumerate(steps) if is_on_cycle(tables, step)}
    if len(derived) < LEAST_PAIRS:
        return None
    pairs = [*((d.sentence, d.nodes) for d in derived), *variations(searcher, derived)]
    pairs = [(own, [node for node in nodes if node.step not in cyclic]) for own, nodes in pairs]
    real = [nodes for _, nodes in pairs[: len(derived)]]
    labels = list(labels_for(tables, real))
    classes = lexicon_classes(tables, learned.knowledge, forms)
    scores = SpanScores(labels, classes, has_cased_text(forms))
    scores.longest = longest_of(derived)
    labelling = Labelling(tables, labels)
    labelling.install(searcher)
    features = WordFeatures(searcher, scores)
    lessons = [lesson(searcher, features, labelling, *pair) for pair in pairs]
    network = None
    if learned.vectors:
        from gsgrt.training.spans.head_training import HeadTrainer

        network = HeadTrainer([sentence for sentence, _ in pairs], scores.width, searcher.plan.seed)
    run_passes(searcher, lessons, network, progress)
    if learned.vectors and network:
        learned.vectors.head = network.rounded()
    null, view = searcher.ffi.NULL, searcher.ffi.from_buffer
    size = searcher.call("read_weights", LEAST_WEIGHT, null, null, null)
    scores.keys, scores.numbers = (array(code, bytes(4 * size)) for code in "Ii")
    scores.weights = array("h", bytes(2 * size))
    columns = view("uint32_t[]", scores.keys), view("int32_t[]", scores.numbers)
    searcher.call("read_weights", LEAST_WEIGHT, *columns, view("int16_t[]", scores.weights))
    scores.strength = strength_for(tables, real)
    return scores
