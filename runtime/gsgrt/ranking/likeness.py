"""Holds each part of a parse against the vectors of training's words in that role, and against
those of the names and descriptions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gsgrt.engine.parameters import Features
from gsgrt.engine.tables import Tables
from gsgrt.ranking.precedents import by_parts
from gsgrt.ranking.traits import kind_in
from gsgrt.readings.sentence import Sentence
from gsgrt.search.evidence import FILLER, TEXT, Leaf
from gsgrt.search.looks import slot_of
from gsgrt.search.searcher import Candidate
from gsgrt.vectors.roles import Roles, unit
from gsgrt.vectors.tensors import Array

UNLIKE = -0.1  # the cosine with a role that has no sample


def nearest(cosines: Array, groups: Array, count: int) -> Array:
    """For each row, the highest in each group of columns. The groups are in order."""
    highest = np.full((len(cosines), count), UNLIKE, "f4")
    present, starts = np.unique(groups, return_index=True)
    if len(present):
        highest[:, present] = np.maximum.reduceat(cosines, starts, 1)
    return highest


class Likened:
    """One sentence against every role and kind."""

    def __init__(self, likeness: Likeness, sentence: Sentence) -> None:
        assert sentence.vectors
        roles, whole = likeness.roles, sentence.vectors.whole
        self.raw = sentence.vectors.words.astype("f4")
        self.is_content = [word not in likeness.stopwords for word in sentence.words]
        words, centred = unit(self.raw - roles.word_mean), unit(whole - roles.sentence_mean)
        cosines, fillers = words @ roles.samples.T, len(likeness.filler_kinds)
        self.by_role = nearest(cosines, likeness.sample_roles, len(roles.slots) + 1)
        self.by_kind = nearest(cosines[:, :fillers], likeness.filler_kinds, len(roles.kinds))
        self.fits = words @ roles.to_roles
        self.bonds = [0.0, *(words[:-1] * words[1:]).sum(1).tolist(), 0.0]  # with the word before
        self.of_kinds = {
            "fit of kind": centred @ roles.to_kinds,
            "centre of kind": roles.centres @ centred,
            "name of kind": roles.kind_names @ whole,
        }


class Likeness:
    def __init__(self, tables: Tables, roles: Roles) -> None:
        self.roles, self.stopwords = roles, tables.stopwords
        self.slots = {slot: number for number, slot in enumerate(roles.slots)}
        self.kinds = {kind: number for number, kind in enumerate(roles.kinds)}
        self.sample_roles = np.array(roles.sample_roles, int)
        self.filler_kinds = np.array(roles.sample_kinds, int)[self.sample_roles == 0]

    def __call__(self, sentence: Sentence, candidates: Sequence[Candidate]) -> list[list[Features]]:
        return by_parts(
            candidates, lambda own: self.likened(own.sentence), self.of_leaf, self.of_whole
        )

    def likened(self, sentence: Sentence) -> Likened:
        return Likened(self, sentence)

    def of_filler(self, own: Likened, leaf: Leaf) -> Features:
        at, kind = leaf.start, self.kinds.get(kind_in([leaf]))
        what = "clue" if own.is_content[at] else "stopword"
        features = {
            f"{what} like filler": own.by_role[at, 0] - own.by_role[at, 1:].max(initial=0),
            f"{what} fits filler": own.fits[at, 0],
        }
        if kind is not None:
            features[f"{what} like kind"] = own.by_kind[at, kind] - own.by_kind[at].max()
        return features

    def of_value(self, own: Likened, leaf: Leaf, slot: int) -> Features:
        start, end, roles = leaf.start, leaf.end, self.roles
        mean, fits, near = own.raw[start:end].mean(0), own.fits[start:end], own.by_role[start:end]
        last = slice(-roles.slot_names.shape[1], None)  # the layer that sentences are made of
        values = roles.values @ unit(mean - roles.word_mean)
        names = roles.slot_names @ unit(mean[last])
        features = {
            "like values": values[slot],
            "like name": names[slot] - names.mean(),
            "words fit": fits[:, slot + 1].sum(),
            "words like": (near[:, slot + 1] - near.max(1)).sum(),
        }
        if leaf.way != TEXT:
            return {f"value {name}": value for name, value in features.items()}
        before = roles.slot_names[slot] @ unit(own.raw[start - 1, last]) if start else 0
        return features | {
            "likest values": values[slot] - values.max(),
            "likest name": names[slot] - names.max(),
            "like name before": before,
            "text fits": fits[:, slot + 1].mean(),
            "edges fit filler": fits[0, 0] + fits[-1, 0],
            "bonds cut": own.bonds[start] + own.bonds[end],
            "bonds kept": sum(own.bonds[start + 1 : end]),
        }

    def of_leaf(self, own: Likened, leaf: Leaf) -> Features:
        if leaf.way == FILLER:
            features = self.of_filler(own, leaf)
        else:
            slot = self.slots.get(slot_of(leaf))
            features = {} if slot is None else self.of_value(own, leaf, slot)
        return {name: round(float(value), 3) for name, value in features.items()}

    def of_whole(self, own: Likened, candidate: Candidate) -> Features:
        if (kind := self.kinds.get(kind_in(candidate.evidence.leaves))) is None:
            return {}
        return {name: round(float(x[kind] - x.max()), 3) for name, x in own.of_kinds.items()}
