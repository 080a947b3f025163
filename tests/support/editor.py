"""An editor, as far as a language server can tell: pygls's client, with `gsgc lsp` as its child."""

import asyncio
import re
import sys
from collections import defaultdict

from lsprotocol import types
from pygls.lsp.client import LanguageClient

PATIENCE = 120


def units(text):
    return len(text.encode("utf-16-le")) // 2


class Editor:
    """Files are named by their path from `folder`. Positions are in UTF-16, as by default."""

    def __init__(self, workspace):
        self.folder, self.buffers, self.version = workspace, {}, 0
        self.loop, self.client = asyncio.new_event_loop(), LanguageClient("test", "1")
        self.published, self.complaints = defaultdict(lambda: (None, [])), []

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params):
            self.published[params.uri] = params.version, list(params.diagnostics)

        @self.client.feature(types.WINDOW_SHOW_MESSAGE)
        def complained(params):
            self.complaints.append(params.message)

        self.wait(self.client.start_io(sys.executable, "-m", "gsgdsl", "lsp"))
        start = types.InitializeParams(types.ClientCapabilities(), root_uri=workspace.as_uri())
        self.capabilities = self.wait(self.client.initialize_async(start)).capabilities
        self.client.initialized(types.InitializedParams())

    def wait(self, work):
        return self.loop.run_until_complete(asyncio.wait_for(work, PATIENCE))

    def quit(self):
        """Gives the server's exit status and its log."""
        self.wait(self.client.shutdown_async(None))
        self.client.exit(None)
        log = self.wait(self.client._server.stderr.read())
        self.wait(self.client.stop())
        self.loop.close()
        return self.client._server.returncode, log.decode()

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def name(self, uri):
        return uri.removeprefix(self.folder.as_uri() + "/")

    def named(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def text(self, name):
        return (
            self.buffers[name]
            if name in self.buffers
            else (self.folder / name).read_bytes().decode()
        )

    def save(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_bytes(text.encode() if isinstance(text, str) else text)

    def type(self, name, text):
        """Opens or changes a buffer, and does not save it."""
        self.version += 1
        if name in self.buffers:
            document = types.VersionedTextDocumentIdentifier(self.version, self.uri(name))
            change = types.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(
                types.DidChangeTextDocumentParams(document, [change])
            )
        else:
            item = types.TextDocumentItem(self.uri(name), "gsg", self.version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.buffers[name] = text

    def close(self, name):
        del self.buffers[name]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.named(name)))

    def problems(self, name):
        """Waits for the check that follows the last keystroke."""

        async def checked():
            while not any(version == self.version for version, _ in self.published.values()):
                assert not self.complaints
                await asyncio.sleep(0.01)

        self.wait(checked())
        self.ask(
            "document_symbol", types.DocumentSymbolParams(self.named(next(iter(self.buffers))))
        )
        return self.published[self.uri(name)][1]

    def ask(self, request, params):
        return self.wait(getattr(self.client, f"text_document_{request}_async")(params))

    def at(self, name, context):
        """The cursor is at the ^ of some text that is in the file."""
        text = self.text(name)
        lines = re.split(
            r"\r\n|\n", text[: text.index(context.replace("^", "")) + context.index("^")]
        )
        position = types.Position(len(lines) - 1, units(lines[-1]))
        return {"text_document": self.named(name), "position": position}

    def span(self, name, range_):
        lines = re.findall(r"[^\n]*\n|[^\n]*\Z", self.text(name))
        return [
            len("".join(lines[: end.line]))
            + len(lines[end.line].encode("utf-16-le")[: 2 * end.character].decode("utf-16-le"))
            for end in (range_.start, range_.end)
        ]

    def marked(self, name, range_):
        return self.text(name)[slice(*self.span(name, range_))]

    def edited(self, name, edits):
        text = self.text(name)
        for (start, end), new in sorted(
            ((self.span(name, e.range), e.new_text) for e in edits), reverse=True
        ):
            text = text[:start] + new + text[end:]
        return text
