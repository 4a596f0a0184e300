"""Lesson 01: second answers by other methods, and the numbers that its prose quotes."""

import bisect

import numpy as np

import queuecraft as qc


def clearing_time(gap, service, backlog):
    if service >= gap:
        return np.inf
    served = 1
    while served < backlog + len(range(0, served * service, gap)):
        served += 1
    return served * service


def waiting_times(arrivals, services):
    walk = np.cumsum([0, *services[:-1]]) - np.array(arrivals)
    return walk - np.minimum.accumulate(walk)


def mean_number(arrivals, departures, start, end):
    events = sorted([(t, 1) for t in arrivals] + [(t, -1) for t in departures])
    area, number, now = 0, 0, start
    for time, change in events:
        time = min(max(time, start), end)
        area, number, now = area + number * (time - now), number + change, time
    return area / (end - start)


def audit(per_hour, turned_away, present, minutes_each, servers):
    gap = 60 / (per_hour - per_hour * turned_away)
    wait = present * gap - minutes_each
    busy = minutes_each / (gap * servers)
    return {"utilization": busy, "Lq": wait / gap, "Wq": wait, "W": wait + minutes_each}


def mean_work(waits, services, horizon):
    """The midpoint rule, which is exact for times in half minutes."""
    age = np.arange(0.25, horizon, 0.5)[:, None]
    left = np.clip(np.add(waits, services) - age, 0, services)
    return left.sum() * 0.5 / horizon


def shortest_slot(days, target, room):
    def works(slot):
        runs = [qc.simulate_queue([k * slot for k in range(len(day))], day) for day in days]
        peak = max(
            ((run.arrival <= t) & (t < run.departure)).sum() for run in runs for t in run.arrival
        )
        return peak <= room and np.mean([t for run in runs for t in run.response]) <= target

    return 1 + bisect.bisect_left(range(1, 200), True, key=works)


TABLE = qc.simulate_queue([1, 3, 4, 12, 14], [4, 3, 2, 3, 1])
AUDIT = audit(30, 0.2, 6, 4, 2)

GIVEN = "14 15 30 60 200 5.5 0.2 8.5 140 20,000"
CLAIMS = [
    ("16", TABLE.departure[-1]),
    ("25", qc.dd1_wait(1 / 6, 1 / 5, customer=0, backlog=5)),
    ("150", qc.dd1_clearing_time(1 / 6, 1 / 5, 5)),
    ("12", qc.dd1_clearing_time(1 / 7, 1 / 3, 2)),
    ("20", TABLE.response.sum()),
    ("1.25", qc.time_average(*TABLE.path(), 0, 16)),
    ("2", qc.time_average(*TABLE.path(), 4, 9)),
    ("30", qc.mm1(1 / 6, 1 / 5).mean_response),
    ("15", AUDIT["W"]),
    ("11", AUDIT["Wq"]),
    ("4.4", AUDIT["Lq"]),
    ("0.8", AUDIT["utilization"]),
    ("2.15625", mean_work(TABLE.wait, TABLE.size, 16)),
    ("20", 200 / 10),
    ("5", shortest_slot([[9, 2, 7, 3], [4, 12, 5]], 8.5, 3)),
    ("12", shortest_slot([[9, 2, 7, 3], [4, 12, 5]], 8.5, 1)),
    ("16", qc.gm1(qc.Deterministic(6), 1 / 5).mean_response),
    ("7", next(g for g in range(6, 20) if qc.gm1(qc.Deterministic(g), 1 / 5).mean_response <= 15)),
    ("8.6", 60 / 7),
    ("7.5", 1 / (1 / 3 - 1 / 5)),
    ("9", qc.dd1_clearing_time(1 / 5, 1 / 3, 1)),
    ("25", 6 * qc.mm1(1 / 6, 1 / 5).mean_queue),
]
