"""Holds a text as an editor does. It counts in UTF-16 by encoding, and shares no code with the server."""

import re

from lsprotocol import types

CURSOR = "‸"


def units(text):
    return len(text.encode("utf-16-le")) // 2


class Editor:
    def __init__(self, client, path):
        self.client, self.path, self.version = client, path, 0
        self.id = types.TextDocumentIdentifier(path.as_uri())

    async def type(self, text):
        """Open or replace the text, with the cursor at any ‸, and return its diagnostics."""
        *above, left = re.split("\r\n|\r|\n", text.partition(CURSOR)[0])
        self.text, self.cursor = text.replace(CURSOR, ""), types.Position(len(above), units(left))
        self.version += 1
        if self.version == 1:
            item = types.TextDocumentItem(self.id.uri, "tda", 1, self.text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            self.send(self.text)
        return await self.diagnostics()

    def send(self, text):
        document = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.id.uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def diagnostics(self):
        while True:
            published = await self.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
            if (published.uri, published.version) == (self.id.uri, self.version):
                return list(published.diagnostics)

    def offset(self, position):
        parts = re.split("(\r\n|\r|\n)", self.text)
        line = parts[2 * position.line]
        assert position.character <= units(line)
        left = line.encode("utf-16-le")[: 2 * position.character].decode("utf-16-le")
        return len("".join(parts[: 2 * position.line])) + len(left)

    def text_in(self, range):
        return self.text[self.offset(range.start) : self.offset(range.end)]

    def edited(self, edits):
        text = self.text
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            text = text[: self.offset(edit.range.start)] + edit.new_text + text[self.offset(edit.range.end) :]
        return text

    async def fixes(self, diagnostic):
        """The text after each quick fix, by its title."""
        params = types.CodeActionParams(self.id, diagnostic.range, types.CodeActionContext([diagnostic]))
        actions = await self.client.text_document_code_action_async(params)
        return {action.title: self.edited(action.edit.changes[self.id.uri]) for action in actions}

    async def completions(self):
        items = await self.client.text_document_completion_async(types.CompletionParams(self.id, self.cursor))
        return {item.label: item for item in items}

    async def hover(self):
        hover = await self.client.text_document_hover_async(types.HoverParams(self.id, self.cursor))
        return hover and hover.contents.value.splitlines()

    async def definition(self):
        return await self.client.text_document_definition_async(types.DefinitionParams(self.id, self.cursor))

    async def references(self, declaration=True):
        params = types.ReferenceParams(types.ReferenceContext(declaration), self.id, self.cursor)
        return [found.range for found in await self.client.text_document_references_async(params)]

    async def renamed(self, new):
        edit = await self.client.text_document_rename_async(types.RenameParams(self.id, self.cursor, new))
        return edit and self.edited(edit.changes[self.id.uri])

    async def formatting(self):
        params = types.DocumentFormattingParams(self.id, types.FormattingOptions(4, True))
        return await self.client.text_document_formatting_async(params)
