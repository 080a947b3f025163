"""Completes a pair that is being labelled, from its form's text or from its intents and slots."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from gsgdsl.web.labelling.calls import Argument, Call, call_of, read_calls
from gsgdsl.web.labelling.catalogue import Catalogue
from gsgdsl.web.labelling.doubts import doubts_about
from gsgdsl.web.labelling.spellings import Spelling, spelling_of
from gsgdsl.web.labelling.values import values_for
from gsgdsl.web.views.layout import indented
from gsgdsl.web.views.reading import intent_first
from gsgdsl.web.views.slots import frames_in, intent_of, placed_members, shown_words
from gsgrt.base import limits
from gsgrt.base.errors import GsgError, error
from gsgrt.forms.terms import Term, parts
from gsgrt.inputs.context import Context
from gsgrt.inputs.corpus import Example, read_form
from gsgrt.inputs.words import Words
from gsgrt.knowledge.frames import roots_of
from gsgrt.model import Model

DATE = re.compile(r"\d{4}-\d\d")


def in_order(calls: list[Call]) -> list[Call]:
    """Puts slots in the order of their words, and gives the calls with all their parts."""
    every = [own for call in calls for own in call.with_parts()]
    for call in every:
        call.slots.sort(key=lambda slot: (slot.start == slot.end, slot.start))
    return every


class Review:
    def __init__(
        self, model: Model, catalogue: Catalogue, typed: str, context: Context | None
    ) -> None:
        self.model, self.catalogue, self.context = model, catalogue, context
        self.notation, self.spelling = model._tables.notation, spelling_of(model, catalogue)
        self.text: Words = model._tables.splitter.split(typed)
        if len(self.text.words) > limits.WORDS.value:
            raise error(limits.WORDS.refusal("the sentence"))

    def values(self, slot: Argument) -> list[str]:
        said = range(slot.start, slot.end)
        return values_for(self.model, self.catalogue, slot.name, self.text, said, self.context)

    def written(self, spelling: Spelling, calls: list[Call]) -> str:
        """Empty while an intent is still to be chosen."""
        for call in in_order(calls):
            for slot in (slot for slot in call.slots if slot.value is None):
                slot.value = next(iter(self.values(slot)), "")
        is_whole = all(call.intent or not spelling.has_intents for call in calls)
        return spelling.write(calls, self.text) if is_whole else ""

    def calls_in(self, written: str, form: Term) -> list[Call] | None:
        """Nothing unless they say the very form, so that no edit of them loses a part of it."""
        if not (self.spelling and (frames := self.catalogue.frames) and frames_in(form)):
            return None
        members = placed_members(self.model, self.text, written, form, self.context)
        intents = (intent_of(frames, frame) for frame in frames_in(form))
        calls = [call_of(*own, self.text) for own in zip(intents, members, strict=True)]
        with suppress(GsgError):
            again = read_form(self.notation, self.spelling.write(calls, self.text))
            if roots_of(again) == roots_of(form):
                in_order(calls)
                return calls
        return None

    def depends_on_now(self, written: str, form: Term) -> bool:
        if DATE.search(written) or not self.catalogue.frames:
            return bool(DATE.search(written))
        given = self.model._searcher.read(self.text, self.context).text.given
        timely = {part for own in given if own.uses_now for part in parts(own.form)}
        return any(part.is_atom and part in timely for part in parts(form))

    def needed_context(self, written: str, form: Term) -> Context:
        """The time of speaking and the names are kept only with a form that depends on them."""
        context, atoms = (self.context or Context()).copy(), {part.text for part in parts(form)}
        names = (name for own in context.get("names", {}).values() for name in own)
        if atoms.isdisjoint(name if isinstance(name, str) else name[0] for name in names):
            context.pop("names", None)
        if not self.depends_on_now(written, form):
            context.pop("now", None)
        return context

    def of_form(self, written: str, calls: list[Call] | None) -> dict[str, Any]:
        form = read_form(self.notation, written)
        if "\n" in written:
            written = intent_first(self.model, self.notation.restate(written, form))
        pair = Example(self.text.text, written, context=self.context)
        return {
            "logical_form": written,
            "indented": indented(written, self.notation.spec.name),
            "calls": calls or self.calls_in(written, form),
            "context": self.needed_context(written, form),
            "warnings": doubts_about(self.model, self.catalogue, pair, form),
        }

    def of(self, written: str, given_calls: Any) -> dict[str, Any]:
        """`calls` is null if the form can only be typed."""
        calls, spelling = None, self.spelling
        if spelling and given_calls is not None:
            calls = read_calls(given_calls, len(self.text.words))
            written = self.written(spelling, calls)
        shown: dict[str, Any] = {"logical_form": "", "indented": "", "calls": calls, "warnings": []}
        if written == "null":
            shown |= {"logical_form": written, "indented": written}
        elif written:
            try:
                shown |= self.of_form(written, calls)
            except GsgError as problem:
                shown["problem"] = problem.diagnostics[0].message
        if spelling and written in ("", "null"):
            shown["calls"] = calls or [Call("")]
        shown["calls"] = shown["calls"] and list(map(self.shown_call, shown["calls"]))
        if spelling:
            shown |= {"has_intents": spelling.has_intents, "has_lists": spelling.has_lists}
            shown["parts"] = self.catalogue.inner_parts() if spelling.has_parts else {}
        offered = {"choices": self.catalogue.choices(), "intents": sorted(self.catalogue.intents)}
        return shown | shown_words(self.text) | offered

    def shown_call(self, call: Call) -> dict[str, Any]:
        slots = [vars(slot) | {"values": self.values(slot)} for slot in call.slots]
        return {
            "intent": call.intent,
            "slots": slots,
            "parts": list(map(self.shown_call, call.parts)),
        }
