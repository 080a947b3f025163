"""Sums up the vectors of the training words by their roles, and of the sentences by their kinds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from gsgrt.engine.tables import Tables
from gsgrt.ranking.traits import Descriptions, about_kind, kind_in, name_words
from gsgrt.search.evidence import FILLER
from gsgrt.search.looks import slot_of
from gsgrt.training.spans.derivations import Derived
from gsgrt.vectors.encoder import Encoder
from gsgrt.vectors.roles import Roles, unit
from gsgrt.vectors.tensors import Array

MOST_PAIRS, MOST_SAMPLES = 2000, 1500
RIDGE = 1.0


def regression(rows: Array, classes: Sequence[int], count: int) -> Array:
    """A rare class's rows weigh more."""
    wanted = np.eye(count, dtype="f4")[list(classes)]
    weights = (wanted.sum(0) + 3)[list(classes)] ** -0.25
    weights = weights[:, None] / np.sqrt(np.mean(weights**2))
    rows, wanted = rows * weights, wanted * weights
    ridge = RIDGE * np.eye(rows.shape[1], dtype="f4")
    return np.linalg.solve(rows.T @ rows + ridge, rows.T @ wanted)


def learn_roles(
    tables: Tables, derived: Sequence[Derived], encoder: Encoder, descriptions: Descriptions
) -> Roles:
    step = len(derived) // (MOST_PAIRS + 1) + 1
    pairs = [(d, d.sentence.vectors) for d in derived[::step] if d.sentence.vectors]
    kinds = sorted({kind_in(d.leaves) for d, _ in pairs})
    slots = sorted({slot_of(leaf) for d, _ in pairs for leaf in d.leaves if leaf.way != FILLER})
    words = np.concatenate([vectors.words for _, vectors in pairs], dtype="f4")
    mean, roles = words.mean(0), list[int]()
    values = defaultdict[str, list[Array]](list)
    samples = defaultdict[tuple[int, int, str], list[Array]](list)
    of_kinds = [kinds.index(kind_in(d.leaves)) for d, _ in pairs]
    for (pair, vectors), kind in zip(pairs, of_kinds, strict=True):
        own = [0] * len(vectors.words)
        for leaf in (leaf for leaf in pair.leaves if leaf.way != FILLER):
            own[leaf.start : leaf.end] = [slots.index(slot_of(leaf)) + 1] * (leaf.end - leaf.start)
            values[slot_of(leaf)].append(vectors.words[leaf.start : leaf.end].mean(0, dtype="f4"))
        for role, word, vector in zip(own, pair.sentence.words, vectors.words, strict=True):
            samples[role, kind, word].append(vector)
        roles += own
    texts = [tables.splitter.split(about_kind(kind, descriptions)) for kind in kinds]
    abouts = encoder.keep([text.text for text in texts])
    for kind, (text, encoded) in enumerate(zip(texts, abouts, strict=True)):
        for word, vector in zip(text.words, encoded.of_words(text), strict=True):
            if word.isalpha() and word not in tables.stopwords:
                samples[0, kind, word].append(vector)
    kept = sorted(sorted(samples, key=lambda key: -len(samples[key]))[:MOST_SAMPLES])
    described = {slot: text for (_, slot), text in descriptions.items()}
    names = (f"{' '.join(name_words(slot))}. {described.get(slot, '')}".strip() for slot in slots)
    wholes = np.array([vectors.whole for _, vectors in pairs])
    sentences, kind_names = unit(wholes - wholes.mean(0)), np.array([e.whole for e in abouts])
    with_names = np.vstack([sentences, unit(kind_names - wholes.mean(0))])
    arrays = [
        unit(np.array([np.mean(samples[key], 0, dtype="f4") for key in kept]) - mean),
        mean,
        wholes.mean(0),
        regression(unit(words - mean), roles, len(slots) + 1),
        regression(with_names, [*of_kinds, *range(len(kinds))], len(kinds)),
        np.array([unit(values[slot] - mean).sum(0) / (len(values[slot]) + 0.5) for slot in slots]),
        np.array([encoded.whole for encoded in encoder.keep(list(names))]),
        unit(np.eye(len(kinds), dtype="f4")[of_kinds].T @ sentences),
        kind_names,
    ]
    numbers = [role for role, _, _ in kept], [kind for _, kind, _ in kept]
    shapes = Roles(slots, kinds, *numbers, *arrays).shapes(wholes.shape[1])
    rounded = (a.astype("f2").astype("f4").reshape(s) for a, s in zip(arrays, shapes, strict=True))
    return Roles(slots, kinds, *numbers, *rounded)
