"""Lesson 08: lines with no waiting room."""

import math

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.stations import erlang_b_servers, erlang_c_servers


def _demand(rng: np.random.Generator, low: float, high: float, targets: list[float]) -> Case:
    return case(load=round(rng.uniform(low, high), 1), blocking=float(rng.choice(targets)))


def _with_factorials(load: float, blocking: float) -> int:
    lines, term, total = 0, 1.0, 1.0
    while term / total > blocking:
        lines += 1
        term = float(load) ** lines / math.factorial(lines)
        total += term
    return lines


lines_needed = Exercise(
    "08-loss-systems/lines-needed",
    reference=erlang_b_servers,
    groups=[
        Cases(
            "small groups",
            [
                case(load=5, blocking=0.01),
                case(load=40.5, blocking=0.02),
                case(load=0.5, blocking=0.6),
                case(load=0.5, blocking=1e-6),
            ],
            lambda rng: _demand(rng, 2.1, 40, [0.001, 0.005, 0.01, 0.02]),
            count=6,
        ),
        Cases(
            "large groups",
            [case(load=999.5, blocking=1e-6)],
            lambda rng: _demand(rng, 750, 900, [0.001, 0.005]),
            count=1,
            weight=1,
        ),
        Edge(
            "fewer lines than erlangs",
            [case(load=30, blocking=0.3)],
            lambda rng: _demand(rng, 30, 60, [0.2, 0.3, 0.4]),
        ),
    ],
    mistakes=[
        Mistake(
            "factorial-overflow",
            "Powers and factorials outgrow a float long before a thousand lines. The blocking "
            "itself never does.",
            _with_factorials,
        ),
        Mistake(
            "erlang-c-for-b",
            "You size for callers who wait. These leave, and take their work with them.",
            erlang_c_servers,
        ),
        Mistake(
            "search-starts-at-the-load",
            "Your search never tries fewer lines than erlangs. A loss system is stable with any "
            "number of lines.",
            lambda load, blocking: max(erlang_b_servers(load, blocking), math.ceil(load)),
            symptom=lambda lines, load, blocking: (
                erlang_b_servers(load, blocking) < math.floor(load) <= lines <= load + 1
            ),
        ),
        Mistake(
            "one-line-short",
            "That is the last number of lines that misses the target.",
            lambda load, blocking: erlang_b_servers(load, blocking) - 1,
        ),
        Mistake(
            "one-line-over",
            "One line fewer already meets the target. Your count has run one step ahead of the "
            "blocking that you test.",
            lambda load, blocking: erlang_b_servers(load, blocking) + 1,
        ),
    ],
    hints=[
        "The recursion passes through every number of lines on its way up, so it can be the "
        "search as well.",
        "Start with 0 lines and B = 1. While B is above the target, add a line and update B.",
    ],
    meaning="Try `lines_needed(50, 0.018)` for the office, before you read on.",
    reasoning="B falls with every line, and the recursion gives each value from the one before "
    "without any large number. The first c at which it reaches the target is the answer.",
)


def _lost(arrivals: list[float], durations: list[float], lines: int) -> np.ndarray:
    run = simulate_queue(arrivals, durations, servers=lines, capacity=lines)
    return np.isin(arrivals, run.lost)


def _lost_calls_held(arrivals: list[float], durations: list[float], lines: int) -> list[bool]:
    ends = [arrival + duration for arrival, duration in zip(arrivals, durations, strict=True)]
    return [sum(end > now for end in ends[:i]) >= lines for i, now in enumerate(arrivals)]


def _oldest_first(arrivals: list[float], durations: list[float], lines: int) -> list[bool]:
    ends: list[float] = []
    lost = []
    for now, duration in zip(arrivals, durations, strict=True):
        while ends and ends[0] <= now:
            del ends[0]
        lost.append(len(ends) == lines)
        if not lost[-1]:
            ends.append(now + duration)
    return lost


def _log(rng: np.random.Generator) -> Case:
    """Calls come at whole times and end at halves, so nothing ties."""
    lines = int(rng.integers(1, 5))
    arrivals, durations = np.cumsum(rng.integers(1, 4, 16)), rng.integers(0, 5 * lines, 16) + 0.5
    return case(arrivals=arrivals.tolist(), durations=durations.tolist(), lines=lines)


def _duration_for_end(arrivals: list[float], durations: list[float], lines: int) -> list[bool]:
    ends: list[float] = []
    lost = []
    for now, duration in zip(arrivals, durations, strict=True):
        lost.append(sum(end > now for end in ends) >= lines)
        if not lost[-1]:
            ends.append(duration)
    return lost


replay = Exercise(
    "08-loss-systems/replay",
    reference=_lost,
    groups=[
        Cases(
            "call logs",
            [
                case(arrivals=[0, 1, 2, 4, 5], durations=[9, 2, 6, 3, 1], lines=2),
                case(arrivals=[0.5, 1.25, 1.75, 2.5], durations=[1, 3, 0.5, 1], lines=1),
            ],
            _log,
            weight=3,
        ),
        Edge(
            "a line comes free just as a call arrives",
            [case(arrivals=[0, 2, 3, 5], durations=[2, 3, 1, 1], lines=1)],
        ),
    ],
    mistakes=[
        Mistake(
            "lost-calls-hold-a-line",
            "You count every earlier call that would still be going on, even one that was lost. "
            "A lost call never had a line.",
            _lost_calls_held,
        ),
        Mistake(
            "oldest-ends-first",
            "You look only at the oldest call to see whether a line has come free. A later call "
            "can end sooner.",
            _oldest_first,
        ),
        Mistake(
            "one-line-too-many",
            "You lose a call only when more than `lines` are in progress. Exactly that many "
            "already fill the group.",
            lambda arrivals, durations, lines: _lost(arrivals, durations, lines + 1),
        ),
        Mistake(
            "carried-for-lost",
            "You mark the calls that get a line. `True` should mean lost.",
            lambda arrivals, durations, lines: ~_lost(arrivals, durations, lines),
        ),
        Mistake(
            "busy-at-the-last-instant",
            "Your line is still busy at the instant when its call ends.",
            lambda arrivals, durations, lines: _lost(
                arrivals, [d + 1e-6 for d in durations], lines
            ),
        ),
        Mistake(
            "duration-for-end",
            "You keep each call's duration as if it were the time at which it ends. That holds "
            "only for a call that comes at time 0.",
            _duration_for_end,
        ),
    ],
    hints=[
        "All that you need to remember is when each call in progress will end.",
        "At each arrival, forget the calls that have ended. If a line is left, add the new "
        "call's end time; otherwise add nothing.",
    ],
    meaning="Feed it a long Poisson stream and any durations you like, and compare the mean of "
    "the result with `qc.erlang_b`.",
    reasoning="The state is the list of end times of the calls in progress. Each arrival first "
    "clears those that are not in the future, and then either joins the list or is lost.",
)
