"""Finds a pretrained encoder's files, in a folder or on the Hugging Face hub, and checks them."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from gsgrt.base import extras
from gsgrt.base.errors import Place, error
from gsgrt.base.files import PathLike

FILES = ("config.json", "tokenizer.json", "model.safetensors")
FAMILIES = ("bert", "roberta", "xlm-roberta")
SETTINGS = ("hidden_act", "layer_norm_eps", "num_attention_heads", "num_hidden_layers")
PACKAGES = ("huggingface_hub", "tokenizers")
LEAST_KINDS = 3
ELSEWHERE = "GSG_VECTORS"  # a folder that has the encoder's files now


class Source(NamedTuple):
    """A name on the hub with its commit, or a folder's path with none."""

    name: str
    revision: str
    sha256: str


@cache
def digest_of(folder: Path, stamps: tuple[tuple[int, int], ...]) -> str:
    import hashlib

    digest = hashlib.sha256()
    for name in FILES:
        with open(folder / name, "rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()


def digest(folder: Path, name: str) -> str:
    if missing := [file for file in FILES if not (folder / file).is_file()]:
        hint = f"an encoder's folder has {', '.join(FILES)}"
        raise error(f"the encoder has no {missing[0]}", Place(name), hint)
    stats = ((folder / file).stat() for file in FILES)
    return digest_of(folder, tuple((stat.st_size, stat.st_mtime_ns) for stat in stats))


def check_runnable(folder: Path, name: str) -> None:
    """From its config.json alone, so that nothing large is downloaded in vain."""
    try:
        config = dict(json.loads((folder / FILES[0]).read_bytes()))
    except (ValueError, TypeError) as problem:
        raise error(f"the encoder's {FILES[0]} is damaged ({problem})", Place(name)) from None
    if (family := config.get("model_type", "unknown")) not in FAMILIES:
        fault = f"of the type {family}"
    elif missing := [key for key in SETTINGS if key not in config]:
        fault = f"whose {FILES[0]} has no {missing[0]}"
    elif not str(activation := config["hidden_act"]).startswith("gelu"):
        fault = f"whose hidden_act is {activation}"
    elif (positions := config.get("position_embedding_type", "absolute")) != "absolute":
        fault = f"whose position_embedding_type is {positions}"
    else:
        return
    hint = f"choose one of the types {', '.join(FAMILIES)}, with gelu and absolute positions"
    raise error(f"cannot run an encoder {fault}", Place(name), hint)


def downloaded(name: str, revision: str | None, files: Sequence[str] = FILES) -> Path:
    """What the cache has is used as it is, so that only the first use needs a network."""
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    try:
        for file in files:
            path = try_to_load_from_cache(name, file, revision=revision)
            if not isinstance(path, str):
                path = hf_hub_download(name, file, revision=revision)
            revision = Path(path).parent.name
    except Exception as problem:  # the hub's own errors have no common class
        cause = str(problem).strip().splitlines()[0] if str(problem).strip() else repr(problem)
        hint = f"give a folder, or a name on the Hugging Face hub, with {', '.join(FILES)}"
        raise error(f"cannot get the encoder: {cause}", Place(name), hint) from None
    return Path(str(path)).parent


def encoder_for(sentences: Sequence[str]) -> str:
    """The name of one that suits their language."""
    import tomllib

    words = re.findall(r"\w+", " ".join(sentences).lower())
    listed = tomllib.loads(Path(__file__).with_name("encoders.toml").read_text(encoding="utf-8"))

    def suits(encoder: dict[str, Any]) -> bool:
        own = set(encoder["words"].split())
        uses = [word for word in words if word in own]
        # Other languages have "on" and "to" too, but not several of the words.
        is_varied = len(set(uses)) >= min(len(own), LEAST_KINDS, len(sentences))
        return is_varied and bool(len(uses) >= encoder["share"] * len(words))

    return str(next(filter(suits, listed["encoder"]))["name"])


def find_source(given: PathLike, sentences: Sequence[str] = ()) -> Source:
    extras.require(*PACKAGES)
    name = os.fspath(given)
    if given == "auto" and not os.path.isdir(name):
        name = encoder_for(sentences)
    if os.path.isdir(name):
        source = Source(os.path.abspath(name), "", digest(Path(name), name))
        check_runnable(Path(name), name)
        return source
    if not isinstance(given, str) or name.startswith((".", os.sep)):
        raise error("there is no such folder", Place(name))
    check_runnable(folder := downloaded(name, None, FILES[:1]), name)
    folder = downloaded(name, folder.name)
    return Source(name, folder.name, digest(folder, name))


def folder_of(source: Source) -> Path:
    """Refuses any files but those that the model was trained with."""
    extras.require(*PACKAGES)
    hint = f"set {ELSEWHERE} to a folder with the files that it was trained with, or train again"
    name = os.environ.get(ELSEWHERE) or source.name
    is_on_hub = source.revision and name == source.name
    folder = downloaded(name, source.revision) if is_on_hub else Path(name)
    if not folder.is_dir():
        raise error("the model's encoder is not there", Place(name), hint)
    if digest(folder, name) != source.sha256:
        raise error("the encoder has changed since the model was trained", Place(name), hint)
    return folder
