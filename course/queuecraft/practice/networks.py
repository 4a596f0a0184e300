"""Practice on networks: delays in a line, bottlenecks, and closed loops."""

import math

import numpy as np

from queuecraft.practice.problem import Statement, Template, listed, pick
from queuecraft.solvers.networks import convolution, jackson, largest_stable_scale, tandem


def three_hops(rng: np.random.Generator) -> Statement:
    rate = pick(rng, 200, 600, 50)
    speeds = [rate + pick(rng, 50, 500, 50) for _ in range(3)]
    delays = [1000 / (speed - rate) for speed in speeds]
    return Statement(
        f"A Poisson stream of {rate} jobs a second passes through three servers in a row, which "
        f"can handle {listed(speeds)} a second, with independent exponential times. What is the "
        "mean time from end to end, in ms?",
        1000 * tandem(rate, speeds).total_response,
        {
            "That is the slowest stage alone. A job spends time at all three.": max(delays),
            "That is the service alone, with no waiting.": sum(1000 / speed for speed in speeds),
        },
        f"By Burke's theorem each stage gets a Poisson stream of rate {rate}, and is an M/M/1 "
        f"queue. Their times 1/(μ − λ) are {listed(delays)} ms, which add up to {sum(delays):.4g}.",
    )


def joint_state(rng: np.random.Generator) -> Statement:
    rate, present = pick(rng, 4, 9), pick(rng, 1, 3)
    first = rate + pick(rng, 1, 4)
    second = first + pick(rng, 1, 6)
    load, other = rate / first, rate / second
    here = (1 - load) * load**present
    return Statement(
        f"Patients come as a Poisson process, {rate} an hour. They see a nurse who can handle "
        f"{first} an hour, then a clerk who can handle {second}, with independent exponential "
        f"times. What is the probability that the nurse has exactly {present} present, waiting or "
        "being seen, while the clerk has none?",
        tandem(rate, [first, second]).probability([present, 0]),
        {
            "You feed the clerk at the nurse's service rate. The nurse passes on only the "
            "patients who arrive.": here * (1 - first / second),
            "That is the nurse's part alone.": here,
        },
        f"The two loads are {listed([load, other])}. At one instant the two numbers are "
        f"independent and geometric, so the probability is (1 − {load:.4g}) × {load:.4g}^{present} "
        f"× (1 − {other:.4g}) = {here * (1 - other):.4g}.",
    )


def _web_site(rng: np.random.Generator) -> tuple[str, list[list[float]], list[int], list[float]]:
    """A description, the routing, the service rates and the visits that a request makes."""
    to_database, to_disk = pick(rng, 3, 6) / 10, pick(rng, 1, 3) / 10
    rates = [pick(rng, 200, 500, 20), pick(rng, 80, 240, 10), pick(rng, 30, 120, 10)]
    story = (
        f"Requests enter a Jackson network at a web server. After each visit there, a request goes "
        f"to the database with probability {to_database:g}, to the disk with probability "
        f"{to_disk:g}, and otherwise leaves. Both send it back to the web server. The three single "
        f"servers can handle {listed(rates)} visits a second, in that order."
    )
    rounds = 1 / (1 - to_database - to_disk)
    routing: list[list[float]] = [[0, to_database, to_disk], [1, 0, 0], [1, 0, 0]]
    return story, routing, rates, [rounds, rounds * to_database, rounds * to_disk]


def find_the_bottleneck(rng: np.random.Generator) -> Statement:
    story, routing, rates, visits = _web_site(rng)
    limits = np.divide(rates, visits)
    return Statement(
        f"{story} At how many requests a second does the first of them saturate?",
        largest_stable_scale([1, 0, 0], routing, rates),
        {
            "That is the slowest server's rate. What counts is also how often it is visited.": min(
                rates
            ),
            "You follow a request for one pass only. It can go round many times.": limits.min()
            * visits[0],
        },
        f"A request visits the web server 1/(1 − {routing[0][1]:g} − {routing[0][2]:g}) times, so "
        f"the visits are {listed(visits)}. Each server saturates at its rate over its visits: "
        f"{listed(limits)}. The bottleneck is the lowest, {limits.min():.4g}.",
    )


def end_to_end(rng: np.random.Generator) -> Statement:
    story, routing, rates, visits = _web_site(rng)
    rate = math.floor(np.divide(rates, visits).min() * rng.uniform(0.5, 0.85))
    flows = rate * np.array(visits)
    numbers = flows / (rates - flows)
    return Statement(
        f"{story} With {rate} requests a second, what is a request's mean total time, in ms?",
        1000 * jackson([rate, 0, 0], routing, rates).total_response,
        {
            "You add one visit to each server. A request makes more visits to some than to "
            "others.": 1000 * (numbers / flows).sum(),
            "Little's law for the network needs the rate from outside, not the sum of the "
            "flows inside.": 1000 * numbers.sum() / flows.sum(),
        },
        f"The traffic equations give flows of {listed(flows)} a second. The mean numbers "
        f"λ/(μ − λ) are {listed(numbers)}. By Little's law the time in ms is "
        f"1000 × {numbers.sum():.4g}/{rate} = {1000 * numbers.sum() / rate:.4g}.",
    )


def _closed_loop(rng: np.random.Generator) -> tuple[str, int, list[int], list[float]]:
    """A description, the population, the demands and G(0), …, G(population)."""
    pallets, demands = pick(rng, 2, 4), rng.permutation(5)[:3] + 1
    constants = [1.0] + [0.0] * pallets
    for demand in demands:
        for k in range(1, pallets + 1):
            constants[k] += demand * constants[k - 1]
    story = (
        f"{pallets} pallets circle for ever through three machines, which take exponential times "
        f"with means of {listed(demands)} minutes."
    )
    return story, pallets, demands.tolist(), constants


def closed_throughput(rng: np.random.Generator) -> Statement:
    story, pallets, demands, constants = _closed_loop(rng)
    ratio = constants[-2] / constants[-1]
    return Statement(
        f"{story} How many pallets an hour pass the first machine?",
        60 * convolution(pallets, demands).total_throughput,
        {
            "Your ratio of the two constants is upside down.": 60 / ratio,
            "That is the limit with very many pallets.": 60 / max(demands),
            "That would hold if no pallet ever waited.": 60 * pallets / sum(demands),
        },
        f"Convolving the demands gives G(0) to G({pallets}) as {listed(constants)}. The throughput "
        f"is G({pallets - 1})/G({pallets}) = {ratio:.4g} a minute, so in an hour it is "
        f"{60 * ratio:.4g}.",
    )


def closed_pile_up(rng: np.random.Generator) -> Statement:
    story, pallets, demands, constants = _closed_loop(rng)
    slowest = max(demands)
    busy = slowest * constants[-2] / constants[-1]
    tail = slowest**2 * constants[-3] / constants[-1]
    marginal = convolution(pallets, demands).marginal(demands.index(slowest))
    return Statement(
        f"{story} What share of the time does the slowest machine hold two pallets or more, "
        "counting the one that it works on?",
        float(marginal[2:].sum()),
        {
            "That is the share of time with one pallet or more.": busy,
            "You treat the machine as an open M/M/1 queue. Here the supply of pallets runs "
            "out.": busy**2,
        },
        f"Convolving the demands gives G(0) to G({pallets}) as {listed(constants)}. Setting two "
        f"pallets aside at that machine, P(N ≥ 2) = {slowest}² × G({pallets - 2})/G({pallets}) = "
        f"{tail:.4g}.",
    )


TOPICS: dict[str, list[Template]] = {
    "11-burke": [three_hops, joint_state],
    "12-jackson": [find_the_bottleneck, end_to_end],
    "13-gordon-newell": [closed_throughput, closed_pile_up],
}
