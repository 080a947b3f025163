"""Loads `gsgc serve` from 32 clients with held-out GeoQuery questions, and checks every answer.

    python tests/benchmarks/serving.py CORPORA [--fold N] [--seconds S] [--jobs N] [--rate R]

The model learns from four fifths of the training split. Each answer must be the very bytes that
the model gives in this process. The clients run on the same machine, and so share its cores.
"""

import argparse
import asyncio
import itertools
import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean, median

import psutil

import gsgdsl

CLIENTS, BATCH = 32, 64
LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)


def request_for(fields: dict) -> bytes:
    body = json.dumps(fields).encode()
    return b"POST /parse HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%b" % (
        len(body),
        body,
    )


class Load:
    """With a `rate`, each request has a time to be sent at, and any delay counts as latency."""

    def __init__(self, cases: list[tuple[bytes, bytes]], seconds: float, rate: float) -> None:
        self.cases, self.seconds, self.rate = cases, seconds, rate
        self.numbers, self.latencies, self.wrong, self.lost = itertools.count(), [], 0, 0

    def due(self, number: int) -> float:
        return self.start + number / self.rate if self.rate else time.perf_counter()

    async def client(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        while (due := self.due(number := next(self.numbers))) < self.start + self.seconds:
            if time.perf_counter() > self.start + self.seconds + 1:
                break  # the server is behind the rate, as the figures will show
            if (wait := due - time.perf_counter()) > 0:
                await asyncio.sleep(wait)
            request, expected = self.cases[number % len(self.cases)]
            try:
                writer.write(request)
                head = await reader.readuntil(b"\r\n\r\n")
                body = await reader.readexactly(int(LENGTH.search(head)[1]))
            except (OSError, asyncio.IncompleteReadError):
                self.lost += 1
                break
            self.latencies.append(time.perf_counter() - due)
            self.wrong += not (head.startswith(b"HTTP/1.1 200") and body == expected)
        writer.close()

    async def run(self, port: int, clients: int) -> float:
        streams = [await asyncio.open_connection("127.0.0.1", port) for _ in range(clients)]
        self.start = time.perf_counter()
        await asyncio.wait_for(
            asyncio.gather(*(self.client(*own) for own in streams)), self.seconds + 10
        )
        return time.perf_counter() - self.start


def report_parsing(model: gsgdsl.Model, sentences: list[str]) -> None:
    """A few slow sentences can be most of the workers' cost."""
    times = []
    for sentence in sentences:
        start = time.process_time()
        model.parse(sentence)
        times.append(1000 * (time.process_time() - start))
    print(f"With no server, a parse takes {fmean(times):.2f} ms of CPU.", end=" ")
    print(f"The median is {median(times):.2f}, and the slowest {max(times):.0f}.\n")


def cpu_seconds(server: psutil.Process) -> list[float]:
    groups = [server], server.children(), [psutil.Process()]
    return [sum(sum(process.cpu_times()[:2]) for process in group) for group in groups]


def measure(
    title: str, load: Load, server: psutil.Process, port: int, clients: int = CLIENTS, size: int = 1
) -> int:
    before = cpu_seconds(server)
    seconds = asyncio.run(load.run(port, clients))
    count, times = len(load.latencies) * size, sorted(load.latencies)
    costs = [
        1000 * (now - then) / count for now, then in zip(cpu_seconds(server), before, strict=True)
    ]
    waits = [1000 * times[int(share * len(times))] for share in (0.5, 0.99)]
    cells = [
        f"{count / seconds:,.0f}",
        load.lost,
        load.wrong,
        *(f"{w:.1f}" for w in waits),
        *(f"{c:.2f}" for c in costs),
    ]
    print("", title, *cells, "", sep=" | ", flush=True)
    return load.lost + load.wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--seconds", type=float, default=6)
    parser.add_argument("--rate", type=float, default=1000)
    parser.add_argument("--jobs")
    parser.add_argument("--fold", type=int, choices=range(5), default=0, help="the fifth to ask")
    options = parser.parse_args()

    grammar, folder = gsgdsl.compile("datalog"), options.corpora / "geoquery"
    examples = grammar.read_examples(folder / "train.tsv")
    known = {"lexicon": folder / "lexicon.tsv", "types": folder / "types.txt"}
    sentences = [example.sentence for example in examples[options.fold :: 5]]
    with tempfile.TemporaryDirectory() as scratch:
        grammar.train([e for n, e in enumerate(examples) if n % 5 != options.fold], **known).save(
            path := Path(scratch, "m")
        )
        model = gsgdsl.load(path)
        answers = [model.parse(sentence).as_dict() for sentence in sentences]
        report_parsing(model, sentences)
        singles = [
            (request_for({"sentence": a["sentence"]}), json.dumps(a).encode()) for a in answers
        ]
        shares = [(answers * 2)[at : at + BATCH] for at in range(0, len(answers), 8)]
        batches = [
            (
                request_for({"sentences": [a["sentence"] for a in own]}),
                json.dumps({"results": own}).encode(),
            )
            for own in shares
        ]

        command = [sys.executable, "-m", "gsgdsl", "serve", path, "--port", "0"]
        command += ["--jobs", options.jobs] if options.jobs else []
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                place = (
                    psutil.Process(process.pid),
                    int(process.stdout.readline().rpartition(":")[2].strip("/\n")),
                )
                asyncio.run(Load(singles, 1, 0).run(place[1], CLIENTS))  # to warm the workers up
                print(
                    " | Load | Sentences a second | Lost | Wrong | Median ms | 99% ms | CPU ms: server | workers | clients |"
                )
                faults = measure("32 clients, flat out", Load(singles, options.seconds, 0), *place)
                faults += measure(
                    f"32 clients, {options.rate:,.0f} a second",
                    Load(singles, options.seconds, options.rate),
                    *place,
                )
                faults += measure(
                    f"2 clients, batches of {BATCH}",
                    Load(batches, options.seconds / 2, 0),
                    *place,
                    2,
                    BATCH,
                )
            finally:
                process.terminate()
    sys.exit(1 if faults or process.returncode else 0)


if __name__ == "__main__":
    main()
