"""Names for the categories of a written grammar."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable


class Names:
    """Gives each category a name that no other has."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)

    def new(self, *texts: str) -> str:
        words = re.findall(
            r"[A-Z]?[a-z0-9]+|[A-Z0-9]+(?![a-z])", re.sub(r"\b(IN|SL):", "", " ".join(texts))
        )
        stem = "".join(word.capitalize() for word in words)
        stem = stem if re.match(r"[A-Z].*[a-z]", stem) else f"Part{stem}"
        numbered = (f"{stem}{number}" if number > 1 else stem for number in itertools.count(1))
        self.taken.add(name := next(name for name in numbered if name not in self.taken))
        return name
