"""The forms as frames: each is of one kind, such as a tool, and has members, such as arguments."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gsgrt.forms.notations.json_values import NO_ITEMS
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, apply, bag, name, parts

NEARLY_ALL, MOST = 0.97, 0.8  # shares of the forms
LEAST_USES = 5  # of a kind, before what it always has is taken to be required
EQUALS = name("=")


def roots_of(form: Term) -> tuple[Term, ...]:
    """A form may be a list of frames."""
    return form.kids[1:] if form.kids[:1] == (BRACKETS,) else (form,)


def label_of(member: Term) -> str:
    """`f(x)` and `f = x` have the label `f`."""
    return member.kids[member.kids[0] == EQUALS].text if member.kids else member.text


def atoms_of(member: Term) -> list[Term]:
    """Its values, without its labels."""
    inner = member.kids[1 + (member.kids[0] == EQUALS) :] if member.kids else ()
    return [atom for kid in inner for atom in atoms_of(kid)] if member.kids else [member]


def entropy(counts: Iterable[int]) -> float:
    positive = [count for count in counts if count]
    return math.log(sum(positive)) - sum(n * math.log(n) for n in positive) / sum(positive)


def doubt_after(key: Term, objects: Sequence[Term]) -> float:
    """The length of a code for which keys each object has, given its value under this one."""
    groups = defaultdict[Term, list[Term]](list)
    for own in objects:
        groups[next((m for m in own.kids[1:] if m.kids[:1] == (key,)), key)].append(own)
    total = 0.0
    for group in groups.values():
        slots = (
            [p for p in parts(own) if p.kind == Kind.APPLY and len(p.kids) == 2] for own in group
        )
        seen = Counter(
            k for own in slots for k in {p.kids[0] for p in own if p.kids[1] not in NO_ITEMS}
        )
        for count in seen.values():
            total += len(group) * entropy([count, len(group) - count]) + math.log(len(group) + 1)
    return total


class Frames(NamedTuple):
    selector: str  # the key that tells the kinds apart, or else their heads do
    container: str  # the key of the object that has the members, if one has
    uses: Mapping[str, int]  # of each kind
    slots: Mapping[str, Mapping[str, int]]  # how many of each kind's frames have each label
    repeated: Sequence[str]  # the labels that a frame may have several times

    @property
    def has_kinds(self) -> bool:
        return bool(self.selector) or len(self.uses) > 1

    def naming(self, frame: Term) -> list[Term]:
        """The member that says its kind, if one does."""
        for member in frame.kids[1:] if self.selector else ():
            if label_of(member) == self.selector:
                return [member]
        return []

    def kind_of(self, frame: Term) -> str:
        naming = self.naming(frame)
        return naming[0].kids[-1].text if naming else frame.kids[0].text if frame.kids else ""

    def members(self, frame: Term) -> list[Term]:
        naming = self.naming(frame)
        members = [member for member in frame.kids[1:] if member not in naming]
        if not self.container:
            return members
        held = (member.kids[-1] for member in members if label_of(member) == self.container)
        return list(next(held, frame.with_kids(())).kids[1:])

    def with_members(self, frame: Term, members: Iterable[Term]) -> Term:
        if self.container:
            members = [apply(name(self.container), bag(BRACES, members))]
        return bag(frame.kids[0], [*self.naming(frame), *members])

    def alike(self, frame: Term) -> Term:
        """The set of all frames of its kind."""
        return frame.with_kids([frame.kids[0], *self.naming(frame), Term(Kind.REST)])

    def lacking(self, frame: Term) -> list[str]:
        """The labels that every pair of its kind has, and it has not."""
        kind, present = self.kind_of(frame), set(map(label_of, self.members(frame)))
        uses, counts = self.uses.get(kind, 0), self.slots.get(kind, {})
        usual = (label for label, count in counts.items() if count == uses >= LEAST_USES)
        return [label for label in usual if label not in present]


def holds_object(member: Term) -> bool:
    return len(member.kids) == 2 and member.kids[1].kids[:1] == (BRACES,)


def selector_and_container(objects: Sequence[Term]) -> tuple[str, str]:
    values = defaultdict[Term, list[Term]](list)
    for member in (m for own in objects for m in set(own.kids[1:]) if len(m.kids) == 2):
        values[member.kids[0]].append(member)
    usual = {key: own for key, own in values.items() if len(own) >= NEARLY_ALL * len(objects)}
    holders = [key for key, own in usual.items() if all(map(holds_object, own))]
    named = {
        k: own
        for k, own in usual.items()
        if all(m.kids[1].kind in (Kind.STRING, Kind.NAME) for m in own)
    }
    if len(values) == 2 and len(holders) == len(named) == 1:
        return min(named).text, holders[0].text
    closed = [key for key, own in sorted(named.items()) if 1 < len(set(own)) <= len(own) / 2]
    doubts = {key: doubt_after(key, objects) for key in ([BRACES, *closed] if closed else ())}
    best = min(doubts, key=doubts.__getitem__, default=BRACES)
    return "" if best == BRACES else best.text, ""


def frames_of(forms: Sequence[Term], notation: str) -> Frames | None:
    """None if the forms are no frames."""
    roots = [root for form in forms for root in roots_of(form) if root.kind == Kind.BAG]
    if len(roots) < max(MOST * len(forms), 1) or notation in ("sql", "prolog"):
        return None
    objects = [root for root in roots if root.kids[0] == BRACES]
    sample = objects[:: len(objects) // 2000 + 1]
    frames = Frames(*selector_and_container(sample), {}, {}, ())
    uses, slots, repeated = Counter[str](), defaultdict[str, Counter[str]](Counter), set[str]()
    for root in roots:
        labels = Counter(map(label_of, frames.members(root)))
        uses[kind := frames.kind_of(root)] += 1
        slots[kind].update(sorted(labels))
        repeated.update(label for label, count in labels.items() if count > 1)
    counts = {kind: dict(own) for kind, own in slots.items()}
    return frames._replace(uses=dict(uses), slots=counts, repeated=sorted(repeated))
