"""The formatter."""

import re

from tdalbpc.syntax.document import Document
from tdalbpc.syntax.reader import read_statements
from tdalbpc.syntax.size import spec_source
from tdalbpc.syntax.write import write


def tidy(text: str, *, file: str = "<string>") -> str:
    """The spec with every statement in its tidy spelling. Order, comments, paragraphs and CRLF stay.

    Only the syntax has to be right, so a spec that is still being written can be formatted.
    """
    source = spec_source(text, file)
    read = list(read_statements(source))
    source.stop_on_faults()
    # Comments are not aligned: one longer statement would change all of its neighbours in a diff.
    lines = (
        f"{write(statement)}  {comment}".rstrip() if statement else comment for statement, comment in read
    )
    body = re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")
    # Git on Windows checks files out with CRLF, and would undo a change to LF at once.
    return f"{body}\n".replace("\n", Document(text).newline) if body else ""
