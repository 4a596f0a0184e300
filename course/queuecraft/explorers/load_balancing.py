"""Figures and explorers for lesson 18. A mean service takes one second throughout."""

import contextlib
import functools
import heapq
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from queuecraft.checking.answers import LocalAnswer
from queuecraft.explorers.kit import (
    GREEN,
    GREY,
    INK,
    PURPLE,
    RED,
    SIMULATION,
    THEORY,
    Slider,
    Steps,
    blank,
    draw_arrow,
    draw_station,
    explorer,
    picture,
)
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.balancing import power_of_choices, round_robin_dispatch, size_dispatch
from queuecraft.solvers.stations import mmc

SERVERS, LOAD = 20, 0.9
Rule = Callable[[list[int]], int]  # from the board to a server


@dataclass(frozen=True)
class _Run:
    arrival: np.ndarray
    departure: np.ndarray
    server: np.ndarray

    @property
    def mean_response(self) -> float:
        return float((self.departure - self.arrival)[len(self.arrival) // 10 :].mean())

    def lengths(self, times: np.ndarray) -> np.ndarray:
        """The number present, with a row for each time and a column for each server."""
        change = np.zeros((len(times) + 1, self.server.max() + 1))
        np.add.at(change, (times.searchsorted(self.arrival), self.server), 1)
        np.add.at(change, (times.searchsorted(self.departure), self.server), -1)
        return change.cumsum(axis=0)[:-1]


def _farm(
    rule: Rule,
    requests: int,
    rng: np.random.Generator,
    refresh: float = 0,
    load: float = LOAD,
    servers: int = SERVERS,
) -> _Run:
    """`simulate_queue` with only what these figures need, which is quick enough for a slider."""
    arrivals = np.cumsum(rng.exponential(1 / (load * servers), requests))
    looks = arrivals // refresh * refresh if refresh else arrivals
    sizes = rng.exponential(1, requests)
    lengths, free_at, seen_at = [0] * servers, [0.0] * servers, -1.0
    present: list[tuple[float, int]] = []
    departures, chosen = [], []
    for now, look, size in zip(arrivals.tolist(), looks.tolist(), sizes.tolist(), strict=True):
        if look > seen_at:
            while present and present[0][0] <= look:
                lengths[heapq.heappop(present)[1]] -= 1
            board, seen_at = lengths.copy(), look
        server = rule(board)
        lengths[server] += 1
        free_at[server] = done = max(now, free_at[server]) + size
        heapq.heappush(present, (done, server))
        departures.append(done)
        chosen.append(server)
    return _Run(arrivals, np.array(departures), np.array(chosen))


def _probing(choices: int, rng: np.random.Generator, servers: int = SERVERS) -> Rule:
    orders = rng.random((1000, servers)).argsort()[:, :choices]
    turned = orders[rng.integers(1000, size=20_000)] + rng.integers(servers, size=(20_000, 1))
    probes = iter((turned % servers).tolist())
    return lambda board: min(next(probes), key=board.__getitem__)


def _idle_first(rng: np.random.Generator) -> Rule:
    return lambda board: board.index(0) if 0 in board else int(rng.random() * len(board))


@picture(
    "A dispatcher sends each request to one of several servers with their own queues", (8.6, 2.6)
)
def farm(figure: Figure) -> None:
    axes = blank(figure.subplots(), (-6.2, 4.6), (-1.6, 1.6))
    box = {"boxstyle": "round,pad=0.6", "facecolor": "white", "edgecolor": THEORY}
    axes.text(-2.6, 0, "dispatcher", ha="center", va="center", bbox=box)
    draw_arrow(axes, (-6, 0), (-3.35, 0), "λ requests a second")
    for height, name in (1.1, "server 0"), (0, "server 1"), (-1.1, "server c − 1"):
        entrance, _ = draw_station(axes, (0, height), slots=5)
        draw_arrow(axes, (-1.85, 0.15 * height), entrance)
        axes.text(2.5, height, name, va="center")
    axes.text(2.9, -0.55, "⋮", va="center")


@explorer(
    "The share of servers that hold k requests or more, simulated and in the limit of many servers",
    choices=Slider("Probes d", 2, 5, 1, 2),
    load=Slider("Utilization ρ", 0.5, 0.95, 0.05, 0.9),
    servers=Steps("Servers c", [5, 10, 20, 50, 100], 50),
)
def probes(
    figure: Figure, choices: int, load: float, servers: int, rng: np.random.Generator
) -> str:
    run = _farm(_probing(choices, rng, servers), 20_000, rng, load=load, servers=servers)
    lengths = run.lengths(np.linspace(run.arrival[4000], run.arrival[-1], 1000))
    limit, k = power_of_choices(load, 1, choices), np.arange(13)
    seen = np.array([(lengths >= each).mean() for each in k])
    linear, logarithmic = figure.subplots(1, 2)
    for axes, floor in (linear, 0), (logarithmic, 1e-9):
        axes.plot(k, load**k, "--", color=GREY, label="random: ρᵏ")
        axes.plot(k, np.maximum(limit.tail(k - 1), floor), color=THEORY, label="mean field")
        axes.plot(k[seen > 0], seen[seen > 0], "o", color=SIMULATION, ms=5, label="simulation")
        axes.set(xlim=(-0.3, 12.3), xlabel="requests at a server, k")
    linear.set(ylim=(0, 1.05), ylabel="share of servers with k or more", title="Long queues vanish")
    logarithmic.set(yscale="log", ylim=(1e-4, 1.5), ylabel="share", title="On a log scale")
    linear.legend(loc="upper right")
    return (
        f"Mean response time: {run.mean_response:.2f} s in this run, {limit.mean_response:.2f} s "
        f"by the mean field, and {1 / (1 - load):.1f} s with random dispatch."
    )


@picture("Mean response time against utilization, for six rules on twenty servers", (8.6, 3.6))
def rules(figure: Figure) -> None:
    axes, rng = figure.subplots(), np.random.default_rng(18)
    fine, loads = np.linspace(0.4, 0.97, 40), [0.5, 0.7, 0.8, 0.9, 0.95]
    axes.plot(fine, 1 / (1 - fine), "--", color=GREY, label="random")
    in_turn = round_robin_dispatch(SERVERS * fine, 1, SERVERS).mean_response  # type: ignore[arg-type]
    axes.plot(fine, in_turn, "-.", color=PURPLE, label="round robin")
    for label, marks, colour, rule in [
        ("two probes (simulated)", "o:", SIMULATION, lambda: _probing(2, rng)),
        ("idle queue (simulated)", "^:", GREEN, lambda: _idle_first(rng)),
        ("shortest queue (simulated)", "s:", RED, lambda: lambda board: board.index(min(board))),
    ]:
        runs = (_farm(rule(), 20_000, np.random.default_rng(1), load=load) for load in loads)
        means = [run.mean_response for run in runs]
        axes.plot(loads, means, marks, color=colour, linewidth=1, markersize=5, label=label)
    shared = [mmc(SERVERS * load, 1, SERVERS).mean_response for load in fine]
    axes.plot(fine, shared, color=THEORY, label="least work, or one shared line")
    axes.set(xlim=(0.4, 1), ylim=(0, 8), title="20 servers, and information that is always fresh")
    axes.set(xlabel="utilization ρ", ylabel="mean response time W (s)")
    axes.legend(loc="upper left")


@explorer(
    "The queue at each of twenty servers over time, when the dispatcher reads an old board",
    refresh=Steps("Refresh every (s)", [0, 0.5, 1, 2, 5, 10, 20], 10),
    choices=Steps("Probes d (20 is all)", [2, 3, 5, 10, 20], 20),
)
def herd(figure: Figure, refresh: float, choices: int, rng: np.random.Generator) -> str:
    run = _farm(_probing(choices, rng), 12_000, rng, refresh)
    times = np.linspace(400, 520, 481)
    lengths = run.lengths(times)
    queues, means = figure.subplots(1, 2, width_ratios=[3, 1])
    queues.plot(times, lengths[:, 1:], color=GREY, linewidth=0.5, alpha=0.6)
    queues.plot(times, lengths[:, 0], color=RED, label="one of the 20 servers")
    queues.set(xlim=(400, 520), xlabel="time (s)", ylabel="requests at each server")
    queues.set(ylim=(0, 120), title="Two minutes at 90% load")
    queues.legend(loc="upper right")
    means.bar([0, 1], [10, run.mean_response], color=[GREY, SIMULATION])
    means.set(xlim=(-0.6, 1.6), xticks=[0, 1], xticklabels=["random", "this rule"], ylim=(0, 75))
    means.set(xlabel="dispatch", ylabel="mean response time (s)", title="On average")
    return (
        f"Mean response time {run.mean_response:.1f} s, against 10 s with random dispatch. "
        f"The longest queue shown holds {lengths.max():.0f} requests."
    )


@functools.cache
def _workload(spread: float) -> tuple[np.ndarray, float]:
    """2,000 lognormal sizes of mean 1, in order, and the mean wait of two servers by least work."""
    sizes = np.exp([NormalDist(0, spread).inv_cdf((k + 0.5) / 2000) for k in range(2000)])
    sizes, rng = sizes / sizes.mean(), np.random.default_rng(18)
    arrivals = np.cumsum(rng.exponential(1 / 1.4, 100_000))
    run = simulate_queue(arrivals, rng.permutation(np.tile(sizes, 50)), servers=2)
    return sizes, float(run.wait.mean())


@explorer(
    "The mean wait of two servers that divide requests by size, beside least work and random",
    spread=Slider("Spread of sizes (s.d. of ln S)", 0.25, 2, 0.25, 1),
    percent=Slider("Work sent to server 0 (%)", 30, 70, 2, 40),
)
def express_lane(figure: Figure, spread: float, percent: int) -> str:
    sizes, least_work = _workload(spread)
    done = 100 * np.cumsum(sizes) / sizes.sum()
    percents = np.arange(30, 71, 2)
    cutoffs = sizes[[np.abs(done - each).argmin() for each in percents]]
    waits = [size_dispatch(1.4, sizes, [cutoff]).mean_wait for cutoff in cutoffs]
    cutoff, wait = cutoffs[(percent - 30) // 2], waits[(percent - 30) // 2]
    at_random = size_dispatch(0.7, sizes, []).mean_wait

    work, delay = figure.subplots(1, 2)
    work.plot(sizes, np.arange(1, 2001) / 20, "--", color=GREEN, label="of the requests")
    work.plot(sizes, done, color=THEORY, label="of the work")
    work.axvline(cutoff, color=INK, linewidth=1, label="cutoff")
    work.set(xscale="log", xlim=(1e-4, 300), ylim=(0, 102), title="What a cutoff divides")
    work.set(xlabel="size (s)", ylabel="share up to this size (%)")
    work.legend(loc="upper left")
    delay.plot([28, 72], [at_random] * 2, "--", color=GREY, label="random")
    delay.plot([28, 72], [least_work] * 2, ":", color=RED, label="least work (simulated)")
    delay.plot(percents, waits, color=THEORY, label="by size")
    delay.plot(percent, wait, "o", color=INK)
    delay.set(yscale="log", xlim=(28, 72), ylim=(0.3, 600), title="Two servers at 70% load")
    delay.set(xlabel="work sent to server 0 (%)", ylabel="mean wait (s)")
    delay.legend(loc="upper center")
    return (
        f"A cutoff of {cutoff:.2f} s sends {np.mean(sizes <= cutoff):.1%} of requests to server 0. "
        f"Mean wait: {wait:.2f} s by size, {least_work:.2f} s by least work, "
        f"{at_random:.2f} s at random."
    )


def _by_shares(yours: Callable[..., Any], refresh: float, rng: np.random.Generator) -> Rule:
    """A student's dispatcher, asked once for each board. A ValueError says that it has no plan."""
    answer, seen, edges = LocalAnswer(yours), None, np.empty(0)

    def rule(board: list[int]) -> int:
        nonlocal seen, edges
        if board is not seen:
            call = list(board), [1.0] * SERVERS, SERVERS * LOAD, refresh
            (reply,) = answer.ask([call], allowed=(), watched=0)
            shares = np.array(reply.value, float).reshape(SERVERS)
            if not (shares.min() >= -1e-9 and abs(shares.sum() - 1) <= 0.001):
                raise ValueError("These are not shares.")
            seen, edges = board, shares.cumsum()[:-1]
        return int(edges.searchsorted(rng.random(), "right"))

    return rule


@picture("Mean response time against the time between refreshes, for each dispatcher", (8.6, 3.4))
def trial(figure: Figure, yours: Callable[..., Any] | None = None) -> None:
    axes, rng, periods = figure.subplots(), np.random.default_rng(18), [1, 2, 5, 10, 20]

    def means(rule: Callable[[float], Rule]) -> list[float]:
        """On the same requests every time. A short period needs a shorter run to settle."""
        runs = (
            _farm(rule(each), 1000 * min(2 + 2 * each, 20), np.random.default_rng(1), each)
            for each in periods
        )
        return [run.mean_response for run in runs]

    axes.plot([0, 21], [10, 10], "--", color=GREY, label="random (exact)")
    axes.plot(periods, means(lambda _: _probing(20, rng)), "s-", color=RED, label="shortest queue")
    axes.plot(
        periods, means(lambda _: _probing(2, rng)), "o-", color=SIMULATION, label="two probes"
    )
    if yours is not None:
        with contextlib.suppress(TypeError, ValueError):
            own = means(lambda each: _by_shares(yours, each, rng))
            axes.plot(periods, own, "x-", color=INK, label="your dispatcher")
    axes.set(xlim=(0, 21), ylim=(0, 20), xticks=periods, title="20 servers at 90% load")
    axes.set(xlabel="time between refreshes (s)", ylabel="mean response time W (s)")
    axes.legend(loc="upper right")
