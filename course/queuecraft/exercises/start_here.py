"""The exercises of lesson 00."""

import bisect

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.simulation.paths import count_path
from queuecraft.solvers.stations import mminf


def _desk(rng: np.random.Generator, low: float = 0.2, high: float = 0.9) -> Case:
    minutes = int(rng.integers(2, 15))
    return case(per_hour=round(60 / minutes * rng.uniform(low, high), 1), minutes_each=minutes)


busy_share = Exercise(
    "00-start-here/busy-share",
    # With a server for everyone, the mean number busy is the work that arrives per unit of time.
    reference=lambda per_hour, minutes: min(1.0, mminf(per_hour, 60 / minutes).mean_number),
    groups=[
        Cases(
            "a desk that keeps up",
            [case(per_hour=6, minutes_each=5), case(per_hour=7.5, minutes_each=4.5)],
            _desk,
        ),
        Edge(
            "more work than one person can do",
            [case(per_hour=20, minutes_each=5)],
            lambda rng: _desk(rng, 1.1, 2),
        ),
    ],
    mistakes=[
        Mistake(
            "mixed-units",
            "You have the minutes of work that arrive in an hour. A share compares that with the "
            "minutes that the hour holds.",
            lambda per_hour, minutes_each: per_hour * minutes_each,
        ),
        Mistake(
            "mixed-units-capped",
            "Your desk is always flat out. One argument counts in hours and the other in minutes.",
            lambda per_hour, minutes_each: min(1, per_hour * minutes_each),
        ),
        Mistake(
            "time-for-rate",
            "Your desk gets less busy as each request takes longer. `minutes_each` is a time, "
            "not a rate.",
            lambda per_hour, minutes_each: per_hour / minutes_each,
        ),
        Mistake(
            "busier-than-always",
            "That is the work that arrives. Nobody can be busy for more than all of the time: "
            "the excess piles up as a queue.",
            lambda per_hour, minutes_each: per_hour * minutes_each / 60,
        ),
        Mistake(
            "idle-share",
            "That is the share of the time for which the desk is idle.",
            lambda per_hour, minutes_each: (
                1 - load if (load := per_hour * minutes_each / 60) < 1 else 1
            ),
        ),
    ],
    hints=[
        "How many minutes of work walk through the door in one hour?",
        "Divide those minutes by the 60 in an hour, and use `min` to keep the result at most 1.",
    ],
    meaning="This share is called the utilization, ρ. Much of the course is about what happens "
    "as it nears 1.",
    reasoning="An hour brings `per_hour * minutes_each` minutes of work. If that fits into 60 "
    "minutes it all gets done, and the desk is busy for exactly that long. If not, the desk "
    "never rests.",
)


def _present(arrivals: list[float], departures: list[float], time: float) -> int:
    times, numbers = count_path(np.array(arrivals, float), np.array(departures, float))
    return int(numbers[np.searchsorted(times, time, side="right") - 1])


def _log(rng: np.random.Generator) -> Case:
    arrivals = np.cumsum(rng.integers(1, 6, size=6))
    departures = arrivals + rng.integers(2, 12, size=6)
    time = int(rng.integers(arrivals[1], arrivals[-1])) + 0.5
    return case(arrivals=arrivals.tolist(), departures=departures.tolist(), time=time)


present = Exercise(
    "00-start-here/present",
    reference=_present,
    groups=[
        Cases(
            "a moment between events",
            [
                case(arrivals=[0, 2, 3], departures=[4, 6, 9], time=5),
                case(arrivals=[0, 2, 3], departures=[4, 6, 9], time=1),
                case(arrivals=[0.5, 1.25, 1.75], departures=[1.9, 3.5, 4.25], time=1.5),
                case(arrivals=[0, 2, 3], departures=[9, 6, 4], time=5),
            ],
            _log,
            count=6,
        ),
        Edge(
            "the very moment of an arrival or a departure",
            [
                case(arrivals=[0, 2, 3], departures=[4, 6, 9], time=2),
                case(arrivals=[0, 2, 3], departures=[4, 6, 9], time=6),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "nobody-leaves",
            "You count everyone who has arrived so far, and some of them have gone home.",
            lambda arrivals, departures, time: sum(a <= time for a in arrivals),
        ),
        Mistake(
            "not-yet-arrived",
            "You count everyone who has yet to leave, and some of them have yet to arrive.",
            lambda arrivals, departures, time: sum(d > time for d in departures),
        ),
        Mistake(
            "leaver-counted",
            "Someone who leaves at exactly this time is already gone.",
            lambda arrivals, departures, time: sum(
                a <= time <= d for a, d in zip(arrivals, departures, strict=True)
            ),
        ),
        Mistake(
            "newcomer-missed",
            "Someone who arrives at exactly this time is already here.",
            lambda arrivals, departures, time: sum(
                a < time < d for a, d in zip(arrivals, departures, strict=True)
            ),
        ),
        Mistake(
            "departures-in-order",
            "You take the departures to be in order. Someone who came later may leave sooner.",
            lambda arrivals, departures, time: (
                bisect.bisect(arrivals, time) - bisect.bisect(departures, time)
            ),
        ),
        Mistake(
            "waiting-only",
            "You leave out the person who is being helped. They are present too.",
            lambda arrivals, departures, time: max(_present(arrivals, departures, time) - 1, 0),
        ),
    ],
    hints=[
        "Take one person. Which two comparisons tell you that they are present?",
        "Loop over `zip(arrivals, departures)`, and count the pairs whose arrival is no later "
        "than `time` and whose departure is after it.",
    ],
    meaning="Drawn against time, this count is the staircase under the help desk. "
    "The course calls it N(t).",
    reasoning="A person is present from their arrival up to, but not including, their departure. "
    "Counting those people is the same as taking the departures so far from the arrivals so far.",
)
