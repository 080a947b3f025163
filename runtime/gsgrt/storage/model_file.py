"""The model file: gzipped JSON with the grammar, its tables and the counts. It has no native code.

Any index, and then any gazetteers, come after the gzipped part.
"""

from __future__ import annotations

import json
import os
import zlib
from collections import Counter
from dataclasses import asdict
from typing import Any

from gsgrt.base import extras, limits
from gsgrt.base.digests import blake2b
from gsgrt.base.errors import Place, error, located
from gsgrt.base.files import PathLike, opened, read_bytes, write_atomically
from gsgrt.base.garbage import in_bulk
from gsgrt.databases.stored import StoredValues
from gsgrt.engine.counts import Count, Hdp
from gsgrt.engine.parameters import (
    UNCALIBRATED,
    Calibration,
    Conventions,
    Learned,
    Scope,
    Wording,
    earlier_plan,
)
from gsgrt.engine.plan import Plan
from gsgrt.engine.settings import SCORINGS
from gsgrt.engine.tables import Sources, Tables
from gsgrt.forms.terms import TermTable
from gsgrt.inputs.corpus import Example, form_of, remember_form
from gsgrt.inputs.formats.pairs import Mark
from gsgrt.knowledge.frames import Frames
from gsgrt.knowledge.gazetteer import Gazetteer
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.habits import Habits
from gsgrt.knowledge.json_schema import schema_of
from gsgrt.knowledge.lexicon import Entry
from gsgrt.knowledge.sorts import Key, Sort
from gsgrt.knowledge.types import Signature, Subtype
from gsgrt.knowledge.vocabulary import Vocabulary
from gsgrt.storage.compiled import decode_grammar, encode_grammar
from gsgrt.storage.span_weights import decode_spans, encode_spans
from gsgrt.storage.validation import check_document
from gsgrt.vectors.source import PACKAGES, Source

MAGIC, FORMAT = "gsgdsl model", 3
BEFORE_FORMAT_2: dict[str, Any] = {  # what a file of format 1 lacks
    **{key: [] for key in ("sorts", "defaults", "naming", "shapes", "strangers", "off_topic")},
    "marks": [],
    "schema": "",
    "stored": {},
    "spans": None,
    "encoder": None,
    "wording": [{}, {}],
}
BEFORE_FORMAT_3: dict[str, Any] = {
    "contexts": [],
    "taught": [],
    "scope": None,
    "conventions": [{}, {}],
    "frames": None,
    "edit_weights": {},
    "traits": {},
}
GZIP = b"\x1f\x8b"
ALTERED = "the model file was altered: its checksum does not match"
CONTENT = b', "content": '


def is_model(path: PathLike) -> bool:
    """Whether the file is meant as a model rather than a grammar. It may still be damaged."""
    if not os.path.isfile(path):
        return False
    with opened(path) as stream:
        return stream.read(len(GZIP)) == GZIP


def opening(content: bytes | memoryview, version: int, has_sha256: bool = False) -> bytes:
    """All of the JSON that comes before the content. Only a brace comes after."""
    if has_sha256:  # as formats 1 and 2 do
        import hashlib

        checksum = {"sha256": hashlib.sha256(content).hexdigest()}
    else:
        checksum = {"blake2b": blake2b(content, digest_size=32).hexdigest()}
    fields = {"is": MAGIC, "format": version, **checksum}
    return json.dumps(fields)[:-1].encode() + CONTENT


def pack(document: dict[str, Any]) -> bytes:
    import gzip

    content = json.dumps(document, separators=(",", ":")).encode()
    return gzip.compress(opening(content, FORMAT) + content + b"}", compresslevel=6, mtime=0)


def unpack(data: bytes, place: Place) -> tuple[Any, bytes]:
    """The document, and what comes after it."""
    not_a_model = error("this is not a model file", place, "make one with `gsgc train`")
    if not data.startswith(GZIP):
        raise not_a_model if data[1:] or not GZIP.startswith(data) else EOFError
    stream, most = zlib.decompressobj(wbits=31), limits.FILE.value
    if len(text := stream.decompress(data, most + 1)) > most:
        raise error(limits.FILE.refusal("unpacked, the file"), place)
    if not stream.eof:
        raise EOFError
    document = json.loads(text) if text.startswith(b"{") else None
    if not isinstance(document, dict) or document.get("is") != MAGIC:
        raise not_a_model
    if (version := document["format"]) > FORMAT:
        message = f"the model has format {version}; this gsgdsl reads up to {FORMAT}"
        raise error(message, place, "upgrade gsgdsl")
    start = text.find(CONTENT) + len(CONTENT)
    expected = opening(memoryview(text)[start:-1], version, "sha256" in document)
    if version < 1 or text[:start] != expected:
        raise error(ALTERED, place)
    return {**BEFORE_FORMAT_2, **document["content"]}, stream.unused_data


def encode(tables: Tables, learned: Learned) -> dict[str, Any]:
    table = TermTable()
    add, knowledge, vocabulary = table.add, learned.knowledge, learned.vocabulary
    habits = learned.habits
    # The ranker needs these at once, and reading them again is slow.
    with_forms = learned.examples if "expectations" in learned.plan.providers else []
    document: dict[str, Any] = {
        "grammar": encode_grammar(tables),
        "examples": [[e.sentence, e.logical_form, e.derivation] for e in learned.examples],
        "forms": [add(form_of(example, tables.notation)) for example in with_forms],
        "marks": [[n, e.marks] for n, e in enumerate(learned.examples) if e.marks],
        # Never a request's names, which are one caller's own.
        "contexts": [
            [n, {key: own for key, own in (e.context or {}).items() if key != "names"}, e._given]
            for n, e in enumerate(learned.examples)
            if e.context or e._given
        ],
        "taught": [n for n, example in enumerate(learned.examples) if example._is_taught],
        "conventions": learned.conventions,
        "frames": learned.frames,
        "edit_weights": learned.edit_weights or {},
        "underivable": learned.underivable,
        "ill_typed": learned.ill_typed,
        "overloads": [[add(symbol), types] for symbol, types in learned.overloads],
        "plan": asdict(learned.plan),
        "feature_weights": learned.feature_weights,
        "lexicon": [[entry.phrase, add(entry.symbol)] for entry in knowledge.lexicon],
        "subtypes": knowledge.subtypes,
        "signatures": [[add(symbol), types] for symbol, types in knowledge.signatures],
        "beliefs": [add(belief) for belief in knowledge.beliefs],
        "words": vocabulary.words,
        "listed": sorted(vocabulary.listed),
        "atoms": [add(atom) for atom in vocabulary.atoms],
        "fillers": [add(atom) for atom in vocabulary.fillers],
        "heads": [[add(head), arity] for head, arity in vocabulary.heads],
        "sorts": [[add(symbol), *place, *sort] for (symbol, *place), *sort in learned.sorts],
        "defaults": [[add(s), *place, add(atom)] for (s, *place), atom in sorted(habits.defaults)],
        "naming": [[add(symbol), *place] for symbol, *place in sorted(habits.naming)],
        "shapes": sorted(habits.shapes),
        "strangers": [
            [add(a), [[add(b), n] for b, n in own.items()]] for a, own in habits.strangers.items()
        ],
        "off_topic": knowledge.off_topic,
        "schema": knowledge.schema,
        "stored": knowledge.stored.columns if knowledge.stored else {},
        "calibration": learned.calibration,
        "encoder": knowledge.encoder,
        "wording": learned.wording,
        "traits": learned.traits,
        "scope": learned.scope,
        "spans": learned.spans and encode_spans(learned.spans, add),
        "hdps": {
            family: {
                "concentrations": hdp.concentrations,
                "counts": [[list(map(add, path)), add(dish), n] for path, dish, n in hdp.counts],
            }
            for family, hdp in learned.hdps.items()
        },
        "terms": table.rows,
    }
    if knowledge.stored and knowledge.stored.choices is not None:
        document["stored_choices"] = knowledge.stored.choices
    if learned.vectors:
        from gsgrt.storage.vectors import encode_vectors  # NumPy is slow to import

        document["vectors"] = encode_vectors(learned.vectors)
    return document


def write_model(path: PathLike, tables: Tables, learned: Learned) -> None:
    document, knowledge = encode(tables, learned), learned.knowledge
    if learned.second:
        document["second"] = encode(*learned.second)
    index = knowledge.base.pack() if knowledge.base else b""
    if index:
        document |= {"index": [len(index), zlib.crc32(index)], "weights": knowledge.weights}
    gazetteers = [gazetteer.data for gazetteer in knowledge.gazetteers]
    if gazetteers:
        document["gazetteers"] = [[len(data), zlib.crc32(data)] for data in gazetteers]
    write_atomically(path, b"".join([pack(document), index, *gazetteers]))


def plan_in(document: dict[str, Any]) -> Plan:
    if "plan" not in document:
        return earlier_plan(document["refinements"], document.get("scoring", SCORINGS[0]))
    values = document["plan"].items()
    return Plan(**{name: tuple(v) if isinstance(v, list) else v for name, v in values})  # type: ignore[arg-type]


def decode(
    document: dict[str, Any], gazetteers: tuple[Gazetteer, ...]
) -> tuple[Tables | Sources, Learned]:
    check_document(document := BEFORE_FORMAT_3 | document)
    terms = TermTable.read(document["terms"])
    knowledge = Knowledge(
        [Entry(phrase, terms[symbol]) for phrase, symbol in document["lexicon"]],
        [Subtype(*pair) for pair in document["subtypes"]],
        [Signature(terms[symbol], tuple(types)) for symbol, types in document["signatures"]],
        [terms[belief] for belief in document["beliefs"]],
        off_topic=tuple(document["off_topic"]),
        schema=document["schema"],
        encoder=document["encoder"] and Source(*document["encoder"]),
        gazetteers=gazetteers,
    )
    if document["stored"]:
        knowledge.stored = StoredValues(document["stored"], document.get("stored_choices"))
    if knowledge.schema:
        schema_of(knowledge.schema)  # which checks it
    vocabulary = Vocabulary(
        Counter(document["words"]),
        set(document["listed"]),
        [terms[atom] for atom in document["atoms"]],
        [terms[atom] for atom in document["fillers"]],
        [(terms[head], arity) for head, arity in document["heads"]],
        gazetteers,
    )
    hdps = {
        family: Hdp(
            hdp["concentrations"],
            [
                Count(tuple(terms[value] for value in path), terms[dish], customers)
                for path, dish, customers in hdp["counts"]
            ],
        )
        for family, hdp in document["hdps"].items()
    }
    overloads = [Signature(terms[symbol], tuple(types)) for symbol, types in document["overloads"]]
    marks = {n: tuple(Mark(*mark) for mark in own) for n, own in document["marks"]}
    contexts = {
        n: {"context": own, "_given": tuple(given)} for n, own, given in document["contexts"]
    }
    taught = set(document["taught"])
    examples = [
        Example(*pair, marks=marks.get(n, ()), _is_taught=n in taught, **contexts.get(n, {}))
        for n, pair in enumerate(document["examples"])
    ]
    learned = Learned(
        examples,
        knowledge,
        vocabulary,
        hdps,
        document["underivable"],
        document["ill_typed"],
        overloads,
        plan_in(document),
        document.get("feature_weights", {}),
        [Sort(Key(terms[row[0]], *row[1:3]), *row[3:]) for row in document["sorts"]],
        Habits(
            frozenset(
                (Key(terms[row[0]], *row[1:3]), terms[row[3]]) for row in document["defaults"]
            ),
            frozenset(Key(terms[row[0]], *row[1:]) for row in document["naming"]),
            frozenset(document["shapes"]),
            {terms[a]: {terms[b]: n for b, n in own} for a, own in document["strangers"]},
        ),
        Calibration(*document["calibration"]) if "plan" in document else UNCALIBRATED,
        document["spans"] and decode_spans(document["spans"], terms),
        Wording(*document["wording"]),
        conventions=Conventions(*document["conventions"]),
        frames=document["frames"] and Frames(*document["frames"]),
        edit_weights=document["edit_weights"],
        traits=document["traits"],
        scope=document["scope"] and Scope(*document["scope"]),
        is_outdated="plan" not in document,
    )
    if knowledge.encoder:
        extras.require(*PACKAGES)
        from gsgrt.storage.vectors import decode_vectors

        labels = learned.spans.width if learned.spans else 0
        learned.vectors = decode_vectors(document["vectors"], labels)
    if isinstance(grammar := decode_grammar(document["grammar"]), Tables):
        for example, form in zip(examples, document.get("forms", ()), strict=False):
            remember_form(example, grammar.notation, terms[form])
    return grammar, learned


def attachments(document: dict[str, Any], rest: bytes, place: Place) -> list[bytes]:
    """The index, which may be empty, and each gazetteer."""
    pieces, start = [], 0
    for size, checksum in [document.get("index", (0, 0)), *document.get("gazetteers", ())]:
        if len(piece := rest[start : (start := start + size)]) < size:
            raise EOFError
        if zlib.crc32(piece) != checksum:
            raise error(ALTERED, place)
        pieces.append(piece)
    if start != len(rest):
        raise error(ALTERED, place)
    return pieces


@in_bulk()
def read_model(path: PathLike) -> list[tuple[Tables | Sources, Learned]]:
    """Its grammar with what that has learned, and then any second one, which votes."""
    place = Place(os.fspath(path))
    try:
        document, rest = unpack(read_bytes(path), place)
        index, *others = attachments(document, rest, place)
        gazetteers = tuple(map(Gazetteer, others))
        with located(place):
            grammar, learned = decode(document, gazetteers)
            second = [decode(document["second"], gazetteers)] if "second" in document else []
        if index:
            from gsgrt.knowledge.index.base import unpack_base  # NumPy is slow to import

            learned.knowledge.base = unpack_base(index, place)
            learned.knowledge.weights = tuple(document["weights"])
        return [(grammar, learned), *second]
    except EOFError:
        raise error("the model file is cut short", place) from None
    except (OSError, zlib.error, ValueError, LookupError, TypeError, RecursionError) as problem:
        raise error(f"the model file is damaged ({problem})", place) from None
