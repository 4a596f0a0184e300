"""The exercises of lesson 11."""

from queuecraft.exercises.burke.networks import cheapest_pair, concepts, line, two_links
from queuecraft.exercises.burke.output import departures, reversal, verdict

__all__ = ["cheapest_pair", "concepts", "departures", "line", "reversal", "two_links", "verdict"]
