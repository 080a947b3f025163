"""A small instruction model behind llama.cpp's server, on loopback.

conftest.py's fixture `language_model` is the server's base URL, with its `/v1`.
The server answers under any model's name, and needs no key.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from support.serving import Site, eventually

REPOSITORY = "HuggingFaceTB/SmolLM2-135M-Instruct"


def program():
    folders = [*os.get_exec_path(), os.path.dirname(sys.executable)]
    if found := shutil.which("llama-server", path=os.pathsep.join(folders)):
        return Path(found).resolve()
    is_needed = os.environ.get("GSG_NEEDS_LANGUAGE_MODEL")
    (pytest.fail if is_needed else pytest.skip)("needs llama.cpp's llama-server")


def convert(folder, target):
    """Writes a Llama model that has bfloat16 weights as GGUF."""
    import gguf
    import numpy as np
    import safetensors

    config = json.loads((folder / "config.json").read_text())
    layers = config["num_hidden_layers"]
    heads = {"attn_q": config["num_attention_heads"], "attn_k": config["num_key_value_heads"]}
    writer = gguf.GGUFWriter(target, "llama")
    writer.add_block_count(layers)
    writer.add_context_length(config["max_position_embeddings"])
    writer.add_embedding_length(config["hidden_size"])
    writer.add_feed_forward_length(config["intermediate_size"])
    writer.add_head_count(heads["attn_q"])
    writer.add_head_count_kv(heads["attn_k"])
    writer.add_rope_freq_base(config["rope_theta"])
    writer.add_layer_norm_rms_eps(config["rms_norm_eps"])

    tokenizer = json.loads((folder / "tokenizer.json").read_text(encoding="utf-8"))
    numbers = tokenizer["model"]["vocab"]
    tokens, special = sorted(numbers, key=numbers.get), {t["content"] for t in tokenizer["added_tokens"]}  # fmt: skip
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre("smollm")
    writer.add_token_list(tokens)
    kinds = gguf.TokenType
    writer.add_token_types([kinds.CONTROL if t in special else kinds.NORMAL for t in tokens])
    gguf.SpecialVocab(folder, load_merges=True).add_to_gguf(writer)

    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.LLAMA, layers)
    for name, tensor in safetensors.deserialize((folder / "model.safetensors").read_bytes()):
        name = names.get_name(name, try_suffixes=[".weight"])
        bits = np.frombuffer(tensor["data"], np.uint16).reshape(tensor["shape"])
        if count := heads.get(name.split(".")[-2]):  # llama.cpp rotates neighbours, not halves
            bits = bits.reshape(count, 2, -1, bits.shape[1]).swapaxes(1, 2).reshape(bits.shape)
        if bits.ndim == 1:
            writer.add_tensor(name, (bits.astype(np.uint32) << 16).view(np.float32))
        else:
            writer.add_tensor(name, bits.view(np.uint8), raw_dtype=gguf.GGMLQuantizationType.BF16)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


def weights(server):
    """Made once, and kept in the hub's cache."""
    from filelock import FileLock
    from huggingface_hub import cached_assets_path, hf_hub_download

    kept = cached_assets_path("gsgdsl", REPOSITORY) / "q8_0.gguf"
    with FileLock(kept.with_suffix(".lock")), tempfile.TemporaryDirectory(dir=kept.parent) as work:
        if not kept.exists():
            for name in ("config.json", "tokenizer.json", "tokenizer_config.json", "model.safetensors"):  # fmt: skip
                folder = Path(hf_hub_download(REPOSITORY, name)).parent
            convert(folder, whole := Path(work, "whole"))
            command = [server.with_name("llama-quantize"), whole, Path(work, "small"), "q8_0", "1"]
            subprocess.run(command, check=True, capture_output=True)
            Path(work, "small").rename(kept)
    return kept


@contextmanager
def running():
    """With one thread, since several would spin while other tests have the cores."""
    server = program()
    command = [server, "--model", weights(server), "--host", "127.0.0.1", "--jinja", "--no-warmup"]
    command += ["--threads", "1", "--parallel", "1", "--ctx-size", "8192"]
    with socket.create_server(("127.0.0.1", 0)) as free:
        site = Site(f"http://127.0.0.1:{(port := free.getsockname()[1])}/v1")
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen([*command, "--port", str(port)], stdout=log, stderr=log) as process,
    ):

        def is_ready():
            assert process.poll() is None, os.pread(log.fileno(), 2**16, 0).decode()
            try:
                return site.get("/health")[0] == 200
            except ConnectionError:
                return False

        try:
            eventually(is_ready)
            yield site.url
        finally:
            process.kill()
