"""Lesson 11: queues in a line."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from queuecraft.checking import (
    Cases,
    Edge,
    Exercise,
    Mistake,
    Statistical,
    Verify,
    case,
)
from queuecraft.checking.cases import Case
from queuecraft.exercises.steps import STEP_STATISTICS
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.general import Coxian, Exponential
from queuecraft.solvers.networks import tandem

Offers = list[tuple[float, float]]


def _line(lam: float, rates: list[float], state: list[int]) -> tuple[float, float]:
    network = tandem(lam, rates)
    return network.probability(state), network.total_response


def _fed_at_service_rate(lam: float, rates: list[float], state: list[int]) -> tuple[float, float]:
    probability, delay = 1.0, 0.0
    for mu, n in zip(rates, state, strict=True):
        probability *= (1 - lam / mu) * (lam / mu) ** n
        delay += 1 / (mu - lam)
        lam = mu
    return probability, delay


def _nodes(rng: np.random.Generator) -> Case:
    lam, nodes = int(rng.integers(5, 20)), int(rng.integers(2, 5))
    rates = lam + 1 + rng.choice(2 * lam, nodes, replace=False)
    state = rng.integers(0, 4, nodes)
    return case(arrival_rate=lam, service_rates=rates.tolist(), state=state.tolist())


_LINES = [
    case(arrival_rate=2, service_rates=[4, 3], state=[1, 0]),
    case(arrival_rate=2.5, service_rates=[20.5, 8.5, 12.5], state=[0, 1, 0]),
    case(arrival_rate=3, service_rates=[5, 4, 5], state=[2, 2, 1]),
]

line = Exercise(
    "11-burke/tandem",
    reference=_line,
    groups=[
        Cases("the probability", _LINES, _nodes, count=3, only=[0]),
        Cases("the mean time", _LINES, _nodes, count=3, only=[1]),
        Edge("a single node", [case(arrival_rate=3, service_rates=[5], state=[2])], weight=0.5),
    ],
    mistakes=[
        Mistake(
            "departures-at-rate-mu",
            "You feed each node at the service rate of the one before. A server sends at that "
            "rate only while it is busy.",
            _fed_at_service_rate,
        ),
        Mistake(
            "bottleneck-only",
            "That is the time at the slowest node. It sets the most that the line can carry, "
            "but a packet spends time at every node.",
            lambda lam, rates, state: (_line(lam, rates, state)[0], 1 / (min(rates) - lam)),
        ),
        Mistake(
            "waits-only",
            "You add up the waits. The trip includes the service at each node.",
            lambda lam, rates, state: (
                _line(lam, rates, state)[0],
                sum(lam / mu / (mu - lam) for mu in rates),
            ),
        ),
        Mistake(
            "at-least-for-exactly",
            "That is the probability of at least that many packets at each node.",
            lambda lam, rates, state: (
                math.prod((lam / mu) ** n for mu, n in zip(rates, state, strict=True)),
                _line(lam, rates, state)[1],
            ),
        ),
        Mistake(
            "node-found-by-rate",
            "You look a node up by its rate, which finds the first node with that rate. Two nodes "
            "may be equally fast.",
            lambda lam, rates, state: _line(lam, rates, [state[rates.index(mu)] for mu in rates]),
        ),
    ],
    hints=[
        "At what rate do packets reach the last node?",
        "Treat each node as an M/M/1 queue of its own. Multiply the probabilities, and add the "
        "mean response times.",
    ],
    meaning="A chain with one dimension for every node has been solved without writing down "
    "any of its balance equations.",
    reasoning="Every node has Poisson arrivals at the same rate λ. The numbers at the nodes are "
    "independent, so the geometric distributions multiply, and the means 1/(μ − λ) add.",
)


def _second(lam: float, mu0: float, mu1: float, count: int, rng: np.random.Generator) -> np.ndarray:
    first = simulate_queue(Exponential(lam), Exponential(mu0), count, rng=rng)
    return simulate_queue(first.departure, first.size * mu0 / mu1).response


def _fresh(lam: float, mu0: float, mu1: float, count: int, rng: np.random.Generator) -> list[float]:
    now, first, second, responses = 0.0, 0.0, 0.0, []
    for gap, one, other in rng.exponential([1 / lam, 1 / mu0, 1 / mu1], (count, 3)).tolist():
        now += gap
        first = max(now, first) + one
        second = max(first, second) + other
        responses.append(second - first)
    return responses


def _whole(lam: float, mu0: float, mu1: float, count: int, rng: np.random.Generator) -> np.ndarray:
    first = simulate_queue(Exponential(lam), Exponential(mu0), count, rng=rng)
    return first.response + simulate_queue(first.departure, first.size * mu0 / mu1).response


def _waits(lam: float, mu0: float, mu1: float, count: int, rng: np.random.Generator) -> np.ndarray:
    first = simulate_queue(Exponential(lam), Exponential(mu0), count, rng=rng)
    return simulate_queue(first.departure, first.size * mu0 / mu1).wait


_LINK_STATISTICS: dict[str, Callable[..., float]] = {
    "mean response time": np.mean,
    "size of the change from one response time to the next": lambda t: np.abs(np.diff(t)).mean(),
    "share of packets that were quicker than the one before": lambda t: np.mean(np.diff(t) < -1e-7),
}


def _no_first_queue(
    lam: float, mu0: float, mu1: float, count: int, rng: np.random.Generator
) -> list[float]:
    now, second, responses = 0.0, 0.0, []
    for gap, length in rng.exponential([1 / lam, 1], (count, 2)).tolist():
        now += gap
        first = now + length / mu0
        second = max(first, second) + length / mu1
        responses.append(second - first)
    return responses


two_links = Exercise(
    "11-burke/two-links",
    reference=_second,
    allows=[Exponential],  # an earlier lesson's, and not what is asked
    groups=[
        Statistical(
            "equal links",
            case(arrival_rate=2.1, first_rate=2.8, second_rate=2.8, packets=400),
            _LINK_STATISTICS,
        ),
        Statistical(
            "a second link that falls behind",
            case(arrival_rate=2.5, first_rate=12.5, second_rate=1.25, packets=300),
            STEP_STATISTICS | {"response time of the first packet": lambda t: t[0]},
        ),
    ],
    mistakes=[
        Mistake(
            "fresh-length",
            "Your second link behaves like an M/M/1 queue, as it would if each packet drew a "
            "new length there, or had not been through the first link at all.",
            _fresh,
        ),
        Mistake(
            "whole-trip",
            "These are the times through both links. The clock should start when a packet "
            "reaches the second.",
            _whole,
        ),
        Mistake(
            "wait-for-response",
            "These are the waits at the second link. The response time includes being sent.",
            _waits,
        ),
        Mistake(
            "same-time-on-both",
            "Your packets take as long on the second link as on the first. They keep their "
            "length, but the links have their own speeds.",
            lambda lam, mu0, mu1, count, rng: _second(lam, mu0, mu0, count, rng),
        ),
        Mistake(
            "no-queue-at-the-first-link",
            "Your packets never wait at the first link: each reaches the second a sending time "
            "after it arrives. The first link has a queue too.",
            _no_first_queue,
        ),
        Mistake(
            "rate-as-scale",
            "Your packets arrive too seldom. `rng.exponential` takes the mean gap, and you were "
            "given a rate.",
            lambda lam, mu0, mu1, count, rng: _second(1 / lam, mu0, mu1, count, rng),
        ),
        Mistake(
            "sorted-times",
            "Your response times are sorted by size. They should be in the order of the packets.",
            lambda *arguments: np.sort(_second(*arguments)),
        ),
        Mistake(
            "warm-up-discarded",
            "Your first packet already finds a queue, as if earlier ones had been left out as a "
            "warm-up. Both links start empty, and every packet counts.",
            lambda lam, mu0, mu1, count, rng: _second(lam, mu0, mu1, count + 20, rng)[20:],
        ),
    ],
    hints=[
        "Draw the arrival times and the lengths once. The first link's departure times are the "
        "second link's arrival times.",
        "Keep the time at which the last packet left each link. A packet leaves a link at the "
        "later of that and its own arrival there, plus its length over the link's rate.",
    ],
    meaning="Plot a run with equal rates. You will see flat stretches: trains of packets, each "
    "held up for as long as the long packet at their head.",
    reasoning="Each link follows the usual rule of one first-come server. All that ties them "
    "together is that one's departures are the other's arrivals, and that the same length is "
    "used twice.",
)


def _late(first: float, second: float, deadline: float) -> float:
    """P(T > deadline) for two exponential stages with these spare rates."""
    if min(first, second) <= 0:
        return 1.0
    return float(Coxian([first, second], [1]).tail(deadline))


def _chooser(late: Callable[[float, float, float], float]) -> Callable[..., tuple[int, int]]:
    """A search, in order of cost, that believes `late`."""

    def choose(
        lam: float, firewalls: Offers, links: Offers, deadline: float, fraction: float
    ) -> tuple[int, int]:
        pairs = itertools.product(range(len(firewalls)), range(len(links)))
        return next(
            (i, j)
            for i, j in sorted(pairs, key=lambda pair: firewalls[pair[0]][1] + links[pair[1]][1])
            if late(firewalls[i][0] - lam, links[j][0] - lam, deadline) <= 1 - fraction
        )

    return choose


def _if_stable(late: Callable[[float, float, float], float]) -> Callable[..., tuple[int, int]]:
    return _chooser(lambda x, y, t: late(x, y, t) if min(x, y) > 0 else 1.0)


def _unequal(first: float, second: float, deadline: float) -> float:
    one, other = math.exp(-first * deadline), math.exp(-second * deadline)
    return (second * one - first * other) / (second - first)


def _each_alone(
    lam: float, firewalls: Offers, links: Offers, deadline: float, fraction: float
) -> list[int]:
    needed = lam - math.log(1 - fraction) / deadline
    return [
        min((price, i) for i, (rate, price) in enumerate(offers) if rate >= needed)[1]
        for offers in (firewalls, links)
    ]


def _pair_objection(
    pair: np.ndarray,
    best: np.ndarray,
    arrival_rate: float,
    firewalls: Offers,
    links: Offers,
    deadline: float,
    fraction: float,
) -> str | None:
    if pair[0] not in range(len(firewalls)) or pair[1] not in range(len(links)):
        return "That should be the index of a firewall, then the index of a link."
    (mu0, price0), (mu1, price1) = firewalls[int(pair[0])], links[int(pair[1])]
    if min(mu0, mu1) <= arrival_rate:
        return "That pair cannot keep up with the traffic."
    on_time = 1 - _late(mu0 - arrival_rate, mu1 - arrival_rate, deadline)
    if on_time < fraction - 1e-9:
        return f"With that pair {on_time:.3%} of packets are on time, and {fraction:.1%} must be."
    least = firewalls[int(best[0])][1] + links[int(best[1])][1]
    if price0 + price1 > least:
        return f"That meets the target at a cost of {price0 + price1:g}, but {least:g} is enough."
    return None


def _market(rng: np.random.Generator) -> Case:
    """Firewalls have even rates and links odd ones. The fastest pair always meets the target."""
    lam, deadline = 10 * int(rng.integers(20, 100)), int(rng.integers(20, 80)) / 1000
    lists = []
    for parity in (0, 1):
        margins = rng.uniform([2, 4, 6.5, 12], [3.5, 6, 10, 16])
        rates = lam + 2 * (margins / deadline // 2) + parity
        prices = 10 + margins * rng.uniform(3, 8) + rng.uniform(0, 5, 4)
        lists.append([(int(rate), int(price)) for rate, price in zip(rates, prices, strict=True)])
    fraction = float(rng.choice([0.9, 0.99, 0.999]))
    return case(
        arrival_rate=lam, firewalls=lists[0], links=lists[1], deadline=deadline, fraction=fraction
    )


def _office(firewalls: Offers, links: Offers) -> Case:
    return case(arrival_rate=500, firewalls=firewalls, links=links, deadline=0.05, fraction=0.99)


def _among_the_stable(
    lam: float, firewalls: Offers, links: Offers, deadline: float, fraction: float
) -> tuple[int, int]:
    kept = ([offer for offer in offers if offer[0] > lam] for offers in (firewalls, links))
    return _chooser(_late)(lam, *kept, deadline, fraction)


cheapest_pair = Exercise(
    "11-burke/cheapest-pair",
    reference=_chooser(_late),
    compare=Verify(_pair_objection),
    allows=[Coxian],  # an earlier lesson's, and not what is asked
    groups=[
        Cases(
            "price lists",
            [
                _office([(600, 30), (700, 45), (1000, 80)], [(620, 25), (750, 40), (1100, 70)]),
                case(
                    arrival_rate=1.75,
                    firewalls=[(2.4, 3.25), (5.9, 2.75), (3, 1.75)],
                    links=[(2.7, 1.5), (4.4, 2.5), (2.1, 1.25)],
                    deadline=7.25,
                    fraction=0.9,
                ),
                case(
                    arrival_rate=1.5,
                    firewalls=[(3.8, 1.5), (5.3, 1.5), (2, 1.25)],
                    links=[(3.8, 2.5), (3.9, 3.5), (1.7, 1.5)],
                    deadline=7.75,
                    fraction=0.9,
                ),
            ],
            _market,
            count=4,
            weight=4,
        ),
        Edge(
            "equal speeds",
            [
                _office([(900, 70), (640, 30)], [(640, 25), (800, 60)]),
                _office([(620, 30), (900, 90)], [(620, 25), (800, 60)]),
                _office([(630, 30), (900, 90)], [(630, 25), (800, 60)]),
                _office([(634, 30), (900, 90)], [(634, 25), (800, 60)]),
            ],
        ),
        Edge(
            "offers that cannot keep up",
            [
                _office([(450, 10), (500, 15), (700, 45)], [(480, 10), (750, 40)]),
                case(
                    arrival_rate=3.25,
                    firewalls=[(5.5, 1.5), (2.7, 1.25)],
                    links=[(2.9, 2.5), (5.3, 3.5)],
                    deadline=5.25,
                    fraction=0.9,
                ),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "whole-deadline-for-each",
            "Each of your nodes meets the deadline by itself. A packet has to get through both "
            "in that time.",
            _each_alone,
        ),
        Mistake(
            "percentiles-added",
            "You add the percentiles of the two nodes. A packet is seldom unlucky at both, so "
            "that buys more than is needed. Treating the whole trip as one exponential time "
            "comes to the same thing.",
            _if_stable(lambda x, y, t: math.exp(-t / (1 / x + 1 / y))),
        ),
        Mistake(
            "equal-rates",
            "Your closed form divides by the difference of the two rates. When they are equal, "
            "go back to the integral.",
            _if_stable(_unequal),
        ),
        Mistake(
            "equal-rates-term-lost",
            "With equal rates your tail is too small. It has two terms: a late packet may still "
            "be at the firewall, or may have gone on to the link.",
            _if_stable(lambda x, y, t: x * t * math.exp(-x * t) if x == y else _unequal(x, y, t)),
        ),
        Mistake(
            "unstable-accepted",
            "The formula for the tail means nothing unless both nodes have spare capacity.",
            _chooser(lambda x, y, t: _late(x, y, t) if x == y else _unequal(x, y, t)),
        ),
        Mistake(
            "service-rate-for-spare-rate",
            "You time a packet that never has to wait. With queueing, the time at a node is "
            "exponential with rate μ − λ.",
            lambda lam, *more: _if_stable(lambda x, y, t: _late(x + lam, y + lam, t))(lam, *more),
        ),
        Mistake(
            "equal-rates-one-node",
            "With equal rates you count only the packets that are still at the firewall. A late "
            "packet may also have gone on to the link.",
            _if_stable(lambda x, y, t: math.exp(-x * t) if x == y else _unequal(x, y, t)),
        ),
        Mistake(
            "index-after-filtering",
            "Your indices count only the offers that keep up. They should be positions in the "
            "lists that you were given.",
            _among_the_stable,
        ),
    ],
    hints=[
        "There are few pairs, so try them all. What you need is the share of late packets for "
        "one pair.",
        "Take exp(−θ₁t) out of the integral. What is left is the integral of an exponential in "
        "u, or of a constant if θ₀ = θ₁.",
        "Skip a pair unless both θ are positive. Keep it if P(T > deadline) ≤ 1 − fraction, and "
        "return the cheapest that you kept.",
    ],
    meaning="The deadline is one budget for both nodes. Spare capacity at one can make up for "
    "some shortage at the other, so buy it where it is cheap.",
    reasoning="The integral gives P(T > t) = (θ₁ exp(−θ₀t) − θ₀ exp(−θ₁t))/(θ₁ − θ₀), or "
    "(1 + θt) exp(−θt) when both rates are θ. Test each stable pair, and take the cheapest.",
)
