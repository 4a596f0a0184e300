"""Repairs that move, drop or change a whole statement."""

import ast
import itertools
from collections.abc import Iterator
from typing import Any

from queuecraft.checking.diagnosis.repairs.code import Code, Repair, called

LOOPS = (ast.For, ast.While)
BLOCKS = (*LOOPS, ast.If)


def _bodies(code: Code) -> Iterator[tuple[Any, list[Any]]]:
    for node in code.find(ast.FunctionDef, *BLOCKS):
        yield from ((node, body) for body in (node.body, getattr(node, "orelse", [])) if body)


def _moved(code: Code, node: Any, row: int, column: int, keep: bool = False) -> str:
    return code.rearranged(None if keep else node, ast.unparse(node), row, column)


def _leaves(block: Any) -> bool:
    return isinstance((block.orelse or block.body)[-1], ast.Continue | ast.Break | ast.Return)


def _name(code: Code, block: Any) -> str:
    return f"the {'`if`' if isinstance(block, ast.If) else 'loop'} of line {code.lines[block]}"


def returns(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.Return):
        for loop in (above for above in code.above(node) if isinstance(above, LOOPS)):
            text = (
                f"`return` is inside {_name(code, loop)}, so the function ends before the loop "
                "has finished. It belongs after the loop, less indented."
            )
            edited = _moved(code, node, loop.end_lineno or 0, loop.col_offset)
            yield code.repair("early-return", node, edited, text)
    for node in reversed(code.find(ast.Expr)):
        if called(node.value) == "print":
            text = "`print` shows the result, but does not hand it back. Use `return`."
            given = node.value.args
            given = [
                n.value for a in given for n in ast.walk(a) if isinstance(n, ast.FormattedValue)
            ] or given
            values = [code.of(a) for a in given if not isinstance(a, ast.Constant)]
            yield code.swap("no-return", node, f"return {', '.join(values)}", text)
        elif not isinstance(node.value, ast.Constant):
            text = f"{code.quote(node)} is worked out and then dropped. Put `return` before it."
            yield code.swap("no-return", node, f"return {code.of(node)}", text)
    for function in code.find(ast.FunctionDef):
        if not isinstance(last := function.body[-1], ast.Return):
            for name in reversed(code.known_in(function)):
                text = f"`{function.name}` ends without a `return`. It should return `{name}`."
                edited = code.rearranged(None, f"return {name}", last.end_lineno, last.col_offset)
                yield code.repair("no-return", last, edited, text)


def control(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.If, ast.While):
        text, start = code.of(node), code.quote(node)
        if text.startswith("while"):
            why = f"{start} repeats a step that should be taken once. It needs `if`."
            yield code.swap("control", node, "if" + text[5:], why)
        elif text.startswith("elif"):
            why = f"{start} is skipped whenever the branch above it is taken. It needs `if`."
            yield code.swap("control", node, text[2:], why)
        else:
            why = f"{start} acts once, and has to repeat for as long as it holds. It needs `while`."
            yield from [code.swap("control", node, "while" + text[2:], why)] * (not node.orelse)
            why = f"{start} is tested even after the branch above it was taken. It needs `elif`."
            yield code.swap("control", node, "el" + text, why)
        if isinstance(node, ast.If) and any(isinstance(n, LOOPS) for n in code.above(node)):
            last = node.body[-1]
            edited = code.rearranged(None, "break", last.end_lineno or 0, last.col_offset)
            why = f"the loop goes on after {start} has found its match. It needs a `break`."
            yield code.repair("control", node, edited, why)
    for node in code.find(ast.Break):
        why = "`break` ends the whole loop, where only this pass should end."
        yield code.swap("control", node, "continue", why)
    for node in code.find(ast.Continue):
        yield code.swap("control", node, "break", "`continue` goes on, where the loop should end.")


def updates(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.Assign):
        keeps_it = code.of(node.targets[0]) in (getattr(n, "id", "") for n in ast.walk(node.value))
        for sign in () if keeps_it else "+*-":
            new = f"{code.of(node.targets[0])} {sign}= {code.of(node.value)}"
            text = f"{code.quote(node)} overwrites the value so far. It needs `{sign}=`."
            yield code.swap("update", node, new, text)
    for node in code.find(ast.AugAssign):
        for sign in ("=", "+=", "-=", "*=", "/="):
            new = f"{code.of(node.target)} {sign} {code.of(node.value)}"
            yield code.swap("update", node, new, f"{code.quote(node)} should have `{sign}`.")
        for name in code.known_at(node) if isinstance(node.op, ast.Add) else ():
            if name not in code.parameters:
                new = f"{code.of(node.target)} = {name} + {code.of(node.value)}"
                text = f"{code.quote(node)} adds to its own old value, and should add to `{name}`."
                yield code.swap("wrong-variable", node, new, text)


def moves(code: Code) -> Iterator[Repair]:
    for block, body in _bodies(code):
        if isinstance(block, BLOCKS):
            where = _name(code, block)
            for count in range(1, min(len(body), 3) + 1):
                tail = body[-count:]
                rows = code.replaced(
                    (node, "pass" + "\n" * (node.end_lineno - node.lineno)) for node in tail
                ).split("\n")
                rows[block.end_lineno : block.end_lineno] = [
                    code.indent(block) + row
                    for row in ast.unparse(ast.Module(tail, [])).split("\n")
                ]
                text = f"{code.quote(tail[0])} is indented inside {where}, and belongs after it."
                yield code.repair("misplaced", tail[0], "\n".join(rows), text)
            for node in (n for n in body if isinstance(n, ast.Assign) and isinstance(block, LOOPS)):
                text = f"{code.quote(node)} starts afresh on every pass. It belongs before {where}."
                edited = _moved(code, node, block.lineno - 1, block.col_offset)
                yield code.repair("misplaced", node, edited, text)
            for node in body[:-1] if isinstance(block, LOOPS) else ():
                text = f"{code.quote(node)} runs on every pass, and belongs once, after {where}."
                edited = _moved(code, node, block.end_lineno or 0, block.col_offset)
                yield code.repair("misplaced", node, edited, text)
        for (i, early), (j, late) in itertools.combinations(enumerate(body), 2):
            if isinstance(early, ast.Assign) and isinstance(late, LOOPS):
                text = (
                    f"{code.quote(early)} runs once, and is needed on every pass of "
                    f"{_name(code, late)}."
                )
                for row in late.lineno, late.end_lineno or 0:
                    edited = _moved(code, early, row, late.col_offset + 4, keep=True)
                    yield code.repair("misplaced", early, edited, text)
            if (
                j == i + 1
                and isinstance(early, BLOCKS)
                and not isinstance(late, ast.Return)
                and not _leaves(early)
            ):
                text = (
                    f"{code.quote(late)} stands after {_name(code, early)}, and belongs inside it."
                )
                edited = _moved(code, late, early.end_lineno or 0, early.col_offset + 4)
                yield code.repair("misplaced", late, edited, text)
    for block, body in _bodies(code):
        for early, late in itertools.combinations(body, 2) if isinstance(block, BLOCKS) else ():
            text = f"{code.quote(early)} comes too soon. It belongs after {code.quote(late)}."
            edited = _moved(code, early, late.end_lineno, late.col_offset)
            yield code.repair("misplaced", early, edited, text)
            text = f"{code.quote(late)} comes too late. It belongs before {code.quote(early)}."
            edited = _moved(code, late, early.lineno - 1, early.col_offset)
            yield code.repair("misplaced", late, edited, text)
    for _, body in _bodies(code):
        for one, other in itertools.pairwise(body):
            if isinstance(one, ast.Assign) and isinstance(other, ast.Assign):
                targets = f"{code.of(one.targets[0])}, {code.of(other.targets[0])}"
                new = f"{targets} = ({code.of(one.value)}), ({code.of(other.value)})"
                text = (
                    f"{code.quote(other)} needs the old {code.quote(one.targets[0])}, which the "
                    "line before has overwritten."
                )
                yield code.repair(
                    "update", other, code.replaced([(one, new), (other, "pass")]), text
                )


def removals(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.Return):
        for name in code.known_at(node) if node.value else ():
            text = f"you return {code.quote(node.value)}, and the task wants `{name}`."
            yield code.swap("wrong-variable", node.value, name, text)
    for node in code.find(ast.Assign, ast.AugAssign, ast.Expr, ast.If, ast.Break):
        slip, text = "stray-line", f"{code.quote(node)} should not be there."
        if isinstance(node, ast.Expr) and called(node.value) in ("sort", "reverse"):
            slip = "sorted"
            text = (
                f"{code.quote(node)} reorders the list, so its items are no longer in their "
                "own places."
            )
        yield code.repair(slip, node, code.rearranged(node), text)
