"""All that the judge needs to mark a set: plain data, which can be sent to another machine."""

import functools
import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from queuecraft_grader.errors import UserError
from queuecraft_grader.problem_sets.paths import key_path, plan_path
from queuecraft_grader.problem_sets.plan import read_plan
from queuecraft_grader.problem_sets.stored import ProblemSet, load_set, opened


@dataclass(frozen=True)
class Marking:
    key: bytes  # the stored set
    students: tuple[str, ...]  # on the roster, or having handed in
    solutions: bool  # whether feedback shows them

    @property
    def problem_set(self) -> ProblemSet:
        return opened(self.key)

    @property
    def picks(self) -> np.ndarray:
        """Each student's variant of each problem."""
        return _picks(self)

    def prepare(self) -> None:
        _picks(self)

    @property
    def fingerprint(self) -> str:
        settings = ascii((self.students, self.solutions)).encode()
        return hashlib.sha256(self.key + settings).hexdigest()


@functools.lru_cache(maxsize=2)
def _picks(marking: Marking) -> np.ndarray:
    picks = [marking.problem_set.picks(student) for student in marking.students]
    return np.array(picks, int).reshape(-1, len(marking.problem_set.problems))


def marking_for(root: Path, name: str, stamp: str, students: Iterable[str]) -> Marking:
    """`stamp` is that of the notebook which was released."""
    key, plan = key_path(root, name), plan_path(root, name)
    if not key.is_file():
        raise UserError(
            f"{name} is a problem set, and its answers should be in {key}. Restore that file, or "
            f"try `queuecraft generate {name}`. A set cannot be renamed, or moved without it."
        )
    problem_set = load_set(root, name)
    if (problem_set.stamp, problem_set.name) != (stamp, name):
        raise UserError(f"{key} holds the answers to other questions than {name}'s. Restore it.")
    solutions = read_plan(plan).solutions if plan.exists() else False
    return Marking(key.read_bytes(), tuple(sorted(set(students))), solutions)
