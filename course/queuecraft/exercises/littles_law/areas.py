"""Lesson 01's exercises on time averages and Little's law."""

import math
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.littles_law.logs import (
    ARRIVALS,
    DEPARTURES,
    NEAR_ZERO,
    SERVICES,
    Times,
    draw_log,
)
from queuecraft.simulation import simulate_queue, time_average
from queuecraft.simulation.paths import count_path


def _mean_number(arrivals: Times, departures: Times, start: float, end: float) -> float:
    return time_average(*count_path(np.array(arrivals), np.array(departures)), start, end)


def _visits(rng: np.random.Generator, whole: bool) -> Case:
    arrivals, stays = draw_log(rng)
    departures = (np.array(arrivals) + 2 * np.array(stays)).tolist()
    start, end = (0, max(departures) + 3) if whole else (arrivals[2] + 0.25, arrivals[-1] + 0.25)
    return case(arrivals=arrivals, departures=departures, start=start, end=end)


def _over_events(arrivals: Times, departures: Times, start: float, end: float) -> float:
    events = [t for t in arrivals + departures if start <= t <= end]
    numbers = [sum(a <= t for a in arrivals) - sum(d <= t for d in departures) for t in events]
    return sum(numbers) / len(numbers)


def _clipped(arrivals: Times, departures: Times, start: float, end: float) -> np.ndarray:
    return np.minimum(departures, end) - np.maximum(arrivals, start)


def _period(start: float, end: float) -> Case:
    return case(arrivals=ARRIVALS, departures=DEPARTURES, start=start, end=end)


def _over_stretches(arrivals: Times, departures: Times, start: float, end: float) -> float:
    moments = [start, *(t for t in arrivals + departures if start < t < end)]
    numbers = [sum(a <= t for a in arrivals) - sum(d <= t for d in departures) for t in moments]
    return sum(numbers) / len(numbers)


def _with_an_end_inside(arrivals: Times, departures: Times, start: float, end: float) -> float:
    covers = (np.array(arrivals) < start) & (np.array(departures) > end)
    return _mean_number(arrivals, departures, start, end) - covers.sum()


mean_number = Exercise(
    "01-littles-law/mean-number",
    reference=_mean_number,
    compare=NEAR_ZERO,
    groups=[
        Cases("whole logs", [_period(0, 16), _period(0, 25)], lambda rng: _visits(rng, True), 5),
        Cases(
            "periods that cut through visits",
            [_period(4, 9), _period(6.5, 13.25)],
            lambda rng: _visits(rng, False),
            count=5,
            weight=3,
        ),
        Edge("a period with no arrival or departure", [_period(5.5, 7), _period(10.5, 11.5)]),
    ],
    mistakes=[
        Mistake(
            "average-over-events",
            "You average the numbers seen at arrivals and departures. A state that lasts an hour "
            "must count for more than one that lasts a second.",
            _over_events,
        ),
        Mistake(
            "per-visitor",
            "You divide the area by the number of people, which gives a time for each person.",
            lambda *log: np.maximum(_clipped(*log), 0).mean(),
        ),
        Mistake(
            "visits-not-cut",
            "You count whole visits, including the minutes that fall outside the period.",
            lambda came, left, start, end: (sum(left) - sum(came)) / (end - start),
        ),
        Mistake(
            "overlapping-visits-not-cut",
            "You pick the visits that touch the period, but count their minutes outside it too.",
            lambda came, left, start, end: (
                np.subtract(left, came) @ (_clipped(came, left, start, end) > 0) / (end - start)
            ),
        ),
        Mistake(
            "negative-overlap",
            "A visit that misses the period altogether is taking something away from your area.",
            lambda came, left, start, end: _clipped(came, left, start, end).sum() / (end - start),
        ),
        Mistake(
            "divided-by-end",
            "Your area is right, but you spread it over all the time since 0.",
            lambda came, left, start, end: (
                _mean_number(came, left, start, end) * (end - start) / end
            ),
        ),
        Mistake(
            "average-over-stretches",
            "You give the same weight to each stretch between two events. One that lasts an hour "
            "must count for more than one that lasts a second.",
            _over_stretches,
        ),
        Mistake(
            "covering-visit-missed",
            "You count a visit only if it begins or ends within the period. Someone may be there "
            "for all of it.",
            _with_an_end_inside,
        ),
    ],
    hints=[
        "You need the area under N(t) between the two times. Bars are easier than strips.",
        "How many minutes of one visit fall inside the period? Try a visit that starts before it, "
        "and one that misses it.",
        "The overlap runs from the later of the two starts to the earlier of the two ends, if "
        "that is positive. Add the overlaps, and divide by the period's length.",
    ],
    meaning="Cutting each visit at the ends of the period makes the two sums agree exactly, "
    "whoever is in the room when you stop.",
    reasoning="Each person adds 1 to N while present, so the area under N is the sum of the "
    "visits' overlaps with the period. The time average is that area over end − start.",
)


def _audit(per_hour: float, lost: float, present: float, minutes: float, servers: int) -> dict:
    rate = per_hour * (1 - lost) / 60
    waiting = present - rate * minutes
    utilization = rate * minutes / servers
    return {"W": present / rate, "Wq": waiting / rate, "Lq": waiting, "utilization": utilization}


def _offered(per_hour: float, lost: float, present: float, minutes: float, servers: int) -> dict:
    rate = per_hour / 60
    w, busy = present / rate, rate * minutes
    return {"W": w, "Wq": w - minutes, "Lq": present - busy, "utilization": busy / servers}


def _audit_but(key: str, wrong: Callable[[dict, float, int], float]) -> Callable[..., dict]:
    """The right audit but for one key, computed from it, the number present and the servers."""

    def answer(per_hour: float, lost: float, present: float, minutes: float, servers: int) -> dict:
        right = _audit(per_hour, lost, present, minutes, servers)
        return right | {key: wrong(right, present, servers)}

    return answer


def _measurements(rng: np.random.Generator) -> Case:
    servers, minutes = int(rng.integers(2, 7)), int(rng.integers(3, 12))
    return case(
        per_hour=round(60 * servers / minutes * rng.uniform(0.6, 0.95)),
        turned_away=int(rng.integers(5, 30)) / 100,
        present=round(servers * rng.uniform(1.1, 3), 1),
        minutes_each=minutes,
        servers=servers,
    )


_LARGER_DESK = [
    case(per_hour=30, turned_away=0.2, present=6, minutes_each=4, servers=2),
    case(per_hour=22.5, turned_away=0.1, present=4.5, minutes_each=6.5, servers=3),
]

audit = Exercise(
    "01-littles-law/audit",
    reference=_audit,
    compare=NEAR_ZERO,
    groups=[
        *(
            Cases(key, _LARGER_DESK, _measurements, 3, 1.25, only=[key])
            for key in ["W", "Wq", "Lq", "utilization"]
        ),
        Edge(
            "nobody is turned away or waits",
            [case(per_hour=18, turned_away=0, present=1.5, minutes_each=5, servers=3)],
        ),
    ],
    mistakes=[
        Mistake(
            "offered-for-admitted",
            "Your rate includes the people who were turned away. They spent no time inside.",
            _offered,
        ),
        Mistake(
            "hours-for-minutes",
            "Your W is in hours, because the rate that you divided by is per hour.",
            _audit_but("W", lambda right, present, servers: right["W"] / 60),
        ),
        Mistake(
            "all-servers-busy",
            "Your Lq supposes that every agent always has a visitor. Some of the time they idle.",
            _audit_but("Lq", lambda right, present, servers: present - servers),
        ),
        Mistake(
            "one-server-subtracted",
            "Your Lq takes away the visitors in service with one agent only.",
            _audit_but("Lq", lambda right, present, servers: present - right["utilization"]),
        ),
        Mistake(
            "busy-servers-for-utilization",
            "That is the mean number of busy agents, not the share of time that each is busy.",
            _audit_but("utilization", lambda right, _, servers: right["utilization"] * servers),
        ),
    ],
    hints=[
        "First find how many people a minute actually get in. All three boxes share that rate.",
        "The whole room gives W. The box around the agents gives the mean number being served. "
        "What is left of the time, and of the people, belongs to the line.",
    ],
    meaning="You found how long people wait without timing any wait, and without knowing how "
    "they arrive or who is served first.",
    reasoning="The throughput is λ = per_hour × (1 − turned_away)/60 a minute. Then W = L/λ, and "
    "λ × minutes_each agents are busy on average. Taking the service from W and the busy agents "
    "from L leaves Wq and Lq.",
)


def _work_case(rng: np.random.Generator, shortest_gap: int = 1) -> Case:
    arrivals, services = draw_log(rng, shortest_gap)
    run = simulate_queue(arrivals, services)
    return case(waits=run.wait.tolist(), services=services, horizon=math.ceil(run.departure[-1]))


mean_work = Exercise(
    "01-littles-law/mean-work",
    reference=lambda waits, sizes, horizon: np.dot(sizes, waits + np.divide(sizes, 2)) / horizon,
    groups=[
        Cases(
            "desks with a line",
            [
                case(waits=[0, 2, 4, 0, 1], services=SERVICES, horizon=16),
                case(waits=[0, 1.5], services=[2.5, 1.5], horizon=6.5),
            ],
            _work_case,
            count=5,
            weight=3,
        ),
        Edge("nobody waits", draw=lambda rng: _work_case(rng, shortest_gap=15)),
    ],
    mistakes=[
        Mistake(
            "work-never-shrinks",
            "You count a visitor's whole service until they leave. It runs down while they are "
            "being served.",
            lambda waits, services, horizon: (
                sum(s * (w + s) for w, s in zip(waits, services, strict=True)) / horizon
            ),
        ),
        Mistake(
            "line-only",
            "You count the work of those who wait. The person being served has some left too.",
            lambda waits, services, horizon: np.dot(waits, services) / horizon,
        ),
        Mistake(
            "service-only",
            "You count only the person being served. Those in line hold unfinished work too.",
            lambda waits, services, horizon: np.dot(services, services) / 2 / horizon,
        ),
        Mistake(
            "one-triangle",
            "You let a visitor's work run down from the moment they arrive. None of it is done "
            "while they wait.",
            lambda waits, services, horizon: np.add(waits, services) @ services / 2 / horizon,
        ),
        Mistake(
            "heads-for-work",
            "That is L, in which each person present counts 1, however much they need.",
            lambda waits, services, horizon: (sum(waits) + sum(services)) / horizon,
        ),
    ],
    hints=[
        "Sketch one visitor's remaining service against time, from arrival to departure.",
        "It is flat while they wait, and then falls steadily to zero. Add the areas of those "
        "shapes over all visitors, and divide by the horizon.",
    ],
    meaning="Service times enter squared, so one long job weighs more than two of half the size. "
    "That square is why variable service makes long queues, as lesson 09 shows.",
    reasoning="A visitor contributes S throughout their wait, a rectangle, and then an amount that "
    "falls from S to 0 in a time S, a triangle of area S²/2. The total area over the horizon is "
    "the time average.",
)
