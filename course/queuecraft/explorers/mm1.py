"""Figures and explorers for lesson 06."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from queuecraft.explorers.kit import (
    GREEN,
    GREY,
    RED,
    SIMULATION,
    THEORY,
    Slider,
    blank,
    draw_arrow,
    draw_birth_death,
    draw_station,
    explorer,
    note,
    picture,
    plot_shares,
    plot_yours,
)
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.general import Deterministic, Exponential
from queuecraft.solvers.stations import mm1


@picture("A link as a queue, and the rate diagram of the number of packets in it", size=(8.6, 2.6))
def link_and_chain(figure: Figure) -> None:
    link, chain = figure.subplots(2, 1, height_ratios=[1, 1.3])
    blank(link, (-2.6, 5.4), (-0.45, 0.7))
    entrance, way_out = draw_station(link, (0, 0), slots=6)
    draw_arrow(link, (-2.2, 0), entrance, "λ packets a second")
    draw_arrow(link, way_out, (4.2, 0), "sent")
    link.text(0.9, 0.4, "buffer", ha="center")
    link.text(2.2, 0.4, "link", ha="center")
    draw_birth_death(chain, ["λ"] * 5, ["μ"] * 5, ["0", "1", "2", "3", "4", "…"])
    chain.plot([3.78, 3.78], [-0.7, 0.6], "--", color=RED, linewidth=1.2)
    chain.text(3.78, 0.66, "a cut", color=RED, ha="center")


@explorer(
    "The number of packets over time, and its distribution beside the geometric formula",
    load=Slider("Utilization ρ", 0.1, 1.1, 0.05, 0.7),
)
def backlog(figure: Figure, load: float, rng: np.random.Generator) -> str:
    run = simulate_queue(Exponential(load), Exponential(1), 40_000, rng=rng)
    path, law = figure.subplots(1, 2, width_ratios=[3, 2])

    times, numbers = run.path()
    shown = times <= 1010
    path.step(times[shown], numbers[shown], where="post", color=SIMULATION, linewidth=0.9)
    path.set(xlim=(0, 1000), ylim=(0, 60), title="The first second, at μ = 1,000 a second")
    path.set(xlabel="time (ms)", ylabel="packets present, N")

    shares, states = run.occupancy()[:21], np.arange(21)
    law.set(xlim=(-0.7, 20.7), ylim=(0, 1), xticks=states[::5], title="Over 40,000 packets")
    law.set(xlabel="packets present, n", ylabel="share of time")
    if load > 0.999:
        note(law, "No steady state\nwhen ρ ≥ 1")
        return "The backlog has no level to return to. The longer you watch, the higher it gets."
    plot_shares(law, shares)
    law.plot(states, mm1(load, 1).pmf(states), "o", color=THEORY, ms=4, label="(1 − ρ) ρⁿ")
    law.legend(loc="upper right")
    return (
        f"The link was idle {shares[0]:.1%} of the time, against 1 − ρ = {1 - load:.0%}. "
        f"The backlog peaked at {numbers[times <= 1000].max()} packets in the second shown, "
        f"and at {numbers.max()} in the whole run."
    )


@explorer(
    "Mean response time against arrival rate, with the effect of 5% more traffic",
    arrival_rate=Slider("Arrival rate λ (packets/s)", 100, 1100, 10, 500),
    service_rate=Slider("Service rate μ (packets/s)", 600, 1200, 50, 1000),
)
def knee(
    figure: Figure, arrival_rate: int, service_rate: int, yours: Callable[..., Any] | None = None
) -> str:
    axes = figure.subplots()
    rates = service_rate - np.geomspace(service_rate - 1, 10, 200)
    axes.plot(rates, 1000 / (service_rate - rates), color=THEORY, label="W = 1 / (μ − λ)")
    axes.axvspan(service_rate, 1250, color=GREY, alpha=0.2, label="unstable")
    loads = np.array([0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95]) * service_rate
    calls = [(float(rate), service_rate) for rate in loads]
    plot_yours(axes, yours, loads, calls, lambda result: 1000 * result["W"])
    axes.set(xlim=(0, 1250), ylim=(0, 50))
    axes.set(xlabel="arrival rate λ (packets/s)", ylabel="mean response time W (ms)")

    delays = []
    for rate, marker, colour, label in [
        (arrival_rate, "o", GREEN, "today"),
        (1.05 * arrival_rate, "^", RED, "with 5% more traffic"),
    ]:
        axes.axvline(rate, color=colour, linewidth=0.8)
        if rate < service_rate:
            delays.append(1000 * mm1(rate, service_rate).mean_response)
            axes.plot(rate, delays[-1], marker, color=colour, markersize=8, label=label)
    axes.legend(loc="upper left")
    if not delays:
        return "Packets arrive at least as fast as they can be sent: the delay grows without limit."
    today = f"At ρ = {arrival_rate / service_rate:.2f}, W = {delays[0]:.1f} ms."
    if len(delays) == 1:
        return f"{today} With 5% more traffic the link is unstable."
    rise = delays[1] / delays[0] - 1
    return f"{today} With 5% more traffic it is {delays[1]:.1f} ms, up {rise:.0%}."


@picture("Simulated and exact tails of the response time and the wait, on two scales")
def delay_tails(figure: Figure, arrival_rate: float, service_rate: float) -> None:
    exact, rng = mm1(arrival_rate, service_rate), np.random.default_rng(6)
    run = simulate_queue(Exponential(arrival_rate), Exponential(service_rate), 1_500_000, rng=rng)
    end = exact.response_percentile(0.999)
    times, marks = np.linspace(0, end, 200), np.linspace(0, end, 15)
    linear, logarithmic = figure.subplots(1, 2)
    for axes in linear, logarithmic:
        axes.plot(1000 * times, exact.response_tail(times), color=THEORY, label="response time")
        axes.plot(1000 * times, exact.wait_tail(times), "--", color=GREEN, label="wait")
        for delays, label in (run.response, "simulation"), (run.wait, None):
            shares = [(delays > t).mean() for t in marks]
            axes.plot(1000 * marks, shares, "o", color=SIMULATION, markersize=4, label=label)
        axes.set(xlabel="t (ms)", ylabel="share of packets above t")
    linear.set(title="The wait starts from ρ, not from 1", ylim=(0, 1.05))
    linear.legend()
    logarithmic.set(title="On a log scale, two parallel lines", yscale="log")


@explorer(
    "The response times of the same packets on one shared link and on a link cut into channels",
    channels=Slider("Channels m", 1, 10, 1, 4),
    load=Slider("Utilization ρ", 0.1, 0.9, 0.05, 0.7),
)
def channels(figure: Figure, channels: int, load: float, rng: np.random.Generator) -> str:
    shared = simulate_queue(Exponential(load), Exponential(1), 40_000, rng=rng)
    chosen = (rng.random(len(shared.size)) * channels).astype(int)
    split = np.empty_like(shared.response)
    for channel in range(channels):
        own = chosen == channel
        split[own] = simulate_queue(shared.arrival[own], channels * shared.size[own]).response

    packets, means = figure.subplots(1, 2, width_ratios=[3, 2])
    some = slice(5000, 5400)
    packets.plot(split[some], ".", color=RED, markersize=4, label="cut into channels")
    packets.plot(shared.response[some], color=THEORY, linewidth=1, label="one shared link")
    packets.set(xlim=(0, 400), ylim=(0, 100), title="The same packets, at μ = 1,000 a second")
    packets.set(xlabel="packet, in order of arrival", ylabel="response time (ms)")
    packets.legend(loc="upper right", ncols=2, framealpha=1, edgecolor=GREY)

    counts = np.arange(1, 11)
    means.plot(counts, counts * mm1(load, 1).mean_response, color=THEORY, label="m / (μ − λ)")
    means.plot(channels, split.mean(), "o", color=SIMULATION, markersize=8, label="simulation")
    means.set(xlim=(0.5, 10.5), ylim=(0, 130), xticks=counts, title="On average")
    means.set(xlabel="channels m", ylabel="mean response time (ms)")
    means.legend(loc="upper left")
    return (
        f"Shared: {shared.response.mean():.1f} ms on average. Cut into {channels}: "
        f"{split.mean():.1f} ms, or {split.mean() / shared.response.mean():.1f} times as long."
    )


@picture("Simulated mean response time when packets have one size, or come in bursts", (8.6, 3.4))
def broken_assumptions(figure: Figure) -> None:
    axes, rng, count = figure.subplots(), np.random.default_rng(6), 300_000
    loads, fine = np.linspace(0.1, 0.9, 9), np.linspace(0.02, 0.92, 100)

    def bursts(load: float) -> np.ndarray:
        return np.repeat(np.cumsum(rng.exponential(5 / load, count // 5)), 5)

    workloads: list[tuple[str, str, str, Callable[[float], Any], Any]] = [
        ("packets arrive five at a time", "^--", RED, bursts, Exponential(1)),
        ("as the model assumes", "o", SIMULATION, Exponential, Exponential(1)),
        ("all packets have the same size", "s--", GREEN, Exponential, Deterministic(1)),
    ]
    axes.plot(fine, [mm1(load, 1).mean_response for load in fine], color=THEORY, label="M/M/1")
    for label, marks, colour, arrivals, sizes in workloads:
        runs = (simulate_queue(arrivals(load), sizes, count, rng=rng) for load in loads)
        delays = [run.response.mean() for run in runs]
        axes.plot(loads, delays, marks, color=colour, linewidth=1, label=f"simulated: {label}")
    axes.set(xlim=(0, 1), ylim=(0, None), title="The same rates throughout, at μ = 1,000 a second")
    axes.set(xlabel="utilization ρ", ylabel="mean response time W (ms)")
    axes.legend()
