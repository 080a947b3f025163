"""Decides what each round asks for: first all that there is, and then what a model still misses."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from gsgdsl.teaching.ledger import LABEL, REWORD, WRITE, Prompt
from gsgdsl.teaching.subjects import Subject
from gsgrt.base.errors import GsgError
from gsgrt.inputs.context import moment_of
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.model import Model
from gsgrt.training.fitting.held_out import spread

PER_PROMPT = 55  # pairs, which a chat window gives in one reply
NEAR_MISSES, SEVERAL, FOLLOW_UPS = 0.1, 0.03, 0.03  # shares of what is written
MOST_LISTED, MOST_KNOWN = 15, 200  # misses, and other sentences, in one prompt
REWORDINGS = 2  # of each sentence
DAYS = 8


@dataclass
class Lesson:
    """One prompt's order."""

    counts: dict[str, int]  # by topic
    near_misses: int = 0
    several: int = 0
    follow_ups: int = 0
    gaps: list[str] = field(default_factory=list)
    misses: list[str] = field(default_factory=list)
    known: list[str] = field(default_factory=list)

    @property
    def total(self) -> int:
        return sum(self.counts.values()) + self.near_misses + self.several + self.follow_ups


@cache
def templates() -> Any:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    options: dict[str, Any] = {"trim_blocks": True, "undefined": jinja2.StrictUndefined}
    return jinja2.Environment(loader=loader, **options).get_template("prompts.j2").module


def apportioned(total: int, weights: Mapping[str, float]) -> dict[str, int]:
    """By the largest remainders."""
    exact = {key: total * weight / sum(weights.values()) for key, weight in weights.items()}
    raised = sorted(exact, key=lambda key: -(exact[key] % 1))[
        : total - sum(map(int, exact.values()))
    ]
    return {key: count for key in exact if (count := int(exact[key]) + (key in raised))}


def divided(counts: Mapping[str, int], most: int) -> Iterator[dict[str, int]]:
    """Into groups of about one size. Only a topic that is too large for one is in several."""
    total = sum(counts.values())
    size, group = total / math.ceil(total / most or 1), dict[str, int]()
    for topic, whole in counts.items():
        pieces = apportioned(whole, dict.fromkeys(map(str, range(math.ceil(whole / most))), 1))
        for count in pieces.values():
            if group and (topic in group or sum(group.values()) + count / 2 > size):
                yield group
                group = {}
            group[topic] = count
    if group:
        yield group


class Planner:
    """Of one round. The model, if there is one yet, was trained on all the pairs so far."""

    def __init__(
        self,
        subject: Subject,
        pairs: Sequence[Example],
        model: Model | None,
        number: int,
        now: str,
        about: str,
    ) -> None:
        self.subject, self.model, self.number, self.now = subject, model, number, now
        self.about, self.pairs = about, [pair for pair in pairs if not pair._is_null]
        self.forms = [form_of(pair, subject.notation) for pair in self.pairs]
        missed = (
            {model._learned.examples[n]._as_given() for n in model._learned.missed} if model else ()
        )
        self.missed = [pair for pair in self.pairs if pair in missed]
        nulls = (pair for pair in pairs if pair._is_null and model)
        self.answered = [pair for pair in nulls if model and model.parse(pair.sentence)]

    def prompt(
        self, kind: str, topics: Sequence[str], task: str, wanted: int, items: list[list[str]]
    ) -> tuple[Prompt, str]:
        moment = moment_of(self.now)
        days = [f"{moment + timedelta(days):%a %Y-%m-%d}" for days in range(1, DAYS)]
        told = {"text": self.subject.text(topics), "shown": self.subject.shown(topics)}
        told |= {"noun": self.subject.noun, "heading": self.subject.heading}
        opening = templates().opening(told, self.about, f"{moment:%A} {self.now}", days)
        text = f"{opening.strip()}\n\n{task.strip()}\n"
        return Prompt(0, self.number, kind, self.now, wanted, items), text

    def topics_of(self, pair: Example) -> set[str]:
        return self.subject.topics_of(form_of(pair, self.subject.notation))

    def weights(self) -> dict[str, float]:
        """A topic needs more pairs the more parts it has, and the more of its pairs were missed."""
        misses = Counter(topic for pair in self.missed for topic in self.topics_of(pair))
        sizes = {topic: 3 + len(self.subject.gaps(topic, [])) for topic in self.subject.topics}
        return {
            topic: size / sum(sizes.values()) + misses[topic] / (misses.total() or 1)
            for topic, size in sizes.items()
        }

    def lesson(self, counts: dict[str, int], scale: float, is_first: bool) -> Lesson:
        subject, size = self.subject, sum(counts.values()) * scale
        lesson = Lesson(counts, int(NEAR_MISSES * size + 0.5))
        lesson.several = round(SEVERAL * size) * subject.has_lists
        lesson.follow_ups = round(FOLLOW_UPS * size) * subject.has_follow_ups
        # Real pairs calibrate the model, and would be too easy beside sentences made to match them.
        missed = [p for p in self.missed if p._is_taught and self.topics_of(p) & counts.keys()]
        missed = spread(missed, MOST_LISTED) + spread(self.answered, MOST_LISTED // 3) * is_first
        lesson.misses = list(map(subject.line, missed))
        if taught := [pair for pair in self.pairs if pair._is_taught and pair not in missed]:
            own = [pair.sentence for pair in taught if self.topics_of(pair) & counts.keys()]
            lesson.known = spread(own, MOST_KNOWN)
            lesson.gaps = [gap for topic in counts for gap in subject.gaps(topic, self.forms)]
        return lesson

    def writing(self, wanted: int) -> Iterator[tuple[Prompt, str]]:
        subject = self.subject
        plain = 1 - NEAR_MISSES - SEVERAL * subject.has_lists - FOLLOW_UPS * subject.has_follow_ups
        counts = apportioned(math.ceil(wanted * plain), self.weights())
        for n, group in enumerate(divided(counts, round(PER_PROMPT * plain))):
            lesson = self.lesson(group, 1 / plain, not n)
            task = templates().write(self.facts(), lesson)
            yield self.prompt(WRITE, list(group), task, lesson.total, [])

    def facts(self) -> dict[str, Any]:
        facts = {"kind": self.subject.kind, "pattern": self.subject.pattern}
        return facts | {"shown": self.subject.real, "dialect": self.subject.notation.spec.dialect}

    def labelling(self, sentences: Sequence[str], wanted: int) -> Iterator[tuple[Prompt, str]]:
        """Those that `suggest` picks."""
        if not (self.model and sentences and wanted):
            return
        picks = [result.sentence for result in self.model.suggest(sentences, wanted, timeout=5)]
        for start in range(0, len(picks), PER_PROMPT):
            lines = picks[start : start + PER_PROMPT]
            task = templates().label(self.facts(), lines)
            yield self.prompt(LABEL, (), task, len(lines), [[line, ""] for line in lines])

    def rewording(self, wanted: int) -> Iterator[tuple[Prompt, str]]:
        """A teacher writes logical forms less well than sentences, so here it writes none. Up to
        half of the forms are its own that were missed, and the grammar draws the others."""
        if not (self.model and self.subject.kind == "logic"):
            return
        pairs = spread([pair for pair in self.missed if pair._is_taught], wanted // REWORDINGS // 2)
        with suppress(GsgError):  # if its rules can say nothing
            pairs += self.model.sample_pairs(wanted // REWORDINGS - len(pairs), seed=self.number)
        for start in range(0, len(pairs), size := PER_PROMPT // REWORDINGS):
            items = [[pair.sentence, pair.logical_form] for pair in pairs[start : start + size]]
            task = templates().reword([f"{form}\n   {said}" for said, form in items], REWORDINGS)
            yield self.prompt(REWORD, (), task, REWORDINGS * len(items), items)

    def prompts(self, wanted: int, unlabelled: Sequence[str]) -> list[tuple[Prompt, str]]:
        """Real sentences are worth the most, so they may take three quarters of a round."""
        prompts = list(self.labelling(unlabelled, wanted * 3 // 4))
        prompts += self.rewording((wanted - sum(p.wanted for p, _ in prompts)) // 2)
        return [*prompts, *self.writing(wanted - sum(p.wanted for p, _ in prompts))]
