"""Figures and explorers for lesson 13."""

from collections.abc import Sequence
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
    Slider,
    blank,
    draw_birth_death,
    draw_graph,
    explorer,
    picture,
)
from queuecraft.simulation import simulate_network
from queuecraft.simulation.network_run import NetworkRun
from queuecraft.solvers.general import Deterministic, fit_two_moments
from queuecraft.solvers.networks import closed_states, convolution, gordon_newell

NAMES = ["gateway", "application", "database"]
ROUTING: list[list[float]] = [[0, 1, 0], [0.25, 0, 0.75], [0, 1, 0]]
RATES = [50, 100, 60]

# Khanh and Phan's six-node network.
PAPER_ROUTING = [
    [0, 0.1, 0.3, 0, 0.3, 0.3],
    [0.2, 0, 0.1, 0.6, 0.1, 0],
    [0.2, 0.5, 0, 0.1, 0.1, 0.1],
    [0.3, 0.1, 0.1, 0, 0.4, 0.1],
    [0.2, 0.2, 0.2, 0.2, 0, 0.2],
    [0.4, 0.1, 0.1, 0.2, 0.2, 0],
]


def _run(
    workers: int, service: Sequence[Any], seconds: float, rng: np.random.Generator, servers: Any = 1
) -> NetworkRun:
    return simulate_network(
        None, ROUTING, service, seconds, rng=rng, population=workers, servers=servers
    )


def _job_rate(run: NetworkRun) -> float:
    """Jobs a second after a warm-up. A job is three visits to the database, on average."""
    done = run.nodes[2].departure
    return np.sum((done > 0.1 * run.horizon) & (done <= run.horizon)) / (3 * 0.9 * run.horizon)


@picture("The report service's three nodes, their service times and its routes", (8.6, 2.2))
def service(figure: Figure) -> None:
    axes = blank(figure.subplots(), (-1.5, 7.5), (-1.1, 1.0))
    edges = {(0, 1): "1", (1, 0): "0.25: job done", (1, 2): "0.75", (2, 1): "1"}
    labels = {i: f"{i}\n{NAMES[i]}\n{1000 / RATES[i]:.3g} ms" for i in range(3)}
    places = {i: (3.0 * i, 0.0) for i in range(3)}
    draw_graph(axes, places, edges, labels, radius=0.62, bends=dict.fromkeys(edges, 0.2))


@picture("The ten states of three jobs at three nodes, and the moves between them", (8.6, 3.2))
def state_space(figure: Figure) -> None:
    axes = blank(figure.subplots(), (-2.6, 7.1), (-0.5, 4.4))
    places = {s: (1.5 * s[2] + 0.75 * s[1], 1.3 * s[1]) for s in closed_states(3, 3)}
    edges = {}
    for state in places:
        for i, j in np.argwhere(ROUTING):
            after = tuple(n - (node == i) + (node == j) for node, n in enumerate(state))
            if after in places:
                edges[state, after] = ""
    labels = {state: ",".join(map(str, state)) for state in places}
    draw_graph(axes, places, edges, labels, radius=0.42, bends=dict.fromkeys(edges, 0.15))
    axes.text(-0.6, 0, "all at the gateway", ha="right", va="center")
    axes.text(2.85, 3.9, "all at the application", va="center")
    axes.text(5.1, 0, "all at the database", va="center")


@picture("The rate diagram of four customers in a cycle of two nodes", (8.6, 1.6))
def two_nodes(figure: Figure) -> None:
    draw_birth_death(figure.subplots(), ["μ₁"] * 4, ["μ₀"] * 4, [f"{n}, {4 - n}" for n in range(5)])


@explorer(
    "Mean numbers at the nodes and throughput, as the pool of workers grows",
    workers=Slider("Workers K", 1, 40, 1, 4),
    database=Slider("Database rate μ₂ (visits/s)", 40, 150, 5, 60),
)
def pile_up(figure: Figure, workers: int, database: int, rng: np.random.Generator) -> str:
    rates, sizes = [*RATES[:2], database], np.arange(41)
    exact = gordon_newell(40, ROUTING, rates)
    throughput, demands = exact.throughput_by_population, exact.visits / rates
    numbers = np.zeros((41, 3))
    for k in sizes[1:]:
        numbers[k] = throughput[k] * demands * (1 + numbers[k - 1])
    crowd, output = figure.subplots(1, 2)

    looks = zip(NAMES, [GREEN, PURPLE, BLUE], [":", "--", "-"], numbers.T, strict=True)
    for name, colour, dashes, curve in looks:
        crowd.plot(sizes, curve, dashes, color=colour, label=name)
    crowd.plot([workers] * 3, numbers[workers], "o", color=INK, markersize=4)
    crowd.set(xlim=(0, 41), ylim=(0, 40), title="Where the jobs are")
    crowd.set(xlabel="workers K", ylabel="mean number at the node")
    crowd.legend(loc="upper left")

    output.plot(sizes, throughput, color=THEORY, label="G(K − 1) / G(K)")
    output.axhline(1 / demands.max(), color=GREY, linestyle="--", label="1 / largest demand")
    simulated = _job_rate(_run(workers, rates, 50, rng))
    output.plot(workers, simulated, "o", color=SIMULATION, markersize=7, label="simulation")
    output.set(xlim=(0, 41), ylim=(0, 28), title="What comes out")
    output.set(xlabel="workers K", ylabel="throughput X (jobs/s)")
    output.legend(loc="lower right")
    held = ", ".join(f"{number:.1f}" for number in numbers[workers])
    return (
        f"{throughput[workers]:.1f} jobs a second, each taking "
        f"{1000 * workers / throughput[workers]:,.0f} ms. The nodes hold {held} jobs on average."
    )


@explorer(
    "The joint distribution of two nodes, beside the one that independent nodes would have",
    size=(8.6, 3.6),
    workers=Slider("Workers K", 1, 12, 1, 6),
    gateway=Slider("Gateway rate μ₀ (visits/s)", 10, 200, 10, 50),
)
def dependence(figure: Figure, workers: int, gateway: int) -> str:
    demands = np.divide([1, 4, 3], [gateway, *RATES[1:]])
    states = np.array(closed_states(workers, 3))
    weights = np.prod(demands**states, axis=1)
    joint = np.zeros((13, 13))
    joint[states[:, 1], states[:, 2]] = weights / weights.sum()
    product = np.outer(joint.sum(axis=1), joint.sum(axis=0))
    across, up = np.indices(joint.shape)

    panels = figure.subplots(1, 2, sharey=True)
    titles = ["The truth (area shows probability)", "If the two were independent"]
    for axes, law, title in zip(panels, [joint, product], titles, strict=True):
        colours = np.where(across + up > workers, RED, BLUE).ravel()
        axes.scatter(across, up, 1000 * law, colours, alpha=0.8, linewidths=0)
        axes.plot([-1, workers + 1.5], [workers + 1.5, -1], "--", color=GREY, linewidth=1)
        axes.set(xlim=(-1.2, 13), ylim=(-1.5, 13), title=title, xlabel="jobs at the application")
    panels[0].set_ylabel("jobs at the database")
    spread = np.cov(states[:, 1:].T, aweights=weights, ddof=0)
    return (
        f"The correlation is {spread[0, 1] / np.sqrt(spread[0, 0] * spread[1, 1]):z.2f}. "
        f"Independent nodes would spend {product[across + up > workers].sum():.1%} of the time "
        "beyond the dashed line, holding more jobs than exist."
    )


@picture("Simulated mean numbers in the six-node network, beside two calculations", (8.6, 3.0))
def paper_check(figure: Figure, printed: Sequence[float], rates: Sequence[float]) -> None:
    axes, nodes, rng = figure.subplots(), np.arange(6), np.random.default_rng(13)
    run = simulate_network(None, PAPER_ROUTING, rates, 8000, rng=rng, population=4)
    simulated = [node.response.sum() / run.horizon for node in run.nodes]
    axes.bar(nodes, simulated, 0.5, color=SIMULATION, label="simulation of the routing matrix")
    right = gordon_newell(4, PAPER_ROUTING, rates).mean_number
    axes.plot(nodes, right, "o", color=THEORY, label="with visits that solve v = vR")
    wrong = convolution(4, np.divide(printed, rates)).mean_number
    axes.plot(nodes, wrong, "x", color=INK, markersize=8, label="with the printed visits")
    axes.set(xlabel="node", ylabel="mean number at the node", ylim=(0, 1.75))
    axes.legend(loc="upper center")


@explorer(
    "Throughput against pool size with more servers, and with single servers of the same capacity",
    database=Slider("Database servers", 1, 4, 1, 2),
    application=Slider("Application servers", 1, 4, 1, 1),
)
def more_servers(figure: Figure, database: int, application: int, rng: np.random.Generator) -> str:
    axes, servers, sizes = figure.subplots(), [1, application, database], np.arange(21)
    ones, faster = [1, 1, 1], np.multiply(RATES, servers).tolist()
    today, team, fast = (
        gordon_newell(20, ROUTING, rates, counts).throughput_by_population
        for rates, counts in [(RATES, ones), (RATES, servers), (faster, ones)]
    )
    axes.plot(sizes, today, ":", color=GREY, label="as it is today")
    axes.plot(sizes, fast, "--", color=GREEN, label="one server, c times as fast")
    axes.plot(sizes, team, color=THEORY, label="c servers")
    simulated = [_job_rate(_run(k, RATES, 25, rng, servers)) for k in (2, 6)]
    axes.plot((2, 6), simulated, "o", color=SIMULATION, label="short runs with c servers")
    axes.set(xlim=(0, 20), ylim=(0, 55), xticks=sizes[::2])
    axes.set(xlabel="workers K", ylabel="throughput X (jobs/s)")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    ceilings = np.divide(faster, [1, 4, 3])
    limiting = " and the ".join(NAMES[i] for i in np.flatnonzero(ceilings == ceilings.min()))
    return (
        f"The ceiling is {ceilings.min():g} jobs a second, set by the {limiting}. "
        f"Four workers get {team[4]:.1f}, or {fast[4]:.1f} with single fast servers."
    )


@picture("Simulated throughput when service times are constant, exponential or erratic")
def broken_assumptions(figure: Figure) -> None:
    axes, rng, pools = figure.subplots(), np.random.default_rng(13), [1, 2, 4, 8, 14, 20]
    exact = gordon_newell(20, ROUTING, RATES).throughput_by_population
    axes.axhline(20, color=GREY, linestyle="--", linewidth=1, label="the ceiling")
    axes.plot(np.arange(21), exact, color=THEORY, label="Gordon-Newell")
    services: list[tuple[str, str, str, Sequence[Any]]] = [
        ("constant", "s--", GREEN, [Deterministic(1 / rate) for rate in RATES]),
        ("exponential", "o", SIMULATION, RATES),
        ("erratic (SCV 9)", "^--", RED, [fit_two_moments(1 / rate, 9) for rate in RATES]),
    ]
    for name, marks, colour, laws in services:
        rates = [_job_rate(_run(k, laws, 400 if colour == RED else 150, rng)) for k in pools]
        axes.plot(pools, rates, marks, color=colour, linewidth=1, label=f"simulated: {name}")
    axes.set(xlim=(0, 20.5), ylim=(0, 22), xticks=range(0, 21, 2))
    axes.set(xlabel="workers K", ylabel="throughput X (jobs/s)", title="The same mean times")
    axes.legend(loc="lower right")
