"""Makes the rules for frames: one category for what each kind of frame holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from string import ascii_lowercase

from gsgdsl.auto.computed import Computed
from gsgdsl.auto.frames import LEAST_USES, Frame, FrameSet, Judged, label_of
from gsgdsl.auto.names import Names
from gsgdsl.auto.negations import Phrase
from gsgdsl.auto.notations import has_keywords
from gsgdsl.auto.values import LONGEST, LOWERED, NAME, NUMBER, TEXT, WORDS, Slots
from gsgdsl.auto.views import PHRASE, View
from gsgdsl.induction.writing.library import library
from gsgdsl.induction.writing.patterns import OTHERS, braces, nth_label, part, replaced, rest
from gsgdsl.induction.writing.statements import (
    Children,
    Clause,
    Comment,
    Constituent,
    Feature,
    Guard,
    Limits,
    Nonterminal,
    Preterminal,
    Production,
    Statement,
    Terminal,
    start,
)
from gsgdsl.language.schemas import MANY
from gsgdsl.language.spec import Limit
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, apply, name
from gsgrt.inputs.usage import Usage
from gsgrt.inputs.words import Splitter

COPIERS = {
    TEXT: "Text",
    LOWERED: "Lowered",
    NUMBER: "Number",
    NAME: "Name",
}
TAKEN = "Joint", "Cue", "Counted", "Value", "Choice", "Member", "Whole", *COPIERS.values()
KEY, VALUE, KIND, MEMBER, ALL, MEMBERS = *map(part, ("k", "v", "kind", "a", "all")), rest("all")
SPARE_WORDS = 6  # that a copied name may have beyond the longest in the pairs
LETTERS = 4  # to a word, where words are characters

Layout = tuple[Children, list[Term]]  # with the rest of the bag that they say, if any


def guarded(children: Children, pattern: Term, blank: Term, atoms: Sequence[Term]) -> Production:
    """A rule in whose pattern the `blank` is one of the atoms."""
    if len(atoms) == 1:
        return Production(children, replaced(pattern, blank, atoms[0]))
    return Production(children, pattern, Guard(blank, atoms))


def limits_of(frame: Frame) -> list[Limit]:
    """The counts that the pairs show."""
    defaults = {member.kids[0]: member for member in frame.defaults}
    limits, free = [], []
    for label in sorted({label_of(member) for row in frame.rows for member in row}):
        counts = frame.counts(label)
        is_single = max(counts) == 1 and sum(counts) >= LEAST_USES * (3 - 2 * min(counts))
        if label in defaults:
            limits.append(Limit([label], 1, 1, default=defaults[label]))
        elif label in frame.slots and is_single:
            limits.append(Limit([label], min(counts), 1))
        elif label in frame.slots and not any(len(set(row)) < len(row) for row in frame.rows):
            free.append(label)
    if free:
        limits.append(Limit(free, 0, MANY, distinct=True))
    return limits


class FrameWriter:
    def __init__(
        self,
        spec: NotationSpec,
        slots: Slots,
        splitter: Splitter,
        idle_phrases: list[Phrase],
        usage: Usage,
        computed: Computed,
    ) -> None:
        self.computed, self.values = computed, dict[tuple[Frame, tuple[View, ...]], Nonterminal]()
        self.idle_phrases, self.disjunctions = idle_phrases, usage.disjunctions
        self.spec, self.slots, self.splitter = spec, slots, splitter
        self.counters = [label for label, slot in slots.by_label.items() if NUMBER in slot.ways]
        self.library = library("frames")
        self.head, self.held = ("keyword", "argument") if has_keywords(spec) else ("head", "held")
        self.names = Names([*TAKEN, *self.library, *computed.names])
        self.used: set[str] = set()  # of the fixed categories and features
        self.key_features: dict[Term, Feature] = {}
        self.categories: dict[object, str] = {}
        self.blocks: dict[str, list[Nonterminal]] = {}
        self.limits: dict[Term, list[Limit]] = {}

    def slot(self, label: Term, value: Term) -> Term:
        return apply(name("="), label, value) if has_keywords(self.spec) else apply(label, value)

    def use(self, category: str, form: Term | None = None, times: str = "") -> Constituent:
        self.used.add(category)
        return Constituent(category, form, times)

    def key_feature(self, key: Term) -> str:
        is_plain = key.text.isascii() and key.text.isidentifier()
        title = f"{key.text.lower()}_value"
        if not is_plain or any(title == feature.name for feature in self.key_features.values()):
            title = f"value{len(self.key_features)}"
        clause = Clause(braces(self.slot(key, VALUE), OTHERS), VALUE)
        return self.key_features.setdefault(key, Feature(title, [clause])).name

    def begin(self, key: object, *words: str) -> str:
        """Names a category, and keeps its place in the file."""
        title = self.categories[key] = self.names.new(*words)
        self.blocks[title] = []
        return title

    def says_key(self, label: Term) -> bool:
        """Words that say such a value as `true` say its key as well."""
        slot = self.slots.by_label[label]
        if self.spec.name == "json" and all(value.kind == Kind.NAME for value in slot.values):
            return True
        if NUMBER in slot.ways and len(self.counters) > 1:
            return True
        others = (s for k, s in self.slots.by_label.items() if k != label and WORDS in s.ways)
        return not slot.is_located and any(slot.values.keys() & s.values.keys() for s in others)

    def value(self, frame: Frame, views: Sequence[View], *labels: Term) -> str:
        """The category that computes by these views. Each frame has its own conventions."""
        if (key := (frame, tuple(views))) not in self.values:
            title = self.names.new(
                frame.title * (frame.title != "Frame"), *(label.text for label in labels), "Value"
            )
            rules = [Production([Constituent(view.source, PHRASE)], view.form) for view in views]
            self.values[key] = Nonterminal(title, rules, is_value=True)
        return self.values[key].name

    def joint_rules(self, frame: Frame) -> Iterator[Production]:
        """For the slots that one phrase fills together."""
        for labels, views, units in self.computed.groups:
            if any(set(labels) <= set(map(label_of, row)) for row in frame.rows):
                blanks = [part(letter) for letter in ascii_lowercase[: len(labels)]]
                for unit, atom in sorted(units.items()) or [(blanks[-1], blanks[-1])]:
                    child = Constituent(
                        self.value(frame, views, *labels), apply(BRACKETS, *blanks[:-1], unit)
                    )
                    yield Production([child], braces(*map(self.slot, labels, [*blanks[:-1], atom])))

    def slot_rules(self, frame: Frame) -> Iterator[Production]:
        by_category = defaultdict[str, list[Term]](list)
        members = {member for row in frame.rows for member in row}
        for label in frame.slots:
            slot, singles = self.slots.by_label[label], self.computed.singles
            own = [
                s
                for s in singles
                if s.label == label and (s.members is None or s.members & members)
            ]
            for views in dict.fromkeys(tuple(single.views) for single in own):
                by_category[self.value(frame, views, label)].append(label)
            for way in (way for way in slot.ways if not (own and way == NUMBER)):
                category = COPIERS.get(way) or ("Choice" if self.says_key(label) else "Value")
                if own and category == "Value":  # so that no computed value is learned as a word
                    words = sorted(slot.values - slot.computed)
                    yield Production(
                        [self.use(category, VALUE)], self.slot(label, VALUE), Guard(VALUE, words)
                    )
                else:
                    by_category[category].append(label)
        for category, labels in by_category.items():
            child = self.use(category, None if category == "Choice" else VALUE)
            yield guarded([child], self.slot(KEY, VALUE), KEY, labels)
        # The word after a number tells such slots apart, and may be the slot's own name.
        if len(counters := by_category.get(COPIERS[NUMBER], [])) > 1:
            children = [self.use(COPIERS[NUMBER], VALUE), self.use("Counted", KEY)]
            yield guarded(children, self.slot(KEY, VALUE), KEY, counters)
        for label, size in frame.tuples:
            values = [part(nth_label(ascii_lowercase, number)) for number in range(size)]
            children = list[Constituent]()
            for value in values:
                children += [self.use("Link", times="*"), self.use("Value", value)]
            yield Production(children[1:] or [self.use("Cue", label)], apply(label, *values))
            if values:
                yield Production([self.use("Value")], apply(label, *values))
        if frame.has_atoms:
            yield Production([self.use("Value")], VALUE, Guard(VALUE, "atom"))

    def member(self, frame: Frame) -> str:
        """The category of one member, or nothing if they come only together."""
        if (frame, "member") in self.categories:
            return self.categories[frame, "member"]
        title = self.begin((frame, "member"), frame.title, "Slot" if frame.slots else "Part")
        rules, holders = list(self.slot_rules(frame)), defaultdict[FrameSet, list[Term]](list)
        for label, held in frame.holders.items():
            holders[held].append(label)
        is_top = self.spec.name == "top"
        for held, labels in holders.items():
            inner = self.any_of(held, held.frames[0].title if is_top else labels[0].text, is_top)
            rules.append(guarded([Constituent(inner, VALUE)], self.slot(KEY, VALUE), KEY, labels))
        rules += (rule for inner in frame.frames for rule in self.frame_rules(inner, False))
        if not rules:
            self.categories[frame, "member"] = ""
            return ""
        self.blocks[title].append(Nonterminal(title, rules, [self.head]))
        return title

    def group(self, frame: Frame) -> str:
        """One word, such as "no", can wrap several members, and one phrase can give several."""
        if (frame, "group") in self.categories:
            return self.categories[frame, "group"]
        title = self.begin((frame, "group"), frame.title, "Group")
        member, inner = self.member(frame), []
        rules = [Production([Constituent(member, MEMBER)], braces(MEMBER))] if member else []
        rules += self.joint_rules(frame)
        for wrapper in frame.wrappers:
            wrapped = self.names.new(frame.title, wrapper.text)
            joint = self.use("Joint" if self.disjunctions else "Link", times="*")
            cue, link = self.use("Cue", wrapper), self.use("Link", times="*")
            children = [cue, link, Constituent(wrapped, ALL, "+", joint)]
            rules.append(Production(children, braces(MEMBERS)))
            inner.append(Nonterminal(wrapped, self.wrapped(frame, wrapper, member)))
        self.blocks[title] += [Nonterminal(title, rules), *inner]
        return title

    def wrapped(self, frame: Frame, wrapper: Term, member: str) -> list[Production]:
        """A slot with one value to a frame, as a size has, is wrapped only if pairs wrap it."""
        seen = {label_of(m.kids[-1]) for row in frame.rows for m in row if label_of(m) == wrapper}
        barred = [k for k in frame.slots if k not in seen and max(frame.counts(k)) == 1]
        shapes, guard = [MEMBER], None
        if barred:
            shapes, guard = [apply(KEY, rest("a"))], Guard(KEY, barred, is_negated=True)
            shapes += [braces(rest("a"), head=KEY)] if frame.frames else []
        return [Production([Constituent(member, s)], apply(wrapper, s), guard) for s in shapes]

    def layouts(self, frame: Frame, has_ends: bool) -> Iterator[Layout]:
        layout, filler = ("Said", "Filler") if has_ends else ("Listed", "Link")
        self.used.add(filler)
        if frame.has_members:
            has_groups = frame.wrappers or any(self.joint_rules(frame))
            member = self.group(frame) if has_groups else self.member(frame)
            child = self.use(f"{layout}InGroups" if has_groups else layout, ALL)
            yield [child._replace(parameters=(Constituent(member),))], [MEMBERS]
        if (frame.may_be_empty and not has_ends) or not frame.has_members:
            yield [Constituent(filler, times="+")], []

    def judged(self, frame: Frame, left: Sequence[Judged], has_ends: bool) -> Iterator[Layout]:
        if not left:
            yield from self.layouts(frame, has_ends)
            return
        (label, values, is_optional), key = left[0], (frame, len(left), has_ends)
        if key not in self.categories:
            title, rules = self.begin(key, frame.title, label.text), list[Production]()
            # A feature would also fire for the values that words say.
            choices = [[value] for value in values] if label in frame.slots else [values]
            for children, others in self.judged(frame, left[1:], has_ends):
                pattern = braces(self.slot(label, VALUE), *others)
                rules += (guarded(children, pattern, VALUE, some) for some in choices)
                if is_optional:
                    rules.append(Production(children, braces(*others)))
            given = [self.key_feature(label)] if len(choices[0]) > 1 else []
            self.blocks[title].append(Nonterminal(title, rules, given))
        yield [Constituent(self.categories[key], ALL)], [MEMBERS]

    def frame_rules(self, frame: Frame, has_ends: bool) -> Iterator[Production]:
        has_schema = (
            frame.head != BRACES and self.spec.name != "top" and not has_keywords(self.spec)
        )
        if has_schema and frame.head not in self.limits:
            self.limits[frame.head] = limits_of(frame)
        fixed = [self.slot(*member.kids) for member in frame.fixed]
        for children, others in self.judged(frame, frame.judged, has_ends):
            others = [apply(frame.container, braces(*others))] if frame.container else others
            if not frame.kinds:
                yield Production(children, braces(*fixed, *others, head=frame.head))
            elif frame.selector:
                pattern = braces(apply(frame.selector, KIND), *fixed, *others)
                yield guarded(children, pattern, KIND, frame.kinds)
            else:
                yield guarded(children, braces(*fixed, *others, head=KIND), KIND, frame.kinds)

    def any_of(self, frames: FrameSet, word: str, has_ends: bool) -> str:
        """The category of the frames that can stand in one place."""
        if frames not in self.categories:
            title, (first, *others) = self.begin(frames, word), frames.frames
            rules = [rule for frame in frames.frames for rule in self.frame_rules(frame, has_ends)]
            given = [self.head] if others or first.kinds else []
            given = [self.key_feature(frames.selector)] if frames.selector else given
            self.blocks[title].append(Nonterminal(title, rules, given))
        return self.categories[frames]

    def preterminals(self) -> list[Preterminal]:
        """Those that the rules use. Their lengths depend on the pairs."""
        scale = LETTERS if self.splitter.characters else 1
        kinds = [
            Preterminal("Cue", ["value"], longest=scale, loose=True),
            # A longer phrase would take in the filler around a value. The lexicon's may be longer.
            Preterminal(
                "Value", ["value"], from_lexicon=True, longest=4 * scale if scale > 1 else 2
            ),
            Preterminal("Counted", ["value"], from_lexicon=True, longest=2 * scale),
            Preterminal("Choice", [self.head, self.held], longest=3 * scale),
        ]
        for way, title in COPIERS.items():
            longest = max(self.slots.longest[way], self.slots.longest[TEXT]) + SPARE_WORDS * scale
            is_bounded = way == NAME or (scale > 1 and way not in (TEXT, LOWERED))
            kinds.append(
                Preterminal(
                    title, copies=way, longest=min(longest, LONGEST) if is_bounded else None
                )
            )
        return [kind._replace(in_characters=scale > 1) for kind in kinds if kind.name in self.used]

    def additions(self) -> Iterator[Nonterminal]:
        """Rules for the values that only a schema has, and for negations that are filler."""
        slots, values = self.slots.by_label.values(), []
        for value in sorted({v for slot in slots for v in slot.allowed.difference(slot.values)}):
            words = " ".join(self.splitter.split(value.text.replace("_", " ")).words)
            if words and value.kind == Kind.STRING:
                values.append(Production([Terminal(words)], value))
        idle = [
            Production(list(map(Terminal, phrase)), comment="the pairs have this with no meaning")
            for phrase in self.idle_phrases
        ]
        for title, rules in (("Value", values), ("Filler", idle)):
            if rules and title in self.used:
                yield Nonterminal(title, rules, extends=True)

    def copied(self, *titles: str) -> Iterator[Statement]:
        return (self.library[title] for title in titles if title in self.used)

    def statements(self, whole: FrameSet, alone: bool, in_lists: bool) -> Iterator[Statement]:
        """A form may be a frame `alone`, or a list of them."""
        frame = self.any_of(whole, "Frame", True)
        categories = [category for block in self.blocks.values() for category in block]
        preterminals = self.preterminals()
        self.used.update(*(c.given for c in categories), *(p.given for p in preterminals))
        for head, limits in self.limits.items():
            if limits:
                yield Limits(head, [*limits, Limit([], 0, MANY)])
        yield self.library["prior"]
        yield from self.copied(self.head, "value", self.held)
        yield from self.key_features.values()
        yield Comment(
            "Training learns these words. Filler says nothing, though its words count as clues."
        )
        yield from [*self.copied("Filler", "Link"), *preterminals, *self.additions()]
        if self.values:
            yield Comment("These compute their forms from the library's phrases.")
            yield from self.values.values()
        yield start("Whole" if in_lists else frame)
        if in_lists:
            rules = (
                [Production([Constituent(frame)], braces(OTHERS, head=part("f")))] if alone else []
            )
            rules.append(Production([Constituent(frame, ALL, "+")], apply(BRACKETS, MEMBERS)))
            yield Nonterminal("Whole", rules)
        yield Comment("The members of a frame come in any order.")
        yield from self.copied("Said", "SaidInGroups", "Listed", "ListedInGroups")
        if "Joint" in self.used:
            joints: Children = [Constituent("Link"), *map(Terminal, self.disjunctions)]
            yield Nonterminal("Joint", [Production([joint]) for joint in joints])
        yield from categories


def label_rules(labels: Sequence[Term]) -> list[Statement]:
    """For forms that are single atoms, which the span scores tell from all the words."""
    rule = Production([Constituent("Filler", times="+")], VALUE, Guard(VALUE, labels))
    fixed = library("frames")
    return [
        fixed["value"],
        fixed["Filler"],
        start("Label"),
        Nonterminal("Label", [rule], ["value"]),
    ]
