"""Practice on Poisson processes and birth-death chains."""

import math

import numpy as np

from queuecraft.practice.problem import Statement, Template, listed, pick
from queuecraft.solvers.chains import birth_death_stationary, poisson_split, poisson_tail
from queuecraft.solvers.general import ErlangMixture, Exponential


def rush_of_calls(rng: np.random.Generator) -> Statement:
    per_hour, minutes, calls = pick(rng, 6, 30, 2), pick(rng, 4, 12), pick(rng, 2, 3)
    mean = per_hour * minutes / 60
    fewer = [math.exp(-mean) * mean**n / math.factorial(n) for n in range(calls)]
    return Statement(
        f"Calls reach a help desk as a Poisson process, {per_hour} an hour. What is the "
        f"probability that at least {calls} come in the next {minutes} minutes?",
        poisson_tail(calls - 1, mean),
        {
            f"That is the chance of more than {calls}. Exactly {calls} counts too.": poisson_tail(
                calls, mean
            ),
            f"That is the chance of exactly {calls}.": fewer[-1] * mean / calls,
            f"That is the chance of fewer than {calls}.": sum(fewer),
        },
        f"The count is Poisson with mean {per_hour} × {minutes}/60 = {mean:.4g}. The chances of 0 "
        f"to {calls - 1} calls are {listed(fewer)}. One minus their sum is {1 - sum(fewer):.4g}.",
    )


def quiet_spell(rng: np.random.Generator) -> Statement:
    first, second = pick(rng, 4, 20), pick(rng, 4, 20)
    percent, minutes = pick(rng, 10, 40, 5), pick(rng, 5, 20)
    urgent = poisson_split(first + second, [percent / 100, 1 - percent / 100])[0]
    mean = (first + second) * percent / 100 * minutes / 60
    return Statement(
        f"Two offices send requests as independent Poisson processes, {first} and {second} an "
        f"hour. Each request is urgent with probability {percent / 100:g}. What is the "
        f"probability that no urgent request comes in the next {minutes} minutes?",
        Exponential(urgent).tail(minutes / 60),
        {
            "That is the chance of no request of any kind.": math.exp(-mean * 100 / percent),
            "That is the chance that an urgent request does come.": 1 - math.exp(-mean),
        },
        f"Merging adds the rates and random splitting scales them, so urgent requests are Poisson "
        f"at ({first} + {second}) × {percent / 100:g} an hour. In {minutes} minutes their mean "
        f"count is {mean:.4g}, and the chance of none is exp(−{mean:.4g}) = {math.exp(-mean):.4g}.",
    )


def wait_for_a_bus(rng: np.random.Generator) -> Statement:
    short, long = pick(rng, 2, 6), pick(rng, 12, 30)
    nearly_fixed = ErlangMixture([0.5, 0.5], [10**7] * 2, [10**7 / short, 10**7 / long])
    cycle = short + long
    return Statement(
        f"The gaps between buses alternate: {short} minutes, then {long}, then {short}, and so on. "
        "You reach the stop at a random moment. What is your mean wait, in minutes?",
        nearly_fixed.mean_residual,
        {
            "That is half the mean gap. You are more likely to land in a long gap.": cycle / 4,
            "That is the mean gap, which is the wait only if the buses are Poisson.": cycle / 2,
            "That is the mean length of the gap that you land in. You wait for only part of it.": (
                short**2 + long**2
            )
            / cycle,
        },
        f"You land in the long gap with probability {long}/{cycle}, and in the short one with "
        f"probability {short}/{cycle}. On average you wait half of the gap that you land in: "
        f"({long} × {long / 2:g} + {short} × {short / 2:g})/{cycle} = "
        f"{(long**2 + short**2) / 2 / cycle:.4g}.",
    )


def discouraged_customers(rng: np.random.Generator) -> Statement:
    arrive, serve = pick(rng, 6, 24, 6), pick(rng, 4, 15)
    births = [arrive, arrive / 2, arrive / 3]
    weights = np.cumprod([1, *(birth / serve for birth in births)])
    return Statement(
        f"A food stall serves {serve} people an hour, with exponential times. Passers-by come as "
        f"a Poisson process, {arrive} an hour. They all join if nobody is there, half join if one "
        "is, a third join if two are, and none if three are. What share of the time is it idle?",
        float(birth_death_stationary(births, [serve] * 3)[0]),
        {
            "Your sum leaves out state 0, whose weight is 1.": 1 / weights[1:].sum(),
            "Your ratios are upside down: a high arrival rate should favour the higher state.": 1
            / (1 / weights).sum(),
            "You let everybody join until the stall is full.": float(
                birth_death_stationary([arrive] * 3, [serve] * 3)[0]
            ),
        },
        f"The birth rates are {listed(births)}, and each death rate is {serve}. By the cuts, each "
        f"state's weight is the one before times birth over death: {listed(weights)}. "
        f"So p₀ = 1/{weights.sum():.4g} = {1 / weights.sum():.4g}.",
    )


def impatient_callers(rng: np.random.Generator) -> Statement:
    arrive, serve, leave = pick(rng, 8, 20), pick(rng, 6, 14), pick(rng, 2, 8)
    deaths = [serve + waiting * leave for waiting in range(3)]
    law = birth_death_stationary([arrive] * 3, deaths)
    weights = np.cumprod([1, *(arrive / death for death in deaths)])
    idle_if_all_leave = birth_death_stationary([arrive] * 3, [d + leave for d in deaths])[0]
    return Statement(
        f"One agent finishes {serve} calls an hour when busy, and two more callers can hold. Calls "
        f"come at {arrive} an hour, and each caller on hold hangs up at a rate of {leave} an hour. "
        "All times are exponential. How many calls an hour does the agent finish?",
        float(serve * law[1:].sum()),
        {
            "That counts every caller who gets in, and some of them hang up.": arrive
            * (1 - law[3]),
            "You let the caller who is being served hang up too.": serve * (1 - idle_if_all_leave),
            "That is the agent's rate when busy, and the agent is sometimes idle.": serve,
        },
        f"With 1, 2 and 3 callers present, the death rates are {listed(deaths)}. The weights of "
        f"states 0 to 3 are then {listed(weights)}, so p₀ = {1 / weights.sum():.4g}. The agent "
        f"finishes {serve} × (1 − p₀) = {serve * (1 - 1 / weights.sum()):.4g}.",
    )


TOPICS: dict[str, list[Template]] = {
    "02-poisson-processes": [rush_of_calls, quiet_spell, wait_for_a_bus],
    "05-birth-death": [discouraged_customers, impatient_callers],
}
