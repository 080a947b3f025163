"""Property-tests a grammar's generated C, and runs its examples."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from gsgdsl.checking import laws, reference
from gsgdsl.checking.examples import check_examples
from gsgdsl.checking.random_forms import Drawer, atoms_of
from gsgdsl.checking.value_examples import check_value_examples
from gsgdsl.codegen.lower import Division, lower
from gsgdsl.language.cases import Case
from gsgdsl.toolchain.passes import front_end
from gsgrt.base.progress import Progress, no_progress
from gsgrt.engine.native import Native
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import Term, parts

MOST_ATOMS, MOST_PARTS, LARGEST_PART = 20, 200, 60


@dataclass(frozen=True)
class Trial:
    """One thing that was tested, how many cases really matched it, and any failure."""

    subject: str
    matched: int
    failure: str = ""


def describe(broken: laws.BrokenLaw) -> str:
    lines = [broken.law]
    for role, value in broken.terms.items():
        terms = [value] if isinstance(value, Term) else value
        lines.append(f"{role} = {' | '.join(map(show, terms)) or 'nothing'}")
    return "\n".join(lines)


class Tester:
    def __init__(self, tables: Tables, forms: Sequence[Term], cases: int, start: int) -> None:
        self.spec, _ = front_end(tables.sources)
        self.divisions = lower(self.spec, tables.sources)[1].divisions
        self.compiled, self.cases, self.start = laws.Compiled(Native(tables)), cases, start
        found = list(dict.fromkeys(part for form in forms for part in parts(form)))
        self.atoms = [part for part in found if part.is_atom][:MOST_ATOMS]
        small = (part for part in found if len(list(parts(part))) <= LARGEST_PART)
        self.parts = [part for part in small if not reference.free_variables(part)][:MOST_PARTS]

    def attempt(
        self, clauses: Sequence[Case], check: Callable[[Drawer], None], scale: int = 1
    ) -> str:
        """Gives the smallest failure that Hypothesis finds, or nothing."""
        atoms = [*atoms_of(clauses), *self.atoms]

        @seed(self.start)
        @settings(
            max_examples=self.cases * scale,
            database=None,
            deadline=None,
            phases=[Phase.generate, Phase.shrink],
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        )
        @given(st.data())
        def law(data: st.DataObject) -> None:
            check(Drawer(data.draw, atoms))

        try:
            law()
        except laws.BrokenLaw as broken:
            return describe(broken)
        return ""

    def division(self, number: int, division: Division, sources: list[str]) -> Trial:
        matched: list[int] = []
        failure = self.attempt(
            [division.case],
            lambda d: matched.append(laws.check_case(self.compiled, number, division, d)),
        )
        for part in self.parts:
            results = reference.run(division.case, part)
            matched.append(bool(results))
            if not failure and self.compiled.down(number, division, part) != results:
                failure = f"the C must give what the clause says\nform = {show(part)}"
        subject = f"{'; '.join(sources[:2])}{'; ...' * (len(sources) > 2)}"
        if sources[0].startswith(("transform", "feature")):
            subject += f": {show(division.case.pattern)}"
        return Trial(subject, sum(matched), failure or "no case reached it" * (not sum(matched)))

    def feature(self, text: str, clauses: list[Case]) -> Iterator[Trial]:
        """A clause is reached only by a form that no earlier clause matches."""
        for index, clause in enumerate(clauses):
            forms = list(self.parts)

            def check(drawer: Drawer, clause: Case = clause, forms: list[Term] = forms) -> None:
                laws.check_feature(self.compiled, text, clauses, drawer)
                forms.append(drawer.instance(clause))

            failure = self.attempt(clauses, check, 2)
            firsts = (
                next((n for n, c in enumerate(clauses) if reference.run(c, form)), -1)
                for form in forms
            )
            reached = sum(first == index for first in firsts)
            failure = failure or "no case reached it: an earlier clause takes all its forms" * (
                not reached
            )
            yield Trial(f"classes of feature {text}, clause {index + 1}", reached, failure)

    def intersection(self) -> Trial:
        cases = [division.case for division in self.divisions]
        tried = []

        def check(drawer: Drawer) -> None:
            tried.append(form := drawer.instance(drawer.one_of(cases)))
            laws.check_meet(self.compiled, form, drawer)

        failure = self.attempt(cases, check, 5)
        return Trial("intersection", len(tried), failure)

    def run(self, progress: Progress = no_progress) -> list[Trial]:
        trials = []
        for number, (division, sources) in enumerate(self.divisions.items()):
            progress("Testing", number, len(self.divisions))
            trials.append(self.division(number, division, sources))
        for text, clauses in self.spec.features.items():
            trials += self.feature(text, clauses)
        trials.append(self.intersection())
        examples = check_examples(self.spec, tables := self.compiled.native.tables)
        for place, example, failure in (*examples, *check_value_examples(self.spec, tables)):
            trials.append(Trial(f'example "{example}" at {place}', int(not failure), failure))
        return trials
