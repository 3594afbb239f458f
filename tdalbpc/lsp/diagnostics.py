"""The faults of `tdalbpc check` as the protocol's diagnostics, and their hints as quick fixes."""

from collections.abc import Iterator
from itertools import islice

from lsprotocol import types

from tdalbpc.editing import impossible_in
from tdalbpc.errors import Diagnostic, Span
from tdalbpc.explaining.overlong import ways_out
from tdalbpc.line import Line
from tdalbpc.lsp.buffer import Buffer
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import Edit, quick_fixes, set_statement


def diagnostics(buffer: Buffer) -> list[types.Diagnostic]:
    checked = buffer.document.checked
    errors = [*checked.faults, *impossible_in(buffer.document).values()]
    return [
        *(_diagnostic(buffer, error) for error in errors),
        *(_diagnostic(buffer, warning, types.DiagnosticSeverity.Warning) for warning in checked.warnings),
    ]


def code_actions(buffer: Buffer, selection: types.Range) -> Iterator[types.CodeAction]:
    """The fixes for the faults in the selected lines, wherever in them the cursor is."""
    document = buffer.document

    def selected(fault: Diagnostic) -> bool:
        return selection.start.line <= _range(buffer, fault).start.line <= selection.end.line

    offers = [(fault, quick_fixes(document, fault)) for fault in document.checked.faults if selected(fault)]
    if line := document.checked.line:
        # The ways out take a pass over all the tasks, so only the first that is selected gets them.
        first = islice((each for each in impossible_in(document).items() if selected(each[1])), 1)
        offers += [(fault, _ways_out(document, line, task)) for task, fault in first if fault.code == "E330"]
    for fault, edits in offers:
        for title, edit in edits.items():
            yield types.CodeAction(
                title,
                types.CodeActionKind.QuickFix,
                [_diagnostic(buffer, fault)],
                edit=buffer.workspace_edit(edit),
            )


def _ways_out(document: Document, line: Line, task: int) -> dict[str, Edit]:
    return {
        f"Write the statement: {statement}": set_statement(document, statement)
        for statements in ways_out(line, [task]).values()
        for statement in statements
    }


def _diagnostic(
    buffer: Buffer, fault: Diagnostic, severity: types.DiagnosticSeverity = types.DiagnosticSeverity.Error
) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(types.Location(buffer.uri, _span_range(buffer, span)), span.label)
        for span in fault.spans[1:]
    ]
    return types.Diagnostic(
        range=_range(buffer, fault),
        message=fault.message + (f"\nhint: {fault.hint}" if fault.hint else ""),
        severity=severity,
        code=fault.code or None,
        source="tdalbpc",
        related_information=related or None,
    )


def _range(buffer: Buffer, fault: Diagnostic) -> types.Range:
    """A fault of the whole file is shown at its start."""
    start = types.Position(0, 0)
    return _span_range(buffer, fault.spans[0]) if fault.spans else types.Range(start, start)


def _span_range(buffer: Buffer, span: Span) -> types.Range:
    return buffer.range(buffer.document.extent(span.line, span.column, span.length))
