"""Which of an explorer's settings are drawn beforehand."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from queuecraft.explorers.kit.controls import Choice, Clock, Control

NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?")


def suggestions(cells: Sequence[Any]) -> dict[str, str]:
    """For a cell's code, what the cell above asks the reader to **Try**."""
    return {
        cell.source: above.source.partition("**Try")[2]
        for above, cell in itertools.pairwise(cells)
        if cell.cell_type == "code"
    }


def stops_of(controls: Mapping[str, Control], most: int, text: str = "") -> dict[str, list[Any]]:
    """Thin the sliders until the grid has `most` settings. Their ends and starts stay.

    So do the numbers that `text` names, for which the grid may grow to three times that size.
    A clock needs many stops in order to play, so it is counted apart from the other controls.
    """
    named = [float(number.replace(",", "")) for number in NUMBER.findall(text)]
    wanted = {name: _wanted(control, named) for name, control in controls.items()}
    clocks = [name for name, control in controls.items() if isinstance(control, Clock)]
    counts = {name: len(c.values) for name, c in controls.items() if name not in clocks}
    sliders = [name for name in counts if not isinstance(controls[name], Choice)]
    if clocks:
        most //= 4
    for limit, floors in (
        (most, {name: max(3, len(wanted[name])) for name in sliders}),
        (3 * most, dict.fromkeys(sliders, 3)),
    ):
        while math.prod(counts.values()) > limit and (
            long := [name for name in sliders if counts[name] > floors[name]]
        ):
            counts[max(long, key=counts.__getitem__)] -= 1
    counts |= dict.fromkeys(clocks, max(3, most + 1))
    return {name: _spread(c, counts[name], wanted[name]) for name, c in controls.items()}


def _wanted(control: Control, named: list[float]) -> list[int]:
    """The places of the stops that matter, the most important first."""
    values = list(control.values)
    places = [0, len(values) - 1, start_among(control, values)]
    if not isinstance(control, Clock):
        places += [values.index(number) for number in named if number in values]
    return list(dict.fromkeys(places))


def _spread(control: Control, count: int, wanted: list[int]) -> list[Any]:
    """Evenly spread stops, of which each that is wanted replaces the nearest."""
    values, kept = list(control.values), wanted[:count]
    if count >= len(values):
        return values
    even = [round(step * (len(values) - 1) / (count - 1)) for step in range(count)]
    spare = [place for place in even if place not in kept]
    for place in (place for place in kept if place not in even):
        spare.remove(min(spare, key=lambda other: abs(other - place)))
    return [values[place] for place in sorted(kept + spare)]


def start_among(control: Control, stops: list[Any]) -> int:
    if isinstance(control, Choice):
        return 0
    return min(range(len(stops)), key=lambda place: abs(stops[place] - control.start))
