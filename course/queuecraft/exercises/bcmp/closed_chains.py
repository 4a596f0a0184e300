"""Lesson 15's exercises on closed and mixed networks."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.networks import multiclass_mva, mva

Numbers = Sequence[float]
Table = Sequence[Numbers]

MOST_REPORTS = 6


def _two_classes(rng: np.random.Generator) -> Case:
    return case(
        populations=rng.integers(2, 7, 2).tolist(),
        demands=(rng.integers(1, 20, (2, rng.integers(2, 5))) / 10).tolist(),
        think_times=rng.choice(6, 2, replace=False).tolist(),
    )


def _wrong_class_removed(populations: Sequence[int], demands: Table, think: Numbers) -> Numbers:
    numbers = {(0, 0): np.zeros(len(demands[0]))}
    for a, b in itertools.product(range(populations[0] + 1), range(populations[1] + 1)):
        found = numbers[(a - 1, b) if a else (0, max(b - 1, 0))]
        residence = np.multiply(demands, 1 + found)
        throughputs = np.array([a, b]) / (residence.sum(axis=1) + think)
        numbers[a, b] = throughputs @ residence
    return throughputs.tolist()


def _other_class_removed(populations: Sequence[int], demands: Table, think: Numbers) -> Numbers:
    numbers: dict[tuple[int, int], np.ndarray] = {}
    for a, b in itertools.product(range(populations[0] + 1), range(populations[1] + 1)):
        found = [numbers.get(k, np.zeros(len(demands[0]))) for k in [(a, b - 1), (a - 1, b)]]
        residence = np.multiply(demands, np.add(found, 1))
        throughputs = np.array([a, b]) / (residence.sum(axis=1) + think)
        numbers[a, b] = throughputs @ residence
    return throughputs.tolist()


_PAIR = case(demands=[[1, 2], [3, 1]])


def _both_removed(populations: Sequence[int], demands: Table, think: Numbers) -> Numbers:
    numbers, throughputs = np.zeros(len(demands[0])), np.zeros(2)
    for fewer in reversed(range(max(populations))):
        residence = np.multiply(demands, 1 + numbers)
        throughputs = np.subtract(populations, fewer).clip(0) / (residence.sum(axis=1) + think)
        numbers = throughputs @ residence
    return throughputs.tolist()


two_classes = Exercise(
    "15-bcmp/two-class-mva",
    reference=lambda *network: multiclass_mva(*network).throughput,
    groups=[
        Cases(
            "two classes",
            [
                case(populations=[1, 1], **_PAIR, think_times=[0, 0]),
                case(populations=[2, 3], **_PAIR, think_times=[1.5, 0.5]),
            ],
            _two_classes,
            count=5,
            weight=4,
        ),
        Edge(
            "a class with no customers",
            [case(populations=k, **_PAIR, think_times=[2, 0]) for k in ([3, 0], [0, 2], [0, 0])],
        ),
    ],
    mistakes=[
        Mistake(
            "same-class-removed",
            "Both of your classes look at the same smaller network. Each arrival sees the network "
            "without itself, and the two are different networks.",
            _wrong_class_removed,
        ),
        Mistake(
            "other-class-removed",
            "Your arrivals see a network that lacks a customer of the other class. The one who is "
            "missing is the arrival itself.",
            _other_class_removed,
        ),
        Mistake(
            "classes-apart",
            "Each of your classes has the network to itself. An arrival finds customers of both.",
            lambda *network: [mva(*own).total_throughput for own in zip(*network, strict=True)],
        ),
        Mistake(
            "both-classes-removed",
            "Your arrivals see a network with one customer fewer of each class. Only the arrival "
            "itself is missing.",
            _both_removed,
        ),
    ],
    hints=[
        "Keep a table, or a dict, of the mean numbers by node for each population (k0, k1).",
        "Two nested loops, both counting up from 0, reach each population after the two that it "
        "needs.",
        "Class 0 looks up (k0 − 1, k1), and class 1 looks up (k0, k1 − 1). Skip a class whose "
        "count is 0, and add both classes into the new numbers.",
    ],
    meaning="Only the total at each node had to be remembered, not its split by class. The cost "
    "lies in the number of populations.",
    reasoning="Fill the grid of populations from (0, 0). At each point, a class that is present "
    "gets its residence times from the point with one fewer of that class, then its throughput "
    "from Little's law. The two classes' numbers add up to the entry for that point.",
)


def _mixed(
    users: int, think: float, closed: Numbers, rate: float, opened: Numbers, unseen: int = 0
) -> tuple[float, float]:
    """The two response times, if an open arrival sees all but `unseen` of the users."""
    slowed = np.array([closed, opened]) / (1 - rate * np.array(opened))
    seen = mva(users - unseen, slowed[0], think).mean_number
    return mva(users, slowed[0], think).total_response, float(slowed[1] @ (1 + seen))


def _open_class_alone(
    users: int, think: float, closed: Numbers, rate: float, opened: Numbers
) -> tuple[float, float]:
    spare = 1 - rate * np.array(opened)
    demands, numbers = np.array(closed) / spare, np.zeros(len(spare))
    for k in range(1, users + 1):
        residence = demands * (1 + numbers)
        numbers = k / (think + residence.sum()) * residence
    return float(residence.sum()), float(np.sum(opened / spare))


def _not_slowed(
    users: int, think: float, closed: Numbers, rate: float, opened: Numbers
) -> tuple[float, float]:
    alone = mva(users, closed, think)
    slowed = np.array(opened) / (1 - rate * np.array(opened))
    return alone.total_response, float(slowed @ (1 + alone.mean_number))


def _open_crowd_unseen(
    users: int, think: float, closed: Numbers, rate: float, opened: Numbers
) -> tuple[float, float]:
    slowed = mva(users, np.array(closed) / (1 - rate * np.array(opened)), think)
    return slowed.total_response, float(np.dot(opened, 1 + slowed.mean_number))


def _shop(rng: np.random.Generator) -> Case:
    closed, opened = rng.integers(4, 30, (2, rng.integers(2, 5))) / 100
    return case(
        users=int(rng.integers(3, 25)),
        think_time=int(rng.integers(2, 10)),
        closed_demands=closed.tolist(),
        rate=round(rng.uniform(0.3, 0.8) / float(opened.max()), 1),
        open_demands=opened.tolist(),
    )


_SHOPS = [
    case(users=1, think_time=1, closed_demands=[0.5], rate=1, open_demands=[0.5]),
    case(users=3, think_time=1.5, closed_demands=[0.4, 0.1], rate=1.5, open_demands=[0.1, 0.3]),
]

mixed = Exercise(
    "15-bcmp/mixed-network",
    reference=_mixed,
    allows=[mva],
    groups=[
        Cases("the closed class", _SHOPS, _shop, 3, only=[0]),
        Cases("the open class", _SHOPS, _shop, 3, only=[1]),
        Edge("no open traffic", draw=lambda rng: {**_shop(rng), "rate": 0}, count=2),
    ],
    mistakes=[
        Mistake(
            "open-class-alone",
            "Your open customers have the servers to themselves. They also share with the closed "
            "customers that they find.",
            _open_class_alone,
        ),
        Mistake(
            "closed-class-alone",
            "Your closed customers have the servers' full speed. The open class takes its load "
            "whatever they do.",
            _not_slowed,
        ),
        Mistake(
            "open-arrival-sees-one-fewer",
            "Your open arrivals see the network with one user missing. Only a user leaves a gap "
            "among the users.",
            lambda *network: _mixed(*network, unseen=1),  # type: ignore[misc]
        ),
        Mistake(
            "open-crowd-unseen",
            "Your open customers find only the closed ones. They also find each other.",
            _open_crowd_unseen,
        ),
        Mistake(
            "rare-visitor-alone",
            "At a rate of 0, your open customer has the servers to itself. However rarely one "
            "comes, it finds the closed customers there.",
            lambda users, think, closed, rate, opened: (_mixed if rate else _open_class_alone)(
                users, think, closed, rate, opened
            ),
        ),
    ],
    hints=[
        "Go in order: the open loads, then the closed class on slowed servers, then the open "
        "response time.",
        "Put L = λW into the equation for the open class, and collect the terms in W.",
        "At each node the open time is its demand × (1 + the closed number)/(1 − the open load).",
    ],
    meaning="The open class always gets its throughput, and pays in delay. The closed class pays "
    "in both.",
    reasoning="MVA on the demands Dᵢ/(1 − ρᵢ), with ρᵢ the open load, gives the closed response "
    "time and numbers Lᵢ. Solving Rᵢ = Dᵢ (1 + Lᵢ + λRᵢ) for the open class gives "
    "Rᵢ = Dᵢ (1 + Lᵢ)/(1 − ρᵢ), and these add up over the nodes.",
)


def _responses(clerks: int, think: float, demands: Table, rate: float) -> np.ndarray:
    """The clerks' and the public's response times, in a row for each number of reports."""
    slowed = np.array(demands) / (1 - rate * np.array(demands[2]))
    solved = (multiclass_mva([clerks, n], slowed[:2], [think, 0]) for n in range(MOST_REPORTS + 1))
    return np.array([(r.total_response[0], slowed[2] @ (1 + r.mean_number)) for r in solved])


def _largest(met: np.ndarray | np.bool_) -> int:
    return int(max(np.flatnonzero(met), default=-1))


def _choosing(choose: Callable[[np.ndarray], int]) -> Callable[..., int]:
    """An answer that chooses from the table of which number of reports meets which target."""
    return lambda *firm: choose(_responses(*firm[:-1]) <= firm[-1])


def _reports_as_clerks(
    clerks: int, think: float, demands: Table, rate: float, targets: Numbers
) -> int:
    slowed = np.array(demands) / (1 - rate * np.array(demands[2]))
    numbers, best = np.zeros(slowed.shape[1]), -1
    for k in range(1, clerks + MOST_REPORTS + 1):
        residence = slowed[0] * (1 + numbers)
        numbers = k / (think + residence.sum()) * residence
        if (
            k >= clerks
            and residence.sum() <= targets[0]
            and slowed[2] @ (1 + numbers) <= targets[1]
        ):
            best = k - clerks
    return best


def _firm(rng: np.random.Generator) -> Case:
    """One target falls between two numbers of reports, and neither is close to any response."""
    while True:
        demands = rng.integers([[5], [30], [3]], [[25], [160], [16]], (3, 3)) / 100
        firm = case(
            clerks=int(rng.integers(5, 16)),
            think_time=int(rng.integers(3, 9)),
            demands=demands.tolist(),
            rate=round(rng.uniform(0.25, 0.6) / float(demands[2].max()), 1),
        )
        times = _responses(*firm.values())
        reports, tight = rng.integers(1, MOST_REPORTS), rng.integers(2)
        targets = 1.2 * times[reports + 1]
        targets[tight] = times[reports : reports + 2, tight].mean()
        if np.abs(times / targets.round(2) - 1).min() > 1e-3:
            return case(**firm, targets=targets.round(2).tolist())


_TRAVEL = case(
    clerks=30,
    think_time=10,
    demands=[[0.12, 0.2, 0.08], [0.2, 1.5, 0.8], [0.15, 0.03, 0.02]],
    rate=3,
)
# Reports hold the clerks at node 1, which clears node 0 for the public.
_HELPFUL = case(clerks=20, think_time=5, demands=[[0.3, 0.2], [0, 2], [0.1, 0]], rate=3)


def _closed_at_full_speed(
    clerks: int, think: float, demands: Table, rate: float, targets: Numbers
) -> int:
    public = np.array(demands[2]) / (1 - rate * np.array(demands[2]))
    times = _responses(clerks, think, [*demands[:2], public.tolist()], 0)
    return _largest((times <= targets).all(axis=1))


most_reports = Exercise(
    "15-bcmp/most-reports",
    reference=_choosing(lambda met: _largest(met.all(axis=1))),
    allows=[multiclass_mva],
    groups=[
        Cases(
            "ordinary firms",
            [
                case(**_TRAVEL, targets=[2, 1]),
                case(**_TRAVEL, targets=[5, 1.05]),
                case(**{**_TRAVEL, "rate": 1}, targets=[5, 0.46]),
                case(
                    clerks=4,
                    think_time=2.5,
                    demands=[[0.14, 0.18], [0.2, 0.5], [0.1, 0.1]],
                    rate=1.5,
                    targets=[1.1, 1.9],
                ),
                case(
                    clerks=4,
                    think_time=1.25,
                    demands=[[0.3, 0.12], [0.7, 0.7], [0.14, 0.2]],
                    rate=1.5,
                    targets=[1.3, 2.9],
                ),
            ],
            _firm,
            count=3,
            weight=6,
        ),
        Edge(
            "no number works, only 0, or all",
            [case(**_HELPFUL, targets=targets) for targets in ([3, 2], [3.75, 2], [9, 5])],
        ),
        Edge(
            "reports that help the public",
            [case(**_HELPFUL, targets=[4.2, limit]) for limit in (1, 2)],
        ),
    ],
    mistakes=[
        Mistake(
            "reports-as-clerks",
            "You count each report as one more clerk. A report has its own demands, and never "
            "stops to think.",
            _reports_as_clerks,
        ),
        Mistake(
            "public-target-ignored",
            "You protect the clerks alone. The public has a target too.",
            _choosing(lambda met: _largest(met[:, 0])),
        ),
        Mistake(
            "public-load-ignored",
            "Your servers run at full speed, as if the public put no load on them.",
            lambda clerks, think, demands, rate, targets: _largest(
                (_responses(clerks, think, demands, 0) <= targets).all(axis=1)
            ),
        ),
        Mistake(
            "stops-at-first-miss",
            "You stop at the first number that misses a target. More reports can make the public "
            "faster, so a later number may work.",
            _choosing(lambda met: _largest(np.cumprod(met.all(axis=1)))),
        ),
        Mistake(
            "six-not-tried",
            "Your search stops at 5 reports. The range includes 6.",
            _choosing(lambda met: _largest(met[:-1].all(axis=1))),
        ),
        Mistake(
            "closed-classes-not-slowed",
            "Your clerks and reports have the servers' full speed. The public's load slows them "
            "too.",
            _closed_at_full_speed,
        ),
        Mistake(
            "zero-not-tried",
            "Your search leaves out 0. Running no reports may meet both targets when one report "
            "does not.",
            _choosing(lambda met: _largest(met.all(axis=1)) or -1),
        ),
    ],
    hints=[
        "This is Exercise 6 with two closed classes. The public's load slows the servers for both.",
        "The public sees all the closed customers at a node, clerks and reports together.",
        "Count down from 6, and return the first number that meets both targets.",
    ],
    meaning="A limit on the number running is a simple control, and it needs no change to any "
    "server's discipline. You have computed where to set it.",
    reasoning="Divide every demand by 1 − (the public's load at that node). For each number of "
    "reports, two-class MVA gives the clerks' response and the closed numbers Lᵢ, and the public "
    "takes its slowed demands times 1 + Lᵢ. That need not rise with the reports, so try them all.",
)
