"""The limits on input. An environment variable raises each, up to a ceiling."""

from __future__ import annotations

import os
from dataclasses import dataclass

from gsgrt.base.errors import error


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int
    ceiling: int
    unit: str

    @property
    def value(self) -> int:
        if not (text := os.environ.get(self.variable)):
            return self.default
        if not (text.isdecimal() and len(text) < 20 and 1 <= int(text) <= self.ceiling):
            raise error(f"{self.variable} must be a whole number from 1 to {self.ceiling}")
        return int(text)

    def refusal(self, subject: str) -> str:
        how = f"set {self.variable} to raise the limit, up to {self.ceiling}"
        return f"{subject} has more than {self.value} {self.unit} ({how})"


WORDS = Limit("GSG_MAX_WORDS", 250, 1000, "words")
DEPTH = Limit("GSG_MAX_DEPTH", 200, 600, "levels of nesting")
LINE = Limit("GSG_MAX_LINE", 2**20, 2**30, "bytes")
FILE = Limit("GSG_MAX_FILE", 2**30, 2**40, "bytes")
REQUEST = Limit("GSG_MAX_REQUEST", 2**16, 2**30, "bytes")
CHAT = Limit("GSG_MAX_CHAT", 2**25, 2**30, "bytes")
QUEUE = Limit("GSG_MAX_QUEUE", 512, 2**20, "requests")
