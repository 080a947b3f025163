"""Says in a few sentences what was chosen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gsgdsl.auto.frames import Frame, FrameSet
from gsgdsl.auto.splitting import CHARACTERS, ENGLISH, ENGLISH_USAGE, language_in
from gsgdsl.auto.values import LOWERED, NAME, NUMBER, TEXT, WORDS, Slots
from gsgdsl.induction.writing.statements import Declaration
from gsgrt.forms.terms import Term

WAYS = {
    TEXT: "Copied as text",
    LOWERED: "Copied as text, in lowercase",
    NAME: "Copied as names",
    NUMBER: "Read as numbers",
    "time": "Read as times",
    "date": "Read as dates",
    "duration": "Read as durations",
    WORDS: "Closed, with learned words",
}


def describe_words(splitting: Sequence[Declaration]) -> str:
    if CHARACTERS in splitting:
        return "split into characters"
    if ENGLISH in splitting or ENGLISH_USAGE in splitting:
        return "with English words"
    language = language_in(splitting)
    return f'in the language "{language}"' if language else "with numbers in figures only"


def frames_in(frames: Sequence[Frame]) -> Iterator[Frame]:
    for frame in frames:
        yield frame
        yield from frames_in(
            [*frame.frames, *(f for c in frame.holders.values() for f in c.frames)]
        )


def listed(terms: Sequence[Term]) -> str:
    return ", ".join(dict.fromkeys(term.text for term in terms))


def describe_frames(whole: FrameSet, slots: Slots) -> list[str]:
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
    return lines + [f"{text}: {listed(group)}." for text, group in groups.items() if group]
