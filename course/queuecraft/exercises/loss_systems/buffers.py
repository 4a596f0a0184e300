"""Lesson 08: loss and delay in a finite buffer."""

import functools
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.stations import mmck

Offers = list[tuple[float, float]]
MOST_PLACES = 100


def _link(rng: np.random.Generator, low: float, high: float) -> Case:
    mu = int(rng.integers(5, 60))
    lam = round(mu * rng.uniform(low, high), 1)
    return case(arrival_rate=lam, service_rate=mu, capacity=int(rng.integers(2, 13)))


def _waiting_places(lam: float, mu: float, capacity: int) -> float:
    return (lam / mu) ** (capacity + 1) / sum((lam / mu) ** n for n in range(capacity + 2))


loss = Exercise(
    "08-loss-systems/loss",
    reference=lambda lam, mu, capacity: mmck(lam, mu, 1, capacity).blocking,
    groups=[
        Cases(
            "links with spare capacity",
            [
                case(arrival_rate=1, service_rate=2, capacity=2),
                case(arrival_rate=1.5, service_rate=2.5, capacity=5),
            ],
            lambda rng: _link(rng, 0.5, 0.95),
        ),
        Cases(
            "overloaded links",
            [case(arrival_rate=3, service_rate=2, capacity=1)],
            lambda rng: _link(rng, 1.1, 2),
            weight=1,
        ),
        Edge(
            "equal rates",
            [case(arrival_rate=4, service_rate=4, capacity=size) for size in (3, 40)],
        ),
    ],
    mistakes=[
        Mistake(
            "capacity-without-service",
            "Your router holds one packet too many. The capacity already counts the one that "
            "is being sent.",
            _waiting_places,
        ),
        Mistake(
            "zero-over-zero",
            "At ρ = 1 the closed form is 0/0, but the queue is perfectly well behaved. What do "
            "the cut equations say about neighbouring states?",
            lambda lam, mu, k: (1 - lam / mu) * (lam / mu) ** k / (1 - (lam / mu) ** (k + 1)),
        ),
        Mistake(
            "unlimited-tail",
            "That is P(N ≥ K) with an unlimited buffer. There, the packets beyond K stay and "
            "keep the queue long; here they are gone.",
            lambda lam, mu, k: (lam / mu) ** k,
        ),
        Mistake(
            "not-rescaled",
            "That is the probability of state K with an unlimited buffer. Without the higher "
            "states, those probabilities no longer add up to 1.",
            lambda lam, mu, k: (1 - lam / mu) * (lam / mu) ** k,
        ),
        Mistake(
            "unlimited-tail-up-to-1",
            "That is P(N ≥ K) with an unlimited buffer, or 1 where that queue is unstable. Here "
            "dropped packets are gone, so the link has room some of the time at any load.",
            lambda lam, mu, k: min(lam / mu, 1) ** k,
        ),
    ],
    hints=[
        "A packet is dropped when it finds the system in one particular state. Which?",
        "State n has the weight ρⁿ. Divide the last weight by the sum of all K + 1 of them, and "
        "ρ = 1 needs no special care.",
    ],
    meaning="This is always less than the overflow ρᴷ of an unlimited buffer: dropping a packet "
    "also shortens the queue that the next one finds.",
    reasoning="By PASTA the loss is the probability of state K, which is ρᴷ over 1 + ρ + … + ρᴷ. "
    "At ρ = 1 the K + 1 states are equally likely.",
)


def _station(rng: np.random.Generator, low: float, high: float) -> Case:
    servers, mu = int(rng.integers(1, 7)), int(rng.integers(2, 12))
    lam = round(servers * mu * rng.uniform(low, high), 1)
    capacity = servers + int(rng.integers(1, 10))
    return case(arrival_rate=lam, service_rate=mu, servers=servers, capacity=capacity)


def _offered_rate(lam: float, mu: float, servers: int, capacity: int) -> float:
    weights = [1.0]
    for n in range(1, capacity + 1):
        weights.append(weights[-1] * lam / (min(n, servers) * mu))
    return sum(n * weight for n, weight in enumerate(weights)) / sum(weights) / lam


def _one_server_throughput(lam: float, mu: float, servers: int, capacity: int) -> float:
    station = mmck(lam, mu, servers, capacity)
    return station.mean_number / (mu * (1 - float(station.pmf(0))))


admitted_response = Exercise(
    "08-loss-systems/admitted-response",
    reference=lambda lam, mu, c, capacity: mmck(lam, mu, c, capacity).mean_response,
    groups=[
        Cases(
            "light and heavy loads",
            [
                case(arrival_rate=3, service_rate=2, servers=2, capacity=4),
                case(arrival_rate=3.5, service_rate=1.5, servers=3, capacity=6),
                case(arrival_rate=23, service_rate=2, servers=12, capacity=40),
            ],
            lambda rng: _station(rng, 0.55, 0.9) if rng.random() < 0.5 else _station(rng, 1.1, 2),
            count=6,
            weight=3,
        ),
        Edge("ρ exactly 1", [case(arrival_rate=6, service_rate=2, servers=3, capacity=7)]),
        Edge("no waiting room", [case(arrival_rate=9, service_rate=4, servers=3, capacity=3)]),
    ],
    mistakes=[
        Mistake(
            "little-with-offered-rate",
            "You divide by the rate of all arrivals. That averages in the lost customers, each "
            "with a time of zero.",
            _offered_rate,
        ),
        Mistake(
            "capacity-without-service",
            "You take the capacity as the number of waiting places. It counts those in service "
            "as well.",
            lambda lam, mu, c, k: mmck(lam, mu, c, k + c).mean_response,
        ),
        Mistake(
            "one-server-throughput",
            "Your throughput is μ(1 − p₀), which holds for one server only. Here several can be "
            "busy at once.",
            _one_server_throughput,
        ),
        Mistake(
            "one-fast-server",
            "Your death rate is cμ in every state. With fewer than c present, some servers idle.",
            lambda lam, mu, c, k: mmck(lam, c * mu, 1, k).mean_response,
        ),
        Mistake(
            "wait-for-response",
            "That is the wait before service. The response time includes the service.",
            lambda lam, mu, c, k: mmck(lam, mu, c, k).mean_wait,
        ),
        Mistake(
            "all-servers-busy",
            "Your throughput is cμ(1 − p₀), as if every server worked whenever anyone is present. "
            "With fewer than c present, some servers idle.",
            lambda lam, mu, c, k: _one_server_throughput(lam, mu, c, k) / c,
        ),
    ],
    hints=[
        "You need two things from the distribution: the mean number present, and the share lost.",
        "Build a list of weights for n = 0 to K, each from the last, and divide by their sum.",
        "L is the sum of n pₙ. Divide it by the rate of the arrivals that do not find state K.",
    ],
    meaning="A small buffer makes the delay look excellent, by dropping the customers who would "
    "have waited longest. Always report the loss beside it.",
    reasoning="The cuts give pₙ = pₙ₋₁ λ/(min(n, c) μ) up to K. Customers enter at the rate "
    "λ(1 − p_K), and Little's law for them gives W = L/(λ(1 − p_K)).",
)


@functools.lru_cache(maxsize=4096)
def _outcome(lam: float, mu: float, capacity: int) -> tuple[float, float]:
    """The loss, and the mean response time of those admitted."""
    router = mmck(lam, mu, 1, capacity)
    return router.blocking, router.mean_response


def _designer(
    outcome: Callable[[float, float, int], tuple[float, float]],
) -> Callable[..., tuple[int, int]]:
    """A search that believes `outcome`. Room lowers the loss and raises the delay and the cost."""

    def design(
        lam: float, offers: Offers, place_price: float, max_loss: float, max_delay: float
    ) -> tuple[int, int]:
        designs = []
        for index, (mu, price) in enumerate(offers):
            low, size = 0, MOST_PLACES
            while size - low > 1:
                middle = (low + size) // 2
                enough = outcome(lam, mu, middle)[0] <= max_loss
                low, size = (low, middle) if enough else (middle, size)
            lost, delay = outcome(lam, mu, size)
            if lost <= max_loss and delay <= max_delay:
                designs.append((price + place_price * size, index, size))
        return min(designs)[1:]

    return design


def _router_objection(
    design: np.ndarray,
    best: np.ndarray,
    arrival_rate: float,
    offers: Offers,
    place_price: float,
    max_loss: float,
    max_delay: float,
) -> str | None:
    offer, capacity = design
    if offer not in range(len(offers)) or capacity not in range(1, MOST_PLACES + 1):
        return f"That should be the index of an offer, then a capacity from 1 to {MOST_PLACES}."
    lost, delay = _outcome(arrival_rate, offers[int(offer)][0], int(capacity))
    if lost > max_loss * (1 + 1e-9):
        return f"That design drops {lost:.4%} of the packets, and may drop {100 * max_loss:g}%."
    if delay > max_delay * (1 + 1e-9):
        return f"Its mean response time is {delay:.5g} seconds, and may be {max_delay:g}."
    cost, least = (offers[int(i)][1] + place_price * size for i, size in (design, best))
    if cost > least + 1e-9:
        return f"That meets both targets at a cost of {cost:g}, but {least:g} is enough."
    return None


def _delay_ignored(
    lam: float, offers: Offers, place_price: float, max_loss: float, max_delay: float
) -> tuple[int, int]:
    designs = []
    for index, (mu, price) in enumerate(offers):
        weight = total = 1.0
        for size in range(1, 101):
            weight *= lam / mu
            total += weight
            if weight / total <= max_loss:
                designs.append((price + place_price * size, index, size))
                break
    return min(designs)[1:]


def _delay_over_all(lam: float, mu: float, capacity: int) -> tuple[float, float]:
    lost, delay = _outcome(lam, mu, capacity)
    return lost, delay * (1 - lost)


def _market(rng: np.random.Generator) -> Case:
    lam = 10 * int(rng.integers(20, 100))
    speeds = lam * rng.uniform([0.85, 1.03, 1.15, 1.5], [0.97, 1.12, 1.4, 2])
    offers = [(int(mu), int(100 * mu / lam + rng.integers(8))) for mu in speeds]
    return case(
        arrival_rate=lam,
        offers=offers,
        place_price=float(rng.choice([0.25, 0.5, 2])),
        max_loss=float(rng.choice([0.001, 0.01, 0.03])),
        # The fastest link meets this with any buffer.
        max_delay=round(rng.uniform(1.2, 8) / (offers[-1][0] - lam), 4),
    )


def _office(offers: Offers, max_loss: float, max_delay: float) -> Case:
    return case(
        arrival_rate=500, offers=offers, place_price=0.5, max_loss=max_loss, max_delay=max_delay
    )


_THREE_LINKS: Offers = [(490, 40), (550, 60), (700, 90)]

cheapest_router = Exercise(
    "08-loss-systems/cheapest-router",
    reference=_designer(_outcome),
    compare=Verify(_router_objection),
    allows=[mmck],
    groups=[
        Cases(
            "price lists",
            [
                _office(_THREE_LINKS, 0.01, 0.02),
                _office(_THREE_LINKS, 0.01, 0.012),
                _office(_THREE_LINKS, 0.01, 0.014),
                _office([(520, 55), (550, 60)], 0.01, 0.05),
                _office([(600, 60), (5000, 62)], 0.1, 0.02),
                case(
                    arrival_rate=3.5,
                    offers=[(7.7, 3.5), (6.7, 1.75), (8.5, 4.5)],
                    place_price=0.25,
                    max_loss=0.05,
                    max_delay=0.25,
                ),
                case(
                    arrival_rate=4.25,
                    offers=[(8.9, 5.5), (7.5, 4.5), (5.2, 4.5)],
                    place_price=0.25,
                    max_loss=0.05,
                    max_delay=0.6,
                ),
            ],
            _market,
            count=3,
            weight=3,
        ),
        Edge(
            "a link that is no faster than the traffic",
            [
                _office([(420, 30), (600, 60)], 0.2, 0.02),
                _office([(420, 30), (600, 60)], 0.2, 0.013),
                _office([(420, 30), (600, 60)], 0.2, 0.01),
                _office([(700, 90), (500, 45)], 0.03, 0.04),
            ],
        ),
        Edge(
            "the largest buffer",
            [
                _office([(505, 10), (700, 90)], 0.0058, 0.2),
                _office([(505, 10), (700, 90)], 0.0057, 0.2),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "delay-ignored",
            "You buy the cheapest way to meet the loss target. On a slow link, the buffer that "
            "this takes makes the delay too long.",
            _delay_ignored,
        ),
        Mistake(
            "unlimited-tail",
            "You size the buffer by the overflow ρᴷ of an unlimited queue, which overstates "
            "the loss.",
            _designer(lambda lam, mu, k: (min(lam / mu, 1) ** k, _outcome(lam, mu, k)[1])),
        ),
        Mistake(
            "places-not-priced",
            "You compare the prices of the links alone. A cheap link may need so large a buffer "
            "that it costs more in all.",
            lambda lam, offers, _, *targets: _designer(_outcome)(lam, offers, 0, *targets),
        ),
        Mistake(
            "overload-ruled-out",
            "You skip links with ρ ≥ 1 as unstable. With a finite buffer they are stable, and "
            "may be good enough.",
            _designer(lambda lam, mu, k: _outcome(lam, mu, k) if lam < mu else (1, 0)),
        ),
        Mistake(
            "little-with-offered-rate",
            "Your delay is L over the rate of all arrivals, which flatters a link that drops "
            "many of them.",
            _designer(_delay_over_all),
        ),
        Mistake(
            "wait-for-response",
            "You hold the wait to the delay target. The response time includes being sent.",
            _designer(
                lambda lam, mu, k: (_outcome(lam, mu, k)[0], _outcome(lam, mu, k)[1] - 1 / mu)
            ),
        ),
        Mistake(
            "search-stops-at-99",
            "Your search never tries a capacity of 100. A range stops before its end.",
            _designer(lambda lam, mu, k: _outcome(lam, mu, k) if k < MOST_PLACES else (1, 0)),
        ),
        Mistake(
            "search-starts-at-2",
            "You never try a capacity of 1. On a fast link, no waiting room at all may be enough.",
            _designer(lambda lam, mu, k: _outcome(lam, mu, k) if k > 1 else (1, 0)),
        ),
        Mistake(
            "last-offer-that-works",
            "You return the last offer that meets both targets, whatever it costs. Does your "
            "lowest cost so far ever change?",
            lambda lam, offers, _, *targets: _designer(_outcome)(
                lam, [(mu, -i) for i, (mu, _) in enumerate(offers)], 0, *targets
            ),
        ),
    ],
    hints=[
        "Take one offer. As K grows, what happens to the loss, to the delay and to the cost?",
        "For each offer only one K is worth a look: the smallest that meets the loss target. "
        "There may be none.",
        "Keep that K if it meets the delay target too, and compare the costs of the survivors.",
    ],
    meaning="Speed and memory can stand in for each other, but only speed lowers both the loss "
    "and the delay.",
    reasoning="On one link, more room lowers the loss and raises both the delay and the cost. "
    "So the smallest K that meets the loss target is that link's best design, and if its delay "
    "is too long, the link is out.",
)
