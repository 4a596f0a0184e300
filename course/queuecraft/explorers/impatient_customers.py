"""Figures and explorers for lesson 17."""

import functools

import numpy as np
from matplotlib.figure import Figure

from queuecraft.explorers.kit import (
    GREEN,
    GREY,
    PURPLE,
    RED,
    SIMULATION,
    THEORY,
    Choice,
    Slider,
    Steps,
    draw_birth_death,
    explorer,
    picture,
)
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.general import Deterministic, Exponential, Hyperexponential
from queuecraft.solvers.stations import erlang_a, erlang_a_servers
from queuecraft.solvers.varying import erlang_a_day, varying_load

PATIENCES = [0.25, 0.5, 1, 2, 4, 8, 16]
STEADY_LOADS = np.array([10, 30, 50, 50, 30, 15, 25, 35, 20, 10])  # λ/μ, from 8:00
RULES = ["each hour alone", "each hour alone, plus 5 agents", "by the offered load"]
SHAPES = ["exponential", "all alike", "mostly short, a few very long"]


@picture("The rate diagram of a desk with two agents, whose callers hang up", size=(8.6, 1.9))
def chain(figure: Figure) -> None:
    deaths = ["μ", "2μ", "2μ + θ", "2μ + 2θ", "2μ + 3θ"]
    draw_birth_death(figure.subplots(), ["λ"] * 5, deaths, ["0", "1", "2", "3", "4", "…"])


@functools.cache
def _reports(agents: int) -> np.ndarray:
    desks = [erlang_a(5, 0.25, agents, 1 / patience) for patience in PATIENCES]
    return np.array([[60 * desk.mean_wait_served, 100 * desk.abandonment] for desk in desks]).T


@explorer(
    "The wait of answered callers and the share lost, against the callers' mean patience",
    patience=Steps("Mean patience (minutes)", PATIENCES, 2),
    agents=Slider("Agents c", 16, 26, 1, 19),
)
def impatience(figure: Figure, patience: float, agents: int, rng: np.random.Generator) -> str:
    laws = Exponential(5), Exponential(0.25)
    run = simulate_queue(*laws, 20_000, rng=rng, servers=agents, patience=Exponential(1 / patience))
    seen = 60 * run.wait.mean(), 100 * run.abandonment
    waits, losses = panels = figure.subplots(1, 2)
    for axes, exact, value in zip(panels, _reports(agents), seen, strict=True):
        axes.plot(PATIENCES, exact, color=THEORY, label="Erlang A")
        axes.plot(patience, value, "o", color=SIMULATION, markersize=8, label="simulation")
        axes.set(xscale="log", xlim=(0.2, 20), xlabel="mean patience (minutes)")
        axes.set_xticks(PATIENCES, [f"{each:g}" for each in PATIENCES])
        axes.set_xticks([], minor=True)
    waits.set(yscale="log", ylim=(0.1, 400), ylabel="mean wait of the answered (s)")
    waits.set_yticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
    waits.set(title="What the report shows")
    losses.set(ylim=(0, 32), ylabel="callers who hang up (%)", title="What it leaves out")
    waits.legend(loc="upper left")
    wait, lost = _reports(agents)[:, PATIENCES.index(patience)]
    return f"By Erlang A, answered calls wait {wait:.1f} s on average, and {lost:.1f}% hang up."


@picture("The share lost against agents per erlang, for three sizes of desk", size=(8.6, 3.2))
def below_the_load(figure: Figure) -> None:
    axes = figure.subplots()
    for load, step, marks, colour in (
        (10, 1, "s-", PURPLE),
        (50, 2, "^-", GREEN),
        (500, 10, "o-", RED),
    ):
        staff = np.arange(6 * load // 10, 14 * load // 10 + 1, step)
        lost = [100 * erlang_a(load / 4, 0.25, c, 0.5).abandonment for c in staff]
        axes.plot(staff / load, lost, marks, color=colour, ms=3, lw=1, label=f"{load} erlangs")
    axes.plot([0.6, 1, 1.4], [40, 0, 0], "--", color=THEORY, label="the bound, 1 − c/a")
    axes.set(xlabel="agents per erlang, c/a", ylabel="callers who hang up (%)")
    axes.set(title="Calls of 4 minutes, and a mean patience of 2")
    axes.legend(loc="upper right")


@picture("Simulated losses and waits for three kinds of patience with the same mean")
def kinds_of_patience(figure: Figure) -> None:
    (losses, waits), rng = figure.subplots(1, 2), np.random.default_rng(17)
    staff, laws = range(14, 25, 2), (Exponential(5), Exponential(0.25))
    desks = [erlang_a(5, 0.25, c, 0.5) for c in staff]
    losses.plot(staff, [100 * desk.abandonment for desk in desks], color=THEORY, label="Erlang A")
    waits.plot(staff, [60 * desk.mean_wait_served for desk in desks], color=THEORY)
    for label, marks, colour, law in [
        ("exponential", "o", SIMULATION, Exponential(0.5)),
        ("exactly 2 minutes", "s--", GREEN, Deterministic(2)),
        ("half leave in seconds", "^--", RED, Hyperexponential([0.5, 0.5], [10, 1 / 3.9])),
    ]:
        runs = [simulate_queue(*laws, 20_000, rng=rng, servers=c, patience=law) for c in staff]
        lost = [100 * run.abandonment for run in runs]
        losses.plot(staff, lost, marks, color=colour, linewidth=1, label=label)
        waits.plot(staff, [60 * run.wait.mean() for run in runs], marks, color=colour, linewidth=1)
    losses.set(xlabel="agents c", ylabel="callers who hang up (%)", title="20 erlangs of calls")
    waits.set(xlabel="agents c", ylabel="mean wait of the answered (s)")
    waits.set(title="A mean patience of 2 minutes throughout")
    losses.legend(loc="upper right")


@explorer(
    "A daily wave of calls, and the offered load that follows it",
    length=Steps("Mean session (hours)", [0.25, 0.5, 1, 2, 3, 4], 2),
    shape=Choice("Session lengths", SHAPES),
)
def lag(figure: Figure, length: float, shape: str, rng: np.random.Generator) -> str:
    omega, hours, days, warmup = 2 * np.pi / 24, np.linspace(0, 24, 145), 15, 6
    # The load's wave is the calls' wave times `echo`: the mean of exp(−iω × a session's age).
    law: Deterministic | Hyperexponential
    if shape == "all alike":
        law = Deterministic(length)
        echo = (1 - np.exp(-1j * omega * length)) / (1j * omega * length)
    else:
        shares, means = np.array([[1], [1]] if shape == "exponential" else [[0.9, 0.1], [0.5, 5.5]])
        law = Hyperexponential(shares, 1 / (means * length))
        echo = np.sum(shares * means / (1 + 1j * omega * means * length))
    delay = -np.angle(echo) / omega

    def wave(t: np.ndarray, swing: float = 30) -> np.ndarray:
        return 40 - swing * np.cos(omega * t)

    span = 24 * (days + warmup)
    came = np.sort(rng.uniform(0, span, rng.poisson(70 / length * span)))
    came = came[rng.uniform(0, 70, len(came)) < wave(came)]
    left = np.sort(came + law.sample(rng, len(came)))
    looks = 24 * np.arange(warmup, warmup + days)[:, None] + np.arange(25)
    present = (came.searchsorted(looks) - left.searchsorted(looks)).mean(axis=0)

    axes = figure.subplots()
    axes.plot(hours, wave(hours), "--", color=GREY, label="calls now, λ(t) E[S]")
    axes.plot(hours, wave(hours - delay, 30 * abs(echo)), color=THEORY, label="offered load m(t)")
    axes.plot(present, "o", color=SIMULATION, markersize=4, label=f"mean of {days} simulated days")
    axes.vlines([12, 12 + delay], 0, [70, 40 + 30 * abs(echo)], [GREY, THEORY], linewidth=0.8)
    axes.set(xlim=(0, 24), ylim=(0, 85), xticks=range(0, 25, 3))
    axes.set(xlabel="time of day (hours)", ylabel="erlangs")
    axes.legend(loc="upper left")
    return (
        f"The calls peak at noon, at 70 erlangs' worth. The load peaks {60 * delay:.0f} minutes "
        f"later, at {40 + 30 * abs(echo):.0f} erlangs."
    )


@functools.cache
def _agents(load: float) -> int:
    """The staff for 5% lost. It depends only on the load and on θ/μ, which is 3 here."""
    return erlang_a_servers(load, 1, 3, 0.05)


@explorer(
    "A day's roster over its offered load, and the hang-ups in each hour",
    minutes=Steps("Mean session (minutes)", [3, 10, 30, 60], 30),
    rule=Choice("Staffing", RULES),
)
def day(figure: Figure, minutes: int, rule: str) -> str:
    mu, edges, times = 60 / minutes, np.arange(8, 19), np.linspace(0, 10, 201)
    rates = mu * STEADY_LOADS
    load = varying_load(rates, Exponential(mu), times)
    highest = np.maximum(load[:-1:20], load[20::20])
    planned = highest if rule == RULES[2] else STEADY_LOADS
    staff = np.array([_agents(float(each)) for each in planned]) + 5 * (rule == RULES[1])
    lost = erlang_a_day(rates, mu, staff, 3 * mu).abandoned

    plan, result = figure.subplots(1, 2)
    plan.stairs(staff, edges, baseline=None, color=GREEN, linewidth=2, label="agents")
    plan.plot(8 + times, load, color=THEORY, label="offered load")
    plan.set(ylim=(0, 75), ylabel="agents, or erlangs", title="The plan")
    result.stairs(100 * lost / rates, edges, fill=True, color=RED, label="that hour")
    result.plot([8, 18], [5, 5], "--", color=THEORY, label="target")
    result.set(ylim=(0, 90), ylabel="hang-ups per 100 new calls", title="What happens")
    for axes in plan, result:
        axes.set(xlim=(8, 18), xlabel="time of day (hours)")
        axes.legend(loc="upper left", ncols=2)
    worst = int(np.argmax(lost / rates))
    return (
        f"{staff.sum()} agent-hours lose {lost.sum() / rates.sum():.1%} of the day's calls. The "
        f"worst hour begins at {8 + worst}:00, with {100 * lost[worst] / rates[worst]:.0f} "
        "hang-ups per 100 new calls."
    )
