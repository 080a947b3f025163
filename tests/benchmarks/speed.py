"""Times training and parsing on one core: python tests/benchmarks/speed.py corpora

Parsing is timed on the held-out folds of a 10-fold split, with the default settings.
"""

import statistics
import sys
import time
from pathlib import Path

import gsgdsl

FILES = {"lexicon": "lexicon.tsv", "types": "types.txt", "beliefs": "beliefs.txt"}


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - start


def measure(folder):
    grammar = gsgdsl.compile("datalog")
    examples = grammar.read_examples(folder / "train.tsv")
    known = {option: folder / file for option, file in FILES.items() if (folder / file).exists()}
    _, short = timed(grammar.train, examples, chains=1, iterations=10, **known)
    _, default = timed(grammar.train, examples, **known)
    parses = []
    for fold in range(10):
        model = grammar.train(
            [e for index, e in enumerate(examples) if index % 10 != fold], **known
        )
        model.parse("")  # builds the engine
        parses += [timed(model.parse, example.sentence) for example in examples[fold::10]]
    times = [1000 * seconds for _, seconds in parses]
    print(f"{folder.name}: 10 passes {short:.1f} s, default training {default:.1f} s")
    print(
        f"  parse: mean {statistics.mean(times):.1f} ms, median {statistics.median(times):.1f} ms, worst {max(times):.0f} ms"
    )
    print(
        f"  cut short: {sum(not result.exact for result, _ in parses)} of {len(parses)}", flush=True
    )


if __name__ == "__main__":
    for corpus in ("geoquery", "jobs"):
        measure(Path(sys.argv[1], corpus))
