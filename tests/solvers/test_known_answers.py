"""Published examples, and hard cases on which a naive formula overflows or loses its digits."""

import json
from pathlib import Path

import numpy as np
import pytest

import queuecraft as qc

CASES = json.loads(Path(__file__).with_name("known-answers.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["call"] + "-hard" * case["hard"])
def test_known_answer(case):
    result = getattr(qc, case["call"])(**case["args"])
    if isinstance(case["expect"], dict):
        for name, expected in case["expect"].items():
            np.testing.assert_allclose(getattr(result, name), expected, rtol=1e-9, err_msg=name)
    else:
        np.testing.assert_allclose(result, case["expect"], rtol=1e-9)
