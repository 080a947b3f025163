"""A request's way to its result: the best reading, and then whether that may be given."""

from __future__ import annotations

from dataclasses import replace

from gsgrt.dialogue.requests import Request, missing_in
from gsgrt.dialogue.turn import clue_words, is_request
from gsgrt.dialogue.turns import Turns
from gsgrt.inputs.context import Context
from gsgrt.judging.judge import NEVER
from gsgrt.knowledge.frames import roots_of
from gsgrt.parsing.parser import Parser
from gsgrt.parsing.results import Incomplete, ParseResult
from gsgrt.readings.values import clock

LONGEST_FOLLOW_UP = 7  # words


def is_follow_up(turns: Turns, result: ParseResult) -> bool:
    """Whether it names no command, and has cues or a shortness that no first turn has."""
    frames, entry = turns.learned.frames, result[0]._entry
    if not (frames and frames.has_kinds and entry and turns.cues.listed) or result[0]._is_edit:
        return False
    if (length := len(entry.candidate.sentence.words)) > LONGEST_FOLLOW_UP:
        return False
    if is_request(turns.parser, entry, cued := turns.cues.read(result.sentence)):
        return False
    if not cued.roles and clue_words(turns.parser, entry, cued):
        return False
    first_turns = turns.experience.first_turns(frames.kind_of(entry.form))
    if cued.roles:
        return bool(cued.words.difference(*first_turns))
    return length < min(map(len, first_turns), default=0)


def is_run_on(turns: Turns, result: ParseResult) -> bool:
    """Whether it has several calls with nothing to part them, as no training pair has."""
    form, cues = result[0]._form, turns.cues
    if not (form and roots_of(form)[1:] and turns.learned.frames and cues.listed):
        return False
    return not any(cues.partings("and", result.sentence)) and not turns.experience.has_run_ons


def doubt_about(turns: Turns, result: ParseResult) -> str:
    """Of a sentence that has no previous form."""
    if is_follow_up(turns, result):
        return "this seems to follow an earlier request, but the context has no `previous`"
    return "some words would make a second call, with nothing to part the two" * is_run_on(
        turns, result
    )


def whole_calls(parser: Parser, result: ParseResult, may_infer: bool) -> ParseResult:
    lacks = [missing_in(parser, p._form, may_infer) if p._form else [] for p in result.parses]
    if not any(lacks):
        return result
    if not lacks[0]:
        return replace(
            result, parses=tuple(p for p, own in zip(result, lacks, strict=True) if not own)
        )
    incomplete = Incomplete(result[0].logical_form, tuple(lacks[0]), result[0].confidence)
    reason = f"the request lacks {', '.join(lacks[0])}"
    return replace(result, parses=(), reason=reason, incomplete=incomplete)


def least_for(parser: Parser, result: ParseResult, least: float) -> float:
    """A model's own threshold is high for fear of near misses. An edit is none, unless it makes
    a value up, and an incomplete call only leads to a question."""
    is_own = parser.plan.evidence != "search" and least == parser.learned.calibration.least
    if is_own and result and (form := result[0]._form):
        is_edit = result[0]._is_edit and not result[0].assumed
        return least / 2 if is_edit or missing_in(parser, form) else least
    return least


def answer(
    turns: Turns,
    context: Context,
    typed: str,
    k: int,
    min_confidence: float,
    max_steps: int,
    timeout: float | None,
) -> ParseResult:
    parser, previous = turns.parser, turns.check(context) if context else None
    request = Request(turns, context, k, max_steps, is_wary=min_confidence > 0)
    with parser.timed(timeout):
        may_part = turns.cues.may_part(typed)
        result = (request.corrected if may_part else request.turn)(typed, previous, "")
    is_given = result and result[0].confidence >= min_confidence
    if is_given and not previous and (doubt := doubt_about(turns, result)):
        parses = (replace(parse, confidence=parse.confidence * NEVER) for parse in result.parses)
        result = replace(result, parses=tuple(parses), reason=doubt)
    result = parser.judged(result, least_for(parser, result, min_confidence))
    if result and "now" not in context and result[0]._uses_now:
        result = replace(result, assumed_now=clock().isoformat())
    return whole_calls(parser, result, may_infer=min_confidence > 0)
