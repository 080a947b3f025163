"""One turn of a dialogue, with the ways in which the form so far can change."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from typing import Any

from gsgrt.base.patterns import regex
from gsgrt.dialogue.cues import Cued
from gsgrt.dialogue.experience import Experience, with_value
from gsgrt.forms.terms import BRACKETS, Kind, Term, apply, bag
from gsgrt.inputs.context import Context
from gsgrt.inputs.mentions import says
from gsgrt.knowledge.frames import atoms_of, holds_object, label_of, roots_of
from gsgrt.parsing.parser import Parser
from gsgrt.ranking.ranker import Ranked
from gsgrt.search.candidates import missing_from

SOME_DAY = "2000-01-01T"  # for a time of day to be on
ISO = regex(r"\d\d(\d\d-|:)\d")


def clue_words(parser: Parser, entry: Ranked, cued: Cued) -> list[str]:
    """Those that are neither values nor function words."""
    words, values = entry.candidate.sentence.words, entry.candidate.evidence.values
    others = (word for at, word in enumerate(words) if at not in values and word[0].isalnum())
    return [w for w in others if w not in parser.tables.stopwords and w not in cued.words]


def is_request(parser: Parser, entry: Ranked, cued: Cued) -> bool:
    """Whether its words say the frame's kind, as "turn on" does and "the fan" does not."""
    evidence = entry.candidate.evidence
    if entry.form.kind != Kind.BAG or any(atom.text == evidence.kind for atom in evidence.said):
        return True
    usual = parser.learned.wording.kinds.get(evidence.kind, {})
    return any(word in usual for word in clue_words(parser, entry, cued))


def moved_end(start: Term, end: Term, new_start: Term) -> Term:
    """A range keeps its length when its start moves to another day, or past its end."""
    texts = [member.kids[-1].text for member in (start, end, new_start)]
    day = SOME_DAY * (texts[0][2:3] == ":")
    with suppress(ValueError, TypeError, OverflowError):
        first, last, moved = (datetime.fromisoformat(day + text) for text in texts)
        is_other_day = len(texts[0]) > len(SOME_DAY) and moved.date() != first.date()
        if first <= last and len(set(map(len, texts))) == 1 and (moved >= last or is_other_day):
            plain = (moved + (last - first)).isoformat(texts[1][10:11] or "T").removeprefix(day)
            size = min(len(texts[1]), len("2000-01-01T00:00:00"))
            text = plain[:size] + texts[2][size:]
            return with_value(end, Term(Kind.STRING, text))
    return end


class Turn:
    """It edits the last frame of the form so far."""

    def __init__(
        self, parser: Parser, experience: Experience, cued: Cued, previous: Term, context: Context
    ) -> None:
        self.parser, self.experience, self.frames = parser, experience, experience.frames
        self.cued, self.roles, self.previous, self.context = cued, cued.roles, previous, context
        *self.earlier, self.frame = roots_of(previous)
        self.kind, self.members = self.frames.kind_of(self.frame), self.frames.members(self.frame)
        self.labels, self.prompt = set(map(label_of, self.members)), context.get("prompt", "")
        self.fragments: list[Any] | None = None  # of its own words, once they are read

    def missing_from(self, frame: Term) -> list[str]:
        if self.parser.learned.knowledge.schema:
            return [path.split(".")[0] for path in missing_from(self.parser.searcher, frame)]
        return self.frames.lacking(frame)

    @cached_property
    def missing(self) -> list[str]:
        return self.missing_from(self.frame)

    def named_in(self, text: str) -> list[str]:
        """The slots that the text names, or else those whose description has a word of it."""
        labels = sorted({*self.frames.slots.get(self.kind, ()), *self.labels} if text else ())
        named = [label for label in labels if says(text, label, self.parser.tables.stopwords)]
        return named or self.experience.described_by(text, self.kind, labels)

    @cached_property
    def named(self) -> list[str]:
        return self.named_in(self.cued.typed)

    @cached_property
    def asked(self) -> list[str]:
        return self.named_in(self.prompt)

    def is_end(self, member: Term) -> bool:
        """Whether its slot has the later of two times, which a bare new time seldom means."""
        texts = {
            label_of(m): m.kids[-1].text
            for m in self.members
            if m.kids and ISO.match(m.kids[-1].text)
        }
        own = texts.get(label_of(member), "")
        return any(len(text) == len(own) and text < own for text in texts.values())

    def said(self, entry: Ranked) -> list[Term]:
        """A parse's members but its defaults, which would overwrite what an earlier turn said."""
        evidence, words = entry.candidate.evidence, entry.candidate.sentence.words
        clues = [word for at, word in enumerate(words) if at not in evidence.values]
        return [
            member
            for member in self.frames.members(entry.form)
            if not evidence.said.isdisjoint([member, *atoms_of(member)])
            or self.experience.is_told(member, clues)
        ]

    def whole(self, *frames: Term) -> Term:
        return apply(BRACKETS, *self.earlier, *frames) if self.earlier or frames[1:] else frames[0]

    def completed(self, members: Sequence[Term]) -> Iterator[Term]:
        """An inner object keeps the keys that the new one lacks, as an amount does its currency."""
        old = {label_of(member): member for member in self.members if holds_object(member)}
        for member in members:
            if holds_object(member) and (other := old.get(label_of(member))):
                inner = {label_of(m): m for own in (other, member) for m in own.kids[1].kids[1:]}
                member = with_value(member, bag(member.kids[1].kids[0], inner.values()))
            yield member

    def merged(self, members: Sequence[Term], like: Term | None = None) -> Term:
        """The frame with these in place of their like. `like` may give it another kind."""
        new = {label_of(member): member for member in members}
        kept = [member for member in self.members if label_of(member) not in new]
        for start in (m for m in self.members if label_of(m) in new and self.parser.tables.finder):
            if start.kids and new[label_of(start)].kids:
                kept = [moved_end(start, m, new[label_of(start)]) if m.kids else m for m in kept]
        return self.frames.with_members(like or self.frame, [*kept, *self.completed(members)])

    @cached_property
    def repeated(self) -> set[str]:
        spec = self.parser.tables.notation.spec
        return {*self.frames.repeated, *spec.repeated, *spec.arrays}

    def added(self, members: Sequence[Term]) -> Term:
        """A slot that can hold several values gets more. Any other makes a second frame."""
        spec, longer = self.parser.tables.notation.spec, list[Term]()
        for member in members:
            old = [other for other in self.members if label_of(other) == label_of(member)]
            if member in old or not old:
                longer.append(member)
            elif label_of(member) in self.repeated:
                longer += [*(other for other in old if other not in longer), member]
            elif member.kind == old[0].kind == Kind.BAG:
                longer.append(bag(member.kids[0], old[0].kids[1:] + member.kids[1:]))
            elif member.kids[-1].kids[:1] == old[0].kids[-1].kids[:1] == (BRACKETS,):
                items = old[0].kids[-1].kids[1:] + member.kids[-1].kids[1:]
                longer.append(with_value(member, apply(BRACKETS, *items)))
            elif spec.name == "json" and self.frames.has_kinds:
                return self.whole(self.frame, self.merged(members))
            else:
                longer.append(member)
        return self.whole(self.merged(longer))

    def with_members(self, members: Sequence[Term]) -> Term:
        is_added = "also" in self.roles and "instead" not in self.roles
        return self.added(members) if is_added else self.whole(self.merged(members))

    def without(self, dropped: Sequence[Term]) -> Term:
        kept = (member for member in self.members if member not in dropped)
        return self.whole(self.frames.with_members(self.frame, kept))
