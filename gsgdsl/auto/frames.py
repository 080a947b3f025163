"""Reads the schema off the forms: which kinds of frame there are, and what each holds.

A frame is a bag of labelled members. In JSON, one key such as "intent" may tell its kinds apart.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from gsgdsl.auto.values import NUMBER, WORDS, Slots, is_value
from gsgrt.forms.notations.json_values import KEYWORDS
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, apply, parts
from gsgrt.knowledge.frames import NEARLY_ALL, doubt_after, roots_of

LEAST_USES = 8  # of a frame, before its forms show what it never has or never lacks
DEFAULT_SHARE, UNSAID_SHARE, MOST_DEFAULTS = 0.2, 0.4, 3
# More kinds of frame share their slots, since the pairs show too few of each one's own.
MOST_KINDS = 12
RARE_DEPTH = 5  # intents at one depth, which then get no rules
LEAST_COVERED, LEAST_WIDE = 0.8, 0.1  # shares of the forms

Members = tuple[Term, ...]


class Judged(NamedTuple):
    """Values of a label that the frame's words say as a whole, or leave to be understood."""

    label: Term
    values: list[Term]
    is_optional: bool


@dataclass(eq=False)
class Frame:
    title: str
    head: Term
    fixed: list[Term] = field(default_factory=list)  # members that it always has
    selector: Term | None = None  # if it stands for many kinds, the key that tells them apart,
    kinds: list[Term] = field(default_factory=list)  # and its values, or else their heads
    container: Term | None = None  # the key of the object that has its other members
    rows: list[Members] = field(default_factory=list)  # those others, in each use
    slots: list[Term] = field(default_factory=list)  # the labels that hold one atom
    tuples: list[tuple[Term, int]] = field(default_factory=list)  # or this many
    has_atoms: bool = False
    holders: dict[Term, FrameSet] = field(default_factory=dict)  # the labels that hold a frame
    frames: list[Frame] = field(default_factory=list)  # that are members themselves
    wrappers: list[Term] = field(default_factory=list)  # such as NOT
    judged: list[Judged] = field(default_factory=list)
    defaults: list[Term] = field(default_factory=list)
    may_be_empty: bool = False

    @property
    def has_members(self) -> bool:
        return any((self.slots, self.tuples, self.has_atoms, self.holders, self.frames))

    def counts(self, label: Term) -> list[int]:
        return [sum(label_of(member) == label for member in row) for row in self.rows]


@dataclass(eq=False)
class FrameSet:
    """The frames that can stand in one place."""

    frames: list[Frame] = field(default_factory=list)
    selector: Term | None = None


def label_of(member: Term) -> Term:
    return member.kids[0] if member.kids else member


def is_slot(member: Term) -> bool:
    return member.kind == Kind.APPLY and len(member.kids) == 2


def holds_frame(member: Term) -> bool:
    return is_slot(member) and member.kids[1].kind == Kind.BAG


def is_member(term: Term) -> bool:
    if term.kind == Kind.BAG:
        return all(map(is_member, term.kids[1:]))
    if is_slot(term) and term.kids[1].kids[1:]:
        return label_of(term.kids[1]) != BRACKETS and is_member(term.kids[1])
    return (
        term.is_atom
        or is_slot(term)
        or (term.kind == Kind.APPLY and all(k.is_atom for k in term.kids))
    )


def is_frame(form: Term) -> bool:
    return all(root.kind == Kind.BAG and is_member(root) for root in roots_of(form))


def are_frames(forms: Sequence[Term]) -> bool:
    """A chain of heads with one member each is a query, and no frame."""
    wide = sum(any(p.kind == Kind.BAG and p.kids[2:] for p in parts(form)) for form in forms)
    return sum(map(is_frame, forms)) >= LEAST_COVERED * len(forms) and wide >= LEAST_WIDE * len(
        forms
    )


class SchemaReader:
    """A head has a frame of its own at each depth. With no recursion, no rule is on a cycle."""

    def __init__(self, slots: Slots, is_top: bool, has_schemas: bool) -> None:
        self.slots, self.is_top, self.has_schemas = slots.by_label, is_top, has_schemas
        self.total = 0  # of the frames that are whole forms

    def selector(self, objects: Sequence[Term]) -> Term | None:
        """The key that is always there, is closed, and best tells which other keys are."""
        fields = Counter(
            m.kids[0]
            for bag in objects
            for m in set(bag.kids[1:])
            if is_slot(m) and is_value(m.kids[1])
        )
        doubt = partial(doubt_after, objects=objects)
        keys = [
            key
            for key, count in sorted(fields.items())
            if count >= NEARLY_ALL * len(objects) and len(self.slots[key].values) > 1
            if not self.slots[key].computed
            if self.slots[key].ways == [WORDS] or 3 * len(self.slots[key].values) < count
            if 5 * self.slots[key].copied[NUMBER] < count
        ]
        best = min(keys, key=doubt, default=None)
        is_telling = best and (not self.slots[best].is_located or doubt(best) < doubt(BRACES))
        return best if is_telling else None

    def objects(self, objects: Sequence[Term], title: str) -> FrameSet:
        selector, groups = self.selector(objects), defaultdict[Members, list[Members]](list)
        for bag in objects:
            fixed = tuple(m for m in bag.kids[1:] if label_of(m) == selector and is_slot(m))[:1]
            groups[fixed].append(tuple(member for member in bag.kids[1:] if member not in fixed))
        frames = [
            Frame(fixed[0].kids[1].text if fixed else title, BRACES, list(fixed), rows=rows)
            for fixed, rows in sorted(groups.items())
        ]
        if len(frames) > MOST_KINDS:
            kinds = [frame.fixed[0].kids[1] for frame in frames if frame.fixed]
            rows = [row for frame in frames if frame.fixed for row in frame.rows]
            frames = [Frame("", BRACES, [], selector, kinds, rows=rows)]
        for frame in (frame for frame in frames if frame.fixed or frame.kinds):
            if all(len(row) == 1 and holds_frame(row[0]) for row in frame.rows):
                keys = {row[0].kids[0] for row in frame.rows}
                if len(keys) == 1 and all(row[0].kids[1].kids[0] == BRACES for row in frame.rows):
                    frame.container = keys.pop()
                    frame.rows = [row[0].kids[1].kids[1:] for row in frame.rows]
        return FrameSet(frames, selector)

    def choice(self, bags: Sequence[Term], title: str, is_whole: bool = False) -> FrameSet:
        choice = self.objects([bag for bag in bags if bag.kids[0] == BRACES], title)
        named = defaultdict[Term, list[Members]](list)
        for bag in (bag for bag in bags if bag.kids[0] != BRACES):
            named[bag.kids[0]].append(bag.kids[1:])
        if self.is_top and (len(named) > MOST_KINDS or not is_whole):
            rows = [row for uses in named.values() for row in uses]
            pooled = Frame(title * (not is_whole), bags[0].kids[0], kinds=sorted(named), rows=rows)
            choice.frames.append(pooled)
        else:
            choice.frames += (Frame(h.text, h, rows=rows) for h, rows in sorted(named.items()))
        for frame in choice.frames:
            self.fill(frame, is_whole)
        held = [
            m.kids[1]
            for frame in choice.frames
            for row in frame.rows
            for m in row
            if holds_frame(m)
        ]
        if self.is_top and held:  # any intent that one slot has held may be in another
            inner = self.choice(held, "Inner" if title == "Nested" else "Nested")
            for frame in choice.frames:
                frame.holders = (
                    dict.fromkeys(frame.holders, inner)
                    if len(held) > RARE_DEPTH or is_whole
                    else {}
                )
        return choice

    def is_label(self, label: Term) -> bool:
        """Whether it sorts all the sentences, or is a flag. Any other slot learns words of its own,
        which all kinds of frame then share, though they be unlike its values' names."""
        values = self.slots[label].values
        return values.total() >= NEARLY_ALL * self.total or all(v.text in KEYWORDS for v in values)

    def judge(self, frame: Frame, label: Term, values: Counter[Term], is_whole: bool) -> bool:
        """Notes the values that need no words of their own. Gives whether any others do."""
        slot, counts = self.slots[label], frame.counts(label)
        is_required, is_single = (
            sum(map(bool, counts)) >= NEARLY_ALL * len(counts),
            max(counts) == 1,
        )
        atoms = sorted(filter(is_value, values))
        empty = sorted(set(values).difference(atoms))
        if len(values) == len(empty) == min(counts) == max(counts) and not frame.container:
            frame.fixed.append(apply(label, empty[0]))
        else:
            is_optional = len(values) > 1 or not min(counts)
            frame.judged += (Judged(label, [value], is_optional) for value in empty)
        if not atoms or (slot.ways != [WORDS] and not slot.unsaid.total() and not slot.is_listed):
            return bool(atoms)
        is_diffuse = (
            slot.ways == [WORDS] and not slot.computed and not slot.is_located and not empty
        )
        if is_whole and is_single and is_diffuse and (len(atoms) == 1 or self.is_label(label)):
            if len(atoms) == 1 and min(counts) == 1:
                frame.fixed += [] if frame.container else [apply(label, atoms[0])]
                frame.judged += [Judged(label, atoms, False)] if frame.container else []
            else:
                frame.judged.append(Judged(label, atoms, min(counts) == 0))
            return False
        silent = sorted(atoms, key=lambda value: -slot.unsaid[value])[:MOST_DEFAULTS]
        # Words that no lexicon lists may say a name. A number's words are all known.
        understood = [
            value
            for value in silent
            if slot.understood(value)
            > UNSAID_SHARE * slot.values[value] * (value.kind != Kind.NUMBER)
        ]
        usual = [
            value
            for value in understood[:1]
            if is_required and is_single and values[value] >= DEFAULT_SHARE * len(counts)
        ]
        common = (value for value in understood if is_whole and slot.is_common(slot.unsaid[value]))
        is_declared = frame.head != BRACES and self.has_schemas
        if is_declared and usual and len(frame.defaults) < MOST_DEFAULTS:
            frame.defaults.append(apply(label, usual[0]))
        elif unsaid := sorted({*usual, *common}):
            frame.judged.append(Judged(label, unsaid, True))
        return True

    def fill(self, frame: Frame, is_whole: bool) -> None:
        members = [member for row in frame.rows for member in row]
        bare = set(map(label_of, members))
        inner = [m for m in members if is_slot(m) and m.kids[1].kids[1:] and not self.is_top]
        frame.wrappers = sorted(
            {m.kids[0] for m in inner if label_of(m.kids[1]) in bare or m.kids[1].kind != Kind.BAG}
            if frame.head != BRACES
            else ()
        )
        members = [
            m.kids[1] if label_of(m) in frame.wrappers and is_slot(m) else m for m in members
        ]
        values, held = (
            defaultdict[Term, Counter[Term]](Counter),
            defaultdict[Term, list[Term]](list),
        )
        for member in members:
            if holds_frame(member):
                held[member.kids[0]].append(member.kids[1])
            elif is_slot(member) and not member.kids[1].kids[1:]:
                values[member.kids[0]][member.kids[1]] += 1
        is_judged = is_whole and not self.is_top
        frame.slots = [
            k
            for k, counts in sorted(values.items())
            if self.is_top or k not in bare or self.judge(frame, k, counts, is_judged)
        ]
        frame.tuples = sorted(
            {
                (m.kids[0], len(m.kids) - 1)
                for m in members
                if m.kind == Kind.APPLY and len(m.kids) != 2 and all(k.is_atom for k in m.kids)
            }
        )
        frame.has_atoms = any(member.is_atom for member in members)
        bags = [m for m in members if m.kind == Kind.BAG and m.kids[0] != BRACES]
        frame.frames = self.choice(bags, "").frames if bags else []
        for label, bags in sorted(held.items()):
            frame.holders[label] = FrameSet() if self.is_top else self.choice(bags, label.text)
        free = {
            *frame.fixed,
            *frame.defaults,
            *(apply(j.label, v) for j in frame.judged for v in j.values),
        }
        frame.may_be_empty = any(free.issuperset(row) for row in frame.rows)

    def read(self, forms: Sequence[Term]) -> FrameSet:
        roots = [root for form in forms if is_frame(form) for root in roots_of(form)]
        self.total = len(roots)
        return self.choice(roots, "Frame", is_whole=True)
