"""Works out how the sentences split into words, and their language."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from gsgdsl.induction.formalism import Formalism, read_formalism
from gsgdsl.induction.writing.printer import print_grammar
from gsgdsl.induction.writing.statements import Declaration, Draft, with_strings
from gsgdsl.language.syntax.gather import gather_text
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.inputs.usage import Usage
from gsgrt.inputs.words import Splitter

ENGLISH = Declaration("import english without rules")
ENGLISH_USAGE = Declaration("import english_usage")  # its negations, without its way to split words
IN_ENGLISH = with_strings("language", "en")  # its numbers, without the library's way to split words
PUNCTUATION = with_strings("ignore", ".", ",", "?", "!")
LOWERCASE, CHARACTERS = Declaration("lowercase"), Declaration("characters")
SAMPLE = 500
# A share of the words that are a language's stopwords, with a number of different long ones.
SIGNS_OF_LANGUAGE = (0.15, 2), (0.06, 3)
FEW_WORDS = 30  # too few to show a language, so that plain letters are taken for English
UNSPACED = ("CJK", "HIRAGANA", "KATAKANA", "THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN")
LEAST_USES, MOST_SUFFIXES = 3, 30
MOST_CUT, NEAR_ENOUGH = 0.1, 0.003  # shares of the strings that begin or end inside a word

Pairs = Sequence[tuple[str, Term]]


def formalism_of(statements: Sequence[Declaration]) -> Formalism:
    draft = Draft([Declaration("notation term"), *statements])
    return read_formalism(gather_text(print_grammar(draft)))


def language_in(statements: Sequence[Declaration]) -> str:
    """The code that a `language` statement gives, if any does."""
    return next((s.values[0].text for s in statements if s.keywords.endswith("language")), "")


def splitter_of(statements: Sequence[Declaration]) -> Splitter:
    return formalism_of(statements).splitter


def word_count(sentences: Sequence[str]) -> int:
    return sum(len(sentence.split()) for sentence in sentences)


def speaks(sentences: Sequence[str], usage: Usage) -> float:
    """The share of the words that are a language's function words, or 0 if they are too few."""
    common = {word for word in usage.stopwords + usage.negations + usage.courtesies if word[1:]}
    words = [word for sentence in sentences for word in re.findall(r"[\w']+", sentence.lower())]
    share = sum(word in common for word in words) / max(len(words), 1)
    # Other languages have "in" and "an" too, but few of the longer ones.
    telling = sum(len(word) > 2 for word in common.intersection(words))
    return share * any(share >= least and telling >= kinds for least, kinds in SIGNS_OF_LANGUAGE)


def is_english(sentences: Sequence[str]) -> bool:
    words = [word for sentence in sentences for word in re.findall(r"[\w']+", sentence)]
    foreign = sum(not word.isascii() for word in words) / max(len(words), 1)
    return foreign < speaks(sentences, formalism_of([ENGLISH_USAGE]).usage) / 4


def is_unspaced(sentences: Sequence[str]) -> bool:
    """Whether the script has no spaces, and nobody has put them in."""
    letters = [letter for sentence in sentences for letter in sentence if letter.isalpha()]
    unspaced = sum(unicodedata.name(letter, "").startswith(UNSPACED) for letter in letters)
    words = [word for sentence in sentences for word in sentence.split()]
    is_new = 2 * len(set(words)) > len(words) and len(words) < 4 * len(sentences)
    return 2 * unspaced > len(letters) and is_new


def cut_strings(splitter: Splitter, pairs: Pairs) -> Iterator[str | None]:
    """For each string that its sentence has: None if it is whole words, or else what follows it.

    A string that is used often is passed over, since the words that say it can be learned.
    """
    uses = Counter(part for _, form in pairs for part in parts(form) if part.kind == Kind.STRING)
    for sentence, form in pairs:
        text = splitter.split(sentence)
        starts, ends = {start for start, _ in text.spans}, {end for _, end in text.spans}
        for part in (part for part in parts(form) if part.text and 0 < uses[part] <= LEAST_USES):
            spans = list(text.places_of(part.text))
            if any(text.words_of(*span) for span in spans):
                yield None
            elif spans:
                start, end = spans[0]
                after = min((later for later in ends if later > end), default=end)
                yield text.text[end:after].lower() if start in starts and end not in ends else ""


def share_cut(statements: Sequence[Declaration], pairs: Pairs) -> float:
    rests = list(cut_strings(splitter_of(statements), pairs))
    return sum(rest is not None for rest in rests) / max(len(rests), len(pairs))


def numbers_in(form: Term) -> Iterator[str]:
    """With the hours of its times."""
    for part in parts(form):
        if part.kind == Kind.NUMBER:
            yield part.text
        elif part.kind == Kind.STRING and (time := re.fullmatch(r"0?(\d+):\d\d", part.text)):
            yield time[1]


def language_of(pairs: Pairs) -> list[Declaration]:
    """The language in which words spell the most numbers of the forms, if any does."""
    wanted = [
        (sentence, numbers)
        for sentence, form in pairs
        if (numbers := {number for number in numbers_in(form) if number not in sentence})
    ][: SAMPLE // 10]
    if len(wanted) < LEAST_USES:
        return []
    from unicode_rbnf import RbnfEngine

    def spelled(code: str) -> int:
        say = RbnfEngine.for_language(code).format_number
        return sum(
            say(int(number)).text.lower() in re.findall(r"\w{3,}", sentence.lower())
            for sentence, numbers in wanted
            for number in numbers
            if number.isdigit() and int(number) < 100
        )

    counts = {
        code: spelled(code) for code in RbnfEngine.get_supported_languages() if len(code) == 2
    }
    best = max(sorted(counts), key=counts.__getitem__)
    return [with_strings("language", best)] if counts[best] >= LEAST_USES else []


def find_splitting(pairs: Pairs) -> list[Declaration]:
    """The statements. Strings that the forms copy must be whole words."""
    pairs = pairs[:: len(pairs) // SAMPLE + 1]
    sentences = [sentence for sentence, _ in pairs]
    if is_unspaced(sentences):
        return [LOWERCASE, CHARACTERS]
    is_in_english = is_english(sentences)
    language = [] if is_in_english else language_of(pairs)
    is_untold = not language and all(map(str.isascii, sentences))
    is_in_english |= IN_ENGLISH in language or (is_untold and word_count(sentences) < FEW_WORDS)
    plain = [LOWERCASE, *language]
    if is_in_english and any(any(numbers_in(form)) for _, form in pairs):
        plain = [LOWERCASE, IN_ENGLISH]
    rests = Counter(filter(None, cut_strings(splitter_of(plain), pairs)))
    strings = {part.text for _, form in pairs for part in parts(form) if part.kind == Kind.STRING}
    suffixes = [
        rest
        for rest, n in rests.most_common(MOST_SUFFIXES)
        # It would also be cut from the strings that end so, and from their like.
        if n >= max(LEAST_USES, sum(text.endswith(rest) for text in strings)) and " " not in rest
    ]
    suffixes.sort(key=len, reverse=True)
    cutting = [with_strings("suffix", *suffixes)] if suffixes else []
    if is_in_english:
        plain.append(ENGLISH_USAGE)
        options = [[ENGLISH], [*plain, PUNCTUATION], plain, [ENGLISH, *cutting], plain + cutting]
    else:
        options = [[*plain, PUNCTUATION], plain, plain + cutting]
    shares = [share_cut(option, pairs) for option in options]
    if min(shares) > MOST_CUT and not is_in_english and len(pairs) > 2 * LEAST_USES:
        return [LOWERCASE, CHARACTERS]
    return next(
        o for o, share in zip(options, shares, strict=True) if share <= min(shares) + NEAR_ENOUGH
    )
