"""Lesson 06: from a delay target to the links that meet it."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.stations import mm1, mm1_service_rate

Offers = list[tuple[float, float]]


def _traffic(rng: np.random.Generator) -> Case:
    rate, size = 10 * int(rng.integers(20, 200)), 400 * int(rng.integers(2, 30))
    return case(packet_rate=rate, packet_bits=size)


link_speed = Exercise(
    "06-mm1/link-speed",
    reference=lambda rate, bits, target: bits * mm1_service_rate(rate, target),
    groups=[
        Cases(
            "links with traffic",
            [
                case(packet_rate=500, packet_bits=4000, target=0.03),
                case(packet_rate=12.5, packet_bits=850.5, target=0.4),
            ],
            lambda rng: case(**_traffic(rng), target=int(rng.integers(2, 50)) / 1000),
            count=7,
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
        Mistake(
            "larger-of-two-needs",
            "Your link is just fast enough for the traffic, or for one packet alone. Packets "
            "queue, so it needs a margin on top of the traffic.",
            lambda rate, bits, target: bits * max(rate, 1 / target),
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
    plans = itertools.product(range(len(offers)), range(1, 151))
    by_cost = sorted(plans, key=lambda plan: offers[plan[0]][1] * plan[1])
    return next(plan for plan in by_cost if enough(offers[plan[0]][0], plan[1]))


def _plan(rate: float, bits: float, offers: Offers, deadline: float, share: float) -> tuple:
    usable = [speed / bits + math.log(1 - share) / deadline for speed, _ in offers]
    plans = [(offer, math.ceil(rate / each)) for offer, each in enumerate(usable) if each > 0]
    return min(plans, key=lambda plan: offers[plan[0]][1] * plan[1])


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
    rates = margin + traffic["packet_rate"] * rng.uniform([0.1, 0.3, 0.6], [0.3, 0.6, 1.5])
    rates = np.append(margin * rng.uniform(0.4, 0.8), rates) if with_dud else rates
    offers = [
        (int(round(rate * traffic["packet_bits"], -3)), 1 + int(rate * rng.uniform(0.08, 0.14)))
        for rate in rng.permutation(rates)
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

# It takes 113 links, each of which can carry less than one packet a second.
_TRICKLE = case(
    packet_rate=109.5,
    packet_bits=11.75,
    offers=[(10, 5.75), (25, 2.5), (25, 2.25)],
    deadline=2,
    fraction=0.9,
)


def _among_the_usable(
    rate: float, bits: float, offers: Offers, deadline: float, share: float
) -> tuple:
    usable = [offer for offer in offers if offer[0] / bits > -math.log(1 - share) / deadline]
    return _plan(rate, bits, usable, deadline, share)


cheapest_plan = Exercise(
    "06-mm1/cheapest-plan",
    reference=_plan,
    compare=Verify(_plan_objection),
    allows=[mm1],
    groups=[
        Cases("price lists", [_OFFICE, _NEAR_MISS], _market, weight=3),
        Edge(
            "an offer too slow in any number, or a plan of many links",
            [_TRICKLE],
            lambda rng: _market(rng, with_dud=True),
            count=2,
        ),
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
        Mistake(
            "index-among-the-usable",
            "Your index counts only the offers that are fast enough. It should be the offer's "
            "place in `offers`.",
            _among_the_usable,
        ),
        Mistake(
            "bits-for-packets",
            "You take a link's speed as its service rate. The speed is in bits a second, and λ "
            "and μ count packets.",
            lambda rate, bits, offers, deadline, fraction: _plan(
                rate, 1, offers, deadline, fraction
            ),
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
