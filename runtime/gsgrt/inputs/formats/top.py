"""TOP's files. Their brackets hold tokens, such as `7 : 05 am`, and not what was typed.

So the tokens are the sentence. TOP has them in a column, and TOPv2 only in the brackets.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TypeGuard

from gsgrt.base.errors import error
from gsgrt.forms.notations.top import INTENT, word_runs
from gsgrt.inputs.cells import is_comment, records
from gsgrt.inputs.formats.pairs import Item, Pair
from gsgrt.inputs.rows import DELIMITERS, MOST_TITLES, SAMPLE, Layout
from gsgrt.inputs.words import PLAIN_MARKS

OPENER = "[" + INTENT


def top_delimiter(lines: list[str], layout: Layout) -> str:
    """Empty unless the file is of this kind. One with a header is a table like any other."""
    head = lines[:SAMPLE]
    for delimiter in DELIMITERS if any(OPENER in line for line in head) else ():
        rows = [r.cells for r in records(head, "", delimiter) if not is_comment(r.place.source)]
        if any(map(layout.columns_in, rows[:MOST_TITLES])):
            break
        starts = ([cell.startswith(OPENER) for cell in row[:3]] for row in rows if any(row[1:2]))
        if 2 * sum(own == [False, False, True] for own in starts) > len(rows):
            return delimiter
    return ""


def read_top(lines: list[str], file: str, delimiter: str) -> Iterator[Item]:
    """Three columns: the sentence as typed, its tokens, and its brackets."""
    for place, cells, _, problem in records(lines, file, delimiter):
        if len(cells) > 2 and cells[2].startswith("[") and not problem:
            yield Pair(place, cells[1], cells[2])
        elif not is_comment(place.source):
            yield error(problem or "expected a sentence, its tokens and its brackets", place)


def has_brackets(item: Item) -> TypeGuard[Pair]:
    return isinstance(item, Pair) and item.form.startswith(OPENER) and not item.marks


def letters_of(text: str) -> str:
    """A tokenizer may change the quotation marks."""
    return re.sub(r"""[\s"'`]""", "", text.translate(PLAIN_MARKS)).casefold()


def tokenized(pair: Pair) -> Pair:
    """A form that leaves out the words between slots shows only the slots' tokens."""
    runs = word_runs(pair.form)
    tokens = " ".join(text for text, _ in runs)
    if letters_of(tokens) == letters_of(pair.sentence):
        return pair._replace(sentence=tokens)
    sentence = pair.sentence
    for text in (text for text, is_value in runs if is_value and text not in pair.sentence):
        pattern = r"(?<!\w)" + r"\s*".join(map(re.escape, text.split())) + r"(?!\w)"
        if typed := re.search(pattern, sentence, re.IGNORECASE):
            sentence = sentence[: typed.start()] + text + sentence[typed.end() :]
    return pair._replace(sentence=sentence)


def with_tokens(content: Iterable[Item], is_topv2: bool = False) -> list[Item]:
    """Any other file keeps its sentences, if they have all their slots' words as they stand."""
    items = list(content)
    values = (
        (text, pair.sentence)
        for pair in filter(has_brackets, items)
        for text, is_value in word_runs(pair.form)
        if is_value
    )
    if not is_topv2 and all(text in sentence for text, sentence in values):
        return items
    return [tokenized(item) if has_brackets(item) else item for item in items]
