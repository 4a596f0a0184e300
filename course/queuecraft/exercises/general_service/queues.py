"""M/G/1 and G/M/1."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from queuecraft.checking import (
    Cases,
    Close,
    Edge,
    Exercise,
    Mistake,
    Statistical,
    case,
)
from queuecraft.checking.cases import Case
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.general import Exponential, kingman

Times = Sequence[float]


def _log(rng: np.random.Generator) -> list[int]:
    short = rng.integers(1, 7, rng.integers(2, 6)).tolist()
    return rng.permutation([*short, int(rng.integers(9, 25))]).tolist()


def _desk(rng: np.random.Generator, low: float = 0.3, high: float = 0.92) -> Case:
    times = _log(rng)
    rate = round(rng.uniform(low, high) / float(np.mean(times)), 3)
    return case(arrival_rate=rate, service_times=times)


def _wait(rate: float, times: Times, spread: Callable[[float], float] = float) -> float:
    """Kingman's formula, which is exact here. `spread` turns the true SCV into the one used."""
    mean = float(np.mean(times))
    if rate * mean >= 1:
        return math.inf
    return kingman(rate, 1 / mean, 1, spread(float(np.var(times)) / mean**2)).mean_wait


def _variance_for_second_moment(rate: float, times: Times) -> float:
    rho = rate * np.mean(times)
    return float(rate * np.var(times) / (2 * (1 - rho))) if rho < 1 else math.inf


mean_wait = Exercise(
    "09-general-service/mean-wait",
    reference=_wait,
    groups=[
        Cases(
            "stable desks",
            [
                case(arrival_rate=0.2, service_times=[1, 1, 7]),
                case(arrival_rate=0.4, service_times=[0.5, 3.25, 1.5]),
            ],
            _desk,
            weight=3,
        ),
        Edge(
            "as much work as the desk can do, or more",
            [case(arrival_rate=rate, service_times=[2, 6]) for rate in (0.5, 0.25)],
            lambda rng: _desk(rng, 1.1, 2),
        ),
    ],
    mistakes=[
        Mistake(
            "variance-for-second-moment",
            "You use the variance where the triangles call for E[S²]. By your formula, nobody "
            "would ever wait for a job of constant length.",
            _variance_for_second_moment,
        ),
        Mistake(
            "squared-mean",
            "You square the mean, which is not the mean of the squares. That is the wait if every "
            "job took the same time.",
            lambda rate, times: _wait(rate, times, lambda scv: 0),
        ),
        Mistake(
            "cv-for-scv",
            "Your measure of variability is the standard deviation over the mean. The formula "
            "grows with the square of the long jobs.",
            lambda rate, times: _wait(rate, times, math.sqrt),
        ),
        Mistake(
            "sample-variance",
            "Your variance divides by n − 1, as for a sample. Here the list is the whole "
            "distribution.",
            lambda rate, times: _wait(rate, times, lambda scv: scv / (1 - 1 / len(times))),
        ),
        Mistake(
            "response-for-wait",
            "That is the mean response time. The wait ends when service starts.",
            lambda rate, times: _wait(rate, times) + np.mean(times),
        ),
        Mistake(
            "negative-when-unstable",
            "The derivation took Wq to be finite. With ρ ≥ 1 it is not, whatever the formula says.",
            lambda rate, times: (
                rate * np.mean(np.square(times)) / 2 / (1 - rate * np.mean(times))
                if rate * np.mean(times) != 1
                else math.inf
            ),
        ),
        Mistake(
            "times-spare-share",
            "You multiply by 1 − ρ where the formula divides by it. Python reads `x / 2 * y` as "
            "`(x / 2) * y`.",
            lambda rate, times: (
                _wait(rate, times) * (1 - rate * np.mean(times)) ** 2
                if rate * np.mean(times) < 1
                else math.inf
            ),
        ),
        Mistake(
            "half-forgotten",
            "Your wait is twice too long. The work left of a job in service is a triangle, of "
            "area S²/2.",
            lambda rate, times: 2 * _wait(rate, times),
        ),
        Mistake(
            "doubled-for-squared",
            "Your second moment is twice the mean. `* 2` doubles a number and repeats a list; it "
            "squares neither.",
            lambda rate, times: rho / (1 - rho) if (rho := rate * np.mean(times)) < 1 else math.inf,
        ),
    ],
    hints=[
        "You need two averages over the list. Which two?",
        "Square each entry first and average afterwards. Test ρ before you divide by 1 − ρ.",
    ],
    meaning="Two averages over a log are enough for the mean wait. You did not have to fit a "
    "distribution.",
    reasoning="With equally likely entries, E[S] is the mean of the list and E[S²] the mean of its "
    "squares. They give ρ = λE[S] and, if that is below 1, Wq = λE[S²]/(2(1 − ρ)).",
)


def _left_behind(rate: float, times: Times, customers: int, rng: np.random.Generator) -> np.ndarray:
    """Count in a full simulation, so that the reference does not rest on the embedded chain."""
    run = simulate_queue(Exponential(rate), rng.choice(times, customers), rng=rng)
    came = np.searchsorted(run.arrival, run.departure)
    spans = np.diff(np.maximum(run.departure - run.arrival[-1], 0), prepend=0)
    later = np.cumsum(rng.poisson(rate * spans))  # those who come after the last one simulated
    return came + later - np.arange(1, customers + 1)


def _floor_last(rate: float, times: Times, customers: int, rng: np.random.Generator) -> list[int]:
    numbers = [0]
    for newcomers in rng.poisson(rate * rng.choice(times, customers)).tolist():
        numbers.append(max(numbers[-1] - 1 + newcomers, 0))
    return numbers[1:]


def _chain(rate: float, services: np.ndarray, rng: np.random.Generator) -> list[int]:
    newcomers = rng.poisson(rate * services).tolist()
    return list(itertools.accumulate(newcomers, lambda present, new: max(present - 1, 0) + new))


def _unchained(rate: float, times: Times, customers: int, rng: np.random.Generator) -> np.ndarray:
    present = rate * (_wait(rate, times) + np.mean(times))
    return rng.geometric(1 / (1 + present), customers) - 1


def _newcomers(numbers: np.ndarray) -> np.ndarray:
    return numbers[1:] - np.maximum(numbers[:-1] - 1, 0)


_CHAIN_STATISTICS: dict[str, Callable[[np.ndarray], object]] = {
    "mean number left behind": np.mean,
    "share of departures that left nobody": lambda numbers: np.mean(numbers == 0),
    "share of steps that went down by one": lambda numbers: np.mean(np.diff(numbers) == -1),
    # A mean hides the law of the services. The arrivals during each one show it.
    "share of services during which nobody arrived": lambda numbers: np.mean(
        _newcomers(numbers) == 0
    ),
    "share of services during which one person arrived": lambda numbers: np.mean(
        _newcomers(numbers) == 1
    ),
    "share of neighbouring services that each saw two or more arrivals": lambda numbers: np.mean(
        (many := _newcomers(numbers) > 1)[1:] & many[:-1]
    ),
    "number of steps that went down by more than one": lambda numbers: np.sum(
        np.diff(numbers) < -1
    ),
}


def _door_closed(rate: float, times: Times, customers: int, rng: np.random.Generator) -> np.ndarray:
    return np.minimum(_chain(rate, rng.choice(times, customers), rng), np.arange(customers)[::-1])


left_behind = Exercise(
    "09-general-service/left-behind",
    reference=_left_behind,
    allows=[Exponential],  # an earlier lesson's, and not what is asked
    groups=[
        Statistical(
            "a desk with a few long jobs",
            case(arrival_rate=0.15, service_times=[1, 1, 1, 13], customers=600),
            _CHAIN_STATISTICS,
        ),
        Statistical(
            "a busy desk, starting empty",
            case(arrival_rate=1.8, service_times=[0.2, 0.5, 0.8], customers=25),
            _CHAIN_STATISTICS
            | {
                "number left by the first": lambda numbers: numbers[0],
                "number left by the last": lambda numbers: numbers[-1],
            },
            runs=100,
            weight=1,
        ),
    ],
    mistakes=[
        Mistake(
            "empty-desk-loses-one",
            "After a departure that leaves nobody, you lose one of the newcomers. The next to be "
            "served came while the desk was idle, and is not among them.",
            _floor_last,
        ),
        Mistake(
            "mean-service-every-time",
            "Your arrivals come as if every job took the mean time, which is M/D/1. A long job "
            "lets in a crowd.",
            lambda rate, times, n, rng: _left_behind(rate, [float(np.mean(times))], n, rng),
        ),
        Mistake(
            "one-service-for-all",
            "You pick one service time and use it for the whole run. Each customer has their own.",
            lambda rate, times, n, rng: _left_behind(rate, [float(rng.choice(times))], n, rng),
        ),
        Mistake(
            "empty-start-recorded",
            "Your list begins with the empty queue, before anyone has left. Its first entry should "
            "be what the first departure leaves behind.",
            lambda rate, times, n, rng: np.append(0, _left_behind(rate, times, n - 1, rng)),
        ),
        Mistake(
            "leaver-counted",
            "Your desk is never empty: you count the customer who has just left.",
            lambda rate, times, n, rng: _left_behind(rate, times, n, rng) + 1,
        ),
        Mistake(
            "exponential-service",
            "Your service times are exponential, with the mean of the list. That is M/M/1: here "
            "each one is an entry of the list itself.",
            lambda rate, times, n, rng: _chain(rate, rng.exponential(np.mean(times), n), rng),
        ),
        Mistake(
            "list-used-in-turn",
            "Your customers take the service times in the order of the list, so two long jobs "
            "never come together. Each is picked at random, whatever came before.",
            lambda rate, times, n, rng: _chain(rate, np.resize(times, n), rng),
        ),
        Mistake(
            "independent-numbers",
            "Your numbers are drawn independently of each other. In a queue, each departure "
            "leaves behind those who were there before, less one, and the newcomers.",
            _unchained,
        ),
        Mistake(
            "arrivals-stop",
            "Your last departure never leaves anyone behind. Arrivals go on after the first "
            "`customers` have come.",
            _door_closed,
        ),
    ],
    hints=[
        "If a departure leaves nobody, the desk idles until someone comes. When that person "
        "leaves in turn, who is still there?",
        "For each customer, pick a service time, then draw a Poisson count whose mean is "
        "`arrival_rate` times that service time.",
        "The number left is those who were already waiting behind this customer, which is never "
        "negative, plus the count that you drew.",
    ],
    meaning="You kept no clock, and yet the histogram of a long run is the share of time at each "
    "number. Compare its mean with ρ + λWq.",
    reasoning="When a service starts, max(N − 1, 0) people are waiting behind it: N − 1 if the "
    "last departure left N ≥ 1, and nobody if the desk was idle. Those who arrive during the "
    "service join them, and their number is Poisson with mean λ times that service's length.",
)


def _root(gaps: Times, service_rate: float) -> float:
    """Newton's method. The function is convex, so from 0 it climbs to the lower root."""
    events, sigma, step = service_rate * np.array(gaps, dtype=float), 0.0, 1.0
    while step > 1e-12:
        terms = np.exp(-events * (1 - sigma))
        step = (terms.mean() - sigma) / (1 - (events * terms).mean())
        sigma += step
    return sigma


def _iterated(gaps: Times, service_rate: float, sigma: float, steps: int) -> float:
    for _ in range(steps):
        sigma = sum(math.exp(-service_rate * (1 - sigma) * gap) for gap in gaps) / len(gaps)
    return sigma


def _arrivals(rng: np.random.Generator, low: float, high: float) -> Case:
    gaps = _log(rng)
    return case(gaps=gaps, service_rate=round(1 / rng.uniform(low, high) / float(np.mean(gaps)), 4))


root_share = Exercise(
    "09-general-service/root-share",
    reference=_root,
    compare=Close(rtol=0, atol=1.5e-4),
    groups=[
        Cases(
            "moderate loads",
            [
                case(gaps=[1, 3], service_rate=1),
                case(gaps=[2], service_rate=1),
                case(gaps=[0.5, 2.75, 1.5], service_rate=1.25),
            ],
            lambda rng: _arrivals(rng, 0.3, 0.75),
            count=5,
        ),
        Edge(
            "a root close to 1",
            [
                case(gaps=[1, 1, 10], service_rate=0.258),
                case(gaps=[0.25] * 9 + [37.75], service_rate=0.258),
            ],
            lambda rng: _arrivals(rng, 0.9, 0.965),
            count=2,
        ),
    ],
    mistakes=[
        Mistake(
            "root-at-one",
            "You found the root at 1, which every G/M/1 equation has. It would mean that everyone "
            "waits, and for ever.",
            lambda gaps, service_rate: 1.0,
        ),
        Mistake(
            "utilization-for-root",
            "That is ρ, the share of time that the server is busy. These arrivals are not "
            "Poisson, and need not see time averages.",
            lambda gaps, service_rate: 1 / (service_rate * np.mean(gaps)),
        ),
        Mistake(
            "mean-inside-exponential",
            "You put the mean gap into the exponential, which turns any arrivals into "
            "appointments. The expectation stands outside it.",
            lambda gaps, service_rate: _root([float(np.mean(gaps))], service_rate),
        ),
        Mistake(
            "stopped-early",
            "You are near the root, but have not reached it. At heavy load the curve runs close "
            "to the diagonal, and each step of an iteration gains very little.",
            lambda gaps, service_rate: _iterated(gaps, service_rate, 0, 50),
            lambda sigma, gaps, service_rate: (
                sigma < 0.9999
                and sigma != round(sigma, 3)
                and abs(sigma - 0.99) > 1e-5
                and abs(sigma - _root(gaps, service_rate)) < 0.05
                and abs(sigma - _iterated(gaps, service_rate, sigma, 1)) < 5e-4
            ),
        ),
        Mistake(
            "search-ends-too-low",
            "Your search ends at 0.99. With bursty arrivals at heavy load, the root lies above "
            "that.",
            lambda gaps, service_rate: min(_root(gaps, service_rate), 0.99),
        ),
    ],
    hints=[
        "For a trial σ, the right side is the average of one exponential for each gap.",
        "The right side less σ is positive below the root that you want, and negative between it "
        "and 1. Search a range that stops just short of 1, or iterate from 0 until nothing moves.",
    ],
    meaning="From this one number follow the distribution that arrivals find, the mean wait and "
    "every percentile of it.",
    reasoning="The average of exp(−μ(1 − σ) × gap), less σ, is positive at 0 and negative just "
    "below 1. A bracketing method on that range cannot land on the false root.",
)
