"""What a database and a lexicon give a grammar of questions, before any pair is parsed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

from gsgrt.base.errors import NOWHERE, Place, error, warn
from gsgrt.databases.database import Database
from gsgrt.databases.keeping import LOOKUPS
from gsgrt.databases.selection import Selection
from gsgrt.databases.stored import StoredValues
from gsgrt.forms.notations import FormError
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.shapes import (
    SHOWS,
    SOURCES,
    head_of,
    is_column,
    is_join,
    is_select,
    members_with,
    plain,
)
from gsgrt.forms.notations.sql.shapes import table_of as table_of_source
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.knowledge import lexicon
from gsgrt.questions.queries.lifting import lifted
from gsgrt.questions.queries.query import Misfit, aggregates_in, all_of, column, node_of, row
from gsgrt.questions.reading.language import Language
from gsgrt.questions.reading.lexicon import equals
from gsgrt.questions.reading.words import PROPERTY, RANKING, STORED, TABLE, TOTAL, Entry, Sense
from gsgrt.questions.schema.schema import Schema
from gsgrt.questions.schema.surveying import Scope, Surveyor, open_tables, tables_in
from gsgrt.training.questions.meanings import Meaning, Meanings


def joins_in(form: Term) -> Iterator[tuple[str, str]]:
    """With the columns that IN relates."""
    for part in parts(form):
        if is_join(part):
            yield plain(part.kids[1]), plain(part.kids[2])
        elif (
            head_of(part) in ("=", "in", "not in")
            and is_column(part.kids[1])
            and is_select(part.kids[2])
        ):
            shown = members_with(part.kids[2], SHOWS)[0].kids[1]
            yield from [(plain(part.kids[1]), plain(shown))] if is_column(shown) else ()


def schema_for(
    database: Database, selection: Selection, forms: Sequence[Term], language: Language
) -> Schema:
    """Of the tables that the pairs use and the user includes. With no pairs, of them all."""
    pieces = [part for form in forms for part in parts(form)]
    tables = {table_of_source(part.kids[1].text) for part in pieces if head_of(part) in SOURCES}
    columns = list(map(str.lower, database._catalog.columns))
    included = tables_in(filter(selection.includes, columns))
    used = {plain(part) for part in pieces if is_column(part)}.intersection(columns)
    joins = sorted(sorted(j) for form in forms for j in set(joins_in(form)) if used.issuperset(j))
    wanted = included | (tables or open_tables(database))
    surveyor = Surveyor(database, Scope(wanted, selection, used, joins))
    schema = surveyor.survey(language.naming)
    if secret := ", ".join(surveyor.secret):
        hint = "--include TABLE.COLUMN keeps one, and --exclude ends this warning"
        warn(f"these look like credentials, and are left out: {secret}", NOWHERE, hint)
    if not schema.kinds:
        raise error(
            "the database has no column that can be asked about", Place(database._driver.name)
        )
    return schema


def values_in(forms: Sequence[Term]) -> dict[str, list[str]]:
    """Those that the queries look for, by column."""
    values: dict[str, set[str]] = {}
    for test in (part for form in forms for part in parts(form) if head_of(part) in LOOKUPS[:4]):
        if is_column(test.kids[1]) and not is_select(test.kids[2]):
            texts = (part.text for part in parts(test.kids[2]) if part.kind == Kind.STRING)
            values.setdefault(plain(test.kids[1]), set()).update(texts)
    return {name: sorted(texts) for name, texts in values.items()}


def meanings_of(
    symbol: Term, schema: Schema, stored: StoredValues, notation: SqlNotation
) -> list[Meaning]:
    """A symbol is a value, a table, a column, or a SELECT."""
    text = symbol.text.lower()
    if symbol.kind == Kind.STRING:
        return [(STORED, equals(name, value)) for name, value in stored.named(symbol.text)]
    if text in schema.tables:
        return [(TABLE, Sense(text, row(text)))]
    if names := [name for name in schema.kinds if text in (name, name.partition(".")[2])]:
        queries = (
            lifted(schema, notation.unfolded(f'SELECT 1 FROM "{name.partition(".")[0]}"').form)
            for name in names
        )
        return [
            m
            for name, q in zip(names, queries, strict=True)
            for m in Meanings(schema, q, (), date.min).fields(column(name))
        ]
    query = lifted(schema, notation.unfolded(symbol.text).form)
    meanings, shown = Meanings(schema, query, (), date.min), query.shown[0]
    tests = [test for test in query.conditions if test[0] != "has"]
    if query.order:
        return [next(meaning for meaning in meanings if meaning[0] == RANKING)]
    if aggregates_in(shown):
        return [
            (TOTAL, meanings.sense(("where", shown, *tests) if tests else shown, node_of(shown)))
        ]
    if query.having:
        return list(meanings.properties(tests))[-1:]
    if tests:
        return [(PROPERTY, meanings.sense(all_of(tests), node_of(all_of(tests))))]
    return list(meanings.fields(shown))


def entries_of(
    listed: Sequence[lexicon.Entry], schema: Schema, stored: StoredValues, notation: SqlNotation
) -> Iterator[Entry]:
    for entry in listed:
        try:
            meanings = meanings_of(entry.symbol, schema, stored, notation)
            problem = "" if meanings else "the database has no such value"
        except (FormError, Misfit) as cause:
            meanings, problem = [], str(cause)
        if problem:
            hint = "a symbol is a 'value', a table, a table.column or a SELECT"
            warn(f'the lexicon\'s "{entry.phrase}" is left out: {problem}', NOWHERE, hint)
        yield from (Entry(category, entry.phrase, sense) for category, sense in meanings)
