"""Models with two moments: clumps in a pool, and the decomposition of a network."""

import bisect
import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.simulation.shared_pools import Numbers
from queuecraft.solvers.networks import qna, traffic_rates
from queuecraft.solvers.stations import erlang_c, mmc_servers


def _slots(load: float, mean: float, z: float, deadline: float, late: float) -> int:
    def tail(slots: int) -> float:
        return erlang_c(load / z, slots / z) * math.exp((load - slots) * deadline / (z * mean))

    fewest = math.floor(load) + 1
    enough = next(fewest + 4**k for k in itertools.count() if tail(fewest + 4**k) <= late)
    return bisect.bisect_left(range(enough), True, lo=fewest, key=lambda c: tail(c) <= late)


def _margin_times_z(load: float, mean: float, z: float, deadline: float, late: float) -> int:
    slots, blocking = 0, 1.0
    while True:
        slots += 1
        blocking = load * blocking / (slots + load * blocking)
        if slots > load:
            waiting = slots * blocking / (slots - load * (1 - blocking))
            if waiting * math.exp((load - slots) * deadline / mean) <= late:
                return math.ceil(load + z * (slots - load))


def _pool(rng: np.random.Generator) -> Case:
    return case(
        load=round(int(rng.integers(2, 30)) + rng.uniform(0.1, 0.9), 1),
        mean_service=round(rng.uniform(1, 6), 1),
        z=round(rng.uniform(1.5, 5), 1),
        deadline=float(rng.choice([0.5, 1, 2])),
        late=float(rng.choice([0.01, 0.05, 0.1])),
    )


clump_slots = Exercise(
    "16-capstone/clump-slots",
    reference=_slots,
    allows=[erlang_c],
    groups=[
        Cases(
            "bursty traffic",
            [
                case(load=10.5, mean_service=2, z=4, deadline=1, late=0.01),
                case(load=3.3, mean_service=1.3, z=12.7, deadline=1, late=0.05),
            ],
            _pool,
            count=2,
            weight=4,
        ),
        Edge(
            "Poisson traffic, and smoother",
            [case(load=20.5, mean_service=3, z=z, deadline=1, late=0.02) for z in (1, 0.5)],
        ),
        Edge(
            "the first stable pool is enough",
            [
                case(load=4.2, mean_service=1, z=2, deadline=9, late=0.2),
                case(load=4.7, mean_service=1, z=2, deadline=12.5, late=0.2),
            ],
        ),
        Edge(
            "a load that is a whole number",
            [
                case(load=10, mean_service=2, z=4, deadline=1, late=0.01),
                case(load=4, mean_service=1, z=2, deadline=9, late=0.2),
            ],
        ),
        Edge(
            "very large clumps",
            [case(load=20.5, mean_service=2, z=45, deadline=0.5, late=0.01)],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "margin-times-z",
            "You multiply the spare slots of Poisson traffic by z. Peakedness scales a variance, "
            "and larger clumps change Erlang C's arguments, not its result.",
            _margin_times_z,
        ),
        Mistake(
            "peakedness-ignored",
            "That is Erlang C's answer for Poisson arrivals. It makes no use of z.",
            lambda load, mean, z, deadline, late: _slots(load, mean, 1, deadline, late),
        ),
        Mistake(
            "tail-not-scaled",
            "Your chance of waiting is that of clumps, but your line drains as fast as one of "
            "single requests. How many servers are spare, from a clump's point of view?",
            lambda load, mean, z, deadline, late: _slots(load, mean, z, z * deadline, late),
        ),
        Mistake(
            "deadline-ignored",
            "You hold the share who wait at all to `late`. A wait within the deadline is not late.",
            lambda load, mean, z, deadline, late: _slots(load, mean, z, 0, late),
        ),
        Mistake(
            "whole-clumps",
            "You try only whole numbers of clump-sized servers. Slots are sold one at a time.",
            lambda load, mean, z, deadline, late: math.ceil(
                z * mmc_servers(load / z / mean, 1 / mean, deadline, 1 - late)
            ),
        ),
    ],
    hints=[
        "In M/M/c, P(wait > t) is Erlang C times exp(−(c − a) t / E[S]).",
        "Put c/z for c and a/z for a, in both factors. Count upwards from the first whole number "
        "of slots above the load.",
    ],
    meaning="With the traces' own numbers, this gives the points at which the clump model crosses "
    "the promise in the next figure.",
    reasoning="The clumps see M/M/c with load a/z and c/z servers, so a share "
    "C(c/z, a/z) exp(−(c − a) t/(z E[S])) waits longer than t. That falls as c grows, and the "
    "first c that brings it down to `late` is the answer.",
)

Matrix = Sequence[Numbers]


def _waits(
    rates: Numbers, scvs: Numbers, routing: Matrix, mu: Numbers, service: Numbers
) -> np.ndarray:
    return qna(rates, routing, mu, 1, scvs, service, refined=False).mean_wait


def _arrivals_poisson(
    rates: Numbers, scvs: Numbers, routing: Matrix, mu: Numbers, service: Numbers
) -> np.ndarray:
    rho = np.linalg.solve(np.eye(len(mu)) - np.transpose(routing), rates) / mu
    return (1 + np.array(service)) / 2 * rho / (1 - rho) / mu


def _with_rules(
    power: int = 2, split: Callable[..., np.ndarray] = lambda p, d: p * d + 1 - p, sweeps: int = 200
) -> Callable[..., np.ndarray]:
    """The decomposition by repeated substitution, with one of its rules replaced."""

    def waits(
        rates: Numbers, scvs: Numbers, routing: Matrix, mu: Numbers, service: Numbers
    ) -> np.ndarray:
        flows, shares = traffic_rates(rates, routing), np.array(routing)
        rho, arrival = flows / mu, np.ones(len(mu))
        for _ in range(sweeps):
            departure = rho**power * service + (1 - rho**power) * arrival
            inside = flows @ (shares * split(shares, departure[:, None]))
            arrival = (np.multiply(rates, scvs) + inside) / flows
        return (arrival + service) / 2 * rho / (1 - rho) / mu

    return waits


def _network(rng: np.random.Generator, loops: bool) -> Case:
    count = int(rng.integers(3, 5))
    routing = np.triu(rng.integers(0, 3, (count, count)), 2) / 10
    routing += np.diag(rng.integers(3, 7, count - 1) / 10, 1)
    routing[-1, rng.integers(count - 1)] = loops * int(rng.integers(2, 6)) / 10
    rates = [int(rng.integers(2, 7)), *rng.integers(0, 3, count - 1).tolist()]
    return case(
        external_rates=rates,
        external_scvs=rng.choice([0.5, 2, 3, 6], count).tolist(),
        routing=routing.tolist(),
        service_rates=(traffic_rates(rates, routing) / rng.uniform(0.4, 0.85, count))
        .round(2)
        .tolist(),
        service_scvs=rng.choice([0, 0.25, 2, 4], count).tolist(),
    )


def _pair(routing: Matrix, scv: float, mu: float) -> Case:
    return case(
        external_rates=[1, 0],
        external_scvs=[scv, 1],
        routing=routing,
        service_rates=[mu, mu],
        service_scvs=[4, 1],
    )


def _is_unfinished(got: np.ndarray, **network: Numbers) -> bool:
    rounds = (_with_rules(sweeps=count)(*network.values()) for count in range(2, 21))
    return any(np.allclose(got, waits, rtol=1e-9, atol=0) for waits in rounds)


network_waits = Exercise(
    "16-capstone/network-waits",
    reference=_waits,
    allows=[traffic_rates],
    compare=Close(rtol=1e-4),
    groups=[
        Cases(
            "routes that only go forwards",
            [
                _pair([[0, 1], [0, 0]], 1, 2),
                _pair([[0, 0.5], [0, 0]], 3, 2),
                case(
                    external_rates=[0.5, 0.75],
                    external_scvs=[2.5, 0.5],
                    routing=[[0, 0.5], [0, 0]],
                    service_rates=[1.25, 1.5],
                    service_scvs=[0.25, 1.5],
                ),
            ],
            lambda rng: _network(rng, loops=False),
            count=3,
        ),
        Cases(
            "routes that loop back",
            [_pair([[0, 0.8], [0.5, 0]], 3, 3), _pair([[0.25, 0.5], [0, 0]], 3, 2)],
            lambda rng: _network(rng, loops=True),
            count=4,
            weight=1,
        ),
    ],
    mistakes=[
        Mistake(
            "arrivals-poisson",
            "You treat each node as M/G/1. Its arrivals carry the variability of whatever they "
            "have passed through.",
            _arrivals_poisson,
        ),
        Mistake(
            "split-keeps-scv",
            "Your split streams keep the SCV of the whole. Picking customers at random moves a "
            "stream towards Poisson.",
            _with_rules(split=lambda p, d: d),
        ),
        Mistake(
            "rho-not-squared",
            "Your serving rule weights the two SCVs by ρ and 1 − ρ. Look at its weights again.",
            _with_rules(power=1),
        ),
        Mistake(
            "response-for-wait",
            "These are response times. The wait ends when service starts.",
            lambda rates, scvs, routing, mu, service: (
                _waits(rates, scvs, routing, mu, service) + np.divide(1, mu)
            ),
        ),
        Mistake(
            "one-pass",
            "You apply the rules once, from a Poisson guess. Each node's arrivals depend on the "
            "others', so the equations must all hold together.",
            _with_rules(sweeps=1),
        ),
        Mistake(
            "stopped-early",
            "You apply the right rules, but stop before the SCVs have settled. Round a loop, a "
            "change comes back to the node where it began.",
            _with_rules(sweeps=3),
            _is_unfinished,
        ),
    ],
    hints=[
        "Solve the traffic equations first. The flows and utilizations do not depend on any SCV.",
        "For node j, λⱼ × its arrival SCV is γⱼ × the external SCV, plus the sum over i of "
        "λᵢ rᵢⱼ × (1 − rᵢⱼ + rᵢⱼ × node i's departure SCV).",
        "You need not build a matrix. Start with every arrival SCV at 1, and apply the three "
        "rules again and again until nothing changes.",
    ],
    meaning="Variability travels. Steadying one busy stage shortens the waits at the stages after "
    "it, which no Jackson network can show.",
    reasoning="Putting the serving rule into the splitting rule, and that into the merging rule, "
    "gives equations that are linear in the arrival SCVs. With those solved, each node is a G/G/1 "
    "queue of its own.",
)
