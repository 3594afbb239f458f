"""The requests of the Language Server Protocol that we answer."""

import asyncio
import logging
from pathlib import Path

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from tdalbpc import __version__
from tdalbpc.errors import InputError, SpecError
from tdalbpc.lsp.buffer import Buffer
from tdalbpc.lsp.diagnostics import code_actions, diagnostics
from tdalbpc.lsp.hover import describe
from tdalbpc.syntax.completion import completions
from tdalbpc.syntax.document import Extent, Mention
from tdalbpc.syntax.edits import Edit, rename, tidy
from tdalbpc.syntax.names import name
from tdalbpc.syntax.reader import parser

# Seconds from a change to its check, in which to read any keystrokes that came during the last check.
_PAUSE = 0.01
_ICONS = {
    "keyword": types.CompletionItemKind.Keyword,
    "task": types.CompletionItemKind.Variable,
    "model": types.CompletionItemKind.Class,
    "station": types.CompletionItemKind.Module,
    "operator": types.CompletionItemKind.Constant,
    "attribute": types.CompletionItemKind.Property,
    "unit": types.CompletionItemKind.Unit,
}

# The editor sends the whole text, because pygls would misplace a partial change below a form feed or U+2028.
server = LanguageServer("tdalbpc", __version__, text_document_sync_kind=types.TextDocumentSyncKind.Full)
_buffers: dict[str, Buffer] = {}


def serve() -> None:
    """Answer the editor until it leaves."""
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_no_refusal)
    server.start_io()


@server.feature(types.INITIALIZE)
def on_initialize(params: types.InitializeParams) -> None:
    parser()  # compile the grammar now, so that the first check is as quick as it can be


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def on_change(params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    text = server.workspace.get_text_document(uri).source
    _buffers[uri] = Buffer(uri, text, version, server.workspace.position_codec)
    asyncio.get_running_loop().call_later(_PAUSE, _publish_if_current, _buffers[uri])


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def on_close(params: types.DidCloseTextDocumentParams) -> None:
    _buffers.pop(params.text_document.uri, None)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))


@server.feature(
    types.TEXT_DOCUMENT_CODE_ACTION,
    types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix]),
)
def on_code_action(params: types.CodeActionParams) -> list[types.CodeAction]:
    wanted = params.context.only is None or types.CodeActionKind.QuickFix in params.context.only
    return list(code_actions(_buffer(params.text_document), params.range)) if wanted else []


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=['"']))
def on_completion(params: types.CompletionParams) -> list[types.CompletionItem]:
    buffer = _buffer(params.text_document)
    typed, found = completions(buffer.document, buffer.offset(params.position))
    replaced, quoted = buffer.range(typed), buffer.document.text[slice(*typed)].startswith('"')
    return [
        types.CompletionItem(
            spelling,
            kind=_ICONS.get(kind, types.CompletionItemKind.Value),
            detail=detail or None,
            filter_text=f'"{word}"' if quoted else word,  # so that `lea` and `"lea` both find "leak test"
            text_edit=types.TextEdit(replaced, spelling),
        )
        for kind, word, spelling, detail in found
    ]


@server.feature(types.TEXT_DOCUMENT_HOVER)
def on_hover(params: types.HoverParams) -> types.Hover | None:
    buffer, mention = _mention(params.text_document, params.position)
    path = to_fs_path(buffer.uri)
    if not mention or not (text := describe(buffer.document, mention, Path(path) if path else None)):
        return None
    return types.Hover(
        types.MarkupContent(types.MarkupKind.PlainText, text), buffer.location(mention.word).range
    )


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def on_definition(params: types.DefinitionParams) -> types.Location | None:
    buffer, mention = _mention(params.text_document, params.position)
    declaration = buffer.document.declaration(mention.kind, mention.word.text) if mention else None
    return buffer.location(declaration.word) if declaration else None


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
def on_references(params: types.ReferenceParams) -> list[types.Location]:
    buffer, mention = _mention(params.text_document, params.position)
    if not mention:
        return []
    document, kind, text = buffer.document, mention.kind, mention.word.text
    left_out = None if params.context.include_declaration else document.declaration(kind, text)
    return [buffer.location(other.word) for other in document.mentions(kind)[text] if other != left_out]


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
def on_prepare_rename(params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder | None:
    buffer, mention = _mention(params.text_document, params.position)
    if not mention:
        return None
    return types.PrepareRenamePlaceholder(buffer.location(mention.word).range, name(mention.word.text))


@server.feature(types.TEXT_DOCUMENT_RENAME)
def on_rename(params: types.RenameParams) -> types.WorkspaceEdit | None:
    buffer, mention = _mention(params.text_document, params.position)
    if not mention:
        return None
    try:
        return buffer.workspace_edit(
            *rename(buffer.document, mention.kind, mention.word.text, params.new_name)
        )
    except InputError as error:
        raise _refusal(str(error)) from None


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def on_formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    buffer = _buffer(params.text_document)
    text = buffer.document.text
    try:
        tidied = tidy(text)
    except SpecError:
        return None  # the faults are on show already, and an error would interrupt each save
    return [] if tidied == text else [buffer.text_edit(Edit(Extent(0, len(text)), tidied))]


def _publish_if_current(buffer: Buffer) -> None:
    if _buffers.get(buffer.uri) is buffer:
        found = types.PublishDiagnosticsParams(buffer.uri, diagnostics(buffer), buffer.version)
        server.text_document_publish_diagnostics(found)


def _buffer(document: types.TextDocumentIdentifier) -> Buffer:
    if document.uri not in _buffers:
        raise _refusal(f"{document.uri} is not open")
    return _buffers[document.uri]


def _mention(
    document: types.TextDocumentIdentifier, position: types.Position
) -> tuple[Buffer, Mention | None]:
    buffer = _buffer(document)
    return buffer, buffer.document.mention_at(buffer.offset(position))


def _refusal(message: str) -> JsonRpcException:
    return JsonRpcException(message, types.LSPErrorCodes.RequestFailed)


def _is_no_refusal(record: logging.LogRecord) -> bool:
    """The editor shows a refusal to the user, so its log needs no traceback of it."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))
