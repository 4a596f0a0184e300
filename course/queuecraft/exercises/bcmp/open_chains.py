"""Lesson 15's exercises on routing by class, and on open networks."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.networks import convolution, jackson, routing_chains, traffic_rates

Numbers = Sequence[float]
Table = Sequence[Numbers]
Moves = Sequence[tuple[int, int, int, int, float]]


def _routing(classes: int, nodes: int, moves: Moves) -> np.ndarray:
    routing = np.zeros((classes, nodes, classes, nodes))
    for s, i, t, j, p in moves:
        routing[s, i, t, j] = p
    return routing


def _labels(classes: int, moves: Moves) -> list[int]:
    nodes = 1 + max((max(i, j) for _, i, _, j, _ in moves), default=0)
    groups = routing_chains(_routing(classes, nodes, moves))
    return [next(min(group) for group in groups if s in group) for s in range(classes)]


def _switches(rng: np.random.Generator) -> Case:
    """Two or three chains, each a tree of switches in random directions."""
    classes = int(rng.integers(5, 9))
    moves = []
    for chain in np.array_split(rng.permutation(classes), rng.integers(2, 4)):
        for place in range(1, len(chain)):
            s, t = rng.permutation([chain[place], chain[rng.integers(place)]]).tolist()
            i, j = rng.integers(3, size=2).tolist()
            moves.append((s, i, t, j, 0.25))
    return case(classes=classes, moves=[moves[k] for k in rng.permutation(len(moves))])


def _neighbours_only(classes: int, moves: Moves) -> list[int]:
    labels = list(range(classes))
    for s, _, t, _, _ in moves:
        labels[s], labels[t] = min(labels[s], t), min(labels[t], s)
    return labels


def _one_pass(classes: int, moves: Moves) -> list[int]:
    labels = list(range(classes))
    for s, _, t, _, _ in moves:
        labels[s] = labels[t] = min(labels[s], labels[t])
    return labels


def _forwards_only(classes: int, moves: Moves) -> list[int]:
    labels = list(range(classes))
    for s, _, t, _, _ in list(moves) * classes:
        labels[t] = min(labels[s], labels[t])
    return labels


def _reachable_only(classes: int, moves: Moves) -> list[int]:
    return _forwards_only(classes, [(t, j, s, i, p) for s, i, t, j, p in moves])


def _stops_along_the_chain(got: np.ndarray, classes: int, moves: Moves) -> bool:
    return classes == _LONG_CHAIN["classes"] and got[1] == 0 and (np.diff(got) >= 0).all().item()


# Every other link comes first, so a pass in either direction takes a label only two links on.
_LONG_CHAIN = case(
    classes=24, moves=[(s, 0, s + 1, 0, 0.5) for s in (*range(0, 23, 2), *range(1, 23, 2))]
)


chains = Exercise(
    "15-bcmp/chains",
    reference=_labels,
    groups=[
        Cases(
            "classes that switch",
            [
                case(classes=3, moves=[(0, 1, 1, 0, 0.2), (2, 0, 2, 1, 1)]),
                case(classes=3, moves=[(0, 0, 1, 0, 0.5), (1, 0, 2, 0, 0.5)]),
                case(classes=4, moves=[(2, 0, 3, 1, 1), (1, 0, 2, 1, 0.5), (1, 1, 0, 0, 0.5)]),
                _LONG_CHAIN,
            ],
            _switches,
            count=5,
            weight=4,
        ),
        Edge("no switching", [case(classes=3, moves=[(1, 0, 1, 1, 1)]), case(classes=4, moves=[])]),
    ],
    mistakes=[
        Mistake(
            "neighbours-only",
            "You link classes that switch directly. Two classes are also in one chain when the "
            "link runs through others.",
            _neighbours_only,
        ),
        Mistake(
            "one-pass",
            "When a move joins two groups, you relabel only its own two classes. The other "
            "members keep their old label.",
            _one_pass,
        ),
        Mistake(
            "forwards-only",
            "You follow switches only in their own direction. If s can become t, both are in one "
            "chain, even if t never becomes s.",
            _forwards_only,
        ),
        Mistake(
            "reachable-only",
            "You link a class only to those that it can become. It is also in one chain with "
            "those that can become it.",
            _reachable_only,
        ),
        Mistake(
            "too-few-passes",
            "The lowest label gets only part of the way along a long chain. How far a pass over "
            "the moves takes it depends on their order.",
            lambda classes, moves: _one_pass(classes, [*moves] * 5),
            _stops_along_the_chain,
        ),
    ],
    hints=[
        "The nodes and probabilities do not matter. Picture the classes as dots, and each switch "
        "as a line.",
        "Start with each class as its own label. For each move, give every class that has the "
        "higher of the two labels the lower one.",
    ],
    meaning="A closed network's population is fixed by chain, not by class. The number of chains "
    "is also what decides the cost of solving it.",
    reasoning="Chains are the connected pieces of the graph whose points are classes and whose "
    "lines are switches. Each move merges two pieces, so relabel the whole of one of them.",
)


def _flows(external: Table, moves: Moves) -> np.ndarray:
    classes, nodes = np.shape(external)
    matrix = _routing(classes, nodes, moves).reshape(classes * nodes, -1)
    return traffic_rates(np.ravel(external), matrix).reshape(classes, nodes)


def _no_transpose(external: Table, moves: Moves) -> np.ndarray:
    flows = np.array(external, float)
    for _ in range(200):
        old, flows = flows, np.array(external, float)
        for s, i, t, j, p in moves:
            flows[s, i] += p * old[t, j]
    return flows


def _one_step(external: Table, moves: Moves) -> np.ndarray:
    flows = np.array(external, float)
    for s, i, t, j, p in moves:
        flows[t, j] += p * external[s][i]
    return flows


def _switching_ignored(external: Table, moves: Moves) -> np.ndarray:
    classes, nodes = np.shape(external)
    by_class = _routing(classes, nodes, moves).sum(axis=2)
    return np.array(list(map(traffic_rates, external, by_class)))


def _routes(rng: np.random.Generator) -> Case:
    classes, nodes = [(2, 2), (2, 3), (3, 2)][rng.integers(3)]
    pairs = list(itertools.product(range(classes), range(nodes)))
    order = [pairs[k] for k in rng.permutation(len(pairs))]
    moves = [(*a, *b, int(rng.integers(3, 7)) / 10) for a, b in itertools.pairwise(order)]
    moves.append((*order[rng.integers(1, len(order))], *order[0], 0.2))
    external = np.zeros((classes, nodes), int)
    external[order[0]], external[order[2]] = rng.integers(1, 9, 2)
    return case(external=external.tolist(), moves=sorted(moves))


_VISITORS = [(0, 0, 0, 1, 1), (0, 1, 0, 0, 0.5), (0, 1, 1, 0, 0.2)]


def _each_move_once(external: Table, moves: Moves) -> np.ndarray:
    flows = np.array(external, float)
    for s, i, t, j, p in moves:
        flows[t, j] += p * flows[s, i]
    return flows


def _rounds(external: Table, moves: Moves, count: int) -> np.ndarray:
    """The flows after 2, 3, …, `count` rounds of substitution."""
    entering = np.ravel(external)
    matrix = _routing(len(external), len(external[0]), moves).reshape(entering.size, -1)
    steps = itertools.accumulate([matrix] * count, np.matmul, initial=entering)
    return np.cumsum(list(steps), axis=0)[2:].reshape(-1, *np.shape(external))


def _is_unfinished(got: np.ndarray, external: Table, moves: Moves) -> bool:
    passed = np.isclose(_rounds(external, moves, 600), got, rtol=1e-9, atol=0)
    return bool(passed.all(axis=(1, 2)).any())


flows = Exercise(
    "15-bcmp/flows",
    reference=_flows,
    compare=Close(rtol=1e-5, atol=1e-7),
    allows=[traffic_rates],  # an earlier lesson's, and not what is asked
    groups=[
        Cases(
            "networks with switching",
            [
                case(external=[[1, 0], [0, 0]], moves=_VISITORS),
                case(external=[[1, 0, 0], [0, 0, 2]], moves=[*_VISITORS, (1, 2, 0, 1, 0.5)]),
                case(external=[[0.5, 0], [1.25, 0.75]], moves=_VISITORS),
                case(external=[[2], [0]], moves=[(0, 0, 1, 0, 1), (1, 0, 0, 0, 0.96)]),
            ],
            _routes,
            count=5,
        )
    ],
    mistakes=[
        Mistake(
            "no-transpose",
            "Your flows run against the arrows. A pair's flow is fed by the moves that lead into "
            "it.",
            _no_transpose,
        ),
        Mistake(
            "one-step",
            "You move the external arrivals one step. Customers who have moved once move again.",
            _one_step,
        ),
        Mistake(
            "switching-ignored",
            "Your customers keep their class when they move. A move may change it.",
            _switching_ignored,
        ),
        Mistake(
            "each-move-once",
            "You send flow along each move once. Customers who loop back take the same moves "
            "again.",
            _each_move_once,
        ),
        Mistake(
            "stopped-early",
            "Your flows come from the right equations, but are still growing when you stop. "
            "Where most customers loop back, they take many rounds to settle.",
            lambda external, moves: _rounds(external, moves, 100)[-1],
            _is_unfinished,
        ),
    ],
    hints=[
        "Number the pairs: (s, i) can be place s × nodes + i.",
        "Build the routing matrix R between the places, solve λ = γ + λR, and reshape the result.",
    ],
    meaning="In the figure, a visitor makes 2.4 visits to the application, of two different "
    "kinds. Flows times mean service times are all that the theorem will need.",
    reasoning="With the pairs numbered in one list, the moves fill an ordinary routing matrix R, "
    "and (I − Rᵀ) λ = γ is lesson 12's system. Reshaping the solution gives the table.",
)


def _queues(rates: Numbers, demands: np.ndarray, kinds: Sequence[str]) -> np.ndarray | str:
    """A node stretches each class's demand as M/M/1 or M/M/∞ at its load stretches a service."""
    loads = np.dot(rates, demands)
    servers = np.where(np.equal(kinds, "is"), math.inf, 1)
    if (loads >= servers).any():
        return "unstable"
    return demands @ jackson(loads, np.zeros((len(loads),) * 2), 1, servers).mean_response


def _open(rates: Numbers, visits: Table, times: Table, kinds: Sequence[str]) -> np.ndarray | str:
    if np.ptp(times, axis=0)[np.equal(kinds, "fcfs")].any():
        return "no product form"
    return _queues(rates, np.multiply(visits, times), kinds)


def _own_load_only(rates: Numbers, visits: Table, times: Table, kinds: Sequence[str]) -> np.ndarray:
    demands = np.multiply(visits, times)
    loads = np.array(rates)[:, None] * demands * np.not_equal(kinds, "is")
    return (demands / (1 - loads)).sum(axis=1)


def _stable_by_class(
    rates: Numbers, visits: Table, times: Table, kinds: Sequence[str]
) -> np.ndarray | str:
    demands = np.multiply(visits, times)
    loads = np.array(rates)[:, None] * demands * np.not_equal(kinds, "is")
    if (loads >= 1).any():
        return "unstable"
    if loads.sum(axis=0).max() < 1:
        return _open(rates, visits, times, kinds)
    return (demands / (1 - loads.sum(axis=0))).sum(axis=1)


def _refusing(refused: Callable[[str, np.ndarray, np.ndarray], bool]) -> Callable[..., object]:
    """An answer that denies product form at a node if `refused(kind, times, demands)`."""

    def answer(rates: Numbers, visits: Table, times: Table, kinds: Sequence[str]) -> object:
        demands = np.multiply(visits, times)
        result = _queues(rates, demands, kinds)
        if not isinstance(result, str) and any(map(refused, kinds, np.transpose(times), demands.T)):
            return "no product form"
        return result

    return answer


def _network(rng: np.random.Generator, load: float = 0.8, common: bool = True) -> Case:
    """One node of each kind in some order, the busiest single server near `load`."""
    kinds = rng.permutation(["fcfs", "ps", "lcfs-pr", "is"])
    classes = int(rng.integers(2, 4))
    visits = rng.integers(1, 4, (classes, 4))
    times = rng.permutation(np.arange(2, 20))[: 4 * classes].reshape(classes, 4) / 100
    times[:, kinds == "is"] *= 20
    if common:
        times[:, kinds == "fcfs"] = times[0, kinds == "fcfs"]
    rates = rng.uniform(1, 2, classes)
    rates *= load * rng.uniform(0.85, 1.1) / (rates @ (visits * times))[kinds != "is"].max()
    tables = {"rates": rates.round(2), "visits": visits, "times": times.round(2), "kinds": kinds}
    return {name: table.tolist() for name, table in tables.items()}


open_network = Exercise(
    "15-bcmp/open-network",
    reference=_open,
    allows=[jackson],  # an earlier lesson's, and not what is asked
    groups=[
        Cases(
            "stable BCMP networks",
            [
                case(
                    rates=[1, 2],
                    visits=[[1, 2], [1, 1]],
                    times=[[0.1, 3], [0.2, 1]],
                    kinds=["ps", "is"],
                ),
                case(rates=[1, 2], visits=[[3], [1]], times=[[0.1], [0.1]], kinds=["fcfs"]),
                case(rates=[1, 2], visits=[[2], [2]], times=[[0.1], [0.1]], kinds=["fcfs"]),
                case(
                    rates=[0.5, 1.5],
                    visits=[[1.5, 0.5], [2.5, 1]],
                    times=[[0.2, 0.4], [0.1, 0.3]],
                    kinds=["lcfs-pr", "ps"],
                ),
            ],
            _network,
            count=5,
            weight=4,
        ),
        Edge(
            "too much load",
            [
                case(rates=[3, 3], visits=[[1], [1]], times=[[0.2], [0.25]], kinds=["ps"]),
                case(rates=[2, 1], visits=[[1], [1]], times=[[0.25], [0.5]], kinds=["lcfs-pr"]),
            ],
            lambda rng: _network(rng, load=1.3),
        ),
        Edge(
            "FCFS with times that differ by class",
            [
                case(rates=[1, 1, 1], visits=[[1], [1], [1]], times=times, kinds=["fcfs"])
                for times in ([[0.1], [0.2], [0.1]], [[0.2], [0.2], [0.1]])
            ],
            lambda rng: _network(rng, common=False),
            count=2,
        ),
    ],
    mistakes=[
        Mistake(
            "own-load-only",
            "Each of your classes is slowed only by its own load. It shares the server with the "
            "others.",
            _own_load_only,
        ),
        Mistake(
            "stability-by-class",
            "You test each class's load by itself. Classes that could each be served alone may "
            "be too much together.",
            _stable_by_class,
        ),
        Mistake(
            "fcfs-rates-differ",
            "You apply the formula at an FCFS node whose classes take different times. The "
            "theorem does not cover that.",
            lambda rates, visits, times, kinds: _queues(rates, np.multiply(visits, times), kinds),
        ),
        Mistake(
            "delay-node-queues",
            "You treat an IS node as a single server. Nobody waits there, at any load.",
            lambda rates, visits, times, kinds: _open(
                rates, visits, times, [kind.replace("is", "ps") for kind in kinds]
            ),
        ),
        Mistake(
            "fcfs-always-refused",
            "You refuse every FCFS node. The theorem covers one at which all classes have the "
            "same mean time for a visit, however many visits they make.",
            _refusing(lambda kind, times, demands: kind == "fcfs"),
        ),
        Mistake(
            "demands-compared",
            "You ask an FCFS node for equal demands. The condition is on the time of one visit, "
            "and the numbers of visits may differ.",
            _refusing(lambda kind, times, demands: kind == "fcfs" and np.ptp(demands) > 0),
        ),
        Mistake(
            "lcfs-held-to-one-mean",
            "You ask an LCFS-PR node for one mean time too. Only FCFS needs that.",
            _refusing(lambda kind, times, demands: "cfs" in kind and np.ptp(times) > 0),
        ),
    ],
    hints=[
        "A class's demand at a node is visits × time, and its load is its rate times that.",
        "Divide the mean number of a class at a node by the class's rate of entry to get its time "
        "there, over all its visits.",
        "That time is the demand over 1 − (the node's total load), or just the demand at an IS "
        "node. At an FCFS node compare the times of one visit, not the demands.",
    ],
    meaning="A node stretches every class's demand by the same factor, 1/(1 − ρ). Classes affect "
    "each other only through that total load.",
    reasoning="Little's law turns ρₛᵢ/(1 − ρᵢ) into a residence time Dₛᵢ/(1 − ρᵢ), and these add "
    "up over the nodes. ρᵢ is the load of all classes, and must be below 1 at a single server. "
    "FCFS needs one mean time per visit, but the numbers of visits may differ.",
)


def _crowd(rates: Numbers, demands: Numbers) -> np.ndarray:
    weights = np.cumprod([1, *rates]) * convolution(len(rates), demands).normalizing_constants
    return weights / weights.sum()


def _one_server(rates: Numbers, demands: Numbers) -> np.ndarray:
    weights = np.cumprod([1, *(rate * sum(demands) for rate in rates)])
    return weights / weights.sum()


def _last_rate_only(rates: Numbers, demands: Numbers) -> np.ndarray:
    powers = np.array([1, *rates]) ** np.arange(len(rates) + 1)
    weights = powers * convolution(len(rates), demands).normalizing_constants
    return weights / weights.sum()


def _one_rate(rates: Numbers, demands: Numbers) -> np.ndarray:
    weights = np.array([1, *rates]) * convolution(len(rates), demands).normalizing_constants
    return weights / weights.sum()


crowd = Exercise(
    "15-bcmp/crowd",
    reference=_crowd,
    allows=[convolution],
    groups=[
        Cases(
            "arrivals that depend on the crowd",
            [
                case(rates=[2, 1], demands=[0.5, 0.25]),
                case(rates=[1.5, 2.5, 0.5], demands=[0.4, 0.7]),
            ],
            lambda rng: case(
                rates=sorted(rng.integers(1, 10, rng.integers(3, 8)).tolist(), reverse=True),
                demands=(rng.integers(5, 30, rng.integers(2, 5)) / 100).tolist(),
            ),
        )
    ],
    mistakes=[
        Mistake(
            "one-server",
            "You treat the network as one server with the total demand. Its nodes can work at "
            "the same time, on different customers.",
            _one_server,
        ),
        Mistake(
            "power-for-product",
            "You raise one arrival rate to the power n. The n customers came at n different "
            "rates, one for each size of the crowd on the way up.",
            _last_rate_only,
        ),
        Mistake(
            "not-normalised",
            "These are the weights. Probabilities add up to 1.",
            lambda rates, demands: (law := _crowd(rates, demands)) / law[0],
        ),
        Mistake(
            "latest-rate-only",
            "Your weight for n customers has only the last arrival rate in it. The crowd had to "
            "pass through every smaller size on the way up.",
            _one_rate,
        ),
    ],
    hints=[
        "d(0) is an empty product, which is 1. There are len(rates) + 1 weights.",
        "Multiply the running product of the rates by G(n), and divide by the sum.",
    ],
    meaning="This is the distribution of a birth-death chain with death rates G(n − 1)/G(n). From "
    "outside, a whole network looks like one server that works at its closed throughput X(n).",
    reasoning="The states with n customers share the factor d(n), the product of the first n "
    "rates, and their node weights add up to G(n). Normalising d(n) G(n) gives the distribution.",
)
