"""The language server: one handler for each request of the protocol."""

from __future__ import annotations

import asyncio
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from importlib.metadata import version

from lsprotocol import types
from pygls.exceptions import FeatureNotificationError, JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from gsgdsl.editor import renaming, views
from gsgdsl.editor.checker import HINT, Checker
from gsgdsl.editor.completion import complete
from gsgdsl.editor.documents import Document, imported_path
from gsgdsl.editor.fixes import fixes_for
from gsgdsl.editor.hovering import describe
from gsgdsl.editor.names import NAMED, Names, Use, use_at
from gsgdsl.editor.project import Project
from gsgdsl.formatting.files import format_as_typed
from gsgrt.base.errors import GsgError, error

AtCursor = (
    types.DefinitionParams
    | types.ReferenceParams
    | types.HoverParams
    | types.PrepareRenameParams
    | types.RenameParams
)


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts are sent, since pygls would also end a line at a form feed or at U+2028.
        super().__init__("gsgc", version("gsgdsl"), types.TextDocumentSyncKind.Full)
        self.checks: set[asyncio.Task[None]] = set()

    @cached_property
    def project(self) -> Project:
        return Project(self.workspace.position_codec)

    @cached_property
    def checker(self) -> Checker:
        return Checker(self.project, self.publish)

    def publish(self, uri: str, found: list[types.Diagnostic]) -> None:
        known = self.workspace.get_text_document(uri).version
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, known))

    def check_soon(self) -> None:
        def finished(task: asyncio.Task[None]) -> None:
            self.checks.discard(task)
            if not task.cancelled() and isinstance(problem := task.exception(), Exception):
                self.report_server_error(problem, FeatureNotificationError)

        self.checks.add(task := asyncio.create_task(self.checker.check()))
        task.add_done_callback(finished)

    def path_of(self, uri: str) -> str:
        return os.path.abspath(self.workspace.get_text_document(uri).path)

    def take(self, uri: str) -> None:
        path, typed = self.path_of(uri), self.workspace.get_text_document(uri).source
        self.project.opened[path] = Document(path, uri, typed, self.project.codec)

    def look_around(self) -> None:
        uris = [*self.workspace.folders] or [self.workspace.root_uri or ""]
        self.project.folders = list(filter(None, map(to_fs_path, filter(None, uris))))
        self.project.look_around()

    def document(self, named: types.TextDocumentIdentifier) -> Document:
        with refusing():
            if document := self.project.read(path := self.path_of(named.uri)):
                return document
            raise error(f"there is no file {path}")

    def at(self, params: AtCursor) -> tuple[Names, Use | None]:
        document = self.document(params.text_document)
        return Names(self.project, document), use_at(document, document.offset(params.position))


@contextmanager
def refusing() -> Iterator[None]:
    try:
        yield
    except GsgError as problem:
        message = problem.diagnostics[0].message
        raise JsonRpcException(message, types.LSPErrorCodes.RequestFailed) from None


def is_fault(record: logging.LogRecord) -> bool:
    """A refusal is an answer, and a late cancellation is usual. Neither belongs in the log."""
    problem = record.exc_info[1] if record.exc_info else None
    is_refusal = getattr(problem, "code", None) == types.LSPErrorCodes.RequestFailed
    return record.levelno >= logging.ERROR and not is_refusal


logging.getLogger("pygls.protocol.json_rpc").addFilter(is_fault)
server = Server()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params: types.DidOpenTextDocumentParams) -> None:
    server.take(params.text_document.uri)
    server.look_around()
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def changed(params: types.DidChangeTextDocumentParams) -> None:
    server.take(params.text_document.uri)
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: types.DidCloseTextDocumentParams) -> None:
    server.project.opened.pop(server.path_of(params.text_document.uri), None)
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def saved(params: types.DidSaveTextDocumentParams) -> None:
    server.check_soon()


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def changed_on_disk(params: types.DidChangeWatchedFilesParams) -> None:
    if any(change.type == types.FileChangeType.Created for change in params.changes):
        server.look_around()
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(params: types.DefinitionParams) -> list[types.Location]:
    names, use = server.at(params)
    if use and use.mention.kind == "import":
        found = server.project.find(imported_path(use.entry.document.path, use.mention.text))
        return [types.Location(found.uri, found.range(0, 0))] if found else []
    return [one.location for one in names.declarations(names.name_of(use))] if use else []


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
def references(params: types.ReferenceParams) -> list[types.Location]:
    server.look_around()
    names, use = server.at(params)
    if not use or use.mention.kind not in NAMED:
        return []
    uses, wants_all = names.all_uses(names.name_of(use)), params.context.include_declaration
    return [one.location for one in uses if wants_all or not one.mention.declares]


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(params: types.PrepareRenameParams) -> types.Range | None:
    names, use = server.at(params)
    with refusing():
        renaming.uses_to_rename(names, use)
    return use.location.range if use else None


@server.feature(types.TEXT_DOCUMENT_RENAME)
def rename(params: types.RenameParams) -> types.WorkspaceEdit:
    server.look_around()
    with refusing():
        return types.WorkspaceEdit(renaming.rename(*server.at(params), params.new_name))


@server.feature(types.TEXT_DOCUMENT_HOVER)
def hover(params: types.HoverParams) -> types.Hover | None:
    names, use = server.at(params)
    if not use or not (text := describe(names, use)):
        return None
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), use.location.range)


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(list("$:[</")))
def completion(params: types.CompletionParams) -> list[types.CompletionItem]:
    document = server.document(params.text_document)
    return complete(Names(server.project, document), document, document.offset(params.position))


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def outline(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    return list(views.outline(server.document(params.text_document)))


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, views.LEGEND)
def colours(params: types.SemanticTokensParams) -> types.SemanticTokens:
    document = server.document(params.text_document)
    return types.SemanticTokens(list(views.colours(Names(server.project, document), document)))


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    """A syntax error is marked already, and should not get in the way of saving."""
    document = server.document(params.text_document)
    try:
        text = format_as_typed(document.typed, document.path)
    except GsgError:
        return []
    whole = types.Range(types.Position(0, 0), document.position(len(document.text)))
    return [types.TextEdit(whole, text)] * (text != document.typed)


@server.feature(
    types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix])
)
def quick_fixes(params: types.CodeActionParams) -> list[types.CodeAction]:
    document, actions = server.document(params.text_document), []
    for problem in params.context.diagnostics if not document.is_shipped else ():
        message, _, hint = problem.message.partition(HINT)
        start, end = map(document.offset, (problem.range.start, problem.range.end))
        for fix in fixes_for(document, start, end, message, hint):
            changes = types.WorkspaceEdit(
                {document.uri: [document.edit(fix.start, fix.end, fix.text)]}
            )
            kind = types.CodeActionKind.QuickFix
            actions.append(types.CodeAction(fix.title, kind, [problem], edit=changes))
    return actions
