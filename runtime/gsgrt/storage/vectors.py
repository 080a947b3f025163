"""What a model keeps of an encoder's vectors, in its file: half-precision floats in base 64."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np

from gsgrt.vectors.head import ROLES, Head
from gsgrt.vectors.knowledge import Remembered
from gsgrt.vectors.roles import Roles
from gsgrt.vectors.tensors import Array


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
        "roles": own.roles and [*own.roles[:4], *map(packed, own.roles[4:])],
    }


def decode_roles(fields: list[Any], width: int) -> Roles:
    slots, kinds, of_roles, of_kinds, *arrays = fields
    roles = Roles(slots, kinds, of_roles, of_kinds, *(unpacked(*array) for array in arrays))
    places = list(zip(of_roles, of_kinds, strict=True))
    are_known = all(r in range(len(slots) + 1) and k in range(len(kinds)) for r, k in places)
    if (
        [a.shape for a in roles[4:]] != roles.shapes(width)
        or not are_known
        or places != sorted(places)
    ):
        raise ValueError('"vectors" is malformed')
    return roles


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
    roles = decode_roles(fields["roles"], width) if fields.get("roles") else None
    return Remembered(*kept, for_phrases, for_sentences, roles)
