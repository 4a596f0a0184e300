"""Lesson 12: simulate a network's chain by racing its clocks."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from queuecraft.checking import Exercise, Mistake, Statistical, case
from queuecraft.simulation import simulate_network

EXTERNAL, SERVICE_RATES, HORIZON = [1.3, 0, 0.7], [3.6, 1.6, 1.9], 20.5


def _path(
    external: list, routing: list, rates: list, horizon: float, rng: np.random.Generator
) -> tuple:
    times, states = simulate_network(external, routing, rates, horizon, rng=rng).path()
    return times[times <= horizon], states[times <= horizon]


def _raced(flaw: str) -> Callable[..., tuple]:
    def path(
        external: list, routing: list, rates: list, horizon: float, rng: np.random.Generator
    ) -> tuple:
        nodes, onward = len(external), np.cumsum(routing, axis=1)
        times, states = [0.0], [[0] * nodes]
        while True:
            state = list(states[-1])
            running = 1 if flaw == "idle nodes serve" else np.sign(state)
            clocks = np.cumsum([*external, *np.multiply(rates, running)])
            if flaw == "one number":
                point = rng.random()
                stay = -math.log1p(-point) / clocks[-1]
            else:
                stay, point = rng.exponential(1 / clocks[-1]), rng.random()
            if (now := times[-1] + stay) > horizon:
                return times, states
            node = int(clocks.searchsorted(point * clocks[-1]))
            if node >= nodes:
                state[node - nodes] -= 1
                node = int(onward[node - nodes].searchsorted(rng.random()))
            if node < nodes:
                state[node] += 1
            times.append(now)
            states.append(state)

    return path


def _one_list(*arguments: Any) -> tuple:
    times, states = _path(*arguments)
    return times, [states[-1]] * len(times)


def _one_list_after_the_first(*arguments: Any) -> tuple:
    times, states = _one_list(*arguments)
    return times, [0 * states[0], *states[1:]]


def _overshoots(
    external: list, routing: list, rates: list, horizon: float, rng: np.random.Generator
) -> tuple:
    times, states = _path(external, routing, rates, horizon + 15, rng)
    kept = np.searchsorted(times, horizon) + 1
    return times[:kept], states[:kept]


def _never_leaving(
    external: list, routing: list, rates: list, horizon: float, rng: np.random.Generator
) -> tuple:
    rows = routing / np.sum(routing, axis=1, keepdims=True)
    times, states = [0.0], [np.zeros(len(rates))]
    arrive = np.eye(len(rates))
    changes = np.vstack([arrive, (arrive - arrive[:, None]).reshape(-1, len(rates))])
    while True:
        clocks = np.append(external, (rates * (states[-1] > 0))[:, None] * rows).cumsum()
        if (now := times[-1] + rng.exponential(1 / clocks[-1])) > horizon:
            return times, states
        times.append(now)
        states.append(states[-1] + changes[clocks.searchsorted(rng.random() * clocks[-1])])


def _retimed(hold: Callable[[np.ndarray, np.random.Generator], np.ndarray]) -> Callable:
    """The right moves, after stays of `hold(total rate of each state on the path, rng)`."""

    def path(
        external: list, routing: list, rates: list, horizon: float, rng: np.random.Generator
    ) -> tuple:
        _, states = _path(external, routing, rates, 2 * horizon, rng)
        times = np.append(0, np.cumsum(hold(sum(external) + (states > 0) @ rates, rng)))
        return times[times <= horizon], states[times <= horizon]

    return path


def _everyone_served(
    external: list, routing: list, rates: list, horizon: float, rng: np.random.Generator
) -> tuple:
    servers = [math.inf] * len(rates)
    times, states = simulate_network(
        external, routing, rates, horizon, servers=servers, rng=rng
    ).path()
    return times[times <= horizon], states[times <= horizon]


def _moves(path: list, change: tuple[int, ...]) -> int:
    """A record that is frozen after its first row has none, whatever state it froze in."""
    steps = np.diff(path[1], axis=0)
    return (steps == change).all(axis=1).sum() if steps[1:].any() else 0


def _share_leaving(path: list) -> float:
    return _moves(path, (0, -1, 0)) / max(np.sum(np.diff(path[1][:, 1]) < 0), 1)


def _mean_number(path: list, node: int) -> float:
    return np.diff(path[0], append=HORIZON) @ path[1][:, node] / HORIZON


def _pace(path: list, node: int | slice) -> float:
    """Far less noisy than a queue's length, so it shows a wrong service rate in a short run."""
    busy_time = np.sum(np.diff(path[0], append=HORIZON) @ (path[1][:, node] > 0))
    services = (np.diff(path[1][:, node], axis=0) < 0) & (path[1][:-1, node] > 0)
    return services.sum() / max(busy_time, 1)


def _changes(path: list) -> np.ndarray:
    """Rows that repeat a state are allowed, so only the others count as events."""
    return np.append(True, np.diff(path[1], axis=0).any(axis=1))


def _stays(path: list) -> tuple[np.ndarray, np.ndarray]:
    """Each stay over its right mean, and the change in the total rate that ended it."""
    changed = _changes(path)
    totals = sum(EXTERNAL) + (path[1][changed] > 0) @ SERVICE_RATES
    return np.diff(path[0][changed]) * totals[:-1], np.diff(totals)


def _short_stays(path: list) -> float:
    stays, _ = _stays(path)
    return np.sum(stays < 0.25) / max(len(stays), 1)


def _stay_before_waking(path: list) -> float:
    """How long a stay lasts says nothing about what ends it, so this too has a mean of 1."""
    stays, changes = _stays(path)
    return stays[changes > 1].sum() / max(np.sum(changes > 1), 1)


def _stay_before_arrival(path: list) -> float:
    """One random number for both the time and the winner makes this far from 1."""
    changed = _changes(path)
    stays, _ = _stays(path)
    ended = (np.diff(path[1][changed], axis=0) == (1, 0, 0)).all(axis=1)
    return stays[ended].mean() if _moves(path, (1, 0, 0)) else 0


_MOVES = {
    "arrivals from outside at node 0": (1, 0, 0),
    "arrivals from outside at node 2": (0, 0, 1),
    "moves from node 0 to node 1": (-1, 1, 0),
    "moves from node 1 to node 0": (1, -1, 0),
    "moves from node 1 to node 2": (0, -1, 1),
    "moves from node 2 to node 0": (1, 0, -1),
    "departures to the outside from node 0": (-1, 0, 0),
    "departures to the outside from node 2": (0, 0, -1),
}

_STATISTICS: dict[str, Callable[[Any], Any]] = {
    "number of times past the horizon": lambda path: np.sum(path[0] > HORIZON),
    "share of states with a negative entry": lambda path: np.mean(path[1].min(axis=1) < 0),
    **{f"number of {name}": functools.partial(_moves, change=c) for name, c in _MOVES.items()},
    "share of those served at node 1 who then leave": _share_leaving,
    **{f"mean number at node {i}": functools.partial(_mean_number, node=i) for i in range(3)},
    **{
        f"number of services for each unit of time that node {i} was busy": functools.partial(
            _pace, node=i
        )
        for i in range(3)
    },
    "number of services for each unit of time that any node was busy": functools.partial(
        _pace, node=slice(None)
    ),
    "share of stays below a quarter of their right mean": _short_stays,
    "stay before an idle node gets work, as a multiple of its right mean": _stay_before_waking,
    "stay before an arrival from outside at node 0, as a multiple of its right mean": (
        _stay_before_arrival
    ),
    "time from the last event to the horizon": lambda path: HORIZON - path[0][_changes(path)][-1],
    "first time": lambda path: path[0][0],
    "number present in the first state": lambda path: path[1][0].sum(),
}


def _tried_in_turn(routing: list) -> list:
    """The routing that results if each destination gets a toss of its own, until one wins."""
    missed = np.cumprod(np.subtract(1, routing), axis=1)
    return (-np.diff(missed, axis=1, prepend=1)).tolist()


simulate = Exercise(
    "12-jackson/simulate",
    reference=_path,
    groups=[
        Statistical(
            "three nodes with feedback",
            case(
                external=EXTERNAL,
                routing=[[0, 0.6, 0], [0.4, 0, 0.5], [0.2, 0, 0]],
                service_rates=SERVICE_RATES,
                horizon=HORIZON,
            ),
            _STATISTICS,
        ),
    ],
    mistakes=[
        Mistake(
            "idle-nodes-serve",
            "Your empty nodes finish services. A node's clock is in the race only while it has "
            "a customer.",
            _raced("idle nodes serve"),
        ),
        Mistake(
            "everyone-served-at-once",
            "Your nodes work faster the more customers they hold. A single server runs one clock, "
            "however long its line is.",
            _everyone_served,
        ),
        Mistake(
            "one-list-for-all-states",
            "All your recorded states are the same. Appending a list stores that list itself, so "
            "later changes to it alter the record too.",
            _one_list,
        ),
        Mistake(
            "one-list-after-the-first",
            "Your recorded states are all the same after the first. Appending a list stores that "
            "list itself, so later changes to it alter the record too.",
            _one_list_after_the_first,
        ),
        Mistake(
            "event-past-horizon",
            "You record one event too many. The clock can pass the horizon in the middle of a "
            "turn of your loop.",
            _overshoots,
        ),
        Mistake(
            "no-way-out",
            "Nobody leaves your network. A row of `routing` need not add up to 1, and what is "
            "missing has a meaning.",
            _never_leaving,
        ),
        Mistake(
            "mean-holding-times",
            "Your clock moves on by the mean time to the next event. That time is random.",
            _retimed(lambda totals, rng: 1 / totals[:-1]),
        ),
        Mistake(
            "next-states-rate",
            "You move the clock on after the event, at the total rate of the new state. The time "
            "until an event depends on the clocks that run before it.",
            _retimed(lambda totals, rng: rng.exponential(1 / totals[1:])),
        ),
        Mistake(
            "uniform-holding-times",
            "Your times between events have the right mean, but vary too little. The first of "
            "several exponential clocks rings after an exponential time.",
            _retimed(lambda totals, rng: rng.uniform(0, 2 / totals[:-1])),
        ),
        Mistake(
            "routing-transposed",
            "Your customers follow the arrows backwards. `routing[i]` is the row for a customer "
            "who leaves node i.",
            lambda external, routing, *more: _path(external, np.transpose(routing).tolist(), *more),
        ),
        Mistake(
            "one-number-for-time-and-winner",
            "Your time to the next event gives away which event it is, as if one random number "
            "chose both. The two are independent.",
            _raced("one number"),
        ),
        Mistake(
            "new-number-for-each-destination",
            "The later nodes in a row of `routing` get too few of your customers, as if each were "
            "tried with a new random number. One draw chooses among them all.",
            lambda external, routing, *more: _path(external, _tried_in_turn(routing), *more),
        ),
    ],
    hints=[
        "List the clocks that are running in the present state: one for each external stream, "
        "and one for each node that is not empty.",
        "The time to the next event is exponential at the total rate, and each clock wins with "
        "probability its own rate over the total. Stop if that time is past the horizon.",
        "If a service wins, take one from that node and draw the next node from its row of "
        "`routing`, with leaving as one more choice. Record the time and a copy of the state.",
    ],
    meaning="Your simulator keeps no customers and no list of future events, only counts. It can "
    "do so because every clock is memoryless, which is also why the theorem holds.",
    reasoning="In any state, the next event is the winner of a race between exponential clocks. "
    "So draw one exponential time at the total rate, choose the winner in proportion to its rate, "
    "and move one customer. The losers have no memory, and the next race starts afresh.",
)
