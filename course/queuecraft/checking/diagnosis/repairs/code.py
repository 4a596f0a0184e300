"""An answer's source in a regular form, and the means to edit it. Nothing here runs it."""

import ast
import contextlib
import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from queuecraft.checking.calling.source import Source

Rewrite = tuple[str, str, str]  # the slip, an expression's new text, and why (which may be empty)

# An edit of code that reaches outside Python could do harm there.
OUTSIDE = {"open", "os", "shutil", "subprocess", "Path", "pathlib", "input", "sleep", "plt", "sys"}
OUTSIDE |= {"get_ipython", "display", "save", "savetxt", "to_csv", "exec", "eval", "globals"}


@dataclass(frozen=True)
class Repair:
    slip: str
    text: str  # the whole source, edited
    sentence: Callable[[], str]  # put off, since nearly every repair is thrown away


class Code:
    """`text` has one statement a line, and indents of four spaces."""

    def __init__(self, source: Source) -> None:
        self.original, self.variables = source.text, list(source.variables)
        written = ast.parse(source.text)
        self.text = ast.unparse(written) + "\n"
        self.tree, self.rows = ast.parse(self.text), self.text.split("\n")
        self.bytes = self.text.encode()
        self.starts = [0, *itertools.accumulate(len(row.encode()) + 1 for row in self.rows)]
        self.nodes: list[Any] = list(ast.walk(self.tree))
        self.lines = {
            node: source.lines[twin.lineno - 1]
            for node, twin in zip(self.nodes, ast.walk(written), strict=True)
            if hasattr(twin, "lineno")
        }
        self.parents: dict[Any, Any] = {c: n for n in self.nodes for c in ast.iter_child_nodes(n)}
        self.used = {node.id for node in self.find(ast.Name) if is_read(node)}
        self._known: dict[ast.AST, list[str]] = {}
        self.function: Any = next(iter(self.find(ast.FunctionDef, ast.Lambda)))
        self.parameters = [argument.arg for argument in self.function.args.args]

    def find(self, *kinds: type) -> list[Any]:
        return sorted((n for n in self.nodes if isinstance(n, kinds)), key=self.span)

    def above(self, node: ast.AST) -> Iterator[Any]:
        while node := self.parents.get(node):  # type: ignore[assignment]
            yield node

    def reads(self, position: int) -> bool:
        """Whether that parameter is used at all."""
        named = self.parameters[position : position + 1]
        return not named or any(node.id in named for node in self.find(ast.Name))

    def known_in(self, function: ast.AST) -> list[str]:
        """The parameters and variables of a function."""
        if function not in self._known:
            nodes = list(ast.walk(function))
            names = [node.arg for node in nodes if isinstance(node, ast.arg)]
            names += [node.id for node in nodes if isinstance(node, ast.Name) and not is_read(node)]
            self._known[function] = [name for name in dict.fromkeys(names) if name != "_"]
        return self._known[function]

    def known_at(self, node: ast.AST) -> list[str]:
        return self.known_in([node, *self.above(node)][-2])

    def span(self, node: Any) -> tuple[int, int]:
        start, end = self.starts[node.lineno - 1], self.starts[node.end_lineno - 1]
        return start + node.col_offset, end + node.end_col_offset

    def of(self, node: ast.AST) -> str:
        return self.bytes[slice(*self.span(node))].decode()

    def quote(self, node: ast.AST) -> str:
        return quoted(self.of(node))

    def replaced(self, changes: Iterable[tuple[Any, str]], within: Any = None) -> str:
        """The text with some nodes replaced. One inside another that is replaced is left out."""
        at, stop = self.span(within) if within else (0, len(self.bytes))
        parts = []
        for (start, end), new in sorted((self.span(node), new) for node, new in changes):
            if start >= at:
                parts += [self.bytes[at:start].decode(), new]
                at = end
        return "".join(parts) + self.bytes[at:stop].decode()

    def repair(self, slip: str, node: Any, text: str, sentence: str) -> Repair:
        return Repair(slip, text, lambda: f"On line {self.lines[node]}, {sentence}")

    def swap(self, slip: str, node: Any, new: str, sentence: str) -> Repair:
        return self.repair(slip, node, self.replaced([(node, new)]), sentence)

    def rewrite(self, rule: Callable[["Code", Any], Iterable[Rewrite]]) -> Iterator[Repair]:
        """Apply a rule to each expression that is read."""
        for node in self._expressions:
            for slip, new, why in rule(self, node):
                new = (
                    new
                    if isinstance(node, ast.Slice) or (":" in new and isinstance(node, ast.Tuple))
                    else f"({new})"
                )
                sentence = functools.partial(self._should_be, node, new, why)
                yield Repair(slip, self.replaced([(node, new)]), sentence)

    @functools.cached_property
    def _expressions(self) -> list[Any]:
        def is_safe(node: ast.AST) -> bool:
            return not any(
                isinstance(n, ast.JoinedStr)
                or (called(n) == "print" and not isinstance(node, ast.Constant))
                for n in self.above(node)
            )

        return [n for n in self.find(ast.expr) if is_safe(n) and called(n) != "print"]

    def _should_be(self, node: Any, new: str, why: str) -> str:
        around = node  # a bare name or number may stand in several places on its line
        if isinstance(node, ast.Name | ast.Constant | ast.Slice):
            parents = (n for n in self.above(node) if not isinstance(n, ast.Slice | ast.keyword))
            parent = next(parents)
            fits = isinstance(parent, ast.expr | ast.Assign | ast.AugAssign | ast.Return)
            around = parent if fits and len(self.of(parent)) <= 60 else node
        after = self.replaced([(node, new.replace("_short(", "("))], around)
        with contextlib.suppress(SyntaxError):
            after = ast.unparse(ast.parse(after))
        after = quoted(after.replace("_np.", "np."))
        return (
            f"On line {self.lines[node]}, {self.quote(around)} should be "
            f"{after}{why and ': '}{why}."
        )

    def indent(self, statement: ast.stmt) -> str:
        return " " * statement.col_offset

    def rearranged(self, drop: Any, put: str = "", row: int = 0, column: int = 0) -> str:
        """The text without the statement `drop`, and with `put` at `column`, after `row` rows."""
        rows = list(self.rows)
        if drop is not None:
            count = drop.end_lineno - drop.lineno
            rows[drop.lineno - 1 : drop.end_lineno] = [self.indent(drop) + "pass", *[""] * count]
        rows[row:row] = [" " * column + line for line in put.split("\n")]
        return "\n".join(rows)


def parse(source: Source | None) -> Code | None:
    """None if there is no source that may be experimented on."""
    try:
        code = Code(source) if source else None
    except (SyntaxError, ValueError, LookupError, RecursionError, MemoryError, StopIteration):
        return None
    words = {getattr(n, "id", "") or getattr(n, "attr", "") for n in code.nodes} if code else set()
    return None if words & OUTSIDE else code


def called(node: ast.AST) -> str:
    """The last part of the name of the function that a node calls, if it is a call."""
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "id", "") or getattr(function, "attr", "")


def quoted(text: str) -> str:
    text = text.partition("\n")[0].removesuffix(":").replace("`", "'")
    return f"`{text}`" if len(text) <= 80 else f"`{text[:45]} … {text[-30:]}`"


def number(node: Any) -> Any:
    return (
        node.value if isinstance(node, ast.Constant) and type(node.value) in (int, float) else None
    )


def is_read(node: Any) -> bool:
    return not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
