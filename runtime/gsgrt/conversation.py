"""One user's dialogue with a model."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from gsgrt.batch_parser import BatchParser
from gsgrt.parsing.results import ParseResult


class Conversation:
    """Gives each turn the form so far as its `previous`. Keep one for each user.

    Attributes:
        form: The last answer, or the last incomplete call. Set it to None to start afresh.
        names: More values for each slot, for every turn.
    """

    def __init__(self, model: BatchParser, names: Mapping[str, Any] | None = None) -> None:
        self._model, self.names = model, names
        self.form: str | None = None

    def parse(
        self,
        sentence: str,
        k: int = 1,
        *,
        prompt: str | None = None,
        now: str | datetime | None = None,
        **options: Any,
    ) -> ParseResult:
        """As `Model.parse`. `prompt` is what the program last said. No answer leaves `form`."""
        context = {"previous": self.form, "prompt": prompt, "now": now, "names": self.names}
        result = self._model.parse(sentence, k, context=context, **options)
        self.form = result._form_so_far or self.form
        return result
