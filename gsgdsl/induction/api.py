"""The public functions of induction. Each imports its work, which parsing alone does not need."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gsgrt.corpus import Example
from gsgrt.errors import Place, error
from gsgrt.evaluation import Score
from gsgrt.files import PathLike, write_atomically

Data = PathLike | Sequence[PathLike | Example]


@dataclass(frozen=True)
class Induced:
    """What a new grammar has, the number of pairs that it is from, and those that gave nothing."""

    rules: int
    lexemes: int
    pairs: int
    unaligned: tuple[Example, ...]


def check_free(output: PathLike, overwrite: bool) -> None:
    if os.path.isfile(output) and not overwrite:
        hint = "choose another name, or give --overwrite"
        raise error("the file already exists", Place(os.fspath(output)), hint)


def induce(
    grammar: PathLike,
    data: Data,
    output: PathLike,
    *,
    method: str = "ghkm",
    lexicon: PathLike | None = None,
    types: PathLike | None = None,
    alignments: PathLike | None = None,
    height: int | None = None,
    extend: bool = False,
    overwrite: bool = False,
) -> Induced:
    """Writes a grammar with rules learned from `data`, which is files or examples.

    It takes only the declarations of `grammar`. With `extend` it imports all of that instead, and
    has rules only for the pairs that it cannot derive.
    """
    from gsgdsl.induction.inducing import Inducer

    check_free(output, overwrite)
    inducer = Inducer(grammar, method, height, lexicon, types)
    examples = inducer.read(data)
    text, found = inducer.induce(examples, alignments, output if extend else None)
    check_free(output, overwrite)
    write_atomically(output, text.encode())
    return found


def crossval_induced(
    grammar: PathLike,
    data: Data,
    folds: int = 10,
    *,
    method: str = "ghkm",
    height: int | None = None,
    **options: Any,
) -> Score:
    """As `Grammar.crossval`, but each fold's rules are induced from its own training pairs."""
    from gsgdsl.induction.folds import crossval
    from gsgdsl.induction.inducing import Inducer

    inducer = Inducer(grammar, method, height, options.get("lexicon"), options.get("types"))
    return crossval(inducer, inducer.read(data), folds, **options)


def propose(
    grammar: PathLike,
    trees: PathLike,
    output: PathLike,
    *,
    beliefs: PathLike,
    lexicon: PathLike | None = None,
    overwrite: bool = False,
) -> int:
    """Writes `lexicon` with more entries, from parsed text that names what `beliefs` relate.

    Gives how many are new.
    """
    from gsgdsl.induction.proposing import proposals

    check_free(output, overwrite)
    text, count = proposals(grammar, trees, beliefs, lexicon)
    write_atomically(output, text.encode())
    return count
