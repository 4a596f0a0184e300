"""Groups of cases that have one right result each."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from queuecraft.checking.answers import Answer, Reply
from queuecraft.checking.compare import Close, ShapeError, Verify, conform
from queuecraft.checking.exercise import Exercise, Group, Mistake, reference_values, trusted_replies
from queuecraft.checking.phrasing import describe, show_call
from queuecraft.checking.report import Finding, Verdict

Case = Mapping[str, Any]
Fault = tuple[Verdict, str]


def case(**arguments: Any) -> Case:
    """One call. The names are for feedback; the answer gets the values by position."""
    return arguments


def unusable(reply: Reply, expected: Any) -> Fault | None:
    """The fault of a call that gave no result to compare."""
    if reply.error:
        return Verdict.RAISED, f" raised {reply.detail}"
    if reply.unusable:
        return Verdict.SHAPE, f" returned {reply.unusable}, and should return {describe(expected)}."
    return None


@dataclass(frozen=True, eq=False)
class Cases(Group):
    """Worked `examples`, then `count` cases from `draw(rng)`.

    `only` restricts the comparison to some keys (or positions) of the result, which gives
    partial credit for its parts. `compare` overrides the exercise's own.
    """

    label: str
    examples: Sequence[Case] = ()
    draw: Callable[[np.random.Generator], Case] | None = None
    count: int = 8
    weight: float = 2
    only: Sequence[str | int] = ()
    compare: Close | Verify | None = None

    def __post_init__(self) -> None:
        if not self.examples and not (self.draw and self.count):
            raise ValueError(f"The group {self.label!r} needs examples, or a draw.")

    def examine(self, exercise: Exercise, answer: Answer, seed: str) -> Finding:
        cases, expected = _prepare(self, exercise, seed)
        replies = answer.ask(_calls(cases), exercise.allowed, watched=len(cases))
        if refusal := self.refusal(replies):
            return refusal
        compare = self.compare or exercise.compare
        trials = zip(replies, expected, cases, strict=True)
        faults = {i: f for i, trial in enumerate(trials) if (f := self._fault(*trial, compare))}
        if not faults:
            return self.finding(Verdict.PASSED)

        calls = {i: show_call(answer.name, cases[i]) for i in faults if not replies[i].skipped}
        smallest = min(calls, key=lambda i: (min(i, len(self.examples)), len(calls[i])))
        verdict, problem = faults[smallest]
        more = {"printed": replies[smallest].printed}
        for mistake in exercise.mistakes:
            if self._has(mistake, exercise, seed, replies, failed=list(faults)):
                more |= {"mistake": mistake.name, "diagnosis": mistake.diagnosis}
                break
        return self.finding(verdict, calls[smallest] + problem, **more)

    def _fault(
        self, reply: Reply, expected: Any, arguments: Case, compare: Close | Verify
    ) -> Fault | None:
        if fault := unusable(reply, expected):
            return fault
        try:
            got, expected = self._parts(reply.value, expected)
        except ShapeError as error:
            return Verdict.SHAPE, str(error)
        problem = compare.fault(got, expected, arguments)
        return None if problem is None else (Verdict.WRONG, problem)

    def _parts(self, got: Any, expected: Any) -> tuple[Any, Any]:
        """The two results in the same form, cut down to what this group compares."""
        if not self.only:
            return conform(got, expected), expected
        wanted = {key: expected[key] for key in self.only}
        got = conform(
            got, wanted if isinstance(got, dict) and isinstance(expected, dict) else expected
        )
        return {key: got[key] for key in self.only}, wanted

    def _has(
        self,
        mistake: Mistake,
        exercise: Exercise,
        seed: str,
        replies: list[Reply],
        failed: list[int],
    ) -> bool:
        """Whether the answer behaves like the mistake on every case of this group."""
        cases, expected = _prepare(self, exercise, seed)
        if mistake.symptom is not None:
            try:
                results = {i: conform(replies[i].value, expected[i]) for i in failed}
                return all(mistake.symptom(got, **cases[i]) for i, got in results.items())
            except (ValueError, OverflowError):  # not a result that the symptom can speak of
                return False
        compare = self.compare or exercise.compare
        like = compare if isinstance(compare, Close) else Close()
        for own, wrong in zip(replies, _mistaken(self, exercise, seed, mistake), strict=True):
            if own.error or wrong.error or own.unusable:
                same = own.error == wrong.error and not own.unusable
            else:
                same = self._fault(own, wrong.value, {}, like) is None
            if not same:
                return False
        return True


@dataclass(frozen=True, eq=False)
class Edge(Cases):
    """Cases at the boundary of the task. They count once an ordinary group passes."""

    count: int = 3
    weight: float = 1
    is_edge = True


def _calls(cases: Sequence[Case]) -> list[tuple]:
    return [tuple(arguments.values()) for arguments in cases]


# A whole class is graded on one seed, so the course's side of the work is done once.
@functools.lru_cache(maxsize=1024)
def _prepare(group: Cases, exercise: Exercise, seed: str) -> tuple[list[Case], list[Any]]:
    rng = exercise.rng(group, seed)
    drawn = [group.draw(rng) for _ in range(group.count)] if group.draw else []
    cases = [*group.examples, *drawn]
    return cases, reference_values(exercise, _calls(cases))


@functools.lru_cache(maxsize=4096)
def _mistaken(group: Cases, exercise: Exercise, seed: str, mistake: Mistake) -> list[Reply]:
    return trusted_replies(mistake.answer, _calls(_prepare(group, exercise, seed)[0]))
