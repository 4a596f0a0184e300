"""Which settings of an explorer the website draws."""

import math

from queuecraft.explorers.kit import Choice, Clock, Slider
from queuecraft_grader.website.thinning import stops_of


def test_a_large_grid_is_thinned_and_keeps_its_ends_its_start_and_its_menus():
    controls = {"load": Slider("", 0.01, 0.99, 0.01, 0.37), "kind": Choice("", list("abcd"))}
    stops = stops_of(controls, 20)
    assert stops["kind"] == list("abcd") and len(stops["load"]) == 5
    assert {0.01, 0.37, 0.99} <= set(stops["load"])


def test_the_settings_that_the_text_suggests_are_kept():
    controls = {"workers": Slider("", 1, 40, 1, 4), "rate": Slider("", 40, 150, 5, 60)}
    stops = stops_of(controls, 30, "** $K$ = 4, 10 and 40. Then rates of 70, 75, 80 and 150.")
    assert {1, 4, 10, 40} <= set(stops["workers"]) and {70, 75, 80, 150} <= set(stops["rate"])
    assert math.prod(map(len, stops.values())) <= 90


def test_a_clock_keeps_enough_stops_to_play():
    controls = {"minute": Clock("", 0, 240, 1, 60), "load": Slider("", 0, 1, 0.01, 0.5)}
    stops = stops_of(controls, 160)
    assert (len(stops["minute"]), len(stops["load"])) == (41, 40)
