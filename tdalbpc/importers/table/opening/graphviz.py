"""Reads the arcs of a Graphviz digraph."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

from tdalbpc.importers.table.sheet import Sheet
from tdalbpc.limits import MAX_PRECEDENCES

_COMMENT = r"//[^\n]*|/\*.*?(?:\*/|\Z)|^[ \t]*\#[^\n]*"
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_START = re.compile(rf"(?:(?>{_COMMENT})|\s)*+(?:strict\s+)?(?:di)?graph\b[^{{,;\t]*\{{", re.I | re.M | re.S)
_WORD = rf"{_QUOTED}|\w(?:[\w.]|-(?![->]))*+"
_TOKEN = re.compile(
    rf"""(?P<comment>{_COMMENT})
    | (?P<attributes>\[(?:{_QUOTED}|[^]["])*+\] | (?:{_WORD})\s*=\s*(?:{_QUOTED}|[^\s;}}]+))
    | (?P<heading>(?i:subgraph)\b\s*(?:{_WORD})?)
    | (?P<node>{_WORD})(?::(?:{_WORD}))*
    | ->|--|\S""",
    re.VERBOSE | re.M | re.S,
)
# Such arcs only steer the drawing, or are drawn the other way round.
_MISLEADING = re.compile(r'\bdir\s*=\s*"?(?:back|both|none)|\bstyle\s*=\s*"?invis')


@dataclass
class _Block:
    """The graph, or a `{ }` in it, which stands for all its nodes at one end of an arrow."""

    nodes: list[str] = field(default_factory=list)
    tails: list[str] = field(default_factory=list)  # the nodes before the last arrow
    latest: list[str] = field(default_factory=list)
    previous_token: str = ""

    def add(self, nodes: list[str]) -> Iterator[tuple[str, str]]:
        """Take the next operand, and give the arcs that it completes."""
        if self.previous_token == ",":
            self.latest += nodes
        else:
            self.tails, self.latest = self.latest if self.previous_token == "->" else [], list(nodes)
        self.nodes += nodes
        self.previous_token = ""
        return product(self.tails, nodes)


def is_graphviz(text: str) -> bool:
    return bool(_START.match(text))


def graphviz_arcs(sheet: Sheet, text: str) -> Iterator[tuple[int, str, str]]:
    """Each arc's line, counted from 0, and its two nodes. `sheet` names the file in errors."""
    start = _START.match(text)
    assert start
    blocks, line, position, count = [_Block()], 0, 0, 0
    for token in _TOKEN.finditer(text, start.end()):
        line, position = line + text.count("\n", position, token.start()), token.start()
        nodes = []
        if token["node"]:
            nodes = [token["node"].removeprefix('"').removesuffix('"').replace('\\"', '"')]
        elif token[0] == "{":
            blocks.append(_Block())
        elif token[0] == "}":
            nodes = blocks.pop().nodes
            if not blocks:
                return
        elif token[0] in ("->", ",", ";"):
            blocks[-1].previous_token = token[0]
        elif token["attributes"] and (found := _MISLEADING.search(token[0])):
            message = f"with {found[0].replace(chr(34), '')}, the drawing does not show the arc as written"
            raise sheet.error("E605", message, "write each precedence as a plain a -> b", line)
        elif not token.lastgroup:
            message = f"'{token[0]}' is not part of a Graphviz arc"
            raise sheet.error("E605", message, "write each precedence as a -> b, inside digraph { }", line)
        for before, after in blocks[-1].add(nodes) if nodes else ():
            if (count := count + 1) > MAX_PRECEDENCES:
                message = f"the graph has more than the limit of {MAX_PRECEDENCES:,} precedences"
                raise sheet.error("E403", message, "join two large groups through one task of time 0", line)
            yield line, before, after
    raise sheet.error("E605", "the graph has no closing }", "check that the file is not cut short")
