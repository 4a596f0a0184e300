"""Figures and explorers for lesson 08."""

import heapq
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from queuecraft.explorers.kit import (
    GREEN,
    GREY,
    INK,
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
    plot_shares,
)
from queuecraft.simulation import simulate_network, simulate_queue
from queuecraft.solvers.general import Exponential, fit_two_moments
from queuecraft.solvers.stations import engset, erlang_b, erlang_b_load, finite_source, mmck


def _loss_scale(axes: Axes, lowest: int) -> None:
    """A logarithmic axis of percentages, from 10 to the power `lowest` up to 1."""
    ticks = 10.0 ** np.arange(lowest, 1)
    axes.set(yscale="log", ylim=(ticks[0], 1))
    axes.set_yticks(ticks, [f"{100 * tick:g}%" for tick in ticks])
    axes.yaxis.set_minor_locator(NullLocator())


@picture("The rate diagrams of a router with room for four, and of four lines", size=(8.6, 3.2))
def two_chains(figure: Figure) -> None:
    systems = {
        "One server and room for K = 4: the router": ["μ"] * 4,
        "c = 4 servers and no waiting room: telephone lines": ["μ", "2μ", "3μ", "4μ"],
    }
    for axes, (title, deaths) in zip(figure.subplots(2, 1), systems.items(), strict=True):
        draw_birth_death(axes, ["λ"] * 4, deaths)
        axes.text(6.9, 0, "full: arrivals\nare lost", color=RED, va="center")
        axes.set(xlim=(-0.6, 8.4), title=title)


@explorer(
    "The distribution of the number in a buffer, and the loss and delay of every buffer size",
    capacity=Slider("Capacity K (packets)", 1, 40, 1, 20),
    load=Slider("Offered load ρ", 0.5, 1.5, 0.05, 0.9),
)
def buffer(figure: Figure, capacity: int, load: float, rng: np.random.Generator) -> str:
    law, trade = figure.subplots(1, 2)
    run = simulate_queue(Exponential(load), Exponential(1), 20_000, capacity=capacity, rng=rng)
    routers = [mmck(load, 1, 1, size) for size in range(1, 41)]
    exact, states = routers[capacity - 1], np.arange(capacity + 1)

    plot_shares(law, run.occupancy())
    law.plot(states, exact.pmf(states), ".", color=THEORY, label="formula")
    _loss_scale(law, -4)  # on which a geometric law is a straight line
    law.set(xlim=(-1, 41), xlabel="packets present, n", ylabel="share of time")
    law.set_title("How full the buffer is")
    law.legend(loc="upper center", ncols=2)

    delays, losses = [r.mean_response for r in routers], [r.blocking for r in routers]
    trade.plot(delays, losses, ".-", color=THEORY, linewidth=0.8, markersize=4, label="K = 1 to 40")
    height, mark = (
        (exact.blocking, "o") if exact.blocking > 1e-5 else (1.3e-5, "v")
    )  # off the scale
    trade.plot(exact.mean_response, height, mark, color=RED, markersize=8, label="this K")
    if load > 1.001:
        trade.axhline(1 - 1 / load, color=INK, linestyle=":", linewidth=1, label="1 − 1/ρ")
    _loss_scale(trade, -5)
    trade.set(xscale="log", xlim=(0.9, 45))
    trade.set_xticks([1, 2, 5, 10, 20, 40], ["1", "2", "5", "10", "20", "40"])
    trade.xaxis.set_minor_locator(NullLocator())
    trade.set(xlabel="mean response time W (ms)", ylabel="packets lost")
    trade.set_title("At μ = 1,000 packets a second")
    trade.legend(loc="lower right", edgecolor=GREY)
    return (
        f"The formula loses {100 * exact.blocking:.3g}% of packets, and the rest take "
        f"{exact.mean_response:.1f} ms. The simulation lost {100 * run.blocking:.3g}% of 20,000, "
        f"and the rest took {run.response.mean():.1f} ms."
    )


@picture("Erlang B against the number of lines, and how busy a group of each size can be kept")
def trunks(figure: Figure) -> None:
    curves, economy = figure.subplots(1, 2, width_ratios=[5, 4])
    rng = np.random.default_rng(8)
    for load, colour, sizes in (5, GREEN, [2, 6, 10, 12]), (50, THEORY, [10, 30, 50, 61, 67]):
        lines = np.linspace(0, load + 5 * math.sqrt(load), 150)
        style = "--" if load == 5 else "-"
        blocking = [erlang_b(load, c) for c in lines]
        curves.plot(lines, blocking, style, color=colour, label=f"{load} erlangs")
        laws = Exponential(load), Exponential(1)
        runs = (simulate_queue(*laws, 100_000, servers=c, capacity=c, rng=rng) for c in sizes)
        curves.plot(sizes, [run.blocking for run in runs], "o", color=SIMULATION, markersize=5)
    curves.lines[-1].set_label("simulation")
    curves.axhline(0.018, color=INK, linestyle=":", linewidth=1, label="1.8%")
    _loss_scale(curves, -3)
    curves.set(xlim=(0, 75), xlabel="lines c", ylabel="calls lost, B", title="Erlang B")
    curves.legend(loc="lower center")

    groups = np.unique(np.geomspace(1, 200, 40).round())
    for target, style, colour in (0.1, "--", PURPLE), (0.018, "-", THEORY), (0.001, ":", GREEN):
        busy = [erlang_b_load(c, target) * (1 - target) / c for c in groups]
        economy.plot(groups, busy, style, color=colour, label=f"losing {100 * target:g}%")
    economy.set(xlim=(0, 200), ylim=(0, 1), xlabel="lines c", ylabel="carried load per line")
    economy.set_title("Large groups can run hotter")
    economy.legend(loc="lower right")


LENGTH_SCVS = {"exponential": 1, "all the same": 0, "mostly short, a few very long": 6}


@explorer(
    "The number of callers and the loss, for three distributions of the call length",
    lengths=Choice("Call lengths", list(LENGTH_SCVS)),
    places=Slider("Waiting places K − c", 0, 8, 1, 0),
)
def call_lengths(figure: Figure, lengths: str, places: int, rng: np.random.Generator) -> str:
    law, losses = figure.subplots(1, 2)
    load, lines, count = 4, 5, 25_000
    service, capacity = fit_two_moments(1, LENGTH_SCVS[lengths]), lines + places
    # Scaled to the exact load, so that a lucky draw cannot pass for an effect of the law.
    arrivals, sizes = np.sort(rng.uniform(0, count / load, count)), service.sample(rng, count)
    run = simulate_queue(arrivals, sizes / sizes.mean(), servers=lines, capacity=capacity)
    exact, states = mmck(load, 1, lines, capacity), np.arange(capacity + 1)

    plot_shares(law, run.occupancy())
    law.plot(states, exact.pmf(states), "o", color=THEORY, ms=4, label="formula for exponential")
    law.set(xlim=(-0.7, 13.7), ylim=(0, 0.35), xticks=range(0, 14, 2))
    law.set(xlabel="callers present, n", ylabel="share of time", title="4 erlangs on 5 lines")
    law.legend(loc="upper right")

    formula = [100 * mmck(load, 1, lines, lines + extra).blocking for extra in range(9)]
    losses.plot(formula, ".-", color=THEORY, label="formula for exponential")
    losses.plot(places, 100 * run.blocking, "o", color=SIMULATION, ms=9, label="simulation")
    losses.set(xlim=(-0.4, 8.4), ylim=(0, 24), xlabel="waiting places", ylabel="calls lost (%)")
    losses.legend(loc="upper right")
    return (
        f"The simulation lost {run.blocking:.1%} of its calls. The formula, which assumes "
        f"exponential lengths, says {exact.blocking:.1%}."
    )


@picture("The calls that overflow a group of lines come in bursts, and Erlang B misjudges them")
def overflow(figure: Figure) -> None:
    stream, backup = figure.subplots(1, 2)
    rng, talk = np.random.default_rng(8), Exponential(1)
    first = simulate_queue(Exponential(10), talk, 300_000, servers=10, capacity=10, rng=rng)
    load = 10 * erlang_b(10, 10)
    poisson = np.cumsum(rng.exponential(1 / load, len(first.lost)))

    shown = [times[(times > 20) & (times < 50)] - 20 for times in (poisson, first.lost)]
    stream.eventplot(shown, colors=[SIMULATION, RED], linelengths=0.6, linewidths=0.9)
    stream.set_yticks([0, 1], ["Poisson", "overflow"])
    stream.set(xlim=(0, 30), xlabel="time (mean call lengths)", ylabel="stream")
    stream.set_title("Two streams with the same long-run rate")

    sizes = range(1, 9)
    backup.plot(sizes, [erlang_b(load, c) for c in sizes], color=THEORY, label="Erlang B")
    for name, times, marks, colour in (
        ("Poisson", poisson, "o", SIMULATION),
        ("overflow", first.lost, "^--", RED),
    ):
        lost = [simulate_queue(times, talk, servers=c, capacity=c, rng=rng).blocking for c in sizes]
        backup.plot(sizes, lost, marks, color=colour, linewidth=1, label=f"simulated: {name}")
    _loss_scale(backup, -3)
    backup.set(xlabel="backup lines", ylabel="share of the stream lost")
    backup.legend(loc="lower left")


@picture("The mean number of machines running against the number owned, with one repairer")
def workshop(figure: Figure) -> None:
    axes, rng, owned = figure.subplots(), np.random.default_rng(8), np.arange(1, 21)
    running = [m - finite_source(1 / 40, 1 / 4, 1, int(m)).mean_number for m in owned]
    axes.plot(owned, owned * 40 / 44, "--", color=GREY, label="if no machine ever waited")
    axes.axhline(10, color=RED, linestyle=":", label="the repairer's limit, μ/λ")
    axes.plot(owned, running, color=THEORY, label="formula")
    cycle = [[0, 1], [1, 0]], [1 / 40, 1 / 4], 50_000
    simulated = []
    for m in owned[1::3]:
        run = simulate_network(None, *cycle, population=[int(m), 0], servers=[math.inf, 1], rng=rng)
        simulated.append(run.summary()[0].mean_number.mean)
    axes.plot(owned[1::3], simulated, "o", color=SIMULATION, label="simulation")
    axes.set(xlim=(0, 20.5), ylim=(0, 13), xticks=range(0, 21, 2))
    axes.set(xlabel="machines owned, m", ylabel="mean number running")
    axes.set_title("A machine runs for 40 hours on average, and the one repairer needs 4")
    axes.legend(loc="lower right")


def watch_sources(
    sources: int, lines: int, idle_load: float, attempts: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The shares of time, and of attempts, with each number of lines busy."""
    events = sorted((time, False) for time in rng.exponential(1 / idle_load, sources).tolist())
    pauses = iter(rng.exponential(1 / idle_load, attempts).tolist())
    lengths = iter(rng.exponential(1, attempts).tolist())
    spent, seen, busy, last = [0.0] * (lines + 1), [0] * (lines + 1), 0, 0.0
    while attempts:
        now, hanging_up = events[0]
        spent[busy] += now - last
        last = now
        if not hanging_up:
            seen[busy] += 1
            attempts -= 1
        if hanging_up or busy == lines:
            busy -= hanging_up
            heapq.heapreplace(events, (now + next(pauses), False))
        else:
            busy += 1
            heapq.heapreplace(events, (now + next(lengths), True))
    return np.divide(spent, last), np.divide(seen, sum(seen))


SOURCES = [3, 4, 5, 6, 8, 12, 20, 50, 100]


@explorer(
    "What a clock and a caller see of three lines, as the number of sources grows",
    sources=Steps("Sources m", SOURCES, 4),
)
def few_sources(figure: Figure, sources: int, rng: np.random.Generator) -> str:
    views, trend = figure.subplots(1, 2)
    lines, demand, states = 3, 2, np.arange(4)
    models = {m: engset(demand / (m - demand), lines, m) for m in SOURCES}
    by_time, by_call = watch_sources(sources, lines, demand / (sources - demand), 15_000, rng)
    views.bar(states - 0.2, by_time, 0.4, color=THEORY, label="share of time")
    views.bar(states + 0.2, by_call, 0.4, color=RED, hatch="//", label="share of attempts")
    views.set(xlim=(-0.6, 3.6), ylim=(0, 0.65), xticks=states, title="Simulated, on 3 lines")
    views.set(xlabel="lines busy", ylabel="share")
    views.legend(loc="upper center", ncols=2)

    times = [model.time_congestion for model in models.values()]
    calls = [model.call_congestion for model in models.values()]
    trend.plot(SOURCES, times, color=THEORY, label="time congestion")
    trend.plot(SOURCES, calls, "--", color=RED, label="call congestion")
    trend.axhline(erlang_b(demand, lines), color=INK, linestyle=":", linewidth=1, label="Erlang B")
    trend.plot([sources] * 2, [by_time[-1], by_call[-1]], "o", color=SIMULATION, label="simulation")
    trend.set(xscale="log", xlim=(2.7, 110), ylim=(-0.015, 0.35), title="All 3 lines busy")
    trend.set_xticks([3, 5, 10, 20, 50, 100], ["3", "5", "10", "20", "50", "100"])
    trend.xaxis.set_minor_locator(NullLocator())
    trend.set(xlabel="sources m", ylabel="share")
    trend.legend(loc="lower right")
    return (
        f"With {sources} sources the lines are all busy {models[sources].time_congestion:.1%} of "
        f"the time, and {models[sources].call_congestion:.1%} of attempts are lost."
    )
