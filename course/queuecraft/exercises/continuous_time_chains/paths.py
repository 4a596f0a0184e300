"""Lesson 04: from rates to a generator, from a generator to a path, and back."""

from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Statistical, case
from queuecraft.checking.cases import Case
from queuecraft.simulation import sample_ctmc
from queuecraft.solvers.chains import ctmc_generator

Matrix = list[list[float]]
Events = list[tuple[int, int, float]]


def _rates(size: int, events: Events) -> np.ndarray:
    rates = np.zeros((size, size))
    for origin, target, rate in events:
        rates[origin, target] += rate
    return rates


def _positive_diagonal(size: int, events: Events) -> Matrix:
    matrix = [[0.0] * size for _ in range(size)]
    for origin, target, rate in events:
        matrix[origin][target] += rate
        matrix[origin][origin] += rate
    return matrix


def _events(rng: np.random.Generator) -> Case:
    size = int(rng.integers(3, 5))
    pairs = [(i, j) for i in range(size) for j in range(size) if i != j]
    chosen = rng.permutation(pairs)[: size + 2].tolist()
    return case(size=size, events=[(i, j, int(rng.integers(1, 20)) / 2) for i, j in chosen])


generator = Exercise(
    "04-continuous-time-chains/generator",
    reference=lambda size, events: ctmc_generator(_rates(size, events)),
    groups=[
        Cases("lists of events", [case(size=2, events=[(0, 1, 0.5), (1, 0, 4)])], _events, 5),
        Edge(
            "two events with the same effect",
            [case(size=2, events=[(0, 1, 2), (1, 0, 4), (0, 1, 3)])],
        ),
    ],
    mistakes=[
        Mistake(
            "diagonal-sign",
            "Your diagonal is positive. The chance of still being in a state falls with time.",
            _positive_diagonal,
        ),
        Mistake(
            "columns-sum-to-zero",
            "Your diagonal cancels the rates into each state. A stay is ended by the rates out.",
            lambda size, events: (rates := _rates(size, events)) - np.diag(rates.sum(axis=0)),
        ),
        Mistake("no-diagonal", "Your diagonal is empty, so the rows do not add up to 0.", _rates),
        Mistake(
            "rate-overwritten",
            "A later event replaces an earlier one with the same effect. Both clocks are running.",
            lambda size, events: ctmc_generator(
                _rates(size, list({event[:2]: event for event in events}.values()))
            ),
        ),
        Mistake(
            "rows-sum-to-one",
            "Your rows add up to 1, as those of a transition matrix do. A generator holds rates "
            "of change, and the total probability does not change.",
            lambda size, events: ctmc_generator(_rates(size, events)) + np.eye(size),
        ),
    ],
    hints=[
        "Begin with a matrix of zeros, and let each event make its own contribution.",
        "An event adds its rate at [origin, target], and takes as much from [origin, origin].",
    ],
    meaning="Large models are written this way: list what can happen, and let a loop fill in Q.",
    reasoning="Rates of competing clocks add, both for one arrow and for the total out of a state.",
)


def _path(q: Matrix, start: int, horizon: float, rng: np.random.Generator) -> np.ndarray:
    return np.array(sample_ctmc(q, start, horizon, rng=rng))[:, :-1]


def _rate_as_scale(q: Matrix, start: int, horizon: float, rng: np.random.Generator) -> tuple:
    times, states = [0.0], [start]
    while (rate := -q[states[-1]][states[-1]]) > 0:
        now = times[-1] + rng.exponential(rate)
        if now >= horizon:
            break
        times.append(now)
        states.append(int(rng.choice(len(q), p=np.maximum(q[states[-1]], 0) / rate)))
    return times, states


def _sampler(flaw: str) -> Callable[..., tuple]:
    """A sampler with the one named flaw."""

    def sample(q: Matrix, start: int, horizon: float, rng: np.random.Generator) -> tuple:
        times, states = [0.0], [start]
        rates = np.maximum(q, 0)
        limits = (rates > 0 if flaw == "equal chances" else rates).cumsum(axis=1)
        while times[-1] < horizon and (rate := -q[states[-1]][states[-1]]) > 0:
            stay = 1 if flaw == "mean stay" else rng.exponential()
            draw = -np.expm1(-stay) if flaw == "one draw" else rng.random()
            row = limits[states[-1]]
            states.append(int(row.searchsorted(draw * row[-1], "right")))
            if flaw == "one arrow":
                rate = q[states[-2]][states[-1]]
            elif flaw == "next state":
                rate = -q[states[-1]][states[-1]] or rate
            times.append(times[-1] + stay / rate)
        kept = len(times) - (times[-1] >= horizon and flaw != "overrun")
        if flaw == "stays":
            times = np.diff(times, prepend=0).tolist()
        return times[:kept], states[:kept]

    return sample


_BUSY = [[-4, 3, 1], [0.5, -2.5, 2], [5, 1, -6]]
_HORIZON = 31.5


def _stay_spread(path: np.ndarray) -> float:
    stays = np.diff(path[0])[path[1][:-1] == 1]
    return np.sum(stays < _mean_stay(path, 1) / 2) / max(len(stays), 1)


def _mean_stay(path: np.ndarray, state: int) -> float:
    stays = np.diff(path[0])[path[1][:-1] == state]
    return stays.sum() / max(len(stays), 1)


def _quick_falls(path: np.ndarray) -> float:
    """Where a stay ends must not depend on how long it lasted."""
    stays = np.diff(path[0])[(path[1][:-1] == 1) & (path[1][1:] == 0)]
    return np.sum(stays < 0.3) / max(len(stays), 1)


_RULES: dict[str, Callable[[np.ndarray], float]] = {
    "first time": lambda path: path[0][0],
    "first state": lambda path: path[1][0],
    "difference in length between the lists": lambda path: len(path[0]) - len(path[1]),
    "number of entries that repeat a state": lambda path: np.sum(np.diff(path[1]) == 0),
    "number of jumps": lambda path: len(path[0]) - 1,
}

path = Exercise(
    "04-continuous-time-chains/path",
    reference=_path,
    groups=[
        Statistical(
            "a chain that keeps moving",
            case(generator=_BUSY, start=1, horizon=_HORIZON),
            _RULES
            | {
                "number of jumps after the horizon": lambda path: np.sum(path[0] > _HORIZON),
                "share of jumps that lead one state up": lambda path: np.mean(
                    np.diff(path[1]) == 1
                ),
                "share of stays in state 1 below half their mean": _stay_spread,
                "share of jumps from state 1 to state 0": lambda path: np.mean(
                    (path[1][:-1] == 1) & (path[1][1:] == 0)
                ),
                "stay in state 1": lambda path: _mean_stay(path, 1),
                "stay in state 2": lambda path: _mean_stay(path, 2),
                "time from the last jump to the horizon": lambda path: _HORIZON - path[0][-1],
                "share of jumps from state 1 to state 0 that end a stay below 0.3": _quick_falls,
            },
        ),
        Statistical(
            "a chain that is absorbed",
            case(generator=[[-2, 2, 0], [3, -4, 1], [0, 0, 0]], start=0, horizon=1000),
            {name: rule for name, rule in _RULES.items() if name != "number of jumps"}
            | {
                "last state": lambda path: path[1][-1],
                "chance of absorption by time 2": lambda path: path[0][-1] < 2,
            },
            weight=1,
        ),
    ],
    mistakes=[
        Mistake(
            "rate-as-scale",
            "Your stays are long where the rates are high. `rng.exponential` wants a mean.",
            _rate_as_scale,
        ),
        Mistake(
            "jump-after-horizon",
            "You record the jump that would come after the horizon.",
            _sampler("overrun"),
        ),
        Mistake(
            "equal-chances",
            "You pick among the arrows with equal chances. A faster clock wins more often.",
            _sampler("equal chances"),
        ),
        Mistake(
            "one-arrows-rate",
            "You time each stay by the rate of the chosen arrow alone. That clock won a race, and "
            "the first ring comes at the total rate.",
            _sampler("one arrow"),
        ),
        Mistake(
            "mean-stay",
            "Each of your stays lasts exactly its mean. Such a path would have a memory.",
            _sampler("mean stay"),
        ),
        Mistake(
            "next-states-rate",
            "Each of your stays is drawn at the rate of the state that comes next. How long the "
            "chain stays depends on the state that it is in.",
            _sampler("next state"),
        ),
        Mistake(
            "one-draw-for-both",
            "In your paths, the length of a stay gives away where it ends, as when one random "
            "number decides both. The two are independent.",
            _sampler("one draw"),
        ),
        Mistake(
            "stays-for-times",
            "You record how long each stay lasted. The list is of the times on the clock at which "
            "the jumps happen.",
            _sampler("stays"),
        ),
    ],
    hints=[
        "Each round has two draws: how long, and where to. Both come from the state's row.",
        "Stop before drawing if the total rate out is 0, and before recording if the new time "
        "is past the horizon.",
        "For the next state, copy the row, set its own entry to 0, divide by the total rate and "
        "pass that as `p` to `rng.choice`.",
    ],
    meaning="The path is exact. There is no time step, and quiet spells cost nothing to simulate.",
    reasoning="The stay is exponential at the total rate out, and the destination is chosen "
    "independently, in proportion to the rates. With no rate out, the stay lasts for ever.",
)


def _fit(times: list, states: list, horizon: float, over: str = "time in state") -> np.ndarray:
    size = max(states) + 1
    jumps = np.zeros((size, size))
    np.add.at(jumps, (states[:-1], states[1:]), 1)
    spent = np.bincount(states, np.diff([*times, horizon]))
    departures = np.maximum(jumps.sum(axis=1), 1)
    divisors = {
        "time in state": spent[:, None],
        "departures": departures[:, None],
        "time in target": spent,
    }
    return ctmc_generator(jumps / divisors[over])


def _over_whole_log(times: list, states: list, horizon: float) -> np.ndarray:
    matrix = np.zeros((max(states) + 1, max(states) + 1))
    for k in range(len(states) - 1):
        matrix[states[k], states[k + 1]] += 1 / horizon
        matrix[states[k], states[k]] -= 1 / horizon
    return matrix


def _log(rng: np.random.Generator) -> Case:
    states = rng.permutation(3).tolist()
    for _ in range(rng.integers(3, 7)):
        states.append((states[-1] + int(rng.integers(1, 3))) % 3)
    *times, horizon = np.append(0, rng.integers(1, 9, len(states)).cumsum() / 2).tolist()
    return case(times=times, states=states, horizon=horizon)


fit = Exercise(
    "04-continuous-time-chains/fit",
    reference=_fit,
    groups=[
        Cases(
            "logs",
            [
                case(times=[0, 3, 5], states=[0, 1, 0], horizon=6),
                case(times=[0, 0.5, 2.25, 3], states=[0, 2, 1, 0], horizon=4.75),
            ],
            _log,
            4,
        ),
        Edge("a state that is never left", [case(times=[0, 4], states=[1, 0], horizon=5)]),
    ],
    mistakes=[
        Mistake(
            "over-whole-log",
            "You divide by the length of the log, which gives flows. A clock runs only while the "
            "chain is in its state.",
            _over_whole_log,
        ),
        Mistake(
            "last-stay-dropped",
            "You leave out the stay that the horizon cuts short. Its clocks ran without ringing, "
            "and that is evidence too.",
            lambda times, states, horizon: _fit(times, states, times[-1]),
        ),
        Mistake(
            "jump-probabilities",
            "You divide by the number of departures. That says where the chain goes, not how soon.",
            lambda times, states, horizon: _fit(times, states, horizon, "departures"),
        ),
        Mistake(
            "time-in-the-target",
            "You divide each count by the time in the state that the jump leads to. A matrix over "
            "a vector is divided column by column, and the clock runs in the row's state.",
            lambda times, states, horizon: _fit(times, states, horizon, "time in target"),
        ),
    ],
    hints=[
        "Keep two tallies: jumps for each pair of states, and time for each state.",
        "Stay k runs from `times[k]` to the next time, or to the horizon. Divide each row of jumps "
        "by its state's time, then fill in the diagonal.",
    ],
    meaning="Feed it a long path from your sampler, and the generator comes back. A rate that "
    "rests on n jumps has a relative error of about 1/√n.",
    reasoning="While the chain is in i, jumps to j come as a Poisson stream, whose rate is "
    "estimated by its count over the time for which it was watched.",
)
