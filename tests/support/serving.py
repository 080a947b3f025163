import http.client
import json
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager


class Site:
    def __init__(self, url, process=None):
        self.url, self.address, self.process = url, url.split("/")[2], process

    def connect(self):
        return closing(http.client.HTTPConnection(self.address, timeout=120))

    def send(self, method, route, body=None, headers=(), connection=None):
        if connection is None:
            with self.connect() as connection:
                return self.send(method, route, body, headers, connection)
        body = json.dumps(body) if isinstance(body, dict) else body
        connection.request(
            method, route, body, {"Content-Type": "application/json", **dict(headers)}
        )
        with connection.getresponse() as response:
            is_json = "json" in response.getheader("Content-Type")
            return response.status, json.load(response) if is_json else response.read()

    def get(self, route, **headers):
        return self.send("GET", route, headers=headers)

    def post(self, route, body, **headers):
        return self.send("POST", route, body, headers)


@contextmanager
def served(*arguments):
    """Runs `gsgc serve` in a process group of its own, as a shell would."""
    command = [sys.executable, "-m", "gsgdsl", "serve", *map(str, arguments), "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, process_group=0, **pipes) as process:
        try:
            url = process.stdout.readline().strip()
            assert url, process.stderr.read()
            yield Site(url, process)
        finally:
            process.terminate()
        assert process.stderr.read().strip() == ""  # which also waits for the workers to end


@contextmanager
def in_thread(server):
    with server:
        (thread := threading.Thread(target=server.serve_forever)).start()
        try:
            yield Site(server.url)
        finally:
            server.shutdown()
            thread.join()


def eventually(look):
    deadline = time.monotonic() + 120
    while not (found := look()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found
