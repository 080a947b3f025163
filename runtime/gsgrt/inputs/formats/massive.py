"""MASSIVE's JSON Lines, whose `annot_utt` marks slots as in `dim the [place : porch] lamp`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from gsgrt.base.errors import Place, error, warn
from gsgrt.inputs.formats.frames import Piece, evened, marked_pair, tidy
from gsgrt.inputs.formats.pairs import Pair

MARK = re.compile(r"\[([^\[\]:]+):([^\[\]]*)\]")


def is_massive(fields: dict[str, Any]) -> bool:
    return "annot_utt" in fields


def pieces_of(annotated: str, place: Place) -> Iterator[Piece]:
    parts = MARK.split(annotated)
    if any(re.search(r"\[[^\[\]]+ : ", text) for text in parts[::3]):
        raise error("a mark is never closed", place, "write it as [slot : text]")
    yield parts[0], ()
    for slot, text, after in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        yield from ((text.strip(), [(slot, "")]), (after, ()))


def spaced_as(pieces: list[Piece], sentence: str) -> list[Piece]:
    """In a script without spaces, the annotation has some around its marks."""
    letters = ["".join(text.split()) for text, _ in pieces]
    if "".join(letters) != "".join(sentence.split()):
        return pieces
    ends = [0, *(match.end() for match in re.finditer(r"\S", sentence))]
    spaced, count = list[Piece](), 0
    for text, (_, labels) in zip(letters, pieces, strict=True):
        spaced.append((sentence[ends[count] : ends[count + len(text)]], labels))
        count += len(text)
    return spaced


def read_massive(fields: dict[str, Any], place: Place) -> Pair:
    annotated, intent, sentence = map(fields.get, ("annot_utt", "intent", "utt"))
    if not (isinstance(annotated, str) and isinstance(intent, str | int)):
        raise error('expected "annot_utt" and "intent", each with a string', place)
    pieces = list(pieces_of(evened(annotated), place))
    if isinstance(sentence, str):
        pieces = spaced_as(pieces, evened(sentence))
    return marked_pair(tidy(str(intent)), pieces, place)


def warn_of_partitions(partitions: Counter[str], file: str) -> None:
    """MASSIVE has its training, dev and test sets in one file."""
    if len(partitions) > 1:
        counts = ", ".join(f"{count} {name}" for name, count in partitions.most_common())
        hint = 'to keep some for testing, split the file by its lines\' "partition"'
        warn(f"all the partitions are read: {counts}", Place(file), hint)
