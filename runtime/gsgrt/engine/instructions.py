"""The instructions that a grammar's cases are made of."""

from __future__ import annotations

from enum import IntEnum, auto

TESTED = 64  # is added to an operation that fails if it gives 0
FORBIDDEN = 15  # in a renaming, which has four bits for each variable


class Op(IntEnum):
    """The same numbers as in csrc/model/interpret.c."""

    # Only a table needs these.
    LITERAL = 0
    END = auto()
    # Statements. All but the first two begin with the local that they set.
    REQUIRE = auto()
    EMIT = auto()
    LET = auto()  # a term, and it fails if there is none
    MASK = auto()
    EACH_KID = auto()
    EACH_SUBSET = auto()
    # Functions.
    UNIT = auto()
    CONSTANT = auto()
    VARIABLE = auto()
    KID = auto()
    HALF = auto()
    COUPLE = auto()
    BUILD = auto()
    RENAME = auto()
    RESTRICT = auto()
    MEET = auto()
    MATCH_VARIABLE = auto()
    MATCH_LAMBDA = auto()
    MATCH_APPLY = auto()
    MATCH_BAG = auto()
    TAIL = auto()
    CUTS = auto()
    MEMBERS = auto()
    PICK = auto()
    SHARE = auto()
    EXHAUSTED = auto()
    BIT = auto()
    BOTH = auto()
    EITHER = auto()
    WITHOUT = auto()
