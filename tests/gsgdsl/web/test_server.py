import http.client
import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import gsgdsl
from gsgdsl.web.server import Server

QUESTION = "Which moons orbit Venus?"
FORM = "answer(A,(moon(A),orbit(A,B),const(B,planetid(venus))))"


@pytest.fixture(scope="module")
def server(demo_model, tmp_path_factory):
    demo_model.save(path := tmp_path_factory.mktemp("served") / "m")
    command = [sys.executable, "-m", "gsgdsl", "serve", path, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        yield process
        process.terminate()


@pytest.fixture(scope="module")
def address(server):
    return server.stdout.readline().strip()


def post(address, route, body, **headers):
    connection = http.client.HTTPConnection(address.split("/")[2])
    connection.request("POST", route, body if isinstance(body, str) else json.dumps(body), headers)
    with connection.getresponse() as response:
        return response.status, json.load(response)


def test_the_endpoints_answer_as_the_commands_do(address, demo_model):
    expected = json.loads(json.dumps(demo_model.parse(QUESTION, 2).as_dict()))
    assert post(address, "/parse", {"sentence": QUESTION, "k": 2}) == (200, expected)
    _, said = post(address, "/generate", {"logical_form": FORM})
    assert said["sentences"][0]["sentence"] == demo_model.generate(FORM)[0].sentence


@pytest.mark.parametrize(
    ("route", "body", "status", "message"),
    [
        ("/parse", "[", 400, "JSON object"),
        ("/parse", {"sentence": 1}, 400, "must be a string"),
        ("/parse", {"sentence": "a", "k": 0}, 400, "from 1 to"),
        ("/generate", {"logical_form": "f("}, 400, "expected a term"),
        ("/other", {}, 404, "POST to"),
    ],
)
def test_a_bad_request_is_told_why(address, route, body, status, message):
    got, response = post(address, route, body)
    assert got == status
    assert message in response["error"]


def test_a_query_string_does_not_change_the_route(address):
    request = {"sentence": QUESTION}
    assert post(address, "/parse?from=page", request) == post(address, "/parse", request)


@pytest.mark.parametrize("host", ["::1", "[::1]"])
def test_it_listens_on_ipv6(demo_model, host):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("needs IPv6")
    with Server(demo_model, host, 0) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        assert server.url == f"http://[::1]:{server.server_port}/"
        assert post(server.url, "/parse", {"sentence": QUESTION})[0] == 200


def test_a_wrong_host_and_a_busy_port_get_their_own_hints(demo_model):
    with pytest.raises(gsgdsl.GsgError, match="hint: --host takes"):
        Server(demo_model, "127..1", 0)
    with (
        Server(demo_model, "127.0.0.1", 0) as first,
        pytest.raises(gsgdsl.GsgError, match="--port"),
    ):
        Server(demo_model, "127.0.0.1", first.server_port)


def test_a_huge_request_is_refused_unread(address):
    assert post(address, "/parse", "", **{"Content-Length": "999999"})[0] == 413


def test_sixteen_clients_get_right_answers_in_steady_memory(server, address, demo_model):
    psutil = pytest.importorskip("psutil")
    sentences = [example.sentence for example in demo_model.examples[:7]]
    expected = [json.loads(json.dumps(demo_model.parse(s).as_dict())) for s in sentences]

    def is_right(number):
        if (kind := number % 10) < 7:
            return post(address, "/parse", {"sentence": sentences[kind]}) == (200, expected[kind])
        if kind == 7:  # new atoms, which the engines must not keep
            return post(address, "/parse", {"sentence": f"w{number}" * 200})[0] == 200
        return post(address, "/generate", "{" if kind == 8 else {"logical_form": "f("})[0] == 400

    with ThreadPoolExecutor(16) as pool:
        assert all(pool.map(is_right, range(2000)))
        warm = psutil.Process(server.pid).memory_info().rss
        assert all(pool.map(is_right, range(2000, 10_000)))
    assert psutil.Process(server.pid).memory_info().rss < warm + 5 * 2**20


def test_the_page_shows_parses_and_keeps_text_as_text(address, tmp_path):
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(address)
        page.get_by_label("Sentence").fill(QUESTION)
        page.keyboard.press("Enter")
        first = page.locator("section").first.inner_text()
        assert all(part in first for part in (FORM, "confidence", "Said back", "Noun"))
        page.screenshot(
            path=os.environ.get("GSG_SCREENSHOT") or tmp_path / "page.png", full_page=True
        )
        page.get_by_label("Sentence").fill("Which moons orbit <hr>")
        page.keyboard.press("Enter")
        page.get_by_text("<hr>").first.wait_for()
        assert page.locator("main hr").count() == 0
        assert all(url.startswith(address) for url in fetched)
