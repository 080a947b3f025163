"""Hypothesis strategies and checks for an author's own tests. `__all__` is the public part."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from hypothesis import strategies as st

from gsgdsl.checking import reference
from gsgdsl.checking.laws import Compiled
from gsgdsl.checking.random_forms import Drawer, atoms_of
from gsgdsl.checking.trials import Tester, Trial
from gsgdsl.codegen.lower import Division
from gsgdsl.language.cases import IDENTITY, Case
from gsgdsl.toolchain.generated import build_now
from gsgdsl.toolchain.passes import front_end
from gsgrt.base.errors import error, near_match
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.stacks import with_room
from gsgrt.engine.native import Native
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import Term
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example, read_form

__all__ = ["Form", "Transformation", "Trial", "forms", "run_trials", "sets"]


@dataclass(frozen=True)
class Form:
    """A form, or a set of forms. `x in y` says whether the set y holds the form x."""

    _term: Term

    def __contains__(self, form: Form) -> bool:
        return reference.holds(self._term, form._term)

    def __repr__(self) -> str:
        return show(self._term)


def cases_of(grammar: Grammar, transformation: str | None) -> list[Case]:
    spec, _ = front_end(grammar._tables.sources)
    if transformation is None:
        rules = (rule for category in spec.categories.values() for rule in category.rules)
        return list(dict.fromkeys(case for rule in rules for case in rule.cases)) or [IDENTITY]
    if transformation not in spec.transformations:
        hint = near_match(transformation, spec.transformations)
        raise error(f"there is no transformation {transformation}", hint=hint)
    return spec.transformations[transformation]


class Transformation:
    """A grammar's named transformation, running on its generated C."""

    def __init__(self, grammar: Grammar, name: str) -> None:
        divisions = [Division(case, 1) for case in cases_of(grammar, name)]
        self._clauses = list(zip(grammar._tables.transformations[name], divisions, strict=True))
        self._compiled = Compiled(Native(grammar._tables))

    def __call__(self, form: Form) -> list[Form]:
        """One result for each way in which the form matches."""
        results = {
            r for clause in self._clauses for (r,) in self._compiled.down(*clause, form._term)
        }
        return list(map(Form, sorted(results)))

    def inverse(self, results: Form) -> list[Form]:
        """Sets that together hold the forms which it maps into `results`."""
        return [
            Form(t) for clause in self._clauses for t in self._compiled.up(*clause, [results._term])
        ]


def forms(grammar: Grammar, matching: str | None = None) -> st.SearchStrategy[Form]:
    """Forms that some rule of the grammar matches, or that the named transformation does."""
    cases = cases_of(grammar, matching)
    atoms = atoms_of(cases)

    @st.composite
    def drawn(draw: st.DrawFn) -> Form:
        drawer = Drawer(draw, atoms)
        return Form(drawer.instance(drawer.one_of(cases)))

    return drawn()


@st.composite
def sets(draw: st.DrawFn, around: Form) -> Form:
    """Sets with the outline of a form. Many hold it, and some just miss it."""
    atoms = atoms_of([Case(around._term, (), ())])
    return Form(Drawer(draw, atoms).around(around._term))


@with_room
def run_trials(
    grammar: Grammar,
    examples: Sequence[Example] = (),
    *,
    cases: int = 25,
    seed: int = 0,
    progress: Progress = no_progress,
) -> list[Trial]:
    """What `gsgc test` does. The examples' symbols and parts are tried too."""
    tables = grammar._tables
    read = [read_form(tables.notation, e.logical_form, e.place) for e in examples]
    build_now(tables)
    return Tester(tables, read, cases, seed).run(progress)
