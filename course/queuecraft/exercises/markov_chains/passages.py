"""Lesson 03: how long a chain takes to reach a state, and where it goes on the way."""

from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, Statistical, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.markov_chains.chains import LINK, PAIR, Matrix, draw_chain
from queuecraft.simulation import sample_dtmc
from queuecraft.solvers.chains import dtmc_mean_first_passage, dtmc_potential, dtmc_stationary

_RARE = [[0.999, 0.001], [0.5, 0.5]]


def _falls_short(got: np.ndarray, right: np.ndarray) -> bool:
    """Only a mean of hundreds of steps is too low, as when a series is cut off."""
    return right.max() > 500 and bool((got <= right + 1e-9).all()) and got.max() > 40


def _own_entry_zero(p: Matrix, target: int) -> np.ndarray:
    system, ones = np.eye(len(p)) - np.array(p), np.ones(len(p))
    system[target], ones[target] = np.eye(len(p))[target], 0
    return np.linalg.solve(system, ones)


def _row_cleared(p: Matrix, target: int) -> np.ndarray:
    moves = np.array(p)
    moves[target] = 0
    return np.linalg.solve(np.eye(len(p)) - moves, np.ones(len(p)))


def _first_terms(p: Matrix, target: int) -> np.ndarray:
    onward, means = np.array(p), dtmc_mean_first_passage(p, target)
    onward[:, target] = 0
    return means - np.linalg.matrix_power(onward, 1000) @ means


passage = Exercise(
    "03-markov-chains/passage",
    reference=dtmc_mean_first_passage,
    compare=Close(rtol=1e-4),
    groups=[
        Cases(
            "irreducible chains",
            [
                case(transitions=PAIR, target=1),
                case(transitions=LINK, target=0),
                case(transitions=_RARE, target=1),
            ],
            lambda rng: case(transitions=draw_chain(rng), target=int(rng.integers(3))),
            count=4,
        )
    ],
    mistakes=[
        Mistake(
            "return-time-zero",
            "Your other entries are right. A passage takes at least one step, so the target's own "
            "entry is the time to come back.",
            _own_entry_zero,
        ),
        Mistake(
            "row-for-column",
            "You clear the target's row, which holds the steps out of it. The sum leaves out the "
            "steps into it.",
            _row_cleared,
        ),
        Mistake(
            "last-step-missed",
            "Every entry is short by one. The step that arrives counts too.",
            lambda p, target: dtmc_mean_first_passage(p, target) - 1,
        ),
        Mistake(
            "return-time-for-all",
            "1/π is the mean time from the target back to itself. Other starts have other times.",
            lambda p, target: np.full(len(p), 1 / dtmc_stationary(p)[target]),
        ),
        Mistake(
            "series-cut-short",
            "Your sum stops too soon. When the target is rarely reached, steps far beyond the "
            "mean still add to it.",
            _first_terms,
            symptom=lambda got, transitions, target: _falls_short(
                got, dtmc_mean_first_passage(transitions, target)
            ),
        ),
    ],
    hints=[
        "There is one linear equation for each starting state, the target included.",
        "Leaving k = target out of the sum is the same as setting that column of P to 0.",
        "With that matrix A, the equations read (I − A) m = (1, …, 1).",
    ],
    meaning="Compare the target's own entry with one over its stationary probability.",
    reasoning="The first step always costs 1, and leaves more to do unless it lands on the "
    "target. So m = 1 + Am, where A is P with the target's column set to 0.",
)


def _passages(
    p: Matrix, start: int, target: int, trials: int, rng: np.random.Generator
) -> np.ndarray:
    """One long path, in which the target moves on as `start` does, is a string of passages."""
    restarted = [p[start] if i == target else row for i, row in enumerate(p)]
    path = np.array([target])
    while len(hits := np.flatnonzero(path == target)) <= trials:
        more = sample_dtmc(restarted, int(path[-1]), max(5 * trials, len(path)), rng=rng)
        path = np.append(path, more[1:])
    return np.diff(hits[: trials + 1])


def _tests_before_moving(
    p: Matrix, start: int, target: int, trials: int, rng: np.random.Generator
) -> list[int]:
    limits, times = np.cumsum(p, axis=1).tolist(), []
    for _ in range(trials):
        state, steps = start, 0
        while state != target:
            draw = rng.random()
            state, steps = sum(limit <= draw for limit in limits[state][:-1]), steps + 1
        times.append(steps)
    return times


_RING = [[0.1, 0.6, 0.1, 0.2], [0.05, 0.35, 0.5, 0.1], [0.4, 0.05, 0.3, 0.25], [0.1, 0.1, 0.7, 0.1]]
_STICKY = [[0.9, 0.098, 0.002], [0.885, 0.1, 0.015], [0.5, 0.1, 0.4]]
_PASSAGE_STATISTICS: dict[str, Callable[[np.ndarray], object]] = {
    "mean number of steps": np.mean,
    "share of passages that took one step": lambda steps: np.mean(steps == 1),
    "share of passages that took two steps": lambda steps: np.mean(steps == 2),
    "share of passages that were shorter than the one before": lambda steps: np.mean(
        steps[1:] < steps[:-1]
    ),
}


def _leaves_first(
    p: Matrix, start: int, target: int, trials: int, rng: np.random.Generator
) -> np.ndarray:
    if start != target:
        return _passages(p, start, target, trials, rng)
    away = np.array(p[start]) * (np.arange(len(p)) != start)
    moving = [(away / away.sum()).tolist() if i == start else row for i, row in enumerate(p)]
    return rng.geometric(away.sum(), trials) - 1 + _passages(moving, start, target, trials, rng)


simulate = Exercise(
    "03-markov-chains/simulate",
    reference=_passages,
    groups=[
        *(
            Statistical(
                label,
                case(transitions=_RING, start=start, target=2, trials=50),
                _PASSAGE_STATISTICS,
            )
            for label, start in [("from one state to another", 0), ("a return to the start", 2)]
        ),
        Statistical(
            "a target that is rarely reached",
            case(transitions=_STICKY, start=0, target=2, trials=5),
            {
                "mean number of steps": np.mean,
                "share of passages that took over 300 steps": lambda steps: np.mean(steps > 300),
            },
            weight=1,
        ),
    ],
    mistakes=[
        Mistake(
            "tests-before-moving",
            "Your returns take no time, because you look for the target before the first step.",
            _tests_before_moving,
        ),
        Mistake(
            "states-for-steps",
            "Your times are one too long. A path of n steps lists n + 1 states.",
            lambda *arguments: _passages(*arguments) + 1,
        ),
        Mistake(
            "state-never-moves",
            "You draw every step from the row of `start`. The row must follow the chain.",
            lambda p, start, target, trials, rng: rng.geometric(p[start][target], trials),
        ),
        Mistake(
            "long-passages-cut-short",
            "Your long passages end too soon. No fixed number of steps is always enough, so go "
            "on until the target is reached.",
            lambda *arguments: np.minimum(_passages(*arguments), 100),
        ),
        Mistake(
            "longest-passages-cut-short",
            "Your passages never last more than a few hundred steps. With a rare target many do, "
            "and no fixed limit is safe.",
            lambda *arguments: np.minimum(_passages(*arguments), 220),
        ),
        Mistake(
            "must-leave-first",
            "Your chain has to leave the target before it can return. A step from the target to "
            "itself is a return too.",
            _leaves_first,
        ),
    ],
    hints=[
        "Write one passage first. The next state is drawn from the row of the present one.",
        "For each trial, reset the state and the count. Then step, count, and only then test.",
    ],
    meaning="A sample gives percentiles as well as a mean, and passage times vary widely.",
    reasoning="Each step draws from the present state's row. Testing after the step, not before, "
    "makes the same loop serve for returns.",
)


def _visits_with_stops(p: Matrix, start: int, stops: list[int]) -> np.ndarray:
    moves = np.array(p)
    moves[stops] = 0
    return np.linalg.inv(np.eye(len(p)) - moves)[start]


def _potential(p: Matrix, stops: list[int]) -> np.ndarray:
    stopped = np.array(p)
    stopped[stops] = np.eye(len(p))[stops]
    counts = dtmc_potential(stopped)
    counts[:, stops] = 0
    return counts


def _episode(rng: np.random.Generator) -> Case:
    start, *others = rng.permutation(5).tolist()
    return case(transitions=draw_chain(rng, 5), start=start, stops=others[: rng.integers(1, 3)])


def _row_by_old_number(p: Matrix, start: int, stops: list[int]) -> np.ndarray:
    rows = np.delete(_potential(p, stops), stops, axis=0)
    return np.zeros(len(p)) if start in stops else rows[start]


def _zeros_inserted(p: Matrix, start: int, stops: list[int]) -> list[float]:
    row = np.delete(_potential(p, stops)[start], stops).tolist()
    for stop in stops:
        row.insert(stop, 0)
    return row


visits = Exercise(
    "03-markov-chains/visits",
    reference=lambda p, start, stops: _potential(p, stops)[start],
    compare=Close(rtol=1e-4, atol=1e-9),
    groups=[
        Cases(
            "episodes",
            [
                case(transitions=LINK, start=1, stops=[0, 3]),
                case(transitions=LINK, start=2, stops=[1, 0]),
                case(transitions=_RARE, start=0, stops=[1]),
            ],
            _episode,
            count=3,
        ),
        Edge("a start that is already a stop", [case(transitions=LINK, start=3, stops=[3])]),
    ],
    mistakes=[
        Mistake(
            "stop-counted",
            "You count the step on which the chain stops. Only the time before it is wanted.",
            _visits_with_stops,
        ),
        Mistake(
            "start-not-counted",
            "The starting state is short by one visit. The series begins with I, for step 0.",
            lambda p, i, stops: _potential(p, stops)[i] - np.eye(len(p))[i] * (i not in stops),
        ),
        Mistake(
            "column-for-row",
            "You have the visits to `start` from each state. The row says where the chain begins.",
            lambda p, start, stops: _potential(p, stops)[:, start],
        ),
        Mistake(
            "series-cut-short",
            "Your sum stops too soon. When a stop is rarely reached, steps far beyond the mean "
            "still add to it.",
            lambda p, start, stops: np.minimum(_potential(p, stops)[start], 600),
            symptom=lambda got, transitions, start, stops: _falls_short(
                got, _potential(transitions, stops)[start]
            ),
        ),
        Mistake(
            "state-for-position",
            "You look `start` up in the smaller matrix by its old number. With the stops taken "
            "out, the rows have moved up.",
            _row_by_old_number,
        ),
        Mistake(
            "stops-in-order",
            "Your zeros land in the right places only when `stops` is in increasing order, and it "
            "need not be.",
            _zeros_inserted,
        ),
    ],
    hints=[
        "List the states that are not stops. `matrix[np.ix_(keep, keep)]` is their block.",
        "Invert I − B. Its rows and columns are numbered by position in your list, not by state.",
    ],
    meaning="Multiply these visits by a cost for each state, and you have the cost of an episode.",
    reasoning="Entry [i, j] of Bⁿ is the chance of being in j at step n without having stopped. "
    "Adding over n gives the mean visits, and the series sums to (I − B)⁻¹.",
)
