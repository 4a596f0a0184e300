"""Figures and explorers for lesson 14."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from queuecraft.explorers.kit import (
    BLUE,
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
    blank,
    draw_arrow,
    draw_station,
    explorer,
    picture,
    plot_shares,
    plot_yours,
)
from queuecraft.simulation import simulate_network
from queuecraft.solvers.general import fit_two_moments
from queuecraft.solvers.networks import mva, schweitzer

DEMANDS, THINK_TIME = [0.12, 0.2, 0.08], 10


def _curves(most: int, demands: Sequence[float], think: float) -> tuple[np.ndarray, ...]:
    """The populations 1 … most, with their exact throughputs and response times."""
    users, throughput = np.arange(1, most + 1), mva(most, demands, think).throughput_by_population
    return users, throughput[1:], users / throughput[1:] - think


@picture("Thinking clerks, then application, database and disk, in a closed loop", (8.6, 2.5))
def booking_system(figure: Figure) -> None:
    axes = blank(figure.subplots(), (-1, 11.6), (-1.75, 1.65))
    start, way_out = draw_station(axes, (0, 0), servers=3, slots=0, label="Z")
    axes.text(0.7, 1.2, "clerks think: 10 s", ha="center")
    for node, name in enumerate(["application", "database", "disk"]):
        entrance, following = draw_station(axes, (2.6 + 2.9 * node, 0), label=f"D{'₀₁₂'[node]}")
        draw_arrow(axes, way_out, entrance)
        axes.text(entrance[0] + 1, 0.5, f"{name}: {DEMANDS[node]:.2f} s", ha="center")
        way_out = following
    back = [way_out[0], 11.1, 11.1, -0.7, -0.7], [0, 0, -1.3, -1.3, 0]
    axes.plot(*back, color=INK, linewidth=1)
    draw_arrow(axes, (-0.7, 0), start)
    axes.text(5.2, -1.65, "K clerks, X requests a second", ha="center")
    axes.plot([2.6, 2.6, 10.4, 10.4], [-0.45, -0.6, -0.6, -0.45], color=GREY, linewidth=1)
    axes.text(6.5, -0.95, "response time W", ha="center")


_SCVS = {"exponential": 1, "constant": 0, "very variable (SCV 8)": 8}


@explorer(
    "What arrivals find at one node of a ring, beside the distributions for K and K − 1 customers",
    population=Slider("Customers K", 1, 8, 1, 4),
    demand=Steps("Node 0's demand (node 1's is 1)", [0.5, 0.75, 1, 1.5, 2], 1),
    service=Choice("Service times", list(_SCVS)),
)
def arrival_view(
    figure: Figure, population: int, demand: float, service: str, rng: np.random.Generator
) -> str:
    laws = [fit_two_moments(mean, _SCVS[service]) for mean in (demand, 1)]
    horizon = 6000 * max(demand, 1)
    run = simulate_network(None, [[0, 1], [1, 0]], laws, horizon, rng=rng, population=population)
    node = run.nodes[0]
    left = np.searchsorted(np.sort(node.departure), node.arrival + 1e-9, "right")
    found = (np.arange(len(left)) - left)[population:]
    panels = figure.subplots(1, 2, sharey=True)
    observed = node.occupancy(), np.bincount(found) / len(found)
    titles = "Over time", "As an arrival finds it"
    for fewer, (axes, shares, title) in enumerate(zip(panels, observed, titles, strict=True)):
        plot_shares(axes, shares)
        law = mva(population - fewer, [demand, 1]).marginal(0)
        label = f"product form with {'K − 1' if fewer else 'K'}"
        axes.plot(law, "o", color=THEORY, label=label)
        mean = shares @ np.arange(len(shares))
        axes.plot([mean, mean], [0, 0.8], "--", color=INK, linewidth=1.2)
        axes.text(mean, 0.65, f" mean {mean:.2f} ", ha="left" if mean < 6 else "right")
        axes.set(xlim=(-0.7, 8.7), title=title, xlabel="number at node 0")
        axes.legend(loc="upper right", ncols=2, columnspacing=1, handlelength=1.2)
    # One customer puts a share of 1 in a state, and eight put 1/9 in each: both should be seen.
    panels[0].set_yscale("function", functions=(np.sqrt, np.square))
    panels[0].set(ylim=(0, 1.35), yticks=[0, 0.05, 0.1, 0.2, 0.4, 0.7, 1])
    panels[0].set_ylabel("share (square-root scale)")
    average = observed[0] @ np.arange(len(observed[0]))
    return (
        f"Node 0 held {average:.2f} on average, and arrivals found {found.mean():.2f}. "
        f"The product form with K − 1 customers has {law @ np.arange(len(law)):.2f}."
    )


@explorer(
    "Exact throughput and response time against the number of clerks, with their bounds",
    application=Slider("Application's demand (s)", 0.02, 0.3, 0.02, 0.12),
    database=Slider("Database's demand (s)", 0.02, 0.3, 0.02, 0.2),
    think_time=Slider("Think time Z (s)", 0, 15, 1, 10),
)
def knee(
    figure: Figure,
    application: float,
    database: float,
    think_time: int,
    yours: Callable[..., Any] | None = None,
) -> str:
    demands = [application, database, DEMANDS[2]]
    users, throughput, response = _curves(220, demands, think_time)
    total, largest = sum(demands), max(demands)
    ceiling = np.minimum(users / (think_time + total), 1 / largest)
    floor = users / (think_time + users * total)
    rates, times = figure.subplots(1, 2)
    rates.fill_between(users, floor, ceiling, color=GREY, alpha=0.2, label="within the bounds")
    rates.plot(users, throughput, color=THEORY, label="MVA")
    marks = range(10, 121, 20)
    calls = [(k, demands, think_time) for k in marks]
    plot_yours(rates, yours, marks, calls, lambda result: result["X"])
    rates.set(xlim=(0, 120), ylim=(0, 17), xlabel="clerks K", ylabel="throughput X (a second)")
    rates.legend(loc="upper left", ncols=2)

    limits = users / ceiling - think_time, users * total
    times.fill_between(users, *limits, color=GREY, alpha=0.2)
    times.plot(users, response, color=THEORY)
    most = int((response <= 1).sum())
    times.axhline(1, color=RED, linewidth=1, linestyle="--")
    times.plot(most, response[most - 1], "o", color=RED)
    times.set(xlim=(0, 120), ylim=(0, 5), xlabel="clerks K", ylabel="mean response W (s)")
    times.set(title="The dot is the most clerks within 1 s")
    name = ["application server", "database", "disk"][demands.index(largest)]
    return (
        f"The {name} sets the ceiling, at {1 / largest:.1f} requests a second. The knee is at "
        f"{(think_time + total) / largest:.0f} clerks, and the target is met up to {most}."
    )


@picture("Schweitzer's response time beside the exact one, and its relative errors")
def schweitzer_error(figure: Figure) -> None:
    users, throughput, response = _curves(120, DEMANDS, THINK_TIME)
    guess = np.array([schweitzer(k, DEMANDS, THINK_TIME).total_throughput for k in users])
    guessed = users / guess - THINK_TIME
    times, errors = figure.subplots(1, 2)
    times.plot(users, response, color=THEORY, label="exact MVA")
    times.plot(users, guessed, "--", color=RED, label="Schweitzer")
    times.set(xlim=(0, 80), ylim=(0, 6), xlabel="clerks K", ylabel="mean response W (s)")
    times.set(title="The booking system")
    times.legend()
    errors.axhline(0, color=GREY, linewidth=0.8)
    errors.axvline(52, color=GREY, linestyle=":", label="the knee")
    errors.plot(users, 100 * (guessed / response - 1), color=RED, label="in W")
    errors.plot(users, 100 * (guess / throughput - 1), "-.", color=GREEN, label="in X")
    errors.set(xlim=(0, 120), xlabel="clerks K", ylabel="error (%)", title="Worst near the knee")
    errors.legend()


def by_subtraction(most: int, cores: int) -> tuple[np.ndarray, np.ndarray]:
    """X(k) and the database's p₀(k) for k = 1 … most, with p₀ taken as 1 minus the rest."""
    demand, singles = cores * DEMANDS[1], np.array(DEMANDS[::2])
    counts = np.arange(1, most + 1)
    times = demand / np.minimum(counts, cores)
    law, numbers, steps = np.ones(1), np.zeros(2), []
    for k in counts:
        residence, weights = singles * (1 + numbers), times[:k] * law
        throughput = k / (THINK_TIME + residence.sum() + counts[:k] @ weights)
        numbers, busy = throughput * residence, throughput * weights
        law = np.append(1 - busy.sum(), busy)
        steps.append((throughput, law[0]))
    throughputs, empty = np.transpose(steps)
    return throughputs, empty


@explorer(
    "Throughput from multi-server MVA with subtraction, and its error in the chance of idleness",
    cores=Steps("Database cores c", [1, 2, 4, 8, 16, 32], 8),
)
def lost_digits(figure: Figure, cores: int) -> str:
    most, users = 200, np.arange(1, 201)
    exact = mva(most, [DEMANDS[0], cores * DEMANDS[1], DEMANDS[2]], THINK_TIME, [1, cores, 1])
    rest = mva(most, DEMANDS[::2], THINK_TIME)
    truth = np.exp(rest.log_normalizing_constants - exact.log_normalizing_constants)[1:]
    throughput, empty = by_subtraction(most, cores)
    rates, errors = figure.subplots(1, 2)
    rates.plot(users, throughput, ".", color=RED, markersize=4, label="with p₀ = 1 − the rest")
    rates.plot(users, exact.throughput_by_population[1:], color=THEORY, label="qc.mva")
    rates.set(xlim=(0, most), ylim=(-2, 10), xlabel="clerks K", ylabel="throughput X (a second)")
    rates.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=2)
    errors.plot(users, np.log10(truth), color=BLUE, label="true p₀")
    missed = np.log10(np.maximum(np.abs(empty - truth), 1e-300))
    errors.plot(users, missed, ".", color=RED, markersize=4, label="error in the computed p₀")
    errors.set(xlim=(0, most), ylim=(-20, 4), xlabel="clerks K", ylabel="power of 10")
    errors.set(yticks=range(-20, 5, 4))
    errors.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=2)
    wrong = users[np.abs(throughput / exact.throughput_by_population[1:] - 1) > 0.01]
    if not wrong.size:
        return f"The throughput stays within 1% of the truth up to {most} clerks."
    return (
        f"The throughput is first out by more than 1% at {wrong[0]} clerks, and soon off the scale."
    )


@picture("Simulated responses under other distributions, against the curve from MVA", (8.6, 3.6))
def other_laws(figure: Figure) -> None:
    axes, rng, ring = figure.subplots(), np.random.default_rng(14), np.roll(np.eye(4), 1, axis=1)
    users, _, response = _curves(82, DEMANDS, THINK_TIME)
    axes.plot(users, response, color=THEORY, label="MVA")
    bound = np.maximum(sum(DEMANDS), users * max(DEMANDS) - THINK_TIME)
    axes.plot(users, bound, ":", color=GREY, label="lower bound")
    for label, marks, colour, thinking, serving, populations in [
        ("service of SCV 8", "^--", RED, 1, 8, [10, 30, 45, 60, 80]),
        ("all exponential", "o", SIMULATION, 1, 1, [10, 30, 45, 60]),
        ("constant think time", "D", PURPLE, 0, 1, [20, 38, 52]),
        ("constant service", "s--", GREEN, 1, 0, [10, 30, 45, 52, 60, 80]),
    ]:
        laws = [fit_two_moments(THINK_TIME, thinking)]
        laws += [fit_two_moments(demand, serving) for demand in DEMANDS]
        horizon, servers, means = 5000 if serving > 1 else 2500, [math.inf, 1, 1, 1], []
        for k in populations:
            run = simulate_network(
                None, ring, laws, horizon, rng=rng, population=k, servers=servers
            )
            means.append(sum(node.response[5 * k :].mean() for node in run.nodes[1:]))
        axes.plot(populations, means, marks, color=colour, linewidth=1, label=f"simulated: {label}")
    axes.set(xlim=(0, 82), ylim=(0, None), xlabel="clerks K", ylabel="mean response W (s)")
    axes.set(title="The same demands throughout, served first come, first served")
    axes.legend(loc="upper left")
