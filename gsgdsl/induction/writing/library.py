"""The fixed parts of written grammars, from grammars/auto.

They are copied in and not imported, so that a written grammar can be edited in one file, and
means the same under a later release.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache

from gsgdsl.induction.writing.statements import Verbatim
from gsgdsl.resources import bundled
from gsgrt.base.files import read_text

STATEMENT = re.compile(
    r"^(?:#.*\n)*(?!gsg )(?:feature +|preterminal +)?(?P<subject>\w+).*(?:\n .*)*", re.MULTILINE
)


@cache
def library(name: str) -> Mapping[str, Verbatim]:
    """Each statement with the comment right above it, by the name it declares or its keyword."""
    text = read_text(bundled("grammars") / "auto" / f"{name}.gsg")
    return {match["subject"]: Verbatim(match[0]) for match in STATEMENT.finditer(text)}
