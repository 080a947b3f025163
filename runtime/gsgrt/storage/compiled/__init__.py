"""A model's grammar in its file: the source, and the tables that were compiled from it.

The tables may have been crafted, and C trusts them. So all of them are checked as they are read.
"""

from __future__ import annotations

from typing import Any

from gsgrt.engine.tables import VERSION, Sources, Tables
from gsgrt.storage.compiled.arrays import check_arrays
from gsgrt.storage.compiled.declarations import check_declarations, check_fields


def encode_grammar(tables: Tables) -> dict[str, Any]:
    return {**tables.sources.saved(), "version": VERSION, "tables": tables.saved()}


def decode_grammar(fields: dict[str, Any]) -> Tables | Sources:
    """Only the source, if it has no tables of the version that the engine reads."""
    sources = Sources.checked(fields)
    if fields.get("version") != VERSION:
        return sources
    check_fields(fields["tables"])
    tables = Tables.loaded(sources, fields["tables"])
    check_arrays(tables)
    check_declarations(tables)
    return tables
