"""Lesson 03: the cheapest plan of repairs."""

import itertools
from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.markov_chains.chains import LINK, PAIR, Matrix, draw_chain
from queuecraft.solvers.chains import dtmc_stationary


def _plan_cost(plan: np.ndarray, p: Matrix, costs: list[float], fee: float) -> float:
    changed = np.where(plan[:, None] == 1, np.eye(len(p))[0], p)
    return float(dtmc_stationary(changed) @ (costs + fee * plan))


def _best_of(allowed: Callable[[tuple], bool]) -> Callable[..., np.ndarray]:
    def best(p: Matrix, costs: list[float], fee: float) -> np.ndarray:
        plans = map(np.array, filter(allowed, itertools.product([0, 1], repeat=len(p))))
        return min(plans, key=lambda plan: _plan_cost(plan, p, costs, fee))

    return best


def _fee_alone(p: Matrix, costs: list[float], fee: float) -> np.ndarray:
    plans = map(np.array, itertools.product([0, 1], repeat=len(p)))
    return min(plans, key=lambda plan: _plan_cost(plan, p, (costs * (1 - plan)).tolist(), fee))


def _plan_objection(
    plan: np.ndarray, best: np.ndarray, transitions: Matrix, costs: list[float], fee: float
) -> str | None:
    if not set(plan) <= {0, 1}:
        return "Each entry should be 1, to book the engineer, or 0."
    cost, least = (_plan_cost(choice, transitions, costs, fee) for choice in (plan, best))
    if cost > least * (1 + 1e-6) + 1e-9:
        return f"That plan costs {cost:.6g} dollars a day, and {least:.6g} is possible."
    return None


def _contract(rng: np.random.Generator) -> Case:
    chain = (np.array(draw_chain(rng, 4)) + np.eye(4)) / 2
    costs = [0, *(10 * rng.integers(1, 100, 3)).tolist()]
    return case(
        transitions=chain.round(3).tolist(), costs=costs, fee=10 * int(rng.integers(30, 90))
    )


_COSTS, _SWAP = [0, 20, 100, 1000], [0, 2, 1, 3]


def _by_cost(p: Matrix, costs: list[float], fee: float) -> np.ndarray:
    plans = (np.greater_equal(costs, cut).astype(int) for cut in [*sorted(costs), np.inf])
    return min(plans, key=lambda plan: _plan_cost(plan, p, costs, fee))


plan = Exercise(
    "03-markov-chains/plan",
    reference=_best_of(lambda plan: True),
    compare=Verify(_plan_objection),
    allows=[dtmc_stationary],
    groups=[
        Cases(
            "links that wear and recover",
            [
                case(transitions=LINK, costs=_COSTS, fee=400),
                case(transitions=PAIR, costs=[0, 100], fee=80),
                case(
                    transitions=[[LINK[i][j] for j in _SWAP] for i in _SWAP],
                    costs=_COSTS,  # so the state that leads to trouble is a cheap one
                    fee=400,
                ),
                case(transitions=PAIR, costs=[0.5, 2.25], fee=1.25),
            ],
            _contract,
            count=2,
            weight=3,
        ),
        Edge(
            "booking never pays, or pays even in state 0",
            [case(transitions=PAIR, costs=[0, 100], fee=fee) for fee in (500, 5)],
        ),
    ],
    mistakes=[
        Mistake(
            "never-in-state-0",
            "You never book in state 0. A booking there keeps the chain from leaving, which can "
            "be worth a small fee.",
            _best_of(lambda plan: not plan[0]),
        ),
        Mistake(
            "one-day-ahead",
            "You book when the fee is less than the cost that it saves tomorrow. A repair goes "
            "on saving for many days.",
            lambda p, costs, fee: np.array(p) @ costs - costs[0] > fee,
        ),
        Mistake(
            "todays-cost",
            "You compare the fee with today's cost, which is paid whatever you decide.",
            lambda p, costs, fee: np.array(costs) > fee,
        ),
        Mistake(
            "fee-replaces-cost",
            "On a day when you book, you pay the fee alone. That day's own cost is due as well.",
            _fee_alone,
        ),
        Mistake(
            "thresholds-only",
            "You try only plans that book from some state upwards. The states may be in any order.",
            _best_of(lambda plan: list(plan) == sorted(plan)),
        ),
        Mistake(
            "dearest-states-only",
            "You try only plans that book in the dearest states. A cheap state may be the one "
            "that leads to trouble.",
            _by_cost,
        ),
    ],
    hints=[
        "A plan changes the chain. What is the row of a state in which you book?",
        "`itertools.product([0, 1], repeat=n)` lists all the plans.",
        "For each plan, copy P and replace the booked rows by (1, 0, …, 0). Weight each state's "
        "cost, plus the fee if booked, by the new stationary distribution.",
    ],
    meaning="A chain with a choice in each state is called a Markov decision process, and you "
    "have just solved one.",
    reasoning="Each plan gives a chain with one closed class, since state 0 can always be reached. "
    "Its daily cost is an average under that chain's own π, and there are few enough plans to try.",
)
