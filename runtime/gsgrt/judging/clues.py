"""Signs of whether a frame accounts for the words that say none of its values: its *clues*.

A near miss, such as "cancel the timer" where only a timer can be set, has a clue that is foreign to
the frame's kind, or lacks one that the kind nearly always has.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from gsgrt.engine.parameters import Features, Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind
from gsgrt.inputs.usage import ACTS, ALTER, ASK, LOOK, UNDO
from gsgrt.knowledge.frames import LEAST_USES, label_of
from gsgrt.ranking.traits import Tally, choices_in, kind_in
from gsgrt.readings.quantities import is_figure
from gsgrt.search.evidence import FILLER, PHRASE, TEXT
from gsgrt.search.looks import Looks, slot_of, stem_of
from gsgrt.search.searcher import Candidate

if TYPE_CHECKING:  # NumPy is slow to import
    from gsgrt.ranking.likeness import Likeness

MOST = 3  # words that count
STRANGE = 0.35  # the cosine below which a word is like none of its kind's


class Clues:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.tables, self.tally = tables, Tally(learned.traits)
        self.prose, self.habits, self.frames = learned.wording.prose, learned.habits, learned.frames
        self.idle = {word for phrase in tables.usage.courtesies for word in phrase.split()}
        self.usual = cache(self._usual)
        self.likeness: Likeness | None = None
        if learned.vectors and learned.vectors.roles:
            from gsgrt.ranking.likeness import Likeness

            self.likeness = Likeness(tables, learned.vectors.roles)

    def of(self, candidate: Candidate) -> Features:
        looks, leaves = candidate.looks(), candidate.evidence.leaves
        kind, acts, shown = kind_in(leaves), self.tally["act"], looks.acts(leaves)
        clues = [
            at
            for leaf in leaves
            for at in range(leaf.start, leaf.end)
            if leaf.way == FILLER and looks.is_content(at) and looks.words[at] not in self.idle
        ]
        texts = [leaf for leaf in leaves if leaf.way == TEXT]
        signs = {f"{act} is new": act in shown and not acts.count(kind, act) for act in ACTS} | {
            "asking is rare": (ASK in shown) * (1 - self.share(kind, ASK)),
            "act is missing": max(
                self.share(kind, act) ** 2 * (act not in shown) for act in (UNDO, ALTER)
            ),
            "few of kind": 1 / (acts.count(kind, "") + 1) ** 0.5,
            "text opens": any(not leaf.start for leaf in texts),
            "texts": min(len(texts), 4),
            "new texts": sum(
                not self.tally["text"].count(slot_of(leaf), looks.stems[leaf.start])
                for leaf in texts
            ),
            **self.of_words(looks, candidate, clues),
        }
        return signs | self.of_vectors(candidate, clues)

    def new_act(self, candidate: Candidate) -> str:
        """The word by which it asks, undoes or alters, if no pair of its kind does that."""
        looks, leaves = candidate.looks(), candidate.evidence.leaves
        acts, kind, shown = self.tally["act"], kind_in(leaves), looks.acts(leaves) - {LOOK}
        new = (
            looks.words[at] for at, act in looks.cued if act in shown and not acts.count(kind, act)
        )
        return next(new, "") if acts.count(kind, "") >= LEAST_USES else ""

    def ends_prose(self, candidate: Candidate) -> bool:
        """Whether a number follows prose with no word between, as in "wait a minute", and no pair
        has it so. It may well belong to the prose."""
        looks, leaves = candidate.looks(), candidate.evidence.leaves
        return any(
            any(slot == right and is_figure(value) for slot, value in choices_in(candidate.form))
            for left, right in looks.touching(leaves)
            if left in self.prose and not self.tally["touch"].count(left, right)
            if right not in candidate.evidence.quoted.values()
        )

    def negates_past_value(self, candidate: Candidate) -> bool:
        """Whether a word that mostly says a value is filler between a negation and its member."""
        words, count, is_negated = candidate.sentence.words, self.tally["way"].count, False
        for leaf in () if self.tables.negations.isdisjoint(words) else candidate.evidence.leaves:
            stem = stem_of(words[leaf.start])
            if leaf.way != FILLER:
                is_negated = leaf.way == PHRASE and words[leaf.end - 1] in self.tables.negations
            elif is_negated and count(PHRASE, stem) > MOST * count(FILLER, stem):
                return True
        return False

    def stray_value(self, candidate: Candidate) -> str:
        """A computed value in a slot that its kind never has, though chance would have it so."""
        evidence, frames, form = candidate.evidence, self.frames, candidate.form
        computed = {own[:2] for own in evidence.given if own.category}
        if not (frames and computed and form.kind == Kind.BAG and self.habits.oddity(form)):
            return ""
        new = set(map(label_of, frames.members(form))) - {
            *frames.slots.get(frames.kind_of(form), ())
        }
        for leaf in evidence.leaves:
            if leaf[:2] in computed and slot_of(leaf) in new:
                return candidate.sentence.text.as_typed(leaf.start, leaf.end)
        return ""

    def is_odd(self, candidate: Candidate) -> bool:
        checks = self.new_act, self.ends_prose, self.negates_past_value, self.stray_value
        return any(check(candidate) for check in checks)

    def share(self, kind: str, act: str) -> float:
        acts = self.tally["act"]
        return acts.count(kind, act) / (acts.count(kind, "") + 1)

    def _usual(self, kind: str) -> list[tuple[int, str]]:
        """Its clues with their counts, the commonest first."""
        clues, stopwords = self.tally["clue"].of(kind), self.tables.stopwords
        return sorted(
            ((n, stem) for stem, n in clues.items() if stem not in stopwords), reverse=True
        )

    def of_words(self, looks: Looks, candidate: Candidate, clues: Sequence[int]) -> Features:
        leaves, table, said = candidate.evidence.leaves, self.tally["clue"], self.tally["said"]
        kind, stems = kind_in(leaves), [looks.meant_stems[at] for at in clues]
        uses = self.tally["act"].count(kind, "") + 1
        own = [table.count(kind, stem) + said.count(kind, stem) for stem in stems]
        known = [table.overall[stem] + said.overall[stem] for stem in stems]
        foreign = [(not a) * b / (b + 1) for a, b in zip(own, known, strict=True)]
        ratios = [max(table.ratio(kind, stem), 0) for stem in stems]
        absent = (
            n for n, stem in self.usual(kind) if stem not in looks.stems and stem not in stems
        )
        return {
            "clues of kind": min(sum(map(bool, own)), MOST),
            "share of kind": sum(map(bool, own)) / (len(own) + 0.5),
            "no clue of kind": not any(own),
            "no clue or phrase": not any(own) and all(leaf.way != PHRASE for leaf in leaves),
            "best clue": min(max(own, default=0) / uses, 1),
            "telling clue": max(ratios, default=0) / 2,
            "usual clue absent": min(next(absent, 0) / uses, 1) ** 2,
            "unknown clues": min(known.count(0), MOST),
            "foreign clues": min(sum(foreign), MOST),
            "first clue unknown": known[:1] == [0],
            "first clue foreign": sum(foreign[:1]),
            "first word new": bool(clues) and not clues[0] and not own[0],
            "last clue new": own[-1:] == [0],
        }

    def of_vectors(self, candidate: Candidate, clues: Sequence[int]) -> Features:
        likeness, leaves = self.likeness, candidate.evidence.leaves
        if not likeness or (kind := likeness.kinds.get(kind_in(leaves))) is None:
            return {}
        likened = likeness.likened(candidate.sentence)
        near = likened.by_kind[clues, kind].tolist()
        values = [likeness.of_leaf(likened, leaf) for leaf in leaves if leaf.way == TEXT]
        signs = {
            "least like kind": min(near, default=0.5),
            "most like kind": max(near, default=0.5),
            "mean like kind": (sum(near) + 0.5) / (len(near) + 1),
            "first like kind": [*near, 0.5][0],
            "strange clues": min(sum(max(1 - cosine / STRANGE, 0) for cosine in near), MOST),
            "least like values": min((v.get("like values", 0) for v in values), default=0.5),
            "least likest": min((v.get("likest values", 0) for v in values), default=0),
            "least fit": min((v.get("text fits", 0) for v in values), default=0.8),
            **{f"own {name}": cosines[kind] for name, cosines in likened.of_kinds.items()},
        }
        return {name: round(float(value), 3) for name, value in signs.items()}
