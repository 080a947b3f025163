"""Works out how the forms are written."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from gsgdsl.induction.writing.statements import Declaration, with_strings
from gsgrt.forms.notations import NOTATIONS, FormError, Notation, NotationSpec, Operator
from gsgrt.forms.terms import BRACKETS, Kind, Term, bag, name, parts
from gsgrt.inputs.corpus import Example, read_form

SAMPLE = 300
BINDING = re.compile(r"\(\s*([^\s()$]+)\s+(\$\w+)[^()]*\(")  # a head, a variable, then a body
CAPITAL_VARIABLE = re.compile(r"[(,]\s*([A-Z]\d?)\s*[,)].*[(,]\s*\1\s*[,)]")
SIGN = re.compile(r"(\S)\s+([-=*+/<>.^&@%~!]+)\s")
QUOTED = re.compile(r"""(["'])(?:\\.|(?!\1).)*\1""")


def notation_of(spec: NotationSpec) -> Notation:
    return NOTATIONS[spec.name](spec)


def readable(notation: Notation, texts: Iterable[str]) -> list[Term]:
    forms = []
    for text in texts:
        with suppress(FormError):
            forms.append(notation.read(text))
    return forms


def sexpr_spec(texts: Sequence[str]) -> NotationSpec:
    """A binder's variable is new. The conjunction is the commonest head of any number of goals."""
    uses, bindings = Counter[str](), Counter[str]()
    for text in texts:
        for match in BINDING.finditer(text):
            uses[match[1]] += 1
            bindings[match[1]] += match.start(2) == text.find(match[2])
    binders = [head for head, count in bindings.most_common() if 2 * count > uses[head]]
    spec = NotationSpec("sexpr")
    if binders:
        forms = readable(notation_of(spec), (text.replace("$", "v") for text in texts))
        counts = Counter(p.kids[0].text for form in forms for p in parts(form) if p.kids)
        junctions = sorted(
            of_any_size(forms) - set(binders), key=lambda head: (-counts[head], head)
        )
        spec.binders, spec.unordered = binders, junctions[1:]
        spec.conjunction = "".join(junctions[:1])
        sorted_names = sum(bool(re.search(r"\w:\w", text)) for text in texts)
        spec.sort_mark = ":" if 2 * sorted_names > len(texts) else ""
    return spec


def term_spec(texts: Sequence[str]) -> NotationSpec:
    """A sign that follows an operand is infix. A commoner one binds more loosely."""
    bare = [QUOTED.sub("x", text) for text in texts]
    is_prolog = 2 * sum(bool(CAPITAL_VARIABLE.search(text)) for text in bare) > len(texts)
    spec = NotationSpec("prolog" if is_prolog else "term")
    spec.spaced = 2 * sum(" ( " in text for text in bare) > len(texts)
    signs = Counter[tuple[str, str]]()
    for text in bare:
        tokens = re.sub(r"(?<=\w)=(?=[\w\[(-])", " = ", text).split()
        for before, token in zip(["(", *tokens], tokens, strict=False):
            if SIGN.fullmatch(f"x {token} "):
                signs[
                    token, "right" if before[-1].isalnum() or before[-1] == ")" else "prefix"
                ] += 1
    for rank, ((sign, fixity), _) in enumerate(signs.most_common(6)):
        spec.operators.append(Operator(sign, 700 - 100 * rank, fixity))
    return spec


def has_keywords(spec: NotationSpec) -> bool:
    """Whether slots are written as in `play(artist="Ada")`."""
    return [operator.symbol for operator in spec.operators] == ["="]


def as_slots(term: Term) -> Term:
    """With `key(value)` for each `key = value`."""
    kids = list(map(as_slots, term.kids))
    is_keyword = kids[:1] == [name("=")] and len(kids) == 3 and kids[1].kind == Kind.NAME
    rebuilt = term.with_kids(kids[is_keyword:])
    return bag(kids[0], kids[1:]) if term.kind == Kind.BAG else rebuilt


def of_any_size(forms: Iterable[Term]) -> set[str]:
    """The heads that hold only compounds, and not always as many."""
    sizes = defaultdict[str, set[int]](set)
    for part in (part for form in forms for part in parts(form) if part.kind == Kind.APPLY):
        is_mixed = any(kid.is_atom for kid in part.kids[1:])
        sizes[part.kids[0].text].add(-1 if is_mixed else len(part.kids))
    return {head for head, counts in sizes.items() if len(counts) > 1 and -1 not in counts}


def holders_of_frames(forms: Sequence[Term]) -> list[str]:
    """The heads whose arguments are told apart by their labels, so that their order says nothing.

    A head such as NOT is none: it holds one part, which could stand in its place.
    """
    uses = defaultdict[Term, list[tuple[Term, Term | None]]](list)
    for form in forms:
        if form.kind == Kind.APPLY:
            uses[form.kids[0]].append((form, None))
        for part in (part for part in parts(form) if part.kind == Kind.APPLY):
            for kid in (kid for kid in part.kids[1:] if kid.kind == Kind.APPLY):
                uses[kid.kids[0]].append((kid, part.kids[0]))
    labels = {
        head: {kid.kids[0] for term, _ in places for kid in term.kids[1:] if kid.kids}
        for head, places in uses.items()
    }

    def holds_frame(places: list[tuple[Term, Term | None]]) -> bool:
        rows = [term.kids[1:] for term, _ in places]
        if not any(rows):
            return not any(above for _, above in places)
        if not all(kid.kids for row in rows for kid in row):
            return False
        if {len(row) for row in rows} == {1}:
            wraps = sum(
                bool(above) and t.kids[1].kids[0] in labels[above or t] for t, above in places
            )
            return 2 * wraps < len(places)
        is_labelled = all(len({kid.kids[0] for kid in row}) == len(row) for row in rows)
        return is_labelled or len({len(row) for row in rows}) > 1

    return sorted(
        head.text for head, places in uses.items() if head != BRACKETS and holds_frame(places)
    )


def with_arrays(spec: NotationSpec, forms: Sequence[Term]) -> NotationSpec:
    """The items of a JSON array under a key may be said anywhere in the sentence."""
    is_array = defaultdict[str, set[bool]](set)
    for field in (p for form in forms for p in parts(form) if p.kind == Kind.APPLY):
        if field.kids[0] != BRACKETS and field.kids[1].text != "null":
            value = field.kids[1]
            is_array[field.kids[0].text].add(value.kids[:1] == (BRACKETS,))
    spec.repeated = sorted(key for key, cases in is_array.items() if cases == {True, False})
    spec.arrays = sorted(key for key, cases in is_array.items() if cases == {True})
    return spec


def find_notation(examples: Sequence[Example]) -> NotationSpec:
    """Raises the error of the first form that the others' notation cannot read."""
    texts = [example.logical_form.strip() for example in examples]
    starts = Counter(
        "top"
        if re.match(r"\[(IN|SL):", t)
        else {"{": "json", "[": "json", "(": "sexpr"}.get(t[:1], "")
        for t in texts
    )
    kind = starts.most_common(1)[0][0]
    spec = (
        sexpr_spec(texts) if kind == "sexpr" else NotationSpec(kind) if kind else term_spec(texts)
    )
    if kind == "json" and 2 * len(readable(notation_of(spec), texts[:SAMPLE])) < len(
        texts[:SAMPLE]
    ):
        other = term_spec(texts)
        spec = other if readable(notation_of(other), texts[:SAMPLE]) else spec
    notation = notation_of(spec)
    forms = [read_form(notation, e.logical_form, e.place) for e in examples]
    return with_arrays(spec, forms) if spec.name == "json" else spec


def declarations(spec: NotationSpec) -> Iterator[Declaration]:
    yield Declaration(f"notation {spec.name}", ending="spaced" if spec.spaced else spec.dialect)
    if spec.columns:
        yield with_strings("columns", *spec.columns)
    for sign, looseness, fixity in spec.operators:
        if fixity == "prefix":
            yield with_strings("prefix", sign, ending=str(looseness))
        else:
            yield with_strings("infix", sign, ending=f"{looseness} {fixity}")
    for keyword, texts, ending in (
        ("binder", spec.binders, ""),
        ("conjunction", [spec.conjunction] if spec.conjunction else [], ""),
        ("unordered", spec.unordered, ""),
        ("repeated", spec.repeated, ""),
        ("repeated", spec.arrays, "in arrays"),
    ):
        if texts:
            yield Declaration(keyword, tuple(map(name, texts)), ending)
    if spec.sort_mark:
        yield with_strings("sorts after", spec.sort_mark)
