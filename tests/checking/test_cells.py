"""`check` and `hint`, as a cell calls them."""

import numpy as np
import pytest

import queuecraft as qc
from queuecraft.exercises import find_exercise


def test_check_prints_text_outside_a_notebook_and_returns_the_points(capsys):
    assert qc.check("00-start-here/busy-share", lambda n, m: n * m / 60, points=3) == 2
    assert "Nobody can be busy" in capsys.readouterr().out


def test_grading_draws_from_the_private_seed(monkeypatch):
    def cases():
        seen = []
        qc.check("06-mm1/overflow", lambda *arguments: seen.append(arguments))
        return tuple(seen)

    monkeypatch.setenv("QUEUECRAFT_SEED", "one")
    practice = cases()
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    private = cases()
    assert cases() == private
    monkeypatch.delenv("QUEUECRAFT_SEED")
    assert len({practice, private, cases()}) == 3


def test_hints_come_one_at_a_time(capsys):
    for count in (1, 2, 3, 3):
        qc.hint("06-mm1/measures")
        assert capsys.readouterr().out.count("Hint ") == count


def test_unknown_exercise():
    with pytest.raises(ValueError, match="Did you mean '06-mm1/measures'"):
        qc.check("06-mm1/measure", 1)


@pytest.mark.parametrize("letters", [["c", "b", "c"], "CBC", "c, b, c", {1: "(c)", 2: "b", 3: "c"}])
def test_quiz_reads_letters_as_people_write_them(letters):
    assert find_exercise("06-mm1/concepts").evaluate(lambda: letters).passed


def test_simulator_that_seeds_itself_is_told_so():
    exercise = find_exercise("06-mm1/simulate")
    waits = exercise.reference(3, 5, 600, np.random.default_rng(0))
    report = exercise.evaluate(lambda lam, mu, packets, rng: waits[:packets])
    assert report.fraction == 0
    assert "the same result in all 20 runs" in report.findings[0].message
