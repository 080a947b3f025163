"""Prints the papers' tables beside our figures on the same test sets, as Markdown.

    python tests/benchmarks/papers.py CORPORA [TABLE...] [--jobs N] [--seeds N]

TABLE is geoquery, jobs, funql, lambda or atis, and by default each whose corpus is there. The
table folds is printed only by name. It cross-validates on the training pairs of GeoQuery and Jobs,
and opens no test set.

A corpus is CORPORA/NAME/train.tsv, with any lexicon.tsv, types.txt and beliefs.txt beside it. Its
test set is CORPORA/official/NAME/test.tsv, or else test.tsv beside the rest, where `gsgc data fetch`
puts it. With CORPORA/geography-sql/database.sqlite, FunQL is also scored by its answers.
Only totals are printed, so that nothing can be tuned to a test sentence.
"""

import argparse
import statistics
import sys
import tempfile
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from geobase import Geobase

import gsgdsl

FILES = {"lexicon": "lexicon.tsv", "types": "types.txt", "beliefs": "beliefs.txt"}
EVERYTHING = tuple(FILES)
LANGUAGES = {"en": "English", "de": "German", "el": "Greek", "th": "Thai"}

# Saparov, Saraswat and Mitchell (2017), Figure 5: precision, recall and F1.
OTHERS_2017 = {
    "geoquery": {
        "WASP, 10-fold on all 880": (87.2, 74.8, 80.5),
        "λ-WASP, 10-fold on all 880": (92.0, 86.6, 89.2),
        "Extended GHKM, 10-fold on all 880": (93.0, 87.6, 90.2),
        "Zettlemoyer and Collins 2005": (96.3, 79.3, 87.0),
        "Zettlemoyer and Collins 2007": (91.6, 86.1, 88.8),
        "UBL": (94.1, 85.0, 89.3),
        "FUBL": (88.6, 88.6, 88.6),
        "TISP": (92.9, 88.9, 90.9),
    },
    "jobs": {"Zettlemoyer and Collins 2005": (97.3, 79.3, 87.4), "TISP": (85.0, 85.0, 85.0)},
}
# Its four settings, in which beliefs go with the lexicon, and its own figures in each.
SETTINGS = {
    "nothing given": (),
    "lexicon": ("lexicon", "beliefs"),
    "types": ("types",),
    "lexicon and types": EVERYTHING,
}
PAPER_2017 = {
    "geoquery": [(86.9, 75.7, 80.9), (88.4, 81.8, 85.0), (89.3, 77.9, 83.2), (90.7, 83.9, 87.2)],
    "jobs": [(89.5, 67.1, 76.7), (91.4, 75.7, 82.8), (93.2, 69.3, 79.5), (97.4, 81.4, 88.7)],
}
# Li, Liu and Sun (2013), Table 5: F1 in each of LANGUAGES.
PUBLISHED_FUNQL = {
    "Wong and Mooney 2006": (77.7, 74.9, 78.6, 75.0),
    "Lu and others 2008": (81.0, 68.5, 74.6, 76.7),
    "Kwiatkowski and others 2010": (82.1, 75.0, 73.7, 66.4),
    "Jones and others 2012": (79.3, 74.6, 75.4, 78.2),
    "Li, Liu and Sun 2013": (84.2, 74.6, 79.4, 76.7),
}
# Liao, Zeng and Wang, Table 2b: precision, recall and F1. The paper puts recall first.
PUBLISHED_LAMBDA = {
    "Zettlemoyer and Collins 2007": (91.6, 86.1, 88.8),
    "UBL": (88.5, 87.9, 88.2),
    "FUBL": (88.6, 88.6, 88.6),
    "FUBLLESC": (95.6, 90.8, 93.1),
}
# Their Table 4: the same, and then the F1 of partial match.
PUBLISHED_ATIS = {
    "Zettlemoyer and Collins 2007": (85.8, 84.6, 85.2, 95.9),
    "UBL": (72.1, 71.4, 71.7, 87.1),
    "FUBL": (82.8, 82.8, 82.8, 94.6),
    "FUBLLESC": (92.8, 86.4, 89.5, 97.9),
}


class Figures(NamedTuple):
    """`declined` and `accuracy` come from `min_confidence=0`. The rest are by default."""

    precision: float
    recall: float
    f1: float
    partial_f1: float
    declined: float  # sentences that have a parse, but too unsure a one
    by_answer: float  # F1, where a database judges the answers. Otherwise it is the same as `f1`.
    accuracy: float  # right answers out of all sentences, with none declined

    def cells(self, partial=False):
        exact = [self.precision, self.recall, self.f1]
        return [*exact, *[self.partial_f1] * partial, f"{self.declined:.0f}", self.accuracy]


def f1_by_answer(score, grammar, geobase):
    read = gsgdsl.compile(grammar)._tables.notation.read
    right = sum(
        geobase.agree(read(outcome.result[0].logical_form), read(outcome.example.logical_form))
        for outcome in score.outcomes
        if outcome.result
    )
    return 200 * right / (score.answered + score.total)


@dataclass
class Corpus:
    folder: Path
    test: Path
    grammar: str
    options: argparse.Namespace
    models: dict = field(default_factory=dict)

    def files(self, given=EVERYTHING):
        paths = {name: self.folder / FILES[name] for name in given}
        return {name: path for name, path in paths.items() if path.exists()}

    def pairs(self):
        return gsgdsl.compile(self.grammar).read_examples(self.folder / "train.tsv")

    def test_pairs(self):
        """A complaint about the file would quote it, so only their number is given."""
        grammar = gsgdsl.compile(self.grammar)
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            try:
                pairs = grammar.read_examples(self.test)
            except gsgdsl.GsgError as problem:
                sys.exit(f"error: cannot read {self.test}; mistakes: {len(problem.diagnostics)}")
        if complaints:
            print(f"{self.test}: warnings: {len(complaints)}", file=sys.stderr)
        return pairs

    def sizes(self):
        """The numbers of training pairs, of test pairs, and of test sentences seen in training."""
        train, test = (
            [pair.sentence.casefold().split() for pair in pairs]
            for pairs in (self.pairs(), self.test_pairs())
        )
        return len(train), len(test), sum(sentence in train for sentence in test)

    def model(self, seed, method, given, scoring):
        """With a `method`, of rules induced from the training pairs."""
        if (key := (seed, method, given, scoring)) not in self.models:
            files, pairs = self.files(given), self.pairs()
            with tempfile.TemporaryDirectory() as scratch:
                source = Path(scratch, "induced.gsg") if method else self.grammar
                if method:
                    known = {name: files.get(name) for name in ("lexicon", "types")}
                    gsgdsl.induce(self.grammar, pairs, source, method=method, **known)
                grammar = gsgdsl.compile(source)
            settings = {"scoring": scoring, "seed": seed, "jobs": self.options.jobs}
            self.models[key] = grammar.train(pairs, **files, **settings)
        return self.models[key]

    def tested(self, *methods, given=EVERYTHING, scoring=None, geobase=None):
        """Means over the seeds. The method None is the written rules, and several methods vote."""
        runs, pairs, jobs = [], self.test_pairs(), self.options.jobs
        for seed in range(self.options.seeds):
            models = [self.model(seed, method, given, scoring) for method in methods or [None]]
            parser = gsgdsl.Committee(models) if len(models) > 1 else models[0]
            score = parser.evaluate(pairs, jobs=jobs)
            unanswered = [outcome.example for outcome in score.outcomes if not outcome.result]
            forced = parser.evaluate(unanswered, min_confidence=0, jobs=jobs)
            accuracy = 100 * (score.correct + forced.correct) / score.total
            found = score.precision, score.recall, score.f1, score.partial_f1
            by_answer = f1_by_answer(score, self.grammar, geobase) if geobase else score.f1
            runs.append((*found, forced.answered, by_answer, accuracy))
        return Figures(*map(statistics.fmean, zip(*runs, strict=True)))

    def crossvalidated(self, given=EVERYTHING, **settings):
        """Mean 10-fold F1 over the seeds."""
        grammar, settings = gsgdsl.compile(self.grammar), self.files(given) | settings
        return statistics.fmean(
            grammar.crossval(self.pairs(), seed=seed, jobs=self.options.jobs, **settings).f1
            for seed in range(self.options.seeds)
        )


def heading(partial=False):
    return [
        "System",
        "Precision",
        "Recall",
        "F1",
        *["Partial F1"] * partial,
        "Declined",
        "Accuracy",
    ]


def published(table):
    return ([system, *figures] for system, figures in table.items())


def figure5(corpus):
    name = corpus.folder.name
    yield heading()
    yield from published(OTHERS_2017[name])
    for (setting, given), theirs in zip(SETTINGS.items(), PAPER_2017[name], strict=True):
        yield [f"The paper, {setting}", *theirs]
        yield [f"**gsgdsl**, {setting}", *corpus.tested(given=given).cells()]
    ranked = corpus.tested(scoring="loglinear")
    yield ["**gsgdsl**, lexicon and types, `--scoring loglinear`", *ranked.cells()]


def funql(*corpora):
    database = corpora[0].options.folder / "geography-sql" / "database.sqlite"
    geobase = Geobase(database) if database.exists() else None
    yield ["F1", *LANGUAGES.values()]
    yield from published(PUBLISHED_FUNQL)
    for title, method in (("GHKM", "ghkm"), ("factored", "fubl"), ("written `funql`", None)):
        found = [c.tested(method, geobase=geobase) for c in (corpora if method else corpora[:1])]
        yield [f"**gsgdsl**, {title}, by form", *(figures.f1 for figures in found)]
        if geobase:
            yield ["the same, by answer", *(figures.by_answer for figures in found)]
        yield ["its declined; accuracy", *(f"{f.declined:.0f}; {f.accuracy:.1f}" for f in found)]


def lambda_calculus(corpus):
    is_atis = corpus.folder.name == "atis"
    yield heading(partial=is_atis)
    yield from published(PUBLISHED_ATIS if is_atis else PUBLISHED_LAMBDA)
    systems = {"written `lambda`": [None], "factored": ["fubl"], "the two voting": ["fubl", None]}
    for title, methods in systems.items():
        yield [f"**gsgdsl**, {title}", *corpus.tested(*methods).cells(partial=is_atis)]


def folds(*corpora):
    yield ["10-fold F1", "GeoQuery", "Jobs"]
    for setting, given in SETTINGS.items():
        yield [setting, *(corpus.crossvalidated(given) for corpus in corpora)]
    ranked = [corpus.crossvalidated(scoring="loglinear") for corpus in corpora]
    yield ["lexicon and types, `--scoring loglinear`", *ranked]


class Table(NamedTuple):
    title: str
    rows: object  # a function of the corpora, which yields the heading first
    grammar: str
    corpora: list[str]
    is_tested: bool = True


BOTH, TRANSLATIONS = ["geoquery", "jobs"], [f"geoquery-funql/{code}" for code in LANGUAGES]
TABLES = {
    "geoquery": Table("GeoQuery", figure5, "datalog", ["geoquery"]),
    "jobs": Table("Jobs", figure5, "datalog", ["jobs"]),
    "funql": Table("GeoQuery in four languages", funql, "funql", TRANSLATIONS),
    "lambda": Table("GeoQuery in lambda calculus", lambda_calculus, "lambda", ["geoquery-lambda"]),
    "atis": Table("ATIS", lambda_calculus, "lambda", ["atis"]),
    "folds": Table("GeoQuery and Jobs by folds", folds, "datalog", BOTH, is_tested=False),
}


def corpora_of(table, options):
    for name in table.corpora:
        folder, official = options.folder / name, options.folder / "official" / name / "test.tsv"
        test = official if official.exists() else folder / "test.tsv"
        yield Corpus(folder, test, table.grammar, options)


def missing(table, corpora):
    needed = [corpus.folder / "train.tsv" for corpus in corpora]
    needed += [corpus.test for corpus in corpora if table.is_tested]
    return next((path for path in needed if not path.exists()), None)


def print_table(table, corpora):
    def line(cells):
        texts = (
            f"{cell:.1f} " if isinstance(cell, float) else cell and f"{cell} " for cell in cells
        )
        print("".join(f"| {text}" for text in texts) + "|")

    print(f"### {table.title}\n")
    if table.is_tested:
        train, test, seen = (
            ", ".join(f"{count:,}" for count in (counts if len(set(counts)) > 1 else counts[:1]))
            for counts in zip(*(corpus.sizes() for corpus in corpora), strict=True)
        )
        print(f"Training pairs: {train}. Test sentences: {test}. Also in training: {seen}.\n")
    rows = table.rows(*corpora)
    line(header := next(rows))
    line(["---"] * len(header))
    for row in rows:
        line([*row, *[""] * (len(header) - len(row))])
    print()


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="CORPORA")
    parser.add_argument("tables", nargs="*", metavar="TABLE", default=[])
    parser.add_argument("--jobs", type=positive, default=1, help="cores; the figures are the same")
    parser.add_argument("--seeds", type=positive, default=1, help="give the mean of this many")
    options = parser.parse_intermixed_args()
    if unknown := [name for name in options.tables if name not in TABLES]:
        parser.error(f"there is no table {unknown[0]}; choose from {', '.join(TABLES)}")
    ready = []
    for name in options.tables or [name for name in TABLES if TABLES[name].is_tested]:
        corpora = list(corpora_of(TABLES[name], options))
        if not (path := missing(TABLES[name], corpora)):
            ready.append((TABLES[name], corpora))
        elif options.tables:
            sys.exit(f"error: the table {name} needs {path}")
        else:
            print(f"skipping the table {name}, which needs {path}", file=sys.stderr)
    if not ready:
        sys.exit(f"error: {options.folder} has none of the corpora")
    sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    for table, corpora in ready:
        print_table(table, corpora)


if __name__ == "__main__":
    main()
