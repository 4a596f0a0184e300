"""The exercises, one module a lesson: `06-mm1` is in `mm1`, `00-start-here` in `start_here`."""

import difflib
import functools
import importlib
import importlib.util
import runpy
from pathlib import Path

from queuecraft.checking.exercise import Exercise

OWN_EXERCISES = "exercises.py"


def module_name(lesson: str) -> str:
    """
    >>> module_name("13-gordon-newell")
    'gordon_newell'
    """
    return lesson.partition("-")[2].replace("-", "_")


def lesson_exercises(lesson: str, folder: Path | None = None) -> dict[str, Exercise]:
    """A lesson's exercises by id: the package's, then those of an `exercises.py` in `folder`."""
    own = folder / OWN_EXERCISES if folder else None
    declared = list(_packaged(module_name(lesson)))
    if own and own.is_file():
        declared += _from_file(own.resolve(), own.stat().st_mtime_ns)
    found: dict[str, Exercise] = {}
    for exercise in declared:
        if exercise.id.startswith(f"{lesson}/"):
            found.setdefault(exercise.id, exercise)
    return found


def find_exercise(id: str, folder: Path | None = None) -> Exercise:
    """The exercise "<lesson>/<name>". `folder` holds the notebook, and is by default this one."""
    lesson = id.partition("/")[0]
    # The package comes first, so that no file beside a notebook can replace one of its checks.
    if id not in (known := lesson_exercises(lesson)):
        known = lesson_exercises(lesson, folder or Path.cwd())
    if id not in known:
        near = difflib.get_close_matches(id, known, n=1)
        advice = f"Did you mean {near[0]!r}?" if near else "An id looks like '06-mm1/measures'."
        raise ValueError(f"There is no exercise {id!r}. {advice}")
    return known[id]


@functools.cache
def _packaged(name: str) -> list[Exercise]:
    if not name.isidentifier() or importlib.util.find_spec(f"{__name__}.{name}") is None:
        return []
    return _declared(vars(importlib.import_module(f"{__name__}.{name}")))


@functools.cache
def _from_file(path: Path, _modified: int) -> list[Exercise]:
    return _declared(runpy.run_path(str(path)))


def _declared(namespace: dict[str, object]) -> list[Exercise]:
    return [value for value in namespace.values() if isinstance(value, Exercise)]
