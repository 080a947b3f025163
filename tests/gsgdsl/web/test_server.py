import asyncio
import json
import os
import pickle
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import psutil
import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgdsl.web.pool import Pool
from gsgdsl.web.server import Server
from gsgdsl.web.worker import TURN, WorkerFailed
from support.calls import echo
from support.serving import eventually, in_thread, served

QUESTION = "Which moons orbit Venus?"
FORM = "answer(A,(moon(A),orbit(A,B),const(B,planetid(venus))))"


@pytest.fixture(scope="module")
def saved(demo_model, tmp_path_factory):
    demo_model.save(path := tmp_path_factory.mktemp("served") / "m")
    return path


@pytest.fixture(scope="module")
def site(saved):
    with served(saved, "--jobs", 2) as own:
        yield own


@pytest.fixture(scope="module")
def expected(demo_model):
    return lambda *given, **options: json.loads(
        json.dumps(demo_model.parse(*given, **options).as_dict())
    )


def workers_of(site):
    return psutil.Process(site.process.pid).children()


def test_the_endpoints_answer_as_the_commands_do(site, demo_model, expected):
    assert site.post("/parse", {"sentence": QUESTION, "k": 2}) == (200, expected(QUESTION, 2))
    _, said = site.post("/generate", {"logical_form": FORM})
    assert said["sentences"][0]["sentence"] == demo_model.generate(FORM)[0].sentence


def test_a_request_can_set_the_least_confidence(site):
    assert not site.post("/parse", {"sentence": QUESTION, "min_confidence": 1})[1]["parses"]


def test_a_request_brings_its_context(tmp_path):
    folder, grammar = bundled("grammars") / "commands", gsgdsl.compile("commands")
    pairs = grammar.read_examples(folder / "train.tsv")
    grammar.train(pairs, lexicon=folder / "lexicon.tsv").save(tmp_path / "m")
    previous = {"call": "heat", "args": {"room": "hall", "degrees": 18}}
    with served(tmp_path / "m") as own:
        _, result = own.post(
            "/parse", {"sentence": "make that 21", "context": {"previous": previous}}
        )
        status, problem = own.post("/parse", {"sentence": "stop", "context": {"now": 5}})
    assert json.loads(result["parses"][0]["logical_form"])["args"] == {
        "room": "hall",
        "degrees": 21,
    }
    assert status == 400 and "now" in str(problem)


def test_a_batch_keeps_its_order_and_a_bad_text_has_its_error_in_place(site, demo_model, expected):
    sentences = [example.sentence for example in demo_model.examples[:37]]
    results = [expected(sentence, 2) for sentence in sentences]
    assert site.post("/parse", {"sentences": sentences, "k": 2}) == (200, {"results": results})
    assert site.post("/parse", {"sentences": []}) == (200, {"results": []})
    bad, good = site.post("/generate", {"logical_forms": ["f(", FORM]})[1]["results"]
    assert "expected a term" in bad["error"]
    assert good == site.post("/generate", {"logical_form": FORM})[1]


@pytest.mark.parametrize(
    ("route", "body", "status", "message"),
    [
        ("/parse", "[", 400, "JSON object"),
        pytest.param("/parse", "[" * 60_000, 400, "JSON object", id="deep"),
        ("/parse", b"\xff", 400, "JSON object"),
        ("/parse", {"sentence": 1}, 400, "must be a string"),
        ("/parse", {"sentences": "a"}, 400, "a list of strings"),
        ("/parse", {"sentences": ["a", 1]}, 400, "a list of strings"),
        ("/parse", {"sentence": "a", "k": 0}, 400, "from 1 to"),
        ("/parse", {"sentence": "a", "min_confidence": "0"}, 400, "from 0 to 1"),
        ("/generate", {"logical_form": "f("}, 400, "expected a term"),
        ("/ask", {"sentence": "a"}, 400, "--database"),
        ("/project/pairs", {"sentence": "a", "logical_form": "a"}, 403, "--write"),
        ("/other", {}, 404, "POST to"),
    ],
)
def test_a_bad_request_is_told_why(site, route, body, status, message):
    got, response = site.post(route, body)
    assert got == status
    assert message in response["error"]


def test_a_query_string_does_not_change_the_route(site):
    request = {"sentence": QUESTION}
    assert site.post("/parse?from=page", request) == site.post("/parse", request)


def test_a_huge_request_is_refused_whether_or_not_it_states_its_length(site):
    assert site.post("/parse", "", **{"Content-Length": "999999"})[0] == 413
    assert site.post("/parse", iter([b" " * 50_000] * 2))[0] == 413
    assert site.post("/parse", b" " * 5_000_000, Connection="close")[0] == 413


@pytest.mark.parametrize("header", [{"Host": "other.example"}, {"X-Forwarded-For": "192.0.2.1"}])
def test_the_grammar_and_the_examples_stay_on_this_machine(site, demo_model, header):
    project = site.get("/project")[1]
    assert set(project["examples"]) < {example.sentence for example in demo_model.examples}
    assert "start Query" in project["files"][0]["text"]
    assert site.get("/project", **header) == (200, {"asks": False})
    assert site.post("/parse", {"sentence": QUESTION}, **header)[0] == 200


def test_an_explained_parse_marks_its_words_and_places_its_nodes(site):
    request = {"sentence": "Which moons orbit and Jupitr", "explain": True, "min_confidence": 0}
    (parse,) = site.post("/parse", request)[1]["parses"]
    words, waiting = parse["words"], [parse["derivation"]]
    assert words[3:] == [
        {"text": "and", "mark": "skipped"},
        {"text": "Jupitr", "mark": "corrected", "read_as": "jupiter"},
    ]
    for node in waiting:
        own = words[node["start"] : node["end"]]
        assert " ".join(w["text"] for w in own if w.get("mark") != "skipped") == node["words"]
        waiting += node["children"]
    assert len(waiting) > 4


def test_it_listens_on_ipv6(demo_model):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("needs IPv6")
    with Server(demo_model, "::1", 0) as server:
        assert server.url == f"http://[::1]:{server.server_port}/"
    with in_thread(Server(demo_model, "[::1]", 0, jobs=1)) as site:
        assert site.post("/parse", {"sentence": QUESTION})[0] == 200


def test_a_wrong_host_and_a_busy_port_get_their_own_hints(demo_model):
    with pytest.raises(gsgdsl.GsgError, match="hint: --host takes"):
        Server(demo_model, "127..1", 0)
    with (
        Server(demo_model, "127.0.0.1", 0) as first,
        pytest.raises(gsgdsl.GsgError, match="--port"),
    ):
        Server(demo_model, "127.0.0.1", first.server_port)


def test_thirty_two_clients_get_right_answers_in_steady_memory(site, demo_model, expected):
    answers = [expected(example.sentence) for example in demo_model.examples[:7]]

    def is_right(number, post):
        if (kind := number % 10) < 7:
            return post("/parse", {"sentence": answers[kind]["sentence"]}) == (200, answers[kind])
        if kind == 7:  # new atoms, which the engines must not keep
            return post("/generate", {"logical_form": f"w{number}_" * 9000})[0] == 200
        return post("/generate", "{" if kind == 8 else {"logical_form": "f("})[0] == 400

    def client(numbers):
        with site.connect() as connection:
            post = partial(site.send, "POST", connection=connection)
            return all(is_right(number, post) for number in numbers)

    def memory_after(start, end):
        with ThreadPoolExecutor(32) as pool:
            assert all(pool.map(client, (range(start + n, end, 32) for n in range(32))))
        return sum(
            p.memory_info().rss for p in [psutil.Process(site.process.pid), *workers_of(site)]
        )

    warm = memory_after(0, 320)
    assert memory_after(320, 1600) < warm + 5 * 2**20


def test_health_is_told_while_no_worker_is_free_and_a_dead_one_is_replaced(site, expected):
    with ExitStack() as stack:
        connection, workers = stack.enter_context(site.connect()), workers_of(site)
        for worker in workers:
            worker.suspend()
            stack.callback(lambda own=worker: own.is_running() and own.resume())
        connection.request("POST", "/parse", json.dumps({"sentences": [QUESTION] * 2}))
        for _ in range(2):  # by the second, the batch has surely reached the workers
            status, health = site.get("/health")
        assert (status, health["status"], health["workers"], health["busy"]) == (200, "ok", 2, 2)
        workers[0].kill()
        response = connection.getresponse()
        assert (response.status, "died" in json.load(response)["error"]) == (503, True)
    results = site.post("/parse", {"sentences": [QUESTION] * 4})[1]["results"]
    assert results == [expected(QUESTION)] * 4
    assert len(workers_of(site)) == 2


def test_a_call_that_kills_its_worker_or_is_slow_loses_none_of_its_group(demo_model):
    async def run():
        pool = Pool(1)
        await pool.load(pickle.dumps((demo_model, None)))
        try:
            calls = (pool.call(echo, n, 2 * TURN * (n % 10 == 0), n == 3) for n in range(40))
            return await asyncio.gather(*calls, return_exceptions=True)
        finally:
            await pool.stop()

    results = asyncio.run(run())
    assert isinstance(results.pop(3), WorkerFailed)
    assert results == [n for n in range(40) if n != 3]


def refuses_connections(site):
    with site.connect() as connection:
        try:
            return connection.connect()
        except ConnectionError:
            return True


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 0), (signal.SIGINT, 130)])
def test_a_signal_lets_the_requests_in_flight_finish(saved, expected, number, status):
    with served(saved, "--jobs", 1) as site, ExitStack() as stack:
        idle, *busy = (stack.enter_context(site.connect()) for _ in range(4))
        (worker,) = workers_of(site)
        worker.suspend()
        try:
            for connection in busy:
                connection.request("POST", "/parse", json.dumps({"sentence": QUESTION}))
            assert site.send("GET", "/health", connection=idle)[0] == 200
            os.killpg(site.process.pid, number)
            worker.send_signal(number)  # as a service manager does
            eventually(lambda: refuses_connections(site))
        finally:
            worker.resume()
        assert [json.load(own.getresponse()) for own in busy] == [expected(QUESTION)] * 3
        assert site.process.wait() == status
        assert not worker.is_running()


def test_a_second_interrupt_waits_for_nothing(saved):
    with served(saved, "--jobs", 1) as site, site.connect() as connection:
        (worker,) = workers_of(site)
        worker.suspend()
        connection.request("POST", "/parse", json.dumps({"sentence": QUESTION}))
        for _ in range(2):
            assert site.get("/health")[0] == 200
        site.process.send_signal(signal.SIGINT)
        eventually(lambda: refuses_connections(site))
        site.process.send_signal(signal.SIGINT)
        assert connection.getresponse().status == 503
        assert site.process.wait() == 130
        assert not worker.is_running()
