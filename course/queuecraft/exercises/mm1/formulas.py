"""Lesson 06: what the formulas say about a given link."""

import math
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.stations import mm1


def _rates(rng: np.random.Generator, low: float = 0.3, high: float = 0.95) -> Case:
    service_rate = int(rng.integers(4, 60))
    arrival_rate = round(service_rate * rng.uniform(low, high), 1)
    return case(arrival_rate=arrival_rate, service_rate=service_rate)


def _lacks_the_far_tail(got: float, arrival_rate: float, service_rate: float, room: int) -> bool:
    """The states from n upwards hold ρⁿ, so what a shortened sum lacks is a whole power of ρ."""
    rho = arrival_rate / service_rate
    power = math.log(rho ** (room + 1) - got, rho)
    return power >= 50 and abs(power - round(power)) < 1e-4


overflow = Exercise(
    "06-mm1/overflow",
    reference=lambda lam, mu, room: mm1(lam, mu).tail(room),
    groups=[
        Cases(
            "ordinary buffers",
            [
                case(arrival_rate=3, service_rate=4, room=2),
                case(arrival_rate=2.475, service_rate=2.5, room=120),
            ],
            lambda rng: case(**_rates(rng, 0.55), room=int(rng.integers(1, 15))),
            count=7,
        ),
        Edge("no room at all", draw=lambda rng: case(**_rates(rng), room=0)),
    ],
    mistakes=[
        Mistake(
            "at-least-for-more-than",
            "You have the probability of `room` packets or more. With exactly `room` present, "
            "they all still fit.",
            lambda lam, mu, room: (lam / mu) ** room,
        ),
        Mistake(
            "one-state-for-tail",
            "You have the probability of one state alone. Every larger backlog overflows too.",
            lambda lam, mu, room: (1 - lam / mu) * (lam / mu) ** (room + 1),
        ),
        Mistake(
            "complement",
            "You have the probability that the packets do fit.",
            lambda lam, mu, room: 1 - (lam / mu) ** (room + 1),
        ),
        Mistake(
            "finite-buffer",
            "That is the share of packets lost by a router that has only `room` places. This one "
            "loses none: the others spill over, and the queue has no limit.",
            lambda lam, mu, room: (
                (1 - lam / mu) * (lam / mu) ** room / (1 - (lam / mu) ** (room + 1))
            ),
        ),
        Mistake(
            "sum-cut-short",
            "Your sum stops at a fixed number of packets. On a busy link the states beyond it "
            "still count: the series has no last term.",
            lambda lam, mu, room: (lam / mu) ** (room + 1) - (lam / mu) ** 1000,
            symptom=_lacks_the_far_tail,
        ),
    ],
    hints=[
        "Which states n overflow? Write down the first three.",
        "Add (1 − ρ) ρⁿ over those states. Take out the first term as a factor, and a geometric "
        "series is left.",
    ],
    meaning="Each further place multiplies the overflow probability by ρ: a little memory goes "
    "far on a quiet link, and hardly helps on a busy one.",
    reasoning="The overflowing states are n = room + 1, room + 2, … Their probabilities add up to "
    "(1 − ρ) ρ^(room + 1) (1 + ρ + ρ² + …), and the series cancels the factor 1 − ρ.",
)


def _measures(lam: float, mu: float) -> dict[str, float]:
    if lam >= mu:
        return dict.fromkeys(["L", "Lq", "W", "Wq"], math.inf)
    q = mm1(lam, mu)
    return {"L": q.mean_number, "Lq": q.mean_queue, "W": q.mean_response, "Wq": q.mean_wait}


def _unguarded(lam: float, mu: float) -> dict[str, float]:
    w = 1 / (mu - lam)
    return {"L": lam * w, "Lq": lam * (w - 1 / mu), "W": w, "Wq": w - 1 / mu}


def _but(**wrong: Callable[[float, float], float]) -> Callable[[float, float], dict[str, float]]:
    """The right measures, but for those that are named."""
    return lambda lam, mu: _measures(lam, mu) | {key: f(lam, mu) for key, f in wrong.items()}


_LINKS = [case(arrival_rate=lam, service_rate=mu) for lam, mu in ((3, 4), (2.65, 2.75), (2, 7))]

measures = Exercise(
    "06-mm1/measures",
    reference=_measures,
    groups=[
        *(Cases(key, _LINKS, _rates, 3, 1, only=[key]) for key in ["L", "W", "Wq", "Lq"]),
        Edge("more arrivals than the link can send", draw=lambda rng: _rates(rng, 1.1, 2)),
        Edge("arrivals exactly at the link's rate", [case(arrival_rate=4, service_rate=4)]),
    ],
    mistakes=[
        Mistake(
            "negative-when-unstable",
            "The formulas come from a series that converges only for ρ < 1. Beyond that they "
            "still give numbers, or divide by zero, but describe nothing.",
            _unguarded,
        ),
        Mistake(
            "little-with-service-rate",
            "You divide the numbers by the service rate to get the times. The rate in Little's "
            "law is that at which packets pass through.",
            _but(
                W=lambda lam, mu: lam / mu / (mu - lam),
                Wq=lambda lam, mu: (lam / mu) ** 2 / (mu - lam),
            ),
            # Its W alone is that of the next mistake.
            symptom=lambda got, arrival_rate, service_rate: all(
                math.isclose(got[time] * service_rate, got[number])
                for time, number in (("W", "L"), ("Wq", "Lq"))
            ),
        ),
        Mistake(
            "wait-for-response",
            "Your W is the time spent waiting in line. A packet also spends time being sent.",
            _but(W=lambda lam, mu: lam / mu / (mu - lam)),
        ),
        Mistake(
            "response-for-wait",
            "Your Wq is the whole response time. A packet that is being sent is no longer waiting.",
            _but(Wq=lambda lam, mu: 1 / (mu - lam)),
        ),
        Mistake(
            "always-one-in-service",
            "Your Lq takes one whole packet from L, as if one were always being sent. "
            "Some of the time the link is idle.",
            _but(Lq=lambda lam, mu: lam / (mu - lam) - 1),
        ),
        Mistake(
            "queue-for-system",
            "Your L leaves out the packet that is being sent.",
            _but(L=lambda lam, mu: lam**2 / mu / (mu - lam)),
        ),
        Mistake(
            "floor-on-the-mean",
            "Your Lq is max(L − 1, 0). That rule holds for the number present at each moment, but "
            "not for its mean: some of the time the link is idle.",
            _but(Lq=lambda lam, mu: max(lam / (mu - lam) - 1, 0)),
        ),
    ],
    hints=[
        "A response time is a wait followed by a transmission. How long is the mean transmission?",
        "Little's law holds for any part of a system. Draw the box around the buffer alone.",
        "Deal with λ ≥ μ first. Then W = 1/(μ − λ), Wq = W − 1/μ, and each number is λ times "
        "the matching time.",
    ],
    meaning="Notice that L − Lq = ρ, the mean number of packets in transmission. Run the next "
    "explorer to see your W on the curve.",
    reasoning="The geometric law gives L = ρ/(1 − ρ), and Little's law W = L/λ. Taking away the "
    "mean transmission time 1/μ leaves Wq, and Little's law for the buffer alone gives Lq = λ Wq. "
    "None of this holds for λ ≥ μ, so that case comes first.",
)


def _percentile_case(rng: np.random.Generator) -> Case:
    return case(**_rates(rng, 0.55, 0.9), fraction=float(rng.choice([0.6, 0.9, 0.95, 0.99, 0.999])))


wait_percentile = Exercise(
    "06-mm1/wait-percentile",
    reference=lambda lam, mu, fraction: mm1(lam, mu).wait_percentile(fraction),
    groups=[
        Cases(
            "percentiles above zero",
            [
                case(arrival_rate=3, service_rate=4, fraction=0.9),
                case(arrival_rate=1.5, service_rate=2.5, fraction=0.75),
            ],
            _percentile_case,
            count=7,
        ),
        Edge(
            "so many never wait that the percentile is 0",
            [case(arrival_rate=1, service_rate=4, fraction=0.5)],
            lambda rng: case(**_rates(rng, 0.1, 0.35), fraction=round(rng.uniform(0.2, 0.55), 2)),
            compare=Close(atol=1e-9),
        ),
    ],
    mistakes=[
        Mistake(
            "response-for-wait",
            "That is the percentile of the response time. The wait's tail starts lower, because "
            "some packets do not wait at all.",
            lambda lam, mu, fraction: -math.log(1 - fraction) / (mu - lam),
        ),
        Mistake(
            "wait-taken-as-exponential",
            "You treat the wait as an exponential with mean Wq. It is not one: it has a lump of "
            "probability at zero, and those who do wait, wait longer than Wq on average.",
            lambda lam, mu, fraction: -math.log(1 - fraction) * lam / mu / (mu - lam),
        ),
        Mistake(
            "atom-at-zero",
            "No packet waits for a negative time. Here the packets that find the link idle are "
            "already more than the fraction asked for.",
            lambda lam, mu, fraction: math.log(lam / mu / (1 - fraction)) / (mu - lam),
        ),
    ],
    hints=[
        "If a fraction 0.9 waits no longer than t, what share waits longer than t?",
        "Set the wait's tail equal to 1 − fraction and take logarithms.",
        "The tail is never above ρ. If 1 − fraction is, then t = 0 is already enough.",
    ],
    meaning="On a quiet link the median wait is zero while the mean is not. One number seldom "
    "describes a delay.",
    reasoning="Solving ρ exp(−(μ − λ) t) = 1 − fraction gives t = ln(ρ/(1 − fraction))/(μ − λ). "
    "That is negative when the share 1 − ρ who never wait already exceeds the fraction, and then "
    "the percentile is 0.",
)
