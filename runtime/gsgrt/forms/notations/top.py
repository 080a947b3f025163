"""Intents and slots: `[IN:PLAY play [SL:ARTIST the Kinks ] ]`.

An intent is a bag of its slots, and a slot holds its words as a string, or an intent. So that
example is `IN:PLAY{SL:ARTIST("the Kinks")}`. The words outside slots are no part of the form.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from gsgrt.base.patterns import regex
from gsgrt.forms.notations.base import FormError, Notation, check_depth
from gsgrt.forms.notations.operators import STRING, unquote
from gsgrt.forms.terms import Kind, Term, apply, bag, name

INTENT, SLOT = "IN:", "SL:"
TOKEN = regex(r"\[[^\s\[\]]*|\]|(?:\\[\[\]\\]|[^\s\[\]])+")


class Token(NamedTuple):
    text: str
    offset: int


def escaped(text: str) -> list[str]:
    """Its words, with a backslash before each bracket and before any that could pass for that."""
    return re.sub(r"[\[\]]|\\(?=[\[\]\\])", r"\\\g<0>", text).split()


def string_of(words: list[str]) -> Term:
    return Term(Kind.STRING, re.sub(r"\\([\[\]\\])", r"\1", " ".join(words)))


def is_word(token: str) -> bool:
    return token[0] not in "[]"


def word_runs(text: str) -> list[tuple[str, bool]]:
    """The words between one bracket and the next, and whether they are a slot's."""
    runs, opened = [], [""]
    for are_words, tokens in itertools.groupby(TOKEN.findall(text), is_word):
        if are_words:
            runs.append((string_of(list(tokens)).text, not opened[-1].startswith("[" + INTENT)))
            continue
        for token in tokens:
            if token == "]":
                del opened[max(len(opened) - 1, 1) :]
            else:
                opened.append(token)
    return runs


def has_outside_words(text: str) -> bool:
    return not all(is_value for _, is_value in word_runs(text))


def letters_and_brackets(text: str) -> tuple[str, list[tuple[int, str]]]:
    """All its words run together, and where each bracket stands among them."""
    letters, brackets = "", []
    for token in TOKEN.findall(text):
        if is_word(token):
            letters += token.casefold()
        else:
            brackets.append((len(letters), token))
    return letters, brackets


class TopNotation(Notation):
    def read(self, text: str) -> Term:
        """A lexicon can also name a lone slot, or a slot's words in double quotes."""
        if re.fullmatch(STRING, text.strip()):
            return Term(Kind.STRING, unquote(text.strip()))
        tokens = [Token(match[0], match.start()) for match in TOKEN.finditer(text)]
        if not tokens or tokens[0].text[0] != "[":
            found = repr(tokens[0].text) if tokens else "the end of the form"
            raise FormError(f"expected '[{INTENT}', found {found}", len(text) - len(text.lstrip()))
        rest = iter(tokens[1:])
        form = self.bracket(tokens[0], rest, 0)
        if extra := next(rest, None):
            raise FormError(f"expected the end of the form, found {extra.text!r}", extra.offset)
        return form

    def bracket(self, opener: Token, rest: Iterator[Token], depth: int) -> Term:
        check_depth(depth, opener.offset)
        label = opener.text[1:]
        if not label.startswith((INTENT, SLOT)) or label in (INTENT, SLOT):
            message = f"expected a label such as [{INTENT}PLAY or [{SLOT}ARTIST"
            raise FormError(f"{message}, found {opener.text!r}", opener.offset)
        is_intent, inside = label.startswith(INTENT), list[str | Term]()
        for token in rest:
            if token.text == "]":
                break
            if token.text[1:].startswith(INTENT if is_intent else SLOT) and not is_word(token.text):
                holds = "an intent holds slots" if is_intent else "a slot holds words or intents"
                raise FormError(f"{holds}, but {label} holds {token.text[1:]}", token.offset)
            inside.append(
                token.text if is_word(token.text) else self.bracket(token, rest, depth + 1)
            )
        else:
            raise FormError("this bracket is never closed", opener.offset)
        parts: list[Term] = []
        for are_words, run in itertools.groupby(inside, lambda item: isinstance(item, str)):
            if not are_words:
                parts += (item for item in run if isinstance(item, Term))
            elif not is_intent:
                parts.append(string_of(list(map(str, run))))
        return bag(name(label), parts) if is_intent else apply(name(label), *parts)

    def write(self, form: Term) -> str:
        """With no sentence to follow, it has no outside words, and slots come by their labels."""
        if not form.kids:
            return " ".join(escaped(form.text))
        inside = filter(None, map(self.write, form.kids[1:]))
        return " ".join(["[" + form.kids[0].text, *inside, "]"])

    def spans(self, written: str, sentence: str) -> list[tuple[Term, int, int]]:
        """The characters of the sentence that each string and each nested intent has.

        There are none unless the form has all the words of the sentence.
        """
        tokens = [Token(match[0], match.start()) for match in TOKEN.finditer(written)]
        places = [at for at, letter in enumerate(sentence) if not letter.isspace()]
        sizes = [len(string_of([t.text]).text) if is_word(t.text) else 0 for t in tokens]
        if sum(sizes) != len(places):
            return []
        found, opened, before = [], [], [0, *itertools.accumulate(sizes)]
        for index, token in enumerate(tokens):
            if token.text[0] == "[":
                opened.append(index)
            elif token.text == "]" and (first := opened.pop()) and before[first] < before[index]:
                part = self.bracket(tokens[first], iter(tokens[first + 1 :]), 0)
                if part.kind == Kind.BAG or (len(part.kids) == 2 and part.kids[1].is_atom):
                    span = places[before[first]], places[before[index] - 1] + 1
                    found.append((part if part.kind == Kind.BAG else part.kids[1], *span))
        return found

    def restate(self, text: str, form: Term) -> str:
        return " ".join(TOKEN.findall(text))

    def identity(self, written: str) -> str:
        try:
            return self.write(self.read(written))
        except FormError:
            return written

    def misplaces(self, written: str, truth: str) -> bool:
        (said, given), (meant, wanted) = map(letters_and_brackets, (written, truth))
        return has_outside_words(truth) and said == meant and given != wanted
