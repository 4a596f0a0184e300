"""Write an exercise's known mistake out as the code of a student who made it."""

import ast
import copy
import dis
import functools
import inspect
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any


class _NotPortableError(Exception):
    """The function needs something that a student's cell cannot hold, such as a solver."""


def as_answer(function: Any, name: str, parameters: list[str]) -> str | None:
    """A cell that defines `function` under the given signature, or None if there is none."""
    try:
        needs: dict[str, str] = {}
        _collect(function, needs, {name: function}, function.__code__.co_filename)
        definition = _definition(function, name)
    except (_NotPortableError, AttributeError):
        return None
    _rename_parameters(definition, parameters)
    return "\n\n\n".join([*needs.values(), ast.unparse(definition)])


def _collect(
    function: FunctionType, needs: dict[str, str], seen: dict[str, Any], home: str
) -> None:
    """Add the source of all that `function` takes from around it, dependencies first."""
    names = set(_global_names(function.__code__)) & function.__globals__.keys()
    around = {name: function.__globals__[name] for name in sorted(names)}
    for name, value in (around | dict(inspect.getclosurevars(function).nonlocals)).items():
        if name in seen:
            if seen[name] is not value:  # in one cell, a name can mean only one thing
                raise _NotPortableError
            continue
        seen[name] = value
        if isinstance(value, ModuleType) and not value.__name__.startswith("queuecraft"):
            alias = "" if name == value.__name__ else f" as {name}"
            needs[name] = f"import {value.__name__}{alias}"
        elif isinstance(value, FunctionType) and value.__code__.co_filename == home:
            _collect(value, needs, seen, home)
            needs[name] = ast.unparse(_definition(value, name))
        else:
            try:
                ast.literal_eval(repr(value))
            except (ValueError, SyntaxError):
                raise _NotPortableError from None
            needs[name] = f"{name} = {value!r}"


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _global_names(inner)


def _definition(function: FunctionType, name: str) -> ast.FunctionDef:
    """The function as a `def` without annotations, whether it was one or a lambda."""
    code = function.__code__
    kind = ast.Lambda if code.co_name == "<lambda>" else ast.FunctionDef
    nodes = [
        node
        for node in _functions_in(code.co_filename)
        if isinstance(node, kind) and node.lineno == code.co_firstlineno
    ]
    if len(nodes) != 1:
        raise _NotPortableError
    node = copy.deepcopy(nodes[0])
    (definition,) = ast.parse(f"def {name}(): pass").body
    assert isinstance(definition, ast.FunctionDef)
    definition.args = node.args
    definition.body = [ast.Return(node.body)] if isinstance(node, ast.Lambda) else node.body
    if any(isinstance(part, ast.Name) for d in node.args.defaults for part in ast.walk(d)):
        raise _NotPortableError
    if ast.get_docstring(definition):  # it would explain the mistake
        del definition.body[0]
    for part in ast.walk(definition):
        if isinstance(part, ast.arg):
            part.annotation = None
        elif isinstance(part, ast.FunctionDef):
            part.returns = None
    return ast.fix_missing_locations(definition)


@functools.cache
def _functions_in(filename: str) -> list[ast.Lambda | ast.FunctionDef]:
    tree = ast.parse(Path(filename).read_bytes())
    return [node for node in ast.walk(tree) if isinstance(node, ast.Lambda | ast.FunctionDef)]


def _rename_parameters(definition: ast.FunctionDef, parameters: list[str]) -> None:
    """Use the lesson's names for the parameters, unless one of them is taken."""
    own = [parameter.arg for parameter in definition.args.args]
    used = {node.id for node in ast.walk(definition) if isinstance(node, ast.Name)}
    if len(own) != len(parameters) or (used - set(own)) & set(parameters):
        return
    new = dict(zip(own, parameters, strict=True))
    for node in ast.walk(definition):
        if isinstance(node, ast.Name):
            node.id = new.get(node.id, node.id)
        elif isinstance(node, ast.arg):
            node.arg = new.get(node.arg, node.arg)
