"""Reads a code such as "en-GB", whose region orders and marks the figures of dates and times."""

from __future__ import annotations

from typing import NamedTuple

from babel import Locale, UnknownLocaleError
from babel.languages import get_official_languages

UNDETERMINED = "und"  # BCP 47's code for a language that is not known


class Locales(NamedTuple):
    """They differ only if CLDR does not have the language in the region."""

    words: Locale | None  # or none, if the language is undetermined
    figures: Locale


def locale_of(code: str) -> Locale | None:
    try:
        return Locale.parse(code.replace("-", "_")) if code.isascii() else None
    except (ValueError, UnknownLocaleError):
        return None


def locales_of(code: str) -> Locales | None:
    language, _, region = code.replace("_", "-").rpartition("-")
    if language != UNDETERMINED and (locale := locale_of(code)):
        return Locales(locale, locale)
    words = None if language == UNDETERMINED else locale_of(language)
    spoken = get_official_languages(region, de_facto=True)
    figures = next(filter(None, (locale_of(f"{other}-{region}") for other in spoken)), None)
    return Locales(words, figures) if figures and (words or language == UNDETERMINED) else None
