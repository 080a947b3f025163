"""Measures `gsgc serve`: python tests/benchmarks/serving.py CORPORA [SECTION...] [OPTIONS]

load      32 clients ask held-out GeoQuery questions. Each answer must be the very bytes that the
          model gives in this process.
batch     how long a question waits behind a batch, and behind one that was abandoned
chat      what a chat completion adds to its parse, with an assistant of assistants/
memory    the server's and its worker's memory, over sentences that all have new words and numbers

The clients run on the same machine, and so share its cores.
"""

import argparse
import asyncio
import itertools
import json
import random
import re
import socket
import string
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from statistics import fmean, median
from timeit import repeat

import psutil
from measuring import ASSISTANTS, known, requests_of

import gsgdsl

CLIENTS, BATCH = 32, 64
LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)


def request_for(fields: dict, route: bytes = b"/parse") -> bytes:
    body = json.dumps(fields).encode()
    head = b"POST %b HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n"
    return head % (route, len(body)) + body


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


@contextmanager
def serving(model: gsgdsl.Model, jobs: str | None = "1"):
    """Gives the server's process and its port."""
    with tempfile.TemporaryDirectory() as scratch:
        model.save(path := Path(scratch, "m"))
        command = [sys.executable, "-m", "gsgdsl", "serve", path, "--port", "0"]
        command += ["--jobs", jobs] if jobs else []
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                port = int(process.stdout.readline().rpartition(":")[2].strip("/\n"))
                yield psutil.Process(process.pid), port
            finally:
                process.terminate()
    assert not process.returncode


def exchange(stream: socket.socket, request: bytes) -> tuple[float, bytes]:
    """The milliseconds until the whole response is there, and its body."""
    start = time.perf_counter()
    stream.sendall(request)
    with stream.makefile("rb") as file:
        head = b"".join(iter(file.readline, b"\r\n"))
        body = file.read(int(LENGTH.search(head)[1]))
    assert head.startswith(b"HTTP/1.1 200"), body
    return 1000 * (time.perf_counter() - start), body


def connect(port: int) -> socket.socket:
    return socket.create_connection(("127.0.0.1", port))


@cache
def geoquery(corpora: Path, fold: int) -> tuple[gsgdsl.Model, list[str]]:
    """A model of four fifths of the training split, and the other questions."""
    grammar, folder = gsgdsl.compile("datalog"), corpora / "geoquery"
    examples = grammar.read_examples(folder / "train.tsv")
    model = grammar.train([e for n, e in enumerate(examples) if n % 5 != fold], **known(folder))
    return model, [example.sentence for example in examples[fold::5]]


@cache
def assistant(name: str) -> tuple[gsgdsl.Model, list[str]]:
    auto, tools = gsgdsl.compile("auto"), ASSISTANTS / f"{name}.tools.json"
    model = auto.train(auto.read_examples(ASSISTANTS / f"{name}.train.jsonl"), schema=tools)
    return model, [request.sentence for request in requests_of(name)]


def load(options: argparse.Namespace) -> None:
    model, sentences = geoquery(options.corpora, options.fold)
    answers = [model.parse(sentence).as_dict() for sentence in sentences]
    report_parsing(model, sentences)
    singles = [(request_for({"sentence": a["sentence"]}), json.dumps(a).encode()) for a in answers]
    shares = [(answers * 2)[at : at + BATCH] for at in range(0, len(answers), 8)]
    batches = [
        (
            request_for({"sentences": [a["sentence"] for a in own]}),
            json.dumps({"results": own}).encode(),
        )
        for own in shares
    ]
    seconds, rate = options.seconds, options.rate
    with serving(model, options.jobs) as place:
        asyncio.run(Load(singles, 1, 0).run(place[1], CLIENTS))  # to warm the workers up
        print(
            " | Load | Sentences a second | Lost | Wrong | Median ms | 99% ms | CPU ms: server | workers | clients |"
        )
        faults = measure("32 clients, flat out", Load(singles, seconds, 0), *place)
        faults += measure(f"32 clients, {rate:,.0f} a second", Load(singles, seconds, rate), *place)
        title = f"2 clients, batches of {BATCH}"
        faults += measure(title, Load(batches, seconds / 2, 0), *place, 2, BATCH)
    assert not faults


def batch(options: argparse.Namespace) -> None:
    model, sentences = geoquery(options.corpora, options.fold)
    single = request_for({"sentence": min(sentences, key=len)})
    with serving(model) as (server, port), connect(port) as stream:
        slowest = max(sentences, key=lambda s: exchange(stream, request_for({"sentence": s}))[0])
        alone = [exchange(stream, single)[0] for _ in range(20)]
        slow = exchange(stream, request_for({"sentence": slowest}))[0]
        print(f"Alone, a short question takes {median(alone):.1f} ms, and the slowest {slow:.0f}.")
        with connect(port) as other:
            other.sendall(request_for({"sentences": [slowest] * 400}))
            waits = [exchange(stream, single)[0] for _ in range(20)]
        before = cpu_seconds(server)[1]
        print(f"Beside a batch of 400 of the slowest, it takes at most {max(waits):.0f} ms.")
        print(f"Once that is abandoned, it takes {exchange(stream, single)[0]:.1f} ms,", end=" ")
        time.sleep(1)
        print(f"and the worker uses {cpu_seconds(server)[1] - before:.2f} s in the next second.")


def chat(options: argparse.Namespace) -> None:
    """Of the requests that get calls. A wait is the least of five, by the client's clock. The CPU
    time is the mean of the server's and its worker's, and suffers less on a busy machine."""
    model, sentences = assistant(options.assistant)
    tools = json.loads((ASSISTANTS / f"{options.assistant}.tools.json").read_text("utf-8"))

    def asking(sentence: str, earlier: list[dict], **more: bool) -> bytes:
        messages = [*earlier, {"role": "user", "content": sentence}]
        fields = {"model": "m", "messages": messages, "tools": tools, **more}
        return request_for(fields, b"/v1/chat/completions")

    with serving(model) as (server, port), connect(port) as stream:
        called, history = [], []
        for sentence in sentences:
            (choice,) = json.loads(exchange(stream, asking(sentence, []))[1])["choices"]
            if "tool_calls" in choice["message"]:
                called.append(sentence)
                history += [{"role": "user", "content": sentence}, choice["message"]]
                history += [{"role": role, "content": "Done."} for role in ("tool", "assistant")]
        print(f"{len(called)} requests, with {len(tools)} tools")
        print(" | Request | Parse ms | Added wait: median | 95% | Added CPU ms |")
        for title, earlier, more in [
            ("one message", [], {}),
            ("streamed", [], {"stream": True}),
            ("41 messages", history[:40], {}),
        ]:
            parses, added, own_cpu, before = [], [], 0, sum(cpu_seconds(server)[:2])
            for sentence in called:
                times = repeat(partial(model.parse, sentence), timer=time.process_time, number=1)
                request, own_cpu = asking(sentence, earlier, **more), own_cpu + sum(times)
                parses.append(1000 * min(times))
                added.append(min(exchange(stream, request)[0] for _ in times) - parses[-1])
            cpu = 1000 * (sum(cpu_seconds(server)[:2]) - before - own_cpu) / (5 * len(called))
            cells = median(parses), median(added), sorted(added)[int(0.95 * len(added))], cpu
            print("", title, *(f"{ms:.2f}" for ms in cells), "", sep=" | ")


def renewed(sentence: str, rng: random.Random) -> str:
    """With other numbers, and a made-up word in the place of one."""
    words = re.sub(
        r"\d+", lambda _: str(rng.randrange(1, 10 ** rng.randrange(1, 6))), sentence
    ).split()
    words[rng.randrange(len(words))] = "".join(rng.choices(string.ascii_lowercase, k=7))
    return " ".join(words)


def memory(options: argparse.Namespace) -> None:
    (model, sentences), rng = assistant(options.assistant), random.Random(0)
    with serving(model) as (server, port), connect(port) as stream:
        print(" | Sentences | MB: server | worker |")
        for count in range(500, options.sentences + 1, 500):
            texts = [renewed(sentence, rng) for sentence in rng.choices(sentences, k=500)]
            exchange(stream, request_for({"sentences": texts}))
            if count % (options.sentences // 10) < 500:
                sizes = (p.memory_info().rss / 2**20 for p in (server, *server.children()))
                print("", f"{count:,}", *(f"{mb:.1f}" for mb in sizes), "", sep=" | ", flush=True)


def main() -> None:
    sections = {section.__name__: section for section in (load, batch, chat, memory)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("corpora", type=Path)
    parser.add_argument("sections", nargs="*", default=list(sections))
    parser.add_argument("--seconds", type=float, default=6)
    parser.add_argument("--rate", type=float, default=1000)
    parser.add_argument("--jobs")
    parser.add_argument("--fold", type=int, choices=range(5), default=0, help="the fifth to ask")
    parser.add_argument("--assistant", default="house")
    parser.add_argument("--sentences", type=int, default=50_000, help="for memory")
    options = parser.parse_args()
    for name in options.sections:
        sections[name](options)


if __name__ == "__main__":
    main()
