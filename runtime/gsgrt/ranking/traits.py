"""What training shows of each slot, kind and frame: counts of their traits, such as the word before
a value. A name or a description counts as one more sentence of its kind."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import lru_cache

from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.parameters import Traits
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import APPLY, BAG, BRACES, STRING, Term, parts
from gsgrt.inputs.mentions import words_in
from gsgrt.inputs.usage import ACTS, ASK, LOOK
from gsgrt.knowledge.frames import Frames, label_of, roots_of
from gsgrt.readings.sentence import Sentence
from gsgrt.search.evidence import FILLER, TEXT, Leaf
from gsgrt.search.looks import Looks, WordLooks, slot_of, stem_of

FEW_VALUES = 12

Descriptions = Mapping[tuple[str, str], str]


def name_words(name: str) -> list[str]:
    """Without a namespace, as in `SL:DATE_TIME`."""
    return words_in(name.rpartition(":")[2])


def about_kind(kind: str, descriptions: Descriptions) -> str:
    return f"{' '.join(name_words(kind))}. {descriptions.get((kind, 'arguments'), '')}".strip()


def kind_in(leaves: Sequence[Leaf]) -> str:
    """Nothing if the frames are of one kind, since their filler is then under no value."""
    for leaf in leaves:
        if not leaf.above:
            return ""
    return leaves[0].above[0] if leaves else ""


def outlines_of(frames: Frames, form: Term) -> list[tuple[str, tuple[str, ...]]]:
    """Each frame's kind or head, with the labels of its members."""
    waiting = [(frames.kind_of(r), frames.members(r)) for r in roots_of(form) if r.kind == BAG]
    outlines = []
    for head, members in waiting:  # which grows
        labels = []
        for member in members:
            label = label_of(member)
            inner = member.kids[-1] if member.kids and member.kind != BAG else member
            if inner.kind == BAG:
                label = f"{label} {inner.kids[0].text}"
                own = label if inner.kids[0] == BRACES else inner.kids[0].text
                waiting.append((own, list(inner.kids[1:])))
            labels.append(label)
        outlines.append((head, tuple(labels)))
    return outlines


def choices_in(form: Term) -> list[tuple[str, str]]:
    """Each slot that holds an atom, with that atom."""
    slots = [part for part in parts(form) if part.kind == APPLY and part.kids[-1].kind <= STRING]
    return sorted({(label_of(slot), slot.kids[-1].text) for slot in slots if slot.kids[1:]})


def count_choices(said: Sequence[tuple[Term, set[str]]], others: Container[str]) -> Traits:
    """For each slot with few values, but the `others`, how often each word comes with each.
    The word "" is in all."""
    uses, beside = defaultdict[str, Counter[str]](Counter), defaultdict[str, Counter[str]](Counter)
    for form, _ in said:
        for slot, value in choices_in(form):
            uses[slot][value] += 1
    closed = {
        slot for slot, own in uses.items() if 1 < len(own) <= min(own.total() / 2, FEW_VALUES)
    }
    for form, stems in said:
        for slot, value in choices_in(form):
            for stem in ["", *sorted(stems)] if slot in closed and slot not in others else ():
                beside[f"{slot}\t{stem}"][value] += 1
    return {"choice": {key: dict(own) for key, own in beside.items()}}


def outline_key(labels: Iterable[str]) -> str:
    return "\t".join(sorted(labels))


def count_traits(
    tables: Tables,
    frames: Frames,
    pairs: Iterable[tuple[Sentence, Term, Sequence[Leaf]]],
    descriptions: Descriptions,
) -> Traits:
    counts = defaultdict[str, defaultdict[str, Counter[str]]](lambda: defaultdict(Counter))
    said, known = [], WordLooks(tables)
    for sentence, form, leaves in pairs:
        looks, kind = Looks(known, sentence), kind_in(leaves)
        said.append((form, looks.unquoted(leaves)))
        counts["act"][kind].update(["", *sorted(looks.acts(leaves))])
        for leaf in leaves:
            stems = looks.stems[leaf.start : leaf.end]
            if leaf.way == FILLER:
                for head in dict.fromkeys(leaf.above or [""]):
                    counts["clue"][head].update(stems)
                counts["way"][FILLER].update(stems)
                continue
            for trait, value in looks.traits(leaf).items():
                counts[trait][slot_of(leaf)][value] += 1
            counts["way"][leaf.way].update(stems)
            counts["text" if leaf.way == TEXT else "said"][
                slot_of(leaf) if leaf.way == TEXT else kind
            ].update(stems)
        for left, right in looks.touching(leaves):
            counts["touch"][left][right] += 1
        for head, labels in outlines_of(frames, form):
            counts["outline"][head][outline_key(labels)] += 1
            for label, uses in Counter(labels).items():
                counts["label"][head][label] += 1
                counts["repeats"][label][str(uses > 1)] += 1
    for kind in filter(None, list(counts["act"])):
        words = dict.fromkeys(words_in(about_kind(kind, descriptions)))
        counts["clue"][kind].update(stem_of(word) for word in words if word not in tables.stopwords)
        named = (act for act in ACTS if set(name_words(kind)) & {*tables.usage.cues.get(act, ())})
        counts["act"][kind].update(named)
        # What can be looked up can be asked about, and the reverse.
        if asked := counts["act"][kind][ASK] + counts["act"][kind][LOOK]:
            counts["act"][kind] |= dict.fromkeys((ASK, LOOK), min(asked, counts["act"][kind][""]))
    traits = {
        trait: {key: dict(own) for key, own in keys.items()} for trait, keys in counts.items()
    }
    return {**traits, **count_choices(said, {frames.selector, *counts["text"]})}


class Table:
    """The counts of one trait's values, under each key."""

    def __init__(self, counts: Mapping[str, Mapping[str, int]]) -> None:
        self.counts, self.overall = counts, Counter[str]()
        self.totals = Counter({key: sum(own.values()) for key, own in counts.items()})
        for own in counts.values():
            self.overall.update(own)
        self.size = self.overall.total() + len(self.overall) / 2 + 1
        self.ratio = lru_cache(KEPT_WORDS // 10)(self._ratio)

    def of(self, key: str) -> Mapping[str, int]:
        return self.counts.get(key, {})

    def count(self, key: str, value: str) -> int:
        return own.get(value, 0) if (own := self.counts.get(key)) else 0

    def _ratio(self, key: str, value: str) -> float:
        """The log of how much likelier the value is under this key than under any. It is smoothed
        by Witten and Bell's method."""
        usual, kinds = (self.overall[value] + 0.5) / self.size, len(self.of(key)) + 1
        return math.log((self.count(key, value) / usual + kinds) / (self.totals[key] + kinds))


class Tally(dict[str, Table]):
    """A table for each trait."""

    def __init__(self, traits: Traits) -> None:
        self.traits = traits

    def __missing__(self, trait: str) -> Table:
        return self.setdefault(trait, Table(self.traits.get(trait, {})))
