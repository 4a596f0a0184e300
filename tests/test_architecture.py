"""Imports point one way, and what students import stays light."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import queuecraft

PACKAGE = Path(queuecraft.__file__).parent
LIBRARY = {"solvers", "simulation"}
MAY_IMPORT = {
    "solvers": set(),
    "simulation": LIBRARY,
    "checking": {"exercises"},  # only to look an exercise up by its id
    "exercises": LIBRARY | {"checking"},
    "explorers": LIBRARY | {"checking"},
    "practice": LIBRARY | {"checking"},
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_layer_imports_only_what_lies_below(layer):
    allowed = MAY_IMPORT[layer] | {layer}
    for path in (PACKAGE / layer).rglob("*.py"):
        for name in imported_by(path):
            top, _, rest = name.partition(".")
            assert top not in ("queuecraft_grader", "nbgrader", "nbformat"), path
            assert top != "queuecraft" or rest.partition(".")[0] in allowed, f"{path}: {name}"


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, queuecraft; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy", "matplotlib", "ipywidgets", "IPython", "nbformat"} & set(loaded)
