"""What the training pairs show of each slot. Each part is worked out when first needed."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from gsgrt.dialogue.cues import Cues
from gsgrt.engine.listed_names import ListedNames, listed_names
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.mentions import says, words_in
from gsgrt.knowledge.frames import Frames, atoms_of, label_of, roots_of
from gsgrt.knowledge.schema_wrappers import descriptions_in

TELLING = 0.9  # of the pairs with a word and a slot: the share that have one value there
LEAST_UNSAID = 2
LONGEST_MENTION = 6  # words


class Frame(NamedTuple):
    """Of a training pair."""

    pair: Example
    kind: str
    members: list[Term]


class Experience:
    def __init__(self, tables: Tables, learned: Learned, frames: Frames, cues: Cues) -> None:
        self.tables, self.learned, self.frames, self.cues = tables, learned, frames, cues
        self.split, self.stopwords = tables.splitter.split, tables.stopwords
        self.descriptions = descriptions_in(learned.knowledge.schema)
        self.first_turns, self.beside = cache(self._first_turns), cache(self._beside)

    def roots(self, pair: Example) -> tuple[Term, ...]:
        return roots_of(form_of(pair, self.tables.notation))

    @cached_property
    def trained(self) -> list[Frame]:
        return [
            Frame(pair, self.frames.kind_of(root), self.frames.members(root))
            for pair in self.learned.examples
            for root in self.roots(pair)
        ]

    def _first_turns(self, kind: str) -> list[tuple[str, ...]]:
        """The words of each."""
        pairs = (frame.pair for frame in self.trained if frame.kind == kind)
        return [self.split(p.sentence).words for p in pairs if "previous" not in (p.context or {})]

    @cached_property
    def has_run_ons(self) -> bool:
        """Whether a pair has several frames with no cue between them."""
        lists = (pair for pair in self.learned.examples if self.roots(pair)[1:])
        return not all(any(self.cues.partings("and", pair.sentence)) for pair in lists)

    @cached_property
    def members(self) -> dict[str, Counter[Term]]:
        """By kind."""
        members = defaultdict[str, Counter[Term]](Counter)
        for frame in self.trained:
            members[frame.kind].update(frame.members)
        return members

    @cached_property
    def with_word(self) -> dict[str, list[Frame]]:
        frames = defaultdict[str, list[Frame]](list)
        for frame in self.trained:
            for word in set(self.split(frame.pair.sentence).words):
                frames[word].append(frame)
        return dict(frames)

    def _beside(self, word: str) -> Counter[Term]:
        return Counter(member for frame in self.with_word[word] for member in frame.members)

    @cached_property
    def anything(self) -> Term | None:
        """The value that stands for no preference, if the pairs have one."""
        unsaid, uses = Counter[Term](), Counter[Term]()
        for pair, _, members in self.trained:
            for value in (m.kids[-1] for m in members if m.kids and m.kids[-1].kind != Kind.NUMBER):
                if value.text[:1].isalpha() and not says(pair.sentence, value.text):
                    uses[value] += 1
                    unsaid[value] += "any" in self.cues.read(pair.sentence).roles
        anys = (a for a, n in unsaid.most_common(1) if n >= max(LEAST_UNSAID, uses[a] / 2))
        return next(anys, None)

    @cached_property
    def phrases(self) -> dict[tuple[str, ...], set[Term]]:
        phrases = defaultdict[tuple[str, ...], set[Term]](set)
        for value in {m.kids[-1] for own in self.members.values() for m in own if m.kids[1:]}:
            phrases[self.split(value.text).words].add(value)
        for entry in self.learned.knowledge.lexicon:
            phrases[self.split(entry.phrase).words].add(entry.symbol)
        return phrases

    @cached_property
    def listed(self) -> ListedNames | None:
        return listed_names(self.tables, self.learned.vocabulary, self.learned.knowledge)

    def slots(self, kind: str) -> dict[str, Term]:
        """A member with each label."""
        return {label_of(m): m for m in self.members[kind] if m.kids[1:] and m.kids[-1].is_atom}

    def described_by(self, text: str, kind: str, labels: Sequence[str]) -> list[str]:
        """The slots whose description alone has a word of the text."""
        words, tool = set(words_in(text)) - self.stopwords, set(words_in(kind))
        own = {
            label: words & {*words_in(self.descriptions.get((kind, label), ""))} for label in labels
        }
        uses = Counter(word for said in own.values() for word in said - tool)
        return [label for label in labels if any(uses[word] == 1 for word in own[label])]

    def is_known(self, kind: str, member: Term) -> bool:
        texts = (self.split(atom.text).words for atom in atoms_of(member))
        listed = (
            words in self.phrases or (self.listed and self.listed.symbols(words)) for words in texts
        )
        return member in self.members[kind] or all(listed)

    def is_told(self, member: Term, words: Iterable[str]) -> bool:
        """Whether one of the words goes with this value of its slot, and hardly with another."""
        label = label_of(member)
        for counts in (self.beside(word) for word in words if word in self.with_word):
            beside = sum(count for other, count in counts.items() if label_of(other) == label)
            if counts[member] > TELLING * beside and beside > 1:
                return True
        return False

    def support(self, member: Term, words: Iterable[str]) -> float:
        """The member's share of the frames with one of the words, for the word that has most."""
        known = (word for word in words if word in self.with_word)
        shares = (self.beside(word)[member] / (len(self.with_word[word]) + 1) for word in known)
        return max(shares, default=0)

    def mentions(self, kind: str, typed: str) -> Iterator[Term]:
        """The members whose values the text has, without a parse."""
        words, slots = self.split(typed).words, self.slots(kind).values()
        spans = (words[i : i + n + 1] for i in range(len(words)) for n in range(LONGEST_MENTION))
        atoms = {atom for span in spans for atom in self.phrases.get(span, ())}
        numbers = {Term(Kind.NUMBER, own) for own in map(self.tables.splitter.number, words) if own}
        for atom in sorted(atoms | numbers):
            for slot in slots:
                member = with_value(slot, atom)
                if member in self.members[kind] or atom.kind == slot.kids[-1].kind == Kind.NUMBER:
                    yield member


def with_value(member: Term, atom: Term) -> Term:
    return member.with_kids([*member.kids[:-1], atom])
