"""Repairs that put in a step which is missing. There are many, so they are tried last."""

import ast
import itertools
from collections.abc import Iterator
from typing import Any

from queuecraft.checking.diagnosis.repairs.code import Code, Rewrite, called, is_read
from queuecraft.checking.diagnosis.repairs.counting import TOO_LOW, plus


def _is_value(code: Code, node: Any) -> bool:
    parent = code.parents[node]
    if isinstance(node, ast.Name):
        is_whole = not isinstance(parent, ast.Attribute | ast.Subscript) or parent.value is not node
        return is_whole and is_read(node) and node.id in code.known_at(node) and node.id != "rng"
    is_worked_out = isinstance(node, ast.BinOp | ast.Call | ast.Subscript)
    return is_worked_out and is_read(node) and not isinstance(parent, ast.Expr)


def reductions(code: Code, node: Any) -> Iterator[Rewrite]:
    """A whole value that is assigned or returned, and is one step short."""
    is_whole = isinstance(code.parents[node], ast.Assign | ast.Return | ast.Tuple | ast.Dict)
    if is_whole and (_is_value(code, node) or isinstance(node, ast.ListComp)):
        text = code.of(node)
        yield "not-summed", f"sum({text})", "the items have to be added up"
        yield "not-summed", f"_np.prod({text})", "the items have to be multiplied together"
        if called(node):
            yield "not-summed", f"_np.cumsum({text})", "these are steps, and it needs their totals"


def omissions(code: Code, node: Any) -> Iterator[Rewrite]:
    if isinstance(node, ast.List) and not node.elts:
        yield "off-by-one", "[0]", "the first item is missing"
    if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Call):
        for name, step in itertools.product(code.known_at(node), (" - 1", "", " + 1")):
            yield "off-by-one", f"{code.of(node.value)}[{name}{step}]", "it takes the wrong item"
    if isinstance(node, ast.Name) and _is_value(code, node):
        line = next(above for above in code.above(node) if isinstance(above, ast.stmt))
        if isinstance(line, ast.Assign) and isinstance(line.value, ast.BinOp | ast.Name):
            for other in (name for name in code.known_at(node) if name not in code.parameters):
                yield (
                    "missing-step",
                    f"max({node.id}, {other})",
                    "it has to be the later of the two",
                )
    if _is_value(code, node):
        text = f"({code.of(node)})"
        yield "off-by-one", plus(code, node, 1), "it is one too low"
        yield "off-by-one", plus(code, node, -1), "it is one too high"
        yield "complement", f"1 - {text}", "it is the chance of the opposite event"
        yield "reciprocal", f"1 / {text}", "it is upside down, as a rate is to a mean time"
        if not isinstance(node, ast.Name):
            yield "missing-step", f"max(0, {text})", "it must not go below 0"
            yield "missing-step", f"min(1, {text})", "it must not go above 1"
            yield "missing-step", f"abs({text})", "only its size matters, not its sign"


def factors(code: Code, node: Any) -> Iterator[Rewrite]:
    if not _is_value(code, node):
        return
    text = f"({code.of(node)})"
    yield "power", f"{text} ** 2", "a square is missing"
    yield "power", f"_np.sqrt({text})", "a square root is missing"
    if isinstance(code.parents[node], ast.stmt | ast.Call | ast.Tuple | ast.Dict):
        yield "missing-step", f"{text} / 2", "a half is missing"
        yield "missing-step", f"2 * {text}", "a factor of 2 is missing"
        yield "not-normalised", f"_np.array({text}) / sum({text})", "it has to add up to 1"
        items = (code.of(n) for n in code.find(ast.Subscript) if isinstance(n.slice, ast.Name))
        for name in (n for n in dict.fromkeys([*code.known_at(node), *items]) if n != "rng"):
            yield from (("missing-step", f"{text} {sign} {name}", "") for sign in "*/+-")
            yield from (("missing-step", f"{f}({text}, {name})", "") for f in ("min", "max"))


def divisors(code: Code, node: Any) -> Iterator[Rewrite]:
    if _is_value(code, node) and isinstance(code.parents[node], ast.stmt | ast.Tuple | ast.Dict):
        for name in (name for name in code.known_at(node) if name != "rng"):
            for divisor in "(1 - {})", "len({})", "sum({})", "_np.mean({})", "_np.sqrt({})":
                new = f"({code.of(node)}) / {divisor.format(name)}"
                yield "missing-step", new, "a division is missing"


def short_searches(code: Code, node: Any) -> Iterator[Rewrite]:
    """A search whose end is worked out from the arguments, and comes too soon."""
    loop = code.parents.get(code.parents[node])
    if isinstance(loop, ast.For) and called(loop.iter) == "range" and _is_value(code, node):
        is_search = any(isinstance(part, ast.Break | ast.Return) for part in ast.walk(loop))
        if is_search and loop.iter.args[:2][-1:] == [node]:  # type: ignore[attr-defined]
            yield "capped", f"10 * ({code.of(node)}) + 100", TOO_LOW
