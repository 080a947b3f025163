"""Keeps Lark's tables in the cache, since building them takes longer than parsing a grammar."""

from __future__ import annotations

import io
import sys
from typing import Any

import lark

from gsgdsl.cache import remembered
from gsgrt.base.digests import digest


def lalr_parser(text: str, **options: Any) -> lark.Lark:
    def make() -> bytes:
        lark.Lark(text, parser="lalr", **options).save(file := io.BytesIO())
        return file.getvalue()

    key = digest([text, repr(options), lark.__version__, sys.version])
    return lark.Lark.load(io.BytesIO(remembered(f"lalr-{key}", make)))
