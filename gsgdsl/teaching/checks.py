"""Turns the objects of a reply into pairs, and rejects those that are unsound."""

from __future__ import annotations

import json
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from gsgdsl.auto.time_formats import formats_fitting
from gsgdsl.teaching.ledger import LABEL, REWORD, WRITE, Prompt
from gsgdsl.teaching.replies import objects_in
from gsgdsl.teaching.subjects import Fault, Subject
from gsgdsl.teaching.wording import Wording, spells
from gsgrt.base import limits
from gsgrt.base.errors import GsgError
from gsgrt.dialogue.pairs import previous_of
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.inputs.context import Context
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.formats.pairs import BY_MODEL
from gsgrt.knowledge.lexicon import Entry
from gsgrt.knowledge.schema_dialects import as_number
from gsgrt.knowledge.taught import sentence_key

MALFORMED, UNREADABLE, UNSAID = (
    "malformed or cut off",
    "unreadable form",
    "value not in its sentence",
)
TESTED, REPEATED = "repeats a test sentence", "repeats a sentence"
UNDERIVABLE, SURPLUS = "the grammar cannot derive it", "over the budget"

Row = dict[str, Any]


def key_of(example: Example) -> tuple[str, str]:
    return sentence_key(example.sentence), (example.context or {}).get("previous", "")


def tidied(value: Any, sentence: str, has_numbers: bool) -> Any:
    """With no empty member, and with texts spaced as the sentence is, and cased so unless lower."""
    if isinstance(value, dict):
        said = ((key, own) for key, own in value.items() if own not in (None, ""))
        return {key: tidied(own, sentence, has_numbers) for key, own in said}
    if isinstance(value, list):
        return [tidied(own, sentence, has_numbers) for own in value]
    if not isinstance(value, str):
        return value
    if isinstance(number := as_number(text := " ".join(value.split())), int | float):
        return number if has_numbers else text
    at = -1 if text in sentence or text.islower() else sentence.lower().find(text.lower())
    return sentence[at : at + len(text)] if at >= 0 else text


class Checker:
    def __init__(
        self,
        subject: Subject,
        tests: Collection[str],
        lexicon: Sequence[Entry],
        underivable: Callable[[list[Example]], Collection[str]],
    ) -> None:
        """`underivable` gives the sentences of those pairs that the user's grammar lacks."""
        self.subject, self.notation, self.underivable = subject, subject.notation, underivable
        self.tests, self.lexicon = set(map(sentence_key, tests)), lexicon
        self.wording: Wording | None = None
        # The real pairs show that these need no words of their own.
        self.understood = {
            atom
            for example, form in zip(subject.real, subject.forms, strict=True)
            for atom in subject.values(example, form)
            if atom.kind != Kind.NUMBER and not formats_fitting(atom)
            if not spells(example.sentence, atom.text)
        }

    def example_of(self, row: Row, prompt: Prompt) -> Example | None:
        number = row.get("number")
        if prompt.kind != WRITE:
            if not (type(number) is int and 1 <= number <= len(prompt.items)):
                return None
            sentence, form = prompt.items[number - 1]
            row = row | ({"sentence": sentence} if prompt.kind == LABEL else {"logical_form": form})
        if not (isinstance(row.get("sentence"), str) and "logical_form" in row):
            return None
        sentence, context = " ".join(row["sentence"].split()), Context(now=prompt.now)
        if not (sentence_key(sentence) and len(sentence.split()) <= limits.WORDS.value):
            return None
        if row.get("previous") and self.subject.has_follow_ups:
            context["previous"] = self.text_of(row["previous"])
        form = self.text_of(row["logical_form"])
        return Example(sentence, form, context=context, _is_taught=True)

    @staticmethod
    def text_of(form: Any) -> str:
        return form.strip() if isinstance(form, str) else json.dumps(form, ensure_ascii=False)

    def mended(self, example: Example) -> Example:
        """What a teacher often does, and means no harm by."""
        if not self.subject.is_json or self.subject.kind != "frames":
            return example
        for has_numbers in (False, True):
            value = tidied(json.loads(example.logical_form), example.sentence, has_numbers)
            value = value[0] if isinstance(value, list) and len(value) == 1 else value
            other = replace(example, logical_form=self.text_of(value))
            if not self.subject.fault(other, form_of(other, self.notation)):
                return other
        return example

    def unsaid(self, example: Example, form: Term) -> Iterator[Term]:
        assert self.wording
        previous = previous_of(example.context, self.notation)
        kept = set(parts(previous)) if previous else set()
        for atom in self.subject.values(example, form):
            phrases = (entry.phrase for entry in self.lexicon if entry.symbol.text == atom.text)
            if atom in kept or atom in self.understood:
                continue
            if any(spells(example.sentence, phrase) for phrase in phrases):
                continue
            # A follow-up may say only a part of a value, or leave out its unit.
            is_computed = atom.kind == Kind.NUMBER or formats_fitting(atom)
            if previous and is_computed and self.wording.has_phrase(example, form):
                continue
            if not self.wording.says(example, atom, form):
                yield atom

    def lost_names(self, example: Example, original: str) -> Iterator[Term]:
        """Of a sentence that was reworded."""
        atoms = (kid for part in parts(form_of(example, self.notation)) for kid in part.kids[1:])
        for atom in (atom for atom in atoms if atom.kind in (Kind.NAME, Kind.STRING)):
            if spells(original, atom.text) and not spells(example.sentence, atom.text):
                yield atom

    def fault(self, example: Example, original: str) -> Fault | None:
        form = form_of(example, self.notation)
        if before := (example.context or {}).get("previous"):
            earlier = Example(example.sentence, before)
            if fault := self.subject.fault(earlier, form_of(earlier, self.notation)):
                return fault
        if fault := self.subject.fault(example, form):
            return fault
        lost = self.lost_names(example, original) if original else self.unsaid(example, form)
        return next(((UNSAID, atom.text) for atom in lost), None)

    def row_of(self, example: Example) -> Row:
        """Only a form with a figure can depend on the time."""
        context: Row = dict(example.context or {})
        if not any(map(str.isdigit, example.logical_form)):
            del context["now"]
        if "previous" in context:
            context["previous"] = self.subject.as_value(context["previous"])
        row = {
            "sentence": example.sentence,
            "logical_form": self.subject.as_value(example.logical_form),
        }
        return row | ({"context": context} if context else {}) | BY_MODEL

    def read(
        self, prompt: Prompt, reply: str, had: Sequence[Example], room: int
    ) -> tuple[list[Row], list[Row]]:
        """The lines for the output, and the rejects with their causes."""
        rejects, readable, sound = list[Row](), list[tuple[Row, Example]](), dict[int, Row]()

        def reject(row: Row | str, cause: str, detail: str = "") -> None:
            rejects.append(
                {"cause": cause, "detail": detail, "prompt": prompt.number, "reply": row}
            )

        for row in list(objects_in(reply)) or [reply[:200]]:
            if isinstance(row, str) or not (example := self.example_of(row, prompt)):
                reject(row, MALFORMED)
                continue
            try:
                if not example._is_null:
                    form_of(example, self.notation), previous_of(example.context, self.notation)
                readable.append((row, example if example._is_null else self.mended(example)))
            except GsgError as problem:
                reject(row, UNREADABLE, problem.diagnostics[0].message)
        pairs = [e for e in (*had, *(example for _, example in readable)) if not e._is_null]
        if pairs:
            self.wording = Wording([(e.sentence, form_of(e, self.notation)) for e in pairs])
        seen, examples = set(map(key_of, had)), list[Example]()
        for row, example in readable:
            original = prompt.items[row["number"] - 1][0] if prompt.kind == REWORD else ""
            if sentence_key(example.sentence) in self.tests:
                reject(row, TESTED)
            elif key_of(example) in seen:
                reject(row, REPEATED)
            elif not example._is_null and (fault := self.fault(example, original)):
                reject(row, *fault)
            else:
                seen.add(key_of(example))
                examples.append(example)
                sound[id(example)] = row
        lacking, rows = self.underivable([e for e in examples if not e._is_null]), list[Row]()
        for example in examples:
            if example.sentence in lacking or len(rows) >= room:
                reject(sound[id(example)], UNDERIVABLE if len(rows) < room else SURPLUS)
            else:
                rows.append(self.row_of(example))
        return rows, rejects
