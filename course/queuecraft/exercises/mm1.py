"""The exercises of lesson 06."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from queuecraft.checking import (
    Cases,
    Close,
    Edge,
    Exercise,
    Mistake,
    Question,
    Statistical,
    Verify,
    case,
    quiz,
)
from queuecraft.checking.cases import Case
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.general import Exponential
from queuecraft.solvers.stations import mm1, mm1_service_rate

Offers = list[tuple[float, float]]


def _rates(rng: np.random.Generator, low: float = 0.3, high: float = 0.95) -> Case:
    service_rate = int(rng.integers(4, 60))
    arrival_rate = round(service_rate * rng.uniform(low, high), 1)
    return case(arrival_rate=arrival_rate, service_rate=service_rate)


overflow = Exercise(
    "06-mm1/overflow",
    reference=lambda lam, mu, room: mm1(lam, mu).tail(room),
    groups=[
        Cases(
            "ordinary buffers",
            [case(arrival_rate=3, service_rate=4, room=2)],
            lambda rng: case(**_rates(rng, 0.55), room=int(rng.integers(1, 15))),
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


_THREE_OF_FOUR = [case(arrival_rate=3, service_rate=4)]

measures = Exercise(
    "06-mm1/measures",
    reference=_measures,
    groups=[
        *(Cases(key, _THREE_OF_FOUR, _rates, 5, 1, only=[key]) for key in ["L", "W", "Wq", "Lq"]),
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
            [case(arrival_rate=3, service_rate=4, fraction=0.9)],
            _percentile_case,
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


def _waits(lam: float, mu: float, packets: int, rng: np.random.Generator) -> np.ndarray:
    return simulate_queue(Exponential(lam), Exponential(mu), packets, rng=rng).wait


def _no_floor(lam: float, mu: float, packets: int, rng: np.random.Generator) -> np.ndarray:
    steps = rng.exponential(1 / mu, packets - 1) - rng.exponential(1 / lam, packets - 1)
    return np.append(0, np.cumsum(steps))


def _responses(lam: float, mu: float, packets: int, rng: np.random.Generator) -> np.ndarray:
    return simulate_queue(Exponential(lam), Exponential(mu), packets, rng=rng).response


def _no_backlog(lam: float, mu: float, packets: int, rng: np.random.Generator) -> np.ndarray:
    steps = rng.exponential(1 / mu, packets - 1) - rng.exponential(1 / lam, packets - 1)
    return np.append(0, np.maximum(steps, 0))


def _independent(lam: float, mu: float, packets: int, rng: np.random.Generator) -> np.ndarray:
    return rng.exponential(1 / (mu - lam), packets) * (rng.random(packets) < lam / mu)


_WAIT_STATISTICS: dict[str, Callable[[Any], Any]] = {
    "mean wait": np.mean,
    "share of packets that did not wait": lambda waits: np.mean(np.abs(waits) < 1e-9),
    "size of the change from one wait to the next": lambda waits: np.abs(np.diff(waits)).mean(),
}

simulate = Exercise(
    "06-mm1/simulate",
    reference=_waits,
    groups=[
        Statistical(
            "a link at moderate load",
            case(arrival_rate=3, service_rate=5, packets=600),
            _WAIT_STATISTICS,
        ),
        Statistical(
            "a busy link, starting empty",
            case(arrival_rate=0.45, service_rate=0.5, packets=100),
            _WAIT_STATISTICS | {"wait of the first packet": lambda waits: waits[0]},
            runs=30,
            weight=1,
        ),
    ],
    mistakes=[
        Mistake(
            "no-floor",
            "Your waits go negative. A link that stands idle cannot save that time up for "
            "later packets.",
            _no_floor,
        ),
        Mistake(
            "rate-as-scale",
            "Your gaps are short where they should be long. `rng.exponential` takes the mean, "
            "and you were given rates.",
            lambda lam, mu, packets, rng: _waits(1 / lam, 1 / mu, packets, rng),
        ),
        Mistake(
            "response-for-wait",
            "These are response times: even a packet that finds the link idle is charged for "
            "its own transmission.",
            _responses,
        ),
        Mistake(
            "backlog-forgotten",
            "Each of your packets waits only for its predecessor's transmission. That predecessor "
            "may itself have had to wait.",
            _no_backlog,
        ),
        Mistake(
            "independent-waits",
            "Your waits have the right law but are independent of each other. In a queue, a long "
            "wait is followed by another.",
            _independent,
        ),
        Mistake(
            "first-packet-waits",
            "Your first packet waits for one that came before it. The link starts empty.",
            lambda lam, mu, packets, rng: _waits(lam, mu, packets + 1, rng)[1:],
        ),
    ],
    hints=[
        "Keep one number as you go: the time at which the link will next be free.",
        "A packet starts at the later of its own arrival and that time.",
        "For each packet: advance the clock by `rng.exponential(1 / arrival_rate)`, work out the "
        "start, record its wait, and set the free time to the start plus a service time.",
    ],
    meaning="Nothing in your loop needs exponential times. Change how they are drawn, and it "
    "simulates queues for which no formula is known.",
    reasoning="First come, first served means that a packet starts when it has arrived and its "
    "predecessor has left, whichever is later. So the clock and the last departure time are all "
    "the state that the simulation needs.",
)

concepts = quiz(
    "06-mm1/concepts",
    [
        Question(
            "c",
            "ρ is unchanged, so L is too; the same film runs at twice the speed.",
            {
                "a": "The law of N depends on ρ alone, but W is a time. Apply Little's law with "
                "the new λ.",
                "b": "Twice as many packets come, but each stays for a different time. What does "
                "the law of N depend on?",
                "d": "L = ρ/(1 − ρ), and doubling both rates does nothing to their ratio.",
            },
        ),
        Question(
            "b",
            "The response time is exponential, so it has no memory.",
            {
                "a": "That would hold if every packet took exactly the mean. Having lasted this "
                "long is evidence of a long queue.",
                "c": "That happens with heavy-tailed delays. Look again at the law of the "
                "response time.",
            },
        ),
        Question(
            "c",
            "A random walk without drift keeps returning to zero, but wanders ever further.",
            {
                "a": "It would if packets came like clockwork. With randomness the link is "
                "sometimes idle, and that time is never won back.",
                "b": "Steady growth needs λ > μ. Here a step down is as likely as a step up.",
            },
        ),
    ],
    meaning="Each of these catches out people who size real systems.",
    hints=["For 1, write L and W in terms of ρ and μ. For 3, set ρ to 1 in the first explorer."],
)


def _traffic(rng: np.random.Generator) -> Case:
    rate, size = 10 * int(rng.integers(20, 200)), 400 * int(rng.integers(2, 30))
    return case(packet_rate=rate, packet_bits=size)


link_speed = Exercise(
    "06-mm1/link-speed",
    reference=lambda rate, bits, target: bits * mm1_service_rate(rate, target),
    groups=[
        Cases(
            "links with traffic",
            [case(packet_rate=500, packet_bits=4000, target=0.03)],
            lambda rng: case(**_traffic(rng), target=int(rng.integers(2, 50)) / 1000),
        ),
        Edge("a link with no traffic", [case(packet_rate=0, packet_bits=4000, target=0.02)]),
    ],
    mistakes=[
        Mistake(
            "packets-for-bits",
            "That is a service rate, in packets a second. Links are sold in bits a second.",
            lambda rate, bits, target: rate + 1 / target,
        ),
        Mistake(
            "bits-for-packets",
            "You treat each bit as a customer. It is packets that queue, so λ and μ count packets.",
            lambda rate, bits, target: rate * bits + 1 / target,
        ),
        Mistake(
            "no-queueing",
            "That speed sends one packet within the target on an empty link. It leaves out the "
            "other traffic.",
            lambda rate, bits, target: bits / target,
        ),
        Mistake(
            "wait-for-response",
            "Your link brings the wait down to the target. The target includes transmission.",
            lambda rate, bits, target: bits * (rate + math.sqrt(rate**2 + 4 * rate / target)) / 2,
        ),
    ],
    hints=[
        "Work in packets a second until the last step.",
        "Set W equal to the target and solve for μ. Then turn μ packets into bits.",
    ],
    meaning="The speed is the traffic plus a margin, and the margin does not depend on the "
    "traffic. That is why big links can safely run hotter than small ones.",
    reasoning="W = 1/(μ − λ) equals the target when μ = λ + 1/target packets a second, and each "
    "packet takes `packet_bits` bits of the link's speed.",
)


def _on_time(rate: float, service_rate: float, deadline: float) -> float:
    return 1 - mm1(rate, service_rate).response_tail(deadline) if rate < service_rate else 0.0


def _cheapest(offers: Offers, enough: Callable[[float, int], bool]) -> tuple[int, int]:
    """The cheapest (offer, links) for which `enough(speed, links)`, in order of cost."""
    plans = itertools.product(range(len(offers)), range(1, 101))
    by_cost = sorted(plans, key=lambda plan: offers[plan[0]][1] * plan[1])
    return next(plan for plan in by_cost if enough(offers[plan[0]][0], plan[1]))


def _plan(rate: float, bits: float, offers: Offers, deadline: float, share: float) -> tuple:
    return _cheapest(offers, lambda v, m: _on_time(rate / m, v / bits, deadline) >= share)


def _plan_objection(
    plan: np.ndarray,
    best: np.ndarray,
    packet_rate: float,
    packet_bits: float,
    offers: Offers,
    deadline: float,
    fraction: float,
) -> str | None:
    offer, links = plan
    if offer not in range(len(offers)) or links < 1 or links % 1:
        return "That should be the index of an offer, then a whole number of links, 1 or more."
    speed, price = offers[int(offer)]
    on_time = _on_time(packet_rate / links, speed / packet_bits, deadline)
    if on_time < fraction:
        return f"With that plan {on_time:.3%} of packets are on time, and {fraction:.1%} must be."
    least = offers[int(best[0])][1] * best[1]
    if price * links > least:
        return f"That meets the target at a cost of {price * links:g}, but {least:g} is enough."
    return None


def _dud_kept(rate: float, bits: float, offers: Offers, deadline: float, share: float) -> tuple:
    margin = -math.log(1 - share) / deadline
    links = [max(1, math.ceil(rate / (speed / bits - margin))) for speed, _ in offers]
    return min(enumerate(links), key=lambda plan: offers[plan[0]][1] * plan[1])


def _is_dud(
    plan: np.ndarray,
    packet_rate: float,
    packet_bits: float,
    offers: Offers,
    deadline: float,
    fraction: float,
) -> bool:
    return plan[0] in range(len(offers)) and (
        offers[int(plan[0])][0] / packet_bits <= -math.log(1 - fraction) / deadline
    )


def _market(rng: np.random.Generator, with_dud: bool = False) -> Case:
    traffic, deadline = _traffic(rng), int(rng.integers(10, 60)) / 1000
    fraction = float(rng.choice([0.9, 0.99, 0.999]))
    margin = -math.log(1 - fraction) / deadline
    rates = margin + traffic["packet_rate"] * np.sort(rng.uniform([0.1, 0.3, 0.6], [0.3, 0.6, 1.5]))
    rates = np.append(margin * rng.uniform(0.4, 0.8), rates) if with_dud else rates
    offers = [
        (int(round(rate * traffic["packet_bits"], -3)), 1 + int(rate * rng.uniform(0.08, 0.14)))
        for rate in rates
    ]
    return case(**traffic, offers=offers, deadline=deadline, fraction=fraction)


_OFFICE = case(
    packet_rate=500,
    packet_bits=4000,
    offers=[(1_000_000, 25), (2_200_000, 60), (3_000_000, 110)],
    deadline=0.05,
    fraction=0.99,
)

# The first offer starts 99% of packets within the deadline, but finishes slightly fewer.
_NEAR_MISS = case(**{**_OFFICE, "offers": [(2_360_000, 70), (2_400_000, 80)]})

cheapest_plan = Exercise(
    "06-mm1/cheapest-plan",
    reference=_plan,
    compare=Verify(_plan_objection),
    allows=[mm1],
    groups=[
        Cases("price lists", [_OFFICE, _NEAR_MISS], _market, weight=3),
        Edge("an offer too slow in any number", draw=lambda rng: _market(rng, with_dud=True)),
    ],
    mistakes=[
        Mistake(
            "mean-for-percentile",
            "Your plan brings the mean response time under the deadline. Many packets take "
            "longer than the mean.",
            lambda rate, bits, offers, deadline, fraction: _cheapest(
                offers, lambda speed, links: speed / bits - rate / links >= 1 / deadline
            ),
        ),
        Mistake(
            "links-pooled",
            "You add the links up into one fast link. Each is a queue of its own, and a packet "
            "gets the speed of only one.",
            lambda rate, bits, offers, deadline, fraction: _cheapest(
                offers,
                lambda speed, links: _on_time(rate, links * speed / bits, deadline) >= fraction,
            ),
        ),
        Mistake(
            "wait-for-response",
            "Your plan gets enough packets started by the deadline. They have to be finished.",
            lambda rate, bits, offers, deadline, fraction: _cheapest(
                offers,
                lambda speed, links: (
                    rate / links < speed / bits
                    and mm1(rate / links, speed / bits).wait_tail(deadline) <= 1 - fraction
                ),
            ),
        ),
        Mistake(
            "too-slow-offer-kept",
            "That offer misses the target even with no other traffic, so no number of its links "
            "is enough.",
            _dud_kept,
            symptom=_is_dud,
        ),
    ],
    hints=[
        "With m links, each is an M/M/1 queue with arrival rate λ/m and its own μ.",
        "The target says that μ − λ/m must be at least some margin. Get that margin from the "
        "response time's tail.",
        "Skip any offer whose μ is not above the margin. For each other one, find the least whole "
        "m that leaves the margin, and keep the cheapest.",
    ],
    meaning="Every link that you buy must carry its own margin. Small links win only when they "
    "are much cheaper for each bit.",
    reasoning="A share `fraction` is on time when exp(−(μ − λ/m) × deadline) ≤ 1 − fraction, that "
    "is, when μ − λ/m ≥ −ln(1 − fraction)/deadline. An offer whose μ is below that margin fails "
    "even with no traffic. For the others, round λ/(μ − margin) up to get m, and compare costs.",
)
