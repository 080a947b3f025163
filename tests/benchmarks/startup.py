"""Times starting, the generated C and --jobs: python tests/benchmarks/startup.py CORPORA [SECTION...]

CORPORA has geoquery/, and may have atis/. The sections are start, code, timeout and
jobs. Install the package first, since that builds its engine, and run nothing else beside this.
"""

import math
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measuring import cpu_timed

import gsgdsl
from gsgdsl.resources import bundled
from gsgrt.engine.prebuilt import prebuilt_engine
from gsgrt.search.searcher import MAX_STEPS

QUICK = {"chains": 1, "iterations": 8, "scoring": "generative", "without": ["calibration"]}
FILES = {"lexicon": "lexicon.tsv", "types": "types.txt"}


def cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(function, *arguments, **options):
    """The result, the wall time and the CPU time."""
    wall, cpu = time.perf_counter(), cpu_seconds()
    result = function(*arguments, **options)
    return result, time.perf_counter() - wall, cpu_seconds() - cpu


def command(*arguments, **options):
    line = [sys.executable, "-m", "gsgdsl", *map(str, arguments)]
    return timed(subprocess.run, line, check=True, capture_output=True, **options)


def known_in(folder):
    return {option: folder / file for option, file in FILES.items() if (folder / file).exists()}


def start(corpora, scratch):
    """Whole commands that have next to no work of their own. Each figure is the least of three."""

    def report(label, runs):
        wall, cpu = min(run[1:] for run in runs)
        print(f"{label}: {wall:.2f} s ({cpu:.2f} s of CPU)")

    def train(cache, edit=""):
        with open(grammar, "a") as file:
            file.write(edit)
        once = "--chains", 1, "--iterations", 1, "--without", "all", "-o", scratch / "model"
        return command("train", grammar, pairs, *once, env={**os.environ, "GSG_CACHE": cache})

    if not prebuilt_engine():
        print("The package has no engine of these sources, so each first command builds one.")
    demo = bundled("grammars") / "demo" / "train.tsv"
    for name, data in (("commands", "commands"), ("datalog", "demo")):
        grammar = shutil.copytree(bundled("grammars") / name, scratch / name) / f"{name}.gsg"
        lines = (demo.parents[1] / data / "train.tsv").read_text().splitlines()
        (pairs := scratch / "pairs.tsv").write_text("\n".join(lines[:5]))
        caches = [str(scratch / f"{name}-{n}") for n in range(3)]
        report(f"train {name}, empty cache", map(train, caches))
        report(f"train {name}, after an edit", (train(cache, "# more\n") for cache in caches))
        report(f"train {name}, unchanged", [train(caches[-1]) for _ in caches])
    environment = {**os.environ, "GSG_CACHE": caches[-1]}
    runs = (command("parse", scratch / "model", input=b"moons", env=environment) for _ in caches)
    report("parse one sentence", runs)


def trained(grammar, folder):
    """A model of nine tenths of the pairs, and the other sentences."""
    pairs = grammar.read_examples(folder / "train.tsv")
    rest = [pair for index, pair in enumerate(pairs) if index % 10]
    model = grammar.train(rest, **known_in(folder), **QUICK)
    model.parse("")  # builds the engine
    return model, [pair.sentence for pair in pairs[::10]]


def searching(searcher, sentences, floor=-math.inf):
    """The time in C. With no form above the floor, a search ends before its first step."""
    total, new, plan = 0, searcher.ffi.new, searcher.plan
    exact_steps = plan.exact_steps if plan.beam else MAX_STEPS
    request = new("gsg_request *", (1, 11, plan.margin, floor, plan.beam, exact_steps))
    results = new("gsg_parse[]", 11), new("gsg_report *")

    def once(sentence):
        with searcher.scratch():
            searcher.call("set_effort", MAX_STEPS)
            arguments = "find_parses", searcher.packed(sentence), request, *results
            return cpu_timed(searcher.call, *arguments)[1]

    for typed in sentences:
        total += min(map(once, [searcher.read(searcher.tables.splitter.split(typed))] * 5))
    return total


def code(corpora, scratch):
    """Tables against C. The two take turns at each sentence, which counts with its least time."""
    folder, induced = corpora / "geoquery", scratch / "induced.gsg"
    pairs = gsgdsl.compile("datalog").read_examples(folder / "train.tsv")
    gsgdsl.induce("datalog", pairs[::3], induced, **known_in(folder))
    for name in ("datalog", induced):
        model, sentences = trained(gsgdsl.compile(name), folder)
        model.save(scratch / "model")
        model, other = (gsgdsl.load(scratch / "model") for _ in range(2))
        building = timed(other._tables.library.use_generated)[2]
        tables, totals = model._tables, [0, 0]
        before = tables.library.cases.interpreted
        for sentence in sentences:
            runs = [timed(one.parse, sentence) for one in (model, other, other, model) * 2]
            assert all(run[0] == runs[0][0] for run in runs)
            totals[0] += min(run[2] for run in runs[::4] + runs[3::4])
            totals[1] += min(run[2] for run in runs[1::4] + runs[2::4])
        instructions = (tables.library.cases.interpreted - before) / 4
        means = [1000 * total / len(sentences) for total in totals]
        print(
            f"{Path(name).stem}, {len(tables.arrays['entries']) // 2} cases: a parse takes {means[0]:.2f} ms "
            f"from tables and {means[1]:.2f} ms from C, x{means[0] / means[1]:.3f}, "
            f"{1e9 * (totals[0] - totals[1]) / instructions:.1f} ns saved on an instruction; "
            f"building takes {building:.1f} s, for {len(tables.arrays['code'])} numbers of code"
        )
        slow, quick = (searching(own._searcher, sentences) for own in (model, other))
        reading = searching(other._searcher, sentences, floor=math.inf)
        print(
            f"  its search alone: x{slow / quick:.2f}. Scoring and summing the spans, before any "
            f"case runs, is {reading / slow:.0%} of it"
        )


def timeout(corpora, scratch):
    """From a ninth of ATIS, and with no beam, some searches are long."""
    if not (folder := corpora / "atis").is_dir():
        return print("timeout: needs atis/")
    grammar = gsgdsl.compile("lambda")
    grammar._tables.beam = 0
    pairs = grammar.read_examples(folder / "train.tsv")
    model = grammar.train(pairs[::9], **known_in(folder), **QUICK)
    longest = sorted((pair.sentence for pair in pairs[1::9]), key=len)[-30:]
    whole = [timed(model.parse, sentence, min_confidence=0) for sentence in longest]
    slowest = sorted((run for run in whole if run[0]), key=lambda run: run[1])[-5:]
    print(f"the slowest parses take {slowest[0][1]:.3f} to {slowest[-1][1]:.3f} s")
    for share in (0.5, 0.2):
        overruns, answered, same = [], 0, 0
        for result, seconds, _ in slowest:
            limit = share * seconds
            cut, taken, _ = timed(model.parse, result.sentence, min_confidence=0, timeout=limit)
            overruns.append(taken / limit)
            answered += bool(cut)
            same += bool(cut) and cut[0].logical_form == result[0].logical_form
        print(
            f"--timeout at {share:.0%} of that: at most {max(overruns):.0%} of it used; "
            f"{answered} of {len(slowest)} get a parse, {same} the same one"
        )


def jobs(corpora, scratch):
    """Whole commands, from start to exit."""
    folder, output = corpora / "geoquery", scratch / "output"
    pairs = folder / "train.tsv"
    sentences = [pair.sentence for pair in gsgdsl.compile("datalog").read_examples(pairs)]
    known = [part for option, file in known_in(folder).items() for part in (f"--{option}", file)]
    small = bundled("grammars") / "commands" / "train.tsv"
    runs = {
        "train commands": ["train", "commands", small, "-o", output],
        "crossval commands": ["crossval", "commands", small, "--folds", 3, "--errors"],
        "train geoquery": ["train", "datalog", pairs, *known, "-o", output],
        "crossval geoquery": ["crossval", "datalog", pairs, *known, "--folds", 2, "--errors"],
    }
    for count in (100, 600, 3000):
        (lines := scratch / f"{count}.txt").write_text("\n".join((sentences * 5)[:count]))
        runs[f"parse {count} lines"] = ["parse", output, lines, "--json"]
    gsgdsl.compile("commands")
    for label, arguments in runs.items():
        results = []
        for count in (1, 2):
            run, *times = command(*arguments, "--jobs", count)
            results.append((*times, output.read_bytes() if "-o" in arguments else run.stdout))
        (one, first_cpu, first), (two, second_cpu, second) = results
        print(
            f"{label}: {one:.2f} s, 2 jobs {two:.2f} s, x{one / two:.2f}; "
            f"CPU {first_cpu:.2f} and {second_cpu:.2f} s; identical: {first == second}"
        )


SECTIONS = {section.__name__: section for section in (start, code, timeout, jobs)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    for name in sys.argv[2:] or SECTIONS:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["GSG_CACHE"] = str(Path(folder, "cache"))  # with no C in it
            SECTIONS[name](Path(sys.argv[1]), Path(folder))
