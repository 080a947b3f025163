"""The words in the names of tables and columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")
LEAST_STEM, MOST_ENDING = 3, 3
MOST_SHARING = 2  # a word in more names than this, as "id" may be, stands for none of them


def words_in(identifier: str) -> list[str]:
    return [word.lower() for word in BREAK.split(identifier) if word]


def are_alike(a: str, b: str) -> bool:
    """Whether they differ only in a short ending, as "city" and "cities" do."""
    if a[:LEAST_STEM] != b[:LEAST_STEM]:
        return False
    short, long = sorted([len(a), len(b)])
    stem = next((at for at in range(short) if a[at] != b[at]), short)
    return stem >= short - 1 and long - stem <= MOST_ENDING


def phrases_for(columns: Iterable[str], said: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each word, or one like it that the sentences have, with a table's or a column's bare name."""
    names = sorted({part for column in columns for part in column.split(".", 1)})
    sharing = Counter(word for own in names for word in set(words_in(own)))
    for own in names:
        words = words_in(own)
        telling = [word for word in words if sharing[word] <= MOST_SHARING] or [
            min(words, key=sharing.__getitem__, default="")
        ]
        for word in filter(None, telling):
            for phrase in sorted({word, *(other for other in said if are_alike(word, other))}):
                yield phrase, own.lower()
