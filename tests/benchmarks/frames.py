"""Prints the figures of `auto` on frames, beside a classifier with a tagger.

    python tests/benchmarks/frames.py CORPORA [SECTION...]

CORPORA has snips/, top/, pizza/, overnight/*/ and off-topic/. The peer needs the `bench` extra.
Each model is trained in a process of its own.
"""

import sys
from pathlib import Path

from measuring import apart, known, peak_megabytes, timed
from peer import run_peer

import gsgdsl


def read(folder, *splits):
    return gsgdsl.compile("auto").read_examples(*(folder / f"{split}.tsv" for split in splits))


def run_auto(train, test, off_topic, known):
    """The outcomes with none declined, whether each is kept by default, and other figures."""
    model, training = timed(gsgdsl.compile("auto").train, train, **known)
    peak = peak_megabytes()
    model.parse("")  # builds the engine
    score, parsing = timed(model.evaluate, test, min_confidence=0)
    kept = [o.result[0].confidence >= model._least_confidence for o in score.outcomes if o.correct]
    declined = [not model.parse(line) for line in off_topic]
    return score.outcomes, kept, declined, (training, peak, parsing)


def report(label, splits, off_topic=(), **known):
    """Over several splits, the time to train is the mean and the memory is the most."""
    runs = [apart(run_auto, train, test, off_topic, known) for train, test in splits]
    outcomes, kept, declined = ([one for run in runs for one in run[n]] for n in range(3))
    training, peak, parsing = zip(*(run[3] for run in runs), strict=True)
    score = gsgdsl.Score(tuple(outcomes))
    print(
        f"{label}, auto: accuracy {score.recall:.1f}; train {sum(training) / len(runs):.1f} s, "
        f"{max(peak):.0f} MB; parse {1000 * sum(parsing) / score.total:.1f} ms"
    )
    if off_topic:
        print(
            f"  off topic declined {100 * sum(declined) / len(declined):.1f}, right answers kept "
            f"{100 * sum(kept) / len(kept):.1f}; confident {score.confident_share:.1f}, of which "
            f"right {score.confident_precision:.1f}; calibration error {score.calibration_error:.3f}"
        )


def off_topic_lines(corpora):
    return (corpora / "off-topic" / "dev.txt").read_text(encoding="utf-8").splitlines()


def on_dev(corpora, name, *splits):
    train, dev = read(corpora / name, *splits), read(corpora / name, "dev")
    report(f"{name}, {len(train)} pairs", [(train, dev)], off_topic_lines(corpora))
    if name == "snips":
        print(f"{name}, {len(train)} pairs, peer: {apart(run_peer, train, dev)}")


def by_folds(corpora, name, folds):
    pairs = read(corpora / name, "train")
    splits = [
        ([pair for index, pair in enumerate(pairs) if index % folds != fold], pairs[fold::folds])
        for fold in range(folds)
    ]
    report(f"{name}, {folds} folds", splits, off_topic_lines(corpora), **known(corpora / name))


def snips(corpora):
    on_dev(corpora, "snips", "train")


def top(corpora):
    on_dev(corpora, "top", "train")


def pizza(corpora):
    by_folds(corpora, "pizza", 10)


def overnight(corpora):
    for domain in ("calendar", "recipes"):
        by_folds(corpora, f"overnight/{domain}", 5)


def scale(corpora):
    on_dev(corpora, "snips", "train", "more")


SECTIONS = {section.__name__: section for section in (snips, top, pizza, overnight, scale)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    for name in sys.argv[2:] or SECTIONS:
        SECTIONS[name](Path(sys.argv[1]))
