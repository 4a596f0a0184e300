"""The exercises of lesson 15."""

from queuecraft.exercises.bcmp.closed_chains import concepts, mixed, most_reports, two_classes
from queuecraft.exercises.bcmp.open_chains import chains, crowd, flows, open_network

__all__ = [
    "chains",
    "concepts",
    "crowd",
    "flows",
    "mixed",
    "most_reports",
    "open_network",
    "two_classes",
]
