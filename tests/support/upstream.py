"""A stand-in for a language model's server, on loopback, which does as a test tells it."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.seen.append((self.path, self.headers, self.body))
        self.server.behaviour(self)

    do_GET = do_POST

    def log_message(self, *_):
        pass

    def begin(self, status, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()

    def reply(self, status, value, **headers):
        body = json.dumps(value).encode()
        self.begin(
            status, {"Content-Type": "application/json", "Content-Length": len(body)} | headers
        )
        self.wfile.write(body)

    def complete(self, message, ending="stop"):
        choice = {"index": 0, "message": {"role": "assistant", **message}, "finish_reason": ending}
        self.reply(200, {"model": "large", "choices": [choice]})

    def begin_stream(self):
        self.begin(200, {"Content-Type": "text/event-stream", "Transfer-Encoding": "chunked"})

    def chunk(self, data):
        self.wfile.write(b"%x\r\n%b\r\n" % (len(data), data))

    def event(self, delta, ending=None):
        choice = {"index": 0, "delta": delta, "finish_reason": ending}
        data = f"data: {json.dumps({'model': 'large', 'choices': [choice]})}\n\n".encode()
        self.chunk(data[:20])
        self.chunk(data[20:])

    def end_stream(self, ending="stop"):
        self.event({}, ending)
        self.chunk(b"data: [DONE]\n\n")
        self.chunk(b"")


@contextmanager
def mock_upstream():
    """`seen` has each request's path, headers and body. `behaviour` is given its handler."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.seen, server.url = [], f"http://127.0.0.1:{server.server_port}/v1"
        server.handle_error = lambda *_: None  # a client may leave at any time
        (thread := threading.Thread(target=server.serve_forever, args=[0.02])).start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
