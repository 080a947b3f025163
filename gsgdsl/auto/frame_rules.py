"""Writes the rules for frames: one category for what each kind of frame holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gsgdsl.auto.frames import LEAST_USES, Choice, Frame, Judged, label_of
from gsgdsl.auto.layout import Names, Rule, category, comment, symbol
from gsgdsl.auto.negations import Phrase
from gsgdsl.auto.notations import has_keywords
from gsgdsl.auto.values import LONGEST, LOWERED, NAME, NUMBER, TEXT, WORDS, Slots
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.operators import quote
from gsgrt.forms.terms import BRACES, Kind, Term
from gsgrt.inputs.usage import Usage
from gsgrt.inputs.words import Splitter

COPIERS = {
    TEXT: "Text",
    LOWERED: "Lowered",
    NUMBER: "Number",
    NAME: "Name",
    "time": "Time",
    "date": "Date",
    "duration": "Duration",
}
FEATURES = {
    "head": "$h(...) -> $h | $h{...} -> $h",
    "value": "$v -> $v",
    "held": "$h($v) -> $v",
}
KEYWORD_FEATURES = FEATURES | {"head": "$h = _ -> $h | $h{...} -> $h", "held": "_ = $v -> $v"}
# Ways to lay a frame's members out. The first two have words of their own at either end.
LAYOUTS = {
    "Said": "Filler* Member:$all+ separated by Filler* Filler*",
    "SaidInGroups": "Filler* Member:...$all+ separated by Filler* Filler*",
    "Listed": "Member:$all+ separated by Link*",
    "ListedInGroups": "Member:...$all+ separated by Link*",
}
SPARE_WORDS = 6  # that a copied name or time may have beyond the longest in the pairs
LETTERS = 4  # to a word, where words are characters


class FrameWriter:
    def __init__(
        self,
        spec: NotationSpec,
        slots: Slots,
        splitter: Splitter,
        idle_phrases: list[Phrase],
        usage: Usage,
    ) -> None:
        self.idle_phrases, self.disjunctions = idle_phrases, usage.disjunctions
        self.spec, self.slots, self.splitter = spec, slots, splitter
        own = (
            "Filler",
            "Link",
            "Joint",
            "Cue",
            "Value",
            "Choice",
            "Member",
            "Whole",
            *COPIERS.values(),
            *LAYOUTS,
        )
        self.names, self.features = Names(own), dict[str, str]()
        self.used: set[str] = set()
        self.categories: dict[object, str] = {}
        self.blocks: dict[str, list[str]] = {}
        self.schemas: list[str] = []

    def show(self, term: Term) -> str:
        return symbol(term, self.spec)

    def slot(self, label: Term | str, value: str) -> str:
        text = label if isinstance(label, str) else self.show(label)
        return f"{text} = {value}" if has_keywords(self.spec) else f"{text}({value})"

    def use(self, name: str) -> str:
        self.used.add(name)
        return name

    def feature(self, name: str, clauses: str = "") -> str:
        self.features[name] = (
            clauses or (KEYWORD_FEATURES if has_keywords(self.spec) else FEATURES)[name]
        )
        return name

    def key_feature(self, key: Term) -> str:
        clauses = f"{{{self.slot(key, '$v')}, ...}} -> $v"
        known = next((name for name, own in self.features.items() if own == clauses), "")
        plain = key.text.isascii() and key.text.isidentifier()
        return known or self.feature(
            f"{key.text.lower()}_value" if plain else f"value{len(self.features)}", clauses
        )

    def begin(self, key: object, *title: str) -> str:
        """Names a category, and keeps its place in the file."""
        name = self.categories[key] = self.names.new(*title)
        self.blocks[name] = []
        return name

    def guarded(self, children: str, pattern: str, part: str, atoms: Sequence[Term]) -> Rule:
        if len(atoms) == 1:
            return Rule(children, pattern.replace(part, self.show(atoms[0])))
        return Rule(children, pattern, part, list(map(self.show, atoms)))

    def says_key(self, label: Term) -> bool:
        """Words that say such a value as `true` say its key as well."""
        own = self.slots.by_label[label].values
        others = (
            s.values for k, s in self.slots.by_label.items() if k != label and WORDS in s.ways
        )
        is_bare = all(value.kind == Kind.NAME for value in own) and self.spec.name == "json"
        return is_bare or (
            not self.slots.by_label[label].is_located and any(own.keys() & o.keys() for o in others)
        )

    def slot_rules(self, frame: Frame) -> Iterator[Rule]:
        by_way = defaultdict[str, list[Term]](list)
        for label in frame.slots:
            for way in self.slots.by_label[label].ways:
                by_way[COPIERS.get(way) or ("Choice" if self.says_key(label) else "Value")].append(
                    label
                )
        for name, labels in by_way.items():
            yield self.guarded(
                self.use(name) + ":$v" * (name != "Choice"), self.slot("$k", "$v"), "$k", labels
            )
        for label, size in frame.tuples:
            parts = [f"${chr(ord('a') + n % 26)}{n // 26 or ''}" for n in range(size)]
            pattern = f"{self.show(label)}({', '.join(parts)})"
            said = f" {self.use('Link')}* ".join(f"{self.use('Value')}:{part}" for part in parts)
            yield Rule(said or f"{self.use('Cue')}:({self.show(label)})", pattern)
            yield from [Rule("Value", pattern)] * bool(size)
        if frame.has_atoms:
            yield Rule(self.use("Value"), "$v if $v is atom")

    def member(self, frame: Frame) -> str:
        """The category of one member."""
        if (frame, "member") in self.categories:
            return self.categories[frame, "member"]
        name = self.begin((frame, "member"), frame.title, "Slot" if frame.slots else "Part")
        rules, holders = list(self.slot_rules(frame)), defaultdict[Choice, list[Term]](list)
        for label, choice in frame.holders.items():
            holders[choice].append(label)
        for choice, labels in holders.items():
            title = choice.frames[0].title if self.spec.name == "top" else labels[0].text
            inner = self.choice(choice, title, self.spec.name == "top")
            rules.append(self.guarded(f"{inner}:$v", self.slot("$k", "$v"), "$k", labels))
        rules += (rule for inner in frame.frames for rule in self.frame_rules(inner, False))
        self.blocks[name] = list(category(f"{name} given {self.feature('head')}", rules))
        return name

    def group(self, frame: Frame) -> str:
        """One word, such as "no", can wrap several members."""
        if (frame, "group") in self.categories:
            return self.categories[frame, "group"]
        name = self.begin((frame, "group"), frame.title, "Group")
        member = self.member(frame)
        rules, more = [Rule(f"{member}:$a", "{$a}")], list[str]()
        for wrapper in frame.wrappers:
            one, link = self.names.new(frame.title, wrapper.text), self.use("Link")
            cue = f"{self.use('Cue')}:({self.show(wrapper)})"
            joint = f"{self.use('Joint')}*" if self.disjunctions else f"{link}*"
            rules.append(Rule(f"{cue} {link}* {one}:$all+ separated by {joint}", "{...$all}"))
            more += category(one, self.wrapped(frame, wrapper, member))
        self.blocks[name] = [*category(name, rules), *more]
        return name

    def wrapped(self, frame: Frame, wrapper: Term, member: str) -> list[Rule]:
        """A slot with one value to a frame, as a size has, is wrapped only if pairs wrap it."""
        seen = {label_of(m.kids[-1]) for row in frame.rows for m in row if label_of(m) == wrapper}
        barred = [k for k in frame.slots if k not in seen and max(frame.counts(k)) == 1]
        head = self.show(wrapper)
        if not barred:
            return [Rule(f"{member}:$a", f"{head}($a)")]
        guard = f"if $k is not ({', '.join(map(self.show, barred))})"
        shapes = ["$k(...$a)"] + ["$k{...$a}"] * bool(frame.frames)
        return [Rule(f"{member}:({shape})", f"{head}({shape}) {guard}") for shape in shapes]

    def layouts(self, frame: Frame, has_ends: bool) -> Iterator[tuple[str, str]]:
        """Children, each with the rest of the bag that they say."""
        if frame.has_members:
            layout = ("Said" if has_ends else "Listed") + "InGroups" * bool(frame.wrappers)
            self.use("Filler" if has_ends else "Link")
            member = self.group(frame) if frame.wrappers else self.member(frame)
            yield f"{self.use(layout)}<{member}>:$all", "...$all"
        if (frame.may_be_empty and not has_ends) or not frame.has_members:
            yield f"{self.use('Filler' if has_ends else 'Link')}+", ""

    def judged(
        self, frame: Frame, left: Sequence[Judged], has_ends: bool
    ) -> Iterator[tuple[str, str]]:
        if not left:
            yield from self.layouts(frame, has_ends)
            return
        (label, values, is_optional), key = left[0], (frame, len(left), has_ends)
        if key not in self.categories:
            name, rules = self.begin(key, frame.title, label.text), []
            for children, rest in self.judged(frame, left[1:], has_ends):
                members = ", ".join(filter(None, [self.slot(label, "$v"), rest]))
                rules.append(self.guarded(children, f"{{{members}}}", "$v", values))
                rules += [Rule(children, f"{{{rest}}}")] * is_optional
            given = f" given {self.key_feature(label)}" if len(values) > 1 else ""
            self.blocks[name] = list(category(name + given, rules))
        yield f"{self.categories[key]}:$all", "...$all"

    def frame_rules(self, frame: Frame, has_ends: bool) -> Iterator[Rule]:
        if (
            frame.head != BRACES
            and self.spec.name != "top"
            and not has_keywords(self.spec)
            and (frame.head, "schema") not in self.categories
        ):
            self.categories[frame.head, "schema"] = ""
            self.schemas += self.schema(frame)
        fixed = [self.slot(member.kids[0], self.show(member.kids[1])) for member in frame.fixed]
        for children, rest in self.judged(frame, frame.judged, has_ends):
            rest = f"{self.show(frame.container)}({{{rest}}})" if frame.container else rest
            head = "" if frame.head == BRACES else self.show(frame.head)
            members = ", ".join(filter(None, [*fixed, rest]))
            if frame.selector:
                members = ", ".join(filter(None, [f"{self.show(frame.selector)}($kind)", members]))
            if frame.kinds:
                pattern = "$kind" * (not frame.selector) + f"{{{members}}}"
                yield self.guarded(children, pattern, "$kind", frame.kinds)
            else:
                yield Rule(children, f"{head}{{{members}}}")

    def schema(self, frame: Frame) -> Iterator[str]:
        defaults = {member.kids[0]: member.kids[1] for member in frame.defaults}
        items, free = [], []
        for label in sorted({label_of(member) for row in frame.rows for member in row}):
            counts, text = frame.counts(label), self.show(label)
            if label in defaults:
                items.append(f"{text} default {self.show(defaults[label])}")
            elif (
                max(counts) == 1
                and label in frame.slots
                and sum(counts) >= LEAST_USES * (3 - 2 * min(counts))
            ):
                items.append(text + "?" * (min(counts) == 0))
            elif label in frame.slots and not any(len(set(row)) < len(row) for row in frame.rows):
                free.append(text)
        items += (
            [f"{' | '.join(free).join('()') if free[1:] else free[0]}* distinct"] if free else []
        )
        if items:
            yield f"schema {self.show(frame.head)}: " + ", ".join([*items, "_*"])

    def choice(self, choice: Choice, title: str, has_ends: bool) -> str:
        if choice not in self.categories:
            name = self.begin(choice, title)
            rules = [rule for frame in choice.frames for rule in self.frame_rules(frame, has_ends)]
            given = (
                self.key_feature(choice.selector)
                if choice.selector
                else self.feature("head")
                if choice.frames[1:] or choice.frames[0].kinds
                else ""
            )
            self.blocks[name] = list(category(name + f" given {given}" * bool(given), rules))
        return self.categories[choice]

    def preterminals(self) -> Iterator[str]:
        unit, scale = ("characters", LETTERS) if self.splitter.characters else ("words", 1)
        short = f"up to {scale} {unit}" if scale > 1 else "up to 1 word"
        one = "up to 1 word loose"
        own = {"Filler": one, "Link": one, "Cue": f"given value {short} loose"}
        own["Value"] = "given value from lexicon" + f" up to {4 * scale} {unit}" * (scale > 1)
        own["Choice"] = f"given head, held up to {3 * scale} {unit}"
        for way, name in COPIERS.items():
            longest = min(
                max(self.slots.longest[way], self.slots.longest[TEXT]) + SPARE_WORDS * scale,
                LONGEST,
            )
            own[name] = f"copies {way}"
            if way == NAME or (scale > 1 and way not in (TEXT, LOWERED)):
                own[name] += f" up to {longest} {unit}"
        for name in (name for name in own if name in self.used):
            for feature in FEATURES:
                if f" {feature}" in own[name]:
                    self.feature(feature)
            yield f"preterminal {name:6} {own[name]}"

    def additions(self) -> Iterator[str]:
        """Rules for the values that only a schema has, and for negations that are filler."""
        slots = self.slots.by_label.values() if "Value" in self.used else ()
        for value in sorted({v for slot in slots for v in slot.allowed.difference(slot.values)}):
            words = " ".join(self.splitter.split(value.text.replace("_", " ")).words)
            if words and value.kind == Kind.STRING:
                yield f"extend Value -> {quote(words, chr(34))}  for {self.show(value)}"
        for phrase in self.idle_phrases if "Filler" in self.used else ():
            words = " ".join(quote(word, '"') for word in phrase)
            yield f"extend Filler -> {words}  # the pairs have this with no meaning"

    def write(self, whole: Choice, alone: bool, in_lists: bool) -> Iterator[str]:
        """A form may be a frame `alone`, or a list of them."""
        start = frame = self.choice(whole, "Frame", True)
        lists = [Rule(frame, "$f{...}")] * alone + [Rule(f"{frame}:$all+", "[...$all]")]
        preterminals = list(self.preterminals())
        yield from [*self.schemas, ""] * bool(self.schemas)
        yield "prior given parent, sibling\n"
        yield from (f"feature {name}: {clauses}" for name, clauses in self.features.items())
        yield "\n" + comment(
            "Training learns these words. Filler says nothing, though its words count as clues."
        )
        yield from preterminals
        yield from self.additions()
        yield f"\nstart {'Whole' if in_lists else start}\n"
        yield from [*category("Whole", lists), ""] * in_lists
        yield comment("The members of a frame come in any order.")
        for name in (name for name in LAYOUTS if name in self.used):
            empty = [Rule("Filler+", "{}")] * name.startswith("Said")
            yield from category(f"{name}<Member>", [Rule(LAYOUTS[name], "{...$all}"), *empty])
        if "Joint" in self.used:
            words = [quote(word, '"') for word in self.disjunctions]
            yield from category("Joint", [Rule(way) for way in ("Link", *words)])
        for lines in self.blocks.values():
            yield from ["", *lines]


def label_rules(labels: Sequence[Term], spec: NotationSpec) -> Iterator[str]:
    """For forms that are single atoms, which the span scores tell from all the words."""
    yield f"feature value: {FEATURES['value']}"
    yield "preterminal Filler up to 1 word loose\n\nstart Label\n"
    yield from category(
        "Label given value", [Rule("Filler+", "$v", "$v", [symbol(one, spec) for one in labels])]
    )
