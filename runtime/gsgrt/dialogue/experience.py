"""What the training pairs show of each slot. It is worked out at the first turn that needs it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gsgrt.dialogue.cues import Cues
from gsgrt.engine.listed_names import listed_names
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import Kind, Term
from gsgrt.inputs.corpus import form_of
from gsgrt.inputs.mentions import says, words_in
from gsgrt.knowledge.frames import Frames, atoms_of, label_of, roots_of
from gsgrt.knowledge.schema_wrappers import descriptions_in

TELLING = 0.9  # of the pairs with a word and a slot: the share that have one value there
LEAST_UNSAID = 2


class Experience:
    def __init__(self, tables: Tables, learned: Learned, frames: Frames, cues: Cues) -> None:
        self.split, self.frames, self.stopwords = tables.splitter.split, frames, tables.stopwords
        self.descriptions = descriptions_in(learned.knowledge.schema)
        self.has_run_ons = False  # several frames with no cue between them
        self.members = defaultdict[str, Counter[Term]](Counter)  # by kind
        self.beside = defaultdict[str, Counter[Term]](Counter)  # by word
        self.word_counts = Counter[str]()  # of the frames with each word
        self.shortest: dict[str, int] = {}  # each kind's shortest first turn, in words
        self.openers = defaultdict[str, set[str]](set)  # the words of each kind's first turns
        unsaid, uses = Counter[Term](), Counter[Term]()
        for pair in learned.examples:
            words = self.split(pair.sentence).words
            roots = roots_of(form_of(pair, tables.notation))
            self.has_run_ons |= len(roots) > 1 and not any(cues.partings("and", pair.sentence))
            for root in roots:
                kind, members = frames.kind_of(root), frames.members(root)
                self.members[kind].update(members)
                self.word_counts.update(set(words))
                for word in set(words):
                    self.beside[word].update(members)
                if "previous" not in (pair.context or {}):
                    self.shortest[kind] = min(len(words), self.shortest.get(kind, len(words)))
                    self.openers[kind].update(words)
                for member in (m for m in members if m.kids and m.kids[-1].kind != Kind.NUMBER):
                    if member.kids[-1].text[:1].isalpha() and not says(
                        pair.sentence, member.kids[-1].text
                    ):
                        uses[member.kids[-1]] += 1
                        unsaid[member.kids[-1]] += "any" in cues.read(pair.sentence).roles
        # The value that stands for no preference, if the pairs have one.
        anys = [a for a, n in unsaid.most_common(1) if n >= max(LEAST_UNSAID, uses[a] / 2)]
        self.anything = next(iter(anys), None)
        self.phrases = defaultdict[tuple[str, ...], set[Term]](set)
        for member in (m for own in self.members.values() for m in own if m.kids[1:]):
            self.phrases[self.split(member.kids[-1].text).words].add(member.kids[-1])
        for entry in learned.knowledge.lexicon:
            self.phrases[self.split(entry.phrase).words].add(entry.symbol)
        self.listed = listed_names(tables, learned.vocabulary, learned.knowledge)
        self.number = tables.splitter.number
        self.longest = min(max(map(len, self.phrases), default=1), 6)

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
        for counts in (self.beside[word] for word in words if word in self.beside):
            beside = sum(count for other, count in counts.items() if label_of(other) == label)
            if counts[member] > TELLING * beside and beside > 1:
                return True
        return False

    def support(self, member: Term, words: Iterable[str]) -> float:
        """The member's share of the frames with one of the words, for the word that has most."""
        known = (word for word in words if word in self.beside)
        return max((self.beside[w][member] / (self.word_counts[w] + 1) for w in known), default=0)

    def mentions(self, kind: str, typed: str) -> Iterator[Term]:
        """The members whose values the text has, without a parse."""
        words, slots = self.split(typed).words, self.slots(kind).values()
        spans = (words[i : i + n + 1] for i in range(len(words)) for n in range(self.longest))
        atoms = {atom for span in spans for atom in self.phrases.get(span, ())}
        numbers = {Term(Kind.NUMBER, own) for word in words if (own := self.number(word))}
        for atom in sorted(atoms | numbers):
            for slot in slots:
                member = with_value(slot, atom)
                if member in self.members[kind] or atom.kind == slot.kids[-1].kind == Kind.NUMBER:
                    yield member


def with_value(member: Term, atom: Term) -> Term:
    return member.with_kids([*member.kids[:-1], atom])
