"""What a model keeps of an encoder's vectors, in its file: half-precision floats in base 64."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np

from gsgrt.vectors.bert import Array
from gsgrt.vectors.head import ROLES, Head
from gsgrt.vectors.knowledge import Remembered


def packed(array: Array) -> list[Any]:
    return [list(array.shape), base64.b64encode(array.astype("<f2").tobytes()).decode()]


def unpacked(shape: list[int], text: str) -> Array:
    array = np.frombuffer(base64.b64decode(text), "<f2").reshape(shape).astype("f4")
    if not np.isfinite(array).all():
        raise ValueError('"vectors" is malformed')
    return array


def encode_vectors(own: Remembered) -> dict[str, Any]:
    arrays = [packed(array) for array in (own.meanings, own.sentences, *(own.head or ()))]
    return {
        "phrases": own.phrases,
        "heads": own.heads,
        "numbers": own.numbers,
        "stretches": [own.phrase_stretch, own.sentence_stretch],
        "arrays": arrays,
    }


def decode_vectors(fields: dict[str, Any], labels: int) -> Remembered:
    """C reads as many scores from the head as there are labels."""
    meanings, sentences, *weights = (unpacked(*array) for array in fields["arrays"])
    phrases, numbers, width = (
        list(map(tuple, fields["phrases"])),
        fields["numbers"],
        sentences.shape[-1],
    )
    shapes = [(len(phrases), width), (len(numbers), width)]
    if weights:
        hidden = len(weights[3])
        shapes += [
            (2 * width,),
            (2 * width,),
            (2 * width, hidden),
            (hidden, ROLES * labels),
            (width, labels),
        ]
    if [array.shape for array in (meanings, sentences, *weights)] != shapes or not numbers:
        raise ValueError('"vectors" is malformed')
    head = Head(*weights) if weights else None
    for_phrases, for_sentences = map(float, fields.get("stretches", (1, 1)))
    kept = phrases, fields["heads"], meanings, numbers, sentences, head
    return Remembered(*kept, for_phrases, for_sentences)
