"""Says in a few sentences what was chosen."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from gsgdsl.auto.computed import Computed
from gsgdsl.auto.frames import Frame, FrameSet
from gsgdsl.auto.libraries import code_of
from gsgdsl.auto.splitting import CHARACTERS, ENGLISH, ENGLISH_USAGE
from gsgdsl.auto.values import LOWERED, NAME, NUMBER, TEXT, WORDS, Slots
from gsgdsl.auto.views import CARDINAL, CURRENCY, MEASURE, View
from gsgdsl.induction.writing.statements import Declaration
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.inputs.corpus import Example

WAYS = {
    TEXT: "Copied as text",
    LOWERED: "Copied as text, in lowercase",
    NAME: "Copied as names",
    NUMBER: "Read as numbers",
    WORDS: "Closed, with learned words",
}


def describe_words(splitting: Sequence[Declaration]) -> str:
    if CHARACTERS in splitting:
        return "split into characters"
    if ENGLISH in splitting or ENGLISH_USAGE in splitting:
        return "with English words"
    language = code_of(splitting)
    return f'in the language "{language}"' if language else "with numbers in figures only"


def describe_implied(pairs: Sequence[Example]) -> list[str]:
    tools = ", ".join(dict.fromkeys(json.loads(pair.logical_form)["name"] for pair in pairs))
    return [f"Known in whole or part from the schema alone, so add pairs: {tools}."] * bool(tools)


def frames_in(frames: Sequence[Frame]) -> Iterator[Frame]:
    for frame in frames:
        yield frame
        yield from frames_in(
            [*frame.frames, *(f for c in frame.holders.values() for f in c.frames)]
        )


def listed(terms: Sequence[Term]) -> str:
    return ", ".join(dict.fromkeys(term.text for term in terms))


def described(view: View) -> str:
    """Its formats, its unit, or else its kind."""
    atoms = [part for part in parts(view.form) if part.kind == Kind.STRING]
    if atoms:
        return "Read as times, in the format " + " ".join(dict.fromkeys(a.text for a in atoms))
    if view.form.kids and view.form.kids[0].text in ("in", "of"):
        return f"Read as measures, in the unit {view.form.kids[2].text}"
    kinds = {"iso": "durations", "priced": "money"}
    kind = (
        kinds.get(view.form.kids[0].text, "measures")
        if view.source == MEASURE
        else f"{view.source.lower()}s"
    )
    return f"Read as {kind}"


def describe_computed(computed: Computed) -> Iterator[str]:
    ways = defaultdict[str, list[Term]](list)
    for single in computed.singles:
        for view in (view for view in single.views if view.source not in (CARDINAL, CURRENCY)):
            ways[described(view)].append(single.label)
    for group in computed.groups:
        if not set(group.labels) <= {label for labels in ways.values() for label in labels}:
            ways[described(group.views[0])] += group.labels
    yield from (f"{text}: {listed(labels)}." for text, labels in ways.items())
    if computed.groups:
        together = (" + ".join(label.text for label in group.labels) for group in computed.groups)
        yield f"May come from one phrase: {', '.join(together)}."


def describe_frames(whole: FrameSet, slots: Slots, computed: Computed) -> list[str]:
    frames = list(dict.fromkeys(frames_in(whole.frames)))
    kinds = {kind for f in frames for kind in [term.text for term in f.kinds] or [f.title]}
    told = f", told apart by {whole.selector.text}" if whole.selector else ""
    lines = [f"The forms are frames of {len(kinds)} {'kinds' if len(kinds) > 1 else 'kind'}{told}."]
    labels = sorted({label for frame in frames for label in frame.slots})
    groups = {
        text: [k for k in labels if way in slots.by_label[k].ways] for way, text in WAYS.items()
    }
    judged = [judged.label for frame in frames for judged in frame.judged]
    groups["Told from the whole sentence"] = [label for label in judged if label not in labels]
    unsaid = [member.kids[0] for frame in frames for member in frame.defaults]
    groups["With a default"] = unsaid + [label for label in judged if label in labels]
    lines += [f"{text}: {listed(group)}." for text, group in groups.items() if group]
    return [*lines, *describe_computed(computed)]
