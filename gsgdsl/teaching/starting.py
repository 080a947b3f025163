"""Reads what `teach` was given."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from gsgdsl.auto.grammar import AutoGrammar
from gsgdsl.auto.sql import are_sql
from gsgdsl.induction.inducer import read_data
from gsgdsl.teaching.queries import SqlSubject
from gsgdsl.teaching.subjects import SchemaSubject, Subject, by_example
from gsgrt.base.errors import GsgError, error
from gsgrt.base.files import PathLike
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.json_schema import read_schema
from gsgrt.knowledge.taught import lines_of


def subject_of(grammar: Grammar, examples: Sequence[Example], options: dict[str, Any]) -> Subject:
    real = [example for example in examples if not example._is_null]
    tables = None if isinstance(grammar, AutoGrammar) else grammar._tables
    is_sql = tables.notation.spec.name == "sql" if tables else are_sql(real) or not real
    subject: Subject
    if "schema" in options:
        subject = SchemaSubject(read_schema(options["schema"]), real)
    elif "database" in options and is_sql:
        subject = SqlSubject(options["database"], real)
    elif not (real or tables):
        hint = "give tools with --schema, or --database, --grammar, or some pairs"
        raise error("there is nothing to teach from", hint=hint)
    elif is_sql:
        raise error("each query has to be run", hint="give their database with --database")
    else:
        subject = by_example(real, tables)
    subject.tables = tables
    return subject


def sentences_in(files: PathLike | Sequence[PathLike | Example]) -> list[str]:
    """Of files that have pairs, or else one sentence to a line."""
    sentences = []
    for file in [files] if isinstance(files, str | os.PathLike) else files:
        try:
            sentences += [pair.sentence for pair in read_data([file], None)]
        except GsgError:
            assert not isinstance(file, Example)
            sentences += lines_of(file)
    return sentences
