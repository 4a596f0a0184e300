"""Lesson 10's exercises on mean waits by class."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.general import fit_two_moments, mg1_priority
from queuecraft.solvers.general.priorities import PriorityResult

Numbers = Sequence[float]


def _classes(rng: np.random.Generator, count: int) -> Case:
    means = rng.choice(np.arange(1, 13), count, replace=False)
    shares = rng.uniform(1, 3, count)
    rates = rng.uniform(0.6, 0.88) * shares / shares.sum() / means
    scvs = rng.choice([0, 0.5, 1, 2, 4], count)
    return case(rates=rates.round(3).tolist(), means=means.tolist(), scvs=scvs.tolist())


def _solved(
    rates: Numbers, means: Numbers, scvs: Numbers, preemptive: bool = False
) -> PriorityResult:
    return mg1_priority(rates, list(map(fit_two_moments, means, scvs)), preemptive)


def _last_wait(rates: Numbers, means: Numbers, scvs: Numbers, promised: Numbers) -> float:
    queue = _solved(rates, means, scvs)
    loads = queue.utilization
    return float((loads @ queue.mean_wait - np.dot(loads[:-1], promised)) / loads[-1])


def _promise(rng: np.random.Generator, count: int) -> Case:
    """Waits between those of two orders of priority, so that some scheduler does give them."""
    classes, share = _classes(rng, count), rng.uniform(0.5, 0.9)
    forwards = _solved(**classes).mean_wait
    backwards = _solved(*(column[::-1] for column in classes.values())).mean_wait[::-1]
    waits = share * forwards + (1 - share) * backwards
    return case(**classes, promised=waits[:-1].round(1).tolist())


def _weighted_by_number(rates: Numbers, means: Numbers, scvs: Numbers, promised: Numbers) -> float:
    load = np.dot(rates, means)
    residual = np.dot(rates, np.square(means) * np.add(scvs, 1)) / 2
    return float((sum(rates) * residual / (1 - load) - np.dot(rates[:-1], promised)) / rates[-1])


def _variance_for_moment(rates: Numbers, means: Numbers, scvs: Numbers, promised: Numbers) -> float:
    loads = np.multiply(rates, means)
    total = loads.sum() * np.dot(loads, np.multiply(means, scvs)) / 2 / (1 - loads.sum())
    return float((total - np.dot(loads[:-1], promised)) / loads[-1])


def _all_work_waiting(rates: Numbers, means: Numbers, scvs: Numbers, promised: Numbers) -> float:
    loads = np.multiply(rates, means)
    work = np.dot(loads, np.multiply(means, np.add(scvs, 1))) / 2 / (1 - loads.sum())
    return float((work - np.dot(loads[:-1], promised)) / loads[-1])


def _last_class_left_out(rates: Numbers, means: Numbers, scvs: Numbers, promised: Numbers) -> float:
    loads = np.multiply(rates, means)
    others = loads[:-1]
    residual = others @ np.multiply(means, np.add(scvs, 1))[:-1] / 2
    return float((others.sum() * residual / (1 - others.sum()) - others @ promised) / loads[-1])


last_wait = Exercise(
    "10-scheduling/last-wait",
    reference=_last_wait,
    allows=[fit_two_moments],  # an earlier lesson's, and not what is asked
    groups=[
        Cases(
            "several classes",
            [
                case(rates=[9 / 60, 1 / 60], means=[2, 32], scvs=[1, 1], promised=[42]),
                case(rates=[0.2, 0.1], means=[1, 4], scvs=[0, 2], promised=[4]),
                case(rates=[0.3, 0.1], means=[1.5, 2.5], scvs=[0.5, 2], promised=[3.5]),
            ],
            lambda rng: _promise(rng, int(rng.integers(2, 5))),
            weight=3,
        ),
        Edge("a single class", draw=lambda rng: _promise(rng, 1)),
    ],
    mistakes=[
        Mistake(
            "weighted-by-number",
            "You hold the mean wait over all customers fixed. It is work that is conserved, and "
            "a large customer who waits holds more of it than a small one.",
            _weighted_by_number,
        ),
        Mistake(
            "variance-for-second-moment",
            "Your R̄ uses the variance of the sizes. Even sizes that never vary leave residual "
            "work.",
            _variance_for_moment,
        ),
        Mistake(
            "sizes-taken-as-exponential",
            "Your result ignores `scvs`, as if every size were exponential.",
            lambda rates, means, scvs, promised: _last_wait(
                rates, means, [1] * len(scvs), promised
            ),
        ),
        Mistake(
            "all-work-waiting",
            "You set the sum of ρₖWqₖ equal to R̄/(1 − ρ). That is all the work present, and "
            "part of it is in service.",
            _all_work_waiting,
        ),
        Mistake(
            "last-class-left-out",
            "Your ρ and R̄ leave out the last class. `promised` is one entry short, and a loop "
            "that runs along it stops early.",
            _last_class_left_out,
        ),
    ],
    hints=[
        "The right-hand side of the conservation law does not depend on the scheduler.",
        "E[S²] is the variance plus the squared mean, and the variance is the SCV times the "
        "squared mean.",
        "Take ρₖ × promised[k] for each promised class from ρR̄/(1 − ρ). What is left belongs to "
        "the last class.",
    ],
    meaning="You needed to know nothing about how the scheduler works. A vendor who promises "
    "every class less than the FCFS wait is wrong, or is pre-empting or looking at sizes.",
    reasoning="E[S²] = mean² × (1 + SCV) gives R̄, and so the conserved sum ρR̄/(1 − ρ). Subtract "
    "the promised classes' terms ρₖ Wqₖ, and divide the rest by the last class's load.",
)


def _own_residual(rates: Numbers, means: Numbers, scvs: Numbers, preemptive: bool) -> list[float]:
    responses, above = [], 0.0
    for rate, mean, scv in zip(rates, means, scvs, strict=True):
        through = above + rate * mean
        wait = rate * mean**2 * (1 + scv) / 2 / ((1 - above) * (1 - through))
        responses.append(wait + (mean / (1 - above) if preemptive else mean))
        above = through
    return responses


def _stretches(rates: Numbers, means: Numbers) -> np.ndarray:
    loads = np.multiply(rates, means)
    return 1 / (1 - np.cumsum(loads) + loads)


def _unstretched(rates: Numbers, means: Numbers, scvs: Numbers, preemptive: bool) -> np.ndarray:
    right = _solved(rates, means, scvs, preemptive).mean_response
    return right - preemptive * (_stretches(rates, means) - 1) * np.array(means)


def _all_residuals(rates: Numbers, means: Numbers, scvs: Numbers, preemptive: bool) -> np.ndarray:
    own = np.array(means) * (_stretches(rates, means) if preemptive else 1)
    return _solved(rates, means, scvs).mean_wait + own


def _no_overtaking(rates: Numbers, means: Numbers, scvs: Numbers, preemptive: bool) -> np.ndarray:
    queue = _solved(rates, means, scvs, preemptive)
    return queue.mean_response if preemptive else queue.mean_wait / _stretches(rates, means) + means


def _own_class_overtakes(
    rates: Numbers, means: Numbers, scvs: Numbers, preemptive: bool
) -> np.ndarray:
    extra = 1 / (1 - np.cumsum(np.multiply(rates, means))) - _stretches(rates, means)
    return _solved(rates, means, scvs, preemptive).mean_response + preemptive * extra * means


def _never_blocked(rates: Numbers, means: Numbers, scvs: Numbers, preemptive: bool) -> np.ndarray:
    responses = _solved(rates, means, scvs, True).mean_response
    return responses if preemptive else responses - (_stretches(rates, means) - 1) * means


def _priority_cases(label: str, preemptive: bool) -> Cases:
    return Cases(
        label,
        [
            case(rates=[0.25, 0.25], means=[1, 1], scvs=[1, 1], preemptive=preemptive),
            case(rates=[0.2, 0.1, 0.05], means=[1, 2, 4], scvs=[0, 2, 4], preemptive=preemptive),
            case(rates=[1, 2], means=[0.25, 0.02], scvs=[0.5, 1], preemptive=preemptive),
        ],
        lambda rng: case(**_classes(rng, int(rng.integers(2, 5))), preemptive=preemptive),
        count=5,
    )


priority = Exercise(
    "10-scheduling/priority",
    reference=lambda *arguments: _solved(*arguments).mean_response,
    allows=[fit_two_moments],  # an earlier lesson's, and not what is asked
    groups=[
        _priority_cases("without pre-emption", False),
        _priority_cases("with pre-emption", True),
    ],
    mistakes=[
        Mistake(
            "own-residual-only",
            "Your R̄ counts the customer's own class alone. The service in progress that holds "
            "a customer up may belong to another class.",
            _own_residual,
        ),
        Mistake(
            "wait-for-response",
            "You leave out the customer's own size. A response time includes it.",
            lambda *arguments: _solved(*arguments).mean_wait,
        ),
        Mistake(
            "no-overtaking",
            "You count the work that a customer finds, but not the higher classes who arrive "
            "while it waits.",
            _no_overtaking,
        ),
        Mistake(
            "service-not-stretched",
            "Your customers are safe once they have started. With pre-emption, higher classes "
            "go on overtaking them until they finish.",
            _unstretched,
        ),
        Mistake(
            "lower-classes-still-block",
            "Your R̄ still includes the lower classes. With pre-emption, they are pushed aside.",
            _all_residuals,
        ),
        Mistake(
            "own-class-overtakes",
            "You stretch a customer's size by the load of its own class too. Only higher classes "
            "can interrupt it.",
            _own_class_overtakes,
        ),
        Mistake(
            "lower-classes-never-block",
            "Your R̄ leaves out the lower classes even without pre-emption. A service that has "
            "begun must then finish, whatever its class.",
            _never_blocked,
        ),
        Mistake(
            "sizes-taken-as-exponential",
            "Your result ignores `scvs`, as if every size were exponential.",
            lambda rates, means, scvs, preemptive: (
                _solved(rates, means, [1] * len(scvs), preemptive).mean_response
            ),
        ),
    ],
    hints=[
        "For each class, work out the load strictly above it, and the load down to and "
        "including it.",
        "With pre-emption, class 0 should see a plain M/G/1 queue of its own. Does yours?",
        "With pre-emption, use Cobham's formula with R̄ summed over classes 0 to k only, and add "
        "the mean size divided by 1 − (the load above).",
    ],
    meaning="Without pre-emption, the lowest class's variability reaches everyone through R̄. With "
    "it, each class lives as if those below did not exist.",
    reasoning="Without pre-emption, add the mean size to Cobham's wait. With it, class k finds the "
    "work R̄ₖ/(1 − σₖ) of classes 0 to k, where R̄ₖ is their residual work. That and its own size "
    "are both stretched by the classes above: Wₖ = (R̄ₖ/(1 − σₖ) + E[Sₖ])/(1 − σₖ₋₁).",
)


def _waits_in(order: Sequence[int], rates: Numbers, means: Numbers, scvs: Numbers) -> np.ndarray:
    """Cobham's waits by class. A search tries too many orders to fit laws for each."""
    ranked, loads = list(order), np.multiply(rates, means)
    spare = 1 - np.cumsum(loads[ranked])
    waits = np.empty(len(ranked))
    waits[ranked] = loads @ np.multiply(means, np.add(scvs, 1)) / 2 / spare
    waits[ranked[1:]] /= spare[:-1]
    return waits


def _best_order(
    rates: Numbers, means: Numbers, scvs: Numbers, costs: Numbers, limits: Numbers
) -> tuple[int, ...]:
    def badness(order: Sequence[int]) -> tuple[bool, float]:
        waits = _waits_in(order, rates, means, scvs)
        return bool((waits > limits).any()), float(np.multiply(costs, rates) @ waits)

    return min(itertools.permutations(range(len(rates))), key=badness)


def _order_objection(
    order: np.ndarray,
    best: np.ndarray,
    rates: Numbers,
    means: Numbers,
    scvs: Numbers,
    costs: Numbers,
    limits: Numbers,
) -> str | None:
    if sorted(order) != list(range(len(rates))):
        return f"That should list each class from 0 to {len(rates) - 1} once."
    waits, ideal = (_waits_in(o.astype(int).tolist(), rates, means, scvs) for o in (order, best))
    for k in np.flatnonzero(waits > limits).tolist():
        return f"In that order class {k} waits {waits[k]:.5g}, and its limit is {limits[k]:g}."
    cost, least = np.multiply(costs, rates) @ np.transpose([waits, ideal])
    if cost > least * (1 + 1e-9):
        return f"That keeps the limits at a cost of {cost:.6g}, but {least:.6g} is possible."
    return None


def _departments(rng: np.random.Generator, contracts: int) -> Case:
    """Classes, costs, and limits that a random order keeps with room to spare."""
    count = int(rng.integers(3, 6))
    classes = _classes(rng, count)
    order = rng.permutation(count).tolist()
    waits, limits = _waits_in(order, **classes), [math.inf] * count
    for k in rng.choice(order[:-1], contracts, replace=False):
        limits[k] = round(math.ceil(1.1 * waits[k]) + 0.13, 2)
    return case(**classes, costs=rng.integers(1, 10, count).tolist(), limits=limits)


_THREE = case(rates=[0.1, 0.1, 0.05], means=[1, 3, 8], scvs=[1, 1, 1], costs=[1, 6, 6])


def _limits_by_place(
    rates: Numbers, means: Numbers, scvs: Numbers, costs: Numbers, limits: Numbers
) -> tuple[int, ...]:
    kept = []
    for order in itertools.permutations(range(len(rates))):
        waits = _waits_in(order, rates, means, scvs)
        if (waits[list(order)] <= limits).all():
            kept.append((np.multiply(costs, rates) @ waits, order))
    return min(kept)[1]


best_order = Exercise(
    "10-scheduling/best-order",
    reference=_best_order,
    compare=Verify(_order_objection),
    groups=[
        Cases(
            "no contracts",
            [
                case(**_THREE, limits=[math.inf] * 3),
                case(**{**_THREE, "costs": [1, 1, 9]}, limits=[math.inf] * 3),
            ],
            lambda rng: _departments(rng, 0),
            count=4,
            weight=1,
        ),
        Cases(
            "contracts to keep",
            [
                *[
                    case(**{**_THREE, "scvs": scvs}, limits=[math.inf, math.inf, limit])
                    for scvs, limit in [([1, 1, 1], 25), ([0, 0, 0.5], 18), ([4, 2, 2], 28)]
                ],
                case(
                    rates=[0.1, 0.13, 0.17],
                    means=[1.25, 1.75, 2.75],
                    scvs=[0.5, 1.3, 1.1],
                    costs=[1.75, 2.25, 2.25],
                    limits=[math.inf, 3.8, math.inf],
                ),
            ],
            lambda rng: _departments(rng, int(rng.integers(1, 3))),
            weight=3,
        ),
    ],
    mistakes=[
        Mistake(
            "limits-ignored",
            "That is the cμ order. It is the cheapest of all, but it knows nothing of the limits.",
            lambda rates, means, scvs, costs, limits: sorted(
                range(len(rates)), key=lambda k: -costs[k] / means[k]
            ),
        ),
        Mistake(
            "dearest-first",
            "You rank by cost alone. A dear customer who takes long holds up many cheap ones.",
            lambda rates, means, scvs, costs, limits: sorted(
                range(len(rates)), key=lambda k: -costs[k]
            ),
        ),
        Mistake(
            "rates-left-out",
            "You add up cost × wait as if each class had one customer. A class that comes more "
            "often pays its wait more often.",
            lambda rates, means, scvs, costs, limits: _best_order(
                rates, means, scvs, np.divide(costs, rates).tolist(), limits
            ),
        ),
        Mistake(
            "ranks-for-order",
            "You give each class's place in the order. The task asks for the class in each place.",
            lambda *arguments: np.argsort(_best_order(*arguments)),
        ),
        Mistake(
            "limit-on-response",
            "You hold each class's response time to its limit. The limits are on the wait alone.",
            lambda rates, means, scvs, costs, limits: _best_order(
                rates, means, scvs, costs, np.subtract(limits, means).tolist()
            ),
        ),
        Mistake(
            "sizes-taken-as-exponential",
            "Your waits ignore `scvs`. R̄ does not change which order is cheapest, but it does "
            "decide which orders keep the limits.",
            lambda rates, means, scvs, costs, limits: _best_order(
                rates, means, [1] * len(scvs), costs, limits
            ),
        ),
        Mistake(
            "limits-by-place",
            "You hold the class in place i of the order to `limits[i]`. A limit belongs to a "
            "class, wherever that class stands.",
            _limits_by_place,
        ),
    ],
    hints=[
        "Five classes have only 120 orders, and `itertools.permutations` lists them.",
        "R̄ is the same in every order. Walk down an order, adding up the load as you go, and "
        "Cobham's formula gives each wait.",
        "Drop any order in which a wait passes its limit. Among the rest, take the least sum of "
        "costs[k] × rates[k] × wait.",
    ],
    meaning="Compare your cost with that of the cμ order. The difference is what the contracts "
    "cost everyone else, and so the least that you should charge for them.",
    reasoning="On average λₖ Wqₖ customers of class k are waiting, each at a cost of cₖ a minute. "
    "Without limits the cμ rule minimises the sum. With limits its order may be forbidden, so "
    "compute Cobham's waits for every order, and keep the cheapest that breaks none.",
)
