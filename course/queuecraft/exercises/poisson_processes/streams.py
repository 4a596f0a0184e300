"""Lesson 02's exercises on lists of arrival times: making, splitting and measuring them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, Statistical, case
from queuecraft.checking.cases import Case
from queuecraft.simulation import index_of_dispersion, sample_poisson, split_arrivals, window_counts

Statistics = dict[str, Callable[[Any], Any]]


def _arrivals(rate: float, horizon: float, rng: np.random.Generator) -> np.ndarray:
    return sample_poisson(rate, horizon, rng=rng)


def _rate_as_scale(rate: float, horizon: float, rng: np.random.Generator) -> list[float]:
    times, now = [], rng.exponential(rate)
    while now < horizon:
        times.append(now)
        now += rng.exponential(rate)
    return times


def _fixed_gaps(rate: float, horizon: float, rng: np.random.Generator) -> np.ndarray:
    return np.cumsum(rng.exponential(1 / rate, int(rate * horizon)))


def _sampler_group(
    label: str, rate: float, horizon: float, runs: int, weight: float
) -> Statistical:
    mean = rate * horizon
    statistics: Statistics = {
        "number of arrivals": len,
        "number of arrivals after the horizon": lambda t: (t > horizon).sum(),
        "number of arrivals at time 0 or before": lambda t: (t <= 0).sum(),
        "number of times repeated or out of order": lambda t: (t[1:] <= t[:-1]).sum(),
        f"share of runs with more than {mean:g} arrivals": lambda t: len(t) > mean,
        f"distance of the count from {mean:g}": lambda t: abs(len(t) - mean),
        "number of arrivals in the first half": lambda t: (t < horizon / 2).sum(),
    }
    if mean > 10:
        short = 0.4 / rate
        statistics[f"number of gaps under {short:g} s"] = lambda t: (t[1:] - t[:-1] < short).sum()
        statistics["time from the last arrival to the horizon"] = lambda t: horizon - t[-1]
    else:
        statistics[f"share of runs with more than {2 * mean:g} arrivals"] = lambda t: (
            len(t) > 2 * mean
        )
        statistics["share of runs with an arrival in the first quarter"] = lambda t: (
            len(t) > 0 and t[0] < horizon / 4
        )
    return Statistical(label, case(rate=rate, horizon=horizon), statistics, runs, weight)


def _poisson_gaps(rate: float, horizon: float, rng: np.random.Generator) -> np.ndarray:
    times = np.cumsum(rng.poisson(1 / rate, int(20 * rate * horizon) + 20))
    return times[times < horizon]


sample = Exercise(
    "02-poisson-processes/sample",
    reference=_arrivals,
    groups=[
        _sampler_group("a steady stream", rate=16, horizon=7.5, runs=80, weight=2),
        _sampler_group("a trickle, often with no arrival", 0.25, horizon=4, runs=800, weight=1),
    ],
    mistakes=[
        Mistake(
            "rate-as-scale",
            "Your stream gets slower as the rate goes up. `rng.exponential` takes the mean gap.",
            _rate_as_scale,
        ),
        Mistake(
            "fixed-count",
            "Every run of yours has the same number of arrivals. Rate × horizon is only the mean "
            "of a random count.",
            lambda rate, horizon, rng: np.sort(rng.uniform(0, horizon, int(rate * horizon))),
        ),
        Mistake(
            "fixed-number-of-gaps",
            "You draw a fixed number of gaps, so the stream ends wherever they happen to add up "
            "to. It is the horizon that is fixed, and the count that is random.",
            _fixed_gaps,
        ),
        Mistake(
            "too-few-gaps",
            "You never have more arrivals than the mean. On a busy run your supply of gaps ends "
            "before the horizon does.",
            lambda rate, horizon, rng: [t for t in _fixed_gaps(rate, horizon, rng) if t < horizon],
        ),
        Mistake(
            "twice-the-mean-is-not-enough",
            "You draw twice as many gaps as a run needs on average. A slow stream often has more "
            "arrivals than that, and no fixed supply is always enough.",
            lambda rate, horizon, rng: _arrivals(rate, horizon, rng)[: int(2 * rate * horizon)],
        ),
        Mistake(
            "past-the-horizon",
            "You keep the arrival that crosses the horizon.",
            lambda rate, horizon, rng: np.append(
                _arrivals(rate, horizon, rng), horizon + rng.exponential(1 / rate)
            ),
        ),
        Mistake(
            "arrival-at-zero",
            "You record the start of the clock as an arrival. The first one comes after a gap.",
            lambda rate, horizon, rng: np.append(0, _arrivals(rate, horizon, rng)),
        ),
        Mistake(
            "unsorted",
            "These are the right points, but in the order drawn, not the order of arrival.",
            lambda rate, horizon, rng: rng.uniform(0, horizon, rng.poisson(rate * horizon)),
        ),
        Mistake(
            "poisson-gaps",
            "Your times are all whole numbers. It is the count of arrivals that has the Poisson "
            "distribution; the gaps between them are exponential.",
            _poisson_gaps,
        ),
    ],
    hints=[
        "You cannot know beforehand how many arrivals there will be. Either draw that number, or "
        "use a `while` loop.",
        "Keep a clock. Move it on by an exponential gap of mean 1/rate, and record it only if it "
        "is still before the horizon.",
    ],
    meaning="Adding up gaps and scattering a Poisson number of uniform points look like different "
    "programs, yet no test can tell their outputs apart.",
    reasoning="The gaps are independent exponentials of mean 1/rate, so add them up until the "
    "clock passes the horizon, and leave that last time out. Drawing a Poisson count and sorting "
    "that many uniform points is just as right.",
)


def _in_turn(times: list[float], share: float, rng: np.random.Generator) -> tuple[list, list]:
    first: list[float] = []
    second: list[float] = []
    for number, time in enumerate(times, 1):
        (first if len(first) < int(share * number) else second).append(time)
    return first, second


def _quota(times: list[float], share: float, rng: np.random.Generator) -> tuple:
    chosen = rng.permutation(len(times)) < round(share * len(times))
    return np.array(times)[chosen], np.array(times)[~chosen]


def _split(times: list[float], share: float, rng: np.random.Generator) -> list[np.ndarray]:
    return split_arrivals(times, [share, 1 - share], rng=rng)


def _splitter_group(label: str, share: float, seed: int, runs: int) -> Statistical:
    times = np.cumsum(np.random.default_rng(seed).geometric(0.2, 40)) / 10
    given, mean = set(times.tolist()), share * len(times)

    def astray(pair: list[np.ndarray]) -> int:
        sent = np.concatenate(pair).round(6).tolist()
        return len(given.symmetric_difference(sent)) + len(sent) - len(set(sent))

    statistics: Statistics = {
        "number of arrivals lost, doubled or changed": astray,
        "number of times out of order": lambda pair: sum((t[1:] < t[:-1]).sum() for t in pair),
        "number sent to the first server": lambda pair: len(pair[0]),
        f"distance of that number from {mean:g}": lambda pair: abs(len(pair[0]) - mean),
        "number of early arrivals sent to the first server": lambda p: (p[0] < times[20]).sum(),
        "number of neighbours that both went to the first server": lambda pair: (
            np.diff(times.searchsorted(pair[0] - 1e-6)) == 1
        ).sum(),
    }
    return Statistical(label, case(times=times.tolist(), share=share), statistics, runs, 1)


def _in_turn_from_anywhere(times: list[float], share: float, rng: np.random.Generator) -> tuple:
    chosen = np.diff(np.floor(rng.random() + share * np.arange(len(times) + 1))) > 0
    return np.array(times)[chosen], np.array(times)[~chosen]


split = Exercise(
    "02-poisson-processes/split",
    reference=_split,
    groups=[
        _splitter_group("a quarter to the first server", 0.25, seed=1, runs=45),
        _splitter_group("most to the first server", 0.8, seed=2, runs=40),
    ],
    mistakes=[
        Mistake(
            "round-robin",
            "You deal the arrivals out in a fixed pattern. The rates are right, but each server "
            "gets gaps more regular than exponential ones.",
            _in_turn,
        ),
        Mistake(
            "fixed-quota",
            "The first server always gets exactly its share. Then its count gives away the other "
            "server's, and the streams are not independent.",
            _quota,
        ),
        Mistake(
            "two-coins",
            "Each server tosses its own coin, so some arrivals go to both and some to neither.",
            lambda times, share, rng: [_split(times, share, rng)[side] for side in (0, 1)],
        ),
        Mistake(
            "servers-swapped",
            "It is your second server that gets `share` of the arrivals.",
            lambda times, share, rng: _split(times, 1 - share, rng),
        ),
        Mistake(
            "round-robin-from-a-random-start",
            "You deal the arrivals out in a pattern, and only its start is random. The rates are "
            "right, but each server gets gaps more regular than exponential ones.",
            _in_turn_from_anywhere,
        ),
    ],
    hints=[
        "Where one arrival goes must not depend on where any other went.",
        "For each time, draw one `rng.random()`. It is below `share` with probability `share`.",
    ],
    meaning="A balancer that takes turns would give each server smoother traffic. The coin is "
    "what keeps the streams Poisson, and so keeps a network easy to analyse.",
    reasoning="One independent coin for each arrival makes the joint distribution of the two "
    "counts a product of Poisson distributions. Any rule that evens out the shares ties the "
    "streams together.",
)


def _bus_wait(times: list[float], patience: float) -> tuple[float, float]:
    gaps = np.diff(times)
    return gaps @ gaps / (2 * gaps.sum()), 1 - np.minimum(gaps, patience).sum() / gaps.sum()


def _timetable(rng: np.random.Generator, twins: bool = False) -> Case:
    gaps = np.append(rng.integers(1, 15, rng.integers(2, 6)), rng.integers(16, 40))
    gaps = rng.permutation(np.append(gaps, 0) if twins else gaps)
    times = np.cumsum(np.append(rng.integers(1, 30), gaps))
    return case(times=times.tolist(), patience=int(rng.integers(3, 13)))


def _bus_but(part: int, wrong: Callable[[np.ndarray, float], float]) -> Callable[..., list[float]]:
    """The right pair, but for one part, which is computed from the gaps and the patience."""

    def answer(times: list[float], patience: float) -> list[float]:
        pair = list(_bus_wait(times, patience))
        pair[part] = wrong(np.diff(times), patience)
        return pair

    return answer


_BUSES = [case(times=[5, 7, 25], patience=6), case(times=[0.5, 3.25, 4, 12.75], patience=2.5)]

bus = Exercise(
    "02-poisson-processes/bus",
    reference=_bus_wait,
    compare=Close(atol=1e-9),
    groups=[
        Cases("the mean wait", _BUSES, _timetable, 4, only=[0]),
        Cases("the chance of a long wait", _BUSES, _timetable, 4, only=[1]),
        Edge("two buses together", draw=lambda rng: _timetable(rng, twins=True), weight=0.5),
        Edge(
            "no patience, or plenty",
            [case(times=[5, 7, 25], patience=0), case(times=[5, 7, 25], patience=30)],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "half-the-mean-gap",
            "That is half the mean gap, which counts every gap equally. More passengers land in "
            "the long ones.",
            lambda times, patience: (
                np.diff(times).mean() / 2,
                np.maximum(np.diff(times) - patience, 0).sum() / (times[-1] - times[0]),
            ),
        ),
        Mistake(
            "whole-gap",
            "That is the mean length of the gap that the passenger lands in. Part of it has "
            "already gone by.",
            _bus_but(0, lambda gaps, _: gaps @ gaps / gaps.sum()),
        ),
        Mistake(
            "sample-variance",
            "Your variance divides by one less than the number of gaps. These gaps are the whole "
            "timetable, not a sample from it.",
            _bus_but(0, lambda gaps, _: (gaps.mean() + gaps.var(ddof=1) / gaps.mean()) / 2),
        ),
        Mistake(
            "share-of-gaps",
            "You have the share of gaps that are long. The passenger picks a moment, not a gap.",
            _bus_but(1, lambda gaps, patience: (gaps > patience).mean()),
        ),
        Mistake(
            "all-of-a-long-gap",
            "You count everyone who lands in a long gap. Those who come near its end do not wait "
            "long.",
            _bus_but(1, lambda gaps, patience: gaps[gaps > patience].sum() / gaps.sum()),
        ),
        Mistake(
            "gap-before-the-first-bus",
            "You count the time from 0 to the first bus as a gap. The passenger comes after it.",
            lambda times, patience: _bus_wait([0, *times], patience),
        ),
        Mistake(
            "wait-taken-as-exponential",
            "Your chance of a long wait is that for Poisson buses. These came at the given times, "
            "so measure how much of each gap leaves a wait above `patience`.",
            _bus_but(1, lambda gaps, patience: math.exp(-patience / gaps.mean())),
        ),
        Mistake(
            "divided-by-the-last-time",
            "You spread the totals over all the time since 0. The passenger comes between the "
            "first bus and the last.",
            lambda times, patience: np.multiply(
                _bus_wait(times, patience), 1 - times[0] / times[-1]
            ),
        ),
    ],
    hints=[
        "Start from the gaps, `np.diff(times)`. The passenger's moment is uniform over their sum.",
        "In a gap of 18 minutes, during how many is the next bus more than 6 minutes away? And in "
        "a gap of 2?",
        "Add up the time that the sawtooth spends above `patience`, and divide by the total time.",
    ],
    meaning="A customer who finds a server busy is this passenger, and the service under way is "
    "the gap. That is how variable service times lengthen a queue.",
    reasoning="Over a gap g the wait falls from g to 0. So the gap adds g²/2 to the area, and "
    "max(g − patience, 0) to the time spent above the patience. Divide each sum by the total time.",
)


def _record(rng: np.random.Generator, spare: float = 0) -> Case:
    """A record with an empty window, `spare` of a window over, and no arrival on a boundary."""
    window = float(rng.choice([0.5, 2, 5]))
    counts = rng.permutation(np.append(rng.integers(1, 5, rng.integers(2, 5)), [0, 6]))
    places = np.repeat(np.arange(len(counts)), counts) + rng.uniform(0.05, 0.95, counts.sum())
    places = np.append(places, len(counts) + spare / 2) if spare else places
    times = np.sort(window * places).round(2).tolist()
    return case(times=times, window=window, horizon=window * (len(counts) + spare))


def _occupied_only(times: list[float], window: float, horizon: float) -> float:
    indices = [time // window for time in times if time // window < horizon // window]
    counts = np.unique(indices, return_counts=True)[1]
    return counts.var() / counts.mean()


def _last_window_closed(times: list[float], window: float, horizon: float) -> float:
    counts = np.histogram(times, window * np.arange(horizon // window + 1))[0]
    return counts.var() / counts.mean()


def _from_counts(ratio: Callable[[np.ndarray], float]) -> Callable[..., float]:
    return lambda times, window, horizon: ratio(window_counts(times, window, horizon))


dispersion = Exercise(
    "02-poisson-processes/dispersion",
    reference=index_of_dispersion,
    compare=Close(atol=1e-9),
    groups=[
        Cases(
            "whole windows",
            [
                case(times=[0.5, 1.2, 1.7, 4.5], window=2, horizon=8),
                case(times=[2.5, 3.1, 3.3, 3.9, 4.2, 7.5, 7.7], window=2, horizon=8),
                case(times=[0.2, 1.3, 1.6, 1.7, 2.9, 4.4], window=1.5, horizon=4.5),
            ],
            _record,
            count=5,
            weight=4,
        ),
        Edge(
            "an incomplete last window",
            [case(times=[0.5, 1.2, 1.7, 4.5, 6.5], window=2, horizon=7)],
            lambda rng: _record(rng, spare=0.75),
        ),
        Edge(
            "arrivals on a boundary",
            [
                case(times=[0, 1, 2, 2.5, 3, 4], window=2, horizon=8),
                case(times=[0.5, 1, 2, 3.5, 6], window=2, horizon=7),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "empty-windows-dropped",
            "You count only the windows that hold an arrival. Silence is part of the evidence.",
            _occupied_only,
        ),
        Mistake(
            "deviation-for-variance",
            "You divide the standard deviation by the mean. For Poisson counts it is the variance "
            "that equals the mean.",
            _from_counts(lambda counts: counts.std() / counts.mean()),
        ),
        Mistake(
            "scv-of-counts",
            "That is the SCV of the counts. It shrinks as the windows grow, even for Poisson "
            "traffic.",
            _from_counts(lambda counts: counts.var() / counts.mean() ** 2),
        ),
        Mistake(
            "sample-variance",
            "Your variance divides by one less than the number of windows. That is a fair "
            "estimate, but not the one asked for.",
            _from_counts(lambda counts: counts.var(ddof=1) / counts.mean()),
        ),
        Mistake(
            "incomplete-window-kept",
            "You count the short window at the end. It has a lower mean than the others, which "
            "passes for variability.",
            lambda times, window, horizon: index_of_dispersion(
                times, window, window * math.ceil(horizon / window)
            ),
        ),
        Mistake(
            "last-window-lost",
            "You leave out the last window although it is whole. A range stops before its end, "
            "so check your last edge.",
            lambda times, window, horizon: index_of_dispersion(
                times, window, window * (math.ceil(horizon / window) - 1)
            ),
        ),
        Mistake(
            "stops-at-the-last-arrival",
            "Your windows stop at the last arrival. The empty ones after it count too.",
            _from_counts(lambda counts: (c := np.trim_zeros(counts, "b")).var() / c.mean()),
        ),
        Mistake(
            "last-window-closed",
            "Your last window includes its right edge, as the last bin of `np.histogram` does. "
            "An arrival there belongs to the next window.",
            _last_window_closed,
        ),
    ],
    hints=[
        "The horizon decides how many windows there are, whatever the arrivals do.",
        "Start with `int(horizon // window)` zeros. An arrival at t belongs to window "
        "`int(t // window)`, if there is such a window.",
    ],
    meaning="Below 1, traffic is smoother than chance, and above 1 it is burstier. The next "
    "explorer applies this measure to the two traces.",
    reasoning="There are ⌊horizon/window⌋ whole windows, and the arrival at t falls in number "
    "⌊t/window⌋. Starting from a list of zeros keeps the empty windows in the variance.",
)
