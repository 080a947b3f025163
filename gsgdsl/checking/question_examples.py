"""Checks the examples of a grammar of questions, which are about the shop of grammars/sql."""

from __future__ import annotations

import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from gsgdsl.language.spec import ValueExample
from gsgdsl.resources import bundled
from gsgrt.base.errors import Place
from gsgrt.base.files import read_text
from gsgrt.databases.database import Database
from gsgrt.engine.tables import Tables
from gsgrt.questions.parser import QuestionParser, language_of
from gsgrt.questions.reading.chart import Chart, Production
from gsgrt.questions.reading.leaves import Sentence
from gsgrt.questions.schema.schema import Schema
from gsgrt.questions.taught import Taught

BEAM = 100


def shop_parser(tables: Tables) -> QuestionParser:
    with tempfile.TemporaryDirectory() as folder:
        with closing(sqlite3.connect(path := Path(folder, "shop"))) as connection:
            connection.executescript(read_text(bundled("grammars") / "sql" / "shop.sql"))
        database = Database(path)
        taught = Taught(Schema()).extended(database, language_of(tables).naming)
        return QuestionParser(tables, taught, taught.values(database, None))


def is_about_questions(example: ValueExample, tables: Tables) -> bool:
    """Or else it is one of a time or a number, which has a value of its own."""
    language = language_of(tables)
    rule = example.rules[0]
    return rule in language.rules.rules and rule not in language.chart.rules.rules


def check_question_examples(
    examples: Iterable[ValueExample], tables: Tables
) -> Iterator[tuple[Place, str, str]]:
    """Each example's place and text, and what is wrong with it, if anything."""
    parser = shop_parser(tables)
    for example in examples:
        sentence = Sentence(parser.lexicon, example.text)
        chart = Chart(parser.rules, sentence, parser.functions, {}, BEAM, example.rules)
        sources = (phrase.source for phrase in chart.whole(example.rules[0].category))
        fits = any(isinstance(own, Production) and own.rule in example.rules for own in sources)
        yield example.place, example.text, "" if fits else "the rule gives these words no form"
