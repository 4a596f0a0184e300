"""Lesson 08: machine repair and Engset's model."""

import math

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.stations import engset, erlang_b, finite_source, mmck


def _available(machines: int, repairers: int, up: float, repair: float) -> float:
    return 1 - finite_source(1 / up, 1 / repair, repairers, machines).mean_number / machines


def _workshop(rng: np.random.Generator, repairers: int) -> Case:
    return case(
        machines=int(rng.integers(6, 25)),
        repairers=repairers,
        mean_up=int(rng.integers(20, 80)),
        mean_repair=int(rng.integers(2, 12)),
    )


def _never_queueing(machines: int, repairers: int, up: float, repair: float) -> float:
    return up / (up + repair)


availability = Exercise(
    "08-loss-systems/availability",
    reference=_available,
    groups=[
        Cases(
            "one repairer",
            [
                case(machines=8, repairers=1, mean_up=40, mean_repair=4),
                case(machines=5, repairers=1, mean_up=7.5, mean_repair=1.5),
            ],
            lambda rng: _workshop(rng, 1),
            count=4,
        ),
        Cases(
            "several repairers",
            [
                case(machines=6, repairers=2, mean_up=20, mean_repair=5),
                case(machines=30, repairers=4, mean_up=50, mean_repair=8),
            ],
            lambda rng: _workshop(rng, int(rng.integers(2, 5))),
            count=4,
        ),
        Edge(
            "more repairers than machines",
            [case(machines=3, repairers=5, mean_up=30, mean_repair=10)],
        ),
    ],
    mistakes=[
        Mistake(
            "no-line-for-repair",
            "Your machines are repaired as soon as they fail. They may have to wait for a "
            "repairer first.",
            _never_queueing,
        ),
        Mistake(
            "broken-machines-fail",
            "Your failure rate is that of all the machines in every state. One that is down "
            "cannot fail again.",
            lambda m, c, up, repair: 1 - mmck(m / up, 1 / repair, min(c, m), m).mean_number / m,
        ),
        Mistake(
            "all-running",
            "That is the share of time when every machine is running. A given machine also runs "
            "while others are down.",
            lambda m, c, up, repair: finite_source(1 / up, 1 / repair, c, m).pmf(0),
        ),
        Mistake(
            "down-for-running",
            "That is the share of time that a machine is down.",
            lambda *workshop: 1 - _available(*workshop),
        ),
        Mistake(
            "one-repairer-only",
            "Only one of your repairers ever works. With several machines down, several repairs "
            "go on at once.",
            lambda m, c, up, repair: _available(m, 1, up, repair),
        ),
        Mistake(
            "repairers-team-up",
            "All your repairers work even when only one machine is down. Each machine gets one.",
            lambda m, c, up, repair: _available(m, 1, up, repair / c),
        ),
        Mistake(
            "times-for-rates",
            "You use the mean times as if they were rates.",
            lambda m, c, up, repair: _available(m, c, 1 / up, 1 / repair),
        ),
    ],
    hints=[
        "The machines are alike. If L of the m are down on average, how much of the time is "
        "each one down?",
        "Let n count the machines that are down. Build the weights of n = 0 to m from the cut "
        "equation, with λ = 1/mean_up and μ = 1/mean_repair, and take the mean of n.",
    ],
    meaning="The gap between this and mean_up/(mean_up + mean_repair) is what waiting for a "
    "repairer costs.",
    reasoning="The cuts give the distribution of the number down, and so its mean L. The m "
    "machines share that down time equally, so each runs a share 1 − L/m of the time.",
)


def _time_congestion(sources: int, lines: int, load: float) -> float:
    weights = [math.comb(sources, n) * load**n for n in range(lines + 1)]
    return weights[-1] / sum(weights)


def _staff(rng: np.random.Generator) -> Case:
    lines = int(rng.integers(1, 9))
    sources = lines + int(rng.integers(2, 20))
    load = round(rng.uniform(0.6, 1.5) * lines / sources, 2)
    return case(sources=sources, lines=lines, idle_load=load)


engset_calls = Exercise(
    "08-loss-systems/engset-calls",
    reference=lambda m, c, load: engset(load, c, m).call_congestion if c < m else 0.0,
    groups=[
        Cases(
            "shared lines",
            [
                case(sources=6, lines=3, idle_load=0.5),
                case(sources=4, lines=3, idle_load=2),
                case(sources=60, lines=25, idle_load=0.75),
            ],
            _staff,
            count=5,
            weight=3,
        ),
        Edge(
            "a line for everyone",
            [case(sources=3, lines=3, idle_load=2), case(sources=2, lines=4, idle_load=0.5)],
            compare=Close(atol=1e-9),
        ),
    ],
    mistakes=[
        Mistake(
            "pasta-with-finite-sources",
            "That is the share of time with every line busy. These arrivals are not Poisson: "
            "they slow down as the lines fill.",
            _time_congestion,
        ),
        Mistake(
            "erlang-b-for-engset",
            "You treat the sources as one Poisson stream. Someone who is on a call makes no "
            "attempts.",
            lambda m, c, load: erlang_b(m * load, c),
        ),
        Mistake(
            "attempts-of-all-sources",
            "Your lost attempts are right, but you compare them with the attempts that all m "
            "sources would make if they were always idle.",
            lambda m, c, load: _time_congestion(m, c, load) * max(m - c, 0) / m,
        ),
    ],
    hints=[
        "Compare the rate of the attempts that are lost with the rate of all attempts.",
        "Weight each state n by its number of idle sources, or use the weights of m − 1 sources. "
        "`math.comb` gives 0 when there are too few to choose from.",
    ],
    meaning="A monitor that samples the lines at fixed times reports more congestion than the "
    "callers meet.",
    reasoning="Attempts see state n in proportion to (m − n) pₙ, which is the Engset model with "
    "m − 1 sources. The lost ones see state c, which the others cannot fill if c ≥ m.",
)
