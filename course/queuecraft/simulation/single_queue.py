"""Simulate one station."""

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.simulation.first_come import lindley_waits, multi_server_starts
from queuecraft.simulation.paths import ordered_times
from queuecraft.simulation.queue_run import QueueRun
from queuecraft.solvers.general.law import Law
from queuecraft.solvers.inputs import non_negative_array, whole_number


def simulate_queue(
    arrivals: Law | ArrayLike,
    service: Law | ArrayLike,
    customers: int | None = None,
    *,
    rng: np.random.Generator,
    servers: int = 1,
) -> QueueRun:
    """Serve customers, first come first served, at a station that starts empty."""
    servers = whole_number("servers", servers, 1)
    if isinstance(arrivals, Law):
        if customers is None and not isinstance(service, Law):
            customers = np.size(service)
        gaps = arrivals.sample(rng, whole_number("customers", customers, 1))
        times = np.cumsum(gaps)
    else:
        times = ordered_times("arrivals", arrivals)[:customers]
        gaps = np.diff(times, prepend=0.0)
    if isinstance(service, Law):
        sizes = service.sample(rng, len(times))
    else:
        sizes = non_negative_array("service", service)[:customers]
    if servers == 1:
        wait = lindley_waits(gaps, sizes)
        start = times + wait
    else:
        start = multi_server_starts(times, sizes, servers)
        wait = start - times
    return QueueRun(times, start, start + sizes, sizes, wait)
