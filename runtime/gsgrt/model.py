"""A trained grammar."""

from __future__ import annotations

import threading
from collections.abc import Sequence

from gsgrt.corpus import Example, read_examples
from gsgrt.errors import error
from gsgrt.evaluation import Score, judge
from gsgrt.files import PathLike
from gsgrt.modelfile import write_model
from gsgrt.parsing import MAX_STEPS, Parser, ParseResult
from gsgrt.tables import Tables
from gsgrt.training import Learned, Progress, no_progress

MAX_K = 100_000


class Model:
    """Get one from `Grammar.train` or `gsgdsl.load`. Threads may share it."""

    def __init__(self, tables: Tables, learned: Learned) -> None:
        self._tables, self._learned = tables, learned
        self._local = threading.local()

    @property
    def _parser(self) -> Parser:
        parser: Parser | None = getattr(self._local, "parser", None)
        if parser is None:
            parser = self._local.parser = Parser(self._tables, self._learned)
        return parser

    @property
    def underivable(self) -> list[Example]:
        """The training pairs that have no derivation. Only the prior learned from them."""
        return [self._learned.examples[index] for index in self._learned.underivable]

    @property
    def ill_typed(self) -> list[Example]:
        """The training pairs whose forms break the types. They were trained on all the same."""
        return [self._learned.examples[index] for index in self._learned.ill_typed]

    @property
    def overloads(self) -> list[str]:
        """Signatures that were added to the types, because many training forms need each."""
        return [str(signature) for signature in self._learned.overloads]

    def read_examples(self, path: PathLike) -> list[Example]:
        return read_examples(path, self._tables.notation)

    def parse(self, sentence: str, k: int = 1, *, max_steps: int = MAX_STEPS) -> ParseResult:
        """The k most probable forms."""
        if not 1 <= k <= MAX_K:
            raise error(f"k must be from 1 to {MAX_K}")
        if not 1 <= max_steps < 2**62:
            raise error("max_steps must be at least 1, and below 2**62")
        return self._parser.parse(sentence, k, max_steps)

    def evaluate(self, examples: Sequence[Example], *, progress: Progress = no_progress) -> Score:
        outcomes = []
        for example in examples:
            outcomes.append(judge(self._tables.notation, example, self.parse(example.sentence)))
            progress("Parsing", len(outcomes), len(examples))
        return Score(tuple(outcomes))

    def save(self, path: PathLike) -> None:
        write_model(path, self._tables.sources, self._learned)
