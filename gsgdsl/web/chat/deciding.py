"""In a worker: finds the calls that answer a chat, or why the model should not answer it."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gsgdsl.web.chat.requests import Chat, Turn
from gsgdsl.web.chat.tools import PLAIN, Shape, fitted, is_suggested
from gsgdsl.web.worker import Desk
from gsgrt.base import limits
from gsgrt.base.errors import GsgError
from gsgrt.inputs.context import Context
from gsgrt.inputs.formats.tool_calls import Fields
from gsgrt.inputs.mentions import words_in
from gsgrt.judging.reasons import too_unsure
from gsgrt.model import Model
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.readings.values import clock

ALTERNATIVES = 8  # parses among which a call is sought, if one must be made
FOR_THE_COMMAND_LINE = " (--min-confidence 0 shows it)"


class Decision(NamedTuple):
    reason: str = ""  # why there are no calls
    calls: tuple[Fields, ...] = ()
    confidence: float | None = None
    missing: tuple[str, ...] = ()
    may_be_off_topic: bool = False
    # For a pair that is made of a language model's answer. With no shape, none can be made.
    shape: Shape | None = None
    context: Context | None = None


def shape_of(model: Model) -> Shape | None:
    frames = model._turns.frames
    is_json = model._tables.notation.spec.name == "json"
    return (
        Shape(frames.selector, frames.container) if is_json and frames and frames.selector else None
    )


def has_only_known_values(edit: Parse) -> bool:
    is_copied = not edit._entry or edit._entry.candidate.evidence.quoted
    return edit._is_edit and not (is_copied or edit.ignored or edit.skipped or edit.assumed)


class Decider:
    def __init__(
        self, model: Model, shape: Shape, chat: Chat, least: float | None, timeout: float | None
    ) -> None:
        assert model._turns.frames
        self.model, self.shape, self.known = model, shape, model._turns.frames.uses
        own = (
            {"function": {"name": name, "parameters": {"type": "object"}}} for name in self.known
        )
        self.chat = chat._replace(tools=chat.tools or dict(zip(self.known, own, strict=True)))
        self.parse: Callable[..., ParseResult]
        self.parse = partial(model.parse, min_confidence=least, timeout=timeout)
        self.least = model._least_confidence if least is None else least
        self.called = PLAIN.calls_in(chat.called) if chat.called else []
        self.now = clock().isoformat()

    def context_of(self, turn: Turn, previous: str | None) -> Context:
        context = Context(now=self.now)
        if previous:
            context["previous"] = previous
        if turn.prompt:
            context["prompt"] = turn.prompt
        return context | self.chat.context

    def read(self, turn: Turn, context: Context, k: int = 1) -> ParseResult:
        """Once its calls are made a chat can turn to anything, which the rules for follow-ups do
        not expect. Unless the model has learned from dialogues, a turn then edits the calls only
        if it is no question, and has a cue such as "instead" or else nothing but known values."""
        parse = partial(self.parse, turn.sentence, k)
        if "previous" not in context or "previous" in self.chat.context:
            return parse(context=context)
        alone = {key: value for key, value in context.items() if key != "previous"}
        calls = self.shape.calls_in(context["previous"])
        if not calls or any(call["name"] not in self.known for call in calls):
            return parse(context=alone)
        if calls != self.called or self.model._learned.plan.follows:
            return parse(context=context)
        cued = (cues := self.model._turns.cues).read(turn.sentence)
        openers = {*words_in(turn.sentence)[:1], *words_in(cued.rest)[:1]} - cued.words
        if cued.roles == {"yes"} or not openers.isdisjoint(cues.usage.cues.get("ask", ())):
            return parse(context=alone)
        if cued.roles:
            return parse(context=context)
        if result := parse(context=alone):
            return result
        edited = parse(context=context)
        return edited if edited and has_only_known_values(edited[0]) else result

    def last_context(self) -> Context:
        """The messages do not have a call that is still being built, so its turns are read again.
        After a turn that was not understood, nothing is known of what the talk is about."""
        *earlier, last = self.chat.turns
        previous = json.dumps(self.shape.form_of(self.called)) if self.called else None
        for turn in earlier:
            previous = self.read(turn, self.context_of(turn, previous))._form_so_far
        return self.context_of(last, previous)

    def is_allowed(self, form: str) -> bool:
        calls = self.shape.calls_in(form)
        return bool(calls) and all(call["name"] in self.chat.tools for call in calls)

    def rival_of(self, parse: Parse, calls: list[Fields]) -> str | None:
        """A tool that the model does not know, and that may be meant. Any may, by a new word."""
        tools, stopwords = self.chat.tools, self.model._tables.stopwords
        sentence, chosen = self.chat.turns[-1].sentence, [tools[call["name"]] for call in calls]
        has_new_word = any(word not in stopwords for word in (*parse.ignored, *parse.skipped))
        unknown = [name for name in tools if name not in self.known]
        suggested = (n for n in unknown if is_suggested(sentence, tools[n], chosen, stopwords))
        return next(suggested, unknown[0] if unknown and has_new_word else None)

    def decide(self, context: Context) -> Decision:
        result = self.read(turn := self.chat.turns[-1], context)
        if not (form := result._form_so_far):
            return Decision(result.reason.replace(FOR_THE_COMMAND_LINE, ""), may_be_off_topic=True)
        if self.is_allowed(form):
            if result.incomplete:
                return Decision(result.reason, missing=result.incomplete.missing)
            return self.checked(result[0])
        for parse in self.read(turn, context, ALTERNATIVES) if self.chat.must_call else ():
            if self.is_allowed(parse.logical_form):
                return self.checked(parse)
        return Decision("it seems to ask for a tool that the request does not allow")

    def checked(self, parse: Parse) -> Decision:
        """An edit gives the whole form so far, of which some calls may have been made."""
        if parse.confidence < self.least:  # the model's own threshold is lower for an edit
            return Decision(too_unsure(parse.confidence).replace(FOR_THE_COMMAND_LINE, ""))
        calls, lacks = [], list[str]()
        for call in self.shape.calls_in(parse.logical_form):
            try:
                call, fault, missing = fitted(call, self.chat.tools[call["name"]])
            except GsgError as problem:
                return Decision(problem.diagnostics[0].message)
            if fault:
                return Decision(f"the call does not fit the request's {call['name']}: {fault}")
            if not (parse._is_edit and call in self.called):
                calls.append(call)
                lacks += (name for name in missing if name not in lacks)
        if not calls:
            return Decision("it adds nothing to the calls that were made", may_be_off_topic=True)
        if rival := self.rival_of(parse, calls):
            return Decision(f"it may be meant for {rival}, which the model has not learned")
        if calls[1:] and not self.chat.may_call_several:
            return Decision("it needs several calls, and the request allows one")
        if lacks:
            return Decision(f"the request lacks {', '.join(lacks)}", missing=tuple(lacks))
        return Decision(calls=tuple(calls), confidence=parse.confidence)


def decide(desk: Desk, chat: Chat, least: float | None, timeout: float | None) -> Decision:
    if not (shape := shape_of(model := desk.model)):
        return Decision("the model's forms are not tool calls")
    if len(chat.turns[-1].sentence) > limits.REQUEST.value:
        return Decision("the message is too long")
    decider = Decider(model, shape, chat, least, timeout)
    try:
        decision = decider.decide(context := decider.last_context())
    except GsgError as problem:
        if chat.context:
            raise
        return Decision(problem.diagnostics[0].message)  # such as an earlier call that is no form
    if decision.calls:
        return decision
    words = model._tables.splitter.split(chat.turns[-1].sentence).words
    is_learnable = 0 < len(words) <= limits.WORDS.value
    return decision._replace(shape=shape, context=context) if is_learnable else decision
