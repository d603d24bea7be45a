# SPDX-License-Identifier: GPL-2.0-only
"""Turns devicetree source, or the doctor's report, into nodes as a compiled tree has them.

A source is often a fragment that dtc cannot compile. So this follows what dtc would do with labels,
overrides and deletions, and records a doubt wherever only the build could tell the result.
"""

import re
from dataclasses import dataclass, field

from ..devicetree.tree import MAX_DEPTH, Node
from ..panel.table import InputError

COMMENT = r"/\*.*?(?:\*/|\Z)|//[^\n]*"
STRING = r'"[^"\n]*"'
DIRECTIVE = (
    r"^[ \t]*#[ \t]*(?P<directive>if|ifn?def|elif|else|endif|include|define|undef)(?![\w-])"
    r"(?:\\\n|[^\n])*|/(?P<include>include)/ *" + STRING
)
TOKEN = re.compile(
    rf"{DIRECTIVE}|{STRING}|&\{{[^{{}}\n]*\}}|[\w,-]+|.|\Z", re.MULTILINE | re.DOTALL
)
DELAY = r"auo,.*|hpd-.*-ms"
# Besides the delays and limits, these decide which node counts and what it says.
DECISIVE = r"auo,.*|hpd-.*|compatible|status|pwms"


@dataclass(frozen=True)
class Written:
    """A value as its file has it, and where in the file that is."""

    text: str
    place: str


@dataclass
class Text:
    root: Node = field(default_factory=lambda: Node(""))
    written: dict[tuple[Node, str], Written] = field(default_factory=dict)
    doubts: dict[Node, str] = field(default_factory=dict)
    # The line on which each node is first opened, and the last one that includes other source.
    opened: dict[Node, int] = field(default_factory=dict)
    included: int = 0

    def set(self, node: Node, name: str, strings: list[str], cells: str, line: int) -> None:
        node.properties[name] = "".join(f"{string}\0" for string in strings).encode()
        self.written[node, name] = Written(cells, f"line {line}")

    def at(self, path: str) -> Node:
        names, node = [name for name in path.split("/") if name], self.root
        if len(names) > MAX_DEPTH:
            raise InputError(f"its nodes are nested more than {MAX_DEPTH} deep")
        for name in names:
            node = node.add(name)
        return node


def from_report(report: str) -> Text:
    text, node = Text(), None
    for number, line in enumerate(map(str.strip, report.split("\n")), 1):
        name, _, value = line.partition(" = ")
        if disabled := re.fullmatch(r"cause: the node (\S+) is disabled", line):
            text.at(disabled[1]).properties["status"] = b"disabled\0"
        elif line.startswith("== node "):
            node = text.at(line.removeprefix("== node "))
        elif line.startswith("bound to:"):
            node = None
        elif node and "/" not in name:
            text.set(node, name, value.split(), re.sub(r"\b(?=\w{8}\b)", "0x", value), number)
    if node:
        raise InputError("the report ends in the middle of a node: give all of it")
    return text


class Source:
    """One pass over a source's statements."""

    def __init__(self) -> None:
        self.text = Text()
        self.stack = [self.text.root]
        self.labels: dict[str, Node] = {}
        self.conditions = 0

    def find(self, name: str) -> Node:
        """A reference to another file's label gets a node of its own."""
        if name == "/" or name.startswith("&{"):
            return self.text.at(name.strip("&{}"))
        if name.startswith("&"):
            return self.labels.get(name[1:]) or self.text.root.add(name)
        return self.stack[-1].add(name)

    def open(self, statement: str, line: int) -> None:
        *labels, name = statement.replace(":", ": ").split() or [""]
        node = self.find(name)
        if max(len(self.stack), len(node.lineage())) > MAX_DEPTH:
            raise InputError(f"its nodes are nested more than {MAX_DEPTH} deep")
        self.labels |= {label.removesuffix(":"): node for label in labels}
        self.text.opened.setdefault(node, line)
        self.stack.append(node)

    def end(self, statement: str, line: int) -> None:
        before, _, value = statement.replace("/delete-", " /delete-").partition("=")
        *words, name = [word for word in before.split() if not word.endswith(":")] or [""]
        node = self.stack[-1]
        if words == ["/delete-node/"]:
            node = self.find(name)
            if node.parent and not self.conditions:
                node.parent.children.pop(node.name, None)
        elif words == ["/delete-property/"]:
            is_unknown = "compatible" not in node and name not in node
            if is_unknown and re.fullmatch(DELAY, name):
                self.text.doubts[self.text.root] = f"line {line} may delete the panel's {name}"
            if not self.conditions:
                node.properties.pop(name, None)
        elif name:
            cells = value.strip().removeprefix("<").removesuffix(">").strip()
            self.text.set(node, name, re.findall(r'"(.*?)"', value), cells, line)
            target = self.labels.get(cells.removeprefix("&")) if name == "target" else None
            if target and target.string("compatible").startswith("auo,"):
                self.text.doubts[target] = f"the fragment at line {line} changes the panel's node"
            if words or name.isupper() or "=" in re.sub(STRING, "", value):
                self.text.doubts[node] = f"line {line} has a macro, or lacks a semicolon"
        if self.conditions and (words == ["/delete-node/"] or re.fullmatch(DECISIVE, name)):
            self.text.doubts[node] = f"line {line} is under an #if"

    def read(self, source: str) -> Text:
        parts: list[str] = []
        line = start = 1
        for token in TOKEN.finditer(source):
            word, directive = token[0], token["directive"] or token["include"]
            if directive:
                self.conditions += directive.startswith("if") - (directive == "endif")
                if directive == "include" and not re.search(r'\.h[">]', word):
                    self.text.included = line
            elif word in ("{", "}", ";", ""):
                (self.open if word == "{" else self.end)("".join(parts), start)
                parts = []
                if word == "}" and len(self.stack) > 1:
                    self.stack.pop()
            elif parts or not word.isspace():
                start = start if parts else line
                parts.append(word)
            line += word.count("\n")
        return self.text


def from_source(source: str) -> Text:
    """The braces around a single node's properties may be left out."""

    def blank(found: re.Match[str]) -> str:
        return found[1] or " " + "\n" * found[0].count("\n")

    return Source().read(re.sub(f"({STRING})|{COMMENT}", blank, source, flags=re.DOTALL))
