"""Features of a SQL query: what it does with which columns, and how those fit the words."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from gsgrt.databases.names import are_alike, words_in
from gsgrt.databases.probing import NO_ROWS, REFUSED
from gsgrt.forms.notations.sql.shapes import SHOWS, head_of, is_column, is_query, is_select
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.ranking.paraphrases import PART

SAID, UNSAID, ECHO, IDLE = "names\tsaid", "names\tunsaid", "query\techo", "query\tidle"
# A few hundred pairs seldom show these faults, so training starts from what is plain.
PRESUMED = {SAID: 1.0, UNSAID: -0.2, ECHO: -3.0, IDLE: -2.0, NO_ROWS: -1.5, REFUSED: -3.0}


def sketch(term: Term, with_columns: bool) -> str:
    """Without its values and subqueries."""
    if is_query(term):
        return "query"
    if not term.kids:
        return term.text if with_columns and is_column(term) else "_"
    inner = ",".join(sketch(kid, with_columns) for kid in term.kids[1:])
    return f"{'show' if head_of(term) in SHOWS else head_of(term)}({inner})"


def own_columns(term: Term) -> Iterator[str]:
    yield from [term.text] * is_column(term)
    for kid in term.kids[1:]:
        yield from () if is_query(kid) else own_columns(kid)


@lru_cache(maxsize=10_000)
def of_member(member: Term) -> tuple[str, str, list[str], list[Term]]:
    """Its operation, the same with its columns, those columns, and the subqueries just inside."""

    def inside(term: Term) -> list[Term]:
        return [term] if is_query(term) else [own for kid in term.kids[1:] for own in inside(kid)]

    return sketch(member, False), sketch(member, True), list(own_columns(member)), inside(member)


def units_of(query: Term, above: str) -> Iterator[tuple[bool, str]]:
    """Each with whether any word may bear on it."""
    if not is_select(query):
        yield True, head_of(query)
        yield from (
            unit for kid in query.kids[1:] if is_query(kid) for unit in units_of(kid, above)
        )
        return
    members = sorted(query.kids[1:], key=lambda member: head_of(member) not in SHOWS)
    described = list(map(of_member, members))
    shown = described[0][1]
    yield False, f"under\t{above}\t{shown}"
    yield False, f"size\t{bool(above)}\t{len(members)}"
    yield False, f"size\t{bool(above)}\t{len(members)}\t{shown}"
    for (_, a, own, _), (_, b, other, _) in itertools.combinations(described, 2):
        yield False, f"beside\t{a}\t{b}"
        if own and own == other:
            is_echo = a == shown and b == f"=({own[0]},_)"  # it asks for what it was told
            is_clash = a == b == f"=({own[0]},_)"
            yield False, "echo" if is_echo or is_clash else f"same column\t{a == shown}"
    for operation, whole, columns, subqueries in described:
        role = ("inner " if above else "outer ") * (whole == shown)
        yield from ((True, role + own) for own in (operation, whole))
        for table, _, column in (own.partition(".") for own in columns):
            yield from ((True, own) for own in (f"table {table}", f"{role}column {column}"))
        for subquery in subqueries:
            yield from [(False, "idle")] * (
                operation.startswith(("in", "=")) and columns == list(own_columns_shown(subquery))
            )
            yield from units_of(subquery, whole)


def own_columns_shown(query: Term) -> Iterator[str]:
    return (own for m in query.kids[1:] if head_of(m) in SHOWS for own in own_columns(m))


@lru_cache(maxsize=2000)
def of_query(form: Term) -> tuple[dict[str, float], frozenset[str]]:
    """What it has whatever the sentence, and the words in the names of its columns."""
    features = Counter[str]()
    for is_crossed, unit in units_of(form, ""):
        features[f"query\t{unit}"] += 1
        if is_crossed:
            features[PART + unit] = 1
    atoms = [part for part in parts(form) if part.is_atom]
    features["query\tvalues"] = sum(atom.kind == Kind.STRING for atom in atoms)
    names = frozenset(word for atom in atoms if is_column(atom) for word in words_in(atom.text))
    return dict(features), names


@lru_cache(maxsize=2000)
def places_of(name: str, words: Sequence[str]) -> frozenset[int]:
    return frozenset(at for at, word in enumerate(words) if are_alike(name, word))


def query_features(form: Term, words: Sequence[str]) -> dict[str, float]:
    features, names = of_query(form)
    places = [places_of(name, tuple(words)) for name in names]
    said = len(frozenset[int]().union(*places))
    return features | {SAID: said, UNSAID: places.count(frozenset())}
