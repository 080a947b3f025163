"""Says in a few sentences what was chosen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gsgdsl.auto.frames import Choice, Frame
from gsgdsl.auto.splitting import ENGLISH, ENGLISH_USAGE
from gsgdsl.auto.values import LOWERED, NAME, NUMBER, TEXT, WORDS, Slots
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


def describe_words(splitting: Sequence[str]) -> str:
    if "characters" in splitting:
        return "split into characters"
    if ENGLISH in splitting or ENGLISH_USAGE in splitting:
        return "with English words"
    language = next((line for line in splitting if line.startswith("language ")), "")
    return f"in the {language}" if language else "with numbers in figures only"


def frames_in(frames: Sequence[Frame]) -> Iterator[Frame]:
    for frame in frames:
        yield frame
        yield from frames_in(
            [*frame.frames, *(f for c in frame.holders.values() for f in c.frames)]
        )


def listed(terms: Sequence[Term]) -> str:
    return ", ".join(dict.fromkeys(term.text for term in terms))


def describe_frames(whole: Choice, slots: Slots) -> list[str]:
    frames = list(dict.fromkeys(frames_in(whole.frames)))
    kinds = {kind for f in frames for kind in [own.text for own in f.kinds] or [f.title]}
    told = f", told apart by {whole.selector.text}" if whole.selector else ""
    lines = [f"The forms are frames of {len(kinds)} kind{'s' * (len(kinds) > 1)}{told}."]
    labels = sorted({label for frame in frames for label in frame.slots})
    groups = {
        text: [k for k in labels if way in slots.by_label[k].ways] for way, text in WAYS.items()
    }
    judged = [one for frame in frames for one in frame.judged]
    groups["Told from the whole sentence"] = [
        one.label for one in judged if one.label not in labels
    ]
    unsaid = [member.kids[0] for frame in frames for member in frame.defaults]
    groups["With a default"] = unsaid + [one.label for one in judged if one.label in labels]
    return lines + [f"{text}: {listed(own)}." for text, own in groups.items() if own]
