"""Measures the sql grammar: its accuracy on databases, with and without pairs, and its speed.

python tests/benchmarks/questions.py accuracy [--folder FOLDER] [NAME...] [--errors]
python tests/benchmarks/questions.py scale

A database is NAME.sql, with NAME.train.tsv and NAME.test.tsv. Those in `databases` are
model-labelled, and their NAME.md, which the parser is not given, explains their own words.
"""

import argparse
import random
import resource
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

import gsgdsl

FOLDER, NOW = Path(__file__).with_name("databases"), "2025-06-18T10:00"
TABLES, VALUES = 200, 1_000_000
SYLLABLES = [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]


def created(script, scratch):
    with closing(sqlite3.connect(path := Path(scratch, f"{script.stem}.sqlite"))) as connection:
        connection.executescript(script.read_text(encoding="utf-8"))
    return path


def milliseconds(model, database, questions):
    """Processor time for a question, with the running of its query. None is read from a cache."""
    model.ask("", database)
    began = time.process_time()
    for question in questions:
        model.ask(f"{question} ", database, context={"now": NOW})
    return 1000 * (time.process_time() - began) / len(questions)


def accuracy(folder, names, errors):
    auto = gsgdsl.compile("auto")
    print(
        f"{'':12}{'pairs':>6}{'right':>7}  by default: right, wrong, declined  sure: right, all  ms"
    )
    for name in names or sorted(script.stem for script in folder.glob("*.sql")):
        train, test = (
            auto.read_examples(folder / f"{name}.{own}.tsv") for own in ("train", "test")
        )
        with tempfile.TemporaryDirectory() as scratch:
            database = gsgdsl.Database(created(folder / f"{name}.sql", scratch))
            for pairs in (train, []):
                model = auto.train(pairs, database=database, now=NOW)
                score = model.evaluate(test, database=database, now=NOW, min_confidence=0)
                usual = model.evaluate(test, database=database, now=NOW)
                spent = milliseconds(model, database, [pair.sentence for pair in test])
                wrong, declined = usual.answered - usual.correct, usual.total - usual.answered
                print(
                    f"{name:12}{len(pairs):6}{score.recall:7.1f}{usual.correct:19}{wrong:7}", end=""
                )
                print(f"{declined:10}{score.confident_correct:13}{score.confident:5}{spent:5.1f}")
                for outcome in (o for o in score.outcomes if errors and not o.correct):
                    given = (
                        outcome.result[0].logical_form if outcome.result else outcome.result.reason
                    )
                    print(
                        f"  {outcome.example.sentence}\n    want {outcome.expected}\n    got  {given}"
                    )


def word(number, length):
    return "".join(SYLLABLES[number // len(SYLLABLES) ** n % len(SYLLABLES)] for n in range(length))


def enlarge(path):
    """Each new table has a key to an earlier one, and names of two made-up words."""
    rng = random.Random(0)
    with closing(sqlite3.connect(path)) as connection, connection:
        parents = [("customers", "customer_id"), ("products", "product_id")]
        for number in range(TABLES):
            table, (parent, key) = f"{word(number, 3)}_log", rng.choice(parents)
            connection.execute(
                f"CREATE TABLE {table} (id INTEGER PRIMARY KEY, name TEXT, amount REAL, "
                f"created DATE, parent_id INTEGER REFERENCES {parent} ({key}))"
            )
            first = number * VALUES // TABLES
            names = (
                f"{word(rng.randrange(10**6), 3)} {word(n, 4)}"
                for n in range(first, first + VALUES // TABLES)
            )
            rows = ((name, rng.randrange(1, 9)) for name in names)
            connection.executemany(
                f"INSERT INTO {table} VALUES (NULL, ?, 5, '2024-05-06', ?)", rows
            )
            parents.append((table, "id"))


def scale():
    auto = gsgdsl.compile("auto")
    train, test = (auto.read_examples(FOLDER / f"wholesale.{own}.tsv") for own in ("train", "test"))
    with tempfile.TemporaryDirectory() as scratch:
        enlarge(path := created(FOLDER / "wholesale.sql", scratch))
        began, database = time.process_time(), gsgdsl.Database(path, include=["*"])
        model = auto.train(train, database=database, now=NOW)
        model.save(Path(scratch, "model"))
        print(
            f"{TABLES} more tables and {VALUES} values: trained in {time.process_time() - began:.0f} s"
        )
        print(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB at most")
        score = model.evaluate(test, database=database, now=NOW, min_confidence=0)
        spent = milliseconds(model, database, [pair.sentence for pair in test])
        print(f"{score.recall:.1f} right, and {spent:.1f} ms a question")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("what", choices=["accuracy", "scale"])
    parser.add_argument("names", nargs="*")
    parser.add_argument("--folder", type=Path, default=FOLDER)
    parser.add_argument("--errors", action="store_true", help="List the wrong answers.")
    given = parser.parse_intermixed_args()
    if given.what == "scale":
        scale()
    else:
        accuracy(given.folder, given.names, given.errors)
