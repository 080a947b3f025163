"""Reads a few words as members of the previous frame: "Friday", "the kitchen", "for 4 at 7"."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gsgrt.dialogue.experience import with_value
from gsgrt.dialogue.turn import Turn, clue_words
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.mentions import says
from gsgrt.knowledge.frames import atoms_of, label_of
from gsgrt.ranking.ranker import Ranked, log_sum

# How often a fragment is right if nothing speaks against it, and what each stray word leaves.
TRUST, STRAY = 0.95, 0.4
# The same for new text: if its slot is asked for, if a cue points to it, and with neither.
ASKED_TEXT, CUED_TEXT, BARE_TEXT = 0.9, 0.7, 0.1
LONGEST_NAME = 3  # words
# In log odds, for a slot that is missing or named, and for one that is asked for or corrected.
WANTED, EXPECTED = 4.0, 3.0
FURTHER = 2.0  # and against each further member
LISTED, STEPS, LEAST_SCORE = 4, 50_000, -6.0


class Fragment(NamedTuple):
    members: list[Term]
    score: float  # the log of its share
    trust: float
    entry: Ranked | None = None


def fitness(turn: Turn, members: Sequence[Term]) -> float:
    """How well their slots suit the moment. A turn seldom changes much."""
    is_cued, total = not turn.roles.isdisjoint({"instead", "also", "remove"}), 0.0
    for label in set(map(label_of, members)):
        total += EXPECTED * ("also" in turn.roles and label in turn.labels & turn.repeated)
        total += WANTED * ((label in turn.missing) + (label in turn.named))
        total += EXPECTED * ((label in turn.asked) + (is_cued and label in turn.labels))
    return total / len(members) - FURTHER * len(members)


def is_new_text(turn: Turn, entry: Ranked, member: Term) -> bool:
    evidence = entry.candidate.evidence
    is_given = {own.form for own in evidence.given}.issuperset(atoms_of(member))
    is_copied = label_of(member) in evidence.quoted.values()
    return is_copied and not is_given and not turn.experience.is_known(turn.kind, member)


def trust_in(turn: Turn, entry: Ranked, members: Sequence[Term]) -> float:
    """Any words are some text, so new text must be asked for, or cued and short."""
    candidate, wording = entry.candidate, turn.parser.learned.wording
    usual, names = wording.kinds.get(candidate.evidence.kind, {}), " ".join(turn.named)
    strays = [
        w for w in clue_words(turn.parser, entry, turn.cued) if not (w in usual or says(names, w))
    ]
    trust = TRUST * STRAY ** (
        len(strays) + len(candidate.skipped) + len(candidate.evidence.guessed)
    )
    for label in (label_of(member) for member in members if is_new_text(turn, entry, member)):
        quoted = (at for at, slot in candidate.evidence.quoted.items() if slot == label)
        words = [candidate.sentence.words[at] for at in quoted]
        if turn.parser.tables.stopwords.issuperset(words):
            trust *= BARE_TEXT**2
        elif label in (*turn.missing, *turn.asked, *turn.named):
            trust *= ASKED_TEXT
        else:
            is_cued = label in turn.labels and not turn.roles.isdisjoint({"instead", "also"})
            trust *= CUED_TEXT if is_cued else BARE_TEXT
        trust *= 1 if label in wording.prose else STRAY ** max(len(words) - LONGEST_NAME, 0)
    return max(trust, 1e-9)


def with_whole_prose(turn: Turn, entry: Ranked, member: Term) -> Term:
    """With no command before it, a text's first small words may have been taken for one's."""
    wording, candidate, label = turn.parser.learned.wording, entry.candidate, label_of(member)
    quoted = [at for at, slot in candidate.evidence.quoted.items() if slot == label]
    if label not in wording.prose or not quoted or member.kids[-1].kind != Kind.STRING:
        return member
    inside, words, start = wording.slots.get(label, {}), candidate.sentence.words, min(quoted)
    if all(word in inside and word in turn.parser.tables.stopwords for word in words[:start]):
        text = candidate.sentence.text
        before = text.text[text.spans[0][0] : text.spans[start][0]]
        return with_value(member, Term(Kind.STRING, before + member.kids[-1].text))
    return member


def parsed(turn: Turn, text: str) -> Iterator[Fragment]:
    heard = turn.parser.hear(text, turn.context, LISTED, STEPS, turn.frames.alike(turn.frame))
    for entry in heard.ranked:
        if entry.form.kind == Kind.BAG and (members := turn.said(entry)):
            trust = trust_in(turn, entry, members)
            # The scores were learned on whole requests, so they count for less here.
            score = max(math.log(max(entry.share, 1e-30)) / 2, LEAST_SCORE) + math.log(trust)
            members = [with_whole_prose(turn, entry, member) for member in members]
            is_bare = len(entry.candidate.evidence.values) == len(entry.candidate.sentence.words)
            score -= EXPECTED * (is_bare and all(map(turn.is_end, members)))
            yield Fragment(members, score + fitness(turn, members), trust, entry)


def mentioned(turn: Turn, text: str) -> Iterator[Fragment]:
    """For a written grammar that has no rule for a fragment."""
    tables = turn.parser.tables
    words = [word for word in tables.splitter.split(text).words if word not in tables.stopwords]
    for member in turn.experience.mentions(turn.kind, text):
        used = len(member.kids[-1].text.split()) + says(text, label_of(member))
        yield Fragment(
            [member], fitness(turn, [member]), TRUST * STRAY ** max(len(words) - used, 0)
        )


def fragments_of(turn: Turn, text: str) -> list[Fragment]:
    fragments = list(parsed(turn, text))
    if not (fragments or turn.parser.tables.negations_in(text.lower().split())):
        fragments = list(mentioned(turn, text))
    total = log_sum([fragment.score for fragment in fragments] or [0])
    return [fragment._replace(score=fragment.score - total) for fragment in fragments]


def offers(turn: Turn) -> Iterator[Fragment]:
    """What the prompt proposes. Its own words are no text of the user's, but for a missing name."""
    for fragment in fragments_of(turn, turn.prompt) if turn.prompt else ():
        members = [
            member
            for member in fragment.members
            if not (fragment.entry and is_new_text(turn, fragment.entry, member))
            or (label_of(member) in turn.missing and member.kids[-1].text.istitle())
        ]
        if members:
            yield fragment._replace(members=members)
