"""Prints every speed figure: python tests/benchmarks/speed.py CORPORA [SECTION...]

CORPORA has geoquery/ and jobs/, and may have atis/ and slog/. Whatever has a memory figure runs
in a process of its own. Run nothing else beside it.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import gsgdsl

FILES = {"lexicon": "lexicon.tsv", "types": "types.txt", "beliefs": "beliefs.txt"}
GRAMMARS = {"geoquery": "datalog", "jobs": "datalog", "atis": "lambda", "slog": "cogs"}
BASELINE_SENTENCES = 20


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - start


def peak_megabytes():
    """Linux carries `ru_maxrss` over from the parent process, but not this figure."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def apart(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def corpus(folder):
    grammar = gsgdsl.compile(GRAMMARS[folder.name])
    known = {option: folder / file for option, file in FILES.items() if (folder / file).exists()}
    return grammar, grammar.read_examples(folder / "train.tsv"), known


def train_apart(folder, path, every=1):
    """The seconds to read and train, the peak memory, and the memory before either."""
    grammar, idle = gsgdsl.compile(GRAMMARS[folder.name]), peak_megabytes()
    data = path.with_suffix(".tsv")
    with open(folder / "train.tsv") as lines, open(data, "w") as chosen:
        chosen.writelines(line for number, line in enumerate(lines) if number % every == 0)
    known = {option: folder / file for option, file in FILES.items() if (folder / file).exists()}
    model, seconds = timed(lambda: grammar.train(grammar.read_examples(data), **known))
    peak = peak_megabytes()
    model.save(path)
    return seconds, peak, idle


def parse_apart(batches):
    times, cut_short = [], 0
    for path, sentences in batches:
        model = gsgdsl.load(path)
        model.parse("")  # builds the engine
        for result, seconds in (timed(model.parse, sentence) for sentence in sentences):
            times.append(1000 * seconds)
            cut_short += not result.exact
    return times, cut_short, peak_megabytes()


def report_parsing(label, batches):
    times, cut_short, peak = apart(parse_apart, batches)
    spread = f"mean {statistics.mean(times):.2f}, median {statistics.median(times):.2f}, worst {max(times):.0f} ms"
    print(f"{label}: {spread}; {cut_short} of {len(times)} cut short; {peak:.0f} MB")
    return statistics.mean(times)


def train_folds(folder, scratch, folds=range(10), **changes):
    grammar, examples, known = corpus(folder)
    for fold in folds:
        path = scratch / f"{folder.name}-{fold}-{len(changes)}.model"
        if not path.exists():
            rest = [e for index, e in enumerate(examples) if index % 10 != fold]
            grammar.train(rest, jobs=2, **known | changes).save(path)
        yield path, [example.sentence for example in examples[fold::10]]


def small(corpora, scratch):
    for name in ("geoquery", "jobs"):
        for label, options in (
            ("one chain of 10 passes", {"chains": 1, "iterations": 10}),
            ("default", {}),
            ("default, 2 jobs", {"jobs": 2}),
            ("log-linear, 2 jobs", {"jobs": 2, "scoring": "loglinear"}),
        ):
            (grammar, examples, known), reading = timed(corpus, corpora / name)
            seconds = reading + timed(grammar.train, examples, **known, **options)[1]
            print(f"{name}: read and train, {label}: {seconds:.1f} s")
        report_parsing(f"{name}: parse", list(train_folds(corpora / name, scratch)))
    ranked = train_folds(corpora / "geoquery", scratch, scoring="loglinear")
    report_parsing("geoquery: parse, log-linear", list(ranked))


def baseline(corpora, scratch):
    try:
        from backbone import viterbi_parser
    except ImportError:
        return print("baseline: needs NLTK: pip install '.[bench]'")
    for name in ("geoquery", "jobs"):
        ((path, sentences),) = train_folds(corpora / name, scratch, [0])
        model = gsgdsl.load(path)
        parse, covers = viterbi_parser(model)
        chosen = list(filter(covers, sentences))[:BASELINE_SENTENCES]
        model.parse("")
        theirs, ours = ([timed(f, s) for s in chosen] for f in (parse, model.parse))
        means = [1000 * statistics.mean(t for _, t in runs) for runs in (theirs, ours)]
        found = sum(bool(trees) for trees, _ in theirs)
        print(
            f"{name}: {len(chosen)} sentences: NLTK {means[0]:.0f} ms ({found} trees), ours {means[1]:.2f} ms"
        )


def command(*arguments, **options):
    line = [sys.executable, "-m", "gsgdsl", *map(str, arguments)]
    return timed(subprocess.run, line, check=True, capture_output=True, **options)


def starting(corpora, scratch):
    cold = {**os.environ, "GSG_CACHE": str(scratch / "cache")}
    print(f"compile datalog, cold: {command('compile', 'datalog', env=cold)[1]:.1f} s")
    ((path, sentences),) = train_folds(corpora / "geoquery", scratch, [0])
    # An installed package has its bytecode, so the first run may write it.
    warm = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch)}
    runs = [command("parse", path, input=sentences[0].encode(), env=warm)[1] for _ in range(6)]
    print(f"gsgc parse, one sentence: {statistics.median(runs[1:]):.2f} s")


def nested_sentences(examples):
    """Two sentences of 60 words or more, in which a training pair's own nesting goes on."""
    clauses = next(e.sentence for e in examples if e.sentence.split()[2:6:3] == ["that"] * 2)
    yield " ".join(clauses.split()[:3] * 18) + " " + clauses
    words = next(w for e in examples if (w := e.sentence.split())[-7:-1:3] == ["on", "in"])
    yield " ".join(words[:-1] + words[-7:-1] * 9)


def large(corpora, scratch):
    for name in filter(lambda name: (corpora / name).is_dir(), ("atis", "slog")):
        folder, path = corpora / name, scratch / f"{name}.model"
        seconds, peak, idle = apart(train_apart, folder, path)
        less, lower, _ = apart(train_apart, folder, scratch / "tenth.model", 10)
        print(f"{name}: read and train, default: {seconds:.0f} s, {peak:.0f} MB")
        growth = (
            f"time x{seconds / less:.1f}, memory above idle x{(peak - idle) / (lower - idle):.1f}"
        )
        print(f"{name}: from a tenth of the pairs to all: {growth}")
        model = gsgdsl.load(path)
        dev = [example.sentence for example in model.read_examples(folder / "dev.tsv")]
        report_parsing(f"{name}: parse", [(path, dev)])
        model.parse("")
        for sentence in nested_sentences(model.examples) if name == "slog" else ():
            result, seconds = timed(model.parse, sentence)
            depth = result[0].logical_form.count("(") if result else 0
            outcome = f"{seconds:.3f} s, exact: {result.exact}, {depth} nested brackets"
            print(f"slog: {len(sentence.split())} words: {outcome}")


def lexicon(corpora, scratch):
    """Each entry gets nine made-up fellows, of the same types."""
    for name in ("geoquery", "jobs"):
        folder, larger = corpora / name, {}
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
            larger[option] = scratch / f"{name}-{FILES[option]}"
            larger[option].write_text("\n".join(lines))
        folds = range(0, 10, 2)
        before = report_parsing(f"{name}: 5 folds", list(train_folds(folder, scratch, folds)))
        batches = list(train_folds(folder, scratch, folds, **larger))
        after = report_parsing(f"{name}: ten times the lexicon", batches)
        print(f"{name}: parse time x{after / before:.2f}")


def jobs(corpora, scratch):
    """Whole commands, from start to exit."""
    geoquery, atis = corpora / "geoquery", corpora / "atis"
    ((path, sentences),) = train_folds(geoquery, scratch, [0])
    (scratch / "input").write_text("\n".join(sentences * 400))
    known = [part for option, file in FILES.items() for part in (f"--{option}", geoquery / file)]
    output = scratch / "output.model"
    train = ["train", "datalog", geoquery / "train.tsv", *known, "-o", output]
    runs = {
        f"parse {400 * len(sentences)} lines": ["parse", path, scratch / "input", "--json"],
        "train geoquery": train,
        "train geoquery, 100 chains": [*train, "--chains", 100],
        "crossval geoquery": ["crossval", "datalog", geoquery / "train.tsv", *known, "--errors"],
    }
    if atis.is_dir():
        pairs, names = atis / "train.tsv", atis / "lexicon.tsv"
        runs["train atis"] = ["train", "lambda", pairs, "--lexicon", names, "-o", output]
    for label, arguments in runs.items():
        results = []
        for count in (1, 2):
            run, seconds = command(*arguments, "--jobs", count)
            results.append((seconds, output.read_bytes() if "-o" in arguments else run.stdout))
        (one, first), (two, second) = results
        print(
            f"{label}: {one:.1f} s, 2 jobs {two:.1f} s, x{one / two:.2f}, identical: {first == second}"
        )


SECTIONS = {
    section.__name__: section for section in (small, baseline, starting, large, lexicon, jobs)
}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in GRAMMARS.values():
            gsgdsl.compile(name)
        for name in sys.argv[2:] or SECTIONS:
            SECTIONS[name](Path(sys.argv[1]), Path(folder))
