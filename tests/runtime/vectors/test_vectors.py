import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import gsgdsl
from gsgrt.base.errors import NOWHERE
from gsgrt.inputs.words import Splitter
from gsgrt.readings.sentence import Sentence
from gsgrt.storage.vectors import decode_vectors, encode_vectors
from gsgrt.training.spans import head_training
from gsgrt.vectors.bert import Bert
from gsgrt.vectors.encoder import encoder_of
from gsgrt.vectors.head import Vectors
from gsgrt.vectors.source import find_source, folder_of
from gsgrt.vectors.tensors import Tensors
from gsgrt.vectors.tokens import loaded
from support import assistant
from support.command import gsgc

NAME = "sentence-transformers/all-MiniLM-L6-v2"


@pytest.fixture(scope="module")
def source():
    return find_source(NAME)


@pytest.fixture(scope="module")
def library():
    return gsgdsl.compile("figure2")._tables.library


@pytest.fixture(scope="module")
def encoder(source, library):
    return encoder_of(source, library)


def slow_encoding(folder, ids):
    """The last layer, a token and a head at a time, from the saved arrays."""
    from math import erf

    from safetensors.numpy import load_file

    saved, config = (
        load_file(folder / "model.safetensors"),
        json.loads((folder / "config.json").read_text()),
    )

    def dense(name, x):
        return saved[f"{name}.weight"] @ x + saved[f"{name}.bias"]

    def norm(name, x):
        return (x - x.mean()) / x.std() * saved[f"{name}.weight"] + saved[f"{name}.bias"]

    words, places, types = (
        saved[f"embeddings.{n}_embeddings.weight"] for n in ("word", "position", "token_type")
    )
    xs = [
        norm("embeddings.LayerNorm", words[own] + places[at] + types[0])
        for at, own in enumerate(ids)
    ]
    for at in (f"encoder.layer.{n}." for n in range(config["num_hidden_layers"])):
        queries, keys, values = (
            [
                np.split(dense(f"{at}attention.self.{part}", x), config["num_attention_heads"])
                for x in xs
            ]
            for part in ("query", "key", "value")
        )
        for index, x in enumerate(xs):
            heard = []
            for head, query in enumerate(queries[index]):
                shares = np.exp([query @ key[head] / len(query) ** 0.5 for key in keys])
                heard.append(
                    sum(s * v[head] for s, v in zip(shares / shares.sum(), values, strict=True))
                )
            x = norm(
                f"{at}attention.output.LayerNorm",
                x + dense(f"{at}attention.output.dense", np.concatenate(heard)),
            )
            wide = np.array(
                [u * (1 + erf(u / 2**0.5)) / 2 for u in dense(f"{at}intermediate.dense", x)], "f4"
            )
            xs[index] = norm(f"{at}output.LayerNorm", x + dense(f"{at}output.dense", wide))
    return np.array(xs)


def test_the_encoder_is_near_the_slow_one_and_the_same_in_a_batch(source, encoder):
    texts = ["Play some Dvořák", "stop it all", "a longer sentence than those " * 9]
    expected = slow_encoding(folder_of(source), encoder.split(texts[0]).ids)
    alone, together = next(encoder.run(texts[:1])), list(encoder.run(texts[::-1]))[-1]
    errors = alone.tokens[:, expected.shape[1] :] - expected
    assert (np.linalg.norm(errors, axis=1) < 0.05 * np.linalg.norm(expected, axis=1)).all()
    assert (alone.tokens == together.tokens).all()


def small_encoder(folder, width=18, inner=41, **changes):
    """Its sizes fill no panel, and its weights lose nothing by rounding."""
    from safetensors.numpy import save_file

    random, saved = np.random.RandomState(0), {}
    for name, rows in {"word": 9, "position": 60, "token_type": 2}.items():
        saved[f"embeddings.{name}_embeddings.weight"] = random.randn(rows, width)
    shapes = {f"attention.{n}": (width, width) for n in ("self.query", "self.key", "self.value", "output.dense")}  # fmt: skip
    shapes |= {"intermediate.dense": (inner, width), "output.dense": (width, inner)}
    shapes |= {"attention.output.LayerNorm": (width,), "output.LayerNorm": (width,)}
    shapes = {f"encoder.layer.{n}.{name}": own for n in (0, 1) for name, own in shapes.items()}
    for name, shape in (shapes | {"embeddings.LayerNorm": (width,)}).items():
        weight = random.randint(-127, 128, shape)
        weight[..., 0] = 127
        saved |= {f"{name}.weight": weight / 200, f"{name}.bias": random.randn(shape[0])}
    save_file(
        {n: a.astype("f4") for n, a in (saved | changes).items()}, folder / "model.safetensors"
    )
    config = {"model_type": "bert", "num_attention_heads": 3, "num_hidden_layers": 2, "layer_norm_eps": 1e-12}  # fmt: skip
    (folder / "config.json").write_text(json.dumps(config))
    return folder


def test_layers_of_any_size_are_the_slow_ones_with_either_kind_of_product(library, tmp_path):
    bert = Bert(small_encoder(tmp_path), NOWHERE, library.ffi, library.lib)
    texts = [[(n * n + length) % 9 for n in range(length)] for length in (*range(1, 8), 50)]
    expected = np.concatenate([slow_encoding(tmp_path, text) for text in texts])
    alone = np.concatenate([bert.run([text])[1] for text in texts])
    assert alone == pytest.approx(expected, abs=0.005)
    for layer in bert.layers:
        for dense in (layer.attend, layer.mix, layer.widen, layer.narrow):
            dense.is_wide = False
    assert (bert.run(texts)[1] == alone).all()


@pytest.mark.parametrize("weight", [np.ones((18, 17)), np.ones(18), np.full((18, 18), np.nan)])
def test_weights_that_c_could_not_run_are_refused(weight, library, tmp_path):
    small_encoder(tmp_path, **{"encoder.layer.1.attention.self.key.weight": weight})
    with pytest.raises(gsgdsl.GsgError, match="the encoder's files are damaged"):
        Bert(tmp_path, NOWHERE, library.ffi, library.lib)


def test_tokens_are_the_library_s_and_each_word_gets_its_own(source, encoder):
    text = "Wake me at 7:30, unbelievably early!"
    library, encode = loaded(folder_of(source) / "tokenizer.json")
    tokens = encoder.split(text)
    assert tokens.ids == encode(text).ids
    assert [text[int(a) : int(b)].lower() for a, b in tokens.spans[1:-1]] == [
        library.id_to_token(own).removeprefix("##") for own in tokens.ids[1:-1]
    ]
    assert encoder.split("a [SEP]").ids == [101, 1037, 1031, 19802, 1033, 102]
    (encoded,) = encoder.encode([text])
    assert encoded.of_words(Splitter().split(text))[1] == pytest.approx(encoded.tokens[2])


def test_the_head_follows_the_numerical_gradient(monkeypatch):
    monkeypatch.setattr(head_training, "DROPOUT", 0)
    random = np.random.RandomState(0)
    batch = [Vectors(random.randn(n, 6).astype("f4"), random.randn(3).astype("f4")) for n in (1, 4)]
    learner = head_training.HeadTrainer([Sentence(None, (), vectors=one) for one in batch], 4, 0)
    head = learner.head
    head.of_words[:] = random.randn(*head.of_words.shape)
    pulls = [random.randn(*rows.shape).astype("f4") for rows in learner.forward([0, 1])]
    learner.backward(pulls, pace=0)
    for weights, mean in zip(learner.weights, learner.means, strict=True):
        for index in [(0, 1), (2, 3), (1, weights.shape[1] - 2)]:
            losses = []
            for change in (0.01, -0.02):
                weights[index] += change
                losses.append(
                    sum(
                        (head.rows(one) * own).sum(dtype="f8")
                        for one, own in zip(batch, pulls, strict=True)
                    )
                )
            weights[index] += 0.01
            assert (losses[0] - losses[1]) / 0.02 == pytest.approx(mean[index], abs=0.05)


@pytest.fixture(scope="module")
def model(source, demo_model, demo):
    files = {"lexicon": demo / "lexicon.tsv", "types": demo / "types.txt"}
    return gsgdsl.compile("datalog").train(
        demo_model.examples, chains=2, vectors=NAME, without="calibration", **files
    )


def test_an_unknown_word_borrows_a_meaning_and_says_so(model, demo_model):
    sentence, plain = "What is the hugest moon of Saturn?", "What is the largest moon of Saturn?"
    (parse,) = model.parse(sentence)
    assert parse.logical_form == demo_model.parse(plain)[0].logical_form
    assert (parse.borrowed[0][0], parse.corrected) == ("hugest", ())
    assert '"hugest" borrows the meaning of' in str(model.explain(sentence))
    assert not any(parse.borrowed for parse in model.parse("Which moons orbit Ceres?"))


def test_vectors_tell_intents_in_words_that_training_lacks(source):
    said = {
        "weather": ["is it raining", "will it snow", "how cold is it", "is it sunny", "any wind"],
        "music": ["play a song", "put on some jazz", "next track", "more guitar", "an album"],
    }
    examples = [gsgdsl.Example(s, f'{{"intent": "{kind}"}}') for kind in said for s in said[kind]]
    model = gsgdsl.compile("auto").train(
        examples * 2, chains=1, without="calibration", vectors=NAME
    )
    new = {
        "thunderstorms": "weather",
        "forecast": "weather",
        "piano concerto": "music",
        "singer": "music",
    }
    assert {s: json.loads(model.parse(s)[0].logical_form)["intent"] for s in new} == new


@pytest.mark.parametrize(("name", "is_narrow"), [(NAME, False), ("intfloat/e5-small-v2", True)])
def test_only_a_related_word_borrows_however_narrow_the_cosines_are(name, is_narrow, tmp_path):
    examples = [
        gsgdsl.Example(f"{verb} {state} the {room} light", f"{state}({room})")
        for verb in ("turn", "switch", "please turn")
        for state in ("on", "off")
        for room in ("kitchen", "garage", "bedroom", "attic", "porch")
    ]
    gsgdsl.compile("auto").train(examples, chains=1, vectors=name).save(tmp_path / "m")
    model = gsgdsl.load(tmp_path / "m")
    for word in ("banana", "violin", "democracy"):
        assert not model.parse(f"turn on the {word} light")
    remembered, encoder = (
        model._searcher.learned.vectors,
        encoder_of(find_source(name), model._tables.library),
    )
    for word, lenders in {"banana": [], "bathroom": [], "porches": [("porch",)]}.items():
        (encoded,) = encoder.encode([word])
        assert [loan.phrase for loan in remembered.loans(0, encoded.whole)] == lenders
    assert (remembered.phrase_stretch > 1, remembered.sentence_stretch > 1) == (is_narrow,) * 2


def test_vectors_that_were_stored_with_no_stretch_keep_their_cosines(model):
    fields = encode_vectors(replace(model._searcher.learned.vectors, head=None))
    del fields["stretches"]
    remembered = decode_vectors(fields, 0)
    assert (remembered.phrase_stretch, remembered.sentence_stretch) == (1, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model_type": "mpnet"}, "of the type mpnet"),
        ({"hidden_act": "relu"}, "whose hidden_act is relu"),
        ({"position_embedding_type": "alibi"}, "whose position_embedding_type is alibi"),
    ],
)
def test_an_encoder_that_cannot_run_is_refused_before_its_weights_are_fetched(
    source, change, message, write, monkeypatch
):
    config = json.loads((folder_of(source) / "config.json").read_text()) | change
    fetched = []

    def download(name, file, revision):
        fetched.append(file)
        return str(write(json.dumps(config), file))

    monkeypatch.setattr("huggingface_hub.hf_hub_download", download)
    with pytest.raises(gsgdsl.GsgError, match=f"cannot run an encoder {message}"):
        find_source("example/encoder")
    assert fetched == ["config.json"]


def test_weights_in_bfloat16_are_read(write):
    header = json.dumps({"w": {"dtype": "BF16", "shape": [1, 2], "data_offsets": [0, 4]}}).encode()
    file = write(len(header).to_bytes(8, "little") + header + b"\x80\x3f\x20\xc0", "weights")
    assert Tensors(file).read("w").tolist() == [[1.0, -2.5]]


def test_a_saved_model_answers_the_same_offline(model, tmp_path, monkeypatch):
    model.save(tmp_path / "m")
    sentence = "What is the hugest moon of Saturn?"
    assert gsgdsl.load(tmp_path / "m").parse(sentence, 2) == model.parse(sentence, 2)
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    assert 'took "hugest" to mean' in gsgc("parse", tmp_path / "m", stdin=sentence).stderr


def test_a_missing_or_changed_encoder_is_named(source, tmp_path, monkeypatch):
    folder, auto = tmp_path / "encoder", gsgdsl.compile("auto")
    shutil.copytree(folder_of(source), folder)
    examples = assistant.pairs(assistant.top, 12)
    auto.train(examples, chains=1, vectors=folder).save(tmp_path / "m")
    (folder / "config.json").write_text('{"model_type": "t5"}')
    with pytest.raises(gsgdsl.GsgError, match="has changed since"):
        gsgdsl.load(tmp_path / "m")
    with pytest.raises(gsgdsl.GsgError, match="cannot run an encoder of the type t5"):
        auto.train(examples, vectors=folder)
    shutil.rmtree(folder)
    with pytest.raises(gsgdsl.GsgError, match="encoder is not there"):
        gsgdsl.load(tmp_path / "m")
    with pytest.raises(gsgdsl.GsgError, match="no such folder"):
        auto.train(examples, vectors=Path(folder))
    monkeypatch.setenv("GSG_VECTORS", str(folder_of(source)))
    assert gsgdsl.load(tmp_path / "m").parse("stop it", min_confidence=0)
