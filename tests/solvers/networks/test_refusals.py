"""Bad input names its culprit, and a problem that is too large names the way out."""

import math

import numpy as np
import pytest

import queuecraft as qc
from tests.solvers.networks.examples import ring

LINE, CYCLE, PASSING = [[0, 1], [0, 0]], [[0, 1], [1, 0]], [[[0]], [[0]]]
BOTH = {"external_rates": [[0.6], [0.6]]}

MALFORMED = [
    (lambda: qc.jackson([1, -1], LINE, 2), r"external_rates\[1\] is -1"),
    (lambda: qc.jackson([1, 0], LINE, [2, math.nan]), r"service_rates\[1\] is nan"),
    (lambda: qc.jackson([1, 0], LINE, [2, 0]), r"service_rates\[1\] is 0"),
    (lambda: qc.jackson([1, 0, 0], LINE, 2), "external_rates has 3 entries; it must have 2"),
    (lambda: qc.jackson([0, 0], LINE, 2), "gordon_newell"),
    (lambda: qc.jackson([1, 0], [[0, 0], [0.6, 0.6]], 2), "node 1 sums to 1.2"),
    (lambda: qc.jackson([1, 0], [[0, 1]], 2), r"routing has shape \(1, 2\)"),
    (lambda: qc.jackson([1, 0], LINE, 2, [1, 1.5]), r"servers\[1\] is 1.5"),
    (lambda: qc.jackson([1, 0], LINE, 2, [1, 1, 1]), r"servers has shape \(3,\)"),
    (lambda: qc.jackson([1, 0], LINE, 2, 0), "servers is 0"),
    (lambda: qc.jackson([1, 0], LINE, 2).probability([1, 0.5]), r"state\[1\] is 0.5"),
    (lambda: qc.tandem(1, []), "service_rates is empty"),
    (lambda: qc.qna([1, 0], LINE, 2, service_scvs=[1, -1]), r"service_scvs\[1\]"),
    (lambda: qc.gordon_newell(2, LINE, 1), "node 1 sums to 0"),
    (lambda: qc.gordon_newell(2.5, CYCLE, 1), "population is 2.5"),
    (lambda: qc.gordon_newell(2, CYCLE, 1).marginal(2), "node is 2"),
    (lambda: qc.visit_ratios([[0, 1], [0, 1]]), "reference is 0.*such as 1"),
    (lambda: qc.mva(2, [0, 0]), "must take some time"),
    (lambda: qc.mva(2, [1, 1], visits=[1, 0]), r"visits\[1\] is 0"),
    (lambda: qc.multiclass_mva([1, 1], [[1, 1]]), "populations has 2 entries"),
    (lambda: qc.multiclass_mva([1, 1], [[1], [0]]), r"demands\[1\]"),
    (lambda: qc.bcmp(LINE, 1, populations=[1]), r"routing has shape \(2, 2\)"),
    (lambda: qc.bcmp([LINE], 1, populations=[1]), "class 0 at node 1 sums to 0"),
    (lambda: qc.bcmp(PASSING, 1, populations=[0, 1]), r"routing\[1\] is all 0"),
    (lambda: qc.bcmp(PASSING, 1), "no customers"),
    (lambda: qc.bcmp(PASSING, [[2], [3]], "fcfs", **BOTH), "FCFS node 0 differ by class"),
    (lambda: qc.bcmp(PASSING, [[2, 3]], **BOTH), r"service_rates has shape \(1, 2\)"),
    (lambda: qc.bcmp(PASSING, 2, "srpt", **BOTH), r"disciplines\[0\] is 'srpt'"),
    (lambda: qc.bcmp(PASSING, 2, "lcfs_pr", 2, **BOTH), r"servers\[0\] is 2"),
    (lambda: qc.bcmp(PASSING, 2, populations=[0, 1], **BOTH), r"classes \[1\] has both"),
    (lambda: qc.bcmp(PASSING, 2, arrival_factors={5: [1]}, **BOTH), "the key 5"),
    (lambda: qc.bcmp(PASSING, 2, arrival_factors=[0, 1], **BOTH), "lets nobody in"),
]

UNSTABLE = [
    (lambda: qc.tandem(2, [3, 2]), "unstable at node 1"),
    (lambda: qc.jackson([0.3], [[0.7]], 1), "unstable at node 0"),
    (lambda: qc.jackson([1, 0, 0], [[0, 0.5, 0], [0, 0, 1], [0, 1, 0]], 9), "traps.*node 2"),
    (lambda: qc.traffic_rates([1, 0, 0], np.full((3, 3), 1 / 3)), "traps"),
    (lambda: qc.bcmp(PASSING, 1, **BOTH), "node 0.*utilization of 1.2"),
    (lambda: qc.bcmp([CYCLE], 9, external_rates=[[1, 0]]), "traps.*class 0 at node 1"),
    (lambda: qc.capacity_assignment([1, 4], 5), "budget is 5; it must be above 5"),
]

TOO_LARGE = [
    (lambda: qc.gordon_newell(10**9, CYCLE, 1), "100,000.*schweitzer"),
    (lambda: qc.mva(10**5, [1, 1], servers=10**4), "500,000,000.*asymptotic_bounds"),
    (lambda: qc.multiclass_mva([100] * 6, np.ones((6, 4))), "limit.*multiclass_schweitzer"),
    (lambda: qc.multiclass_mva([10] * 400, np.ones((400, 2))), "limit.*multiclass_schweitzer"),
    (lambda: qc.bcmp([CYCLE] * 3, 1, populations=[10**9] * 3), "limit.*multiclass_mva"),
    (lambda: qc.global_balance(50, ring(6), 1), "3,478,761; the limit is 2,000.*gordon_newell"),
    (lambda: qc.open_global_balance([1, 0], LINE, 2, [99, 99]), "10,000.*jackson"),
    (lambda: qc.closed_states(10**6, 10**6), "limit.*gordon_newell"),
    (lambda: qc.tandem(1, [2] * 10**6), "1,000,000.*the limit is 1,000"),
]


@pytest.mark.parametrize(("call", "message"), MALFORMED)
def test_malformed_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("call", "message"), UNSTABLE)
def test_no_steady_state(call, message):
    with pytest.raises(qc.UnstableQueueError, match=message):
        call()


@pytest.mark.parametrize(("call", "message"), TOO_LARGE)
def test_too_large(call, message):
    with pytest.raises(qc.ProblemTooLargeError, match=message):
        call()


@pytest.mark.parametrize("solve", [qc.gordon_newell, qc.global_balance])
def test_a_closed_network_in_two_parts(solve):
    with pytest.raises(qc.NoUniqueStationaryLawError, match="node 0 to node 1"):
        solve(2, np.eye(2), 1)
