"""Lesson 07: the state distribution, Erlang C and the service level."""

import math
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.chains import poisson_tail
from queuecraft.solvers.stations import erlang_b, erlang_c, mmc


def _desk(rng: np.random.Generator, low: float = 0.6, high: float = 0.93, most: int = 12) -> Case:
    agents, mu = int(rng.integers(2, most + 1)), float(rng.choice([0.2, 0.25, 0.4, 0.5, 2]))
    lam = round(agents * mu * rng.uniform(low, high), 2)
    return case(arrival_rate=lam, service_rate=mu, agents=agents)


def _state(rng: np.random.Generator, waiting: bool) -> Case:
    desk = _desk(rng)
    n = desk["agents"] + rng.integers(1, 8) if waiting else rng.integers(1, desk["agents"] + 1)
    return case(**desk, n=int(n))


def _poisson_throughout(lam: float, mu: float, c: int, n: int) -> float:
    a = lam / mu
    total = sum(a**k / math.factorial(k) for k in range(c))
    total += a**c / math.factorial(c) / (1 - a / c)
    return a**n / math.factorial(n) / total


def _product(a: float, c: int, n: int, rho: float, terms: int) -> float:
    """The distribution, with the load, the tail's ratio and the length of the sum left open."""
    weights = [a**k / math.factorial(k) for k in range(c + 1)]
    return (
        weights[min(n, c)] * rho ** max(n - c, 0) / (sum(weights[:terms]) + weights[c] / (1 - rho))
    )


_PAIR = case(arrival_rate=3, service_rate=2, agents=2)


def _cut_off(lam: float, mu: float, c: int, n: int, last: int) -> float:
    """State n's weight over the total of states 0 to `last`."""
    desk = mmc(lam, mu, c)
    return float(desk.pmf(n) / (1 - desk.tail(last)))


def _is_cut_off(p: float, arrival_rate: float, service_rate: float, agents: int, n: int) -> bool:
    """Whether the probability missing from the total is the tail beyond some distant state."""
    desk = mmc(arrival_rate, service_rate, agents)
    if not p > desk.pmf(n):
        return False
    missing = (1 - desk.pmf(n) / p) / desk.tail(agents)
    places = math.log(missing, arrival_rate / service_rate / agents)
    return places > 10 and abs(places - round(places)) < 1e-3


state_law = Exercise(
    "07-multi-server/state-law",
    reference=lambda lam, mu, c, n: mmc(lam, mu, c).pmf(n),
    groups=[
        Cases(
            "states with a line",
            [case(**_PAIR, n=3), case(arrival_rate=9.7, service_rate=0.5, agents=20, n=130)],
            lambda rng: _state(rng, True),
        ),
        Cases("states without a line", [case(**_PAIR, n=1)], lambda rng: _state(rng, False)),
        Edge("an empty desk", draw=lambda rng: case(**_desk(rng), n=0), weight=0.5),
        Edge("one agent", [case(arrival_rate=3, service_rate=4, agents=1, n=2)], weight=0.5),
    ],
    mistakes=[
        Mistake(
            "no-geometric-tail",
            "Beyond n = c your death rate keeps growing, as if waiting callers were being served.",
            _poisson_throughout,
        ),
        Mistake(
            "utilization-for-load",
            "You use ρ = λ/(cμ) where the load a = λ/μ belongs. Below c, the rate down from "
            "state n has nothing to do with c.",
            lambda lam, mu, c, n: _product(lam / mu / c, c, n, lam / mu / c, c),
        ),
        Mistake(
            "load-for-utilization",
            "Your tail has the ratio a = λ/μ, as if one agent were working on the line alone.",
            lambda lam, mu, c, n: _product(lam / mu, c, n, lam / mu, c),
        ),
        Mistake(
            "tail-counted-from-zero",
            "You multiply the probability of state c by ρ for all n callers. The tail starts at "
            "c, so only those in line count.",
            lambda lam, mu, c, n: mmc(lam, mu, c).pmf(n + c if n > c else n),
        ),
        Mistake(
            "state-c-twice",
            "Your total counts state c twice: once in the sum, and once at the head of the tail.",
            lambda lam, mu, c, n: _product(lam / mu, c, n, lam / mu / c, c + 1),
        ),
        Mistake(
            "tail-left-out",
            "Your total stops at state c. The states with a line take their share of the time too.",
            lambda lam, mu, c, n: _cut_off(lam, mu, c, n, c),
        ),
        Mistake(
            "tail-cut-off",
            "You add up the tail only as far as some fixed state. At a busy desk the states "
            "beyond it still matter.",
            lambda lam, mu, c, n: _cut_off(lam, mu, c, n, 200),
            _is_cut_off,
        ),
    ],
    hints=[
        "Give state 0 the weight 1. What are the weights of states 1 to c, and of those beyond?",
        "Add the weights of states 0 to c − 1, then the whole tail from c on. Divide the weight "
        "of state n by that total.",
    ],
    meaning="The most likely state is now near the load, and not 0 as it was with one server.",
    reasoning="The weights are aⁿ/n! up to n = c, and each later one is ρ times the last. States "
    "0 to c − 1 are added one by one, and the rest are a geometric series that starts at c.",
)


def _textbook(load: float, agents: int) -> float:
    tail = load**agents / math.factorial(agents) / (1 - load / agents)
    return tail / (sum(load**n / math.factorial(n) for n in range(agents)) + tail)


def _running_term(load: float, agents: int) -> float:
    term, below = 1.0, 0.0
    for n in range(1, agents + 1):
        below += term
        term *= load / n
    tail = term / (1 - load / agents)
    return tail / (below + tail)


def _centre(rng: np.random.Generator, low: int, high: int) -> Case:
    agents = int(rng.integers(low, high))
    load = agents - rng.uniform(0.2, 1.3) * math.sqrt(agents)
    return case(load=round(load, 1), agents=agents)


delay_probability = Exercise(
    "07-multi-server/erlang-c",
    reference=erlang_c,
    groups=[
        Cases("small desks", [case(load=1.5, agents=2)], lambda rng: _centre(rng, 3, 16)),
        Cases(
            "a thousand agents and more",
            [case(load=950, agents=1000), case(load=2900.5, agents=3000)],
            lambda rng: _centre(rng, 1000, 2000),
            count=2,
        ),
        Edge("one agent", [case(load=0.7, agents=1)], weight=0.5),
    ],
    mistakes=[
        Mistake(
            "factorial-overflow",
            "The power and the factorial are each too large for a float, although the answer "
            "is not.",
            _textbook,
        ),
        Mistake(
            "terms-overflow",
            "Even the ratio aⁿ/n! outgrows a float at this size: next to state 0, the likely "
            "states have enormous weights.",
            _running_term,
        ),
        Mistake(
            "erlang-b-for-c",
            "Your states stop at c, as if callers who find everyone busy went away. That is "
            "Erlang's other formula, B. Here they stay and form a line.",
            erlang_b,
        ),
        Mistake(
            "line-already-there",
            "You have P(N > c), the chance that someone is already waiting. A caller can also "
            "be the first in line.",
            lambda load, agents: erlang_c(load, agents) * load / agents,
        ),
        Mistake(
            "one-state-for-tail",
            "You have the probability of exactly c callers. The agents are all busy in every "
            "higher state too.",
            lambda load, agents: erlang_c(load, agents) * (1 - load / agents),
        ),
        Mistake(
            "poisson-tail",
            "That is the chance that a desk with unlimited agents has c or more calls. Here "
            "callers who find c wait, and stay longer, so the tail is geometric and not Poisson.",
            lambda load, agents: poisson_tail(agents - 1, load),
        ),
    ],
    hints=[
        "Only ratios of weights matter. The formula gives state 0 the weight 1, but any state "
        "could have it. Which choice keeps the others moderate?",
        "Give state c the weight 1. The tail then weighs 1/(1 − ρ), and the cut equation leads "
        "from the weight of state n to that of n − 1.",
        "Walk down from n = c to 1, multiplying the weight by n/a and adding it to a total. "
        "Then compare the tail with the total plus the tail.",
    ],
    meaning="A thousand agents can be 95% busy and still answer 93% of calls at once.",
    reasoning="Dividing the formula through by aᶜ/c! measures each state against state c. Going "
    "down, each weight is n/a times the one above, so no power or factorial is ever formed. "
    "Working with logarithms of the weights does as well.",
)


def answered_within(lam: float, mu: float, c: int, limit: float) -> float:
    return 1 - float(mmc(lam, mu, c).wait_tail(limit)) if lam / mu < c - 1e-9 else 0.0


def _everyone_waits(lam: float, mu: float, c: int, limit: float) -> float:
    return 1 - math.exp(-(c * mu - lam) * limit) if lam < c * mu else 0.0


def _if_stable(level: Callable[..., float]) -> Callable[[float, float, int, float], float]:
    """A wrong formula in C and the arguments, behind a right test of stability."""
    return lambda lam, mu, c, t: level(erlang_c(lam / mu, c), lam, mu, c, t) if lam < c * mu else 0


def draw_limit(rng: np.random.Generator) -> float:
    return float(rng.choice([0.25, 0.5, 1]))


service_level = Exercise(
    "07-multi-server/service-level",
    reference=answered_within,
    allows=[erlang_c],
    groups=[
        Cases(
            "stable desks",
            [
                case(arrival_rate=5, service_rate=0.25, agents=22, limit=0.5),
                case(arrival_rate=2.4, service_rate=0.5, agents=5, limit=3),
            ],
            lambda rng: case(**_desk(rng, 0.75, most=30), limit=draw_limit(rng)),
            count=7,
            weight=3,
        ),
        Edge("a limit of 0", draw=lambda rng: case(**_desk(rng), limit=0)),
        Edge(
            "too few agents",
            [case(arrival_rate=5, service_rate=0.25, agents=20, limit=0.5)],
            lambda rng: case(**_desk(rng, 1.1, 1.5), limit=draw_limit(rng)),
            compare=Close(atol=1e-9),
        ),
    ],
    mistakes=[
        Mistake(
            "everyone-waits",
            "That is the service level among the callers who have to wait. The others are "
            "answered in time too.",
            _everyone_waits,
        ),
        Mistake(
            "missing-factor-c",
            "Your line drains at μ(1 − ρ), which is one agent's spare capacity. The whole team "
            "is working on it.",
            _if_stable(lambda wait, lam, mu, c, t: 1 - wait * math.exp(-(mu - lam / c) * t)),
        ),
        Mistake(
            "spare-agents-for-rate",
            "Your line drains at c − a, which is a number of agents. Each of them finishes μ "
            "calls a minute.",
            _if_stable(lambda wait, lam, mu, c, t: 1 - wait * math.exp((lam / mu - c) * t)),
        ),
        Mistake(
            "utilization-for-erlang-c",
            "You take ρ as the chance of waiting. That is the chance that one given agent is "
            "busy, and a caller waits only if they all are.",
            _if_stable(lambda _, lam, mu, c, t: 1 - lam / mu / c * math.exp((lam - c * mu) * t)),
        ),
        Mistake(
            "complement",
            "That is the share of callers who are answered late.",
            _if_stable(lambda wait, lam, mu, c, t: wait * math.exp((lam - c * mu) * t)),
        ),
        Mistake(
            "unstable-unguarded",
            "Erlang C describes a steady state, and this desk has none: its line grows for ever.",
            lambda lam, mu, c, t: 1 - erlang_c(lam / mu, c) * math.exp((lam - c * mu) * t),
        ),
        Mistake(
            "limit-as-seconds",
            "You divide `limit` by 60. It is in minutes already, as the rates are.",
            lambda lam, mu, c, t: answered_within(lam, mu, c, t / 60),
        ),
        Mistake(
            "all-waits-exponential",
            "You treat every wait as exponential with mean Wq. Many callers do not wait at all, "
            "and only the waits of the others are exponential.",
            _if_stable(lambda wait, lam, mu, c, t: 1 - math.exp((lam - c * mu) * t / wait)),
        ),
    ],
    hints=[
        "To be answered late, a caller must have to wait, and then wait longer than the limit.",
        "Return 0 unless cμ − λ is positive. Otherwise take the wait's tail at `limit` from 1. "
        "`qc.erlang_c` wants the load λ/μ first.",
    ],
    meaning="The curve starts at 1 − C, the share answered at once, and climbs at a rate set by "
    "the spare agents.",
    reasoning="A share C(c, a) must wait, and of those a share exp(−(cμ − λ) × limit) are still "
    "waiting at the limit. On an unstable desk the waits outgrow every limit.",
)
