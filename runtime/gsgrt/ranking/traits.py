"""What training shows of each slot, kind and frame: counts of their traits, such as the word before
a value. A name or a description counts as one more sentence of its kind."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

from gsgrt.base.patterns import regex
from gsgrt.engine.copies import KEPT_WORDS
from gsgrt.engine.parameters import Traits
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import BRACES, Kind, Term, parts
from gsgrt.inputs.mentions import words_in
from gsgrt.inputs.usage import ACTS, ASK, LOOK
from gsgrt.knowledge.frames import Frames, label_of, roots_of
from gsgrt.readings.sentence import Sentence
from gsgrt.readings.spelling import key_of
from gsgrt.search.evidence import COPY, FILLER, TEXT, Leaf

STEM, ENDING, LONG = 5, 2, 4  # letters, letters, and words
FEW_VALUES = 12
EDGE = "\t"  # what is beyond the sentence
CAPITALS, CAPITAL, FIGURE, NUMBER = "capitals", "capital", "figure", "number"
STOPWORD, MARK, PLAIN = "stopword", "mark", "plain"
CLAUSE_END = regex(r"[,.;:!?]")

Descriptions = Mapping[tuple[str, str], str]


@lru_cache(KEPT_WORDS)
def stem_of(word: str) -> str:
    return key_of(word)[:STEM] or word


def name_words(name: str) -> list[str]:
    """Without a namespace, as in `SL:DATE_TIME`."""
    return words_in(name.rpartition(":")[2])


def about_kind(kind: str, descriptions: Descriptions) -> str:
    return f"{' '.join(name_words(kind))}. {descriptions.get((kind, 'arguments'), '')}".strip()


def kind_in(leaves: Sequence[Leaf]) -> str:
    """Nothing if the frames are of one kind, since their filler is then under no value."""
    return leaves[0].above[0] if leaves and all(leaf.above for leaf in leaves) else ""


def slot_of(leaf: Leaf) -> str:
    return leaf.above[-1] if leaf.above else ""


class Looks:
    """How each word of a sentence looks, whatever a parse makes of it. Each list has one more
    item, which serves for the places before and after the sentence."""

    def __init__(self, tables: Tables, sentence: Sentence) -> None:
        self.tables, self.sentence, text = tables, sentence, sentence.text
        self.words = [*sentence.words, EDGE]
        self.stems = list(map(stem_of, self.words))
        self.shapes = [*map(self.shape, range(len(sentence.words))), EDGE]
        ends = (end for _, end in text.spans)
        between = (text.text[a:b] for a, (b, _) in zip(ends, text.spans[1:], strict=False))
        self.gaps = ["", *map(str.strip, between), ""]  # the ignored marks before each word
        self.meant = list(self.words)  # an unknown word's likeliest correction
        for alias in sorted(sentence.aliases, key=lambda alias: -alias.cost):
            if alias.end - alias.start == 1 and alias.start in sentence.unknown:
                self.meant[alias.start] = (
                    self.meant[alias.start] if alias.is_borrowed else alias.words[-1]
                )

    def shape(self, at: int) -> str:
        word, typed = self.words[at], self.sentence.text.as_typed(at, at + 1)
        is_marked = at > 0 and typed[0].isupper()
        if any(map(str.isdigit, typed)):
            return FIGURE
        if not any(map(str.isalnum, typed)):
            return MARK
        if self.tables.splitter.number(word):
            return NUMBER
        if word in self.tables.stopwords and not (is_marked and typed[1:]):
            return STOPWORD
        return CAPITALS if typed[1:] and typed.isupper() else CAPITAL if is_marked else PLAIN

    def is_content(self, at: int) -> bool:
        return self.shapes[at] not in (STOPWORD, MARK)

    def traits(self, leaf: Leaf) -> dict[str, str]:
        start, end = leaf.start, leaf.end
        traits = {"before": self.words[start - 1], "after": self.words[end]}
        if leaf.way == TEXT:
            traits |= {
                "length": str(min(end - start, LONG)),
                "first shape": self.shapes[start],
                "last shape": self.shapes[end - 1],
                "shapes": " ".join(sorted(set(self.shapes[start:end]))),
                "shape before": self.shapes[start - 1],
                "ending": self.words[end - 1][-ENDING:],
            }
        return traits

    def unquoted(self, leaves: Sequence[Leaf]) -> set[str]:
        """The stems of the words that are no copied text."""
        spans = (range(leaf.start, leaf.end) for leaf in leaves if leaf.way != TEXT)
        return {stem_of(self.meant[at]) for span in spans for at in span}

    def touching(self, leaves: Sequence[Leaf]) -> Iterator[tuple[str, str]]:
        """The slots of each two copies that nothing parts, if one is text."""
        for left, right in pairwise(leaves):
            ways = {left.way, right.way}
            if TEXT in ways <= {TEXT, COPY} and not self.gaps[left.end]:
                yield slot_of(left), slot_of(right)

    @cached_property
    def cued(self) -> list[tuple[int, str]]:
        """The words that show an act. One that asks must open a clause, courtesies aside."""
        usage, cued, opens = self.tables.usage, list[tuple[int, str]](), True
        for at, word in enumerate(self.meant[:-1]):
            opens |= bool(CLAUSE_END.search(self.gaps[at]))
            acts = (act for act in ACTS if word in usage.cues.get(act, ()))
            cued += ((at, act) for act in acts if opens or act != ASK)
            opens = self.shapes[at] == MARK or (opens and word in usage.courtesies)
        return cued

    def acts(self, leaves: Sequence[Leaf]) -> set[str]:
        """Copied text shows none, unless it opens the sentence."""
        texts = (range(leaf.start or 1, leaf.end) for leaf in leaves if leaf.way == TEXT)
        quoted = set[int]().union(*texts)
        return {act for at, act in self.cued if at not in quoted}


def outlines_of(frames: Frames, form: Term) -> Iterator[tuple[str, Counter[str]]]:
    """Each frame's kind or head, with the labels of its members."""

    def inner_of(member: Term) -> Term:
        return member.kids[-1] if member.kids and member.kind != Kind.BAG else member

    def label(member: Term) -> str:
        inner = inner_of(member)
        return (
            f"{label_of(member)} {inner.kids[0].text}"
            if inner.kind == Kind.BAG
            else label_of(member)
        )

    roots = (root for root in roots_of(form) if root.kind == Kind.BAG)
    waiting = [(frames.kind_of(root), frames.members(root)) for root in roots]
    for head, members in waiting:  # which grows
        yield head, Counter(map(label, members))
        for member in members:
            if (inner := inner_of(member)).kind == Kind.BAG:
                own = label(member) if inner.kids[0] == BRACES else inner.kids[0].text
                waiting.append((own, list(inner.kids[1:])))


def choices_in(form: Term) -> list[tuple[str, str]]:
    """Each slot that holds an atom, with that atom."""
    slots = (part for part in parts(form) if part.kind == Kind.APPLY and part.kids[-1].is_atom)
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


def outline_key(labels: Counter[str]) -> str:
    return "\t".join(sorted(labels.elements()))


def count_traits(
    tables: Tables,
    frames: Frames,
    pairs: Iterable[tuple[Sentence, Term, Sequence[Leaf]]],
    descriptions: Descriptions,
) -> Traits:
    counts = defaultdict[str, defaultdict[str, Counter[str]]](lambda: defaultdict(Counter))
    said = []
    for sentence, form, leaves in pairs:
        looks, kind = Looks(tables, sentence), kind_in(leaves)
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
            counts["label"][head].update(labels.keys())
            for label, uses in labels.items():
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

    def of(self, key: str) -> Mapping[str, int]:
        return self.counts.get(key, {})

    def count(self, key: str, value: str) -> int:
        return self.of(key).get(value, 0)

    def ratio(self, key: str, value: str) -> float:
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
