"""The exercises of lesson 03."""

import itertools
from collections.abc import Callable

import numpy as np

from queuecraft.checking import (
    Cases,
    Close,
    Edge,
    Exercise,
    Mistake,
    Question,
    Statistical,
    Verify,
    case,
    quiz,
)
from queuecraft.checking.cases import Case
from queuecraft.simulation import sample_dtmc
from queuecraft.solvers.chains import (
    dtmc_classes,
    dtmc_mean_first_passage,
    dtmc_potential,
    dtmc_stationary,
    dtmc_transient,
)

Matrix = list[list[float]]

_LINK = [[0.9, 0.1, 0, 0], [0.3, 0.5, 0.2, 0], [0, 0.1, 0.6, 0.3], [0.5, 0, 0, 0.5]]
_PAIR = [[0.75, 0.25], [0.5, 0.5]]


def _mixing(rng: np.random.Generator, size: int = 0) -> Matrix:
    """A matrix in twentieths with no zero, so irreducible and aperiodic."""
    size = size or int(rng.integers(3, 6))
    return ((1 + rng.multinomial(20 - size, rng.dirichlet([1] * size, size))) / 20).tolist()


def _forecast_case(rng: np.random.Generator, steps: int) -> Case:
    chain = _mixing(rng)
    return case(transitions=chain, initial=_mixing(rng, len(chain))[0], steps=steps)


forecast = Exercise(
    "03-markov-chains/forecast",
    reference=dtmc_transient,
    groups=[
        Cases(
            "a few steps ahead",
            [case(transitions=_PAIR, initial=[1, 0], steps=2)],
            lambda rng: _forecast_case(rng, int(rng.integers(1, 6))),
            count=5,
        ),
        Edge("no steps at all", draw=lambda rng: _forecast_case(rng, 0)),
    ],
    mistakes=[
        Mistake(
            "entrywise-power",
            "`**` raises each entry to a power by itself. That follows no route through any "
            "other state.",
            lambda p, initial, steps: np.array(initial) @ np.array(p) ** steps,
        ),
        Mistake(
            "column-for-row",
            "You multiply with the law on the right. Rows of P are where the chain comes from, "
            "so the law belongs on the left.",
            lambda p, initial, steps: np.linalg.matrix_power(p, steps) @ initial,
        ),
        Mistake(
            "one-step-too-many",
            "You are one step ahead. After 0 steps the law is still `initial`.",
            lambda p, initial, steps: dtmc_transient(p, initial, steps + 1),
        ),
    ],
    hints=[
        "Get one step right first: tomorrow's chance of j adds up the ways to reach j.",
        "With numpy arrays, one step is `law @ matrix`. Repeat it `steps` times.",
    ],
    meaning="You have added up every route of that length without listing one.",
    reasoning="Conditioning on today's state turns the law into the law times P. Doing so n "
    "times multiplies it by the matrix power.",
)


def _right_eigenvector(p: Matrix) -> np.ndarray:
    values, vectors = np.linalg.eig(np.array(p))
    vector = vectors[:, np.argmax(values.real)].real
    return vector / vector.sum()


def _still_cycling(got: np.ndarray, transitions: Matrix) -> bool:
    later = got @ np.linalg.matrix_power(transitions, 6)
    return np.allclose(got, later) and not np.allclose(got, got @ transitions)


stationary = Exercise(
    "03-markov-chains/stationary",
    reference=dtmc_stationary,
    compare=Close(atol=1e-4),
    groups=[
        Cases(
            "chains that settle",
            [case(transitions=_PAIR), case(transitions=_LINK)],
            lambda rng: case(transitions=_mixing(rng)),
            count=5,
        ),
        Edge(
            "periodic chains",
            [
                case(transitions=[[0, 1, 0], [0.25, 0, 0.75], [0, 1, 0]]),
                case(transitions=[[0, 0.5, 0.5, 0], [0, 0, 0, 1], [0, 0, 0, 1], [1, 0, 0, 0]]),
            ],
        ),
        Edge(
            "a transient state", [case(transitions=[[0.5, 0.5, 0], [0, 0.2, 0.8], [0, 0.4, 0.6]])]
        ),
    ],
    mistakes=[
        Mistake(
            "right-eigenvector",
            "Equal shares solve Pπ = π for every chain, since each row adds up to 1. The equation "
            "has π on the other side of P.",
            _right_eigenvector,
        ),
        Mistake(
            "not-normalised",
            "Your vector solves π = πP, but so does any multiple of it. Only one adds up to 1.",
            lambda p: (law := dtmc_stationary(p)) / np.linalg.norm(law),
            lambda got, transitions: np.allclose(got @ transitions, got) and got.any(),
        ),
        Mistake(
            "waiting-for-a-limit",
            "You multiply by P and wait for the law to settle. In a periodic chain it goes "
            "round for ever.",
            lambda p: np.linalg.matrix_power(p, 1000)[0],
            _still_cycling,
        ),
    ],
    hints=[
        "`np.linalg.solve(A, b)` wants the unknowns in a column, so transpose π(P − I) = 0.",
        "Those equations add up to 0 = 0, so any one of them can be spared.",
        "Overwrite the last row of (P − I)ᵀ with ones, and solve against (0, …, 0, 1).",
    ],
    meaning="Any long-run average, of cost or anything else, is now a sum weighted by π.",
    reasoning="One balance equation follows from the others. Putting Σπ = 1 in its place gives a "
    "square system with one solution, and periodicity does not enter into it.",
)


def _classify(p: Matrix) -> dict[str, list[int]]:
    home = {state: group for group in dtmc_classes(p) for state in group.states}
    return {
        "recurrent": [int(home[i].recurrent) for i in range(len(p))],
        "period": [home[i].period or 0 for i in range(len(p))],
    }


def _shortest_return(p: Matrix) -> dict[str, list]:
    size = len(p)
    powers = [np.linalg.matrix_power(p, n) > 0 for n in range(size + 1)]
    reach = np.any(powers, axis=0)
    returns = [[n for n in range(1, size + 1) if powers[n][i, i]] for i in range(size)]
    return {
        "recurrent": [all(reach[reach[i], i]) for i in range(size)],
        "period": [min(lengths, default=0) for lengths in returns],
    }


def _following(*successors: list[int]) -> Case:
    """The chain that moves from state i to one of `successors[i]`, with equal chances."""
    states = range(len(successors))
    return case(transitions=[[(j in row) / len(row) for j in states] for row in successors])


def _sparse(rng: np.random.Generator) -> Case:
    size = int(rng.integers(4, 7))
    return _following(*(rng.permutation(size)[: rng.integers(1, 3)].tolist() for _ in range(size)))


_SHAPES = [
    _following([0, 1], [2], [1]),
    _following([1], [0, 2], [0]),
    _following([1], [0, 2], [3], [4], [2]),
    _following([1], [2], [3], [4], [0, 5], [1, 5]),
    _following([1], [2], [3], [4], [5], [0, 1]),  # state 0 returns after 6 steps, or 11
]

classes = Exercise(
    "03-markov-chains/classes",
    reference=_classify,
    groups=[
        Cases(key, [*_SHAPES, _following([1], [1])], _sparse, 3, only=[key])
        for key in ("recurrent", "period")
    ],
    mistakes=[
        Mistake(
            "shortest-return",
            "You have the length of the shortest return. The period must divide every return.",
            _shortest_return,
        ),
        Mistake(
            "can-return",
            "You call a state recurrent if the chain can come back. It must be unable not to.",
            lambda p: (found := _classify(p)) | {"recurrent": np.array(found["period"]) > 0},
        ),
        Mistake(
            "only-absorbing",
            "You count only states that are never left. A state may be left, if return is sure.",
            lambda p: _classify(p) | {"recurrent": np.diag(p) == 1},
        ),
    ],
    hints=[
        "The positive entries of Pⁿ say where the chain can be after exactly n steps.",
        "State i is recurrent if every state that it can reach can reach it.",
        "Go through the powers up to 3 × the number of states. Collect who reaches whom, and "
        "whenever entry [i, i] is positive, set `period[i] = math.gcd(period[i], n)`, from 0.",
    ],
    meaning="You never used the size of a probability. In a finite chain the arrows decide.",
    reasoning="A finite class is recurrent when it is closed. For the period, any simple cycle of "
    "the class can be added to a trip there and back, in under three times as many steps as "
    "there are states, so longer returns bring no new divisor.",
)


def _own_entry_zero(p: Matrix, target: int) -> np.ndarray:
    system, ones = np.eye(len(p)) - np.array(p), np.ones(len(p))
    system[target], ones[target] = np.eye(len(p))[target], 0
    return np.linalg.solve(system, ones)


def _row_cleared(p: Matrix, target: int) -> np.ndarray:
    moves = np.array(p)
    moves[target] = 0
    return np.linalg.solve(np.eye(len(p)) - moves, np.ones(len(p)))


passage = Exercise(
    "03-markov-chains/passage",
    reference=dtmc_mean_first_passage,
    compare=Close(rtol=1e-4),
    groups=[
        Cases(
            "irreducible chains",
            [case(transitions=_PAIR, target=1), case(transitions=_LINK, target=0)],
            lambda rng: case(transitions=_mixing(rng), target=int(rng.integers(3))),
            count=5,
        )
    ],
    mistakes=[
        Mistake(
            "return-time-zero",
            "Your other entries are right. A passage takes at least one step, so the target's own "
            "entry is the time to come back.",
            _own_entry_zero,
        ),
        Mistake(
            "row-for-column",
            "You clear the target's row, which holds the steps out of it. The sum leaves out the "
            "steps into it.",
            _row_cleared,
        ),
        Mistake(
            "last-step-missed",
            "Every entry is short by one. The step that arrives counts too.",
            lambda p, target: dtmc_mean_first_passage(p, target) - 1,
        ),
        Mistake(
            "return-time-for-all",
            "1/π is the mean time from the target back to itself. Other starts have other times.",
            lambda p, target: np.full(len(p), 1 / dtmc_stationary(p)[target]),
        ),
    ],
    hints=[
        "There is one linear equation for each starting state, the target included.",
        "Leaving k = target out of the sum is the same as setting that column of P to 0.",
        "With that matrix A, the equations read (I − A) m = (1, …, 1).",
    ],
    meaning="Compare the target's own entry with one over its stationary probability.",
    reasoning="The first step always costs 1, and leaves more to do unless it lands on the "
    "target. So m = 1 + Am, where A is P with the target's column set to 0.",
)


def _passages(
    p: Matrix, start: int, target: int, trials: int, rng: np.random.Generator
) -> np.ndarray:
    """One long path, in which the target moves on as `start` does, is a string of passages."""
    restarted = [p[start] if i == target else row for i, row in enumerate(p)]
    path = np.array([target])
    while len(hits := np.flatnonzero(path == target)) <= trials:
        more = sample_dtmc(restarted, int(path[-1]), max(5 * trials, len(path)), rng=rng)
        path = np.append(path, more[1:])
    return np.diff(hits[: trials + 1])


def _tests_before_moving(
    p: Matrix, start: int, target: int, trials: int, rng: np.random.Generator
) -> list[int]:
    limits, times = np.cumsum(p, axis=1).tolist(), []
    for _ in range(trials):
        state, steps = start, 0
        while state != target:
            draw = rng.random()
            state, steps = sum(limit <= draw for limit in limits[state][:-1]), steps + 1
        times.append(steps)
    return times


_RING = [[0.2, 0.7, 0.1], [0.1, 0.3, 0.6], [0.5, 0.1, 0.4]]
_STICKY = [[0.9, 0.095, 0.005], [0.85, 0.1, 0.05], [0.5, 0.1, 0.4]]
_PASSAGE_STATISTICS: dict[str, Callable[[np.ndarray], float]] = {
    "mean number of steps": np.mean,
    "share of passages that took one step": lambda steps: np.mean(steps == 1),
    "share of passages that took two steps": lambda steps: np.mean(steps == 2),
}

simulate = Exercise(
    "03-markov-chains/simulate",
    reference=_passages,
    groups=[
        *(
            Statistical(
                label,
                case(transitions=_RING, start=start, target=2, trials=50),
                _PASSAGE_STATISTICS,
            )
            for label, start in [("from one state to another", 0), ("a return to the start", 2)]
        ),
        Statistical(
            "a target that is rarely reached",
            case(transitions=_STICKY, start=0, target=2, trials=10),
            {
                "mean number of steps": np.mean,
                "share of passages that took over 100 steps": lambda steps: np.mean(steps > 100),
            },
            weight=1,
        ),
    ],
    mistakes=[
        Mistake(
            "tests-before-moving",
            "Your returns take no time, because you look for the target before the first step.",
            _tests_before_moving,
        ),
        Mistake(
            "states-for-steps",
            "Your times are one too long. A path of n steps lists n + 1 states.",
            lambda *arguments: _passages(*arguments) + 1,
        ),
        Mistake(
            "state-never-moves",
            "You draw every step from the row of `start`. The row must follow the chain.",
            lambda p, start, target, trials, rng: rng.geometric(p[start][target], trials),
        ),
        Mistake(
            "long-passages-cut-short",
            "Your long passages end too soon. No fixed number of steps is always enough, so go "
            "on until the target is reached.",
            lambda *arguments: np.minimum(_passages(*arguments), 100),
        ),
    ],
    hints=[
        "Write one passage first. The next state is drawn from the row of the present one.",
        "For each trial, reset the state and the count. Then step, count, and only then test.",
    ],
    meaning="A sample gives percentiles as well as a mean, and passage times vary widely.",
    reasoning="Each step draws from the present state's row. Testing after the step, not before, "
    "makes the same loop serve for returns.",
)


def _visits_with_stops(p: Matrix, start: int, stops: list[int]) -> np.ndarray:
    moves = np.array(p)
    moves[stops] = 0
    return np.linalg.inv(np.eye(len(p)) - moves)[start]


def _potential(p: Matrix, stops: list[int]) -> np.ndarray:
    stopped = np.array(p)
    stopped[stops] = np.eye(len(p))[stops]
    counts = dtmc_potential(stopped)
    counts[:, stops] = 0
    return counts


def _episode(rng: np.random.Generator) -> Case:
    start, *others = rng.permutation(5).tolist()
    return case(transitions=_mixing(rng, 5), start=start, stops=others[: rng.integers(1, 3)])


visits = Exercise(
    "03-markov-chains/visits",
    reference=lambda p, start, stops: _potential(p, stops)[start],
    compare=Close(rtol=1e-4, atol=1e-9),
    groups=[
        Cases("episodes", [case(transitions=_LINK, start=1, stops=[0, 3])], _episode, count=5),
        Edge("a start that is already a stop", [case(transitions=_LINK, start=3, stops=[3])]),
    ],
    mistakes=[
        Mistake(
            "stop-counted",
            "You count the step on which the chain stops. Only the time before it is wanted.",
            _visits_with_stops,
        ),
        Mistake(
            "start-not-counted",
            "The starting state is short by one visit. The series begins with I, for step 0.",
            lambda p, i, stops: _potential(p, stops)[i] - np.eye(len(p))[i] * (i not in stops),
        ),
        Mistake(
            "column-for-row",
            "You have the visits to `start` from each state. The row says where the chain begins.",
            lambda p, start, stops: _potential(p, stops)[:, start],
        ),
    ],
    hints=[
        "List the states that are not stops. `matrix[np.ix_(keep, keep)]` is their block.",
        "Invert I − B. Its rows and columns are numbered by position in your list, not by state.",
    ],
    meaning="Multiply these visits by a cost for each state, and you have the cost of an episode.",
    reasoning="Entry [i, j] of Bⁿ is the chance of being in j at step n without having stopped. "
    "Adding over n gives the mean visits, and the series sums to (I − B)⁻¹.",
)

concepts = quiz(
    "03-markov-chains/concepts",
    [
        Question(
            "c",
            "The past acts through the present, so it adds nothing once the present is known.",
            {
                "a": "A link that was clean on Monday cannot be down on Wednesday. One that was "
                "flapping can.",
                "b": "Given Tuesday's state, which row of P would Monday's make you use?",
            },
        ),
        Question(
            "a",
            "A passage from clean to down ends before the last row of P is ever used.",
            {
                "b": "Write out the equations for the passage from clean. Does row 3 appear?",
                "c": "Outages come after the same time up as before, and are shorter.",
            },
        ),
        Question(
            "b",
            "Each closed class has a law of its own, and every mixture of the two is stationary.",
            {
                "a": "A finite chain always has one. Start it inside a closed class.",
                "c": "Toss a coin to choose between those two laws. Does the result change "
                "with time?",
            },
        ),
    ],
    meaning="All three can be read from the diagram, with no arithmetic.",
    hints=["For 2, ask which arrows a passage can use. For 3, recall that π = πP is linear."],
)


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
    chain = (np.array(_mixing(rng, 4)) + np.eye(4)) / 2
    costs = [0, *(10 * rng.integers(1, 100, 3)).tolist()]
    return case(
        transitions=chain.round(3).tolist(), costs=costs, fee=10 * int(rng.integers(30, 90))
    )


_COSTS, _SWAP = [0, 20, 100, 1000], [0, 2, 1, 3]

plan = Exercise(
    "03-markov-chains/plan",
    reference=_best_of(lambda plan: True),
    compare=Verify(_plan_objection),
    allows=[dtmc_stationary],
    groups=[
        Cases(
            "links that wear and recover",
            [
                case(transitions=_LINK, costs=_COSTS, fee=400),
                case(transitions=_PAIR, costs=[0, 100], fee=80),
                case(
                    transitions=[[_LINK[i][j] for j in _SWAP] for i in _SWAP],
                    costs=[_COSTS[i] for i in _SWAP],
                    fee=400,
                ),
            ],
            _contract,
            count=2,
            weight=3,
        ),
        Edge(
            "booking never pays, or pays even in state 0",
            [case(transitions=_PAIR, costs=[0, 100], fee=fee) for fee in (500, 5)],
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
    ],
    hints=[
        "A plan changes the chain. What is the row of a state in which you book?",
        "`itertools.product([0, 1], repeat=n)` lists all the plans.",
        "For each plan, copy P and replace the booked rows by (1, 0, …, 0). Weight each state's "
        "cost, plus the fee if booked, by the new stationary law.",
    ],
    meaning="A chain with a choice in each state is called a Markov decision process, and you "
    "have just solved one.",
    reasoning="Each plan gives a chain with one closed class, since state 0 can always be reached. "
    "Its daily cost is an average under that chain's own π, and there are few enough plans to try.",
)
