"""What each explorer takes, as plain data.

`released_controls.json` is what this file prints with commit 3519676, the first release, on
PYTHONPATH.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil

from queuecraft import explorers
from queuecraft.explorers.kit.explorer import Explorer


def every_explorer():
    for found in pkgutil.iter_modules(explorers.__path__):
        module = importlib.import_module(f"{explorers.__name__}.{found.name}")
        for name, member in vars(module).items():
            if isinstance(member, Explorer):
                yield f"{found.name}.{name}", member


def described(explorer):
    """Each argument after the figure: its control's kind and range, or None if it has none."""
    arguments = dict.fromkeys(list(inspect.signature(explorer.draw).parameters)[1:])
    for name, control in explorer.controls.items():
        fields = dataclasses.asdict(control)
        kept = [key for key in ("low", "high", "step", "values", "options") if key in fields]
        arguments[name] = {"kind": type(control).__name__} | {key: fields[key] for key in kept}
    return arguments


if __name__ == "__main__":
    lines = [f' "{name}": {json.dumps(described(one))}' for name, one in every_explorer()]
    print("{", ",\n".join(lines), "}", sep="\n")
