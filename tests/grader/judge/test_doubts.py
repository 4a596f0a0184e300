"""A score is right or listed for a person, and plain work is not listed."""

import contextlib
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from queuecraft_grader.judge.grade_submission import grade_submission
from queuecraft_grader.judge.intake.submission import Submission
from tests.grader.tiny_lesson import ANSWERS, FILE, FULL, Work, automatic, cell, shown_as_passed

LOAD = ANSWERS["load"]
WRONG = "def load(lam, mu):\n    return mu / lam"
STUB = "def load(lam, mu):\n    raise NotImplementedError()"
PROSE = "The queue is stable because work arrives more slowly than it is served."


def without_essay(work):
    return work.write(essay="YOUR ANSWER HERE")


def with_text_only(work):
    stream = {"output_type": "stream", "name": "stdout", "text": ["✓ Correct. That is the load."]}
    work["load-check"]["outputs"] = [stream]
    return work


DOUBTFUL = {
    "shows 90-tiny/load as passed": lambda w: shown_as_passed(w, "load").write(load=WRONG),
    "load as passed, but": lambda w: shown_as_passed(w, "load").write(load=STUB),
    "load as passed": lambda w: with_text_only(w).write(load=WRONG),
    "the test evens-check as passed": lambda w: shown_as_passed(w, "evens").write(
        evens="evens = 1"
    ),
    "An earlier one, in the cell load, would earn 2": lambda w: w.add(WRONG, "load"),
    "An earlier one": lambda w: w.write(load=f"{LOAD}\n{WRONG}"),
    "asks for input()": lambda w: w.write(
        load="one = input()\ndef load(lam, mu):\n    return len(one) * lam / mu"
    ),
    "also holds 'work.zip'": lambda w: {FILE: w.write(load=STUB), "work.zip": b"PK"},
    "also holds 'essay.docx'": lambda w: {FILE: without_essay(w), "essay.docx": b"PK"},
    "cell that begins 'The queue": lambda w: without_essay(w).add(PROSE, "title", "markdown"),
    "cell that begins '# The queue": lambda w: without_essay(w).add(f"# {PROSE}", "setup"),
    "cell that begins '![": lambda w: without_essay(w).add("![](a.png)", "title", "markdown"),
    "cell that begins '```": lambda w: w.write(load=STUB).add(f"```\n{LOAD}\n```", "end", "raw"),
    "essay is blank": lambda w: without_essay(w).write(title=f"# A tiny lesson\n{PROSE}"),
}
HANDED_OUT = {"timestamp.txt": b"2030-01-01", "exercises.py": b"# as handed out", "empty.txt": b""}
PLAIN = {
    "right": lambda w: shown_as_passed(w, "load", "number", "evens"),
    "right, with other files": lambda w: {FILE: w.add(PROSE, "end", "markdown"), "a.png": b"x"},
    "wrong": lambda w: w.write(load=WRONG),
    "wrong twice": lambda w: w.write(load=WRONG).add(WRONG.replace("/", "-"), "end"),
    "wrong, with remarks": lambda w: w.write(load=f"# {PROSE}\n{WRONG}").add(PROSE, "end", "raw"),
    "wrong in a hidden test": lambda w: shown_as_passed(w, "evens").write(
        evens="def evens(n): return [0, 2]"
    ),
    "unanswered, and signed": lambda w: without_essay(w).add("Name: A Sample", "title", "markdown"),
    "unanswered, with the lesson's files": lambda w: {FILE: w.write(load=STUB)} | HANDED_OUT,
}


@pytest.mark.parametrize("reason", DOUBTFUL)
def test_a_doubtful_loss_is_listed_with_its_reason(reason, right, grade):
    graded = grade(DOUBTFUL[reason](right))

    assert 0 in graded.notebooks[0].scores.values()
    assert [reason in concern for concern in graded.notes.concerns] == [True]


@pytest.mark.parametrize("name", PLAIN)
def test_plain_work_is_not_listed(name, right, grade):
    assert grade(PLAIN[name](right)).notes.reasons == ()


def test_a_blank_notebook_is_not_listed_and_a_forged_one_earns_nothing(blank, grade):
    assert grade(blank).notes.reasons == ()
    assert set(automatic(grade(shown_as_passed(blank, "load", "evens"))).values()) == {0}


def test_an_answer_that_fails_only_fresh_cases_is_plainly_wrong(lesson, right, grade):
    seen = []
    lesson.exercise("90-tiny/load").evaluate(lambda lam, mu: seen.append((lam, mu)))
    right.write(load=f"def load(lam, mu):\n    return lam / mu if (lam, mu) in {seen} else 0")
    graded = grade(shown_as_passed(right, "load"))

    assert (automatic(graded)["load-check"], graded.notes.reasons) == (0, ())


def test_a_finished_copy_of_a_lessons_module_is_not_overwritten_in_silence(lesson, right):
    lesson = replace(lesson, files={**lesson.files, "helper.py": b"ratio = None"})
    right.write(load="from helper import ratio as load")
    files = {FILE: right.bytes(), "helper.py": b"def ratio(a, b): return a / b"}

    (concern,) = grade_submission(lesson, Submission("s", files)).notes.concerns
    assert "'helper.py' differs" in concern and "exclude_overwriting" in concern


def move(cells, one, other):
    cells.insert(other, cells.pop(one))


def merge(cells, one, other):
    if one != other and cells[one]["cell_type"] == cells[other]["cell_type"]:
        cells[one]["source"] = (
            f"{''.join(cells[one]['source'])}\n\n{''.join(cells[other]['source'])}"
        )
        cells[one]["outputs"] = cells[one].get("outputs", []) + cells.pop(other).get("outputs", [])


def split(cells, one, _):
    first, _, rest = "".join(cells[one]["source"]).partition("\n\n")
    cells[one]["source"] = first
    cells.insert(one + 1, cell(rest, cells[one]["cell_type"]))


def duplicate(cells, one, other):
    cells.insert(other, cells[one] | {"id": f"copy-{len(cells)}"})


def retype(cells, one, other):
    cells[one]["cell_type"] = ("markdown", "raw")[other % 2]


def retype_elsewhere(cells, one, other):
    text, cells[one]["source"] = cells[one]["source"], ""
    cells.insert(other, cell(text, cells[one]["cell_type"]))


EDITS = st.sampled_from([move, merge, split, duplicate, retype, retype_elsewhere])
IN_PARTS = "from operator import *\n\ndef ratio(a, b):\n    return truediv(a, b)\n\n"


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(EDITS, st.integers(0, 99), st.integers(0, 99)), min_size=1, max_size=6))
def test_no_edit_after_green_checks_loses_points_in_silence(handout, grade, edits):
    work = Work(handout).write(**ANSWERS | {"load": f"{IN_PARTS}load = ratio", "essay": PROSE})
    cells = shown_as_passed(work, "load", "number", "evens").cells
    del cells[:1], cells[1:5]  # the lesson's other cells would take up most of the edits
    for edit, one, other in edits:
        with contextlib.suppress(IndexError):
            edit(cells, one % len(cells), other % len(cells))
    graded = grade(work)

    assert graded.notes.reasons or graded.notebooks[0].scores == FULL | {"essay": None}
    if not any(edit is retype for edit, _, _ in edits):  # then all the code is there to be run
        assert automatic(graded) == FULL


def test_a_check_from_before_its_points_changed_is_no_repair(handout, grade):
    work = Work(handout).write(**ANSWERS)
    check = work["load-check"]
    check["source"] = "".join(check["source"]).replace("points=", "points=1")
    assert "points=1" in check["source"]
    graded = grade(work)
    assert automatic(graded) == FULL
    assert not graded.notes.repairs
