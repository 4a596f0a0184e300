"""State diagrams, stations and networks. Lengths are in data units, on equal axes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Circle, FancyArrowPatch, Rectangle

from queuecraft.explorers.kit.style import BLUE, INK

Point = tuple[float, float]
PALE = "#e3f0f8"
CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}


def blank(axes: Axes, across: Point, up: Point) -> Axes:
    """Make a panel a plain sheet with the given extent."""
    axes.set(xlim=across, ylim=up, aspect="equal")
    axes.set_axis_off()
    return axes


def draw_arrow(
    axes: Axes, start: Any, end: Any, label: str = "", bend: float = 0.0, colour: str = INK
) -> None:
    """An arrow that bows to its left by `bend`, with its label on that side."""
    start, end = np.asarray(start, float), np.asarray(end, float)
    look = {"arrowstyle": "-|>", "mutation_scale": 12, "shrinkA": 0, "shrinkB": 0, "color": colour}
    axes.add_artist(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={-bend}", **look))  # type: ignore[arg-type]
    if label:
        left = np.array([start[1] - end[1], end[0] - start[0]])
        side = left / np.hypot(*left) * (-1 if bend < 0 else 1)
        _label_beside(axes, label, (start + end) / 2 + left * bend / 2, side, colour)


def _label_beside(axes: Axes, label: str, point: Any, side: Any, colour: str = INK) -> None:
    across = "center" if abs(side[0]) < 0.35 else "left" if side[0] > 0 else "right"
    up = "center" if abs(side[1]) < 0.35 else "bottom" if side[1] > 0 else "top"
    offset = (3 * side[0], 3 * side[1])
    axes.annotate(label, point, offset, textcoords="offset points", ha=across, va=up, color=colour)


def draw_graph(
    axes: Axes,
    places: Mapping[Any, Point],
    edges: Mapping[tuple[Any, Any], str],
    labels: Mapping[Any, str] | None = None,
    colours: Mapping[Any, Any] | None = None,
    radius: float = 0.3,
    bends: Mapping[tuple[Any, Any], float] | None = None,
) -> None:
    """Circles at `places`, and a labelled arrow for each `(from, to)` in `edges`.

    Two-way edges bow apart, and an edge from a node to itself loops above it. `bends` overrides
    the bow of an edge; a negative bend puts a loop below. The colour "none" hides a circle.
    """
    for node, place in places.items():
        fill = (colours or {}).get(node, PALE)
        dark = fill != "none" and np.dot(to_rgb(fill), [0.3, 0.59, 0.11]) < 0.5
        if fill != "none":
            axes.add_artist(Circle(place, radius, facecolor=fill, edgecolor=BLUE, linewidth=1.5))
        text = (labels or {}).get(node, str(node))
        axes.text(*place, text, color="white" if dark else INK, **CENTRED)
    for (origin, target), label in edges.items():
        start, end = np.array(places[origin], float), np.array(places[target], float)
        bend = (bends or {}).get((origin, target), 0.3 if (target, origin) in edges else 0.0)
        if origin == target:
            rim = radius * np.array([0.5, 0.866 * np.sign(bend)])
            draw_arrow(axes, start + rim * (-1, 1), start + rim, label, 1.9 * np.sign(bend))
            continue
        angle, turn = np.arctan2(*(end - start)[::-1]), np.arctan(2 * bend)
        draw_arrow(
            axes,
            start + radius * _unit(angle + turn),
            end - radius * _unit(angle - turn),
            label,
            bend,
        )


def _unit(angle: float) -> np.ndarray:
    return np.array([np.cos(angle), np.sin(angle)])


def draw_birth_death(
    axes: Axes, births: Sequence[str], deaths: Sequence[str], states: Sequence[str] | None = None
) -> None:
    """A rate diagram: `births[n]` leads from state n to n + 1, and `deaths[n]` leads back.

    State n stands at (1.6 n, 0). A state named "…" has no circle, and an empty rate no arrow.
    """
    names = states or [str(n) for n in range(len(births) + 1)]
    blank(axes, (-0.6, 1.6 * len(births) + 0.6), (-0.85, 0.85))
    edges: dict[tuple[Hashable, Hashable], str] = {}
    for n, (birth, death) in enumerate(zip(births, deaths, strict=True)):
        edges |= {edge: rate for edge, rate in [((n, n + 1), birth), ((n + 1, n), death)] if rate}
    hidden = {n: "none" for n, name in enumerate(names) if name == "…"}
    places = {n: (1.6 * n, 0.0) for n in range(len(names))}
    draw_graph(axes, places, edges, dict(enumerate(names)), hidden, radius=0.33)


def draw_station(
    axes: Axes, place: Point, servers: int = 1, slots: int = 4, label: str = "μ", fill: Any = PALE
) -> tuple[Point, Point]:
    """A waiting room that starts at `place`, then its servers. Returns its entrance and exit.

    A slot is 0.3 wide and 0.6 high, and the servers are 0.7 apart.
    """
    x, y = place
    for slot in range(slots):
        axes.add_artist(Rectangle((x + 0.3 * slot, y - 0.3), 0.3, 0.6, fill=False, color=BLUE))
    door, fan = x + 0.3 * slots, 0.1 if servers == 1 else 0.4
    way_out = (door + 0.6 + 2 * fan, y)
    for height in y + 0.7 * (np.arange(servers) - (servers - 1) / 2):
        path = [door, door + fan, door + fan + 0.6, way_out[0]], [y, height, height, y]
        axes.plot(*path, color=BLUE, linewidth=1, zorder=0)
        centre = (door + fan + 0.3, height)
        axes.add_artist(Circle(centre, 0.3, facecolor=fill, edgecolor=BLUE, linewidth=1.5))
        axes.text(*centre, label, **CENTRED)
    return place, way_out
