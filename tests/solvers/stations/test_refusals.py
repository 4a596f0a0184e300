import math
import re

import pytest

import queuecraft as qc


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        (qc.mm1, (-1, 2), "arrival_rate is -1"),
        (qc.mm1, (1, math.nan), "service_rate is nan"),
        (qc.mminf, (1, 0), "service_rate is 0"),
        (qc.mmc, (1, 2, 2.5), "servers is 2.5"),
        (qc.mmck, (1, 2, 3, 2), "capacity is 2; it counts those in service"),
        (qc.finite_source, (1, 2, 1, 0), "sources is 0"),
        (qc.engset, (-1, 2, 3), "load is -1"),
        (qc.erlang_b, (1, -1), "servers is -1"),
        (qc.erlang_b_servers, (1, 0), "blocking is 0"),
        (qc.erlang_b_servers, (1, 2), "blocking is 2"),
        (qc.erlang_b_load, (3, 1), "blocking is 1"),
        (qc.mmck_capacity, (2, 1, 1, 0.5), "blocking is 0.5; it must be above 0.5"),
        (qc.mmc_servers, (1, 2, 0), "wait is 0"),
        (qc.mmc_servers, (1, 2, 1, 1), "fraction is 1"),
        (qc.square_root_staffing, (9, 1), "delay_probability is 1"),
        (qc.dd1_number, (1, 2, [0, -1]), "time[1] is -1.0"),
        (qc.dd1_number, (1, 2, 1e20), "time is 1e+20; it must be at most 5e+09"),
        (qc.dd1_wait, (1, 2, 0, -3), "backlog is -3"),
        (qc.mm1(1, 2).pmf, ([0, 0.5],), "n[1] is 0.5"),
        (qc.mm1(1, 2).wait_tail, (math.nan,), "t is nan"),
        (qc.mm1(1, 2).wait_tail, ("soon",), "t is 'soon'"),
        (qc.mm1(1, 2).wait_percentile, (95,), "fraction is 95"),
        (qc.mm1(1, 2).response_percentile, (1,), "fraction is 1"),
    ],
)
def test_bad_input_names_the_culprit(call, arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call(*arguments)


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (qc.mm1, (2, 2)),
        (qc.mmc, (7, 2, 3)),
        (qc.mmc, (0.3, 0.1, 3)),
        (qc.erlang_c, (10, 10)),
        (qc.dd1, (3, 2)),
    ],
)
def test_unstable(call, arguments):
    with pytest.raises(qc.UnstableQueueError, match=f"is {arguments[0]}; it must be"):
        call(*arguments)


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (qc.mmck, (1, 2, 1, 10**12)),
        (qc.finite_source, (1, 2, 1, 10**12)),
        (qc.engset, (1, 10**12, 10**13)),
        (qc.erlang_b, (1e20, 1e20)),
        (qc.erlang_b_load, (1e20, 0.01)),
        (qc.mmc, (1e15, 1, 10**16)),
        (qc.mmc_servers, (1e15, 1, 1)),
    ],
)
def test_too_large_is_refused_with_the_limit(call, arguments):
    with pytest.raises(qc.ProblemTooLargeError, match=r"the limit is \d"):
        call(*arguments)
