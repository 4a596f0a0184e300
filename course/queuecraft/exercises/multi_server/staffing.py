"""Lesson 07: the fewest agents for an hour, and for a day."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.multi_server.formulas import answered_within, draw_limit
from queuecraft.solvers.stations import erlang_c, mmc_servers


def _traffic(rng: np.random.Generator, mu: float, low: int, high: int) -> float:
    """An arrival rate whose load is clear of a whole number, where rounding could decide."""
    return round(mu * (int(rng.integers(low, high)) + rng.uniform(0.1, 0.9)), 2)


def _contract(rng: np.random.Generator) -> Case:
    mu = float(rng.choice([0.2, 0.25, 0.4, 0.5]))
    target = case(limit=draw_limit(rng), fraction=float(rng.choice([0.7, 0.8, 0.9, 0.95])))
    return case(service_rate=mu, **target)


def _staffing(rng: np.random.Generator) -> Case:
    contract = _contract(rng)
    return case(arrival_rate=_traffic(rng, contract["service_rate"], 2, 50), **contract)


def _ignoring_the_limit(lam: float, mu: float, limit: float, fraction: float) -> int:
    a, c, full = lam / mu, 0, 1.0
    while c <= a or full / (1 - a / c * (1 - full)) > 1 - fraction:
        c += 1
        full = a * full / (c + a * full)
    return c


def _searching_from(first: Callable[[float], int]) -> Callable[[float, float, float, float], int]:
    def search(lam: float, mu: float, limit: float, fraction: float) -> int:
        c = first(lam / mu)
        while erlang_c(lam / mu, c) * math.exp((lam - c * mu) * limit) > 1 - fraction:
            c += 1
        return c

    return search


fewest_agents = Exercise(
    "07-multi-server/fewest-agents",
    reference=mmc_servers,
    allows=[erlang_c],
    groups=[
        Cases(
            "ordinary desks",
            [
                case(arrival_rate=5.1, service_rate=0.25, limit=1, fraction=0.9),
                case(arrival_rate=9.1, service_rate=0.2, limit=1, fraction=0.9),
                case(arrival_rate=0.2, service_rate=0.5, limit=0.1, fraction=0.9995),
            ],
            _staffing,
            count=3,
            weight=3,
        ),
        Edge(
            "a load that is a whole number",
            [
                case(arrival_rate=5, service_rate=0.25, limit=0.5, fraction=0.8),
                case(arrival_rate=1, service_rate=0.5, limit=0.25, fraction=0.9),
            ],
        ),
        Edge(
            "the first stable size is enough",
            [
                case(arrival_rate=0.05, service_rate=0.5, limit=1, fraction=0.8),
                case(arrival_rate=2.1, service_rate=0.5, limit=5, fraction=0.8),
                case(arrival_rate=0.8, service_rate=0.5, limit=10, fraction=0.8),
            ],
        ),
        Edge(
            "more than a hundred agents",
            [case(arrival_rate=25.6, service_rate=0.25, limit=0.1, fraction=0.999)],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "limit-ignored",
            "You staff for that share of callers not to wait at all. A short wait is allowed.",
            _ignoring_the_limit,
        ),
        Mistake(
            "search-starts-unstable",
            "Your search tries a desk that cannot keep up, where Erlang C has no meaning. "
            "Stability needs strictly more agents than the load, even if that is a whole number.",
            _searching_from(math.ceil),
        ),
        Mistake(
            "search-starts-at-one",
            "Your search begins with fewer agents than the load, where Erlang C has no meaning.",
            _searching_from(lambda load: 1),
        ),
        Mistake(
            "first-stable-size-skipped",
            "Your search never tries the smallest stable desk, and here that one is enough.",
            _searching_from(lambda load: math.floor(load) + 2),
        ),
        Mistake(
            "mean-for-service-level",
            "Your agents bring the mean wait under the limit. The target is about a share of "
            "the callers.",
            lambda lam, mu, limit, fraction: mmc_servers(lam, mu, limit),
        ),
        Mistake(
            "fraction-as-utilization",
            "You staff the desk so that the agents are busy a share `fraction` of the time. The "
            "target is the share of callers who are answered in time.",
            lambda lam, mu, limit, fraction: math.ceil(lam / mu / fraction),
        ),
    ],
    hints=[
        "More agents never make the service worse, so you can count upwards. From where?",
        "The first stable size is the load rounded down, plus 1. Add agents until the service "
        "level reaches `fraction`.",
    ],
    meaning="Erlang C has no inverse in closed form, and needs none: the answer is only a few "
    "steps above the load.",
    reasoning="The service level rises with c, so the first c that meets it is the smallest. "
    "The search starts at ⌊a⌋ + 1, since ⌈a⌉ is unstable when a is a whole number.",
)


@functools.lru_cache(maxsize=4096)
def _hour_level(rate: float, mu: float, agents: int, limit: float) -> float:
    return answered_within(rate, mu, agents, limit) if rate else 1.0


def _day_level(weights: Sequence[float], levels: Sequence[float]) -> float:
    return sum(w * level for w, level in zip(weights, levels, strict=True)) / sum(weights)


def _roster(
    rates: list[float], mu: float, limit: float, fraction: float, by_calls: bool = True
) -> list[int]:
    """Each hour's level is concave in its agents, so the best next agent is never regretted."""
    weights = rates if by_calls else [float(rate > 0) for rate in rates]
    staff = [math.floor(rate / mu) + 1 if rate else 0 for rate in rates]

    def levels(extra: int) -> list[float]:
        return [_hour_level(r, mu, c + extra, limit) for r, c in zip(rates, staff, strict=True)]

    while _day_level(weights, levels(0)) < fraction:
        staff[int(np.argmax(np.subtract(levels(1), levels(0)) * weights))] += 1
    return staff


def _roster_objection(
    staff: np.ndarray,
    best: np.ndarray,
    arrival_rates: list[float],
    service_rate: float,
    limit: float,
    fraction: float,
) -> str | None:
    if not all(0 <= agents <= 10_000 and agents % 1 == 0 for agents in staff):
        return "Each hour needs a whole number of agents, from 0 to 10,000."
    hours = list(zip(arrival_rates, map(int, staff), strict=True))
    for hour, (rate, agents) in enumerate(hours):
        if rate and agents <= rate / service_rate:
            return f"Hour {hour} is unstable: its load is {rate / service_rate:g} erlangs."
    level = _day_level(arrival_rates, [_hour_level(r, service_rate, c, limit) for r, c in hours])
    if level < fraction - 1e-9:
        return f"That answers {level:.3%} of the day's calls in time, and {fraction:.0%} must be."
    if staff.sum() > best.sum():
        return (
            f"That meets the target with {staff.sum():g} agent-hours, but {best.sum():g} will do."
        )
    return None


def _every_hour(rates: list[float], mu: float, limit: float, fraction: float) -> list[int]:
    staff = []
    for rate in rates:
        a, c, full, late = rate / mu, 0, 1.0, float(rate > 0)
        while late > 1 - fraction:
            c += 1
            full = a * full / (c + a * full)
            if c > a:
                late = full / (1 - a / c * (1 - full)) * math.exp((rate - c * mu) * limit)
        staff.append(c)
    return staff


def _most_late_first(rates: list[float], mu: float, limit: float, fraction: float) -> list[int]:
    staff = [math.floor(rate / mu) + 1 if rate else 0 for rate in rates]
    while True:
        late = [r * (1 - _hour_level(r, mu, c, limit)) for r, c in zip(rates, staff, strict=True)]
        if sum(late) <= (1 - fraction) * sum(rates):
            return staff
        staff[late.index(max(late))] += 1


def _day(rng: np.random.Generator, closed: bool = False) -> Case:
    contract = _contract(rng)
    sizes = [(0, 4), (3, 12), (10, 40), (10, 40), (2, 20)][: rng.integers(3, 6)]
    rates = [_traffic(rng, contract["service_rate"], *size) for size in sizes]
    if closed:
        rates.insert(int(rng.integers(len(rates))), 0)
    return case(arrival_rates=rates, **contract)


_DAYS = [
    *[
        case(arrival_rates=rates, service_rate=0.25, limit=0.5, fraction=0.8)
        for rates in ([1, 5, 9], [0.2, 0.3, 0.6, 2.1, 9.1, 7.3, 0.4, 0.1], [0.7, 0.9, 1.2, 6.1])
    ],
    case(arrival_rates=[3.67, 1.6, 0.93], service_rate=0.4, limit=0.5, fraction=0.9),
]

roster = Exercise(
    "07-multi-server/roster",
    reference=_roster,
    compare=Verify(_roster_objection),
    allows=[erlang_c],
    groups=[
        Cases("working days", _DAYS, _day, count=1, weight=3),
        Edge(
            "an hour without calls",
            [case(arrival_rates=[0.9, 0, 1.82, 2.84], service_rate=0.25, limit=0.5, fraction=0.9)],
            draw=lambda rng: _day(rng, closed=True),
            count=1,
        ),
        Edge(
            "a large centre with a strict contract",
            [
                case(
                    arrival_rates=[5.1, 6.1, 9.1, 24.1, 12.1, 8.1, 7.1, 0.2],
                    service_rate=0.25,
                    limit=0.1,
                    fraction=0.99,
                )
            ],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "target-in-every-hour",
            "You meet the target in each hour separately. Each then overshoots it, and the "
            "surplus is never used to let another hour fall short.",
            _every_hour,
        ),
        Mistake(
            "hours-weighted-equally",
            "You average the service levels of the hours. The contract counts callers, and a "
            "busy hour has more of them.",
            lambda rates, mu, limit, fraction: _roster(rates, mu, limit, fraction, by_calls=False),
        ),
        Mistake(
            "most-late-calls-first",
            "You give each new agent to the hour with the most late calls. That need not be the "
            "hour in which one more agent saves the most.",
            _most_late_first,
        ),
        Mistake(
            "staffed-for-the-mean",
            "You staff every hour for the day's mean rate. Agents who idle in a quiet hour are "
            "no help in a busy one.",
            lambda rates, mu, limit, fraction: (
                [mmc_servers(sum(rates) / len(rates), mu, limit, fraction)] * len(rates)
            ),
        ),
        Mistake(
            "agent-for-an-empty-hour",
            "You pay an agent for an hour in which nobody calls.",
            lambda *day: [max(agents, 1) for agents in _roster(*day)],
        ),
    ],
    hints=[
        "Count late calls: an hour contributes its arrival rate times its share answered late. "
        "How many may the whole day have?",
        "Start from the smallest roster that is stable. If you could add just one agent, in "
        "which hour would you put her?",
        "Keep adding one agent to the hour in which that saves the most late calls, until the "
        "day meets the target.",
    ],
    meaning="This is marginal allocation. It finds the best way to share out equal units "
    "whenever each further unit brings less than the last.",
    reasoning="Every roster must contain the smallest stable one. Each agent beyond it costs the "
    "same and saves some late calls, and within an hour those savings decrease. So taking the "
    "largest saving each time gives the fewest late calls for every total, and the first total "
    "that meets the target is the smallest.",
)
