"""What a person should look at again before a pair goes into the data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from gsgdsl.web.labelling.calls import unplaced_call
from gsgdsl.web.labelling.catalogue import Catalogue, Usage, heads_in
from gsgdsl.web.labelling.values import is_name
from gsgdsl.web.views.slots import Slot, frames_in
from gsgrt.base.errors import near_match
from gsgrt.forms.terms import BRACES, BRACKETS, Term
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.follow_ups import is_later_turn
from gsgrt.inputs.mentions import words_in
from gsgrt.knowledge.json_schema import schema_of
from gsgrt.model import Model

LEAST_USES = 3  # of a slot, before its habits count


def novelty(what: str, name: str, known: Iterable[str]) -> str:
    hint = near_match(name, known)
    return f'No pair has {what} "{name}"' + (f": {hint}" if hint else ", so it would be new.")


def about_value(usage: Usage, slot: Slot, pair: Example) -> Iterator[str]:
    if not slot.value and slot.value not in usage.sentences:
        yield f"{slot.name} has no value."
        return
    if usage.uses < LEAST_USES or is_later_turn(pair) or slot.value == "null":
        return
    said = "".join(words_in(pair.sentence.casefold()))
    if usage.is_copied and slot.value not in usage.sentences:
        if "".join(words_in(slot.value.casefold())) not in said:
            yield f'The sentence does not have "{slot.value}", the value of {slot.name}.'
    elif slot.value not in usage.sentences and is_name(slot.value) and not usage.is_enum:
        yield novelty(f"the {slot.name}", slot.value, usage.sentences)


def about_frame(catalogue: Catalogue, frame: Term, pair: Example) -> Iterator[str]:
    assert catalogue.frames
    intent = (root := unplaced_call(catalogue.frames, frame)).intent
    if intent not in catalogue.intents and frame.kids[0] == BRACES:
        yield novelty("the intent", intent, catalogue.intents) if intent else "It has no intent."
    for call in root.with_parts():
        for name, count in Counter(slot.name for slot in call.slots).items():
            usage = catalogue.usage(name)
            if count > 1 and usage.uses >= LEAST_USES and not usage.is_repeated:
                yield f"No pair has {name} twice."
        for slot in (Slot(own.name, own.value or "") for own in call.slots):
            if slot.value not in catalogue.listed:
                yield from about_value(catalogue.usage(slot.name), slot, pair)


def doubts_about(model: Model, catalogue: Catalogue, pair: Example, form: Term) -> list[str]:
    new = heads_in(form) - catalogue.heads - {BRACES.text, BRACKETS.text, ""}
    notation = catalogue.notation.spec.name  # SQL's heads are its keywords
    what = "the key" if notation == "json" else "the symbol"
    doubts = [novelty(what, head, catalogue.heads) for head in sorted(new) if notation != "sql"]
    for frame in frames_in(form) if catalogue.frames else ():
        doubts += about_frame(catalogue, frame, pair)
    if schema := model._learned.knowledge.schema:
        names = (pair.context or {}).get("names")
        fault, missing = schema_of(schema).verdict(pair.logical_form, names)
        doubts += [f"It breaks the schema: {fault}."] * bool(fault)
        doubts += [f"The schema requires {', '.join(missing)}."] * bool(missing)
    return list(dict.fromkeys(doubts))
