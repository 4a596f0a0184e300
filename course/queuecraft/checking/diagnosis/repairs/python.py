"""Repairs for the places where Python and numpy do not do what the notation suggests."""

import ast
from collections.abc import Iterator
from typing import Any

from queuecraft.checking.diagnosis.repairs.code import Code, Repair, Rewrite, called

MAKERS = {"array", "asarray", "zeros_like", "ones_like", "empty_like", "full", "full_like"}
MAKERS |= {"copy", "zeros", "ones", "empty", "arange", "diag"}
IN_PLACE = ("append", "sort", "extend", "reverse", "insert", "heappush")


def _operations(code: Code, operator: type) -> list[Any]:
    return [n for n in code.find(ast.BinOp, ast.AugAssign) if isinstance(n.op, operator)]


def caret(code: Code) -> Iterator[Repair]:
    # In the text as it was written, since `^` binds more loosely than the student believed.
    for node in _operations(code, ast.BitXor)[:1]:
        text = "`^` is not a power: in Python it works on the bits of integers. A power is `**`."
        yield code.repair("caret", node, code.original.replace("^", "**"), text)


def floor_division(code: Code) -> Iterator[Repair]:
    nodes = _operations(code, ast.FloorDiv)
    why = "rounds down to a whole number. Ordinary division is `/`, not `//`."
    for node in nodes:
        new = ast.unparse(type(node)(**{**vars(node), "op": ast.Div()}))
        new = f"({new})" if isinstance(node, ast.BinOp) else new
        yield code.swap("floor-division", node, new, f"{code.quote(node)} {why}")
    if nodes:
        text = f"and wherever else you have it, `//` {why}"
        yield code.repair("floor-division", nodes[0], code.text.replace("//", "/"), text)


def shared_rows(code: Code) -> Iterator[Repair]:
    for node in _operations(code, ast.Mult):
        rows: Any = getattr(node, "left", None)
        is_row = isinstance(rows, ast.List) and len(rows.elts) == 1
        if is_row and not isinstance(rows.elts[0], ast.Constant):
            new = f"[{code.of(rows.elts[0])} for _ in range({code.of(node.right)})]"
            text = (
                f"{code.quote(node)} repeats one and the same inner list, so a change to one "
                f"shows in all. `{new}` makes separate ones."
            )
            yield code.swap("aliasing", node, new, text)


def dropped_results(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.Assign):
        if (name := called(node.value)) in IN_PLACE:
            text = f"`{name}` changes the list itself and returns `None`, which you then assign."
            yield code.swap("nothing-used", node, code.of(node.value), text)
    for node in code.find(ast.Expr):
        value = node.value
        if isinstance(value, ast.Compare) and isinstance(value.ops[0], ast.Eq):
            text = f"{code.quote(node)} only compares. To assign, write one `=`."
            yield code.swap("update", node, code.of(node).replace("==", "=", 1), text)
        elif called(value) not in (*IN_PLACE, "print"):
            names = [n.id for n in ast.walk(value) if isinstance(n, ast.Name)]
            for name in (name for name in names if name in code.known_at(node)):
                text = f"{code.quote(node)} makes a new value and drops it. Assign it to `{name}`."
                yield code.swap("update", node, f"{name} = {code.of(node)}", text)
    for node in code.find(ast.Attribute):
        is_method = node.attr in (
            "sum",
            "mean",
            "max",
            "min",
            "var",
            "std",
            "copy",
            "random",
            "pop",
        )
        if is_method and getattr(code.parents[node], "func", None) is not node:
            text = f"{code.quote(node)} is the method itself. To call it, add `()`."
            yield code.swap("not-called", node, f"{code.of(node)}()", text)


def aliases(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.Assign):
        if isinstance(node.value, ast.Name | ast.Subscript) or called(node.value) == "asarray":
            text = (
                f"{code.quote(node)} makes no copy. Both names then mean the same list or array, "
                "so changing one changes the other. Copy it."
            )
            yield code.swap("aliasing", node.value, f"_copy({code.of(node.value)})", text)
        if called(node.value) in ("copy", "list") or code.of(node.value).endswith("[:]"):
            text = (
                f"{code.quote(node)} copies only the outer list. Its rows are still shared, so "
                "changing one changes the original. Copy each row too."
            )
            yield code.swap("aliasing", node.value, f"_copy({code.of(node.value)})", text)
        if len(node.targets) > 1:
            new = "; ".join(f"{code.of(t)} = {code.of(node.value)}" for t in node.targets)
            text = f"{code.quote(node)} gives one list several names. Each needs its own."
            yield code.swap("aliasing", node, new, text)
    kept = [n.args[0] for n in code.find(ast.Call) if called(n) == "append" and n.args]
    kept += [item for n in code.find(ast.List) for item in n.elts]
    kept = [node for node in kept if isinstance(node, ast.Name)]
    for name in dict.fromkeys(node.id for node in kept):
        same = [node for node in kept if node.id == name]
        text = (
            f"`{name}` itself is stored, not a copy. When it changes later, so does every entry "
            "that was stored from it."
        )
        edited = code.replaced((node, f"_copy({name})") for node in same)
        yield code.repair("aliasing", same[-1], edited, text)


def in_place(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.AugAssign):
        if isinstance(node.target, ast.Name):
            new = f"{node.target.id} = {ast.unparse(ast.BinOp(node.target, node.op, node.value))}"
            text = (
                f"{code.quote(node)} changes the array in place, which keeps its type and changes "
                f"it under its other names too. `{new}` makes a new one."
            )
            yield code.swap("aliasing", node, new, text)


def integer_arrays(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.Call):
        is_float = called(node) in ("zeros", "ones", "empty") and "int" not in code.of(node)
        if called(node) in MAKERS and not is_float and "float" not in code.of(node):
            text = (
                f"{code.quote(node)} can be an array of integers, which cannot hold a fraction or "
                "a huge number: what you put into it is cut to fit. Give it `dtype=float`."
            )
            new = f"(lambda a: a.astype(float) if hasattr(a, 'astype') else a)({code.of(node)})"
            yield code.swap("integer-array", node, new, text)
            for stated in (keyword.value for keyword in node.keywords if keyword.arg == "dtype"):
                yield code.swap("integer-array", stated, "float", text)


def matrices(code: Code, node: Any) -> Iterator[Rewrite]:
    if isinstance(node, ast.BinOp):
        left, right = f"({code.of(node.left)})", f"({code.of(node.right)})"
        if isinstance(node.op, ast.Mult):
            why = "`*` multiplies item by item, and a matrix product is `@`"
            yield "matrix-product", f"{left} @ {right}", why
            yield "matrix-product", f"_np.matmul({left}, {right})", why
        elif isinstance(node.op, ast.MatMult):
            yield "matrix-product", f"{left} * {right}", "`@` adds the products up"
        elif isinstance(node.op, ast.Pow):
            why = "`**` raises each item by itself"
            yield "matrix-product", f"_np.linalg.matrix_power({left}, {right})", why
        elif isinstance(node.op, ast.Div) and left == "(1)":
            yield "matrix-product", f"_np.linalg.inv({right})", "`1 /` inverts each item by itself"
        elif isinstance(node.op, ast.Sub) and left == "(1)":
            why = "`1 -` takes each item from 1, and the matrix that acts as 1 is the identity"
            yield "matrix-product", f"_np.eye(len(_short{right})) - {right}", why
        elif isinstance(node.op, ast.Sub) and right == "(1)":
            why = "`- 1` takes 1 from each item, and the matrix that acts as 1 is the identity"
            yield "matrix-product", f"{left} - _np.eye(len(_short{left}))", why
    elif called(node) == "exp" and node.args:
        why = "`exp` works item by item, and is not the matrix exponential"
        yield "matrix-product", f"expm({code.of(node.args[0])})", why


def broadcasts(code: Code, node: Any) -> Iterator[Rewrite]:
    signs: dict[type, str] = {ast.Div: "/", ast.Mult: "*"}
    sign = signs.get(type(getattr(node, "op", None)))
    if (
        sign
        and not isinstance(node.left, ast.Constant)
        and isinstance(node.right, ast.Name | ast.Call)
    ):
        why = "a vector is applied to a matrix's columns, and here it belongs to the rows"
        column = f"_np.array(_short({code.of(node.right)}))[:, None]"
        yield "transposed", f"({code.of(node.left)}) {sign} {column}", why


def plain_lists(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.BinOp):
        sides = [side for side in (node.left, node.right) if isinstance(side, ast.Name)]
        if sides:
            text = (
                f"{code.quote(node)} works on a plain list, which has no arithmetic item by item: "
                "`+` joins lists and `*` repeats them. Make it an array with `np.array`."
            )
            as_array = "(_np.array({0}) if isinstance({0}, list) else {0})"
            edited = code.replaced((side, as_array.format(side.id)) for side in sides)
            yield code.repair("list-arithmetic", node, edited, text)
            if isinstance(node.op, ast.Mult) and code.of(node.right) == "2":
                squares = f"[x ** 2 for x in {code.of(node.left)}]"
                text = f"{code.quote(node)} squares nothing. The squares are `{squares}`."
                yield code.swap("power", node, squares, text)
