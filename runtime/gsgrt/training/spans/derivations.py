"""The derivation that a generative model likes best for each of its own training pairs."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

from gsgrt.base.progress import Progress
from gsgrt.engine.copies import Copy
from gsgrt.engine.native import TOO_HARD, checked
from gsgrt.engine.parameters import Wording
from gsgrt.forms.terms import UNIT, Kind, Term, parts
from gsgrt.inputs.context import Context
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.judging.value_places import count_neighbours
from gsgrt.readings.reader import RARE
from gsgrt.readings.sentence import Sentence
from gsgrt.search.evidence import Leaf, Row, unpacked
from gsgrt.search.searcher import MAX_STEPS, Searcher
from gsgrt.training.sampling.marks import marks_of, said_numbers, unlearned

LONGEST_NAME = 2  # words, on average


class Node(NamedTuple):
    symbol: int
    step: int  # or -1 at a preterminal
    value: Term  # of its first feature
    start: int
    end: int


class Derived(NamedTuple):
    sentence: Sentence
    form: Term
    nodes: list[Node]
    kind: str  # these two are as in `Evidence`
    slots: dict[int, str]
    values: set[int]
    context: Context
    leaves: list[Leaf]


def best_rows(
    searcher: Searcher, example: Example, sentence: Sentence, form: Term, rare: Container[Term]
) -> list[Row]:
    """A rare string is copied if it can be, as a new one would have to be."""
    tables, atoms = searcher.tables, set(parts(form))
    atoms.update(own.form for own in sentence.text.given)
    marks, rows = marks_of(tables, example, sentence.text), searcher.ffi.new("gsg_trace **")
    numbers = said_numbers(tables, sentence.text, form)
    nowhere = unlearned(tables, [*(atom for atom in atoms if atom in rare), *numbers.values()])
    none: list[Copy] = []
    tries = ([first, none] if first else [none] for first in (marks, nowhere))
    for marked, anchors in itertools.product(*tries):
        searcher.call("set_effort", MAX_STEPS)
        guarded = sentence.guarded.union(numbers if anchors else ())
        packed = searcher.sentence(
            *sentence[:3], anchors=anchors, atoms=atoms, guarded=guarded, marks=marked
        )
        count = searcher.lib.gsg_trace_pair(searcher.handle, packed, searcher.intern(form), rows)
        if count != TOO_HARD and checked(count):
            return unpacked(searcher, rows[0], count)
    return []


def rare_strings(searcher: Searcher) -> set[Term]:
    tables, learned = searcher.tables, searcher.learned
    if not any(family.copies == "string" for family in tables.families):
        return set()
    forms = (form_of(example, tables.notation) for example in learned.examples)
    uses = Counter(part for form in forms for part in parts(form) if part.kind == Kind.STRING)
    listed = {entry.symbol for entry in learned.knowledge.lexicon}
    return {string for string, count in uses.items() if count <= RARE} - listed


def best_derivations(searcher: Searcher, progress: Progress) -> Iterator[Derived]:
    tables, examples, examiner = searcher.tables, searcher.learned.examples, searcher.examiner
    left_out, rare = set(searcher.learned.underivable), rare_strings(searcher)
    for index, example in enumerate(examples):
        progress("Choosing derivations", index + 1, len(examples))
        if index in left_out:
            continue
        form = form_of(example, tables.notation)
        sentence = searcher.read_pair(example.sentence, example.context, form)
        with searcher.scratch():
            rows = best_rows(searcher, example, sentence, form, rare)
        values = ((*examiner.path(row.restaurant), UNIT)[0] for row in rows)
        nodes = [Node(*row[:2], value, *row[2:4]) for row, value in zip(rows, values, strict=True)]
        if rows:
            evidence, _ = examiner.outline(rows)
            said = evidence.kind, evidence.quoted, evidence.values
            yield Derived(sentence, form, nodes, *said, example.context or {}, evidence.leaves)


def wording_of(derived: list[Derived], stopwords: Container[str]) -> Wording:
    placed = ((pair.sentence.words, pair.values) for pair in derived)
    lengths = defaultdict[str, list[int]](list)
    for pair in derived:
        for slot, length in Counter(pair.slots.values()).items():
            lengths[slot].append(length)
    prose = [slot for slot, sizes in lengths.items() if sum(sizes) > LONGEST_NAME * len(sizes)]
    wording = Wording({}, {}, count_neighbours(placed, stopwords), prose)
    for sentence, _, _, kind, slots, *_ in derived:
        for at, word in enumerate(sentence.words):
            table = wording.slots if at in slots else wording.kinds
            counts = table.setdefault(slots.get(at, kind), {})
            counts[word] = counts.get(word, 0) + 1
    return wording
