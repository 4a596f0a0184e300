"""Check a simulator by what its output looks like on average, never by its random numbers.

The answer is run several times on independent streams, and each run is reduced to a few
statistics. Successive waits in a queue are strongly correlated, but whole runs are not, so the
spread between runs gives an honest standard error. The target and the spread come from a fixed
pilot of the reference simulator, which starts from the same state and so has the same warm-up.
"""

import functools
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from queuecraft.checking.answers import Answer, Reply
from queuecraft.checking.cases import Case, Fault, unusable
from queuecraft.checking.compare import ShapeError, conform
from queuecraft.checking.exercise import Exercise, Group, Mistake, reference_values, trusted_replies
from queuecraft.checking.phrasing import show_call
from queuecraft.checking.report import Finding, Verdict

# A normal mean strays this many standard errors once in 26 million tries. The room between that
# and the promised 1 in 10,000 pays for skew, for several statistics and for the pilot's own error.
LIMIT = 5.5


@dataclass(frozen=True)
class Pilot:
    """How a known simulator behaves."""

    table: np.ndarray  # one row a run, one column a statistic
    example: Any
    fixed_sizes: bool

    def margins(self, table: np.ndarray) -> np.ndarray:
        """How far the column means of `table` may lie from the pilot's."""
        spread = self.table.std(axis=-2, ddof=1)
        # An unlucky long run raises a mean and its spread together. Allowing for that tames
        # skew; capping it keeps a wild simulator from hiding behind its own noise.
        own = np.clip(table.std(axis=-2, ddof=1), spread, 2 * spread)
        error = np.sqrt(own**2 / table.shape[-2] + spread**2 / len(self.table))
        return LIMIT * error + 1e-9 * (1 + np.abs(self.table.mean(axis=0)))

    def distances(self, table: np.ndarray) -> np.ndarray:
        """Each statistic's miss as a share of its margin: above 1 fails."""
        with np.errstate(all="ignore"):
            miss = np.abs(table.mean(axis=-2) - self.table.mean(axis=0)) / self.margins(table)
        return np.nan_to_num(miss, nan=np.inf, posinf=np.inf)


@dataclass(frozen=True, eq=False)
class Statistical(Group):
    """Calls `answer(*arguments, rng)` `runs` times and compares the mean of each statistic.

    A statistic maps one run's result to a number, and its name completes "the … averaged".
    One that never varies for the reference is a rule, and must be met exactly.
    """

    label: str
    arguments: Case
    statistics: Mapping[str, Callable[[Any], Any]]
    runs: int = 20
    weight: float = 2

    def examine(self, exercise: Exercise, answer: Answer, seed: str) -> Finding:
        replies = answer.ask(self.calls(exercise, seed, self.runs), exercise.allowed, watched=1)
        if refusal := self.refusal(replies):
            return refusal
        pilot = self.pilot(exercise)
        call = show_call(answer.name, {**self.arguments, "rng": np.random.default_rng(0)})
        outcome = self.measure(replies, pilot)
        if isinstance(outcome, np.ndarray):
            verdict, message = Verdict.WRONG, self._objection(outcome, pilot, call)
            if not message:
                return self.finding(Verdict.PASSED)
        else:
            verdict, message = outcome[0], call + outcome[1]

        likeness = {m: self._distance(outcome, exercise, m) for m in exercise.mistakes}
        more = {"printed": replies[0].printed}
        if likeness and likeness[nearest := min(likeness, key=likeness.__getitem__)] <= 1:
            more |= {"mistake": nearest.name, "diagnosis": nearest.diagnosis}
        return self.finding(verdict, message, **more)

    def calls(self, exercise: Exercise, seed: str, runs: int) -> list[tuple]:
        return [(*self.arguments.values(), rng) for rng in exercise.rng(self, seed).spawn(runs)]

    def pilot(self, exercise: Exercise) -> Pilot:
        return _pilot(self, exercise)

    def measure(self, replies: Sequence[Reply], pilot: Pilot) -> np.ndarray | Fault:
        """The table of statistics, or the fault of the first run that cannot be measured."""
        results = []
        for reply in replies:
            if fault := unusable(reply, pilot.example):
                return fault
            try:
                results.append(conform(reply.value, pilot.example, pilot.fixed_sizes))
            except ShapeError as error:
                return Verdict.SHAPE, str(error)
        return _tabulate(self, results)

    def _objection(self, table: np.ndarray, pilot: Pilot, call: str) -> str:
        if (table == table[0]).all() and (pilot.table != pilot.table[0]).any():
            return (
                f"{call} gave the same result in all {self.runs} runs. Draw every random number "
                "from the `rng` that is passed in, and do not seed a generator of your own."
            )
        distances = pilot.distances(table)
        if (distances <= 1).all():
            return ""
        first = int(np.argmax(distances > 1))
        target = f"{pilot.table[:, first].mean():.4g}"
        if pilot.table[:, first].std() > 1e-9 and np.isfinite(table[:, first]).all():
            target += f" ± {pilot.margins(table)[first]:.2g}"
        return (
            f"Over {self.runs} runs of {call}, the {list(self.statistics)[first]} averaged "
            f"{table[:, first].mean():.4g}. A right simulator gives {target}."
        )

    def _distance(self, outcome: np.ndarray | Fault, exercise: Exercise, mistake: Mistake) -> float:
        """How unlike the mistake an outcome is: up to 1 is a match."""
        wrong = _mistaken(self, exercise, mistake)
        if isinstance(outcome, np.ndarray) and isinstance(wrong, np.ndarray):
            return float(Pilot(wrong, None, False).distances(outcome).max())
        if isinstance(outcome, tuple) and isinstance(wrong, tuple):
            return 0.0 if outcome[1].splitlines()[0] == wrong[1].splitlines()[0] else np.inf
        return np.inf


def _tabulate(group: Statistical, results: Sequence[Any]) -> np.ndarray:
    def value(statistic: Callable[[Any], Any], result: Any) -> float:
        try:
            return float(statistic(result))
        except (ArithmeticError, LookupError, ValueError):  # an empty path, say
            return np.nan

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return np.array(
            [[value(s, result) for s in group.statistics.values()] for result in results]
        )


def _sizes(value: Any) -> object:
    if isinstance(value, dict | list):
        return tuple(map(_sizes, value.values() if isinstance(value, dict) else value))
    return np.shape(value)


@functools.cache
def _pilot(group: Statistical, exercise: Exercise) -> Pilot:
    results = reference_values(exercise, group.calls(exercise, "pilot", max(150, 4 * group.runs)))
    return Pilot(_tabulate(group, results), results[0], len(set(map(_sizes, results))) == 1)


@functools.cache
def _mistaken(group: Statistical, exercise: Exercise, mistake: Mistake) -> np.ndarray | Fault:
    calls = group.calls(exercise, "pilot", max(40, group.runs))
    return group.measure(trusted_replies(mistake.answer, calls), group.pilot(exercise))
