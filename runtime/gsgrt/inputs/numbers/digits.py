"""Reads a number that is written in digits, and writes one as a form has it."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from gsgrt.base.patterns import regex

CURRENCIES = "$\u00a2-\u00a5\u20a0-\u20c0"
VULGAR = "\u00bc-\u00be\u2150-\u215e"
PLAIN = regex(r"(-?)([0-9]+)(?:\.([0-9]+))?")
SIGNED = regex(rf"(?:([-+])[{CURRENCIES}]?)?(.+)")
FRACTION = regex(r"(?:([0-9]+)[- ])?([1-9][0-9]?)/([1-9][0-9]{0,2})")
# With any other, two numbers and a slash are more often a date, a score or a name.
DENOMINATORS = (2, 3, 4, 5, 6, 8, 10, 16, 32, 64, 100)
MOST_DECIMALS = 40


def layout(groups: str, point: str) -> re.Pattern[str]:
    """Groups have three digits, or two before the last as in India."""
    grouped = rf"[1-9][0-9]{{0,2}}(?P<mark>[{groups}])(?:[0-9]{{3}}(?P=mark))*[0-9]{{3}}"
    indian = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" * ("," in groups)
    return re.compile(rf"(?P<whole>{grouped}{indian}|[0-9]*)(?:[{point}](?P<part>[0-9]+))?")


# What to try in turn, by the language's decimal mark.
LAYOUTS = {
    ".": [layout(",' ", "."), layout(" ", ",")],
    ",": [layout(".' ", ","), layout("' ", ".")],
    "": [layout(",' ", "."), layout("' ", ",")],
}


def in_ascii(word: str, decimal_mark: str = ".") -> str:
    """With plain digits, separators and fractions in place of any others."""
    if word.isascii():
        return word
    word = re.sub(rf"(?<=\d)(?=[{VULGAR}])", " ", word)
    word = re.sub(f"[{VULGAR}]", lambda found: unicodedata.normalize("NFKC", found[0]), word)
    word = re.sub(r"\d", lambda found: str(int(found[0])), word)
    return word.replace("\u2044", "/").replace("\u066b", decimal_mark or ".").replace("\u066c", "'")


@lru_cache(1 << 12)
def decimal(word: str, decimal_mark: str) -> str | None:
    """The word with a point and no groups. It keeps its zeros."""
    if not (signed := SIGNED.fullmatch(in_ascii(word, decimal_mark))):
        return None
    for pattern in LAYOUTS[decimal_mark]:
        found = pattern.fullmatch(signed[2])
        if found and (decimal_mark != "." or pattern is LAYOUTS["."][0] or found["mark"]):
            whole = re.sub("[^0-9]", "", found["whole"]) or "0"
            return "-" * (signed[1] == "-") + whole + (f".{found['part']}" if found["part"] else "")
    return None


def fraction(word: str) -> Fraction | None:
    signed = SIGNED.fullmatch(in_ascii(word))
    if not signed or not (found := FRACTION.fullmatch(signed[2])):
        return None
    part = Fraction(int(found[2]), denominator := int(found[3]))
    if part >= 1 or part.denominator != denominator or denominator not in DENOMINATORS:
        return None
    return (int(found[1] or 0) + part) * (-1 if signed[1] == "-" else 1)


def unpadded(plain: str) -> str:
    return re.sub(r"^(-?)0+(?=[0-9])", r"\1", plain)


def trimmed(plain: str) -> str:
    """Without the zeros and the sign that say nothing."""
    whole, _, part = plain.removeprefix("-").partition(".")
    text = f"{whole.lstrip('0') or '0'}.{part}".rstrip("0").rstrip(".")
    return "-" * (plain[0] == "-" and text != "0") + text


def written(value: Fraction) -> str | None:
    """None if no decimal is exactly the value."""
    if value.denominator == 1:
        return str(value.numerator)
    shifted = abs(value) * 10**MOST_DECIMALS
    if shifted.denominator != 1:
        return None
    whole, part = divmod(shifted.numerator, 10**MOST_DECIMALS)
    return trimmed(f"{'-' * (value < 0)}{whole}.{part:0{MOST_DECIMALS}}")
