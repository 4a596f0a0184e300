"""Lesson 03: where a chain will be, soon and in the long run."""

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.markov_chains.chains import LINK, PAIR, Matrix, draw_chain
from queuecraft.solvers.chains import dtmc_classes, dtmc_stationary, dtmc_transient


def _forecast_case(rng: np.random.Generator, steps: int) -> Case:
    chain = draw_chain(rng)
    return case(transitions=chain, initial=draw_chain(rng, len(chain))[0], steps=steps)


forecast = Exercise(
    "03-markov-chains/forecast",
    reference=dtmc_transient,
    groups=[
        Cases(
            "a few steps ahead",
            [case(transitions=PAIR, initial=[1, 0], steps=2)],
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
            "You multiply with the distribution on the right. Rows of P are where the chain comes "
            "from, so the distribution belongs on the left.",
            lambda p, initial, steps: np.linalg.matrix_power(p, steps) @ initial,
        ),
        Mistake(
            "one-step-too-many",
            "You are one step ahead. After 0 steps the distribution is still `initial`.",
            lambda p, initial, steps: dtmc_transient(p, initial, steps + 1),
        ),
    ],
    hints=[
        "Get one step right first: tomorrow's chance of j adds up the ways to reach j.",
        "With numpy arrays, one step is `law @ matrix`. Repeat it `steps` times.",
    ],
    meaning="You have added up every route of that length without listing one.",
    reasoning="Conditioning on today's state multiplies the distribution by P. "
    "Doing so n times multiplies it by the matrix power.",
)


def _right_eigenvector(p: Matrix) -> np.ndarray:
    values, vectors = np.linalg.eig(np.array(p))
    vector = vectors[:, np.argmax(values.real)].real
    return vector / vector.sum()


def _still_cycling(got: np.ndarray, transitions: Matrix) -> bool:
    step = got / np.abs(got).max() if got.any() else got
    later = step @ np.linalg.matrix_power(transitions, 6)
    return np.allclose(step, later) and not np.allclose(step, step @ transitions)


def _largest_modulus(p: Matrix) -> np.ndarray:
    values, vectors = np.linalg.eig(np.transpose(p))
    tied = np.flatnonzero(np.abs(values) > 1 - 1e-9)
    vector = vectors[:, tied[values.real[tied].argmin()]].real
    return vector / np.abs(vector).sum() * np.sign(vector[np.abs(vector).argmax()])


def _nearly_settled(got: np.ndarray, transitions: Matrix) -> bool:
    is_slow = np.diag(transitions).min() > 0.95
    return is_slow and np.isclose(got.sum(), 1) and np.abs(got @ transitions - got).max() < 0.01


def _one_for_identity(p: Matrix) -> np.ndarray:
    equations = np.transpose(p) - 1.0
    equations[-1] = 1
    return np.linalg.solve(equations, np.eye(len(p))[-1])


stationary = Exercise(
    "03-markov-chains/stationary",
    reference=dtmc_stationary,
    compare=Close(atol=1e-4),
    groups=[
        Cases(
            "chains that settle",
            [case(transitions=chain) for chain in (PAIR, LINK, [[0.99, 0.01], [0.04, 0.96]])],
            lambda rng: case(transitions=draw_chain(rng)),
            count=4,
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
            "You multiply by P and wait for the distribution to settle. In a periodic chain it "
            "goes round for ever.",
            lambda p: np.linalg.matrix_power(p, 1000)[0],
            lambda got, transitions: got.min() > -1e-9 and _still_cycling(got, transitions),
        ),
        Mistake(
            "largest-modulus",
            "Your vector belongs to an eigenvalue other than 1. A periodic chain has several of "
            "the same size as 1, such as −1, so size does not pick the right one.",
            _largest_modulus,
            symptom=lambda got, transitions: got.min() < -1e-9 and _still_cycling(got, transitions),
        ),
        Mistake(
            "stopped-too-soon",
            "Your distribution has not finished settling. A chain that seldom moves changes "
            "little in one step, even while it has far to go.",
            lambda p: np.linalg.matrix_power((np.eye(len(p)) + p) / 2, 100)[0],
            symptom=_nearly_settled,
        ),
        Mistake(
            "one-for-identity",
            "You take 1 from every entry of P. In P − I, only the diagonal loses 1.",
            _one_for_identity,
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
    _following([1], [1]),
    case(transitions=[[1, 0], [0.001, 0.999]]),
]


def _still_there(p: Matrix) -> dict[str, list]:
    late = sum(np.diag(np.linalg.matrix_power(p, 1000 + n)) for n in range(len(p)))
    return _classify(p) | {"recurrent": list(np.greater(late, 1e-9))}


classes = Exercise(
    "03-markov-chains/classes",
    reference=_classify,
    groups=[Cases(key, _SHAPES, _sparse, 3, only=[key]) for key in ("recurrent", "period")],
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
        Mistake(
            "slow-leak",
            "You call a state recurrent if the chain may still be there after many steps. However "
            "slowly it leaks away, it leaves for good in the end.",
            _still_there,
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
