import asyncio
import json
import pickle
import socket
from contextlib import contextmanager

import psutil
import pytest

from gsgdsl.web import connection
from gsgdsl.web.pool import Pool
from gsgdsl.web.server import Server
from support.calls import counted, until_nudged
from support.serving import eventually, in_thread

QUESTION = "Which moons orbit Venus?"
QUEUE = 3


@pytest.fixture(scope="module")
def site(demo_model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GSG_MAX_QUEUE", str(QUEUE))
        server = Server(demo_model, "127.0.0.1", 0, jobs=1)
    with in_thread(server) as own:
        own.post("/parse", {"sentence": QUESTION})
        own.worker, own.port = (
            psutil.Process(server.pool.workers[0].process.pid),
            server.server_port,
        )
        yield own


@contextmanager
def stalled(site):
    site.worker.suspend()
    try:
        yield
    finally:
        site.worker.resume()


def request_for(**fields):
    body = json.dumps(fields).encode()
    return b"POST /parse HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%b" % (len(body), body)  # fmt: skip


def sending(site, data):
    stream = socket.create_connection(("127.0.0.1", site.port), timeout=60)
    stream.sendall(data)
    return stream


def until_closed(stream):
    with stream, stream.makefile("rb") as file:
        return file.read()


def wait_for_load(site, **load):
    eventually(lambda: site.get("/health")[1].items() >= load.items())


@pytest.mark.parametrize("is_half_closed_first", [False, True])
def test_an_abandoned_batch_is_dropped(site, is_half_closed_first):
    with stalled(site):
        with sending(site, request_for(sentences=[QUESTION] * 1000)) as stream:
            wait_for_load(site, busy=1, queued=1, queued_sentences=984)
            if is_half_closed_first:
                stream.shutdown(socket.SHUT_WR)
                assert stream.recv(1) == b"H"
        wait_for_load(site, queued=0, queued_sentences=0)
    wait_for_load(site, busy=0)


@pytest.mark.parametrize("count", [1, 2])
def test_a_client_that_has_finished_sending_is_answered(site, count):
    with stalled(site):
        stream = sending(site, request_for(sentence=QUESTION) * count)
        stream.shutdown(socket.SHUT_WR)
        if count == 1:
            stream.recv(1, socket.MSG_PEEK)  # so the server has seen the end
    before, *responses = until_closed(stream).split(b"HTTP/1.1 200 OK\r\n")
    bodies = [json.loads(response.partition(b"\r\n\r\n")[2]) for response in responses]
    assert (before, bodies) == (b"", [site.post("/parse", {"sentence": QUESTION})[1]] * count)


def test_a_full_queue_refuses_more_and_loses_none(site):
    streams = []
    with stalled(site):
        for queued in range(QUEUE + 1):
            streams.append(sending(site, request_for(sentence=QUESTION)))
            wait_for_load(site, busy=1, queued=queued, max_queued=QUEUE)
        with sending(site, request_for(sentence=QUESTION)) as refused:
            refused.shutdown(socket.SHUT_WR)
            response = until_closed(refused)
    assert response.startswith(b"HTTP/1.1 503") and b"retry-after: 1" in response
    for stream in streams:
        stream.shutdown(socket.SHUT_WR)
        assert until_closed(stream).startswith(b"HTTP/1.1 200")


@pytest.mark.parametrize(
    ("data", "status"),
    [
        (b"", b""),
        (b"\r\n", b""),
        (b"POST /parse HTTP/1.1\r\nHo", b""),
        (request_for(sentence=QUESTION)[:-5], b"408"),
        (request_for(sentence=QUESTION), b"200"),
        (request_for(sentence=QUESTION) + b"GET /hea", b"200"),
    ],
)
def test_an_idle_or_half_sent_connection_is_closed(site, monkeypatch, data, status):
    monkeypatch.setattr(connection, "SECONDS_TO_SEND", 0.3)
    monkeypatch.setattr(connection, "IDLE_SECONDS", 0.1)
    assert until_closed(sending(site, data))[9:12] == status


def test_a_slow_answer_is_not_taken_for_idleness(site, monkeypatch):
    monkeypatch.setattr(connection, "SECONDS_TO_SEND", 0.3)
    monkeypatch.setattr(connection, "IDLE_SECONDS", 0.1)
    with stalled(site):
        stream = sending(site, request_for(sentence=QUESTION))
        assert until_closed(sending(site, b"")) == b""
    assert until_closed(stream).startswith(b"HTTP/1.1 200")


def test_a_single_call_waits_for_one_call_of_a_batch_and_batches_still_go_on(demo_model):
    async def run():
        pool = Pool(1)
        await pool.load(pickle.dumps((demo_model, None)))
        try:
            await pool.call(counted)  # which imports its module
            calls = [(until_nudged, ()), *[(counted, ())] * 99]
            batches = [asyncio.create_task(pool.make(calls[start:])) for start in (1, 0)]
            while not pool.on_batches:
                await asyncio.sleep(0)
            singles = [await pool.call(counted) for _ in range(10)]
            return singles, await asyncio.gather(*batches)
        finally:
            await pool.stop()

    singles, batches = asyncio.run(run())
    assert singles[0] == 2
    assert singles[-1] > 11
    numbers = [number for batch in batches for number, _ in batch]
    assert sorted(singles + numbers) == list(range(1, 210))
