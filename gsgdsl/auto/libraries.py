"""Finds the shipped libraries for a language: `german_usage` and `german_values` are German's."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache

from gsgdsl.auto.splitting import (
    ENGLISH,
    ENGLISH_USAGE,
    SAMPLE,
    formalism_of,
    language_in,
    speaks,
)
from gsgdsl.induction.writing.statements import Declaration, with_strings
from gsgdsl.resources import bundled
from gsgrt.base.files import read_text


@cache
def languages() -> dict[str, str]:
    """The name of each language that has a library of values, by its code."""
    names = {}
    for file in sorted(bundled("grammars").glob("*_values/*_values.gsg")):
        if code := re.search(r'^language "(\w+)"', read_text(file), re.MULTILINE):
            names[code[1]] = file.stem.removesuffix("_values")
    return names


def usage_of(code: str) -> Declaration:
    return Declaration(f"import {languages()[code]}_usage")


def code_of(splitting: Sequence[Declaration]) -> str:
    """Of the language that the statements have, without any region."""
    used = (code for code in languages() if usage_of(code) in splitting)
    told = language_in(splitting).partition("-")[0]
    return "en" if ENGLISH in splitting else next(used, told)


def with_usage(splitting: list[Declaration], sentences: Sequence[str]) -> list[Declaration]:
    """With the function words of a language other than English, if the sentences are in one."""
    if ENGLISH in splitting or ENGLISH_USAGE in splitting:
        return splitting
    told, sample = language_in(splitting), sentences[:: len(sentences) // SAMPLE + 1]
    codes = [code for code in languages() if code != "en" and told in ("", code)]
    shares = {code: speaks(sample, formalism_of([usage_of(code)]).usage) for code in codes}
    best = max(shares, key=shares.__getitem__, default="")
    return [*splitting, usage_of(best)] if best and (told or shares[best]) else splitting


def with_values(splitting: list[Declaration], is_ascii: bool) -> list[Declaration]:
    """A language with no library has CLDR's words. One that the sentences are too few to show is
    taken for English if its letters allow, and has only figures if they do not."""
    code, told = code_of(splitting) or "en" * is_ascii, language_in(splitting)
    if code not in languages():
        return [*splitting, Declaration("import cldr_values" if told else "import values")]
    others = [statement for statement in splitting if "language" not in statement.keywords]
    region = [with_strings("replace language", told)] if told not in ("", code) else []
    return [*others, Declaration(f"import {languages()[code]}_values"), *region]
