"""A question's pieces as items: those that mean something alone, each with the marks before it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from gsgrt.questions.reading.functions import Piece, pieces_of
from gsgrt.questions.reading.words import Word

# Pieces that bear on the next item,
DENIED, EITHER, AND, APART, COMMA = "denied", "either", "and", "apart", "comma"
ALSO, THAT, HAS = "also", "that", "has"
MARKS = frozenset({DENIED, EITHER, AND, APART, COMMA, ALSO, THAT, HAS})
# and on the whole question.
FLAGS = frozenset({"figure", "zeros", "different", "summing", "averaging", "follow"})
FLAGS |= {"sorting", "direction"}

MENTIONS = frozenset({"thing", "hint", "owner"})
AGGREGATED = frozenset({"count", "sum", "avg", "min", "max", "total", "per", "share"})
OUTPUTS = frozenset({"thing", "field", "unit", "amount", *AGGREGATED})
GROUPINGS = frozenset({"by", "each"})
RANKS = frozenset({"rank", "extreme", "ranking"})
CONDITIONS = frozenset({"test", "versus", "compare", "during", "present", "like", "event", "among"})
UNSAID = ("unsaid",)

Cue = tuple[str, str]  # a small word, and the lists of the names that it leans towards


@dataclass(frozen=True, eq=False)
class Item:
    piece: Piece
    marks: frozenset[str] = frozenset()
    cues: tuple[Cue, ...] = ()
    follows_verb: bool = False

    @property
    def kind(self) -> str:
        return self.piece[0]  # type: ignore[no-any-return]

    @property
    def is_adjoined(self) -> bool:
        """Whether nothing stands between it and the item before."""
        return not (self.marks or self.cues or self.follows_verb)

    @property
    def word(self) -> Word | None:
        return next(words_of(self.piece), None)

    def saying(self, *piece: Any) -> Item:
        return replace(self, piece=piece)


def words_of(piece: Piece) -> Iterator[Word]:
    for part in piece[1:]:
        if isinstance(part, Word):
            yield part
        elif type(part) is tuple:
            yield from words_of(part)


def is_vague(noun: Piece) -> bool:
    return any(word.is_vague for word in words_of(noun))


@dataclass
class Question:
    items: list[Item] = field(default_factory=list)
    flags: dict[str, Piece] = field(default_factory=dict)
    verbs: list[str] = field(default_factory=list)  # they may bear on any choice
    unknown: list[Word] = field(default_factory=list)
    is_odd: bool = False  # it has a relative pronoun with nothing to relate to
    last_marks: frozenset[str] = frozenset()  # which no item follows

    @staticmethod
    def of(form: Piece) -> Question:
        question, marks, cues, has_verb = Question(), set[str](), list[Cue](), False
        for piece in pieces_of(form):
            kind = piece[0]
            if kind in MARKS:
                marks ^= {kind} if kind == DENIED else {kind} - marks
            elif kind in FLAGS:
                question.flags[kind] = piece
            elif kind == "relative":
                question.is_odd |= not question.items
            elif kind == "cue":
                cues.append(piece[1:])
                question.verbs += [piece[1]] if not question.items else []
            elif kind == "verb":
                question.verbs.append(piece[1].key)
                has_verb = True
            elif kind == "unknown":
                question.unknown.append(piece[1])
            elif kind:
                question.items.append(Item(piece, frozenset(marks), tuple(cues), has_verb))
                marks, cues, has_verb = set(), [], False
        if cues and question.items:  # as in "where is it from"
            question.items[0] = replace(question.items[0], cues=(*question.items[0].cues, *cues))
        question.last_marks = frozenset(marks)
        return question
