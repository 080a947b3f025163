"""What the checks of tables share."""

from __future__ import annotations

MOST_PARTS = 1 << 16  # of a term or a schema, for each of which C takes room on its stack


def require(is_sound: object, subject: str) -> None:
    if not is_sound:
        raise ValueError(f"in its grammar's tables, {subject} is malformed")
