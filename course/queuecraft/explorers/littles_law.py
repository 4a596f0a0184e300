"""Figures and explorers for lesson 01."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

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
    blank,
    draw_arrow,
    draw_station,
    explorer,
    picture,
)
from queuecraft.simulation import simulate_queue, time_average
from queuecraft.solvers.general import Deterministic, Exponential, fit_two_moments
from queuecraft.solvers.stations import dd1_clearing_time, dd1_number

ARRIVALS, SERVICES = [1, 3, 4, 12, 14], [4, 3, 2, 3, 1]  # the lesson's table
ORDERS = {"first come, first served": "fcfs", "newest first": "lcfs", "shortest first": "spt"}


@picture("A station, with boxes around its line, its servers and the whole", size=(8.6, 2.5))
def anatomy(figure: Figure) -> None:
    axes = blank(figure.subplots(), (-2.9, 6.3), (-1.3, 1.45))
    entrance, way_out = draw_station(axes, (0, 0), servers=2, slots=6)
    draw_arrow(axes, (-2.7, 0), (-0.45, 0), "arrivals, at rate λ")
    axes.plot([-0.45, entrance[0]], [0, 0], color=INK, linewidth=1)
    axes.plot([way_out[0], 3.75], [0, 0], color=INK, linewidth=1)
    draw_arrow(axes, (3.75, 0), (5.7, 0), "departures")
    for left, right, low, high, colour, label in [
        (-0.15, 1.87, -0.78, 0.78, GREEN, "line: Lq, Wq"),
        (1.97, 3.4, -0.78, 0.78, RED, "c servers"),
        (-0.35, 3.6, -1.2, 1.05, INK, ""),
    ]:
        box = Rectangle((left, low), right - left, high - low, fill=False, ls="--", color=colour)
        axes.add_artist(box)
        axes.text((left + right) / 2, low - 0.08, label, color=colour, ha="center", va="top")
    axes.text(1.62, 1.13, "the whole station: L, W", ha="center", va="bottom")


def _measure(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    look = {"arrowstyle": "<->", "color": INK, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


@picture("Cumulative arrivals and departures of five visitors, and the space between them")
def sample_path(figure: Figure) -> None:
    axes, run = figure.subplots(), simulate_queue(ARRIVALS, SERVICES)
    axes.barh(np.arange(5) + 0.5, run.response, 1, run.arrival, color=SKY, alpha=0.3)
    for times, style, colour, label in [
        (run.arrival, "-", THEORY, "arrivals A(t)"),
        (run.departure, "--", RED, "departures D(t)"),
    ]:
        heights = [0, 1, 2, 3, 4, 5, 5]
        axes.step([0, *times, 17], heights, style, where="post", color=colour, label=label)
    _measure(axes, (4.5, 0), (4.5, 3))
    axes.text(4.5, 3.12, "height: 3 people present", ha="center")
    _measure(axes, (12, 3.5), (15, 3.5))
    axes.text(11.8, 3.5, "width: visitor 3 stays 3 minutes", ha="right", va="bottom")
    axes.set(xlim=(0, 17), ylim=(-0.05, 5.3), xticks=range(0, 17, 2))
    axes.set(xlabel="time t (min)", ylabel="people so far")
    axes.legend(loc="upper left")


@explorer(
    "The number present at a clockwork desk that opens with a backlog, and the fluid estimate",
    service=Slider("Service time s (min)", 3.0, 7.0, 0.25, 5.0),
    backlog=Slider("Backlog b (people)", 0, 10, 1, 5),
)
def late_opening(figure: Figure, service: float, backlog: int) -> str:
    axes, arrival_rate, service_rate = figure.subplots(), 1 / 6, 1 / service
    times = np.arange(0, 360.25, 0.25)  # every event falls on a quarter of a minute
    numbers = dd1_number(arrival_rate, service_rate, times, backlog)
    axes.step(times, numbers, where="post", color=SIMULATION, linewidth=1.3, label="exact")
    fluid = np.maximum(backlog + (arrival_rate - service_rate) * times, 0)
    axes.plot(times, fluid, "--", color=THEORY, label="backlog as a fluid")
    cleared = dd1_clearing_time(arrival_rate, service_rate, backlog)
    if 0 < cleared <= 360:
        axes.plot([cleared, cleared], [0, 12], ":", color=GREEN, label="caught up")
    axes.set(xlim=(0, 360), ylim=(0, 21), xticks=range(0, 361, 60), yticks=range(0, 21, 5))
    axes.set(xlabel="time since opening (min)", ylabel="people present, N")
    axes.set_title(f"A visitor every 6 minutes, so ρ = {service / 6:.2f}")
    axes.legend(loc="upper left", ncols=3)
    if service > 6:
        return f"Unstable: the line grows by {10 - 60 / service:.1f} people an hour, for ever."
    if not backlog:
        return "With no backlog, the desk is in its stationary pattern at once. Nobody waits."
    if math.isinf(cleared):
        return f"The desk never catches up: every new visitor waits {backlog * service:g} minutes."
    return f"A backlog of {backlog * service:g} minutes of work takes {cleared:g} minutes to clear."


@picture("The unfinished work of five visitors, and the waits of many with and without the floor")
def unfinished_work(figure: Figure) -> None:
    (work, walk), run = figure.subplots(1, 2), simulate_queue(ARRIVALS, SERVICES)
    corners = [(0.0, 0.0)]
    for arrival, wait, size, following in zip(
        run.arrival, run.wait, run.size, [*ARRIVALS[1:], 17], strict=True
    ):
        until = min(following, arrival + wait + size)
        left = arrival + wait + size - until
        corners += [(arrival, wait), (arrival, wait + size), (until, left)]
    work.plot(*np.transpose(corners), color=THEORY, label="unfinished work")
    work.plot(run.arrival, run.wait, "o", color=SIMULATION, label="wait of an arrival")
    work.set(title="The five visitors of the table", ylim=(-0.3, 7), xticks=range(0, 17, 4))
    work.set(xlabel="time (min)", ylabel="minutes")
    work.legend(loc="upper right")

    rng, people = np.random.default_rng(199), 80
    arrivals, services = np.cumsum(rng.exponential(6, people)), rng.exponential(5, people)
    steps = services[:-1] - np.diff(arrivals)
    waits = [0.0]
    for step in steps:
        waits.append(max(0, waits[-1] + step))
    # A capacity makes the simulator follow the events, where it would otherwise use the recursion.
    simulated = simulate_queue(arrivals, services, capacity=people).wait
    walk.plot(simulated, "o", color=SIMULATION, markersize=4, label="simulated wait")
    walk.plot(waits, color=THEORY, linewidth=1.2, label="the recursion")
    walk.plot(np.append(0, steps.cumsum()), "--", color=GREY, label="without the floor")
    walk.set(title="A day of irregular gaps and services", xlabel="visitor k", ylabel="minutes")
    walk.legend(loc="lower left")


@explorer(
    "Each visit as a bar, above the number present, with the same area shaded in both",
    size=(8.6, 4.2),
    order=Choice("Order of service", list(ORDERS)),
    stop=Slider("Stop watching at (min)", 12, 60, 1, 60),
)
def two_sums(figure: Figure, order: str, stop: int) -> str:
    arrivals, services = [2, 4, 7, 9, 15, 21, 37, 40, 42, 46], [9, 8, 2, 5, 3, 4, 8, 6, 2, 3]
    run = simulate_queue(arrivals, services, discipline=ORDERS[order])
    bars, strips = figure.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    done, people = run.departure <= stop, np.arange(len(arrivals))
    watched = np.clip(stop - run.arrival, 0, run.response)
    for lengths, colour, label in [
        (run.response, "0.9", ""),
        (watched * done, SKY, "finished visit"),
        (watched * ~done, RED, "unfinished visit"),
    ]:
        bars.hlines(people, run.arrival, run.arrival + lengths, colour, linewidth=9, label=label)
    bars.set(ylim=(-0.7, 9.7), yticks=people[::3], ylabel="visitor", title="Person by person")
    bars.legend(loc="upper left")

    times, numbers = run.path()
    strips.stairs(numbers, np.minimum(np.append(times, 60), stop), fill=True, color=SKY)
    strips.stairs(numbers, np.append(times, 60), color=THEORY, linewidth=1.5)
    strips.set(xlim=(0, 61), ylim=(0, 4.5), yticks=range(5), title="Minute by minute")
    strips.set(xlabel="time (min)", ylabel="present, N")
    for axes in bars, strips:
        axes.axvline(stop, color=INK, linewidth=1)

    area, finished = stop * time_average(times, numbers, 0, stop), run.response[done].sum()
    sums = f"The area under N is {area:.0f} person-minutes. Finished visits add up to {finished:g}"
    if unfinished := watched[~done].sum():
        return f"{sums}; the other {unfinished:g} belong to people who are still there."
    visits = done.sum()
    return f"{sums}. So L = {area / stop:.2f}, λ = {visits}/{stop} and W = {area / visits:.1f}."


@picture("Head counts against λW, and busy servers against λ/μ, for five stations", (8.6, 3.8))
def many_stations(figure: Figure) -> None:
    (room, staff), rng = figure.subplots(1, 2), np.random.default_rng(1)
    erratic = fit_two_moments(1, 3)
    stations: list[tuple[str, str, str, Any, dict[str, Any], list[float]]] = [
        ("M/M/1", "o", SIMULATION, Exponential(1), {}, [0.5, 0.7, 0.8]),
        ("M/D/1", "s", GREEN, Deterministic(1), {}, [0.3, 0.6, 0.85]),
        (
            "M/G/3, newest first",
            "^",
            PURPLE,
            erratic,
            {"servers": 3, "discipline": "lcfs"},
            [1.3, 2],
        ),
        ("M/G/∞", "D", SKY, erratic, {"servers": math.inf}, [1.7, 2.6, 3.6]),
        ("M/M/2/4", "v", RED, Exponential(1), {"servers": 2, "capacity": 4}, [1.2, 2, 3]),
    ]
    for name, marker, colour, service, options, rates in stations:
        rows = []
        for rate in rates:
            run = simulate_queue(Exponential(rate), service, 12_000, rng=rng, **options)
            moments = rng.uniform(0, run.horizon, 10_000)
            gone = np.sort(run.departure).searchsorted(moments)
            present = (run.arrival.searchsorted(moments) - gone).mean()
            busy = (np.sort(run.start).searchsorted(moments) - gone).mean()
            rows.append((len(run.arrival) / run.horizon, run.response.mean(), present, busy))
        throughput, response, present, busy = np.transpose(rows)
        room.plot(throughput * response, present, marker, color=colour, label=name)
        staff.plot(throughput * service.mean, busy, marker, color=colour)
        if "capacity" in options:
            room.plot(rates * response, present, "x", color=RED, label="M/M/2/4, with the wrong λ")
            staff.plot(np.multiply(rates, service.mean), busy, "x", color=RED)
    for axes, top in (room, 5.5), (staff, 4):
        axes.plot([0, top], [0, top], color=THEORY, linewidth=1, zorder=0)
        axes.set(xlim=(0, top), ylim=(0, top))
    room.set(title="Little's law", xlabel="λ × mean response time", ylabel="mean head count")
    staff.set(
        title="The utilization law", xlabel="λ × mean service time", ylabel="mean busy servers"
    )
    figure.legend(loc="outside right center")


@explorer(
    "The mean number present so far, beside the arrival rate times the mean of finished visits",
    order=Choice("Order of service", list(ORDERS)),
    per_hour=Slider("Arrivals an hour", 4, 16, 1, 8),
)
def dashboard(figure: Figure, order: str, per_hour: int, rng: np.random.Generator) -> str:
    arrivals, services = (
        np.cumsum(rng.exponential(1 / per_hour, 3600)),
        rng.exponential(1 / 12, 3600),
    )
    coming = arrivals < 200
    run = simulate_queue(arrivals[coming], services[coming], discipline=ORDERS[order])
    hours = np.arange(3, 201)[:, None]
    present = np.clip(hours - run.arrival, 0, run.response).sum(axis=1) / hours[:, 0]
    finished = run.departure <= hours
    response = (finished * run.response).sum(axis=1) / np.maximum(finished.sum(axis=1), 1)
    implied = (run.arrival <= hours).sum(axis=1) / hours[:, 0] * response

    axes = figure.subplots()
    axes.plot(hours, present, color=THEORY, label="mean number present so far")
    axes.plot(hours, implied, "--", color=RED, label="arrival rate × mean time of finished visits")
    axes.set(
        yscale="log", xlim=(0, 200), ylim=(0.1, 4000), title="Visits need 5 minutes on average"
    )
    axes.set_yticks([0.1, 1, 10, 100, 1000], ["0.1", "1", "10", "100", "1,000"])
    axes.minorticks_off()
    axes.set(xlabel="hours watched", ylabel="people (log scale)")
    axes.legend(loc="upper left", ncols=2)
    verdict = " The desk cannot keep up, so there is no long-run mean." if per_hour >= 12 else ""
    return (
        f"Finished visits averaged {60 * response[-1]:.0f} minutes, which suggests "
        f"{implied[-1]:.1f} people present. The true average was {present[-1]:.1f}.{verdict}"
    )
