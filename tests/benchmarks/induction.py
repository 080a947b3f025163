"""Prints the figures on induced grammars and log-linear models.

    python tests/benchmarks/induction.py CORPORA [SECTION...]

CORPORA has geoquery/, jobs/, geoquery-funql/*/, geoquery-lambda/, overnight/*/ and atis/.
It uses two cores.
"""

import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from measuring import FILES, timed

import gsgdsl

LEAST = 0.4  # confidence, for the second figures of each line
FUNQL = [("funql", f"geoquery-funql/{language}") for language in ("en", "de", "el", "th")]
GEOQUERY, LAMBDA = ("datalog", "geoquery"), ("lambda", "geoquery-lambda")


def known(folder):
    return {option: folder / file for option, file in FILES.items() if (folder / file).exists()}


def abstaining(outcome):
    if not outcome.result or outcome.result[0].confidence >= LEAST:
        return outcome
    nothing = replace(outcome.result, parses=())
    return replace(
        outcome, result=nothing, mistake="no parse", literals=(0, 0, outcome.literals[2])
    )


def figures(score):
    scores = score, gsgdsl.Score(tuple(map(abstaining, score.outcomes)))
    texts = (
        f"P {s.precision:.1f} R {s.recall:.1f} F1 {s.f1:.1f} partial {s.partial_f1:.1f}"
        for s in scores
    )
    exact = 100 * statistics.mean(outcome.result.exact for outcome in score.outcomes)
    return "; abstaining, ".join(texts) + f"; {exact:.0f}% exact"


def folds(corpora, grammar, corpus, method=None, **options):
    folder = corpora / corpus
    given = {"jobs": 2, "min_confidence": 0, **known(folder), **options}
    if method:
        score = gsgdsl.crossval_induced(grammar, folder / "train.tsv", method=method, **given)
    else:
        compiled = gsgdsl.compile(grammar)
        score = compiled.crossval(compiled.read_examples(folder / "train.tsv"), **given)
    print(corpus, method or grammar, options, figures(score))


def ghkm(corpora, scratch):
    for row in (*FUNQL, GEOQUERY):
        folds(corpora, *row, "ghkm")


def heights(corpora, scratch):
    for height in (1, 2, 3):
        folds(corpora, *GEOQUERY, "ghkm", height=height, scoring="generative", chains=4)


def fubl(corpora, scratch):
    for scoring in ("loglinear", "generative"):
        folds(corpora, *LAMBDA, "fubl", scoring=scoring)
    for row in FUNQL[1::2]:
        folds(corpora, *row, "fubl")


def whole(corpora, scratch):
    (grammar := scratch / "sexpr.gsg").write_text("gsg 1\nnotation sexpr\nlowercase\n")
    for domain in ("calendar", "recipes"):
        folds(corpora, grammar, f"overnight/{domain}", "auto", folds=5)


def written(corpora, scratch):
    for row in (LAMBDA, FUNQL[0], GEOQUERY, ("datalog", "jobs")):
        for scoring in ("generative", "loglinear"):
            folds(corpora, *row, scoring=scoring)


def atis_written(corpora, scratch):
    folder, grammar = corpora / "atis", gsgdsl.compile("lambda")
    train, dev = (grammar.read_examples(folder / f"{split}.tsv") for split in ("train", "dev"))
    for scoring in ("generative", "loglinear"):
        model, seconds = timed(grammar.train, train, scoring=scoring, jobs=2, **known(folder))
        score, parsing = timed(model.evaluate, dev, min_confidence=0)
        print(
            f"atis, lambda, {scoring}: {figures(score)}; train {seconds:.0f} s, parse {1000 * parsing / len(dev):.0f} ms"
        )


def atis_committee(corpora, scratch):
    folder, output = corpora / "atis", scratch / "member.gsg"
    gsgdsl.induce("lambda", folder / "train.tsv", output, method="fubl", **known(folder))
    grammars = [gsgdsl.compile(name) for name in (output, "lambda")]
    train, dev = (grammars[0].read_examples(folder / f"{split}.tsv") for split in ("train", "dev"))
    for trees in (None, folder / "train.conllu"):
        given = {"trees": trees, "jobs": 2, **known(folder)}
        runs = [timed(grammar.train, train, **given) for grammar in grammars]
        committee = gsgdsl.Committee(model for model, _ in runs)
        options = {"min_confidence": 0, "trees": trees and folder / "dev.conllu"}
        score, parsing = timed(committee.evaluate, dev, **options)
        times = f"train {sum(s for _, s in runs):.0f} s, parse {1000 * parsing / len(dev):.0f} ms"
        print(f"atis, committee, {'with' if trees else 'no'} trees: {figures(score)}; {times}")


SECTIONS = {
    section.__name__: section
    for section in (ghkm, heights, fubl, whole, written, atis_written, atis_committee)
}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[2:] or SECTIONS:
            SECTIONS[name](Path(sys.argv[1]), Path(folder))
