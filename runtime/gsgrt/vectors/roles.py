"""What a model keeps of the vectors of its slots and kinds, and of their names and descriptions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gsgrt.vectors.tensors import Array


def unit(x: Array) -> Array:
    scaled: Array = x / (np.linalg.norm(x, axis=-1, keepdims=True) + 1e-6)
    return scaled


class Roles(NamedTuple):
    """A word's role is its slot, by number from 1, or 0 for filler. Vectors are compared after
    their mean is taken away, which puts different encoders on one scale."""

    slots: list[str]
    kinds: list[str]
    sample_roles: list[int]  # of each sample,
    sample_kinds: list[int]  # and the kind of its sentences
    samples: Array  # the mean vector of one word in one role
    word_mean: Array
    sentence_mean: Array
    to_roles: Array  # ridge regression from a word's vector,
    to_kinds: Array  # and from a sentence's
    values: Array  # the mean of each slot's values
    slot_names: Array  # with their descriptions
    centres: Array  # of each kind's sentences
    kind_names: Array

    def shapes(self, width: int) -> list[tuple[int, ...]]:
        """That its arrays must have, for an encoder of this width."""
        slots, kinds, wide = len(self.slots), len(self.kinds), 2 * width
        return [
            *((len(self.sample_roles), wide), (wide,), (width,), (wide, slots + 1), (width, kinds)),
            *((slots, wide), (slots, width), (kinds, width), (kinds, width)),
        ]
