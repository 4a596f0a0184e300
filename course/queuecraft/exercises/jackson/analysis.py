"""Lesson 12: flows, stability, the joint law and delay."""

from typing import Any

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.jackson.networks import (
    DESK,
    DESK_IN_TEAMS,
    DESK_ROUTES,
    ITERATED,
    SLOW,
    SLOW_ROUTES,
    draw_network,
    draw_routes,
)
from queuecraft.solvers.networks import jackson, largest_stable_scale, traffic_rates
from queuecraft.solvers.stations import mm1, mmc


def _one_pass(external: list, routing: list) -> list:
    flows = list(external)
    for i in range(len(flows)):
        flows[i] += sum(flows[j] * routing[j][i] for j in range(i))
    return flows


flows = Exercise(
    "12-jackson/flows",
    reference=traffic_rates,
    compare=ITERATED,
    groups=[
        Cases("networks with loops", [DESK_ROUTES, SLOW_ROUTES], draw_routes, weight=3),
        Edge(
            "one node that feeds itself",
            [case(external=[1], routing=[[0.75]]), case(external=[1], routing=[[0.98]])],
            lambda rng: case(
                external=[int(rng.integers(2, 9))], routing=[[int(rng.integers(1, 9)) / 10]]
            ),
            count=2,
            # An iteration that gains 2% a step is still 50 steps' worth short when it settles.
            compare=Close(rtol=1e-3),
        ),
    ],
    mistakes=[
        Mistake(
            "no-transpose",
            "Your traffic runs against the arrows. A row of the routing matrix says where a "
            "node's customers go, and a flow is made of the customers who come in.",
            lambda external, routing: np.linalg.solve(np.eye(len(routing)) - routing, external),
        ),
        Mistake(
            "one-pass",
            "You go through the nodes once, in order. Customers who are sent back to an earlier "
            "node add to its flow, and so to every flow after it.",
            _one_pass,
        ),
        Mistake(
            "one-hop",
            "You count each customer's first two visits. Some customers make many more.",
            lambda external, routing: external + np.array(external) @ routing,
        ),
        Mistake(
            "external-left-out",
            "These are only the customers who come from other nodes. A node's flow counts those "
            "from outside too.",
            lambda external, routing: traffic_rates(external, routing) - external,
        ),
        Mistake(
            "stopped-early",
            "Your flow falls short, as if you followed customers for a fixed number of visits. "
            "When nearly all come back, the later visits still add up.",
            lambda external, routing: (
                traffic_rates(external, routing)
                @ (np.eye(len(routing)) - np.linalg.matrix_power(routing, 100))
            ),
            lambda flows, external, routing: (
                routing[0][0] > 0.95 and 0.5 < flows[0] * (1 - routing[0][0]) / external[0] < 1
            ),
        ),
    ],
    hints=[
        "Write out the equation for node 0. Does it use a row of `routing`, or a column?",
        "`np.linalg.solve(A, b)` finds the column x with A x = b. Our λ is a row, and stands on "
        "the left of I − R.",
        "Transposing λ (I − R) = γ gives (I − R)ᵀ λᵀ = γᵀ. Or start from λ = γ and apply "
        "λ ← γ + λR until it stops changing.",
    ],
    meaning="No service rate went into this. While the network is stable, faster servers shorten "
    "the queues and leave every flow as it was.",
    reasoning="The traffic equations are λ (I − R) = γ, with λ a row. A linear solver expects the "
    "unknown as a column on the right, so it gets the transpose of I − R.",
)


def _servers_ignored(external: list, routing: list, service_rates: list, servers: list) -> float:
    flows = np.linalg.solve((np.eye(len(routing)) - routing).T, external)
    return 1 / max(flows / service_rates)


def _least_spare(external: list, routing: list, service_rates: list, servers: list) -> float:
    nodes = zip(np.multiply(service_rates, servers), traffic_rates(external, routing), strict=True)
    return min((capacity - flow, capacity / flow) for capacity, flow in nodes if flow > 0)[1]


headroom = Exercise(
    "12-jackson/headroom",
    reference=largest_stable_scale,
    compare=ITERATED,
    allows=[traffic_rates],
    groups=[
        Cases(
            "single servers",
            [
                case(**DESK, servers=[1, 1, 1]),
                case(**SLOW, servers=[1, 1]),
                case(**SLOW_ROUTES, service_rates=[800, 800], servers=[1, 1]),
            ],
            draw_network,
            2,
        ),
        Cases("several servers", [DESK_IN_TEAMS], lambda rng: draw_network(rng, 4), 4),
        Edge("already overloaded", draw=lambda rng: draw_network(rng, 3, (1.2, 2))),
        Edge(
            "a node that nobody visits",
            [
                case(
                    external=[1, 0],
                    routing=[[0.5, 0], [0, 0]],
                    service_rates=[5, 1],
                    servers=[1, 1],
                )
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "servers-ignored",
            "You give every node one server. A service rate is that of one server, and a node "
            "may have several.",
            _servers_ignored,
        ),
        Mistake(
            "external-for-flow",
            "You compare each node's capacity with its arrivals from outside. It also has to "
            "serve those who come from other nodes.",
            lambda external, routing, rates, servers: 1 / max(np.divide(external, rates) / servers),
        ),
        Mistake(
            "capacity-pooled",
            "You compare the total capacity with the total flow. Spare time at one node is of no "
            "use to the queue at another.",
            lambda external, routing, rates, servers: (
                np.dot(rates, servers) / traffic_rates(external, routing).sum()
            ),
        ),
        Mistake(
            "utilization-for-factor",
            "That is the bottleneck's utilization. The task asks how far the traffic can grow.",
            lambda *network: 1 / largest_stable_scale(*network),
        ),
        Mistake(
            "least-spare-capacity",
            "You take the node with the least spare capacity as the bottleneck. Flows grow in "
            "proportion, so a large node can fill first with more to spare.",
            _least_spare,
        ),
    ],
    hints=[
        "If every external rate doubles, what happens to each flow, and to each utilization?",
        "Find today's utilizations, λ/(cμ). Which of them reaches 1 first, and at what factor?",
    ],
    meaning="One node sets the limit for the whole network. Money spent anywhere else leaves "
    "this number exactly where it is.",
    reasoning="The traffic equations are linear, so a factor on the external rates is the same "
    "factor on every utilization. The largest reaches 1 first, at a factor of 1 over its present "
    "value. Taking the largest before dividing also copes with a node that has no traffic.",
)


def _with_state(rng: np.random.Generator, most_servers: int, most_present: int = 4) -> Case:
    network = draw_network(rng, most_servers)
    state = rng.integers(0, most_present + 1, len(network["servers"]))
    return case(**network, state=state.tolist())


def _one_fast_server(
    external: list, routing: list, service_rates: list, servers: list, state: list
) -> float:
    flows = np.linalg.solve((np.eye(len(routing)) - routing).T, external)
    rho = flows / service_rates / servers
    return np.prod((1 - rho) * rho ** np.array(state))


def _factors(external: list, routing: list, rates: list, servers: list, state: list) -> np.ndarray:
    nodes = zip(traffic_rates(external, routing), rates, servers, state, strict=True)
    return np.array([mmc(flow, rate, c).pmf(n) for flow, rate, c, n in nodes])


state_probability = Exercise(
    "12-jackson/state-probability",
    reference=lambda *given: jackson(*given[:-1]).probability(given[-1]),
    compare=Close(rtol=1e-4, atol=0),
    allows=[traffic_rates, mm1, mmc],
    groups=[
        Cases(
            "single servers",
            [
                case(**DESK, servers=[1, 1, 1], state=[1, 2, 0]),
                case(**SLOW_ROUTES, service_rates=[2.75, 2.75], servers=[1, 1], state=[2, 1]),
            ],
            lambda rng: _with_state(rng, 1),
            count=2,
        ),
        Cases(
            "several servers",
            [case(**DESK_IN_TEAMS, state=[1, 3, 2])],
            lambda rng: _with_state(rng, 3),
            count=3,
        ),
        Edge("an empty network", draw=lambda rng: _with_state(rng, 3, 0), count=2),
    ],
    mistakes=[
        Mistake(
            "geometric-with-several-servers",
            "You use the geometric distribution at every node. With several servers, a node that "
            "holds few customers works at less than its full rate.",
            _one_fast_server,
        ),
        Mistake(
            "sum-for-product",
            "You add the nodes' probabilities. A state asks for all of these events at once.",
            lambda *given: _factors(*given).sum(),
        ),
        Mistake(
            "empty-nodes-skipped",
            "You leave out the nodes that are empty. Being empty has a probability too.",
            lambda *given: _factors(*given)[np.array(given[-1]) > 0].prod(),
        ),
        Mistake(
            "last-node-left-out",
            "Your product leaves out the last node.",
            lambda *given: _factors(*given)[:-1].prod(),
        ),
    ],
    hints=[
        "Find the flows first. After that, each node can be treated as if it stood alone.",
        "`qc.mmc(flow, rate, servers).pmf(n)` is one node's probability of holding n customers. "
        "Combine the nodes as you would independent events.",
    ],
    meaning="You have solved a chain with infinitely many states in several dimensions, using "
    "one small linear system and a product.",
    reasoning="By Jackson's theorem the nodes are independent at one instant, and each has the "
    "M/M/c distribution for its own flow. So the answer is the product of those distributions, "
    "empty nodes included.",
)


def _journeys(*network: Any) -> dict[str, Any]:
    solved = jackson(*network)
    return {"overall": solved.total_response, "by_entry": solved.response_from}


def _internal_flows(external: list, routing: list, service_rates: list) -> dict[str, Any]:
    visits = np.linalg.inv(np.eye(len(routing)) - routing)
    flows = external @ visits
    stays = 1 / (service_rates - flows)
    return {"overall": flows @ stays / flows.sum(), "by_entry": visits @ stays}


def _single_servers(rng: np.random.Generator) -> Case:
    return {name: value for name, value in draw_network(rng).items() if name != "servers"}


journey_times = Exercise(
    "12-jackson/journey-times",
    reference=_journeys,
    compare=ITERATED,
    allows=[traffic_rates, mm1],
    groups=[
        Cases(label, [DESK, SLOW], _single_servers, 5, only=[key])
        for label, key in [("all customers together", "overall"), ("by entry node", "by_entry")]
    ],
    mistakes=[
        Mistake(
            "little-with-internal-flows",
            "That is the mean length of one visit. The sum of the flows counts a customer again "
            "at every node, but each customer enters the network only once.",
            _internal_flows,
        ),
        Mistake(
            "visits-forgotten",
            "You add one response time for each node. A customer may skip a node, or come to it "
            "several times.",
            lambda *given: _journeys(*given) | {"overall": jackson(*given).mean_response.sum()},
        ),
        Mistake(
            "entries-weighted-equally",
            "Your overall mean gives every entry node the same weight. More customers enter at "
            "some than at others.",
            lambda *given: _journeys(*given) | {"overall": jackson(*given).response_from.mean()},
        ),
        Mistake(
            "first-visit-only",
            "Your times by entry node stop at the end of the first visit. The customer may have "
            "further to go.",
            lambda *given: _journeys(*given) | {"by_entry": jackson(*given).mean_response},
        ),
        Mistake(
            "column-for-row",
            "Your times by entry node add up the nodes that lead to it. A journey is made of the "
            "nodes that come after it.",
            lambda external, routing, rates: (
                _journeys(external, routing, rates)
                | {
                    "by_entry": jackson(external, routing, rates).mean_response
                    @ np.linalg.inv(np.eye(len(routing)) - routing)
                }
            ),
        ),
        Mistake(
            "one-move-only",
            "You follow a customer for one move and no further. The routing matrix gives the next "
            "visit; the inverse of I − R counts them all.",
            lambda external, routing, rates: (
                _journeys(external, routing, rates)
                | {
                    "by_entry": (np.eye(len(rates)) + routing)
                    @ jackson(external, routing, rates).mean_response
                }
            ),
        ),
        Mistake(
            "used-entries-weighted-equally",
            "Your overall mean gives the same weight to every node at which customers enter. More "
            "enter at some than at others.",
            lambda *given: (
                _journeys(*given)
                | {"overall": jackson(*given).response_from[np.array(given[0]) > 0].mean()}
            ),
        ),
    ],
    hints=[
        "Start with the mean time of one visit to each node: an M/M/1 response time.",
        "A customer who enters at node i makes one visit there. Then it either leaves, or is in "
        "the position of one who enters at some node j.",
        "So the times t by entry node solve t = w + R t, where w holds the times of one visit. "
        "The overall mean weights them by the external rates.",
    ],
    meaning="The matrix (I − R)⁻¹ has now served twice. With γ on its left it gives flows, and "
    "with the visit times on its right it gives journeys.",
    reasoning="One visit to node j lasts 1/(μⱼ − λⱼ) on average, and a customer who enters at i "
    "makes as many of them as entry (i, j) of (I − R)⁻¹ says. Little's law for the whole network "
    "divides the total number present by the total external rate.",
)
