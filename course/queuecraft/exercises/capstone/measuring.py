"""From a log to numbers: a fit, peakedness and a confidence interval."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import stdtrit

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.simulation import confidence_interval
from queuecraft.simulation.shared_pools import Numbers, pool_peakedness


def _log(rng: np.random.Generator) -> Case:
    count = int(rng.integers(5, 11))
    arrivals = rng.uniform(1, 9) + np.cumsum(0.1 + rng.exponential(1.5, count))
    services = 0.2 + rng.exponential(3, count)
    return case(arrivals=arrivals.round(1).tolist(), services=services.round(1).tolist())


def _scv(values: Numbers | np.ndarray, ddof: int = 0) -> float:
    return float(np.var(values, ddof=ddof) / np.mean(values) ** 2)


def _fit(
    arrivals: Numbers, services: Numbers, spread: Callable[..., float] = _scv
) -> dict[str, float]:
    rate = (len(arrivals) - 1) / (arrivals[-1] - arrivals[0])
    return {
        "rate": rate,
        "load": rate * float(np.mean(services)),
        "arrival_scv": spread(np.diff(arrivals)),
        "service_scv": spread(services),
    }


def _one_gap_too_many(arrivals: Numbers, services: Numbers) -> dict[str, float]:
    rate, gaps = len(arrivals) / (arrivals[-1] - arrivals[0]), np.diff(arrivals)
    return {
        "rate": rate,
        "load": rate * float(np.mean(services)),
        "arrival_scv": gaps.var() / gaps.mean() ** 2,
        "service_scv": float(np.var(services) / np.mean(services) ** 2),
    }


_LOGS = [
    case(arrivals=[10, 11, 14], services=[1, 1, 4]),
    case(arrivals=[0.25, 0.25002, 0.2513, 0.254], services=[0.0004, 0.002, 0.0015, 0.01]),
]

fit_workload = Exercise(
    "16-capstone/fit-workload",
    reference=_fit,
    groups=[
        Cases("rate and load", _LOGS, _log, 4, only=["rate", "load"]),
        Cases("the two SCVs", _LOGS, _log, 4, only=["arrival_scv", "service_scv"]),
    ],
    mistakes=[
        Mistake(
            "one-gap-too-many",
            "You count as many gaps as arrivals. How many lie between the first and the last?",
            _one_gap_too_many,
        ),
        Mistake(
            "clock-from-zero",
            "You count from time 0. The log says nothing of what came before its first request.",
            lambda arrivals, services: _fit([0, *arrivals], services),
        ),
        Mistake(
            "cv-for-scv",
            "You have the standard deviation over the mean. The S in SCV stands for squared.",
            lambda arrivals, services: _fit(arrivals, services, lambda x: math.sqrt(_scv(x))),
        ),
        Mistake(
            "times-for-gaps",
            "You measure the spread of the arrival times themselves, which depends on when the "
            "clock was started.",
            lambda arrivals, services: _fit(arrivals, services) | {"arrival_scv": _scv(arrivals)},
        ),
        Mistake(
            "sample-variance",
            "Your variances divide by one less than the number of values. This task does not.",
            lambda arrivals, services: _fit(arrivals, services, lambda x: _scv(x, ddof=1)),
        ),
    ],
    hints=[
        "Turn the arrival times into gaps first; `np.diff` does that.",
        "An SCV is a variance divided by the square of the mean.",
    ],
    meaning="These four numbers are all that the formulas of lessons 06 to 09 know about traffic. "
    "Shuffle the gaps, and not one of them changes.",
    reasoning="The differences of n arrival times are n − 1 gaps. Their mean gives the rate, and "
    "each SCV is a variance over a squared mean.",
)


def _pool(rng: np.random.Generator, overrun: bool = False) -> Case:
    log = _log(rng)
    ends = np.add(log["arrivals"], log["services"])
    horizon = round(log["arrivals"][-1] + 0.1, 1) if overrun else math.ceil(ends.max()) + 2
    return case(**log, horizon=horizon)


def _over_events(arrivals: Numbers, services: Numbers, horizon: float) -> float:
    times = np.concatenate([arrivals, np.add(arrivals, services)])
    busy = np.cumsum(np.repeat([1, -1], len(arrivals))[np.argsort(times, kind="stable")])
    return float(busy.var() / busy.mean())


def _first_to_last(arrivals: Numbers, services: Numbers, horizon: float) -> float:
    times = np.subtract(arrivals, arrivals[0])
    return pool_peakedness(times, services, float(np.max(times + services)))


def _past_horizon(arrivals: Numbers, services: Numbers, horizon: float) -> float:
    end = max(horizon, float(np.max(np.add(arrivals, services))))
    return pool_peakedness(arrivals, services, end)


def _deviation(arrivals: Numbers, services: Numbers, horizon: float) -> float:
    mean = np.minimum(services, np.subtract(horizon, arrivals)).sum() / horizon
    return math.sqrt(pool_peakedness(arrivals, services, horizon) / mean)


def _is_over_events(got: float, arrivals: Numbers, services: Numbers, horizon: float) -> bool:
    """Ties may go either way, and the events past the horizon may count or not."""
    times = np.concatenate([arrivals, np.add(arrivals, services)])
    steps = np.repeat([1, -1], len(arrivals))
    for order in np.lexsort([steps, times]), np.lexsort([-steps, times]):
        busy = np.cumsum(steps[order])
        for counted in busy, busy[times[order] <= horizon]:
            if math.isclose(got, counted.var() / counted.mean()):
                return True
    return False


peakedness = Exercise(
    "16-capstone/peakedness-of-log",
    reference=pool_peakedness,
    groups=[
        Cases(
            "all finish before the horizon",
            [case(arrivals=[1, 2], services=[2, 1], horizon=4)],
            _pool,
            count=6,
            weight=4,
        ),
        Edge(
            "some are still running at the horizon",
            [case(arrivals=[0, 2], services=[9, 4], horizon=3)],
            lambda rng: _pool(rng, overrun=True),
        ),
        Edge("several come at once", [case(arrivals=[1, 1, 1], services=[2, 2, 2], horizon=9)]),
    ],
    mistakes=[
        Mistake(
            "events-for-time",
            "Each value of N counts once in your averages, however long it lasted.",
            _over_events,
            _is_over_events,
        ),
        Mistake(
            "idle-ends-left-out",
            "You average from the first arrival to the last finish. The empty stretches before and "
            "after are part of the record too.",
            _first_to_last,
        ),
        Mistake(
            "stops-at-last-finish",
            "Your averages stop when the last request finishes. The empty stretch from there to "
            "the horizon is part of the record too.",
            lambda t, s, horizon: pool_peakedness(t, s, min(horizon, np.add(t, s).max())),
        ),
        Mistake(
            "past-the-horizon",
            "Your averages run on until the last request has finished.",
            _past_horizon,
        ),
        Mistake(
            "deviation-for-variance",
            "You divide the standard deviation by the mean. For Poisson traffic, it is the "
            "variance that equals the mean.",
            _deviation,
        ),
    ],
    hints=[
        "N(t) goes up by 1 at each arrival, down by 1 at each finish, and is flat in between.",
        "Sort all those steps by time, with finishes cut off at the horizon. Their running sum "
        "is N, and the differences of their times say how long each value lasts.",
        "Add up N × duration and N² × duration, and divide each by the horizon.",
    ],
    meaning="Try it on the traces, with the last arrival as the horizon, and compare with the "
    "figure above. Then halve the service times: peakedness is not a property of arrivals alone.",
    reasoning="N(t) is a step function, so its time averages are finite sums of height × duration. "
    "The variance is the average of N² less the square of the average of N.",
)


def _batch_means(values: Numbers, warmup: int, batches: int) -> np.ndarray:
    length = (len(values) - warmup) // batches
    return np.reshape(values[warmup : warmup + batches * length], (batches, length)).mean(axis=1)


def _interval(values: Numbers, warmup: int, batches: int, scale: float = 1) -> tuple[float, float]:
    estimate = confidence_interval(_batch_means(values, warmup, batches), batches=batches)
    return estimate.mean - scale * estimate.half_width, estimate.mean + scale * estimate.half_width


def _normal_for_student(values: Numbers, warmup: int, batches: int) -> tuple[float, float]:
    length = (len(values) - warmup) // batches
    means = np.reshape(values[warmup : warmup + batches * length], (batches, length)).mean(axis=1)
    half_width = 1.96 * means.std(ddof=1) / math.sqrt(batches)
    return means.mean() - half_width, means.mean() + half_width


def _dealt_out(values: Numbers, warmup: int, batches: int) -> tuple[float, float]:
    length = (len(values) - warmup) // batches
    table = np.reshape(values[warmup : warmup + batches * length], (length, batches))
    return _interval(table.T.ravel().tolist(), 0, batches)


def _run(rng: np.random.Generator, warmup: int, leftover: int) -> Case:
    batches = int(rng.integers(3, 7))
    steps = rng.normal(0, 2, warmup + batches * int(rng.integers(3, 7)) + leftover)
    return case(values=abs(np.cumsum(steps)).round(1).tolist(), warmup=warmup, batches=batches)


batch_interval = Exercise(
    "16-capstone/batch-interval",
    reference=_interval,
    compare=Close(atol=1e-6),
    groups=[
        Cases(
            "batches that come out even",
            [case(values=[9, 1, 3, 2, 4, 3, 5], warmup=1, batches=3)],
            lambda rng: _run(rng, int(rng.integers(1, 8)), 0),
            count=6,
            weight=4,
        ),
        Edge(
            "values left over at the end",
            [case(values=[9, 1, 3, 2, 4, 3, 5, 9], warmup=1, batches=3)],
            lambda rng: _run(rng, 3, int(rng.integers(1, 3))),
        ),
        Edge("two batches and no warm-up", [case(values=[1, 2, 4, 7], warmup=0, batches=2)]),
    ],
    mistakes=[
        Mistake(
            "normal-for-student",
            "You use 1.96, as if the spread of the batch means were known. It is estimated from a "
            "handful of them, and the interval must allow for that.",
            _normal_for_student,
        ),
        Mistake(
            "divisor-b",
            "Your standard deviation divides by the number of batches, as `np.std` does unless "
            "told otherwise. This one is a sample's.",
            lambda values, warmup, b: _interval(values, warmup, b, math.sqrt(1 - 1 / b)),
        ),
        Mistake(
            "one-tail",
            "You use the 95th percentile, which leaves 5% in each tail. That is a 90% interval.",
            lambda values, warmup, b: _interval(
                values, warmup, b, stdtrit(b - 1, 0.95) / stdtrit(b - 1, 0.975)
            ),
        ),
        Mistake(
            "b-degrees",
            "You have as many degrees of freedom as batches. One was spent on finding their mean.",
            lambda values, warmup, b: _interval(
                values, warmup, b, stdtrit(b, 0.975) / stdtrit(b - 1, 0.975)
            ),
        ),
        Mistake(
            "warm-up-kept",
            "Your batches start from the very first value.",
            lambda values, warmup, batches: _interval(values, 0, batches),
        ),
        Mistake(
            "batches-dealt-out",
            "Your batches take values in turn, like hands of cards. Neighbours then land in "
            "different batches, and make those look alike.",
            _dealt_out,
        ),
    ],
    hints=[
        "Find the batch length by whole-number division, and reduce the run to one mean a batch.",
        "From there on, use only those means. `np.std(means, ddof=1)` is s, and a 95% interval "
        "leaves 2.5% in each tail.",
    ],
    meaning="Try it on the waits of a replay, with 10 batches. The width is a warning of how "
    "little one hour says about the next.",
    reasoning="The batch means are treated as a small sample of independent normal values. Their "
    "average is the centre, and Student's t with b − 1 degrees of freedom scales s/√b.",
)
