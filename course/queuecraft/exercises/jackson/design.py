"""Lesson 12: share out a budget, and staff a network."""

import functools
import math
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.jackson.networks import DESK, draw_routes
from queuecraft.solvers.networks import capacity_assignment, jackson, traffic_rates
from queuecraft.solvers.stations import mm1, mmc

MOST_SERVERS = 8


def _budget(rng: np.random.Generator, nodes: int = 3, dearest: int = 9) -> Case:
    flows, prices = rng.integers(1, 20, nodes), rng.integers(1, dearest + 1, nodes)
    budget = math.ceil(flows @ prices * rng.uniform(1.2, 2))
    return case(flows=flows.tolist(), prices=prices.tolist(), budget=budget)


def _rates_objection(
    rates: np.ndarray, best: np.ndarray, flows: list, prices: list, budget: float
) -> str | None:
    """Judge by cost and delay: the minimum is flat, so an optimiser's rates are less exact."""
    if (rates <= flows).any():
        return f"Node {np.argmax(rates <= flows)} would not keep up with its flow."
    if rates @ prices > budget * (1 + 1e-5):
        return f"That costs {rates @ prices:.6g}, and the budget is {budget:g}."
    number, least = (np.sum(flows / (choice - flows)) for choice in (rates, best))
    if number > least * (1 + 1e-4):
        return f"That leaves {number:.5g} customers present on average, and {least:.5g} can be had."
    return None


def _spare_by(weight: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Callable[..., np.ndarray]:
    """Spend the whole budget, with spare rates in proportion to `weight(flows, prices)`."""

    def rates(flows: list, prices: list, budget: float) -> np.ndarray:
        weights = weight(np.array(flows), np.array(prices))
        return flows + (budget - np.dot(flows, prices)) * weights / (weights @ prices)

    return rates


best_rates = Exercise(
    "12-jackson/best-rates",
    reference=lambda flows, prices, budget: capacity_assignment(flows, budget, prices),
    compare=Verify(_rates_objection),
    groups=[
        Cases(
            "every price is 1",
            [case(flows=[1, 4], prices=[1, 1], budget=8)],
            lambda rng: _budget(rng, 3, dearest=1),
            count=4,
            weight=1,
        ),
        Cases(
            "prices that differ",
            [
                case(flows=[1, 9], prices=[4, 1], budget=23),
                case(flows=[2.5, 0.75, 1.5], prices=[1.5, 2.5, 0.5], budget=9.75),
                case(flows=[3, 3], prices=[1, 4], budget=21),
            ],
            lambda rng: _budget(rng, int(rng.integers(2, 6))),
            count=7,
        ),
    ],
    mistakes=[
        Mistake(
            "equal-utilization",
            "You make every node equally busy. A large node can run hotter than a small one for "
            "the same delay.",
            lambda flows, prices, budget: np.array(flows) * budget / np.dot(flows, prices),
        ),
        Mistake(
            "root-of-whole-budget",
            "You share the whole budget by square roots. Each node first has to keep up with "
            "its flow, and only the rest is free to share.",
            lambda flows, prices, budget: (
                budget * np.sqrt(np.divide(flows, prices)) / np.sqrt(flows).dot(np.sqrt(prices))
            ),
        ),
        Mistake(
            "prices-ignored-in-shares",
            "You stay within the budget, but your spare rates take no notice of the prices. A "
            "dollar buys less at a dear node.",
            _spare_by(lambda flows, prices: np.sqrt(flows)),
        ),
        Mistake(
            "money-by-root-of-flow",
            "You share the spare money as if all prices were equal. Work out again what the last "
            "dollar does at each node.",
            _spare_by(lambda flows, prices: np.sqrt(flows) / prices),
        ),
        Mistake(
            "money-for-rate",
            "Your shares suit the spare money, but you use them for the spare rates. A price "
            "stands between the two.",
            _spare_by(lambda flows, prices: np.sqrt(flows * prices)),
        ),
    ],
    hints=[
        "One more dollar at node i buys 1/price of rate. By how much does that lower its L?",
        "At the best split that gain is the same at every node. What is the spare rate μ − λ "
        "then proportional to?",
        "The spare rates are a constant times √(flow/price). Choose the constant so that they "
        "cost exactly what is left after paying for the flows.",
    ],
    meaning="A node that is four times as dear gets half the spare rate, and so twice the spare "
    "money.",
    reasoning="A dollar at node i lowers L by λ/(price × (μ − λ)²). Making that equal at all nodes "
    "gives spare rates in proportion to √(λ/price), and the budget fixes the constant.",
)


def _delay_table(external: list, routing: list, rates: list) -> np.ndarray:
    """Entry [i, c − 1] is node i's part of the mean journey when it has c servers."""
    counts = range(1, MOST_SERVERS + 1)
    numbers = [
        [mmc(flow, rate, c).mean_number if flow < 0.999999 * c * rate else math.inf for c in counts]
        for flow, rate in zip(traffic_rates(external, routing), rates, strict=True)
    ]
    return np.array(numbers) / sum(external)


def _cheapest(table: np.ndarray, wages: list, target: float) -> np.ndarray:
    delays = functools.reduce(np.add.outer, table)
    costs = functools.reduce(np.add.outer, np.outer(wages, range(1, MOST_SERVERS + 1)))
    # A plan that meets the target only to within rounding is never the one demanded.
    best = np.where(delays < target * (1 - 1e-9), costs, math.inf).argmin()
    return np.array(np.unravel_index(best, delays.shape)) + 1


def _staff(external: list, routing: list, rates: list, wages: list, target: float) -> np.ndarray:
    return _cheapest(_delay_table(external, routing, rates), wages, target)


def _just_stable(
    external: list, routing: list, service_rates: list, wages: list, target: float
) -> np.ndarray:
    flows = np.linalg.solve((np.eye(len(routing)) - routing).T, external)
    return np.floor(flows / service_rates + 1e-9) + 1


def _greedy(external: list, routing: list, rates: list, wages: list, target: float) -> np.ndarray:
    table, nodes = _delay_table(external, routing, rates), np.arange(len(rates))
    last = np.isfinite(table).argmax(axis=1)
    while table[nodes, last].sum() > target:
        gains = table[nodes, last] - table[nodes, np.minimum(last + 1, MOST_SERVERS - 1)]
        last[np.argmax(gains / wages)] += 1
    return last + 1


def _pooled(external: list, routing: list, rates: list, wages: list, target: float) -> np.ndarray:
    flows = traffic_rates(external, routing)[:, None]
    spare = np.outer(rates, range(1, MOST_SERVERS + 1)) - flows
    return _cheapest(flows / np.maximum(spare, 1e-12) / sum(external), wages, target)


def _staff_objection(
    servers: np.ndarray,
    best: np.ndarray,
    external: list,
    routing: list,
    service_rates: list,
    wages: list,
    target: float,
) -> str | None:
    if not np.isin(servers, range(1, MOST_SERVERS + 1)).all():
        return f"Each node needs a whole number of servers, from 1 to {MOST_SERVERS}."
    journey = jackson(external, routing, service_rates, servers.astype(int)).total_response
    if journey > target * (1 + 1e-9):
        return f"The mean time in the network is then {journey:.5g}, above the target."
    if servers @ wages > best @ wages:
        return f"That meets the target for {servers @ wages:g}, but {best @ wages:g} is enough."
    return None


def _brief(rng: np.random.Generator) -> Case:
    routes = draw_routes(rng, 3)
    flows = traffic_rates(*routes.values())
    rates = np.ceil(10 * flows / rng.uniform(0.6, 3.5, 3)) / 10
    # Keep clear of a team that is full to within rounding error.
    while (full := np.isclose(flows / rates, np.round(flows / rates))).any():
        rates = (rates + 0.1 * full).round(1)
    service = (flows / rates).sum() / sum(routes["external"])
    return case(
        **routes,
        service_rates=rates.tolist(),
        wages=(5 * rng.integers(3, 19, 3)).tolist(),
        target=round(float(service * rng.uniform(1.05, 1.5)), 3),
    )


_WAGES = [20, 30, 50]

# Flows of 8, 4 and 2, which every method finds without rounding error.
_HALVING = case(external=[8, 0, 0], routing=[[0, 0.5, 0], [0, 0, 0.5], [0, 0, 0]])

staffing = Exercise(
    "12-jackson/staffing",
    reference=_staff,
    compare=Verify(_staff_objection),
    allows=[traffic_rates, jackson, mm1, mmc],
    groups=[
        Cases(
            "three teams",
            [
                *[case(**DESK, wages=_WAGES, target=target) for target in (0.5, 0.55, 1.0)],
                case(
                    external=[3.75, 0.25, 0],
                    routing=_HALVING["routing"],
                    service_rates=[0.68, 1.08, 0.7],
                    wages=[0.5, 2.75, 1.75],
                    target=2.6,
                ),
            ],
            _brief,
            count=2,
            weight=3,
        ),
        Edge(
            "a flow that exactly fills some servers",
            [case(**_HALVING, service_rates=[4, 4, 1], wages=_WAGES, target=1)],
        ),
        Edge(
            "a node that needs the largest team",
            [
                case(**_HALVING, service_rates=[1.1, 5, 3], wages=_WAGES, target=3),
                case(**_HALVING, service_rates=[1.1, 0.55, 0.275], wages=_WAGES, target=30),
                # Three servers keep up at node 0, but more are so cheap that it gets all eight.
                case(**_HALVING, service_rates=[2.75, 5, 3], wages=[5, 60, 50], target=1.116),
            ],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "just-stable",
            "You hire just enough people to keep up. A stable network can still be very slow.",
            _just_stable,
        ),
        Mistake(
            "greedy",
            "You add the best-value server, one at a time, until the target is met. People come "
            "whole, so that can overshoot where another mix would just do.",
            _greedy,
        ),
        Mistake(
            "team-as-one-fast-server",
            "You treat a team as one server with their combined speed. A customer is served by "
            "only one of them.",
            _pooled,
        ),
        Mistake(
            "visits-forgotten",
            "You hold the sum of the nodes' response times to the target. A customer does not "
            "visit each node exactly once.",
            lambda external, routing, rates, wages, target: _cheapest(
                _delay_table(external, routing, rates)
                * (sum(external) / traffic_rates(external, routing))[:, None],
                wages,
                target,
            ),
        ),
        Mistake(
            "queue-for-number",
            "Your plan brings the waiting within the target. The time in the network includes the "
            "services too.",
            lambda external, routing, rates, wages, target: _staff(
                external,
                routing,
                rates,
                wages,
                target + np.sum(traffic_rates(external, routing) / rates) / sum(external),
            ),
        ),
    ],
    hints=[
        "The flows do not depend on the staffing, and a node's L depends only on its own team.",
        "For each node, tabulate L for each team size that keeps up. The mean time in the "
        "network is the sum of one entry for each node, over the total external rate.",
        "There are at most 8 × 8 × 8 plans. `itertools.product` lists them: keep the cheapest "
        "that meets the target.",
    ],
    meaning="Product form turned a network into three short tables. Simulating each plan instead "
    "would take hundreds of long runs.",
    reasoning="Staffing changes no flow, so each node's mean number can be tabulated by team size. "
    "A plan's mean time is the sum of its entries over the external rate, by Little's law. The "
    "plans are few enough to try them all, which a greedy rule cannot match.",
)
