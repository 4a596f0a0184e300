"""Practice on single stations: size a link, staff a desk, count the trunks."""

import math

import numpy as np

from queuecraft.practice.problem import Statement, Template, listed, pick
from queuecraft.solvers.stations import (
    erlang_b,
    erlang_b_servers,
    erlang_c_servers,
    mm1,
    mm1_service_rate,
    mmc,
    mmck,
)


def size_a_link(rng: np.random.Generator) -> Statement:
    rate, bits, target = pick(rng, 100, 900, 50), pick(rng, 2000, 12000, 1000), pick(rng, 4, 25)
    needed = rate + 1000 / target
    return Statement(
        f"A link carries {rate} packets a second, of {bits:,} bits on average. As an M/M/1 queue, "
        f"how fast must it be, in Mbit/s, for a mean response time of {target} ms?",
        mm1_service_rate(rate, target / 1000) * bits / 1e6,
        {
            "That only matches the traffic. At ρ = 1 the delay is unbounded.": rate * bits / 1e6,
            "That is μ, in packets a second. The link's speed counts bits.": needed,
            "That sends one packet in time, with no other traffic.": bits / target / 1000,
        },
        f"W = 1/(μ − λ), so μ = {rate} + 1/{target / 1000:g} = {needed:.5g} packets a second. "
        f"At {bits:,} bits each, the speed in Mbit/s is {needed * bits / 1e6:.4g}.",
    )


def time_in_line(rng: np.random.Generator) -> Statement:
    minutes = int(rng.choice([2, 3, 4, 5, 6]))
    serve = 60 // minutes
    arrive = pick(rng, serve // 2 - 1, serve - 1)
    desk, response = mm1(arrive, serve), 60 / (serve - arrive)
    return Statement(
        f"An M/M/1 help desk gets {arrive} requests an hour, which take {minutes} minutes on "
        "average. For how many minutes does a request wait, on average, before work on it starts?",
        60 * desk.mean_wait,
        {
            "That is the response time, which includes the service.": response,
            "That is in hours.": desk.mean_wait,
            "That is Lq, the number who wait.": desk.mean_queue,
        },
        f"μ = {serve} an hour, so W = 1/({serve} − {arrive}) hours = {response:.4g} minutes. "
        f"Less {minutes} minutes of service, the wait is {response - minutes:.4g}.",
    )


def late_packets(rng: np.random.Generator) -> Statement:
    serve = pick(rng, 500, 1000, 100)
    arrive, limit = serve - pick(rng, 100, 300, 50), pick(rng, 4, 12)
    link, exponent = mm1(arrive, serve), (serve - arrive) * limit / 1000
    return Statement(
        f"An M/M/1 link can send {serve} packets a second and is offered {arrive}. What share of "
        f"packets wait more than {limit} ms before they start to be sent?",
        link.wait_tail(limit / 1000),
        {
            "That is the response time's tail. Some packets do not wait.": math.exp(-exponent),
            "The wait is not exponential: it has a lump of probability at zero.": math.exp(
                -limit / 1000 / link.mean_wait
            ),
        },
        f"A packet waits with probability ρ = {arrive / serve:.4g}, and then for an exponential "
        f"time of rate μ − λ = {serve - arrive}. So the share is ρ × exp(−{exponent:.4g}) = "
        f"{arrive / serve * math.exp(-exponent):.4g}.",
    )


def _erlang_steps(load: float, servers: int) -> list[float]:
    """B(1), …, B(servers), as one works them out by hand."""
    steps = [1.0]
    for n in range(1, servers + 1):
        steps.append(load * steps[-1] / (n + load * steps[-1]))
    return steps[1:]


def _delayed(load: float, servers: int) -> float:
    blocked = _erlang_steps(load, servers)[-1]
    return blocked / (1 - load / servers * (1 - blocked))


def staff_a_desk(rng: np.random.Generator) -> Statement:
    per_hour, minutes, percent = pick(rng, 22, 70, 4), pick(rng, 4, 7), pick(rng, 10, 30, 5)
    load = per_hour * minutes / 60
    fewest = math.floor(load) + 1
    chances = [_delayed(load, fewest)]
    while chances[-1] > percent / 100:
        chances.append(_delayed(load, fewest + len(chances)))
    return Statement(
        f"An M/M/c desk gets {per_hour} calls an hour, of {minutes} minutes on average. What is "
        f"the fewest agents with which at most {percent}% of callers have to wait?",
        erlang_c_servers(load, percent / 100),
        {
            "That many can just keep up, but most callers would wait.": fewest,
            "That comes from Erlang B, where callers who find all agents busy go away. "
            "Here they stay.": erlang_b_servers(load, percent / 100),
        },
        f"The load is a = {per_hour} × {minutes}/60 = {load:.4g} erlangs, so stability needs "
        f"{fewest} agents. From there on, Erlang C gives {listed(chances)}. The first at or below "
        f"{percent / 100:g} is at c = {fewest + len(chances) - 1}.",
    )


def shared_line(rng: np.random.Generator) -> Statement:
    servers, minutes = pick(rng, 2, 4), pick(rng, 3, 8)
    per_hour = round(servers * 60 / minutes * rng.uniform(0.6, 0.9))
    load = per_hour * minutes / 60
    delayed, if_delayed = _delayed(load, servers), minutes / (servers - load)
    return Statement(
        f"{servers} clerks share one line, as an M/M/c queue. {per_hour} customers come an hour, "
        f"and take {minutes} minutes on average. What is the mean wait in line, in minutes?",
        mmc(per_hour / 60, 1 / minutes, servers).mean_wait,
        {
            "That is the mean wait of those who have to wait. Some do not.": if_delayed,
            "You used Erlang B as the chance of waiting.": erlang_b(load, servers) * if_delayed,
            "That is the wait with a separate line for each clerk.": load * if_delayed,
            "That includes the service.": delayed * if_delayed + minutes,
        },
        f"The load is a = {load:.4g}, and Erlang C gives a chance of waiting of {delayed:.4g}. "
        f"Those who wait do so for 1/(cμ − λ) = {if_delayed:.4g} minutes on average. "
        f"The product is {delayed * if_delayed:.4g}.",
    )


def count_the_trunks(rng: np.random.Generator) -> Statement:
    per_hour, minutes, percent = pick(rng, 25, 85, 5), pick(rng, 2, 5), int(rng.choice([1, 2, 5]))
    load = per_hour * minutes / 60
    steps = _erlang_steps(load, 30)
    enough = next(n for n, blocked in enumerate(steps, start=1) if blocked <= percent / 100)
    return Statement(
        f"An office makes {per_hour} calls an hour, as a Poisson process, of {minutes} minutes on "
        f"average. A call that finds every line busy is lost. What is the fewest lines that lose "
        f"at most {percent}% of calls?",
        erlang_b_servers(load, percent / 100),
        {
            "That covers the mean load, and leaves nothing for the peaks.": math.ceil(load),
            "That comes from Erlang C, where blocked calls wait.": erlang_c_servers(
                load, percent / 100
            ),
        },
        f"The load is a = {load:.4g} erlangs. From B(0) = 1, the recursion "
        f"B(c) = a B(c − 1)/(c + a B(c − 1)) gives {listed(steps[:enough])}. "
        f"The first at or below {percent / 100:g} is at c = {enough}.",
    )


def small_buffer(rng: np.random.Generator) -> Statement:
    arrive, serve, capacity = pick(rng, 7, 16), pick(rng, 6, 12), pick(rng, 2, 4)
    weights = (arrive / serve) ** np.arange(capacity + 1)
    law = weights / weights.sum()
    number, admitted = law @ np.arange(capacity + 1), arrive * (1 - law[-1])
    return Statement(
        f"A car wash handles {serve} cars an hour when busy, with exponential times. It has room "
        f"for {capacity} cars, counting the one being washed. {arrive} cars an hour come as a "
        "Poisson process, and drive on if it is full. How many minutes does a car that gets in "
        "spend there, on average?",
        60 * mmck(arrive, serve, 1, capacity).mean_response,
        {
            "Little's law needs the rate of the cars that get in.": 60 * number / arrive,
            "You have one place too many: the car being washed takes one.": 60
            * mmck(arrive, serve, 1, capacity + 1).mean_response,
        },
        f"The weights ρⁿ give the law {listed(law)}, so L = {number:.4g}. Cars get in at "
        f"{arrive} × (1 − {law[-1]:.4g}) = {admitted:.4g} an hour. By Little's law the time in "
        f"minutes is 60 × {number:.4g}/{admitted:.4g} = {60 * number / admitted:.4g}.",
    )


TOPICS: dict[str, list[Template]] = {
    "06-mm1": [size_a_link, time_in_line, late_packets],
    "07-multi-server": [staff_a_desk, shared_line],
    "08-loss-systems": [count_the_trunks, small_buffer],
}
