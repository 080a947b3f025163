"""Says how a wrong form differs from the right one."""

from __future__ import annotations

from collections import Counter

from gsgrt.forms.terms import UNKNOWN, Kind, Term, parts


def symbols(form: Term) -> tuple[Counter[Term], Counter[Term]]:
    """The heads of its applications, and its atoms that are not heads."""
    heads = Counter(part.kids[0] for part in parts(form) if part.kind == Kind.APPLY)
    bags = Counter(part.kids[0] for part in parts(form) if part.kind == Kind.BAG)
    return heads, Counter(part for part in parts(form) if part.is_atom) - heads - bags


def literals(form: Term) -> Counter[tuple[Term, ...]]:
    """Each application, with the heads of its arguments. All variables are alike."""

    def label(term: Term) -> Term:
        return (
            term.kids[0] if term.kind == Kind.APPLY else term if term.is_atom else Term(term.kind)
        )

    found = (part for part in parts(form) if part.kind == Kind.APPLY)
    return Counter(tuple(map(label, part.kids)) for part in found) or Counter([(form,)])


def kind_of_mistake(found: Term, truth: Term) -> str:
    (heads, constants), (true_heads, true_constants) = symbols(found), symbols(truth)
    given, wanted = heads + constants, true_heads + true_constants
    if given == wanted:
        return "wrong structure"
    if given < wanted:
        return "missing part"
    if given > wanted:
        return "extra part"
    if heads == true_heads:
        return "wrong constant"
    if constants == true_constants and heads.total() == true_heads.total():
        return "wrong predicate"
    return "several differences"


def holds(answer: Term, form: Term) -> bool:
    """Whether the form is the answer with an atom in each hole."""
    if answer == UNKNOWN or not answer.kids:
        return form.is_atom if answer == UNKNOWN else answer == form
    if (answer.kind, len(answer.kids)) != (form.kind, len(form.kids)):
        return False
    if answer.kind != Kind.BAG:
        return all(map(holds, answer.kids, form.kids))
    rest = answer.with_kids(answer.kids[:-1])
    return (
        any(
            holds(answer.kids[-1], kid)
            and holds(rest, form.with_kids(form.kids[:n] + form.kids[n + 1 :]))
            for n, kid in enumerate(form.kids)
            if n
        )
        if answer.kids[1:]
        else holds(answer.kids[0], form.kids[0])
    )
