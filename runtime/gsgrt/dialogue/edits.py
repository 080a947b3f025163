"""Lists what a turn may do to the form so far. Each edit has a score by a few rules of thumb, to
which a model that is trained on dialogues adds its own weights."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from gsgrt.dialogue.experience import with_value
from gsgrt.dialogue.fragments import STRAY, TRUST, Fragment, fragments_of, offers
from gsgrt.dialogue.turn import Turn, clue_words, is_request
from gsgrt.forms.terms import Kind, Term
from gsgrt.knowledge.frames import label_of
from gsgrt.ranking.ranker import Ranked

# In log odds: for a reading against which there is some evidence, or strong evidence.
DOUBTFUL, UNLIKELY = -3.0, -6.0
SHORT, LONGEST_FRAGMENT = 4, 12  # words


class Edit(NamedTuple):
    name: str
    form: Term  # the whole new one
    score: float
    entry: Ranked | None = None  # the parse that it comes from
    trust: float | None = None  # by default, the judge's in that parse


def of_parse(turn: Turn, entry: Ranked) -> Iterator[Edit]:
    """A parse of the whole turn is a new request, or goes on with the previous one."""
    frames, form, learns = turn.frames, entry.form, turn.parser.plan.follows
    score = math.log(max(entry.share, 1e-9))
    if frames.has_kinds and not is_request(turn.parser, entry, turn.cued):
        score += UNLIKELY
    if form.kind != Kind.BAG or (frames.has_kinds and frames.kind_of(form) != turn.kind):
        yield Edit("new", form, score, entry)
        if learns and form.kind == Kind.BAG:
            yield Edit("switch", turn.merged(turn.said(entry), form), score + UNLIKELY, entry)
        return
    is_cued = not turn.roles.isdisjoint({"instead", "also", "it"})
    goes_on = bool(is_cued or turn.missing or turn.missing_from(form))
    if not frames.has_kinds:  # only what is required could show that a request is whole
        goes_on |= not frames.lacking(frames.with_members(form, ()))
        score += DOUBTFUL * (not learns)
    yield Edit(
        "merge", turn.with_members(turn.said(entry)), score + DOUBTFUL * (not goes_on), entry
    )
    if frames.has_kinds or not learns:
        yield Edit("new", form, score + UNLIKELY * goes_on, entry)


def turn_fragments(turn: Turn) -> list[Fragment]:
    if turn.fragments is None:
        turn.fragments = fragments_of(turn, turn.cued.rest)
    return turn.fragments


def is_only_values(turn: Turn) -> bool:
    """Whether the turn is surely a fragment, so that it need not be parsed as a request too."""
    if turn.parser.plan.follows or not turn.roles <= {"instead", "also", "it"}:
        return False
    if not (0 < len(turn.cued.rest.split()) <= SHORT and (turn.roles or turn.missing)):
        return False
    best = max(turn_fragments(turn), key=lambda fragment: fragment.score, default=None)
    if not (best and best.entry and best.trust >= TRUST):
        return False
    return not clue_words(turn.parser, best.entry, turn.cued)


def of_fragments(turn: Turn, requests: list[Ranked]) -> Iterator[Edit]:
    """`requests` are those of the turn's parses that are requests by themselves."""
    requested = min(sum(entry.share for entry in requests), 1)
    rest, wants_prose = turn.cued.rest, {*turn.missing} & {*turn.parser.learned.wording.prose}
    is_other = requested > TRUST and not turn.parser.plan.follows
    if is_other and (turn.roles or turn.missing):
        is_other = turn.frames.kind_of(requests[0].form) != turn.kind
    if not wants_prose and (is_other or len(rest.split()) > LONGEST_FRAGMENT):
        return
    for members, share, trust, entry in turn_fragments(turn) if rest else ():
        is_answer = turn.prompt and wants_prose.issuperset(map(label_of, members))
        score = share + math.log(trust) + (1 if is_answer else UNLIKELY * requested)
        if "remove" in turn.roles and set(members) <= set(turn.members):
            yield Edit("remove", turn.without(members), score, entry, trust)
        elif "remove" not in turn.roles or "instead" in turn.roles:
            yield Edit("set", turn.with_members(members), score, entry, trust)


def of_cues(turn: Turn) -> Iterator[Edit]:
    """A turn that names no value: "yes", "any area", "forget the label"."""
    if turn.roles.isdisjoint({"any", "remove", "yes"}):
        return
    tables, experience = turn.parser.tables, turn.experience
    words = (w for w in tables.splitter.split(turn.cued.rest).words if w not in tables.stopwords)
    strays = sum(w not in turn.cued.words and not turn.named_in(w) for w in words)
    score, trust = DOUBTFUL * strays, TRUST * STRAY**strays
    if "any" in turn.roles or ("remove" in turn.roles and turn.named):
        anything = experience.anything if "any" in turn.roles else None
        for label in (labels := turn.named or turn.asked or turn.missing):
            form = turn.without([member for member in turn.members if label_of(member) == label])
            if anything and (slot := experience.slots(turn.kind).get(label)):
                form = turn.whole(turn.merged([with_value(slot, anything)]))
            yield Edit("any", form, score + 1 - math.log(len(labels)), None, trust)
    elif "remove" not in turn.roles:
        offered = [] if turn.parser.plan.follows and strays else list(offers(turn))
        for members, share, _, entry in offered or [Fragment([], 0, 1)]:
            yield Edit("accept", turn.whole(turn.merged(members)), score + share, entry, trust)


def guesses(turn: Turn, best: Ranked | None) -> Iterator[Edit]:
    """What only training can tell: values that the prompt has, or that no word names."""
    said, experience = (
        turn.said(best) if best and best.form.kind == Kind.BAG else [],
        turn.experience,
    )
    yield Edit("keep", turn.previous, DOUBTFUL, best)
    for member in said if said[1:] else ():
        others = [other for other in said if other != member]
        yield Edit("part", turn.whole(turn.merged(others)), DOUBTFUL, best)
    extras = [("offered", member) for member in experience.mentions(turn.kind, turn.prompt)]
    extras += [("mentioned", member) for member in experience.mentions(turn.kind, turn.cued.typed)]
    if anything := experience.anything:
        extras += [("any", with_value(m, anything)) for m in experience.slots(turn.kind).values()]
    for name, member in extras:
        others = [other for other in said if label_of(other) != label_of(member)]
        if member not in said and (member not in turn.members or others != said):
            yield Edit(name, turn.whole(turn.merged([*others, member])), UNLIKELY, best)


def edits_of(turn: Turn, ranked: list[Ranked]) -> list[Edit]:
    """`ranked` has the parses of the whole turn."""
    edits = [edit for entry in ranked for edit in of_parse(turn, entry)]
    if turn.frames.has_kinds:
        requests = [entry for entry in ranked if is_request(turn.parser, entry, turn.cued)]
        edits += of_fragments(turn, requests)
    elif not turn.parser.plan.follows:
        edits += of_fragments(turn, [])
    edits += of_cues(turn)
    if turn.parser.plan.follows:
        edits += guesses(turn, ranked[0] if ranked else None)
    return edits
