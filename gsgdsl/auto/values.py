"""Works out how each slot's values are said: copied, counted, named by words, or not at all."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from gsgdsl.induction.shapes import Alternatives, Array, Object, Scalar, Shape, Values, read_shape
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.json_values import NO_ITEMS, JsonNotation
from gsgrt.forms.terms import Kind, Term, name, parts
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.values import ValueReader
from gsgrt.inputs.words import Splitter
from gsgrt.knowledge.given import Knowledge
from gsgrt.knowledge.python_tools import Tools
from gsgrt.readings.spelling import key_of

TEXT, NUMBER, NAME, WORDS = "string", "number", "name", "words"  # all but the last are copied
LOWERED = "string lowercase"
LONGEST, STEM = 80, 4
LEAST_SHARE, LEAST_USES = 0.03, 2  # of a way that gets a rule
BY_CHANCE = 0.01
MANY_NEW = 5  # values that are used once, however many others there are
OPEN_SHARE = 0.3  # of names that are used once


def is_value(term: Term) -> bool:
    """JSON's null stands for none."""
    return term.is_atom and term not in NO_ITEMS


class SplitPair:
    def __init__(self, example: Example, form: Term, splitter: Splitter) -> None:
        self.example, self.form, self.splitter = example, form, splitter
        self.text = splitter.split(example.sentence)

    @cached_property
    def key(self) -> str:
        return key_of(self.text.text)

    def has(self, key: str) -> bool:
        """A short key would be inside many words, so its ending has one letter at most."""
        if len(key) >= STEM or self.splitter.characters:
            return key in self.key
        may_end = len(key) == STEM - 1 and key.isalpha()
        words = map(key_of, self.text.words)
        return any(word == key or (may_end and word[:-1] == key) for word in words)

    def words_copied(self, string: str, in_any_case: bool = False) -> range:
        """The whole words that the string is, if any."""
        spans = self.text.places_of(string)
        if in_any_case:
            spans = (at.span() for at in re.finditer(re.escape(string), self.text.text, re.I))
        return next(filter(None, (self.text.words_of(*span) for span in spans)), range(0))


@dataclass
class Slot:
    """What a label holds, in all its uses with one atom."""

    values: Counter[Term] = field(default_factory=Counter)
    copied: Counter[str] = field(default_factory=Counter)  # by the kind of copy
    uncopied: Counter[Term] = field(default_factory=Counter)
    unsaid: Counter[Term] = field(default_factory=Counter)  # with no sign of it in the sentence
    allowed: set[Term] = field(default_factory=set)  # if a schema lists them
    computed: Counter[Term] = field(default_factory=Counter)  # from a phrase, by a view
    is_free: bool = False  # the schema also has the label, in another place, for any text
    is_listed: bool = False  # the lexicon has other words for its values
    is_closed: bool = False  # the lexicon seems to have all its values

    sentences: list[tuple[Term, Collection[str]]] = field(default_factory=list)  # by their words
    silent: list[int] = field(default_factory=list)  # those of them whose value is unsaid

    def understood(self, value: Term) -> int:
        """How often it is unsaid, with no word that goes with it too often for chance."""
        everywhere = Counter(word for _, words in self.sentences for word in words)
        together = Counter(
            word for other, words in self.sentences if other == value for word in words
        )
        chance = self.values[value] / self.values.total()
        telling = {w for w, n in together.items() if n == everywhere[w] and chance**n < BY_CHANCE}
        silent = (self.sentences[index] for index in self.silent)
        return sum(other == value and telling.isdisjoint(words) for other, words in silent)

    def is_common(self, count: int) -> bool:
        return count >= max(LEAST_USES, LEAST_SHARE * self.values.total())

    @property
    def ways(self) -> list[str]:
        """For the values that are not computed."""
        values = self.values - self.computed
        total, once = values.total(), sum(n == 1 for n in values.values())
        if self.computed and not total:
            return []
        ways = [NUMBER] if any(value.kind == Kind.NUMBER for value in values) else []
        # A few values that recur are a closed set, as intents are, though their names be said.
        is_open = (
            self.is_common(once) or once >= MANY_NEW or not self.is_common(self.uncopied.total())
        )
        texts = self.copied[TEXT] + is_open * self.copied[LOWERED]
        unlisted = total - sum(self.uncopied[value] for value in self.allowed)
        if (self.is_free or not self.allowed) and not self.is_closed and 2 * texts >= unlisted > 0:
            is_lower = all(value.text == value.text.lower() for value in self.values)
            ways.append(LOWERED if is_lower and self.copied[LOWERED] else TEXT)
        if 2 * self.copied[NAME] >= total and once >= max(OPEN_SHARE * total, 10):
            ways.append(NAME)
        left = sum(count for count in self.uncopied.values() if count > 1)
        is_named = self.is_listed or (self.is_free and not self.allowed.issubset(self.values))
        # Such words as "mute" and "twice" say numbers too.
        is_worded = NUMBER in ways and self.uncopied.total() >= max(LEAST_SHARE * total, 1)
        if ways in ([], [NAME]) or self.is_common(left) or is_named or is_worded:
            ways.append(WORDS)
        return ways

    @property
    def is_located(self) -> bool:
        """Whether particular words say it, and not the sentence as a whole."""
        return 2 * self.unsaid.total() <= self.values.total()


class Slots:
    def __init__(self, splitter: Splitter, knowledge: Knowledge) -> None:
        self.reader, self.by_label = ValueReader(splitter), defaultdict[Term, Slot](Slot)
        self.phrases = defaultdict[Term, set[str]](set)
        for entry in knowledge.lexicon:
            self.phrases[entry.symbol].add(key_of(entry.phrase))
            if len(part := entry.symbol.kids) == 2 and key_of(part[1].text) != key_of(entry.phrase):
                self.by_label[part[0]].is_listed = True
        self.longest = Counter[str]()  # in words, for each kind of copy

    def copies(self, value: Term, pair: SplitPair) -> tuple[str, int]:
        """How the sentence has the value, and in how many words."""
        if value.kind == Kind.NAME:
            size = len(value.text.split())
            return NAME if f" {value.text} " in f" {' '.join(pair.text.words)} " else "", size
        if value.kind == Kind.STRING and (size := len(pair.words_copied(value.text))):
            return TEXT, size
        is_lowered = value.kind == Kind.STRING and value.text.islower()
        if is_lowered and (size := len(pair.words_copied(value.text, in_any_case=True))):
            return LOWERED, size
        if value.kind == Kind.NUMBER:
            numbers = [reading.text for reading in self.reader.find(NUMBER, pair.text, LONGEST)]
            return NUMBER * (self.reader.canonical(NUMBER, value.text) in numbers), 0
        return "", 0

    def add(self, label: Term, value: Term, pair: SplitPair) -> None:
        slot, (way, size) = self.by_label[label], self.copies(value, pair)
        slot.values[value] += 1
        slot.copied[way] += 1
        slot.sentences.append((value, set(pair.text.words)))
        self.longest[way] = max(self.longest[way], size)
        key = key_of(value.text)
        slot.is_listed |= bool(self.phrases[value] - {key})
        if not way:
            phrases = [key[:STEM], *self.phrases[value]]
            is_marked = any(mark.value == value.text for mark in pair.example.marks)
            slot.uncopied[value] += 1
            if not (is_marked or any(map(pair.has, phrases))):
                slot.unsaid[value] += 1
                slot.silent.append(len(slot.sentences) - 1)

    def note_closed(self) -> None:
        """Copying would pass a synonym on as typed. So where the lexicon has some, a slot is closed
        if it lists all the slot's values, and those recur enough to make a new one unlikely."""
        seen = {value for slot in self.by_label.values() for value in slot.values}
        renamed = {
            symbol for symbol, phrases in self.phrases.items() if phrases - {key_of(symbol.text)}
        }
        unseen = any(symbol.is_atom for symbol in renamed - seen)
        for slot in self.by_label.values():
            once = sum(count == 1 for count in slot.values.values())
            is_covered = all(self.phrases[value] for value in slot.values)
            slot.is_closed = is_covered and (unseen or slot.is_listed) and not slot.is_common(once)


def listed_values(shape: Shape, key: str = "") -> Iterator[tuple[str, tuple[str, ...]]]:
    """The keys for which a schema lists the values, as JSON, or lists none and takes any text."""
    if isinstance(shape, Values):
        yield key, shape.values
    elif type(shape) is Shape or (isinstance(shape, Scalar) and shape.type == "string"):
        yield key, ()
    elif isinstance(shape, Array):
        yield from listed_values(shape.items, key)
    elif isinstance(shape, Alternatives):
        yield from (row for option in shape.options for row in listed_values(option, key))
    elif isinstance(shape, Object):
        fields = (shape.required | shape.optional).items()
        yield from (row for inner, value in fields for row in listed_values(value, inner))


def slots_of(
    pairs: Sequence[SplitPair],
    splitter: Splitter,
    knowledge: Knowledge,
    schema: Tools | None,
    computed: Container[tuple[int, Term, Term]] = (),
) -> Slots:
    slots, read = Slots(splitter, knowledge), JsonNotation(NotationSpec("json")).read
    for pair in pairs:
        for part in parts(pair.form):
            if part.kind == Kind.APPLY and len(part.kids) == 2 and is_value(part.kids[1]):
                label, value = part.kids
                if (id(pair), label, value) in computed:
                    slots.by_label[label].values[value] += 1
                    slots.by_label[label].computed[value] += 1
                else:
                    slots.add(label, value, pair)
    slots.note_closed()
    for key, texts in listed_values(read_shape(schema)) if schema else ():
        slots.by_label[name(key)].allowed.update(map(read, texts))
        slots.by_label[name(key)].is_free |= not texts
    return slots
