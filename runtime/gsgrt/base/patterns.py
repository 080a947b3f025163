"""Regular expressions that cost nothing until they are used."""

from __future__ import annotations

import re
from typing import Any, cast


class LazyPattern:
    def __init__(self, pattern: str, flags: int) -> None:
        self.arguments = pattern, flags

    def __getattr__(self, name: str) -> Any:
        """Python asks only once for each name, so later uses are as quick as a pattern's own."""
        if name.startswith("__"):
            raise AttributeError(name)
        setattr(self, name, member := getattr(re.compile(*self.arguments), name))
        return member


def regex(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """For a module's constants. Compiling them all would take a tenth of the time to start."""
    return cast("re.Pattern[str]", LazyPattern(pattern, flags))
