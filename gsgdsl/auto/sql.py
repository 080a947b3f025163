"""Pairs with SQL. With a database and in English, they get the shipped grammar `sql`.

Any others get induced rules, as forms of other notations do.
"""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from gsgdsl.auto.notations import notation_of
from gsgdsl.auto.splitting import FEW_WORDS
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.driver import tables_of
from gsgrt.base.progress import no_progress
from gsgrt.databases.database import Database
from gsgrt.databases.pairs import LEFT_OUT, readable
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.notations.sql.shapes import SOURCES, head_of, is_column, plain, table_of
from gsgrt.forms.terms import parts
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.knowledge.lexicon import Lexicon
from gsgrt.questions.queries.query import Expr
from gsgrt.questions.reading.words import NO_SENSE, Entry
from gsgrt.questions.schema.surveying import tables_in
from gsgrt.questions.taught import Taught

STATEMENT = re.compile(r"\s*(select|with|insert|update|delete)\s+[^\s(]|select\s*\*", re.I)
LEAST_KNOWN = 0.2  # of the questions' words, that the grammar has if they are English


def are_sql(examples: Sequence[Example]) -> bool:
    return 2 * sum(bool(STATEMENT.match(e.logical_form)) for e in examples) > len(examples)


def sql_grammar() -> Grammar:
    return Grammar(tables_of(gather("sql")))


def suits_sql_grammar(examples: Sequence[Example], database: object) -> bool:
    """Its own words tell English, since terse questions have few of the usual ones."""
    if database is None or (examples and not are_sql(examples)):
        return False
    from gsgrt.questions.parser import language_of  # few grammars need it

    words = [word for e in examples for word in re.findall(r"[^\W\d]{2,}", e.sentence.lower())]
    fixed = language_of(sql_grammar()._tables).fixed
    return len(words) < FEW_WORDS or sum(word in fixed for word in words) > LEAST_KNOWN * len(words)


def readable_pairs(
    examples: Sequence[Example], database: Database | None, fate: str = LEFT_OUT
) -> list[Example]:
    return readable(
        examples, database._notation if database else notation_of(NotationSpec("sql")), fate
    )


def find_spec(examples: Sequence[Example], database: Database | None) -> NotationSpec:
    """For induced rules. It has the columns that the pairs use, and no others."""
    if not database:
        return NotationSpec("sql")
    notation = database._notation
    forms = [notation.folder.unfold(form_of(e, notation)) for e in readable(examples, notation, "")]
    used = {plain(part) for form in forms for part in parts(form) if is_column(part)}
    tables = {table_of(p.kids[1].text) for f in forms for p in parts(f) if head_of(p) in SOURCES}
    firsts = {f"{table}.{notation.tables[table][0]}" for table in tables - tables_in(used) - {""}}
    columns = [column for column in notation.spec.columns if column.lower() in used | firsts]
    return replace(notation.spec, columns=columns)


def template_of(expr: Expr | str) -> str:
    if isinstance(expr, str):
        return json.dumps(expr, ensure_ascii=False)
    if not expr or not isinstance(expr[0], str):
        return f"[{', '.join(map(template_of, expr))}]"
    head = expr[0] if re.fullmatch("[a-z_]+", expr[0]) else f"'{expr[0]}'"
    return f"{head}({', '.join(map(template_of, expr[1:]))})"


def rule_of(entry: Entry) -> str:
    meaning = f"  for meaning({template_of(entry.sense.table)}, {template_of(entry.sense.expr)})"
    return f"  -> {template_of(entry.phrase)}{meaning * (entry.sense != NO_SENSE)}"


def write_words(examples: Sequence[Example], database: Database, lexicon: Lexicon | None) -> str:
    """A grammar that imports `sql`, and adds the words that the pairs teach."""
    from gsgrt.training.questions.learning import learn_questions

    training = sql_grammar()._training(examples, lexicon=lexicon, database=database)
    learned = learn_questions(training, no_progress, is_brief=True)
    by_category = defaultdict[str, list[str]](list)
    for entry in sorted(Taught.loaded(learned.questions).entries, key=lambda entry: entry[:2]):
        by_category[entry.category].append(rule_of(entry))
    count = sum(map(len, by_category.values()))
    head = (
        f"gsg 1\n# The shipped grammar sql, with {count} words from {len(learned.examples)} pairs."
    )
    statements = ("\n".join([f"extend {name}", *rules]) for name, rules in by_category.items())
    return "\n\n".join([head, "import sql", *statements]) + "\n"
