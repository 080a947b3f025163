"""Keeps what `locales` works out in the cache, since even importing that is slow."""

from __future__ import annotations

import pickle
from functools import cache

from gsgdsl.cache import compiler_digest, remembered
from gsgrt.base.digests import digest
from gsgrt.inputs.conventions import Calendar, Numerals


class UnknownLanguage(Exception):
    pass


@cache
def conventions_of(code: str) -> tuple[Numerals, Calendar]:
    def make() -> bytes:
        from gsgdsl.language.locales import conventions, locales_of

        if not (locales := locales_of(code)):
            raise UnknownLanguage
        return pickle.dumps(conventions(locales))

    key = digest([code, compiler_digest()])
    numerals, calendar = pickle.loads(remembered(f"language-{key}", make))
    return numerals, calendar
