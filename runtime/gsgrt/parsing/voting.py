"""Pools several parsers' answers. Grammars miss different forms, so together they miss fewer."""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from gsgrt.forms.notations import Notation
from gsgrt.judging.reasons import too_unsure
from gsgrt.parsing.results import Parse, ParseResult

LEAST_LISTED = 10  # forms that each voter is asked for

Voter = Callable[..., ParseResult]  # with the arguments of `Model.parse`


def pooled(votes: list[Parse], voters: int) -> Parse:
    mean = sum(parse.confidence for parse in votes) / voters
    surest = max(votes, key=lambda parse: parse.confidence)
    return replace(surest, confidence=mean, log_probability=math.log(max(mean, sys.float_info.min)))


def vote(
    voters: Sequence[Voter],
    notation: Notation,
    sentence: str,
    k: int,
    min_confidence: float,
    max_steps: int,
    timeout: float | None,
) -> ParseResult:
    """A form's confidence is the mean of the voters', with 0 from one that lacks it."""
    options = {"max_steps": max_steps, "timeout": timeout and timeout / len(voters)}
    results = [v(sentence, max(k, LEAST_LISTED), min_confidence=0, **options) for v in voters]
    votes: dict[str, list[Parse]] = defaultdict(list)
    for number, result in enumerate(results):
        for parse in result:
            votes[notation.identity(parse.logical_form)].append(replace(parse, _voter=number))
    parses = [pooled(alike, len(results)) for alike in votes.values()]
    parses.sort(key=lambda parse: -parse.confidence)
    if not parses:
        return replace(results[0], exact=all(result.exact for result in results), best_of=0)
    reason = ""
    if parses[0].confidence < min_confidence:
        parses, reason = [], too_unsure(parses[0].confidence)
    exact = all(result.exact for result in results)
    now = max(result.assumed_now for result in results)
    return ParseResult(sentence, tuple(parses[:k]), exact, reason, len(votes), assumed_now=now)
