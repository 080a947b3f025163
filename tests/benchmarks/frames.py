"""Prints the figures of `auto` on frames, beside a classifier with a tagger.

    python tests/benchmarks/frames.py CORPORA [SECTION...]

CORPORA has snips/, top/, pizza/, overnight/*/ and off-topic/. The peer needs the `bench` extra.
Times are of the CPU, on one core, and each model is trained in a process of its own.
"""

import json
import random
import re
import sys
import time
from pathlib import Path

from speed import FILES, apart, peak_megabytes

import gsgdsl

SIZES = (25, 50, 100, 200, 400, 800)
TOKEN = re.compile(r"\w+|[^\w\s]")


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return result, time.process_time() - start


def read(folder, *splits):
    return gsgdsl.compile("auto").read_examples(*(folder / f"{split}.tsv" for split in splits))


def word_features(words, at):
    word = words[at]
    shape = re.sub(r"(.)\1+", r"\1", re.sub(r"\d", "0", re.sub("[a-z]", "a", re.sub("[A-Z]", "A", word))))  # fmt: skip
    around = {
        f"word{offset}": words[at + offset].lower() if 0 <= at + offset < len(words) else ""
        for offset in range(-2, 3)
    }
    return around | {"shape": shape, "start": word[:3].lower(), "ending": word[-3:].lower()}


def token_features(sentence, intent):
    words = TOKEN.findall(sentence)
    return [word_features(words, at) | {"intent": intent} for at in range(len(words))]


def tags_of(sentence, frame):
    """Each value is put where its words first stand free, the longest value first."""
    words = TOKEN.findall(sentence)
    tags = ["O"] * len(words)
    values = [
        (TOKEN.findall(value), slot)
        for slot, own in frame.items()
        for value in (own if isinstance(own, list) else [own])
        if slot != "intent"
    ]
    for phrase, slot in sorted(values, key=lambda pair: -len(pair[0])):
        for start in range(len(words)):
            end = start + len(phrase)
            if words[start:end] == phrase and set(tags[start:end]) == {"O"}:
                tags[start:end] = [f"B-{slot}"] + [f"I-{slot}"] * (len(phrase) - 1)
                break
    return tags


class Peer:
    """Logistic regression for the intent, and a CRF that is told the intent for the slots."""

    def __init__(self, examples):
        from sklearn.feature_extraction.text import TfidfVectorizer
        from sklearn.linear_model import LogisticRegression
        from sklearn.pipeline import make_pipeline
        from sklearn_crfsuite import CRF

        pairs = [(example.sentence, json.loads(example.logical_form)) for example in examples]
        self.classifier = make_pipeline(
            TfidfVectorizer(ngram_range=(1, 2)), LogisticRegression(C=10, max_iter=1000)
        ).fit([sentence for sentence, _ in pairs], [frame["intent"] for _, frame in pairs])
        self.tagger = CRF(c1=0.05, c2=0.05, max_iterations=100).fit(
            [token_features(sentence, frame["intent"]) for sentence, frame in pairs],
            [tags_of(*pair) for pair in pairs],
        )

    def parse(self, sentence):
        intent, spans = str(self.classifier.predict([sentence])[0]), []
        tags = self.tagger.predict_single(token_features(sentence, intent))
        for token, before, tag in zip(TOKEN.finditer(sentence), ["O", *tags], tags, strict=False):
            if tag.startswith("I-") and before[2:] == tag[2:]:
                spans[-1][2] = token.end()
            elif tag != "O":
                spans.append([tag[2:], *token.span()])
        slots = {}
        for slot, start, end in spans:
            slots.setdefault(slot, []).append(sentence[start:end])
        return {"intent": intent} | {k: own if own[1:] else own[0] for k, own in slots.items()}


def run_peer(train, test):
    import sklearn_crfsuite  # noqa: F401, so that importing is not timed

    peer, training = timed(Peer, train)
    answers, parsing = timed(lambda: [peer.parse(example.sentence) for example in test])
    right = sum(a == json.loads(e.logical_form) for a, e in zip(answers, test, strict=True))
    times = f"train {training:.1f} s, {peak_megabytes():.0f} MB; parse {1000 * parsing / len(test):.1f} ms"
    return f"accuracy {100 * right / len(test):.1f}; {times}"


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


def known(folder):
    return {option: folder / file for option, file in FILES.items() if (folder / file).exists()}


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


def curves(corpora):
    """Each sample holds the smaller ones. Pizza has no dev set, so it keeps back 148 pairs."""
    for name in ("snips", "top", "pizza"):
        folder = corpora / name
        pairs = read(folder, "train")
        random.Random(0).shuffle(pairs)
        pairs, test = (
            (pairs[:200], pairs[200:]) if name == "pizza" else (pairs, read(folder, "dev"))
        )
        for size in (size for size in SIZES if size <= len(pairs)):
            report(f"{name}, {size} pairs", [(pairs[:size], test)], **known(folder))
            if name == "snips":
                print(f"{name}, {size} pairs, peer: {apart(run_peer, pairs[:size], test)}")


SECTIONS = {section.__name__: section for section in (snips, top, pizza, overnight, scale, curves)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    for name in sys.argv[2:] or SECTIONS:
        SECTIONS[name](Path(sys.argv[1]))
