"""Finds the set phrases, such as "don't forget", in which the pairs have a negation that no part
of the form says. Only the whole phrase becomes filler, so the word still negates anything else."""

from __future__ import annotations

from collections.abc import Container, Sequence

from gsgdsl.auto.frames import FrameSet
from gsgdsl.auto.summary import frames_in
from gsgdsl.auto.values import SplitPair
from gsgrt.forms.notations.json_values import KEYWORDS
from gsgrt.forms.terms import parts
from gsgrt.inputs.usage import Usage

Phrase = tuple[str, ...]
MANY_IDLE = 3


def phrase_at(words: Phrase, at: int, values: Container[int], stopwords: Container[str]) -> Phrase:
    """The negation, up to the word that it negates. With no such word, from the one before it."""
    for end in range(at + 1, len(words)):
        if end in values:
            break
        if words[end] not in stopwords:
            return words[at : end + 1]
    start = at - 1 if at and at - 1 not in values else at
    end = next((end for end in range(at + 1, len(words)) if end in values), len(words))
    return words[start:end]


def idle_phrases(pairs: Sequence[SplitPair], usage: Usage, whole: FrameSet) -> list[Phrase]:
    """None where a wrapper such as NOT, or a value such as `false`, could take the negation.
    A value that is told from the whole sentence cannot."""
    if any(frame.wrappers for frame in frames_in(whole.frames)):
        return []
    phrases, negations = set[Phrase](), set(usage.negations)
    told = {judged.label for frame in frames_in(whole.frames) for judged in frame.judged}
    for pair in pairs:
        words = pair.text.words
        if negations.isdisjoint(words):
            continue
        atoms = [part.text for part in parts(pair.form) if part.is_atom]
        slots = (part.kids for part in parts(pair.form) if len(part.kids) > 1)
        if any(kids[-1].text in KEYWORDS and kids[-2] not in told for kids in slots):
            continue
        values = {at for atom in atoms for at in pair.words_copied(atom, in_any_case=True)}
        first = next(at for at, word in enumerate(words) if word in negations)
        for at in range(first, len(words)):
            if at not in values and (words[at] in negations or words[at] in usage.disjunctions):
                phrases.add(phrase_at(words, at, values, usage.stopwords))
    return sorted(phrases)
