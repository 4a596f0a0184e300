"""An exercise: its reference, its groups of cases, its known mistakes and its hints."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from queuecraft.checking.answers import Answer, LocalAnswer, Reply
from queuecraft.checking.compare import Close, Verify
from queuecraft.checking.report import Finding, Report, Verdict

PRACTICE_SEED = "practice"


@dataclass(frozen=True, eq=False)
class Mistake:
    """A small wrong implementation, and the misunderstanding that leads to it.

    An answer has this mistake when its results agree with those of `answer`. Where a mistake
    can give many results, `symptom(result, **arguments)` recognises them all.
    """

    name: str
    diagnosis: str
    answer: Callable[..., Any]
    symptom: Callable[..., bool] | None = None


class Group(ABC):
    """A part of an exercise that is passed or failed as a whole."""

    label: str
    weight: float
    is_edge = False

    @abstractmethod
    def examine(self, exercise: "Exercise", answer: Answer, seed: str) -> Finding:
        """Try the answer on this group's cases."""

    def finding(self, verdict: Verdict, message: str = "", **more: str) -> Finding:
        return Finding(self.label, self.weight, verdict, message, **more)

    def refusal(self, replies: Sequence[Reply]) -> Finding | None:
        """The finding for an answer that is not the student's own attempt."""
        if borrowed := next((reply.borrowed for reply in replies if reply.borrowed), ""):
            message = (
                f"Your answer calls the library's `{borrowed}`, which does the work that this "
                "exercise asks of you. That earns nothing: write your own."
            )
            return self.finding(Verdict.BORROWED, message)
        if all(reply.error == "NotImplementedError" for reply in replies):
            return self.finding(Verdict.NOT_ATTEMPTED)
        return None


@dataclass(frozen=True, eq=False)
class Exercise:
    """All that is needed to check one answer.

    `id` is "<lesson>/<name>", and permanent. `hints` go from a nudge to the method. `meaning`
    is read after a pass, and `reasoning` beside the worked solution. `allows` lists the library
    functions and classes that an answer may call; all others are closed to it.
    """

    id: str
    reference: Callable[..., Any]
    groups: Sequence[Group]
    meaning: str
    reasoning: str = ""
    mistakes: Sequence[Mistake] = ()
    hints: Sequence[str] = ()
    compare: Close | Verify = field(default_factory=Close)
    allows: Sequence[Callable[..., Any]] = ()

    def __post_init__(self) -> None:
        labels = [group.label for group in self.groups]
        if all(group.is_edge for group in self.groups):
            raise ValueError(f"{self.id} needs at least one group of ordinary cases.")
        if len(set(labels)) < len(labels):
            raise ValueError(f"The groups of {self.id} need different labels, not {labels}.")
        if not all(group.weight > 0 for group in self.groups):
            raise ValueError(f"Every group of {self.id} needs a weight above 0.")

    @property
    def allowed(self) -> tuple[str, ...]:
        return tuple(function.__name__ for function in self.allows)

    def rng(self, group: Group, seed: str) -> np.random.Generator:
        """A stream of its own for each group, so that adding one never changes another."""
        digest = hashlib.sha256(f"{seed}\n{self.id}\n{group.label}".encode()).digest()
        return np.random.default_rng(int.from_bytes(digest))

    def evaluate(self, answer: Any, seed: str = PRACTICE_SEED) -> Report:
        """Check a function, a value or an `Answer` on the cases that `seed` draws."""
        if not isinstance(answer, Answer):
            answer = LocalAnswer(answer)
        findings: list[Finding] = []
        for group in sorted(self.groups, key=lambda group: group.is_edge):
            # `return math.inf` gets an edge right, and shows no understanding.
            if group.is_edge and not any(finding.passed for finding in findings):
                findings.append(group.finding(Verdict.NOT_TRIED))
            else:
                findings.append(group.examine(self, answer, seed))
            if findings[-1].verdict is Verdict.BORROWED:
                findings = [findings[-1]]
                break
        edges = tuple(group.label for group in self.groups if group.is_edge)
        return Report(self.id, tuple(findings), edges, self.meaning, tuple(self.hints))


def trusted_replies(function: Callable[..., Any], calls: Sequence[tuple]) -> list[Reply]:
    """Call the course's own code, which may use the library."""
    return LocalAnswer(function).ask(calls, allowed=(), watched=0)


def reference_values(exercise: Exercise, calls: Sequence[tuple]) -> list[Any]:
    """The right results. A reference that fails is the course's fault, never the student's."""
    replies = trusted_replies(exercise.reference, calls)
    for arguments, reply in zip(calls, replies, strict=True):
        if reply.error or reply.unusable:
            problem = reply.detail or f"it returned {reply.unusable}"
            raise BrokenExerciseError(
                f"The reference of {exercise.id} failed on {arguments}: {problem}"
            )
    return [reply.value for reply in replies]


class BrokenExerciseError(RuntimeError):
    """The exercise itself is at fault, so no score can be given."""
