"""The span scores in a model file. Their columns are little-endian numbers, in base 64."""

from __future__ import annotations

import binascii
import sys
from array import array
from collections.abc import Callable, Sequence
from typing import Any

from gsgrt.engine.span_scores import Label, SpanScores
from gsgrt.forms.terms import Term

COLUMNS = {"keys": "I", "numbers": "i", "weights": "h"}


def little_endian(code: str, data: bytes) -> array[int]:
    column = array(code, data)
    if sys.byteorder == "big":
        column.byteswap()
    return column


def encode_spans(scores: SpanScores, add: Callable[[Term], int]) -> dict[str, Any]:
    columns = {n: little_endian(code, getattr(scores, n).tobytes()) for n, code in COLUMNS.items()}
    return {
        "labels": [[category, rule, add(value)] for category, rule, value in scores.labels],
        "classes": list(scores.classes.items()),
        "sees_case": scores.sees_case,
        "strength": scores.strength,
        "longest": scores.longest,
        **{
            name: binascii.b2a_base64(column, newline=False).decode()
            for name, column in columns.items()
        },
    }


def decode_spans(fields: dict[str, Any], terms: Sequence[Term]) -> SpanScores:
    labels = [Label(category, rule, terms[value]) for category, rule, value in fields["labels"]]
    keys, numbers, weights = (
        little_endian(code, binascii.a2b_base64(fields[name])) for name, code in COLUMNS.items()
    )
    if not len(keys) == len(numbers) == len(weights) or set(numbers).difference(
        range(1, len(labels) + 1)
    ):
        raise ValueError('"spans" is malformed')
    classes = {tuple(words): number for words, number in fields["classes"]}
    if type(longest := fields.get("longest", 0)) is not int or not 0 <= longest < 2**31:
        raise ValueError('"spans" is malformed')
    return SpanScores(
        labels, classes, fields["sees_case"], keys, numbers, weights, fields["strength"], longest
    )
