"""Figures and explorers for lesson 16."""

import functools
import math

import numpy as np
from matplotlib.figure import Figure

from queuecraft.explorers.kit import (
    GREEN,
    GREY,
    INK,
    PURPLE,
    RED,
    SIMULATION,
    SKY,
    THEORY,
    Choice,
    Slider,
    Steps,
    blank,
    draw_graph,
    explorer,
    note,
    picture,
    plot_shares,
)
from queuecraft.simulation import (
    index_of_dispersion,
    occupancy,
    simulate_network,
    simulate_queue,
    window_counts,
)
from queuecraft.simulation.shared_pools import (
    BUDGET,
    DEADLINE,
    MOST_LATE,
    SHIFTS,
    TRACES,
    cost,
    late_shares,
    merged,
    pool_peakedness,
    who_is_late,
    workload,
)
from queuecraft.solvers.chains import poisson_pmf
from queuecraft.solvers.general import fit_two_moments
from queuecraft.solvers.networks import jackson, qna, traffic_rates
from queuecraft.solvers.stations import erlang_c, mm1

NAMES = {"conv": "conversation", "code": "coding"}
COLOURS = {"conv": GREEN, "code": PURPLE}
POOLS = {"conv": (40, 44, 48, 52), "code": (5, 7, 12, 20, 30)}


def _credit(figure: Figure, change: str = "") -> None:
    source = (
        "Azure LLM inference trace 2023 (Patel et al.), CC BY 4.0; times from the first request"
    )
    figure.supxlabel(source + change, x=0.995, ha="right", fontsize=7.5, color="#555555")


def _model(name: str, slots: int, z: float = 1) -> tuple[float, float]:
    """The mean wait and the share who are late, if requests came in Poisson clumps of z."""
    arrivals, services = workload(name)
    load = services.mean() / np.diff(arrivals).mean()
    waiting, spare_rate = erlang_c(load / z, slots / z), (slots - load) / (z * services.mean())
    return waiting / spare_rate, waiting * math.exp(-spare_rate * DEADLINE)


@functools.cache
def _replayed(name: str, slots: int) -> tuple[float, float]:
    waits = simulate_queue(*workload(name), servers=slots).wait
    return float(waits.mean()), float(np.mean(waits > DEADLINE))


def _peakedness(name: str) -> float:
    arrivals, services = workload(name)
    return pool_peakedness(arrivals, services, arrivals[-1])


@picture("The arrival rates of the two traces, and their indices of dispersion", size=(8.6, 3.8))
def two_traces(figure: Figure) -> None:
    panels = figure.subplot_mosaic([["conv", "index"], ["code", "index"]], width_ratios=[2, 1])
    windows, index = np.geomspace(0.1, 100, 13), panels["index"]
    for name, marks in zip(TRACES, ["o-", "s-"], strict=True):
        arrivals, axes = workload(name)[0], panels[name]
        rates = window_counts(arrivals, 10) / 10
        axes.stairs(rates, np.arange(len(rates) + 1) / 6, fill=True, color=COLOURS[name])
        axes.set(xlim=(0, 59), title=f"{NAMES[name].capitalize()}, in windows of 10 seconds")
        axes.set(xlabel="time (minutes)", ylabel="requests/s")
        heights = [index_of_dispersion(arrivals, window) for window in windows]
        index.plot(windows, heights, marks, color=COLOURS[name], ms=3, label=NAMES[name])
    index.axhline(1, color=THEORY, linestyle="--", label="Poisson")
    index.set(xscale="log", yscale="log", ylim=(0.7, 2000), title="Index of dispersion")
    index.set(xlabel="window (seconds)", ylabel="variance ÷ mean of counts")
    index.legend(loc="upper left")
    _credit(figure)


@explorer(
    "A trace shuffled in blocks, and its mean wait beside the recorded order's and Erlang C's",
    size=(8.6, 3.4),
    trace=Choice("Trace", TRACES),
    block=Steps("Requests in a block", [1, 3, 10, 30, 100, 300, 1000], 1),
)
def shuffle(figure: Figure, trace: str, block: int, rng: np.random.Generator) -> str:
    arrivals, services = workload(trace)
    blocks = np.arange(len(arrivals)) // block
    order = np.argsort(rng.permutation(blocks[-1] + 1)[blocks], kind="stable")
    times, sizes = np.cumsum(np.diff(arrivals, prepend=0)[order]), services[order]
    traffic, waits = figure.subplots(1, 2)

    rates = window_counts(times, 10) / 10
    traffic.fill_between(np.arange(len(rates)) / 6, rates, step="post", color=SIMULATION, lw=0)
    traffic.set(xlim=(0, 59), ylim=(0, 12 if trace == "conv" else 45), title="After shuffling")
    traffic.set(xlabel="time (minutes)", ylabel="requests/s, over 10 seconds")

    pools, (floor, top) = POOLS[trace], (1e-3, 30) if trace == "conv" else (1e-4, 3000)
    shuffled = [simulate_queue(times, sizes, servers=c).wait.mean() for c in pools]
    recorded = [_replayed(trace, c)[0] for c in pools]
    every = range(pools[0], pools[-1] + 1)
    waits.plot(pools, recorded, "s-", color=INK, linewidth=1, label="recorded")
    waits.plot(pools, np.maximum(shuffled, floor), "o-", color=SIMULATION, label="shuffled")
    waits.plot(every, [_model(trace, c)[0] for c in every], "--", color=THEORY, label="Erlang C")
    waits.set(yscale="log", ylim=(floor, top), xticks=pools, title="Replayed through a pool")
    waits.set(xlabel="slots c", ylabel="mean wait (seconds)")
    waits.yaxis.set_major_formatter("{x:g}")
    waits.minorticks_off()
    waits.legend(loc="upper right", ncols=3, columnspacing=0.8, handlelength=1.5)
    _credit(figure, "; shuffled; service times are ours")
    shown = 2 if trace == "conv" else 1
    return (
        f"With {pools[shown]} slots the mean wait is {shuffled[shown]:.3g} s shuffled, "
        f"{recorded[shown]:.3g} s as recorded, and {_model(trace, pools[shown])[0]:.3g} s by "
        "Erlang C."
    )


@picture("The busy slots in an unlimited pool, beside a Poisson distribution", size=(8.6, 3.3))
def unlimited_pool(figure: Figure) -> None:
    states = np.arange(90)
    for axes, name in zip(figure.subplots(1, 2), TRACES, strict=True):
        arrivals, services = workload(name)
        path = simulate_queue(arrivals, services, servers=math.inf).path()
        shares = occupancy(*path, 0, arrivals[-1])
        mean = float(shares @ np.arange(len(shares)))
        plot_shares(axes, shares, "replay")
        axes.plot(states, poisson_pmf(states, mean), color=THEORY, label="Poisson, same mean")
        axes.set(title=f"{NAMES[name].capitalize()}: z = {_peakedness(name):.1f}", yscale="log")
        axes.set(xlim=(-1, 89), ylim=(1e-5, 3), xlabel="slots in use, N", ylabel="share of time")
        axes.legend(loc="upper right")
    _credit(figure, "; service times are ours")


@picture("The share of late requests by Erlang C, by the clump model and by replay", (8.6, 3.4))
def three_models(figure: Figure) -> None:
    sizes = range(39, 60, 2), range(4, 60, 5)
    for axes, name, pools in zip(figure.subplots(1, 2), TRACES, sizes, strict=True):
        every, z = range(pools[0], pools[-1] + 1), _peakedness(name)
        axes.plot(every, [_model(name, c)[1] for c in every], "--", c=THEORY, label="Erlang C")
        axes.plot(every, [_model(name, c, z)[1] for c in every], color=GREEN, label="clumps")
        axes.plot(pools, [_replayed(name, c)[1] for c in pools], "o", c=SIMULATION, label="replay")
        axes.axhline(MOST_LATE, color=RED, linestyle=":", label="the promise")
        axes.set(yscale="log", ylim=(1e-3, 1.3), title=NAMES[name].capitalize())
        axes.set(xlabel="slots c", ylabel="share who wait over a second")
        axes.locator_params(axis="x", integer=True)
        axes.legend(loc="upper right")
    _credit(figure, "; service times are ours")


_BATCHES = {"every wait on its own": None, "100 batches": 100, "10 batches": 10, "5 batches": 5}


@explorer(
    "The mean wait along 100 runs that start empty, and the confidence interval from each run",
    batching=Choice("Treat as independent", list(_BATCHES)),
    load=Slider("Utilization ρ", 0.5, 0.95, 0.05, 0.8),
    customers=Steps("Customers in a run", [500, 2000, 8000], 2000),
    warmup=Slider("Warm-up (% of the run)", 0, 60, 20, 0),
)
def coverage(
    figure: Figure,
    batching: str,
    load: float,
    customers: int,
    warmup: int,
    rng: np.random.Generator,
) -> str:
    from scipy.special import stdtrit

    runs = 100
    steps = rng.exponential(1, (runs, customers)) - rng.exponential(1 / load, (runs, customers))
    steps[:, 0] = 0
    walk = np.cumsum(steps, axis=1)  # Lindley's recursion, for all the runs at once
    waits = (walk - np.minimum.accumulate(walk, axis=1)) / mm1(load, 1).mean_wait
    kept = waits[:, customers * warmup // 100 :]
    batches = _BATCHES[batching] or kept.shape[1]
    means = kept.reshape(runs, batches, -1).mean(axis=2)
    means = means[np.argsort(means.mean(axis=1))]
    centre = means.mean(axis=1)
    half = stdtrit(batches - 1, 0.975) * means.std(axis=1, ddof=1) / math.sqrt(batches)
    covers = abs(centre - 1) <= half

    start, intervals = figure.subplots(1, 2, width_ratios=[2, 3])
    profile = waits.mean(axis=0).reshape(100, -1).mean(axis=1)
    start.axvspan(0, warmup, color=GREY, alpha=0.25, linewidth=0, label="discarded")
    start.plot(np.arange(100) + 0.5, profile, color=SIMULATION, label="mean of the runs")
    start.set(xlim=(0, 100), title="M/M/1, starting empty", xlabel="way through the run (%)")
    start.legend(loc="upper right")
    for chosen, colour, marker, label in (
        (covers, THEORY, "o", "covers"),
        (~covers, RED, "s", "misses"),
    ):
        numbers = np.flatnonzero(chosen) + 1
        intervals.vlines(numbers, (centre - half)[chosen], (centre + half)[chosen], colour, lw=2)
        intervals.plot(numbers, centre[chosen], marker, color=colour, markersize=2, label=label)
    intervals.set(xlim=(0, runs + 1), title="A 95% interval from each run")
    intervals.set_xlabel("the runs, from the lowest estimate to the highest")
    intervals.legend(loc="upper left", ncols=2, markerscale=3)
    for axes in start, intervals:
        axes.axhline(1, color=INK, linewidth=1)
        axes.set(ylim=(0, 2), yticks=[0, 0.5, 1, 1.5, 2], ylabel="wait ÷ true mean wait")
    return (
        f"The true mean lies in {covers.sum()} of the {runs} intervals. On average, a run's "
        f"estimate is {centre.mean():.0%} of it."
    )


@picture("A pipeline of three stages, and its delay by Jackson, QNA and simulation", (8.6, 3.5))
def pipeline(figure: Figure) -> None:
    sketch, delays = figure.subplots(1, 2, width_ratios=[1, 1.15])
    routing = np.array([[0, 1, 0], [0, 0, 0.25], [1, 0, 0]])
    seconds, scvs = np.array([0.1, 0.07, 0.2]), [4, 0.25, 4]
    blank(sketch, (-0.3, 6.3), (-2.9, 1.5))
    places = {"in": (-0.6, 0), 0: (1.5, 0), 1: (4.1, 0), 2: (2.8, -2), "out": (6.6, 0)}
    edges = {("in", 0): "", (0, 1): "", (1, 2): "1/4", (2, 0): "", (1, "out"): "3/4"}
    labels = {"in": "", "out": "", 0: "search", 1: "filter", 2: "tool"}
    draw_graph(sketch, places, edges, labels, {"in": "none", "out": "none"}, radius=0.55)
    for node, (x, y) in enumerate([(1.5, 1), (4.1, 1), (4.3, -2.2)]):
        words = f"mean {1000 * seconds[node]:.0f} ms\nSCV {scvs[node]}"
        sketch.text(x, y, words, ha="center", va="center", fontsize=9)

    rng, gaps = np.random.default_rng(16), np.diff(workload("conv")[0])
    scv = gaps.var() / gaps.mean() ** 2
    full = 1 / (traffic_rates([1, 0, 0], routing) * seconds).max()  # the rate that fills the search
    fine, loads = np.linspace(0.25, 0.83, 30), np.array([0.3, 0.5, 0.65, 0.8])
    networks = [([load * full, 0, 0], routing, 1 / seconds) for load in fine]
    by_qna = [qna(*network, 1, scv, scvs, refined=False).total_response for network in networks]
    delays.plot(fine, by_qna, color=THEORY, label="QNA")
    delays.plot(fine, [jackson(*n).total_response for n in networks], "--", c=GREY, label="Jackson")

    laws = [fit_two_moments(mean, spread) for mean, spread in zip(seconds, scvs, strict=True)]
    for order, colour, marker, label in [
        (rng.permutation(np.tile(gaps, 2)), SIMULATION, "o", "simulated, gaps shuffled"),
        (gaps, RED, "^", "simulated, gaps as recorded"),
    ]:
        streams = (np.cumsum(order) / (gaps.mean() * load * full) for load in loads)
        runs = (simulate_network([t, None, None], routing, laws, t[-1], rng=rng) for t in streams)
        delays.plot(loads, [run.response.mean() for run in runs], marker, c=colour, label=label)
    delays.set(yscale="log", xlabel="utilization of the search", ylabel="mean time through (s)")
    delays.set_yticks([0.5, 1, 2, 5, 10], ["0.5", "1", "2", "5", "10"])
    delays.minorticks_off()
    delays.legend(loc="upper left")
    _credit(figure, "; gaps stretched and shuffled")


@explorer(
    "When requests are late under a plan, and each service's late share in the three replays",
    size=(8.6, 3.4),
    conversation=Slider("Conversation slots", 0, 60, 1, 48),
    coding=Slider("Coding slots", 0, 60, 1, 7),
    shared=Slider("Shared slots", 0, 90, 1, 0),
)
def rehearsal(figure: Figure, conversation: int, coding: int, shared: int) -> str:
    plan = conversation, coding, shared
    shares, late = late_shares(plan), who_is_late(plan, 0)
    arrivals, _, kinds = merged(0)
    when, totals = figure.subplots(1, 2, width_ratios=[3, 2])
    for kind, (name, marker) in enumerate(zip(TRACES, "os", strict=True)):
        counts = np.histogram(arrivals[late & (kinds == kind)], 59, (0, 3540))[0]
        look = {"color": COLOURS[name], "label": NAMES[name], "linestyle": "", "marker": marker}
        when.plot(np.flatnonzero(counts) + 0.5, counts[counts > 0], markersize=4, **look)
        heights = np.maximum(100 * shares[:, kind], 0.01)
        totals.plot(np.arange(3) + 0.2 * kind - 0.1, heights, markersize=7, clip_on=False, **look)
    when.set(xlim=(0, 59), yscale="log", ylim=(0.7, 5000), title="The recorded hour")
    when.set(xlabel="time (minutes)", ylabel="late requests in the minute")
    when.set_yticks([1, 10, 100, 1000], ["1", "10", "100", "1,000"])
    when.legend(loc="upper right", ncols=2)
    if not late.any():
        note(when, "No request was late")
    totals.axhspan(0.01, 100 * MOST_LATE, color=SKY, alpha=0.25, linewidth=0)
    totals.set(
        xlim=(-0.5, 2.5), yscale="log", ylim=(0.01, 130), title="Shaded: the promise is kept"
    )
    totals.set(xlabel="coding trace moved by (minutes)", ylabel="late requests (%)")
    totals.set_xticks(range(3), [str(shift // 60) for shift in SHIFTS])
    totals.set_yticks([0.01, 0.1, 1, 10, 100], ["≤ 0.01", "0.1", "1", "10", "100"])
    for axes in when, totals:
        axes.minorticks_off()
    _credit(figure, "; shifted; service times are ours")
    worst = shares.max(axis=0)
    return (
        f"{cost(plan):g} dollars an hour, {'within' if cost(plan) <= BUDGET else 'over'} budget. "
        f"At worst {worst[0]:.2%} of conversation and {worst[1]:.2%} of coding requests are late: "
        f"the promise is {'kept' if worst.max() <= MOST_LATE else 'broken'}."
    )
