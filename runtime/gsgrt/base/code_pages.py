"""Reads lines that are not UTF-8. They are Windows-1252, unless another code page makes more sense.

Statistical detectors need far more text than one short sentence, so this asks only whether a
reading looks like writing at all. Where two do, the user is told.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from gsgrt.base.errors import Place, error, warn

WESTERN = "cp1252"
# Python's name for each, and ours. Those that are most often taken for Windows-1252 come first.
OTHERS = {
    "cp1250": "Windows-1250",
    "mac_roman": "Mac Roman",
    "iso8859_2": "ISO 8859-2",
    "cp1254": "Windows-1254",
    "cp1257": "Windows-1257",
    "cp850": "DOS code page 850",
    "cp1251": "Windows-1251",
    "koi8_r": "KOI8-R",
    "cp1253": "Windows-1253",
    "cp1255": "Windows-1255",
    "cp1256": "Windows-1256",
    "cp866": "DOS code page 866",
    "cp874": "Windows-874",
    "shift_jis": "Shift JIS",
    "gb2312": "GB 2312",
    "big5": "Big5",
    "euc_jp": "EUC-JP",
    "euc_kr": "EUC-KR",
}
MOST_NAMED = 4
SAVE_AS = "save the file as UTF-8"
# A word with a byte above ASCII. The byte after one may be the second half of its character.
WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+(?:[\x80-\xff]++[@-~]?[A-Za-z]*+)++")
# What other scripts' code pages look like when read as Windows-1252, and no language does.
GARBLED = re.compile(
    "[\u00c0-\u00ff]{4}|[\u00a1-\u00ff]{5}|[\u0192\u201a\u02c6]\\S[\u0192\u201a\u02c6]"
    "|(?<![A-Za-z\u00c0-\u00ff])[\u00c0-\u00ff]{3}(?![A-Za-z])"
    "|[\u00c0-\u00ff][\u00a2-\u00a9\u00ac\u00af\u00b1\u00b5-\u00b9\u00bc-\u00bf]"
    "|[\u00a1-\u00bf]{2}[\u00c0-\u00ff][\u00a1-\u00ff]"
)
SOME_UTF8 = re.compile(rb"[\xe2-\xf3][\x80-\xbf]{2}|[\xc2\xc3][\xa1-\xaa]")
# Apostrophes, quotes, dashes, dots, spaces, and the signs of units, ordinals and trade marks.
IN_WORDS = (
    "\u2018\u2019\u00b4\u201c\u201d\u201e\u00ab\u00bb\u2013\u2014\u2026\u00b7\u2022\u00a0\u00ad"
    "\u00b0\u00b5\u00aa\u00ba\u00ae\u2122\u3001\u3002\uff0c\uff01\uff1f\u30fc"
)
NEVER_TYPED = re.compile("^BOX|BLOCK$|SHADE$|^BLACK SQUARE|^HALFWIDTH|^REPLACEMENT")
# A word's shape has a and A for ASCII letters, l and L for other Latin ones, x and X for those of
# other scripts, * for a sign that belongs outside words, and ! for what nobody types.
ODD_SHAPE = re.compile(r"!|[al]L|lA(?!a)|[xX][aAlL]|[aAlL][xX]|xX|[aAlLxX]\*+[aAlLxX]|[lL]{4}")


@cache
def shape_of(character: str) -> str:
    category, name = unicodedata.category(character), unicodedata.name(character, "")
    if character in IN_WORDS or (character.isascii() and not character.isalpha()):
        return " "
    if category in ("Cc", "Cn", "Co", "Sk", "Lm") or NEVER_TYPED.search(name):
        return "!"
    if category[0] not in "LM":
        return "*"
    if character == "\u00df":  # the sharp s stays small among capitals
        return " "
    is_plain = character.isascii() or character == "\u0131"  # a dotless i has no accent
    shape = "a" if is_plain else "l" if name.startswith("LATIN") else "x"
    return shape.upper() if character.isupper() else shape


@lru_cache(2**14)
def is_writing(word: bytes, code_page: str) -> bool:
    return not ODD_SHAPE.search("".join(map(shape_of, word.decode(code_page, "replace"))))


def reading(word: bytes, code_page: str) -> str:
    return word.decode(code_page, "replace").rstrip("[\\]{|}")


def other_readings(words: list[bytes], code_pages: list[str]) -> str:
    """One word, as each code page has it."""
    differ = (w for w in words if reading(w, code_pages[0]) != reading(w, WESTERN))
    word = max(differ, key=lambda word: not is_writing(word, WESTERN), default=words[0])
    texts: dict[str, str] = {}
    for page in code_pages:
        texts.setdefault(reading(word, page), OTHERS[page])
    texts.pop(reading(word, WESTERN), None)
    # Signs and capitals are what a wrong code page gives.
    ordered = sorted(texts, key=lambda text: ("*" in map(shape_of, text), text[1:].isupper()))
    return " or ".join(f'{texts[text]} ("{text[:40]}")' for text in ordered[:MOST_NAMED])


class LegacyLines:
    """Decodes one file's lines, and keeps the code pages in which all of them make sense."""

    def __init__(self) -> None:
        self.rivals = list(OTHERS)
        self.first_differences: dict[str, tuple[Place, list[bytes]]] = {}
        self.first_oddity: tuple[Place, bytes] | None = None

    def decode(self, data: bytes, place: Place) -> str:
        text, words = data.decode(WESTERN, "replace"), WORD.findall(data)
        odd = [word for word in words if not is_writing(word, WESTERN)]
        # Some UTF-8 in the line means that the rest of it is damaged, or else a wide code page.
        is_wrong = "\ufffd" in text or SOME_UTF8.search(data) or GARBLED.search(text)
        fitting = [page for page in self.rivals if all(is_writing(w, page) for w in words)]
        if is_wrong or (odd and fitting):
            others = other_readings(words, fitting) if fitting else ""
            likely = f"; it may be {others}" * bool(others)
            raise error(f"the line is neither UTF-8 nor Windows-1252{likely}", place, SAVE_AS)
        self.rivals = fitting
        for page in fitting:
            if page not in self.first_differences and data.decode(page, "replace") != text:
                self.first_differences[page] = place, words
        if odd and not self.first_oddity:
            self.first_oddity = place, odd[0]
        return text

    def warn_of_doubt(self) -> None:
        """At the end of the file, since any line may rule a code page out."""
        read_as, hint = "this is not UTF-8, and is read as Windows-1252", f"to be sure, {SAVE_AS}"
        if rivals := [page for page in self.rivals if page in self.first_differences]:
            place, words = self.first_differences[rivals[0]]
            warn(f"{read_as}, but it may be {other_readings(words, rivals)}", place, hint)
        elif self.first_oddity:
            place, word = self.first_oddity
            warn(f'{read_as}, which gives "{reading(word, WESTERN)[:40]}"', place, hint)
