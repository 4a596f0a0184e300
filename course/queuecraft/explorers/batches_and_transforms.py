"""Figures and explorers for lesson 21."""

import functools

import numpy as np
from matplotlib.figure import Figure

from queuecraft.explorers.kit import (
    GREEN,
    GREY,
    RED,
    SIMULATION,
    THEORY,
    Choice,
    Slider,
    Steps,
    explorer,
    picture,
    plot_shares,
)
from queuecraft.simulation import Batch, load_trace, simulate_queue
from queuecraft.solvers.batches import held_batches, invert_pgf, mg1_groups
from queuecraft.solvers.general import Deterministic, Exponential


@picture(
    "Powers of four points on the unit circle, which cancel except at every fourth", (8.6, 2.4)
)
def circle(figure: Figure) -> None:
    points, ring = 1j ** np.arange(4), np.exp(1j * np.linspace(0, 2 * np.pi, 100))
    for power, axes in enumerate(figure.subplots(1, 4), start=1):
        moved = points**power
        axes.plot(ring.real, ring.imag, color=GREY, linewidth=1)
        axes.plot(moved.real, moved.imag, "o", color=THEORY, markersize=9)
        axes.plot(moved.real.mean(), 0, "x", color=RED, markersize=11, markeredgewidth=2)
        axes.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal", xticks=[-1, 0, 1])
        axes.set(yticks=[-1, 0, 1], xlabel="real part", ylabel="imaginary part")
        axes.set(title=f"z{'¹²³⁴'[power - 1]} averages {int(power == 4)}")


@explorer(
    "The M/D/1 distribution from its transform, beside a simulation, and the error of the inverse",
    load=Slider("Utilization ρ", 0.5, 0.95, 0.05, 0.85),
    points=Steps("Points on the circle, M", [4, 8, 16, 32, 64, 128, 256], 8),
)
def inverse(figure: Figure, load: float, points: int, rng: np.random.Generator) -> str:
    pgf = mg1_groups(load, [0, 1], Deterministic(1)).pgf
    run = simulate_queue(Exponential(load), Deterministic(1), 40_000, rng=rng)
    shown, wrapped = invert_pgf(pgf, points)[:21], invert_pgf(pgf, 1024)[::-1].cumsum()[::-1]
    law, error = figure.subplots(1, 2, width_ratios=[3, 2])
    plot_shares(law, run.occupancy()[:21])
    law.plot(shown, "o", color=THEORY, markersize=5, label="inverse of the transform")
    law.set(xlim=(-0.7, 20.7), ylim=(0, 0.6), xticks=range(0, 21, 5), title="Constant service")
    law.set(xlabel="number present, n", ylabel="probability")
    law.legend(loc="upper right")
    error.plot(np.arange(1, 300), np.maximum(wrapped[1:300], 1e-12), color=THEORY)
    error.axvline(points, color=RED, linestyle="--")
    error.set(xscale="log", yscale="log", xlim=(3, 300), ylim=(1e-8, 1), title="What wraps round")
    error.set(xlabel="points, M", ylabel="total error, P(N ≥ M)")
    total = f"{wrapped[points]:.2g}" if wrapped[points] > 1e-8 else "less than 1e-08"
    return (
        f"With {points} points the errors add up to {total}. "
        f"It takes {np.argmax(wrapped < 1e-6)} points to bring that below one in a million."
    )


@picture("Mean wait against utilization for three kinds of call, by formula and by simulation")
def group_waits(figure: Figure) -> None:
    axes, rng = figure.subplots(), np.random.default_rng(21)
    loads, fine, service = np.linspace(0.1, 0.8, 8), np.linspace(0, 0.85, 50), Deterministic(1)
    kinds: list[tuple[str, list[float], str, str]] = [
        ("calls of 1, and one in nine of 10 (mean 2)", [0, 8 / 9, *[0] * 8, 1 / 9], RED, "^"),
        ("calls of 1 or 3 (mean 2)", [0, 0.5, 0, 0.5], GREEN, "s"),
        ("single requests", [0, 1], THEORY, "o"),
    ]
    for label, shares, colour, marker in kinds:
        mean = np.arange(len(shares)) @ shares
        exact = [mg1_groups(load / mean, shares, service).mean_wait for load in fine]
        sizes, gaps = rng.choice(len(shares), 60_000, p=shares), rng.exponential(mean, 60_000)
        times = np.repeat(gaps.cumsum(), sizes)
        waits = [simulate_queue(times / load, np.ones(len(times))).wait.mean() for load in loads]
        axes.plot(fine, exact, color=colour)
        axes.plot(loads, waits, marker, color=colour, label=label)
    axes.set(xlim=(0, 0.9), ylim=(0, 16), title="The formula (lines) and simulation (marks)")
    axes.set(xlabel="utilization ρ", ylabel="mean wait Wq (service times)")
    axes.legend(loc="upper left")


def _batch(size: int, hold: float, each: float) -> Batch:
    return Batch(size, wait=hold, time=lambda work: max(work) + each * len(work))


@explorer(
    "When each server runs its passes, and the mean response time against the hold",
    hold=Slider("Hold h (s)", 0, 0.6, 0.05, 0),
    servers=Slider("Servers c", 1, 8, 1, 4),
)
def holding(figure: Figure, hold: float, servers: int, rng: np.random.Generator) -> str:
    arrivals = rng.exponential(1 / 20, 2000).cumsum()
    run = simulate_queue(arrivals, np.ones(2000), servers=servers, batch=_batch(64, hold, 0.01))
    passes, means = figure.subplots(1, 2, width_ratios=[3, 2])
    tries = run.attempts
    _, first, sizes = np.unique(tries.batch, return_index=True, return_counts=True)
    starts, ends, rows = tries.start[first], tries.end[first], tries.server[first] + 1
    seen = (ends > 60) & (starts < 66)
    passes.hlines(rows[seen], starts[seen], ends[seen] - 0.05, color=SIMULATION, linewidth=9)
    passes.vlines(starts[seen], 0, 0.4, color=RED)
    passes.set(xlim=(60, 66), ylim=(0, 8.6), yticks=range(1, 9), xlabel="time (s)", ylabel="server")
    passes.set(title="Passes, with a tick below for each start")

    holds = np.linspace(0, 0.6, 31)
    ample = [held_batches(20, h, 1, 0.01).mean_response for h in holds]
    means.plot(holds, ample, color=THEORY, label="a server always free")
    means.plot(hold, run.response.mean(), "o", color=SIMULATION, markersize=9, label="this pool")
    means.set(xlim=(-0.03, 0.63), ylim=(1, 2.3), title="At 20 requests a second")
    means.set(xlabel="hold h (s)", ylabel="mean response time W (s)")
    means.legend(loc="upper right")
    return (
        f"The mean response time is {run.response.mean():.2f} s, of which "
        f"{run.wait.mean():.2f} s is waiting. Batches average {sizes.mean():.1f} requests, and "
        f"{np.mean(sizes == 1):.0%} of them hold just one."
    )


@picture("One server's capacity against the batch size, with equal replies and with recorded ones")
def capacity(figure: Figure) -> None:
    axes, sizes = figure.subplots(), np.arange(1, 65)
    trace = load_trace("conv")
    work = 0.005 * trace.generated_tokens
    longest = np.array([work[: len(work) // b * b].reshape(-1, b).max(1).mean() for b in sizes])
    equal = sizes / (work.mean() + 0.02 * sizes)
    axes.plot(sizes, equal, "--", color=THEORY, label="if every reply had the mean length")
    axes.plot(sizes, sizes / (longest + 0.02 * sizes), color=GREEN, label="the recorded replies")
    axes.axhline(len(work) / trace.duration, color=RED, linestyle=":", label="the arrival rate")
    axes.set(xlim=(0, 64), ylim=(0, 30), title="One server with full batches, on the conv trace")
    axes.set(xlabel="batch size b", ylabel="capacity (requests a second)")
    axes.legend(loc="upper left")


@functools.cache
def _opening(name: str) -> tuple[np.ndarray, np.ndarray]:
    trace = load_trace(name)
    early = trace.arrival < 360
    return trace.arrival[early], 0.005 * trace.generated_tokens[early]


@explorer(
    "The response time of each request in the first six minutes of a recorded trace",
    trace=Choice("Trace", ["conv", "code"]),
    limit=Steps("Batch size b", [1, 2, 4, 8, 16, 32, 64], 16),
    servers=Slider("Servers c", 1, 6, 1, 2),
    hold=Slider("Hold h (s)", 0, 2, 0.25, 0),
)
def model_server(figure: Figure, trace: str, limit: int, servers: int, hold: float) -> str:
    arrivals, work = _opening(trace)
    run = simulate_queue(arrivals, work, servers=servers, batch=_batch(limit, hold, 0.02))
    axes, slow = figure.subplots(), np.percentile(run.response, 95)
    axes.plot(arrivals, run.response, ".", color=SIMULATION, markersize=3, label="a request")
    axes.axhline(slow, color=RED, linestyle="--", label="95th percentile")
    axes.set(yscale="log", xlim=(0, 360), ylim=(0.02, 20_000), title="The first six minutes")
    axes.set(xlabel="time of arrival (s)", ylabel="response time (s)")
    axes.legend(loc="upper left", ncols=2)
    return (
        f"The mean response time is {run.response.mean():.2f} s, and 95% of the "
        f"{len(arrivals):,} requests are answered within {slow:.2f} s."
    )
