"""Lesson 11: the departures of a queue, a test of them, and the reversed chain."""

import itertools
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.chains import ctmc_generator, ctmc_reversed, ctmc_stationary

Matrix = list[list[float]]


def _departures(arrivals: list[float], services: list[float], servers: int) -> np.ndarray:
    return simulate_queue(arrivals, services, servers=servers).departure


def _in_turn(arrivals: list[float], services: list[float], servers: int) -> list[float]:
    free_at, leaving = [0.0] * servers, []
    for i, (arrival, service) in enumerate(zip(arrivals, services, strict=True)):
        free_at[i % servers] = max(arrival, free_at[i % servers]) + service
        leaving.append(free_at[i % servers])
    return leaving


def _never_idle(arrivals: list[float], services: list[float], servers: int) -> list[float]:
    free_at, leaving = [0.0] * servers, []
    for service in services:
        server = free_at.index(min(free_at))
        free_at[server] += service
        leaving.append(free_at[server])
    return leaving


def _customers(rng: np.random.Generator, servers: int) -> Case:
    arrivals, services = np.cumsum(rng.integers(1, 5, 9)), rng.integers(1, 6 * servers, 9)
    return case(arrivals=arrivals.tolist(), services=services.tolist(), servers=servers)


departures = Exercise(
    "11-burke/departures",
    reference=_departures,
    groups=[
        Cases(
            "several servers",
            [
                case(arrivals=[0, 1, 2, 8], services=[5, 2, 4, 1], servers=2),
                case(arrivals=[0.5, 1.25, 1.5, 2], services=[4.5, 0.75, 3.25, 1], servers=2),
                case(arrivals=[0, 1, 2], services=[2.5, 1.25, 0.5], servers=2),
                case(arrivals=[0.5, 1.25, 1.5], services=[3, 2, 1], servers=2),
            ],
            lambda rng: _customers(rng, int(rng.integers(2, 5))),
            count=6,
            weight=3,
        ),
        Cases(
            "one server",
            [case(arrivals=[1, 2, 9], services=[3, 2, 1], servers=1)],
            lambda rng: _customers(rng, 1),
            count=3,
            weight=1,
        ),
        Edge(
            "arrivals together, and servers to spare",
            [
                case(arrivals=[2, 2, 2], services=[4, 3, 1], servers=2),
                case(arrivals=[0, 1, 2], services=[6, 1, 2], servers=5),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "servers-in-turn",
            "You deal the customers to the servers in turn, so one can wait while another "
            "server is free.",
            _in_turn,
        ),
        Mistake(
            "sorted-by-departure",
            "The times are right, but they are in order of departure. Entry i should belong to "
            "customer i.",
            lambda *log: np.sort(_departures(*log)),
        ),
        Mistake(
            "served-before-arrival",
            "Your servers start on the next customer as soon as they are free, even if that "
            "customer has not come yet.",
            _never_idle,
        ),
        Mistake(
            "nobody-waits",
            "Your customers all start on arrival, even when every server is busy.",
            lambda arrivals, services, servers: np.add(arrivals, services),
        ),
    ],
    hints=[
        "Keep one number for each server: the time at which it will next be free.",
        "The next customer takes the server with the smallest of those times, and starts then "
        "or on arrival, whichever is later.",
    ],
    meaning="Sort the result and it can be the `arrivals` of another call. That is all it takes "
    "to simulate queues in a line.",
    reasoning="Customers start in order of arrival, so each can be settled before the next is "
    "looked at. It gets the server that comes free first, which is then taken until it leaves.",
)


def _statistics(gaps: np.ndarray) -> tuple[float, float]:
    """The SCV, and the correlation of neighbours."""
    return gaps.var() / gaps.mean() ** 2, np.corrcoef(gaps[:-1], gaps[1:])[0, 1]


def _judge(scv: float, correlation: float) -> str:
    if abs(scv - 1) > 0.25:
        return "not exponential"
    return "dependent" if abs(correlation) > 0.15 else "poisson"


def _tester(judge: Callable[[float, float, float], str]) -> Callable[[np.ndarray], str]:
    """A test made from `judge(scv, correlation, mean gap)`."""

    def test(times: np.ndarray) -> str:
        gaps = np.diff(np.sort(times))
        return judge(*_statistics(gaps), gaps.mean())

    return test


def _histogram_only(times: np.ndarray) -> str:
    gaps = np.diff(np.sort(times))
    return "poisson" if abs(gaps.var() / gaps.mean() ** 2 - 1) <= 0.25 else "not exponential"


def _stream(rng: np.random.Generator, fault: str) -> Case:
    """A long stream, as likely as not with the fault, and never near a threshold."""
    faulty = rng.random() < 0.5
    while True:
        gaps = rng.exponential(1, 1000)
        if faulty and fault == "shape":
            gaps = rng.gamma(rng.choice([0.3, 0.6, 2, 4]), 1, 1000)
        elif faulty:
            gaps = np.sort(gaps.reshape(-1, rng.choice([10, 20, 50]))).ravel()
        scv, correlation = _statistics(gaps)
        if abs(abs(scv - 1) - 0.25) > 0.05 and abs(abs(correlation) - 0.15) > 0.05:
            return case(times=np.cumsum(gaps * rng.uniform(0.05, 5)).round(5))


def _short(gaps: np.ndarray) -> Case:
    """A stream that is short enough to be shown in full in the feedback."""
    return case(times=np.append(0, np.cumsum(gaps)).round(2).tolist())


def _unrelated(gaps: np.ndarray) -> np.ndarray:
    orders = (np.random.default_rng(seed).permutation(gaps) for seed in itertools.count())
    # With ordinary gaps at both ends, all estimates of the correlation agree.
    return next(g for g in orders if abs(_statistics(g)[1]) < 0.02 and max(g[0], g[-1]) < g.mean())


_RISING = -2 * np.log(1 - (np.arange(48) + 0.5) / 48)  # the quantiles of an exponential law
_SEESAW = np.column_stack([_RISING[:24], _RISING[:23:-1]]).ravel()
_POISSON, _RUNS = _short(_unrelated(_RISING)), _short(_RISING)
_QUICK = _short(_unrelated(_RISING / 2))  # a mean gap of 1, so that no edge tests the units

# On each side of each threshold: SCVs of 0.68, 0.81, 1.16 and 1.31; correlations of 0.09 and ±0.23.
_NEAR_IN_SHAPE = [_short(_unrelated(_RISING**power / 4)) for power in (0.84, 0.92, 1.12, 1.19)]
_NEAR_IN_ORDER = [
    _short(np.random.default_rng(seed).permutation(_RISING / 4)) for seed in (598, 595, 241)
]


verdict = Exercise(
    "11-burke/verdict",
    reference=_tester(lambda scv, correlation, _: _judge(scv, correlation)),
    groups=[
        Cases(
            "the shape of the gaps",
            [case(times=[0, 1, 2, 3, 4]), _POISSON, *_NEAR_IN_SHAPE],
            lambda rng: _stream(rng, "shape"),
            count=3,
        ),
        Cases(
            "the order of the gaps",
            [_RUNS, _POISSON, _short(_SEESAW), *_NEAR_IN_ORDER],
            lambda rng: _stream(rng, "order"),
            count=3,
        ),
        Edge(
            "times out of order",
            [
                case(times=stream["times"][1::2] + stream["times"][::2])
                for stream in (_QUICK, _RUNS)
            ],
        ),
        Edge(
            "a record that starts late",
            [
                case(times=np.add(stream["times"], 900).round(2).tolist())
                for stream in (_QUICK, _RUNS)
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "exponential-gaps-taken-as-proof",
            "You accept any stream whose gaps have the right spread. Their order matters too.",
            _histogram_only,
        ),
        Mistake(
            "cv-for-scv",
            "You test the standard deviation over the mean. The thresholds are for its square.",
            _tester(lambda scv, correlation, _: _judge(scv**0.5, correlation)),
        ),
        Mistake(
            "variance-over-mean",
            "You divide the variance by the mean, so your verdict depends on the unit of time.",
            _tester(lambda scv, correlation, mean: _judge(scv * mean, correlation)),
        ),
        Mistake(
            "negative-correlation-passed",
            "You catch runs of similar gaps, but not long and short gaps that alternate. That "
            "is dependence too.",
            _tester(lambda scv, correlation, _: _judge(scv, max(correlation, 0))),
        ),
        Mistake(
            "not-sorted",
            "Some of your gaps are negative. Neighbours in the list need not be neighbours in "
            "time.",
            lambda times: _judge(*_statistics(np.diff(times))),
        ),
        Mistake(
            "gap-before-the-first-event",
            "You count the time from 0 to the first event as a gap. The record may have begun "
            "long after the clock did.",
            lambda times: _judge(*_statistics(np.diff(np.sort(times), prepend=0))),
        ),
        Mistake(
            "covariance-for-correlation",
            "You test the covariance of neighbouring gaps, which depends on the unit of time. The "
            "correlation coefficient divides it by the variance.",
            _tester(lambda scv, correlation, mean: _judge(scv, correlation * scv * mean**2)),
        ),
        Mistake(
            "always-dependent",
            "You find every stream of exponential gaps dependent. A gap's correlation with itself "
            "is always 1, and that is what the diagonal of `np.corrcoef` holds.",
            _tester(lambda scv, correlation, _: _judge(scv, 1)),
        ),
    ],
    hints=[
        "Sort the times, then take `np.diff`. Both tests are about those gaps.",
        "Pair each gap with the next by slicing: `gaps[:-1]` and `gaps[1:]`. `np.corrcoef` "
        "returns a matrix, and you want an entry off its diagonal.",
    ],
    meaning="Try it on `run.departure` from the first simulation, and on the output of a queue "
    "with `qc.Deterministic` service.",
    reasoning="A Poisson stream has gaps that are exponential and independent, and each needs "
    "its own test. The SCV ignores the order of the gaps; the correlation of neighbours is the "
    "simplest statistic that depends on it.",
)


def _chain(rng: np.random.Generator) -> Case:
    """A cycle through all the states, so that each reaches every other, and some more moves."""
    size = int(rng.integers(3, 6))
    rates = rng.integers(1, 7, (size, size)) * (rng.random((size, size)) < 0.4)
    rates[np.arange(size), (np.arange(size) + 1) % size] = rng.integers(1, 7, size)
    np.fill_diagonal(rates, 0)
    return case(generator=ctmc_generator(rates).tolist())


def _arrows_turned(generator: Matrix) -> np.ndarray:
    turned = np.transpose(generator)
    return turned - np.diag(turned.sum(axis=1))


def _upside_down(generator: Matrix) -> np.ndarray:
    law = ctmc_stationary(generator)
    return np.transpose(generator) * law[:, None] / law


reversal = Exercise(
    "11-burke/reversal-rates",
    reference=ctmc_reversed,
    compare=Close(atol=1e-8),
    allows=[ctmc_stationary],
    groups=[
        Cases(
            "chains with cycles",
            [
                case(generator=[[-1, 1, 0], [0, -2, 2], [4, 0, -4]]),
                case(generator=[[-1.5, 1.25, 0.25], [0, -0.5, 0.5], [2.5, 0.75, -3.25]]),
            ],
            _chain,
            count=4,
            weight=3,
        ),
        Edge("a birth-death chain", [case(generator=[[-2, 2, 0], [3, -5, 2], [0, 6, -6]])]),
    ],
    mistakes=[
        Mistake(
            "transpose",
            "That is the transpose, and its rows do not even add up to 0. How often a jump is "
            "seen also depends on how much time is spent where it starts.",
            lambda generator: np.transpose(generator),
        ),
        Mistake(
            "arrows-turned",
            "You turn each arrow round and keep its rate. That changes how long the chain stays "
            "in each state, which playing a film backwards cannot do.",
            _arrows_turned,
        ),
        Mistake(
            "ratio-upside-down",
            "Your ratio of stationary probabilities is upside down. A rate is a flow divided by "
            "the probability of the state that it leaves.",
            _upside_down,
        ),
        Mistake(
            "always-reversible",
            "You return the chain unchanged. It has the same stationary distribution as its "
            "reversal, but a flow round a cycle changes direction.",
            lambda generator: generator,
        ),
        Mistake(
            "holding-times-for-law",
            "You take π in proportion to the mean stay in each state. It also depends on how "
            "often the state is visited.",
            lambda generator: (
                np.transpose(generator) * np.diag(generator)[:, None] / np.diag(generator)
            ),
        ),
    ],
    hints=[
        "Find π first. Then solve the boxed equation for the starred rate.",
        "Entry (i, j) of the result uses entry (j, i) of the generator. The same rule gives the "
        "diagonal; check that your rows add up to 0.",
    ],
    meaning="The birth-death chain came back unchanged. The next paragraph turns that into the "
    "theorem.",
    reasoning="The reversed rate from i to j is the forward flow π[j] Q[j][i] divided by π[i]. "
    "With j = i this leaves the diagonal as it was, and the rows add up to 0 because πQ = 0.",
)
