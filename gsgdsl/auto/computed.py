"""Chooses the views by which slots get their values: formats, units, and slots that go together."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

from gsgdsl.auto.time_formats import UNIX, formats_fitting, formats_of
from gsgdsl.auto.values import SplitPair, is_value
from gsgdsl.auto.views import (
    ADDRESSES,
    CARDINAL,
    CLOCK,
    CURRENCY,
    DAY,
    MEASURE,
    MOMENT,
    PERIOD,
    PHRASE,
    TIMES,
    UNITS,
    Holder,
    Said,
    View,
    call,
)
from gsgrt.forms.terms import Kind, Term, apply, name, parts
from gsgrt.inputs.mentions import words_in
from gsgrt.inputs.times.durations import amounts_of
from gsgrt.knowledge.frames import Frames, roots_of
from gsgrt.values.chart import Chart
from gsgrt.values.finder import items_of
from gsgrt.values.formats import read_back, shown_by
from gsgrt.values.measures import Measure, Scale

MOST, NEARLY_ALL = 0.5, 0.9  # shares of a slot's uses
TOP_SLOT = "SL:"  # which holds the words themselves
MOST_TIMES = 4  # that one phrase gives
ADDRESS = re.compile(r"(?=.*[\d@.]).{4}")
# Times and measures that a form may have as several numbers, the longer first.
FIELDS = ("YmdHM", MOMENT), ("Ymd", DAY), ("HMS", CLOCK), ("HM", CLOCK), ("md", DAY), ("Ym", PERIOD)
SPLITS = ("hour", "minute", "second"), ("hour", "minute"), ("minute", "second"), ("foot", "inch")

Member = tuple[Term, Term]  # a label and its atom


class Group(NamedTuple):
    """Slots that one phrase fills together."""

    labels: tuple[Term, ...]
    views: list[View]
    # If the last slot names a unit in its own way: its atom for each unit.
    units: Mapping[Term, Term] = {}


class Single(NamedTuple):
    label: Term
    views: list[View]
    members: set[Term] | None = None  # if it serves only the frames that have one of these


class Computed(NamedTuple):
    singles: list[Single]
    groups: list[Group]
    covered: set[tuple[int, Term, Term]]  # the uses that need no other way, each by its pair's id
    names: set[str]  # of the library's categories


def may_be_computed(forms: Sequence[Term]) -> bool:
    """A quick look, since a library takes time to compile."""
    uses = defaultdict[Term, list[Term]](list)
    for slot in (p.kids for form in forms for p in parts(form) if p.kind == Kind.APPLY):
        if len(slot) == 2 and is_value(slot[1]):
            uses[slot[0]].append(slot[1])

    def may_be(atom: Term) -> bool:
        return atom.kind == Kind.NUMBER or (
            atom.kind == Kind.STRING and bool(ADDRESS.match(atom.text))
        )

    uses = defaultdict(list, {k: v for k, v in uses.items() if not k.text.startswith(TOP_SLOT)})
    return any(sum(map(may_be, atoms)) > MOST * len(atoms) for atoms in uses.values())


def written(text: str, is_end: bool = False) -> Term:
    form = call("number", text) if text == UNIX else Term(Kind.STRING, text)
    return call("end", form) if is_end else form


class Chooser:
    def __init__(
        self,
        pairs: Sequence[SplitPair],
        chart: Chart,
        frames: Frames | None,
        descriptions: Mapping[tuple[str, str], str],
    ) -> None:
        self.chart, self.descriptions, self.scales = chart, descriptions, chart.calculator.scales
        self.holders: list[Holder] = []
        for pair in pairs:
            root = (*roots_of(pair.form), pair.form)[0]
            self.holders += Said(pair, chart).holders(frames.kind_of(root) if frames else "")
        self.uses = defaultdict[Term, list[tuple[Holder, Term]]](list)
        for holder in self.holders:
            for label, atom in holder.members:
                self.uses[label].append((holder, atom))
        self.chosen = Computed([], [], set(), {*chart.rules.copies, *chart.patterns})
        self.chosen.names.update(rule.category for rule in chart.rules.rules)
        self.formats: dict[Term, list[str]] = {}

    def cover(self, holder: Holder, *members: Member) -> None:
        self.chosen.covered.update((id(holder.said.pair), *member) for member in members)

    def left(self, label: Term) -> list[tuple[Holder, Term]]:
        covered = self.chosen.covered
        return [(h, a) for h, a in self.uses[label] if (id(h.said.pair), label, a) not in covered]

    def find_formats(self) -> None:
        """A value in a format is never learned as a word, even where no phrase explains it."""
        for label, uses in sorted(self.uses.items()):
            fitting = [(holder, atom) for holder, atom in uses if formats_fitting(atom)]
            copies = [
                h for h, a in uses if not formats_fitting(a) and h.said.pair.words_copied(a.text)
            ]
            if len(fitting) > MOST * len(uses) and len(copies) <= (1 - NEARLY_ALL) * len(uses):
                atoms = {atom for _, atom in fitting}
                self.formats[label] = formats_of(atoms, self.chart.splitter.calendar.day_first)
                for holder, atom in fitting:
                    self.cover(holder, (label, atom))

    def format_of(self, label: Term, atom: Term) -> str:
        return next(
            (text for text in self.formats.get(label, ()) if text in formats_fitting(atom)), ""
        )

    def joint_times(self, holder: Holder) -> Iterator[tuple[tuple[Member, ...], View]]:
        """The most slots that one phrase gives, such as a range's ends, or a day and its time."""
        members = [member for member in holder.members if self.format_of(*member)]
        taken = set[Member]()
        for size in range(min(len(members), MOST_TIMES), 1, -1):
            for some, ends in product(
                combinations(members, size), product((False, True), repeat=size)
            ):
                order = sorted(
                    zip(ends, (self.format_of(*m) for m in some), some, strict=True),
                    key=lambda o: (o[0], "clock" in shown_by(o[1])),
                )
                shown = [(is_end, own) for is_end, text, _ in order for own in shown_by(text)]
                starts = {own for is_end, own in shown if not is_end}
                if any(own == "clock" and own not in starts for _, own in shown):
                    continue
                if all(ends) or len(set(shown)) < len(shown) or not taken.isdisjoint(some):
                    continue
                moments = [read_back(text, atom.text) for _, text, (_, atom) in order]
                if (
                    not holder.said.knows_now
                    and order[0][1] == order[-1][1]
                    and "day" in shown_by(order[0][1])
                    and moments != sorted(filter(None, moments))
                ):
                    continue
                form = call("write", PHRASE, *(written(text, is_end) for is_end, text, _ in order))
                for view in (
                    View(source, form) for source in ((PERIOD, DAY) if any(ends) else (MOMENT,))
                ):
                    if holder.has(view, *(atom for _, _, (_, atom) in order)):
                        taken.update(some)
                        yield tuple(member for _, _, member in order), view
                        break

    def choose_times(self) -> None:
        joint, groups = set[tuple[int, Member]](), defaultdict[tuple[Term, ...], list[View]](list)
        ordered = Counter[tuple[Term, ...]]()  # equal values do not show which is the start
        for holder in self.holders:
            for members, view in self.joint_times(holder):
                groups[labels := tuple(label for label, _ in members)].append(view)
                ordered[labels] += len({atom for _, atom in members}) > 1
                joint.update((id(holder), member) for member in members)
        for labels, views in sorted(groups.items()):
            if ordered[labels[::-1]] <= ordered[labels]:
                are_alike = set(self.formats[labels[0]]) == set(self.formats[labels[-1]])
                views = views + groups.get(labels[::-1], []) * are_alike
                # One day is a range too, unless a slot is there to have it.
                days = [
                    View(DAY, v.form)
                    for v in views
                    if v.source == PERIOD and not self.rivals(labels, "day")
                ]
                self.chosen.groups.append(Group(labels, sorted({*views, *days})))
        for label, texts in self.formats.items():
            views = [
                View(source, call("write", PHRASE, written(text)))
                for text in texts
                for source in self.usual_sources(label, text)
            ]
            for holder, atom in self.uses[label]:
                if (text := self.format_of(label, atom)) and (
                    id(holder),
                    (label, atom),
                ) not in joint:
                    others = (
                        View(source, call("write", PHRASE, written(text))) for source in TIMES
                    )
                    if not any(holder.has(view, atom) for view in views):
                        views += [view for view in others if holder.has(view, atom)][:1]
            self.chosen.singles.append(Single(label, views))

    def rivals(self, labels: Sequence[Term], field: str) -> bool:
        """Whether another slot of the same kinds of frame has only days, or only clock times."""
        kinds = {holder.kind for label in labels for holder, _ in self.uses[label]}
        return any(
            all(shown_by(text) & {"day", "clock"} == {field} for text in texts)
            for other, texts in self.formats.items()
            if other not in labels and any(holder.kind in kinds for holder, _ in self.uses[other])
        )

    def usual_sources(self, label: Term, text: str) -> list[str]:
        shown = shown_by(text)
        if "clock" not in shown:
            return [DAY if "day" in shown else PERIOD]
        if "day" not in shown:
            return [CLOCK, MOMENT]
        own = {
            field
            for other in self.formats[label]
            if len(both := shown_by(other) & {"day", "clock"}) == 1
            for field in both
        }
        sources = {"clock": CLOCK, "day": DAY}
        return [
            MOMENT,
            *(
                s
                for field, s in sources.items()
                if field not in own and not self.rivals([label], field)
            ),
        ]

    def several_numbers(self) -> Iterator[View]:
        for letters, source in FIELDS:
            form = call("write", PHRASE, *(call("number", f"%{letter}") for letter in letters))
            yield View(source, form)
        for units in SPLITS:
            yield View(MEASURE, call("split", PHRASE, *map(name, units)))
        yield from (View(MEASURE, call("priced", PHRASE, *scale)) for scale in ((), (100,)))
        yield View(MEASURE, call("stated", PHRASE))

    def matches(self, holder: Holder, view: View) -> Iterator[tuple[tuple[Member, ...], Term]]:
        """The members that a phrase's numbers are. A unit's name may be any other member."""
        covered, pair = self.chosen.covered, id(holder.said.pair)
        members = [member for member in holder.members if (pair, *member) not in covered]
        if members[1:] and any(atom.kind == Kind.NUMBER for _, atom in members):
            for items in dict.fromkeys(items_of(c.form) for c in holder.said.candidates(view)):
                options = (
                    [
                        m
                        for m in members
                        if m[1].kind == item.kind
                        and (item.kind == Kind.STRING or float(m[1].text) == float(item.text))
                    ]
                    for item in items
                )
                yield from (
                    (own, items[-1]) for own in product(*options) if len(set(own)) == len(own)
                )

    def choose_group(self, view: View) -> None:
        votes = defaultdict[tuple[Term, ...], dict[Holder, tuple[tuple[Member, ...], Term]]](dict)
        for holder in self.holders:
            for members, unit in self.matches(holder, view):
                votes[tuple(label for label, _ in members)].setdefault(holder, (members, unit))
        taken = set[Term]()
        for labels, matched in sorted(votes.items(), key=lambda item: (-len(item[1]), item[0])):
            holders = [h for h in self.holders if set(labels) <= {label for label, _ in h.members}]
            pairs = Counter(
                (unit, members[-1][1])
                for members, unit in matched.values()
                if unit.kind == Kind.STRING
            )
            units = {unit: atom for (unit, atom), _ in reversed(pairs.most_common())}
            is_code = all(unit == atom for unit, atom in units.items())
            is_unit = len(units) == len(set(units.values())) > 1 and sum(
                pairs[p] for p in units.items()
            ) >= NEARLY_ALL * len(matched)
            is_said = len(matched) >= max(2, MOST * len(holders))
            if is_said and (is_code or is_unit) and taken.isdisjoint(labels):
                taken.update(labels)
                views = [view, View(MOMENT, view.form)] if view.source == CLOCK else [view]
                self.chosen.groups.append(Group(labels, views, {} if is_code else units))
                for holder, (members, _) in matched.items():
                    self.cover(holder, *members)
                if view.form.kids[0].text == "priced":
                    bare = (
                        call("times", PHRASE, view.form.kids[2]) if view.form.kids[2:] else PHRASE
                    )
                    amounts = {apply(*members[0]) for members, _ in matched.values()}
                    self.chosen.singles.append(Single(labels[0], [View(CARDINAL, bare)], amounts))
                    if is_code:
                        codes = View(CURRENCY, call("name", PHRASE))
                        self.chosen.singles.append(Single(labels[1], [codes], amounts))

    def unit_named(self, kind: str, label: Term) -> Scale | None:
        """By the slot's name, or else its description. A `year` or an `hour` is no length."""
        for text in (
            " ".join(words_in(label.text)),
            self.descriptions.get((kind, label.text))
            or self.descriptions.get(("", label.text), ""),
        ):
            forms = (
                p.form
                for p in self.chart.phrases(text)
                if p.category in UNITS and not p.choices and p.end - p.start > 1
            )
            units = {u for f in forms if isinstance(u := self.chart.calculator.value(f), Scale)}
            if len(units) == 1 and (unit := units.pop()).name != text:
                return unit
        return None

    def unit_views(self, uses: Sequence[tuple[Holder, Term]], named: Scale | None) -> list[View]:
        values = (self.chart.calculator.value(f) for h, _ in uses for f in h.said.phrases[MEASURE])
        bases = {value.finest.base for value in values if isinstance(value, Measure)}
        units = [named] * bool(named) + [u for u in self.scales.values() if u.base in bases]
        roundings = (), (0,), (1,), (3,)
        return [
            View(MEASURE, call("in", PHRASE, name(u.name), *r))
            for u in units
            if u
            for r in roundings
        ]

    def currencies(self, uses: Sequence[tuple[Holder, Term]], views: list[View]) -> list[View]:
        """If a slot has the amount whatever its currency, a view for each, the commonest first."""
        priced = View(MEASURE, call("priced", PHRASE))
        said = (items_of(c.form) for holder, _ in uses for c in holder.said.candidates(priced))
        codes = {items[-1].text for items in said}
        own = (view for view in views if view.form.kids[2].text in codes and not view.form.kids[3:])
        counts = Counter({view: sum(h.has(view, atom) for h, atom in uses) for view in own})
        return [view for view, _ in (+counts).most_common()] if len(+counts) > 1 else []

    def choose_units(self) -> None:
        """For each kind apart, since an `amount` may be dollars in one and grams in another."""
        chosen: dict[tuple[str, Term], tuple[View, list[tuple[Holder, Term]]]] = {}
        mixed: dict[tuple[str, Term], list[View]] = {}
        for label in sorted(self.uses):
            by_kind = defaultdict[str, list[tuple[Holder, Term]]](list)
            for holder, atom in self.left(label):
                by_kind[holder.kind] += [(holder, atom)] * (atom.kind == Kind.NUMBER)
            for kind, uses in by_kind.items():
                named = self.unit_named(kind, label)
                if any(
                    label in group.labels and group.views[0].form.kids[0].text != "split"
                    for group in self.chosen.groups
                ):
                    continue
                counts = {
                    view: sum(h.has(view, a) for h, a in uses)
                    for view in self.unit_views(uses, named)
                }
                if uses and counts:
                    best = max(counts, key=counts.__getitem__)
                    is_named = named and best.form.kids[2].text == named.name
                    if is_named or counts[best] >= max(min(2, len(uses)), MOST * len(uses)):
                        chosen[kind, label] = best, uses
                    if each := self.currencies(uses, list(counts)):
                        chosen[kind, label], mixed[kind, label] = (each[0], uses), each[1:]
        for (kind, label), (view, uses) in chosen.items():
            unit = self.scales[view.form.kids[2].text]
            siblings = (
                self.scales[v.form.kids[2].text] for (k, _), (v, _) in chosen.items() if k == kind
            )
            # Beside `hours`, a slot `minutes` takes only minutes.
            if any(other != unit and other.base == unit.base for other in siblings):
                view = View(MEASURE, call("of", *view.form.kids[1:3]))
            views = [view, View(CARDINAL, call("in", *view.form.kids[1:3]))]
            views += mixed.get((kind, label), ())
            for holder, atom in uses:
                self.cover(holder, *[(label, atom)] * any(holder.has(v, atom) for v in views))
            self.chosen.singles.append(
                Single(label, views, {apply(label, atom) for _, atom in uses})
            )

    def choose_strings(self) -> None:
        for label in sorted(self.uses):
            uses = [(holder, atom) for holder, atom in self.left(label) if atom.kind == Kind.STRING]
            if len(lengths := [use for use in uses if amounts_of(use[1].text)]) > MOST * len(uses):
                views = [View(source, call("iso", PHRASE)) for source in (MEASURE, CARDINAL)]
                self.chosen.singles.append(Single(label, views))
                for holder, atom in lengths:
                    self.cover(holder, (label, atom))
            elif sum(bool(ADDRESS.match(atom.text)) for _, atom in uses) >= max(
                2, NEARLY_ALL * len(uses)
            ):
                forms = PHRASE, *(call(change, PHRASE) for change in ("lower", "upper", "digits"))
                views = [View(source, form) for source in ADDRESSES for form in forms]
                explained = {view: [(h, a) for h, a in uses if h.has(view, a)] for view in views}
                best = max(views, key=lambda view: len(explained[view]))
                is_year = all(
                    atom.text.isdecimal() and len(atom.text) <= 4 for _, atom in explained[best]
                )
                if len(explained[best]) > MOST * len(uses) and not is_year:
                    self.chosen.singles.append(Single(label, [best]))
                    for holder, atom in explained[best]:
                        self.cover(holder, (label, atom))

    def choose(self) -> Computed:
        self.find_formats()
        self.choose_times()
        for view in self.several_numbers():
            self.choose_group(view)
        self.choose_units()
        self.choose_strings()
        return self.chosen
