"""SQL as a subject: the teacher is told of the database, and each of its queries must run."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gsgdsl.teaching.subjects import LONGEST_TEXT, MOST_VALUES, Fault, Subject
from gsgrt.base.errors import GsgError
from gsgrt.databases.credentials import has_secret_name, has_secret_shape
from gsgrt.databases.database import Database
from gsgrt.databases.driver import NUMBER, QueryError
from gsgrt.databases.keeping import LOOKUPS
from gsgrt.databases.pairs import readable
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.forms.notations.sql.shapes import head_of, is_column, plain
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.inputs.corpus import Example
from gsgrt.training.fitting.held_out import spread

SAMPLES = 4  # values of a column that has many
CONTACT = re.compile(r"@|(?:\d[ ().-]*){9}")  # how to reach a person, which is never sent


class SqlSubject(Subject):
    kind, noun, heading = "sql", "query in SQL", "## The database"

    def __init__(self, database: Database, real: Sequence[Example]) -> None:
        catalog, self.database = database._catalog, database
        self.dialect, selection = database._driver.dialect, database._selection
        self.columns = {
            column: kind
            for column, kind in catalog.columns.items()
            if not selection.excludes(column.lower())
            if selection.names(column.lower()) or not has_secret_name(column)
        }
        notation = SqlNotation(NotationSpec("sql", dialect=self.dialect, columns=[*self.columns]))
        super().__init__(notation, readable(real, notation) if real else (), None)
        self.keys = {own: other for key in catalog.foreign_keys for own, other in key}
        self.tables_of = defaultdict[str, list[str]](list)
        for column in self.columns:
            self.tables_of[column.partition(".")[0].lower()].append(column)
        self.topics = list(self.tables_of)
        texts = [c.lower() for c, kind in self.columns.items() if kind != NUMBER]
        stored = database._values(texts).columns if selection.store_values else {}
        self.samples, self.closed = dict[str, list[str]](), set[str]()
        for column, values in stored.items():
            is_closed = len(values) <= MOST_VALUES
            some = values if is_closed else spread(values, SAMPLES)
            self.samples[column] = [
                v for v in some if not (has_secret_shape(v) or CONTACT.search(v))
            ]
            self.closed.update(values if is_closed else ())

    @property
    def disclosure(self) -> list[str]:
        sent = [f"the names of {len(self.topics)} tables and their {len(self.columns)} columns"]
        if count := sum(map(len, self.samples.values())):
            sent.append(f"{count} of their values (see --exclude and --no-values)")
        return sent

    def describe(self, column: str) -> str:
        values = ", ".join(map(repr, self.samples.get(column.lower(), ())))
        target = self.keys.get(column, "")
        notes = self.columns[column], f"references {target}" * (target in self.columns), values
        return f"  {column.partition('.')[2]}: {'; '.join(filter(None, notes))}"

    def text(self, topics: Iterable[str]) -> str:
        def tables(names: Iterable[str]) -> str:
            columns = (self.tables_of[name] for name in names)
            rows = ([own[0].partition(".")[0], *map(self.describe, own)] for own in columns)
            return "\n".join(line for row in rows for line in row)

        if len(whole := tables(self.topics)) <= LONGEST_TEXT or not (wanted := set(topics)):
            return whole
        links = ({c.partition(".")[0].lower() for c in key} for key in self.keys.items())
        near = wanted.union(*(link for link in links if link & wanted))
        return tables(name for name in self.topics if name in near)

    def topics_of(self, form: Term) -> set[str]:
        names = {plain(part).partition(".")[0] for part in parts(form) if is_column(part)}
        return names.union(part.text for part in parts(form)).intersection(self.topics)

    def fault(self, example: Example, form: Term) -> Fault | None:
        try:
            self.database._run(self.database._statement(self.notation, form, None), 1)
        except QueryError as problem:
            return "its SQL does not run", message_of(problem)
        return None

    def values(self, example: Example, form: Term) -> Iterator[Term]:
        """The words that it looks up. A date or a number may be worked out in many ways."""
        for test in (part for part in parts(form) if head_of(part) in LOOKUPS):
            value = test.kids[-1]
            for atom in value.kids[1:] if head_of(value) in ("list", "affixed") else [value]:
                is_word = atom.kind == Kind.STRING and any(map(str.isalpha, atom.text))
                if is_word and atom.text not in self.closed:
                    yield atom


def message_of(problem: GsgError) -> str:
    return problem.diagnostics[0].message
