"""Learns the parts of a language's number words from how CLDR's rules spell some numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress

from babel import Locale
from unicode_rbnf import RbnfEngine
from unicode_rbnf.engine import RbnfError

from gsgrt.inputs.conventions import Numerals
from gsgrt.inputs.numbers.reader import NumberReader, folded

CARDINAL = re.compile(r"spellout-(?:numbering|cardinal)(?!.*(?:year|days|financial|native))")
ORDINAL = re.compile(r"spellout-ordinal")
SCALES = [10**power for power in (2, 3, 4, 5, 6, 7, 8, 9, 12)]
# These bring out a scale's plural forms.
MULTIPLES = (2, 3, 5, 1, 4, 6, 7, 8, 9, 11, 21)
HUNDREDS = (102, 120, 188, 261, 999)
PROBES = (345, 1234, 12_000, 23_456, 200_000, 654_321, 7_000_000, 12_345_678)


def key_of(spelling: str) -> str:
    return " ".join(re.split(r"[\s\u00ad\u200b,-]+", folded(spelling))).strip()


class Speller:
    def __init__(self, engine: RbnfEngine) -> None:
        self.engine = engine

    def texts(self, number: float, kind: re.Pattern[str] = CARDINAL) -> list[str]:
        found = []
        for name, rules in self.engine.rulesets.items():
            if kind.match(name) and not rules.is_private:
                with suppress(RbnfError, RecursionError):
                    found.append("".join(self.engine.iter_format_number(number, name)))
        return found

    def keys(self, number: float, kind: re.Pattern[str] = CARDINAL) -> list[str]:
        keys = dict.fromkeys(map(key_of, self.texts(number, kind)))
        return [key for key in keys if key and not re.search(r"[\d#]", key)]


def between(keys: Iterable[str], fronts: Iterable[str], backs: Iterable[str]) -> list[str]:
    """What each key has besides its longest front and back."""
    found = []
    for key in keys:
        front = max((front for front in fronts if key.startswith(front)), key=len, default=None)
        rest = key[len(front or "") :]
        back = max((back for back in backs if rest.endswith(back)), key=len, default=None)
        if front is not None and back is not None:
            found.append(rest[: len(rest) - len(back)].strip())
    return [middle for middle in dict.fromkeys(found) if any(map(str.isalpha, middle))]


def values_of(numerals: Numerals, keys: Iterable[str]) -> list[object]:
    reader = NumberReader(numerals)
    return [(reading := reader.word(key)) and reading.value for key in keys]


def add_scale(numerals: Numerals, speller: Speller, scale: int) -> None:
    """A multiple that is not a known number and a scale becomes a word of its own."""
    spelled = {times: speller.keys(times * scale) for times in MULTIPLES}
    if all(value == 2 * scale for value in values_of(numerals, spelled[2])):
        return
    for times, keys in spelled.items():
        fronts = [f"{key} " for key in speller.keys(times)]
        is_joined = times == 2 and not any(" " in key for key in keys)
        is_joined &= all(key[1:] == spelled[3][0][1:] for key in keys[:1] if spelled[3])
        for word in between(keys, speller.keys(times) if is_joined else fronts, [""]):
            if word not in numerals.cardinals and " " not in word:
                numerals.scales.setdefault(word, scale)
    for key in spelled[1]:
        if " " not in key and key + " " in "".join(f"{other} " for other in spelled[3]):
            numerals.scales.setdefault(key, scale)
    for times in (2, 3):  # it may lose its plural when more follows
        fronts, backs = ([f"{k} " for k in speller.keys(times)], [f" {k}" for k in speller.keys(2)])
        for word in between(speller.keys(times * scale + 2), fronts, backs):
            if " " not in word and numerals.cardinals.get(word, scale) == scale:
                numerals.scales.setdefault(word, scale)
    multiples = [(key, times * scale) for times in range(1, 10) for key in spelled[times]]
    read = values_of(numerals, (key for key, _ in multiples))
    for (key, number), value in zip(multiples, read, strict=True):
        if value != number:
            numerals.cardinals.setdefault(key, number)
    ones = speller.keys(1)
    if scale == 100:  # it may have another form when more follows
        for key in between(speller.keys(101), [""], [f" {one}" for one in ones]):
            if (first := key.split()[0]) not in numerals.cardinals | numerals.scales:
                numerals.cardinals[first] = scale
    known = [*numerals.scales, *(key for key, n in numerals.cardinals.items() if n == scale)]
    fronts = known + [f"{one}{gap}{key}" for one in ones for key in known for gap in ("", " ")]
    for link in between(speller.keys(scale + 1), fronts, ones):
        if link not in numerals.links and not numerals.cardinals.get(link) and " " not in link:
            numerals.links.append(link)


def misread(numerals: Numerals, speller: Speller, numbers: Iterable[int]) -> dict[str, int]:
    spelled = {key: number for number in numbers for key in speller.keys(number)}
    read = zip(spelled.items(), values_of(numerals, spelled), strict=True)
    return {key: number for (key, number), value in read if value != number}


def numerals_of(locale: Locale) -> Numerals:
    numerals, supported = Numerals(), RbnfEngine.get_supported_languages()
    codes = (f"{locale.language}_{locale.territory}", f"{locale.language}_{locale.script}")
    if not (code := next((c for c in (*codes, locale.language) if c in supported), "")):
        return numerals
    speller = Speller(RbnfEngine.for_language(code))
    if not speller.keys(2):  # a region's file may hold only what it changes
        speller = Speller(RbnfEngine.for_language(locale.language))
    for number in range(100):
        for key in speller.keys(number):
            numerals.cardinals.setdefault(key, number)
    for scale in SCALES:
        add_scale(numerals, speller, scale)
        if scale == 100 and misread(numerals, speller, HUNDREDS):  # their parts run together
            numerals.cardinals = misread(numerals, speller, range(101, 1000)) | numerals.cardinals
    for key, number in misread(numerals, speller, range(10_000, 100_000, 10_000)).items():
        front, _, scale_word = key.rpartition(" ")  # a number may have another form before it
        if front and numerals.scales.get(scale_word) == 1000:
            numerals.cardinals.setdefault(front, number // 1000)
    if any(values_of(numerals, misread(numerals, speller, PROBES))):
        # The language builds its large numbers in some other way.
        numerals.scales = {}
        numerals.cardinals = {key: n for key, n in numerals.cardinals.items() if n < 1000}
        numerals.cardinals = misread(numerals, speller, range(100, 1000)) | numerals.cardinals
    for number in range(1, 100):
        for key in speller.keys(number, ORDINAL):
            if key not in numerals.cardinals:
                numerals.ordinals.setdefault(key, number)
    numerals.minus = between(speller.keys(-4), [""], speller.keys(4))
    points = between(speller.keys(2.5), speller.keys(2), speller.keys(5))
    numerals.points = [point for point in points if " " not in point]
    spelled = (key for n in (*PROBES, *SCALES, *(2 * n for n in SCALES)) for key in speller.keys(n))
    reader = NumberReader(numerals)
    numerals.fragments = sorted({w for key in spelled for w in key.split() if not reader.atoms(w)})
    return numerals
