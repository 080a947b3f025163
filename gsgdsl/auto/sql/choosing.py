"""From pairs with SQL to the statements of a grammar."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gsgdsl.auto.splitting import splitter_of
from gsgdsl.auto.sql.pieces import Inventory, are_mostly_stored
from gsgdsl.auto.sql.rules import RuleWriter
from gsgdsl.auto.sql.schema import Schema
from gsgdsl.auto.sql.scope import tables_of
from gsgdsl.induction.writing.statements import Declaration, Statement, with_strings
from gsgrt.base.errors import NOWHERE, warn
from gsgrt.base.files import PathLike
from gsgrt.databases.database import Database
from gsgrt.databases.stored import key_of
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.knowledge.lexicon import read_lexicon


def declarations(spec: NotationSpec) -> Iterator[Declaration]:
    yield Declaration("notation sql", ending=spec.dialect)
    by_table = defaultdict[str, list[str]](list)
    for column in spec.columns:
        by_table[column.partition(".")[0]].append(column)
    yield from (with_strings("columns", *columns) for columns in by_table.values())
    yield from (with_strings("join", *columns) for columns in spec.joins)


def rules_for_sql(
    spec: NotationSpec,
    splitting: list[Declaration],
    examples: Sequence[Example],
    lexicon: PathLike | None,
    database: Database | None,
) -> tuple[list[str], list[Statement]]:
    """What it found, in a few sentences, and the grammar."""
    notation, synonyms = SqlNotation(spec), defaultdict[str, set[str]](set)
    for entry in read_lexicon(notation, lexicon) if database else ():
        synonyms[key_of(entry.phrase)].add(key_of(entry.symbol.text))
    forms = [form_of(example, notation) for example in examples]
    schema = Schema(forms, spec, database)
    if schema.secret:
        message = f"these look like credentials, and are left out: {', '.join(schema.secret)}"
        warn(message, NOWHERE, "--include TABLE.COLUMN keeps one, and --exclude ends this warning")
    inventory = Inventory(
        schema, splitter_of(splitting), synonyms, are_mostly_stored(forms, schema)
    )
    for example, form in zip(examples, forms, strict=True):
        inventory.add_pair(example.sentence, form)
    inventory.add_schema()
    rules = RuleWriter(inventory, notation.folder).statements()
    values = sum(map(len, schema.values.values()))
    findings = [
        f"The database gives {len(schema.kinds)} columns and {values} values."
        if database
        else "With no --database, values are copied as they are typed."
    ]
    if database:
        tables = ", ".join(sorted(tables_of(spec.columns)))
        findings.append(f"Its tables: {tables}. Any other needs a pair, or --include.")
    if joins := ", ".join(" = ".join(pair) for pair in spec.joins):
        findings.append(f"Joins that go without saying: {joins}.")
    return findings, [*declarations(spec), *splitting, *rules]
