"""Pools several answers. Grammars miss different forms, so together they miss fewer."""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from gsgrt.forms.notations import Notation
from gsgrt.parsing.parser import too_unsure
from gsgrt.parsing.results import Parse, ParseResult

LEAST_LISTED = 10  # forms that each voter is asked for


def pooled(votes: list[Parse], voters: int) -> Parse:
    mean = sum(parse.confidence for parse in votes) / voters
    surest = max(votes, key=lambda parse: parse.confidence)
    return replace(surest, confidence=mean, log_probability=math.log(max(mean, sys.float_info.min)))


def vote(results: Sequence[ParseResult], notation: Notation, k: int, least: float) -> ParseResult:
    """A form's confidence is the mean of the results', with 0 from one that lacks it."""
    votes: dict[str, list[Parse]] = defaultdict(list)
    for parse in (parse for result in results for parse in result):
        votes[notation.identity(parse.logical_form)].append(parse)
    parses = [pooled(own, len(results)) for own in votes.values()]
    parses.sort(key=lambda parse: -parse.confidence)
    reason = "" if parses else results[0].reason
    if parses and parses[0].confidence < least:
        parses, reason = [], too_unsure(parses[0].confidence)
    exact = all(result.exact for result in results)
    return ParseResult(results[0].sentence, tuple(parses[:k]), exact, reason, len(votes))
