"""What asking gives back."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any

from gsgrt.databases.cells import Cell, flat
from gsgrt.parsing.results import ParseResult


@dataclass(frozen=True)
class Answer:
    """The rows of a question's best parse. With no parse it is false, and `result` says why.

    Attributes:
        result: The question's parses.
        query: The SQL, with its values in place.
        columns: The names of the columns.
        rows: At most the database's `max_rows`.
        truncated: Whether there were more rows.
    """

    result: ParseResult
    query: str = ""
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[Cell, ...], ...] = ()
    truncated: bool = False

    def __bool__(self) -> bool:
        return bool(self.result)

    @property
    def confidence(self) -> float:
        """That of the best parse, or 0 with none."""
        return self.result[0].confidence if self.result else 0.0

    def as_dict(self) -> dict[str, Any]:
        """What `gsgc ask --json` prints."""
        table = {"columns": list(self.columns), "rows": list(map(list, self.rows))}
        return {**self.result.as_dict(), "query": self.query, **table, "truncated": self.truncated}

    def _repr_html_(self) -> str:
        if not self.result:
            return self.result._repr_html_()
        lines = (
            "".join(f"<{tag}>{html.escape(str(flat(cell)))}</{tag}>" for cell in row)
            for tag, row in [("th", self.columns), *(("td", row) for row in self.rows)]
        )
        heading = f"<p><code>{html.escape(self.query)}</code> ({self.confidence:.0%})</p>"
        return f"{heading}<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
