"""Figures and explorers for lesson 00."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from queuecraft.explorers.kit import (
    BLUE,
    INK,
    ORANGE,
    SKY,
    Clock,
    Slider,
    blank,
    draw_arrow,
    draw_station,
    explorer,
    picture,
)
from queuecraft.simulation import simulate_queue

MINUTES, SLOTS = 240, 16


@explorer(
    "People queueing at a clockwork desk and an irregular one, and the number present at each",
    size=(8.6, 4.4),
    minute=Clock("Clock (minutes)", 0, MINUTES, 1, 60),
    per_hour=Slider("Arrivals per hour", 2, 16, 1, 10),
    irregularity=Slider("Irregularity (0 = clockwork)", 0.0, 1.0, 0.1, 0.7),
)
def help_desk(
    figure: Figure, minute: int, per_hour: int, irregularity: float, rng: np.random.Generator
) -> str:
    draws = rng.exponential(size=(2, 64))[:, : 4 * per_hour]
    *rooms, history = figure.subplots(3, 1, height_ratios=[1, 1, 2.2])
    stories = []
    for room, (name, blend, colour) in zip(
        rooms, [("clockwork", 0, SKY), ("irregular", irregularity, ORANGE)], strict=True
    ):
        # Blending a constant with draws that average exactly 1 changes the spread and nothing else.
        gaps, sizes = 1 - blend + blend * draws / draws.mean(axis=1, keepdims=True)
        run = simulate_queue(np.append(0, np.cumsum(gaps[:-1])) * 60 / per_hour, 5 * sizes)
        present = np.flatnonzero((run.arrival <= minute) & (minute < run.departure))
        _draw_room(room, present + 1, name, colour)
        times, numbers = run.path()
        history.step(times, numbers, where="post", color=colour, linewidth=0.8, alpha=0.4)
        past = times <= minute
        so_far = [*times[past], minute], [*numbers[past], len(present)]
        history.step(*so_far, where="post", color=colour, label=name)
        history.plot(minute, len(present), "o", color=colour, mec=INK, clip_on=len(present) > 21)
        stories.append(f"{len(present)} present now, mean wait {run.wait.mean():.1f} minutes")
    history.set(xlim=(0, MINUTES), ylim=(0, 21), yticks=range(0, 21, 5))
    history.set(xlabel="minutes since opening", ylabel="people present")
    history.set_xticks(range(0, MINUTES + 1, 30))
    history.legend(loc="upper left", ncols=2)

    verdict = " Work arrives faster than it can be done." if per_hour > 12 else ""
    return (
        f"In four hours, {len(run.wait)} people come to each desk. Clockwork: {stories[0]}. "
        f"Irregular: {stories[1]}.{verdict}"
    )


def _draw_room(axes: Axes, tickets: np.ndarray, name: str, colour: str) -> None:
    """Each person is a disc with their ticket number, so that the line is seen to advance."""
    blank(axes, (-1.4, 6.8), (-0.36, 0.62))
    entrance, way_out = draw_station(axes, (0, 0), slots=SLOTS, label="")
    draw_arrow(axes, (-1.2, 0), entrance, name)
    draw_arrow(axes, way_out, (6.6, 0), "leave")
    door = 0.3 * SLOTS
    extra = f" (and {len(tickets) - SLOTS - 1} outside)" if len(tickets) > SLOTS + 1 else ""
    axes.text(door / 2, 0.38, f"waiting{extra}", ha="center")
    axes.text(door + 0.4, 0.38, "desk", ha="center")
    places = [door + 0.4, *(door - 0.15 - 0.3 * np.arange(SLOTS))][: len(tickets)]
    axes.plot(places, np.zeros(len(places)), "o", color=colour, markersize=16)
    for x, ticket in zip(places, tickets, strict=False):
        axes.text(x, 0, str(ticket), ha="center", va="center", fontsize=8)


@picture("The core lessons in a row, others branching from them, and five electives", (8.6, 4.3))
def course_map(figure: Figure) -> None:
    axes = blank(figure.subplots(), (-0.6, 7.6), (-2.65, 1.55))
    core = ["00\nStart\nhere", "02\nPoisson\nprocesses", "05\nBirth and\ndeath", "06\nM/M/1"]
    core += ["07\nMany\nservers", "08\nLoss\nsystems", "11\nBurke", "12\nJackson"]
    boxes = {text[:2]: (float(x), 0.0, text) for x, text in enumerate(core)}
    boxes["13"] = (7, 1.1, "13\nGordon-\nNewell")
    others = [
        (0, -1.1, "01\nLittle's\nlaw"),
        (0.5, 1.1, "03\nMarkov\nchains"),
        (1.5, 1.1, "04\nContinuous\ntime"),
        (3, -1.1, "09\nGeneral\nservice"),
        (4, -1.1, "10\nScheduling"),
        (6, 1.1, "14\nMean\nvalues"),
        (5, 1.1, "15\nBCMP"),
        (7, -1.1, "16\nCapstone"),
    ]
    electives = ["17\nImpatient\ncustomers", "18\nLoad\nbalancing", "19\nTail\nlatency"]
    electives += ["20\nOverload", "21\nBatches"]
    others += [(3.0 + x, -2.2, text) for x, text in enumerate(electives)]
    axes.text(2.45, -2.2, "Electives, in any order\nafter the core path", ha="right", va="center")
    path = list(boxes)
    boxes |= {text[:2]: (x, y, text) for x, y, text in others}
    for number, (x, y, text) in boxes.items():
        fill, ink = (BLUE, "white") if number in path else ("white", INK)
        axes.fill(
            [x - 0.39, x + 0.39, x + 0.39, x - 0.39], y + np.array([-1, -1, 1, 1]) * 0.34, fill
        )
        axes.patches[-1].set_edgecolor(BLUE)
        axes.text(x, y, text, ha="center", va="center", color=ink, fontsize=9)
    branches = ["00-01", "03-04", "02-04", "06-09", "09-10", "13-14", "14-15", "12-16"]
    for first, second in [*pairwise(path), *(b.split("-") for b in branches)]:
        start, end = np.array(boxes[first][:2]), np.array(boxes[second][:2])
        margin = (end - start) * (0.34 / 1.1 if start[1] != end[1] else 0.39)
        draw_arrow(axes, start + margin, end - margin)
