"""Prints the time and memory of the lone runtime, of large lexicons and of vectors.

    python tests/benchmarks/footprint.py CORPORA [SECTION...]

CORPORA has geoquery/ and snips/. The sections are alone, lexicon, million and vectors, and each
takes a minute or two. Times are of the CPU, and each model is opened in a process of its own.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
import venv
import warnings
from pathlib import Path

from measuring import ASSISTANTS, apart, known, peak_megabytes, requests_of, with_typo

import gsgdsl

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests"))
from support import directory  # noqa: E402

PAIRS = 300
# Gives the CPU time to open a model, to its first answer, and of each later one; and the peak MB.
ANSWERING = """
import sys, time, gsgrt
model = gsgrt.load(sys.argv[1])
opened = time.process_time()
model.parse(sys.argv[2])
times = [opened, time.process_time()]
import json
for sentence, context in json.load(sys.stdin):
    start = time.process_time()
    model.parse(sentence, context=context)
    times.append(time.process_time() - start)
print(*times, int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024)
"""


def answering(model, first, later=(), python=sys.executable, **options):
    stdin = json.dumps([(pair.sentence, pair.context) for pair in later])
    line = [python, "-c", ANSWERING, model, first.sentence]
    run = subprocess.run(line, input=stdin, text=True, capture_output=True, check=True, **options)
    opened, answered, *times, megabytes = map(float, run.stdout.split())
    return opened, answered, times, megabytes


def usual_models(corpora, scratch, **options):
    """Each with sentences that it was not trained on."""
    auto, datalog, folder = gsgdsl.compile("auto"), gsgdsl.compile("datalog"), corpora / "geoquery"
    pairs = auto.read_examples(ASSISTANTS / "kitchen.train.jsonl")
    auto.train(pairs, schema=ASSISTANTS / "kitchen.tools.json", **options).save(scratch / "kitchen")
    yield scratch / "kitchen", requests_of("kitchen")
    pairs = datalog.read_examples(folder / "train.tsv")
    datalog.train(pairs[100:], **known(folder), **options).save(scratch / "geoquery")
    yield scratch / "geoquery", pairs[:100]


def alone(corpora, scratch):
    """gsgrt in an environment of its own. A start is timed for each of ten first sentences."""
    venv.create(home := scratch / "venv")
    python, plain = home / "bin/python", {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    install = [sys.executable, "-m", "pip", "-q", "--python", python, "install", ROOT / "runtime"]
    subprocess.run(install, check=True, env=plain)
    sizes = [file.stat() for file in (home / "lib").rglob("*")]
    print(
        f"installed: {sum(s.st_size for s in sizes) / 2**20:.1f} MB in files, "
        f"{sum(s.st_blocks for s in sizes) / 2**11:.1f} MB on disk"
    )
    bare = [python, "-c", "import time; print(time.process_time())"]
    print(
        f"Python alone starts in {min(float(subprocess.check_output(bare)) for _ in range(5)):.3f} s"
    )
    for model, pairs in usual_models(corpora, scratch):
        runs = [
            answering(model, pair, python=python, env=plain, cwd=scratch) for pair in pairs[:10]
        ]
        _, times, _, peaks = zip(*runs, strict=True)
        print(
            f"{model.name}: first answer in {statistics.median(times):.3f} s (least {min(times):.3f}), "
            f"{max(peaks):.1f} MB; {answering(model, pairs[0], pairs, python, env=plain)[3]:.1f} MB "
            f"after {len(pairs)} more"
        )


def vectors(corpora, scratch):
    for encoder in (None, "auto"):
        for model, pairs in usual_models(corpora, scratch, vectors=encoder):
            _, first, times, megabytes = answering(model, pairs[-1], pairs[:-1])
            print(
                f"{model.name}, {'with' if encoder else 'no'} vectors: first answer in {first:.2f} s; "
                f"mean {1000 * statistics.mean(times):.1f} ms, "
                f"median {1000 * statistics.median(times):.1f}; {megabytes:.0f} MB"
            )


def trained(grammar, pairs, test, lexicon, model):
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    start = time.process_time()
    (learned := gsgdsl.compile(grammar).train(pairs, lexicon=lexicon)).save(model)
    seconds, megabytes, rng = time.process_time() - start, peak_megabytes(), random.Random(0)
    typos = [with_typo(pair, rng) for pair in test]
    scores = [learned.evaluate(own, min_confidence=0) for own in (test, typos)]
    return seconds, megabytes, *scores, learned.evaluate(test)


def report(label, grammar, pairs, test, text, scratch):
    (file := scratch / "lexicon.tsv").write_text(text, encoding="utf-8")
    model, count = scratch / "model", text.count("\n")
    seconds, megabytes, plain, typos, default = apart(trained, grammar, pairs, test, file if text else None, model)  # fmt: skip
    opened, first, times, running = answering(model, test[0], test[1:])
    print(
        f"{label}, {count} entries: train {seconds:.1f} s, {megabytes:.0f} MB; file "
        f"{model.stat().st_size / 2**20:.1f} MB; open {opened:.2f} s, first answer {first:.2f} s, "
        f"{running:.0f} MB; parse {1000 * statistics.mean(times):.1f} ms; accuracy {plain.recall:.1f}, "
        f"{typos.recall:.1f} with a typo, {default.recall:.1f} at the default confidence"
    )


def of_directory(count, scratch):
    """Names stand for ids, so with no lexicon no new name can be right."""
    names = directory.made_up(count or 100_000)
    pairs, test = (list(directory.pairs(names, PAIRS, seed)) for seed in (0, 1))
    report("directory", "auto", pairs, test, directory.lexicon(names[:count]), scratch)


def of_snips(corpora, count, scratch):
    """Values are copied text. The lexicon has the corpus's artists among its made-up ones."""
    auto = gsgdsl.compile("auto")
    pairs, test = (auto.read_examples(corpora / f"snips/{split}.tsv") for split in ("train", "dev"))
    real = {json.loads(pair.logical_form).get("artist") for pair in pairs + test} - {None}
    names = [*sorted(real), *directory.made_up(count)][:count]
    text = "".join(f"{name}\t{json.dumps(name)}\n" for name in names)
    report("snips", "auto", pairs[:: len(pairs) // PAIRS], test[::2], text, scratch)


def of_geoquery(corpora, count, scratch):
    """A written grammar, with its own lexicon and made-up names."""
    pairs = gsgdsl.compile("datalog").read_examples(corpora / "geoquery/train.tsv")
    text = (corpora / "geoquery/lexicon.tsv").read_text(encoding="utf-8") * bool(count)
    text += "".join(f"{name}\t'{name}'\n".lower() for name in directory.made_up(count))
    report("geoquery", "datalog", pairs[::2], pairs[1::2], text, scratch)


def lexicon(corpora, scratch):
    for count in (0, 100_000):
        of_directory(count, scratch)
        of_snips(corpora, count, scratch)
        of_geoquery(corpora, count, scratch)


def million(corpora, scratch):
    of_directory(1_000_000, scratch)


SECTIONS = {section.__name__: section for section in (alone, lexicon, million, vectors)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    for name in sys.argv[2:] or SECTIONS:
        with tempfile.TemporaryDirectory() as folder:
            SECTIONS[name](Path(sys.argv[1]), Path(folder))
