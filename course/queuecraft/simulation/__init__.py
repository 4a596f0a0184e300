"""Samplers and the discrete-event simulator."""

from queuecraft.simulation.paths import occupancy, time_average
from queuecraft.simulation.queue_run import QueueRun
from queuecraft.simulation.single_queue import simulate_queue

__all__ = ["QueueRun", "occupancy", "simulate_queue", "time_average"]
