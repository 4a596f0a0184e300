"""The exercises of lesson 16."""

from queuecraft.exercises.capstone.measuring import batch_interval, fit_workload, peakedness
from queuecraft.exercises.capstone.models import clump_slots, concepts, network_waits
from queuecraft.exercises.capstone.planning import plan, replay

__all__ = [
    "batch_interval",
    "clump_slots",
    "concepts",
    "fit_workload",
    "network_waits",
    "peakedness",
    "plan",
    "replay",
]
