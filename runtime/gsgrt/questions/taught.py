"""What a model of questions knows, as its file has it and as a database extends it."""

from __future__ import annotations

import copy
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from gsgrt.databases.database import Database
from gsgrt.databases.selection import Selection
from gsgrt.databases.stored import StoredValues
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.terms import TermTable
from gsgrt.questions.queries.query import as_tuples
from gsgrt.questions.reading.words import Entry, Sense
from gsgrt.questions.schema.schema import TEXT, Schema
from gsgrt.questions.schema.surveying import Naming, Scope, Surveyor, open_tables
from gsgrt.questions.shapes import Shape


@dataclass
class Taught:
    schema: Schema
    selection: Selection = field(default_factory=Selection)
    entries: list[Entry] = field(default_factory=list)
    weights: dict[str, float] = field(default_factory=dict)
    shapes: list[Shape] = field(default_factory=list)

    @property
    def notation(self) -> NotationSpec:
        return NotationSpec("sql", dialect=self.schema.dialect, columns=self.schema.spelled)

    def values(self, database: Database, earlier: StoredValues | None) -> StoredValues:
        """A column that may not be read keeps its `earlier` ones, which are the pairs' own."""
        schema = self.schema
        texts = [name for name, kind in schema.kinds.items() if kind == TEXT]
        return database._values(texts, earlier, schema.closed)

    def extended(self, database: Database, naming: Naming) -> Taught:
        """With the other tables that the database has now."""
        selection = self.selection.updated(database._selection)
        others = open_tables(database) - self.schema.tables.keys()
        known = Schema(**copy.deepcopy(asdict(self.schema)))
        known.closed += [name for name in known.kinds if selection.excludes(name)]
        surveyor = Surveyor(database, Scope(others, selection), known)
        return replace(self, schema=surveyor.survey(naming))

    def saved(self) -> dict[str, Any]:
        terms = TermTable()
        return {
            "schema": asdict(self.schema),
            "selection": self.selection,
            "entries": [[category, phrase, *sense] for category, phrase, sense in self.entries],
            "weights": self.weights,
            "shapes": [
                [shape.words, terms.add(shape.form), shape.sentence] for shape in self.shapes
            ],
            "terms": terms.rows,
        }

    @staticmethod
    def loaded(fields: dict[str, Any]) -> Taught:
        """Raises `ValueError` or `LookupError` if its parts do not fit together."""
        terms = TermTable.read(fields["terms"])
        (schema := Schema(**fields["schema"])).check()
        return Taught(
            schema,
            Selection(*as_tuples(fields["selection"])),
            [Entry(c, p, Sense(table, as_tuples(expr))) for c, p, table, expr in fields["entries"]],
            fields["weights"],
            [Shape(tuple(words), terms[form], text) for words, form, text in fields["shapes"]],
        )
