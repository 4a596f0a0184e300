"""Read an answer's source, and build a copy of the answer from an edited source.

Both happen in the process that holds the answer. Everything else sees only the text.
"""

import ast
import contextlib
import copy
import functools
import inspect
import linecache
import random
import textwrap
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from queuecraft.checking.library import names_in

LONGEST = 8000
# With other arguments these can fill the memory, in one step of compiled code.
EXPLOSIVE = ("product", "permutations", "combinations", "combinations_with_replacement", "count")
LONGEST_LIST = 10**6
FILE = "<edited answer>"
STATE = (list, dict, set, np.ndarray, np.random.Generator, np.random.RandomState, random.Random)


@dataclass(frozen=True)
class Source:
    """The answer's definition, followed by those of the student's helpers."""

    text: str
    lines: tuple[int, ...]  # for each line, its number in the student's cell
    variables: tuple[str, ...]  # the notebook's own data that the text mentions


def read(answer: Any) -> Source | None:
    """None if the answer is no function, or Python has not kept its source."""
    text, variables = "", set()
    lines: list[int] = []
    for name, function in _functions(answer).items():
        if found := _definition(name, function.__code__):
            text += found[1]
            lines += range(found[0], found[0] + found[1].count("\n"))
            for used in names_in(function.__code__):
                if isinstance(function.__globals__.get(used), (int, float, tuple, *STATE)):
                    variables.add(used)
        elif not text:
            return None
    return Source(text, tuple(lines), tuple(sorted(variables))) if 0 < len(text) < LONGEST else None


def rebuild(answer: Any, text: str) -> Any:
    """The function that `text` defines first, among copies of the notebook's data."""
    name, function = next(iter(_functions(answer).items()))
    space = dict(function.__globals__)
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    space |= {variable: cell.cell_contents for variable, cell in cells}
    is_explosive = any(word in text for word in (*EXPLOSIVE, "*="))
    code = compile(_Pacer().paced(text) if is_explosive else text, FILE, "exec", dont_inherit=True)
    for used in names_in(code):
        if isinstance(space.get(used), STATE):
            space[used] = copy.deepcopy(space[used])
    space |= {"_np": np, "_copy": copy.deepcopy}
    space |= {guard.__name__: guard for guard in (_paced, _factor, _short)}
    exec(code, space)
    return space[name]


class _Pacer(ast.NodeTransformer):
    """Breaks up, or refuses, the steps that are too long for an alarm to stop."""

    def paced(self, text: str) -> ast.Module:
        return ast.fix_missing_locations(self.visit(ast.parse(text)))

    def visit_Call(self, node: ast.Call) -> ast.Call:
        self.generic_visit(node)
        if ast.unparse(node.func).rpartition(".")[2] not in EXPLOSIVE:
            return node
        return ast.copy_location(ast.Call(ast.Name("_paced", ast.Load()), [node], []), node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AugAssign:
        self.generic_visit(node)
        if isinstance(node.op, ast.Mult) and isinstance(node.target, ast.Name):
            operands = [ast.Name(node.target.id, ast.Load()), node.value]
            node.value = ast.Call(ast.Name("_factor", ast.Load()), operands, [])
        return node


def _factor(value: Any, factor: Any) -> Any:
    is_repeated = isinstance(value, list | tuple | str) and isinstance(factor, int)
    if is_repeated and len(value) * factor > LONGEST_LIST:
        raise MemoryError
    return factor


def _short(vector: Any) -> Any:
    """For an edit that makes a square table of it."""
    if len(vector) ** 2 > LONGEST_LIST:
        raise MemoryError
    return vector


def _paced(items: Any) -> Any:
    return (item for item in items) if type(items).__module__ == "itertools" else items


@contextlib.contextmanager
def undisturbed(may_draw: bool) -> Iterator[None]:
    """An experiment must not move the global generators, on which a later score may depend."""
    if not may_draw:
        yield
        return
    numpys, pythons = np.random.get_state(), random.getstate()  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(numpys)  # noqa: NPY002
        random.setstate(pythons)


def parsed(code: CodeType) -> tuple[list[str], ast.Module]:
    """The lines and the tree of the cell or file that some code came from. Both may be empty."""
    lines = linecache.getlines(code.co_filename)
    return lines, _tree("".join(lines))


@functools.lru_cache(maxsize=8)
def _tree(text: str) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError):
        return ast.parse("")


def _functions(answer: Any) -> dict[str, FunctionType]:
    """The answer, then the functions of the same notebook that it reaches."""
    first = inspect.unwrap(answer) if callable(answer) else None
    if not isinstance(first, FunctionType):
        return {}
    found = {first.__code__.co_name.replace("<lambda>", "answer"): first}
    for function in (queue := [first]):
        for name in sorted(names_in(function.__code__) - found.keys()):
            helper = first.__globals__.get(name)
            helper = inspect.unwrap(helper) if callable(helper) else None
            if isinstance(helper, FunctionType) and helper.__globals__ is first.__globals__:
                found[name] = helper
                queue.append(helper)
    return found


def _definition(name: str, code: CodeType) -> tuple[int, str] | None:
    lines, tree = parsed(code)
    first, texts = code.co_firstlineno, []
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name:
            if min([node.lineno, *(part.lineno for part in node.decorator_list)]) == first:
                texts.append(textwrap.dedent("".join(lines[first - 1 : node.end_lineno])))
        elif isinstance(node, ast.Lambda) and (node.lineno, code.co_name) == (first, "<lambda>"):
            texts.append(f"{name} = ({ast.get_source_segment(''.join(lines), node)})")
    return (first, texts[0].rstrip() + "\n") if len(texts) == 1 else None
