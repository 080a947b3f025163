"""Keeps Lark's tables in the cache, since building them takes longer than parsing a grammar."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import lark

from gsgdsl.cache import cached, digest
from gsgrt.base.errors import GsgError

FILE = "parser"


def lalr_parser(text: str, **options: Any) -> lark.Lark:
    def fresh() -> lark.Lark:
        return lark.Lark(text, parser="lalr", **options)

    def build(folder: Path) -> None:
        with open(folder / FILE, "wb") as file:
            fresh().save(file)

    key = digest([text, repr(options), lark.__version__, sys.version])
    try:
        with open(cached(f"syntax-{key}", build) / FILE, "rb") as file:
            return lark.Lark.load(file)
    except (GsgError, OSError):  # checking a grammar needs no cache
        return fresh()
