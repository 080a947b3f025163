"""The training pairs as templates: each sentence, cut at the phrases that say its form's values."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gsgrt.engine.listed_names import listed_names
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import BRACES, Kind, Term
from gsgrt.generation.associations import Associations, junctions_in
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.follow_ups import is_later_turn
from gsgrt.knowledge.frames import EQUALS, Frames, atoms_of, label_of
from gsgrt.search.derivations import best_nodes
from gsgrt.search.searcher import Searcher

LAYOUTS = ("Said<", "SaidInGroups<")  # the categories in which `auto` leaves a frame unordered
NEAREST = 40  # pairs, for each label and each value of a form

Label = tuple[str, ...]  # the kinds and the slots on the way down to a value


class Leaf(NamedTuple):
    """A value of a form, or a frame that has no members."""

    label: Label
    value: Term
    place: tuple[int, ...]  # which kid each term on the way down is
    holders: tuple[Term, ...]  # those terms


class Piece(NamedTuple):
    """Some filler, and the phrase after it. A sentence's last piece has only the filler."""

    filler: str
    phrase: str = ""
    leaves: tuple[Leaf, ...] = ()  # that the phrase says
    symbol: int = -1  # that derives the phrase
    units: tuple[Term, ...] = ()  # that it also says, and that a rule gives another name


class Template(NamedTuple):
    pieces: list[Piece]
    implied: list[Leaf]  # that no phrase says


def leaves_of(frames: Frames, term: Term, above: Leaf | None = None) -> Iterator[Leaf]:
    label, _, place, holders = above or Leaf((), term, (), ())
    if term.kind == Kind.BAG:
        naming = frames.naming(term) if term.kids[0] == BRACES else []
        kids = [kid for kid in term.kids[1:] if kid not in naming]
        label += (frames.kind_of(term),)
    elif kids := list(term.kids[1 + (term.kids[:1] == (EQUALS,)) :]):
        label += (label_of(term),)
    if not kids:
        yield Leaf(label, term, place, holders)
    for number, kid in enumerate(kids):
        yield from leaves_of(frames, kid, Leaf(label, kid, (*place, number), (*holders, term)))


def common_start(first: Sequence[object], second: Sequence[object]) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(first), len(second)))


def features_of(leaves: Sequence[Leaf]) -> set[tuple[object, ...]]:
    """Each label with each count that it reaches, and with each value."""
    labels = [leaf.label for leaf in leaves]
    counted = {(label, labels[:at].count(label)) for at, label in enumerate(labels)}
    return {*counted, *(leaf[:2] for leaf in leaves)}


class Templates:
    """A pair is derived when a form first needs it."""

    def __init__(self, tables: Tables, learned: Learned, frames: Frames) -> None:
        self.frames, self.notation = frames, tables.notation
        self.examples = [example for example in learned.examples if not is_later_turn(example)]
        forms = (form_of(example, self.notation) for example in self.examples)
        leaves = [list(leaves_of(frames, form)) for form in forms]
        self.features = list(map(features_of, leaves))
        self.labels = sorted({leaf.label for own in leaves for leaf in own})
        self.holders = defaultdict[object, list[int]](list)
        for number, features in enumerate(self.features):
            for feature in features:
                self.holders[feature].append(number)
        self.lexicon = defaultdict[Term, list[str]](list)
        for entry in learned.knowledge.lexicon:
            self.lexicon[entry.symbol].append(entry.phrase)
        self.listed = listed_names(tables, learned.vocabulary, learned.knowledge)
        junctions = (own for example in self.examples for own in junctions_in(example.sentence))
        self.junctions = Associations(junctions, tables.splitter.numerals.articles)
        self.made: dict[int, Template | None] = {}

    def names(self, value: Term) -> list[str]:
        """Its own name as words, then the lexicon's phrases."""
        phrases = self.lexicon.get(value) or (self.listed.phrases(value) if self.listed else ())
        return [value.text.replace("_", " ").lower(), *phrases]

    def relabelled(self, leaf: Leaf) -> Leaf:
        """A slot that no pair has in this place is said as in the place that is most like it."""

        def likeness(label: Label) -> tuple[int, int, int]:
            ending = common_start(label[::-1], leaf.label[::-1])
            return min(ending, 2), common_start(label, leaf.label), ending

        alike = (label for label in self.labels if label[-1:] == leaf.label[-1:])
        is_known = (leaf.label, 0) in self.holders
        return leaf if is_known else leaf._replace(label=max(alike, key=likeness, default=()))

    def near(self, searcher: Searcher, leaves: Sequence[Leaf]) -> list[Template]:
        wanted, chosen = features_of(leaves), set[int]()
        for feature in wanted:
            holders = self.holders.get(feature, [])
            chosen.update(sorted(holders, key=lambda n: len(self.features[n] ^ wanted))[:NEAREST])
        for number in chosen.difference(self.made):
            self.made[number] = self.cut(searcher, self.examples[number])
        return [template for number in sorted(chosen) if (template := self.made[number])]

    def cut(self, searcher: Searcher, example: Example) -> Template | None:
        form = form_of(example, self.notation)
        sentence = searcher.read_pair(example.sentence, example.context, form)
        derived = best_nodes(searcher, sentence, form, None)
        nodes = [(row.depth, row.symbol, part, row.start, row.end) for row, part in derived]
        text, spans = sentence.text.text, sentence.text.spans
        unsaid, above = list(leaves_of(self.frames, form)), list[Term]()
        pieces, position = [], 0
        for at, (depth, symbol, part, start, end) in enumerate(nodes):
            above[depth:] = [part]
            if at + 1 < len(nodes) and nodes[at + 1][0] > depth:
                continue
            said = []
            for atom in atoms_of(part):
                if alike := [leaf for leaf in unsaid if leaf.value == atom]:
                    said.append(max(alike, key=lambda own: len(set(own.holders) & set(above))))
                    unsaid.remove(said[-1])
            if said:
                first, last = spans[start][0], spans[end - 1][1]
                if not searcher.tables.families[symbol].copies:
                    first, last = self.trimmed(text, first, last, said[0].value)
                elif part.text != text[first:last]:  # it may have marks, such as a currency sign
                    marked = sentence.text.with_marks(start, end)
                    first -= marked.index(text[first:last])
                    last = first + len(marked)
                units = tuple(atoms_of(part)[len(said) :])
                filler, phrase = text[position:first], text[first:last]
                pieces.append(Piece(filler, phrase, tuple(said), symbol, units))
                position = last
        return Template([*pieces, Piece(text[position:])], unsaid) if nodes else None

    def trimmed(self, text: str, first: int, last: int, value: Term) -> tuple[int, int]:
        """A learned phrase may have taken in filler, as "with ham" has."""
        for name in sorted(self.names(value), key=len, reverse=True):
            if found := re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text[first:last], re.I):
                return first + found.start(), first + found.end()
        return first, last


def templates_of(tables: Tables, learned: Learned) -> Templates | None:
    """None for a grammar whose own rules put the words in order."""
    is_unordered = any(family.name.startswith(LAYOUTS) for family in tables.families)
    return Templates(tables, learned, learned.frames) if is_unordered and learned.frames else None
