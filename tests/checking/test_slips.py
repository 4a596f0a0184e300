"""Slips get their true cause, with no help from an exercise's known mistakes."""

import functools
import random
import re
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from queuecraft.checking import Cases, Exercise, Mistake, case, diagnosis
from queuecraft.checking.answers import LocalAnswer
from queuecraft.checking.calling.error_texts import TEXTS
from queuecraft.checking.diagnosis.slips import SLIPS
from queuecraft.checking.rendering import as_html, as_text
from queuecraft.exercises import find_exercise
from tests.checking.wrong_answers import WRONG_ANSWERS, run_cell


@functools.cache
def without_mistakes(id):
    return replace(find_exercise(id), mistakes=())


def first_cause(report):
    return next(((f.mistake, f.diagnosis) for f in report.findings if f.diagnosis), ("", ""))


@pytest.mark.parametrize(
    ("id", "slip", "words", "source"), WRONG_ANSWERS, ids=[" ".join(w[:2]) for w in WRONG_ANSWERS]
)
def test_wrong_answer_to_a_lesson(id, slip, words, source):
    name, sentence = first_cause(without_mistakes(id).evaluate(LocalAnswer(run_cell(source), 0.5)))
    assert (name, words in sentence) == (f"slip:{slip}", True), sentence


def draw(rng):
    return case(
        p=round(rng.uniform(0.1, 0.45), 3), q=round(rng.uniform(2, 9), 2), n=int(rng.integers(5, 9))
    )


def own(formula, **more):
    """An instructor's exercise."""
    groups = [Cases("some", [case(p=0.25, q=3.5, n=5)], draw)]
    return Exercise("99-own/task", eval(f"lambda p, q, n: {formula}"), groups, "Good.", **more)


NUMBER = "q * p ** (n / 4) / (1 + q)"
ROW = "q * p ** np.arange(n)"
TABLE = f"np.outer({ROW}, np.arange(n))"


@pytest.mark.parametrize(
    ("right", "wrong", "slip", "words"),
    [
        (NUMBER, f"100 * {NUMBER}", "percent", "100 times"),
        (NUMBER, f"{NUMBER} / 60", "units", "divided by 60"),
        (NUMBER, f"{NUMBER} / 2", "factor", "1/2 times"),
        (NUMBER, f"{NUMBER} * q", "factor", "multiplied by `q`"),
        (NUMBER, f"{NUMBER} + 1 / q", "offset", "plus 1 / `q`"),
        (NUMBER, f"1 - {NUMBER}", "complement", "opposite event"),
        (NUMBER, f"round({NUMBER}, 4)", "rounded", "4 decimal places"),
        ("q / p", "int(q / p)", "truncated", "cut off"),
        ("int(q / p)", "int(q / p) + 1", "off-by-one", "1 more"),
        ("int(q / p)", "min(int(q / p), 20)", "capped", "right up to 20"),
        (NUMBER, NUMBER.replace("n", "(n - 1)"), "off-by-one", "`n - 1` in place of `n`"),
        (NUMBER, "p * q ** (n / 4) / (1 + p)", "swapped-arguments", "`p` and `q` exchanged"),
        (NUMBER, NUMBER.replace("n", "5"), "hard-coded", "`n` = 5"),
        (NUMBER, "q * p / (1 + q)", "argument-unused", "`n` makes no difference"),
        ("p * q", "0.875", "hard-coded", "whatever it is given"),
        ("(p * q, q / n)", "(q / n, p * q)", "swapped-results", "belongs in the second"),
        ("dict(L=q / n, W=p)", "dict(L=q / n, W=1000 * p)", "units", "your `W` is 1,000"),
        (ROW, f"({ROW})[::-1]", "reversed", "reverse order"),
        (ROW, f"({ROW})[:-1]", "off-by-one", "except the last"),
        (ROW, f"np.append(0, {ROW})", "off-by-one", "one more as its first"),
        (f"{ROW} / sum({ROW})", "p ** np.arange(n)", "not-normalised", "divided by its sum"),
        (TABLE, f"{TABLE}.T", "transposed", "rows"),
        (NUMBER, "q / (n - n)", "division-by-zero", "divisor is 0"),
        (NUMBER, "p ^ n", "caret", "`**`"),
        (NUMBER, "print(p)", "no-return", "prints"),
    ],
)
def test_results_alone_tell(right, wrong, slip, words):
    answer = run_cell(f"def task(p, q, n): return {wrong}", keep_source=False)
    name, sentence = first_cause(own(right).evaluate(answer))
    assert (name, words in sentence) == (f"slip:{slip}", True), sentence


@pytest.mark.parametrize(
    "wrong",
    [
        f"{NUMBER} * (100 if p != 0.25 else 7)",  # a percentage in all cases but one
        "math.sin(p + q * n) ** 2",
        f"{NUMBER} * math.tanh(q / n) + math.cos(p)",
    ],
)
@pytest.mark.parametrize("keep_source", [True, False])
def test_no_cause_is_better_than_a_false_one(wrong, keep_source):
    source = f"def task(p, q, n): return {wrong}"
    name, _ = first_cause(
        own(NUMBER).evaluate(run_cell(source, keep_source and "100" not in wrong))
    )
    assert name == ""


@pytest.mark.parametrize(
    ("wrong", "words"), [("100 * p**n", "percentage"), ("p ^ n", "`^` is not a power")]
)
def test_known_mistake_and_a_slip_together(wrong, words):
    exercise = own("q * p**n", mistakes=[Mistake("no-q", "No q.", lambda p, q, n: p**n)])
    text = as_text(exercise.evaluate(run_cell(f"def task(p, q, n): return {wrong}")))
    assert words in text
    assert "No q." in text


def test_mistake_that_another_group_refutes_is_not_named():
    groups = [Cases("one", [case(x=1)]), Cases("more", [case(x=2), case(x=3)])]
    doubled = Mistake("doubled", "Twice too much.", lambda x: 2 * x)
    exercise = Exercise("99-own/task", lambda x: x, groups, "Good.", mistakes=[doubled])
    assert "doubled" in exercise.evaluate(lambda x: x + x).mistakes
    assert "doubled" not in exercise.evaluate(lambda x: x + 1).mistakes


def test_agreeing_at_zero_with_a_mistake_uncovers_nothing():
    source = "def f(rate, time, n): return math.exp(n * math.log(rate * time) - rate * time)"
    assert (
        "slip:parentheses"
        not in find_exercise("02-poisson-processes/count").evaluate(run_cell(source)).mistakes
    )


def test_experiments_leave_the_notebook_as_it_was():
    source = "log = []\ndef task(p, q, n):\n log.append(np.random.random())\n return p + q / n"
    outcomes = []
    for explain in (False, True):
        np.random.seed(1)  # noqa: NPY002
        answer = run_cell(source)
        report = own("p * q / n").evaluate(answer, explain=explain)
        outcomes.append((answer.__globals__["log"], np.random.random(), random.getstate()))  # noqa: NPY002
    assert report.mistakes == ["slip:operator"]
    assert outcomes[0] == outcomes[1]


def test_code_that_writes_files_is_not_edited(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own("p * q").evaluate(run_cell("def task(p, q, n):\n open(str(1), 'w').close()\n return p + q"))
    assert [path.name for path in tmp_path.iterdir()] == ["1"]


def test_a_single_right_value_is_not_given_away():
    exercise = Exercise("99-own/task", lambda: 61, [Cases("it", [case()])], "Good.")
    assert "61" not in as_text(exercise.evaluate(run_cell("def task(): return 60")))


def test_quoted_code_stays_text_and_the_report_keeps_a_general_sentence():
    report = own("p * q").evaluate(run_cell("def task(p, q, n): return p * q * len('<b>')"))
    assert "&lt;b&gt;" in as_html(report)
    assert "<b>" not in as_html(report)
    (finding,) = report.as_data()["findings"]
    assert finding["gist"] == SLIPS[finding["mistake"].removeprefix("slip:")]


def test_every_slip_that_the_code_names_is_in_the_catalogue():
    files = Path(diagnosis.__file__).parent.rglob("*.py")
    text = "".join(path.read_text(encoding="utf-8") for path in files)
    named = re.findall(r'(?:yield|return|Cause\(|swap\(|repair\()[\s(]*"([a-z-]+)",', text)
    assert len(named) > 100
    assert {*named, *(slip for _, slip, _ in TEXTS)} - SLIPS.keys() == set()


def test_an_edit_that_would_fill_the_memory_is_stopped():
    source = "def task(p, q, n):\n return sorted(itertools.product(range(3), repeat=n))[-1]"
    answer = LocalAnswer(run_cell(source))
    assert answer.experiment(source, [(0, 0, 2)], 0.05)[0].value.tolist() == [2, 2]
    tracemalloc.start()
    (reply,) = answer.experiment(source, [(0, 0, 14)], 0.02)  # all of them take 800 MB
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert reply.error == "Stopped"
    assert peak < 200e6


def test_an_edit_cannot_repeat_a_list_until_the_memory_is_full():
    source = "def task(p, q, n):\n items = [p]\n for _ in range(2):\n  items *= n\n return items"
    answer = LocalAnswer(run_cell(source))
    assert len(answer.experiment(source, [(0, 0, 3)], 0.05)[0].value) == 9
    assert answer.experiment(source, [(0, 0, 5000)], 5)[0].error == "MemoryError"


def test_an_extreme_that_many_changes_reach_is_put_down_to_none_of_them():
    source = "def offered_waits(arrivals, *others): return [0.0] * len(arrivals)"
    report = without_mistakes("17-impatient-customers/offered-waits").evaluate(run_cell(source))
    assert "the right one for" not in as_text(report)


def test_an_edit_that_collapses_into_a_known_mistake_uncovers_nothing():
    source = """def schweitzer(users, demands, think_time):
    demands = np.array(demands)
    numbers = np.zeros(len(demands))
    for _ in range(300):
        residence = demands * (1 + users * numbers)
        throughput = users / (think_time + residence.sum())
        numbers = throughput * residence
    return {"X": throughput, "W": residence.sum(), "L": numbers}"""
    report = find_exercise("14-mean-value-analysis/schweitzer").evaluate(run_cell(source))
    assert "one more thing" not in as_text(report)


def test_no_edit_makes_a_square_table_of_a_long_vector():
    source = "def task(p, q, n):\n k = np.arange(6000) / 6000\n return np.sum(np.exp(k) * (1 - k))"
    tracemalloc.start()
    own("p * q").evaluate(run_cell(source))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6  # one such table takes 288 MB
