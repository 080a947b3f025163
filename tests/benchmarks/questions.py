"""Times a model for geography-sql, on its database and on a copy with a million more values.

python tests/benchmarks/databases.py MODEL FOLDER
"""

import random
import resource
import shutil
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import gsgdsl
from gsgrt.forms.notations import as_read
from gsgrt.ranking.queries import described

VALUES = 1_000_000


def names(words):
    """Of two words. One in a hundred begins with a word of the questions."""
    rng, syllables = random.Random(0), [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]
    for number in range(VALUES):
        own = "".join(syllables[number // len(syllables) ** n % len(syllables)] for n in range(4))
        first = "".join(rng.choices(syllables, k=3)) if number % 100 else rng.choice(words)
        yield (f"{first} {own}",)


def measure(title, path, database, questions):
    """In processor time, which another program's load changes least."""
    model, began = gsgdsl.load(path), time.process_time()
    attached = model._with_database(gsgdsl.Database(database))
    attached.parse(questions[0])
    print(f"{title}: read in {time.process_time() - began:.1f} s", end="")
    print(f", {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB at most")
    for label, own in (("running", attached._parser.executor), ("not running", None)):
        attached._parser.executor, began = own, time.process_time()
        as_read.cache_clear(), described.cache_clear()
        for question in questions:
            attached.parse(question)
        spent = 1000 * (time.process_time() - began) / len(questions)
        print(f"  {spent:.1f} ms a question, {label} its candidates")


def main(path, folder):
    lines = (folder / "train.tsv").read_text().splitlines()
    questions = [line.split("\t")[0] for line in lines[::3]]
    measure("as it is", path, folder / "database.sqlite", questions)
    with tempfile.TemporaryDirectory() as scratch:
        large = shutil.copyfile(folder / "database.sqlite", Path(scratch, "large.sqlite"))
        with closing(sqlite3.connect(large)) as connection, connection:
            words = sorted({word for question in questions for word in question.split()})
            connection.executemany("INSERT INTO city VALUES (?, 9, 'usa', 'nowhere')", names(words))
        measure("with a million more", path, large, questions)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
