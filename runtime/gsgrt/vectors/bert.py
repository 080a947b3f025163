"""A BERT or RoBERTa encoder in NumPy (Devlin and others 2019)."""

from __future__ import annotations

import itertools
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from gsgrt.base.errors import Place, error

Array = NDArray[Any]
TYPES = {"BF16": "<u2", "F16": "<f2", "F32": "<f4", "I64": "<i8"}


class Affine(NamedTuple):
    weight: Array
    bias: Array


class Layer(NamedTuple):
    attend: Affine  # gives queries, keys and values
    mix: Affine
    first_norm: Affine
    widen: Affine
    narrow: Affine
    second_norm: Affine


def linear(x: Array, by: Affine) -> Array:
    found: Array = x @ by.weight
    found += by.bias
    return found


def gelu(x: Array) -> Array:
    found: Array = 0.5 * x * (1 + np.tanh(x * (0.7978846 + 0.0356774 * x * x)))
    return found


def saved_in(file: Path) -> dict[str, Array]:
    import safetensors.numpy

    try:
        return safetensors.numpy.load_file(file)
    except (TypeError, AttributeError):  # NumPy lacks bfloat16, the upper half of a float32
        arrays, deserialize = {}, cast(Any, safetensors.deserialize)
        for key, tensor in deserialize(file.read_bytes()):
            array = np.frombuffer(tensor["data"], TYPES[tensor["dtype"]]).reshape(tensor["shape"])
            is_half = tensor["dtype"] == "BF16"
            arrays[key] = (array.astype("u4") << 16).view("f4") if is_half else array
        return arrays


class Bert:
    """It runs what `source.check_runnable` accepts."""

    def __init__(self, folder: Path, place: Place) -> None:
        from safetensors import SafetensorError

        try:
            config = json.loads((folder / "config.json").read_bytes())
            self.heads, self.epsilon = config["num_attention_heads"], config["layer_norm_eps"]
            skipped = 0 if config["model_type"] == "bert" else config["pad_token_id"] + 1
            self.take(saved_in(folder / "model.safetensors"), config["num_hidden_layers"], skipped)
        except (ValueError, LookupError, TypeError, AttributeError, SafetensorError) as problem:
            raise error(f"the encoder's files are damaged ({problem!r})", place) from None

    def take(self, saved: dict[str, Array], depth: int, skipped: int) -> None:
        def plain(key: str) -> str:
            key = key.removeprefix("bert.").removeprefix("roberta.")
            return key.replace(".gamma", ".weight").replace(".beta", ".bias")

        arrays = {plain(key): array for key, array in saved.items()}

        def affine(*names: str) -> Affine:
            weight, bias = (
                np.concatenate([arrays[f"{n}.{k}"] for n in names]) for k in Affine._fields
            )
            return Affine(np.ascontiguousarray(weight.T, "f4"), bias.astype("f4"))

        self.tokens = arrays["embeddings.word_embeddings.weight"]
        self.places = arrays["embeddings.position_embeddings.weight"][skipped:].astype("f4")
        self.places += arrays["embeddings.token_type_embeddings.weight"][0]
        self.first_norm, self.layers = affine("embeddings.LayerNorm"), list[Layer]()
        for at in (f"encoder.layer.{n}." for n in range(depth)):
            attend = affine(*(f"{at}attention.self.{part}" for part in ("query", "key", "value")))
            others = (
                "attention.output.dense",
                "attention.output.LayerNorm",
                "intermediate.dense",
                "output.dense",
                "output.LayerNorm",
            )
            self.layers.append(Layer(attend, *(affine(at + name) for name in others)))

    def normalised(self, x: Array, by: Affine) -> Array:
        x -= x.mean(1, keepdims=True)
        x /= np.sqrt(np.einsum("ij,ij->i", x, x)[:, None] / x.shape[1] + self.epsilon)
        found: Array = x * by.weight + by.bias
        return found

    def attended(self, parts: Array, count: int) -> Array:
        """For `count` texts of one length."""
        shape = count, -1, 3, self.heads, parts.shape[1] // 3 // self.heads
        queries, keys, values = parts.reshape(shape).transpose(2, 0, 3, 1, 4)
        shares = queries @ keys.swapaxes(2, 3) * shape[-1] ** -0.5
        shares = np.exp(shares - shares.max(3, keepdims=True))
        shares /= shares.sum(3, keepdims=True)
        found: Array = (shares @ values).swapaxes(1, 2).reshape(len(parts), -1)
        return found

    def run(self, texts: Sequence[Sequence[int]]) -> tuple[Array, Array]:
        """A row for each token of each text, from the middle layer and from the last."""
        tokens = np.concatenate(texts)
        places = np.concatenate([np.arange(len(text)) for text in texts])
        x = middle = self.normalised(self.tokens[tokens] + self.places[places], self.first_norm)
        runs = [(size, len(list(run))) for size, run in itertools.groupby(map(len, texts))]
        ends = np.cumsum([size * count for size, count in runs])[:-1]
        for depth, layer in enumerate(self.layers, 1):
            groups = zip(np.split(linear(x, layer.attend), ends), runs, strict=True)
            heard = np.concatenate([self.attended(own, count) for own, (_, count) in groups])
            x = self.normalised(x + linear(heard, layer.mix), layer.first_norm)
            x += linear(gelu(linear(x, layer.widen)), layer.narrow)
            x = self.normalised(x, layer.second_norm)
            middle = x if 2 * depth <= len(self.layers) else middle
        return middle, x
