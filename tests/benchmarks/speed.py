"""Prints our speed beside the peers': python tests/benchmarks/speed.py CORPORA [SECTION...]

With no section it runs those in QUICK. It needs the `bench` extra, and git for the earlier release.
All runs on one core, and each training in a process of its own. Times are CPU times.
startup.py and serving.py measure whole commands and the server.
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

import worst_cases
from measuring import ASSISTANTS, FILES, Run, apart, cpu_timed, known, peak_megabytes, requests_of
from peer import run_peer

import gsgdsl

GRAMMARS = {"geoquery": "datalog", "jobs": "datalog", "atis": "lambda", "slog": "cogs", "webnlg": "triples"}  # fmt: skip
FOLDS, QUICK_FOLDS, BASELINE_SENTENCES, WARM_UP = 10, 4, 20, 20
RELEASE, ROOT = "ff9e204", Path(__file__).resolve().parents[2]
QUICK = ("sides", "others", "worst")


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

    model, training = cpu_timed(learn)
    peak = peak_megabytes()
    # A model builds its engine, its speller and some counts when it first needs each.
    for pair in [*train[:WARM_UP], min(train, key=lambda pair: len(pair.sentence))]:
        for sentence in (pair.sentence, f"{pair.sentence} and qzqz"):
            model.parse(sentence)
    gc.collect()  # of training's garbage
    contexts = ({"context": e.context} if getattr(e, "context", None) else {} for e in test)
    times = [
        cpu_timed(model.parse, example.sentence, min_confidence=0, **context)[1]
        for example, context in zip(test, contexts, strict=True)
    ]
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


def compile_grammars(names=("datalog", "lambda"), environment=None):
    """Or the engine and their C would be built during a run."""
    for name in names:
        command = [sys.executable, "-P", "-m", "gsgdsl", "compile", name]
        subprocess.run(command, check=True, capture_output=True, env=environment)


@cache
def release_in(scratch):
    """The environment in which `gsgdsl` is the earlier release."""
    (folder := scratch / RELEASE).mkdir()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    environment = os.environ | {"PYTHONPATH": f"{folder}{os.pathsep}{folder / 'runtime'}"}
    compile_grammars(environment=environment)
    return environment


def as_released(folder, folds, scratch):
    """`measure`, by this file on the earlier release's code."""
    script = (
        f"import json, sys; sys.path.append({str(Path(__file__).resolve().parent)!r}); import speed; "
        f"assert {RELEASE!r} in speed.gsgdsl.__file__; "
        f"print(json.dumps(speed.measure(speed.Path({str(folder)!r}), {folds})))"
    )
    command = [sys.executable, "-P", "-c", script]
    output = subprocess.check_output(command, env=release_in(scratch))
    return Run(*json.loads(output.splitlines()[-1]))


def sides(corpora, scratch):
    for name in ("snips", "geoquery", "atis"):
        own = measure(corpora / name, QUICK_FOLDS)
        report(corpora, f"{name}, {GRAMMARS.get(name, 'auto')}", own)
        old = as_released(corpora / name, QUICK_FOLDS, scratch)
        ratios = f"training {own.training / old.training:.2f}, a sentence {own.mean / old.mean:.2f}"
        print(f"  {RELEASE}: {old}\n  times that release's: {ratios}")


def others(corpora, scratch):
    for name in ("jobs", "pizza", "top"):
        own = measure(corpora / name, QUICK_FOLDS)
        report(corpora, f"{name}, {GRAMMARS.get(name, 'auto')}", own)
    runs = []
    for name in ("personal", "travel", "bank"):
        train = gsgdsl.compile("auto").read_examples(ASSISTANTS / f"{name}.train.jsonl")
        test = [request for request in requests_of(name) if request.logical_form]
        runs.append(apart(run, "auto", train, test, {"schema": ASSISTANTS / f"{name}.tools.json"}))
    report(corpora, "three assistants, auto", Run.pooled(runs))


def worst(corpora, scratch):
    worst_cases.orders(corpora)
    worst_cases.slots()


def large(corpora, scratch):
    for name in ("webnlg", "slog"):
        compile_grammars([GRAMMARS[name]])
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
        theirs, ours = (sum(cpu_timed(f, one)[1] for one in chosen) for f in (parse, model.parse))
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


SECTIONS = {s.__name__: s for s in (sides, others, worst, large, induced, baseline, growth)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    compile_grammars()
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[2:] or QUICK:
            SECTIONS[name](Path(sys.argv[1]), Path(folder))
