"""Prints our speed beside the peers': python tests/benchmarks/speed.py CORPORA [SECTION...]

It needs the `bench` extra. All runs on one core, and each training in a process of its own. Run
nothing else beside it. startup.py and serving.py measure whole commands and the server.
"""

import gc
import json
import os
import subprocess
import sys
import tempfile
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

from measuring import FILES, Run, apart, known, peak_megabytes, timed
from peer import run_peer

import gsgdsl

GRAMMARS = {"geoquery": "datalog", "jobs": "datalog", "atis": "lambda", "slog": "cogs", "webnlg": "triples"}  # fmt: skip
FOLDS, BASELINE_SENTENCES = 10, 20


def run(source, train, test, files, induced=None):
    """Training includes reading the forms and the files, and any writing and compiling of rules."""
    warnings.simplefilter("ignore")
    grammar = gsgdsl.compile(source)

    def learn():
        if not induced:
            return grammar.train(train, **files)
        data = induced.with_suffix(".tsv")
        data.write_text("".join(f"{e.sentence}\t{e.logical_form}\n" for e in train))
        gsgdsl.induce(
            source, data, induced, method="ghkm", lexicon=files.get("lexicon"), overwrite=True
        )
        return gsgdsl.compile(induced).train(train, **files)

    model, training = timed(learn)
    peak = peak_megabytes()
    model.parse(f"{train[0].sentence} qzqz")  # builds the engine and the speller
    gc.collect()  # of training's garbage
    times = [timed(model.parse, example.sentence, min_confidence=0)[1] for example in test]
    score = model.evaluate(test, min_confidence=0)
    inexact = sum(not outcome.result.exact for outcome in score.outcomes)
    return Run(training, peak, times, sum(o.correct for o in score.outcomes), inexact)


def read(folder, *splits):
    return gsgdsl.compile("auto").read_examples(*(folder / f"{split}.tsv" for split in splits))


def splits(folder, folds):
    """The dev set, or else some of ten folds."""
    pairs = read(folder, "train")
    if (folder / "dev.tsv").exists():
        return [(pairs, read(folder, "dev"))]
    return [
        ([e for index, e in enumerate(pairs) if index % FOLDS != fold], pairs[fold::FOLDS])
        for fold in range(folds)
    ]


def measure(folder, folds=FOLDS, source=None, induced=None, **changes):
    source, files = source or GRAMMARS.get(folder.name, "auto"), known(folder) | changes
    return Run.pooled(apart(run, source, *own, files, induced) for own in splits(folder, folds))


@cache
def pipeline(corpora):
    """The median of three runs, since every ratio depends on it."""
    ((train, dev),) = splits(corpora / "snips", 1)
    found = sorted(apart(run_peer, train, dev, False) for _ in range(3))
    peer = found[1]._replace(times=sorted(found, key=lambda one: one.mean)[1].times)
    print(f"snips, the CRF pipeline: {peer}")
    return peer


def report(corpora, label, own):
    peer = pipeline(corpora)
    ratios = f"training {own.training / peer.training:.1f}, a sentence {own.mean / peer.mean:.1f}"
    print(f"{label}: {own}\n  times the CRF pipeline's on snips: {ratios}")


def frames(corpora, scratch):
    for name in ("snips", "pizza", "top"):
        report(corpora, f"{name}, auto", measure(corpora / name, 5))


def papers(corpora, scratch):
    """Training is on all the pairs, as the authors' was."""
    for name in ("geoquery", "jobs"):
        pairs = read(corpora / name, "train")
        whole = apart(run, GRAMMARS[name], pairs, pairs[:1], known(corpora / name))
        own = measure(corpora / name)._replace(training=whole.training)
        print(f"{name}, datalog: {own}")


def large(corpora, scratch):
    for name in ("atis", "webnlg", "slog"):
        report(corpora, f"{name}, {GRAMMARS[name]}", measure(corpora / name))


def induced(corpora, scratch):
    for name, source in (("pizza", Path(__file__).with_name("pizza.gsg")), ("geoquery-funql/en", "funql")):  # fmt: skip
        own = measure(corpora / name, 3, source, scratch / "induced.gsg")
        report(corpora, f"{name}, induced rules", own)


def baseline(corpora, scratch):
    """NLTK gets only the grammar's context-free backbone, and builds no forms."""
    from backbone import viterbi_parser

    for name in ("geoquery", "jobs"):
        ((train, test),) = splits(corpora / name, 1)
        model = gsgdsl.compile(GRAMMARS[name]).train(train, **known(corpora / name))
        parse, covers = viterbi_parser(model)
        chosen = [e.sentence for e in test if covers(e.sentence)][:BASELINE_SENTENCES]
        model.parse("")
        theirs, ours = (sum(timed(f, one)[1] for one in chosen) for f in (parse, model.parse))
        print(f"{name}, {len(chosen)} sentences: {theirs / ours:.0f} times as fast as NLTK")


def with_fellows(folder, scratch):
    """Each entry of the lexicon gets nine made-up fellows, of the same types."""
    larger = {}
    for option, mark in (("lexicon", "\t"), ("types", ":")):
        lines = (folder / FILES[option]).read_text().splitlines()
        rows = [
            [part.strip() for part in line.split(mark)]
            for line in lines
            if mark in line and "->" not in line and "<:" not in line and line[0] not in "#%"
        ]
        for tag in (f"zq{letter}" for letter in "abcdefghi"):
            for first, second in rows:
                if option == "lexicon":
                    lines.append(f"{tag}{first}\t'{tag}{second.strip(chr(39))}'")
                else:
                    lines.append(f"'{tag}{first.strip(chr(39))}' : {second}")
        larger[option] = scratch / FILES[option]
        larger[option].write_text("\n".join(lines))
    return larger


def with_intents(pairs):
    """Each intent becomes ten, which a made-up first word tells apart."""
    for index, pair in enumerate(pairs):
        tag, frame = f"zq{'abcdefghij'[index % 10]}", json.loads(pair.logical_form)
        frame["intent"] += tag
        yield replace(pair, sentence=f"{tag} {pair.sentence}", logical_form=json.dumps(frame))


def growth(corpora, scratch):
    def compare(label, less, more):
        ratios = more.training / less.training, more.megabytes / less.megabytes, more.mean / less.mean  # fmt: skip
        print("{}: training x{:.1f}, memory x{:.1f}, a sentence x{:.1f}".format(label, *ratios))

    snips, geoquery = corpora / "snips", corpora / "geoquery"
    train, everything, dev = (read(snips, *own) for own in (["train"], ["train", "more"], ["dev"]))
    runs = (apart(run, "auto", everything[::step], dev, {}) for step in (10, 1))
    compare(f"snips, {len(everything)} pairs against a tenth", *runs)
    renamed = ((train, dev), (list(with_intents(train)), list(with_intents(dev))))
    compare("snips, ten times the intents", *(apart(run, "auto", *own, {}) for own in renamed))
    larger = measure(geoquery, 3, **with_fellows(geoquery, scratch))
    compare("geoquery, ten times the lexicon", measure(geoquery, 3), larger)


SECTIONS = {s.__name__: s for s in (frames, papers, large, induced, baseline, growth)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for name in sorted(set(GRAMMARS.values())):  # or their C would be built during a run
        subprocess.run(
            [sys.executable, "-m", "gsgdsl", "compile", name], check=True, capture_output=True
        )
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[2:] or SECTIONS:
            SECTIONS[name](Path(sys.argv[1]), Path(folder))
