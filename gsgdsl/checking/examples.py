"""Checks the examples written beside rules: a rule must give its words a form, or the one named.

An untrained engine derives each child, so a preterminal that learns may say anything with any
words. The rule itself is matched here, so that a failure can name the child that does not fit.
"""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from gsgdsl.checking import reference
from gsgdsl.language.cases import FREE, Case, Domain, metas, one_of
from gsgdsl.language.spec import Rule, Spec, Word, blind_categories
from gsgrt.base import limits
from gsgrt.base.errors import Place
from gsgrt.engine.copied_values import ValueCopier
from gsgrt.engine.native import FAILURES, Native, checked
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import NAMES, STRINGS, UNKNOWN, Kind, Term, hole, name
from gsgrt.inputs.values import VALUES
from gsgrt.inputs.words import Words
from gsgrt.values.rules import COMPUTED

STEPS = 20_000  # for one child on one span. If they run out, it has the benefit of the doubt.
MOST_GUESSES = 200  # at the parts that several children share


class Misfit(IntEnum):
    """How badly a child fits some words."""

    NONE = 0
    FORM = 1
    WORDS = 100


class Verdict(NamedTuple):
    badness: int
    failure: str


FITS = Verdict(0, "")


def as_set(template: Term, domains: Mapping[str, Domain], depth: int = 0) -> Term:
    """All that the template can give. A set has at most one rest in each place, at the end."""
    if template.kind == Kind.META:
        if (domain := domains.get(template.text, FREE)).only and len(domain.atoms) == 1:
            return min(domain.atoms)
        return domain.as_hole(sum(1 << k.value for k in template.kids))
    kids, rests = list(template.kids), [k for k in template.kids if k.kind == Kind.SPLICE]
    may = sum({1 << variable.value for rest in rests for variable in rest.kids})
    if rests and template.kind == Kind.APPLY and kids[-1:] != rests:
        kids, may = kids[: kids.index(rests[0])], (1 << depth) - 1
    depth += template.kind == Kind.LAMBDA
    inner = [as_set(kid, domains, depth) for kid in kids if kid.kind != Kind.SPLICE]
    return template.with_kids(inner + [Term(Kind.REST, may=may)] * bool(rests))


def copies_in(spec: Spec, text: Words) -> Iterator[tuple[int, int, int, Term]]:
    """What each preterminal copies from each span. With no knowledge, any words may be a name."""
    values = ValueCopier(spec.splitter, [Term(Kind.NUMBER, word) for word in text.words], ())
    for number, category in enumerate(spec.categories.values()):
        if category.copies == COMPUTED:
            continue
        if category.copies in VALUES:
            found = values.copies(category.copies, text, category.max_words)
            yield from ((number, *copy) for copy in found)
            continue
        for start in range(len(text.words)) if category.copies else ():
            for end in range(start + 1, min(len(text.words), start + category.max_words) + 1):
                typed = text.as_typed(start, end)
                atoms = {
                    "value": hole(STRINGS),
                    "string": Term(Kind.STRING, typed.lower() if category.in_lowercase else typed),
                    "name": name(spec.splitter.rejoin(text, start, end)),
                    "hole": UNKNOWN,
                }
                yield number, start, end, atoms.get(category.copies, hole(NAMES))


class Phrase:
    """An example's words, in an engine that has no other until this is done with."""

    def __init__(self, checker: Checker, text: Words) -> None:
        self.checker, self.text, engine = checker, text, checker.engine
        found = list(copies_in(checker.spec, text))
        finder = engine.tables.finder
        for own in finder.of_pair(text, None) if finder else ():
            number = checker.numbers[own.category]
            found += ((number, own.start, own.end, value.form) for value in own.candidates)
        fixed = {atom for word in text.words for atom in checker.atoms_by_word.get(word, ())}
        self.atoms = sorted(fixed.union(atom for *_, atom in found if atom.is_atom))
        self.words = engine.ffi.new("uint32_t[]", [engine.intern(name(w)) for w in text.words])
        rows = [(*copy[:3], engine.intern(copy[3]), 0.0) for copy in found]
        self.copies = engine.ffi.new("gsg_copy[]", rows)
        fields = len(text.words), len(rows), self.words, self.copies
        self.sentence = engine.ffi.new("gsg_sentence *", fields)
        self.derives = cache(self._derives)
        self.read()

    def read(self) -> None:
        self.checker.engine.call("set_effort", 2**62)
        self.checker.engine.call("read_words", self.sentence)
        self.checker.engine.call("set_effort", STEPS)

    def _derives(self, child: str, form: Term | None, start: int, end: int) -> bool:
        """With no form, by the number of its words and its fixed ones alone."""
        engine, span = self.checker.engine, (self.checker.numbers[child], start, end)
        status = engine.lib.gsg_derive_span(engine.handle, engine.intern(form) if form else 0, span)
        if status in FAILURES:
            self.read()
            return True
        return bool(checked(status))

    def misfit(self, child: str | Word, form: Term | None, start: int, end: int) -> Misfit:
        if isinstance(child, Word):
            return Misfit.NONE if self.text.words[start:end] == (child.text,) else Misfit.WORDS
        if not self.derives(child, None, start, end):
            return Misfit.WORDS
        return Misfit.NONE if not form or self.derives(child, form, start, end) else Misfit.FORM

    def fits(self, children: Sequence[tuple[str | Word, Term | None]]) -> bool:
        """Forms are costly, so they are tried only where the words can be shared out."""
        count = len(self.text.words)

        @cache
        def rest_fits(index: int, start: int, with_forms: bool) -> bool:
            if index == len(children) or start == count:
                return (index, start) == (len(children), count)
            child, form = children[index]
            return any(
                not self.misfit(child, None, start, end)
                and rest_fits(index + 1, end, False)
                and not (with_forms and self.misfit(child, form, start, end))
                and rest_fits(index + 1, end, with_forms)
                for end in range(start + 1, count + 1)
            )

        return rest_fits(0, 0, True)

    def nearest(self, children: Sequence[tuple[str | Word, Term | None]]) -> Verdict:
        """What is wrong with the best way to share out the words."""
        count = len(self.text.words)
        if count < len(children):
            return Verdict(10**6 + len(children), f"the rule needs at least {len(children)} words")
        best = {0: FITS}
        for child, form in children:
            options = defaultdict(list)
            for start, (badness, failure) in best.items():
                for end in range(start + 1, count + 1):
                    misfit = self.misfit(child, form, start, end)
                    said = failure or self.describe(misfit, child, form, start, end)
                    options[end].append(Verdict(badness + misfit, said))
            best = {end: min(own, key=lambda one: one.badness) for end, own in options.items()}
        return best[count]

    def describe(
        self, misfit: Misfit, child: str | Word, form: Term | None, start: int, end: int
    ) -> str:
        words = self.text.as_typed(start, end)
        if not misfit:
            return ""
        if isinstance(child, Word):
            return f'expected "{child.text}", found "{words}"'
        if misfit == Misfit.WORDS or not form:
            return f'"{words}" cannot be a phrase of {child}'
        return f'as {child}, "{words}" cannot mean {show(form)}'

    def guesses(self, case: Case) -> Iterator[tuple[Term, ...]]:
        """Sets for the children. Holes are independent, so a part that comes twice is tried as
        each atom that the words spell or fix, and as anything else."""
        uses = Counter(m.text for t in case.templates for m in metas(t) if m.kind == Kind.META)
        shared = [text for text, count in uses.items() if count > 1 and self.atoms]
        if (len(self.atoms) + 1) ** len(shared) > MOST_GUESSES:
            shared = []
        options = [*(one_of([atom]) for atom in self.atoms), Domain(atoms=frozenset(self.atoms))]
        for chosen in itertools.product(options, repeat=len(shared)):
            pairs = zip(shared, chosen, strict=True)
            narrowed = {text: case.domains.get(text, FREE).meet(one) for text, one in pairs}
            if not any(domain.is_empty for domain in narrowed.values()):
                yield tuple(as_set(t, case.domains | narrowed) for t in case.templates)

    def readings(self, rule: Rule) -> Iterator[list[tuple[str | Word, Term | None]]]:
        """The children, with their forms for each way in which the rule can apply."""
        for case in rule.cases:
            ways = sorted(reference.run(case, rule.meaning)) if rule.meaning else self.guesses(case)
            for forms in ways:
                given = iter(forms)
                pairs = [(c, next(given) if isinstance(c, str) else None) for c in rule.children]
                yield [(c, None if c in self.checker.blind else form) for c, form in pairs]

    def failure(self, variants: Sequence[Rule]) -> str:
        readings = [reading for rule in variants for reading in self.readings(rule)]
        if not readings:
            return f"{show(variants[0].meaning or hole())} does not match the rule's pattern"
        if any(map(self.fits, readings)):
            return ""
        return min(map(self.nearest, readings), key=lambda one: one.badness).failure


class Checker:
    def __init__(self, spec: Spec, tables: Tables) -> None:
        self.spec, self.engine, self.blind = spec, Native(tables), blind_categories(spec)
        self.numbers = {text: number for number, text in enumerate(spec.categories)}
        self.atoms_by_word: dict[str, set[Term]] = defaultdict(set)
        for rule in (rule for category in spec.categories.values() for rule in category.rules):
            atoms = {case.pattern for case in rule.cases if case.pattern.is_atom}
            for word in (child for child in rule.children if isinstance(child, Word)):
                self.atoms_by_word[word.text] |= atoms
        self.engine.call("prepare", (False, False, 0))

    def failure(self, example: str, variants: Sequence[Rule]) -> str:
        """Nothing if one of the variants fits."""
        text = self.spec.splitter.split(example)
        if not text.words:
            return "it has no words, or only ignored ones"
        if len(text.words) > limits.WORDS.value:
            return limits.WORDS.refusal("the example")
        with self.engine.scratch():
            return Phrase(self, text).failure(variants)


def check_examples(spec: Spec, tables: Tables) -> Iterator[tuple[Place, str, str]]:
    """Each example's place and text, and what is wrong with it, if anything."""
    variants: dict[tuple[Place, str], list[Rule]] = defaultdict(list)
    for rule in (rule for category in spec.categories.values() for rule in category.rules):
        if rule.example is not None:
            variants[rule.place, rule.example].append(rule)
    checker = Checker(spec, tables)
    for (place, example), rules in sorted(variants.items(), key=lambda item: item[0]):
        yield place, example, checker.failure(example, rules)
