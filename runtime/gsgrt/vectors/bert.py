"""A BERT or RoBERTa encoder, with its weights rounded to 8 bits. csrc/encoder runs its layers."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gsgrt.base.errors import Place, error
from gsgrt.vectors.tensors import Array, Tensors

PANEL, LARGEST_WEIGHT = 16, 127  # as in csrc/encoder
WORDS = "embeddings.word_embeddings.weight"


def padded(array: Array) -> Array:
    """With zeros, to whole panels in each direction."""
    margins = [(0, -size % PANEL) for size in array.shape]
    return np.pad(array, margins) if any(after for _, after in margins) else array


def quantised(weight: Array) -> tuple[Array, Array]:
    """As `gsg_dense` has them, with a scale for each output. It overwrites the weight."""
    scales = np.maximum(np.maximum(weight.max(1), -weight.min(1)), 1e-20) / LARGEST_WEIGHT
    if not np.isfinite(scales).all():
        raise ValueError("a weight is not a number")
    weight /= scales[:, None]
    pairs = padded(np.rint(weight, out=weight).astype("i1")).view("i2")
    panels = pairs.reshape(-1, PANEL, pairs.shape[1]).swapaxes(1, 2)
    return np.ascontiguousarray(panels).view("i1"), padded(scales)


class Bert:
    """It runs what `source.check_runnable` accepts. `ffi` and `lib` are the engine's."""

    def __init__(self, folder: Path, place: Place, ffi: Any, lib: Any) -> None:
        self.ffi, self.lib, self._lent = ffi, lib, list[Any]()
        try:
            config = json.loads((folder / "config.json").read_bytes())
            self.heads, self.epsilon = config["num_attention_heads"], config["layer_norm_eps"]
            self.tensors = Tensors(folder / "model.safetensors")
            self.token_count, self.width = self.tensors.view(WORDS).shape
            if self.heads < 1 or self.width % self.heads:
                raise ValueError("the heads do not divide the width")
            skipped = 0 if config["model_type"] == "bert" else config["pad_token_id"] + 1
            self.places = self.read("embeddings.position_embeddings.weight", -1, self.width)[
                skipped:
            ]
            self.places += self.tensors.read("embeddings.token_type_embeddings.weight", 0)
            self.first_norm = self.norm("embeddings.LayerNorm")
            self.layers = [
                self.layer(f"encoder.layer.{n}.") for n in range(config["num_hidden_layers"])
            ]
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as problem:
            raise error(f"the encoder's files are damaged ({problem!r})", place) from None

    def read(self, name: str, *shape: int) -> Array:
        """C trusts the shapes. A size of -1 may be any."""
        array = self.tensors.read(name)
        if any(size not in (-1, own) for size, own in zip(shape, array.shape, strict=True)):
            raise ValueError(f"{name} has the shape {array.shape}")
        return array

    def lend(self, kind: str, array: Array) -> Any:
        self._lent.append(self.ffi.from_buffer(f"{kind}[]", array))
        return self._lent[-1]

    def norm(self, name: str) -> Array:
        return np.array([padded(self.read(f"{name}.{k}", self.width)) for k in ("weight", "bias")])

    def dense(self, outputs: int, inputs: int, *names: str) -> dict[str, Any]:
        """Several of one shape are joined."""
        weight = np.concatenate([self.read(f"{name}.weight", outputs, inputs) for name in names])
        bias = padded(np.concatenate([self.read(f"{name}.bias", outputs) for name in names]))
        weights, scales = quantised(weight)
        return {
            "inputs": 2 * weights.shape[1],
            "outputs": len(bias),
            "is_wide": self.lib.gsg_has_wide_products(),
            "weights": self.lend("int8_t", weights),
            "scales": self.lend("float", scales),
            "bias": self.lend("float", bias),
        }

    def layer(self, at: str) -> Any:
        width, inner = self.width, len(self.tensors.view(f"{at}intermediate.dense.bias"))
        parts = (f"{at}attention.self.{part}" for part in ("query", "key", "value"))
        fields = {
            "width": width,
            "heads": self.heads,
            "epsilon": self.epsilon,
            "attend": self.dense(width, width, *parts),
            "mix": self.dense(width, width, f"{at}attention.output.dense"),
            "widen": self.dense(inner, width, f"{at}intermediate.dense"),
            "narrow": self.dense(width, inner, f"{at}output.dense"),
            "first_norm": self.lend("float", self.norm(f"{at}attention.output.LayerNorm")),
            "second_norm": self.lend("float", self.norm(f"{at}output.LayerNorm")),
        }
        return self.ffi.new("gsg_layer *", fields)

    def embedded(self, texts: Sequence[Sequence[int]]) -> Array:
        x = self.tensors.read(WORDS, [token for text in texts for token in text])
        x += self.places[[place for text in texts for place in range(len(text))]]
        x -= x.mean(1, keepdims=True)
        x /= np.sqrt(np.square(x).mean(1, keepdims=True) + self.epsilon)
        rows = np.zeros((len(x), self.first_norm.shape[1]), "f4")
        weight, bias = self.first_norm[:, : self.width]
        rows[:, : self.width] = x * weight + bias
        return rows

    def run(self, texts: Sequence[Sequence[int]]) -> tuple[Array, Array]:
        """A row for each token of each text, from the middle layer and from the last."""
        rows, lengths = self.embedded(texts), list(map(len, texts))
        middle, pointer = rows.copy(), self.ffi.from_buffer("float[]", rows)
        for depth, layer in enumerate(self.layers, 1):
            if self.lib.gsg_run_layer(layer, pointer, lengths, len(texts)):
                raise MemoryError("the encoder ran out of memory")
            if depth == len(self.layers) // 2:
                middle[:] = rows
        return middle[:, : self.width], rows[:, : self.width]
