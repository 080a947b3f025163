"""People label a turn with the whole form so far. The search learns what the turn says."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from gsgrt.base.errors import GsgError, located
from gsgrt.forms.notations import Notation
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.context import Context, Request
from gsgrt.inputs.corpus import Example, form_of, read_form
from gsgrt.inputs.follow_ups import is_later_turn, standing_alone
from gsgrt.inputs.mentions import says
from gsgrt.knowledge.frames import Frames, atoms_of, frames_of, label_of, roots_of

Dialogue = list[Request]


def previous_of(context: Context | None, notation: Notation) -> Term | None:
    """An empty object or list is none."""
    if not context or "previous" not in context:
        return None
    form = read_form(notation, context["previous"])
    is_empty = len(form.kids) == 1 and not form.kids[0].text.isidentifier()
    return None if is_empty or form.text == "null" else form


def dialogues_in(examples: Sequence[Example], notation: Notation) -> list[Dialogue]:
    """A pair goes on from the one before it if its `previous` is that one's form."""

    def follows(example: Example, last: Example) -> bool:
        with suppress(GsgError):
            before = previous_of({"previous": last.logical_form}, notation)
            return is_later_turn(example) and previous_of(example.context, notation) == before
        return False

    dialogues: list[Dialogue] = []
    for example, last in zip(examples, [None, *examples], strict=False):
        if not (example.context and last and follows(example, last)):
            dialogues.append([])
        dialogues[-1].append(Request(example.sentence, example.context or {}))
    return dialogues


def said_in_turn(frames: Frames, sentence: str, previous: Term, form: Term) -> Term:
    """What it changes, and what it says again. A turn that also drops members is a new request."""
    before, now = roots_of(previous), roots_of(form)
    is_edit = len(now) == 1 or now[:-1] in (before, before[:-1])
    if not (is_edit and before and before[-1].kind == now[-1].kind == Kind.BAG):
        return form
    old, new = frames.members(before[-1]), frames.members(now[-1])
    if set(new) - set(old) and set(map(label_of, old)) - set(map(label_of, new)):
        return now[-1]
    said = (m for m in new if m not in old or all(says(sentence, a.text) for a in atoms_of(m)))
    return frames.with_members(now[-1], said)


def as_turns(
    examples: Sequence[Example], notation: Notation
) -> tuple[Frames | None, list[Example]]:
    """Leaves out a later turn whose form is no edit of a frame, unless it stands alone."""
    forms = [form_of(example, notation) for example in examples]
    frames, turns, others = frames_of(forms, notation.spec.name), dict[int, Example](), []
    for example, form in zip(examples, forms, strict=True):
        with located(example.place):
            previous = previous_of(example.context, notation)
        if frames and previous:
            said = said_in_turn(frames, example.sentence, previous, form)
            edit = example._changed(logical_form=notation.write(said))
            turns[id(example)] = example if said == form else edit
        elif frames and not frames.has_kinds:
            turns[id(example)] = example
        else:
            others.append(example)
    turns |= {id(example): example for example in standing_alone(others)}
    return frames, [turns[id(example)] for example in examples if id(example) in turns]
