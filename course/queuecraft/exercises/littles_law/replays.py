"""Lesson 01's exercises that follow one server from visitor to visitor."""

import bisect
import itertools
import math
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.littles_law.logs import ARRIVALS, NEAR_ZERO, SERVICES, Times, draw_log
from queuecraft.simulation import simulate_queue
from queuecraft.simulation.queue_run import QueueRun
from queuecraft.solvers.stations import dd1_clearing_time

Days = list[list[int]]


def _late_desk(rng: np.random.Generator, spare: tuple[int, int] = (2, 7)) -> Case:
    """A case in which the desk never catches up exactly as someone arrives."""
    while True:
        service, backlog = int(rng.integers(4, 15)), int(rng.integers(2, 20))
        gap = service + int(rng.integers(*spare))
        if gap <= service or backlog * service % (gap - service):
            return case(gap=gap, service=service, backlog=backlog)


clearing = Exercise(
    "01-littles-law/clearing",
    reference=lambda gap, service, backlog: dd1_clearing_time(1 / gap, 1 / service, backlog),
    groups=[
        Cases(
            "desks with time to spare",
            [
                case(gap=7, service=3, backlog=2),
                case(gap=10, service=1, backlog=3),
                case(gap=17, service=14, backlog=16),
                case(gap=59, service=57, backlog=11),
            ],
            _late_desk,
            count=7,
            weight=4,
        ),
        Edge(
            "catching up just as someone arrives",
            # Powers of 2, so that an answer that works with rates is not undone by rounding.
            [case(gap=4, service=2, backlog=3), case(gap=8, service=4, backlog=5)],
        ),
        Edge(
            "no time to spare",
            [case(gap=5, service=5, backlog=2), case(gap=4, service=5, backlog=2)],
            lambda rng: _late_desk(rng, spare=(-3, 0)),
        ),
    ],
    mistakes=[
        Mistake(
            "arrivals-forgotten",
            "That is the time to serve the backlog alone. More people come in the meantime.",
            lambda gap, service, backlog: backlog * service,
        ),
        Mistake(
            "first-arrival-missed",
            "You serve one person too few. A newcomer walks in at time 0, on top of the backlog.",
            lambda gap, service, backlog: dd1_clearing_time(1 / gap, 1 / service, backlog - 1),
        ),
        Mistake(
            "fluid",
            "That is the fluid estimate. The desk catches up at a departure, after a whole "
            "number of services.",
            lambda gap, service, backlog: (
                backlog * service * gap / (gap - service) if gap > service else math.inf
            ),
        ),
        Mistake(
            "next-arrival",
            "That is when the first visitor arrives who need not wait. The desk was free before.",
            lambda gap, service, backlog: (
                gap * math.ceil(backlog * service / (gap - service)) if gap > service else math.inf
            ),
        ),
        Mistake(
            "arrival-before-departure",
            "You count a visitor who arrives just as the last one leaves as left behind.",
            lambda gap, service, backlog: (
                service * (backlog + backlog * service // (gap - service) + 1)
                if gap > service
                else math.inf
            ),
        ),
        Mistake(
            "never-catches-up",
            "Your formula assumes that the desk gains a little on each visitor. Here it does not.",
            lambda gap, service, backlog: (
                service * (backlog + math.ceil(backlog * service / (gap - service)))
            ),
        ),
        Mistake(
            "gives-up-too-soon",
            "You give up on a desk that is gaining, though slowly. Whether it ever catches up "
            "depends on `service` and `gap`, not on how long you have watched.",
            lambda gap, service, backlog: (
                time
                if (time := dd1_clearing_time(1 / gap, 1 / service, backlog)) < 10_000
                else math.inf
            ),
        ),
    ],
    hints=[
        "Number the new arrivals from 0. When does arrival k come, and how many people are served "
        "before them?",
        "Until it catches up, the desk never rests. So it is ready for arrival k at "
        "(backlog + k) × service.",
        "Find the least whole k for which that is no later than k × gap. Deal with "
        "service ≥ gap first, or the search will not end.",
    ],
    meaning="Half an hour's outage can spoil a whole morning. Spare capacity is what a system "
    "recovers with.",
    reasoning="The desk is ready for arrival k at (backlog + k) × service, and that arrival comes "
    "at k × gap. The first k who need not wait is backlog × service/(gap − service), rounded up, "
    "and the desk has caught up when it is ready for them.",
)


def _waits_case(rng: np.random.Generator, together: bool = False) -> Case:
    arrivals, services = draw_log(rng)
    if together:
        arrivals[1:3] = [arrivals[0]] * 2
    return case(arrivals=arrivals, services=services)


def _no_floor(arrivals: Times, services: Times) -> Times:
    waits = [0.0]
    for k in range(len(arrivals) - 1):
        waits.append(waits[k] + services[k] - (arrivals[k + 1] - arrivals[k]))
    return waits


def _whole_minutes(arrivals: Times, services: Times) -> np.ndarray:
    waits = np.zeros_like(arrivals)
    for k, gap in enumerate(np.diff(arrivals)):
        waits[k + 1] = max(0, waits[k] + services[k] - gap)
    return waits


waits = Exercise(
    "01-littles-law/waits",
    reference=lambda arrivals, services: simulate_queue(arrivals, services).wait,
    compare=NEAR_ZERO,
    groups=[
        Cases("ordinary logs", [case(arrivals=ARRIVALS, services=SERVICES)], _waits_case, weight=4),
        Edge("people who arrive together", draw=lambda rng: _waits_case(rng, together=True)),
        Edge("a single visitor", [case(arrivals=[3], services=[2])]),
        Edge(
            "whole minutes in only one of the lists",
            [
                case(arrivals=[0, 1, 2], services=[2.5, 1.25, 1]),
                case(arrivals=[0, 0.5, 1.75], services=[2, 3, 1]),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "no-floor",
            "Your waits go negative. Idle minutes cannot be saved up for later visitors.",
            _no_floor,
        ),
        Mistake(
            "floor-at-the-end",
            "You hide the negative waits, but still carry them forward to the next visitor.",
            lambda arrivals, services: np.maximum(_no_floor(arrivals, services), 0),
        ),
        Mistake(
            "own-service",
            "You make each visitor wait for their own service time. It is the person ahead who "
            "holds them up.",
            lambda arrivals, services: simulate_queue(arrivals, np.roll(services, -1)).wait,
        ),
        Mistake(
            "earlier-wait-forgotten",
            "You start each service at its visitor's arrival. The person ahead may have had to "
            "wait too.",
            lambda arrivals, services: np.append(
                0, np.maximum(services[:-1] - np.diff(arrivals), 0)
            ),
        ),
        Mistake(
            "times-as-gaps",
            "You use the arrival times as if they were the gaps between arrivals.",
            lambda arrivals, services: simulate_queue(np.cumsum(arrivals), services).wait,
        ),
        Mistake(
            "response-for-wait",
            "These are response times. A wait ends when service begins.",
            lambda arrivals, services: simulate_queue(arrivals, services).response,
        ),
        Mistake(
            "integer-array",
            "Your waits lose their fractions. An array that is modelled on whole arrival times, "
            "as by `np.zeros_like`, can hold only integers.",
            _whole_minutes,
        ),
        Mistake(
            "found-by-arrival-time",
            "People who arrive together all get the first one's service time. An arrival time "
            "does not identify a person, and `index` finds only the first match.",
            lambda arrivals, services: (
                simulate_queue(arrivals, [services[arrivals.index(time)] for time in arrivals]).wait
            ),
        ),
    ],
    hints=[
        "The first visitor waits 0. Work out the second and third by hand, noting which entries "
        "of the two lists you use.",
        "The wait of visitor k + 1 needs the wait and the service of visitor k, and the gap "
        "`arrivals[k + 1] - arrivals[k]`. Apply the floor at every step.",
    ],
    meaning="Feed it random times and it is a simulator. Feed it a real log and it says what a "
    "faster server would have done that day.",
    reasoning="Each visitor finds the work that the one before found, plus that person's service, "
    "less the gap between them, and never less than none. That work is their wait.",
)


def _replay(days: Days, slot: int) -> list[QueueRun]:
    return [simulate_queue(slot * np.arange(len(day)), day) for day in days]


def _mean_response(runs: list[QueueRun]) -> float:
    return np.concatenate([run.response for run in runs]).mean()


def _peak(runs: list[QueueRun]) -> int:
    return max(run.path()[1].max() for run in runs)


def _first_slot(
    days: Days,
    target: float,
    room: float,
    delay: Callable[[list[QueueRun]], float] = _mean_response,
    peak: Callable[[list[QueueRun]], int] = _peak,
) -> int:
    """The shortest slot that meets both limits, as `delay` and `peak` measure them."""

    def will_do(slot: int) -> bool:
        runs = _replay(days, slot)
        return bool(delay(runs) <= target and peak(runs) <= room)

    # A longer slot delays nobody, so the slots that will do are all those from some point on.
    return bisect.bisect_left(range(max(map(max, days)) + 1), True, lo=1, key=will_do)


def _peak_with_leavers(runs: list[QueueRun]) -> int:
    return max(
        (np.arange(len(run.arrival)) + 1 - run.departure.searchsorted(run.arrival)).max()
        for run in runs
    )


def _records(rng: np.random.Generator, tight_room: bool) -> Case:
    days = [(1 + rng.geometric(0.25, people)).tolist() for people in rng.integers(5, 13, 2)]
    mean = max(sum(day) / len(day) for day in days)
    # No mean of so few whole numbers ends in .01 or .51, so the target is never met exactly.
    target = round(math.ceil(2 * mean * rng.uniform(1.2, 1.8)) / 2 + 0.01, 2)
    if tight_room:
        return case(days=days, target=round(target + 30, 2), room=int(rng.integers(2, 4)))
    return case(days=days, target=target, room=12)


_TWO_DAYS = [[9, 2, 7, 3], [4, 12, 5]]

appointments = Exercise(
    "01-littles-law/appointments",
    reference=_first_slot,
    allows=[simulate_queue],
    groups=[
        Cases(
            "the target decides",
            [
                case(days=_TWO_DAYS, target=8.5, room=3),
                case(days=[[12, 9, 14], [2, 3, 2, 4, 2, 3, 2, 2]], target=7.25, room=8),
                case(days=[[3, 4, 15], [5, 3, 4, 2]], target=5.5, room=5),
            ],
            lambda rng: _records(rng, tight_room=False),
            count=3,
            weight=3,
        ),
        Cases(
            "the room decides",
            [
                case(days=[[3, 12, 2, 2, 4], [5, 4, 6]], target=30, room=2),
                case(days=[[11, 4, 6, 3, 5, 2]], target=30, room=3),
                case(days=[[3, 4, 12], [5, 4, 6]], target=30, room=2),
            ],
            lambda rng: _records(rng, tight_room=True),
            count=4,
            weight=3,
        ),
        Edge(
            "room for one",
            [case(days=_TWO_DAYS, target=8.5, room=1), case(days=[[3, 4, 9]], target=8, room=1)],
        ),
        # Four visitors, so that their mean is exact however it is added up.
        Edge("the target is met exactly", [case(days=[[9, 2, 7, 3]], target=8.75, room=4)]),
        Edge("a slot of 1 is enough", [case(days=[[2, 3], [4]], target=6, room=2)]),
        Edge(
            "visits of about two hours",
            [case(days=[[130, 95, 110]], target=125, room=2)],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "mean-service-as-slot",
            "You fit the slot to the mean service time, as if the desk were D/D/1. A long visit "
            "delays those behind it, and a short one cannot help those ahead.",
            lambda days, target, room: math.ceil(sum(map(sum, days)) / sum(map(len, days))),
        ),
        Mistake(
            "wait-for-response",
            "Your slot brings the mean wait under the target. The target includes the service.",
            lambda days, target, room: _first_slot(
                days,
                target,
                room,
                delay=lambda runs: np.concatenate([run.wait for run in runs]).mean(),
            ),
        ),
        Mistake(
            "mean-of-daily-means",
            "You give each day the same weight. The target is for visitors, and some days have "
            "more of them.",
            lambda days, target, room: _first_slot(
                days,
                target,
                room,
                delay=lambda runs: sum(run.response.mean() for run in runs) / len(runs),
            ),
        ),
        Mistake(
            "days-run-together",
            "You carry one day's line over into the next. Each day starts empty.",
            lambda days, target, room: _first_slot([list(itertools.chain(*days))], target, room),
        ),
        Mistake(
            "room-ignored",
            "Your slot meets the target for the mean, but at its worst the room overflows.",
            lambda days, target, room: _first_slot(days, target, math.inf),
        ),
        Mistake(
            "one-person-uncounted",
            "Your room holds one person too many. Count both the newcomer and the one in service.",
            lambda days, target, room: _first_slot(days, target, room + 1),
        ),
        Mistake(
            "leaver-still-counted",
            "You count someone who leaves at the instant of an arrival as still there.",
            lambda days, target, room: _first_slot(days, target, room, peak=_peak_with_leavers),
        ),
        Mistake(
            "below-for-at-most",
            "You turn down a slot whose mean equals the target. That is good enough.",
            lambda days, target, room: _first_slot(days, target - 1e-9, room),
        ),
        Mistake(
            "search-from-the-mean",
            "You try no slot below the mean service time. A day is short and starts empty, so a "
            "desk that falls behind can still meet the target.",
            lambda days, target, room: max(
                _first_slot(days, target, room), sum(map(sum, days)) // sum(map(len, days))
            ),
        ),
        Mistake(
            "last-day-only",
            "Only the last day's crowd decides whether your room is large enough. It must hold on "
            "every day.",
            lambda days, target, room: _first_slot(
                days, target, room, peak=lambda runs: _peak(runs[-1:])
            ),
        ),
    ],
    hints=[
        "Write a helper that replays one day with a given slot, and returns the departure times.",
        "The room is fullest just after an arrival. Count the newcomer, and all earlier visitors "
        "who leave later than that moment.",
        "Try slots of 1, 2, 3, … For each, pool the response times of all days and find the "
        "largest head count. Stop at the first slot that meets both limits.",
    ],
    meaning="You designed a system by replaying a log, with no formula for its waits. The answer "
    "is only as good as the log is typical, which is one reason to want a model as well.",
    reasoning="For a given slot, each service starts at the later of its arrival and the previous "
    "departure. People leave in order, so the room overflows exactly when the visitor `room` "
    "places ahead of a newcomer is still there. Trying slots in order finds the shortest.",
)
