"""The parts from which a lesson's figures and explorers are made."""

from queuecraft.explorers.kit.controls import Choice, Clock, Slider, Steps
from queuecraft.explorers.kit.diagrams import (
    blank,
    draw_arrow,
    draw_birth_death,
    draw_graph,
    draw_station,
)
from queuecraft.explorers.kit.explorer import explorer
from queuecraft.explorers.kit.overlay import plot_yours
from queuecraft.explorers.kit.pictures import picture
from queuecraft.explorers.kit.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SIMULATION,
    SKY,
    THEORY,
    note,
    plot_shares,
)

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "RED",
    "SIMULATION",
    "SKY",
    "THEORY",
    "Choice",
    "Clock",
    "Slider",
    "Steps",
    "blank",
    "draw_arrow",
    "draw_birth_death",
    "draw_graph",
    "draw_station",
    "explorer",
    "note",
    "picture",
    "plot_shares",
    "plot_yours",
]
