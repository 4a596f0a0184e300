"""`queuecraft grade`: the gradebook, regrading, and runs that go wrong."""

import contextlib
import json
import os
import sqlite3
import subprocess
import sys
import time
from datetime import datetime, timedelta

import psutil
import pytest
from typer.testing import CliRunner

from queuecraft_grader.batch import grade_class, local_pool, save_results
from queuecraft_grader.batch.grade_class import one_run_at_a_time
from queuecraft_grader.cli import app
from queuecraft_grader.course import Course
from queuecraft_grader.course.release import release_lesson
from queuecraft_grader.errors import UserError
from queuecraft_grader.judge.grade_submission import grade_submission
from queuecraft_grader.judge.worker import handle, nursery
from queuecraft_grader.records.notes import notes_path, read_notes
from queuecraft_grader.records.penalties import LatePolicy
from tests.grader.tiny_lesson import (
    FILE,
    LESSON,
    cell,
    hand_in,
    notebook,
    recorded,
    write_source,
)

COMMAND = [sys.executable, "-m", "queuecraft_grader", "grade"]
WRONG = "def load(lam, mu):\n    return mu / lam"
forks = pytest.mark.skipif(sys.platform != "linux", reason="patches must reach forked graders")


def run(*options, status=0):
    result = CliRunner().invoke(app, ["grade", *options], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def configure(course, line):
    with open(course.root / "nbgrader_config.py", "a") as config:
        config.write(f"{line}\n")


def grade_of(gradebook, name, student="ann"):
    return gradebook.find_grade(name, LESSON, LESSON, student)


def page_of(course, student):
    return (course.root / "feedback" / student / LESSON / f"{LESSON}.html").read_text("utf-8")


def test_a_class_is_graded_and_the_unreadable_are_listed(course, right, blank):
    folder = hand_in(course, "ann", right.copy("load", right["load"]["source"]))
    hand_in(course, "bob", blank)
    hand_in(course, "cat", b"%PDF")
    before = (folder / FILE).read_bytes()

    output = run(status=1)

    assert recorded(course) == {"ann": 6, "bob": 0}
    assert "ann: There were 2 cells for load" in output
    assert output.endswith(f"cat, {LESSON}: '{FILE}' is a PDF, not a notebook.\n")
    assert "There were 2 cells for load" in page_of(course, "ann")
    assert (folder / FILE).read_bytes() == before
    notes = {s: read_notes(notes_path(course.directory, LESSON, s)) for s in ("ann", "bob", "cat")}
    assert {student: bool(notes[student].reasons) for student in notes} == {
        "ann": False,
        "bob": False,
        "cat": True,
    }
    with course.gradebook() as gradebook:
        assert grade_of(gradebook, "essay").needs_manual_grade
        assert not grade_of(gradebook, "essay", "bob").needs_manual_grade
        assert gradebook.find_comment("load", LESSON, LESSON, "bob").comment == "No response."


def test_the_late_policy_is_asked_once_in_a_run(course, right, monkeypatch):
    asked = []
    monkeypatch.setattr(LatePolicy, "penalty", lambda _, marks: asked.append(marks.student))
    hand_in(course, "ann", right)
    run()
    assert asked == ["ann"]


def test_only_what_changed_is_regraded(course, right):
    hand_in(course, "ann", right)
    hand_in(course, "bob", right)
    assert "2 graded, 0 unchanged" in run()
    assert "0 graded, 2 unchanged" in run()
    hand_in(course, "bob", right.write(load=WRONG))
    assert "1 graded, 1 unchanged" in run()
    assert recorded(course) == {"ann": 6, "bob": 4}
    assert "2 graded, 0 unchanged" in run("--force")

    (course.root / "autograded" / "ann" / LESSON / FILE).unlink()
    assert "1 graded, 1 unchanged" in run()
    with open(course.root / "source" / LESSON / "exercises.py", "a") as exercises:
        exercises.write("# a fix\n")
    assert "2 graded, 0 unchanged" in run()
    (course.root / ".queuecraft-seed").write_text("another")
    assert "2 graded, 0 unchanged" in run()


def test_manual_marks_survive_a_regrade_and_reach_the_page(course, right):
    hand_in(course, "ann", right.write(load=WRONG))
    run("--no-feedback")
    assert not (course.root / "feedback").exists()
    with course.gradebook() as gradebook:
        for name, score in {"essay": 0.5, "load-check": 1}.items():
            grade_of(gradebook, name).manual_score = score
            grade_of(gradebook, name).needs_manual_grade = False
        grade_of(gradebook, "essay").extra_credit = 0.25
        gradebook.find_comment("essay", LESSON, LESSON, "ann").manual_comment = "Say more."
        gradebook.db.commit()

    run("--force")
    assert recorded(course) == {"ann": 5.75}
    assert "Say more." in page_of(course, "ann") and "<strong>5.75<" in page_of(course, "ann")
    with course.gradebook() as gradebook:
        assert not gradebook.find_submission(LESSON, "ann").needs_manual_grade

    hand_in(course, "ann", right.write(essay="Another answer."))
    run()
    assert recorded(course) == {"ann": 5.75}
    with course.gradebook() as gradebook:
        assert grade_of(gradebook, "essay").needs_manual_grade


def test_late_penalties_follow_the_due_date_and_extensions(course, right):
    (hand_in(course, "ann", right) / "timestamp.txt").write_text("2030-01-02 12:00:00.0 UTC")
    configure(course, "c.LateSubmissionPlugin.penalty_method = 'zero'")

    def penalty(extension):
        with course.gradebook() as gradebook:
            gradebook.find_assignment(LESSON).duedate = datetime(2030, 1, 1)
            for submission in gradebook.assignment_submissions(LESSON):
                submission.extension = extension
            gradebook.db.commit()
        run()
        with course.gradebook() as gradebook:
            return gradebook.find_submission_notebook(LESSON, LESSON, "ann").late_submission_penalty

    assert penalty(None) == 6
    assert "less a penalty of 6" in page_of(course, "ann")
    assert (course.root / "feedback" / "ann" / LESSON / "timestamp.txt").exists()
    assert penalty(timedelta(days=2)) is None


def test_an_unreadable_resubmission_keeps_the_earlier_score_and_is_flagged(course, right):
    hand_in(course, "ann", right)
    run()
    hand_in(course, "ann", b"")

    assert "is empty" in run(status=1)
    assert recorded(course) == {"ann": 6}
    with course.gradebook() as gradebook:
        assert gradebook.find_submission_notebook(LESSON, LESSON, "ann").flagged


def test_a_broken_exercise_is_the_graders_fault_and_nobodys_zero(course, right):
    hand_in(course, "ann", right)
    run()
    hand_in(course, "bob", right)
    exercises = course.root / "source" / LESSON / "exercises.py"
    sound = exercises.read_text()
    exercises.write_text(sound.replace("lam, mu: lam / mu,", "lam, mu: lam / 0,"))

    assert "fault of the grader, not of the student: BrokenExerciseError" in run(status=1)
    with course.gradebook() as gradebook:
        scores = [grade_of(gradebook, "load-check", who).auto_score for who in ("ann", "bob")]
        assert scores == [2, None]
        assert grade_of(gradebook, "load-check", "bob").needs_manual_grade
        for student in ("ann", "bob"):
            grade_of(gradebook, "load-check", student).manual_score = 2
        gradebook.db.commit()
    assert "No submission was flagged" in run()  # marked by hand, it needs nobody any more
    with course.gradebook() as gradebook:
        grade_of(gradebook, "load-check", "bob").manual_score = None
        gradebook.db.commit()
    exercises.write_text(sound)
    run()
    assert recorded(course) == {"ann": 6, "bob": 6}


def test_a_set_up_cell_that_fails_is_the_graders_fault(course, right):
    source = course.root / "source" / LESSON / FILE
    source.write_text(source.read_text().replace("import math", "import not_installed"))
    release_lesson(course, LESSON)
    hand_in(course, "ann", right.delete("setup"))

    assert "fault of the grader" in run(status=1)
    assert recorded(course) == {}


@pytest.mark.parametrize("victim", ["worker", "nursery"])
def test_a_process_that_is_killed_from_outside_costs_no_points(victim, right, grade, monkeypatch):
    request, struck = handle.Worker.request, []

    def strike_once(worker, message, *budgets, **options):
        if message[0] == "ask" and not struck:
            struck.append(victim)
            if victim == "nursery":
                nursery.shared_nursery().process.kill()
            with contextlib.suppress(psutil.NoSuchProcess):
                worker.process.kill()
        return request(worker, message, *budgets, **options)

    monkeypatch.setattr(handle.Worker, "request", strike_once)
    graded = grade(right)

    assert struck and graded.notes.reasons == ()
    assert graded.notebooks[0].scores["load-check"] == 2


@forks
def test_a_submission_that_kills_its_grader_does_not_stop_the_batch(course, right, monkeypatch):
    def fatal_for_bob(lesson, submission):
        if submission.student == "bob":
            os._exit(1)
        return grade_submission(lesson, submission)

    monkeypatch.setattr(local_pool, "grade_submission", fatal_for_bob)
    others = ["ann", *(f"student-{n}" for n in range(10))]
    for student in [*others, "bob"]:
        hand_in(course, student, right)

    assert "bob, 90-tiny: A fault of the grader" in run("--jobs", "2", status=1)
    assert recorded(course) == dict.fromkeys(others, 6)


@pytest.mark.parametrize("step", ["_write_files", "_save_scores", "write_notes"])
def test_a_run_that_stops_between_two_writes_is_finished_by_the_next(
    step, course, right, monkeypatch
):
    first = right.bytes()
    hand_in(course, "ann", first)
    run()
    hand_in(course, "ann", right.write(load=WRONG))
    owner = save_results if step == "write_notes" else save_results.Recorder
    write = getattr(owner, step)

    def write_and_stop(*arguments):
        write(*arguments)
        raise SystemExit(9)

    with monkeypatch.context() as patch:
        patch.setattr(owner, step, write_and_stop)
        run(status=9)
    hand_in(course, "ann", first)  # the old notes must not vouch for the half-written result

    assert "1 graded" in run()
    assert recorded(course) == {"ann": 6}
    assert "mu / lam" not in (course.root / "autograded" / "ann" / LESSON / FILE).read_text()


def test_a_killed_run_leaves_a_whole_gradebook_and_no_process(course, right):
    students = [f"a{number:02}" for number in range(grade_class.MOST_UNSAVED + 3)]
    for student in students:
        hand_in(course, student, right)
    hand_in(course, "zed", right.add("import time; time.sleep(1e6)", "end"))
    configure(course, "c.Judge.cell_seconds = c.Judge.notebook_seconds = 1e6")
    process = psutil.Popen([*COMMAND, "--jobs", "2"], stdout=subprocess.DEVNULL)
    while not list(course.root.glob("autograded/*/*.notes.json")):
        assert process.poll() is None
        time.sleep(0.05)
    family = process.children(recursive=True)
    process.kill()
    process.wait()

    patience = time.monotonic() + 300
    while any(_is_alive(member) for member in family):
        assert time.monotonic() < patience
        time.sleep(0.05)
    with contextlib.closing(sqlite3.connect(course.root / "gradebook.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    assert set(recorded(course).values()) == {6}
    right.cells.pop()
    hand_in(course, "zed", right.write(load=WRONG))
    assert " 0 unchanged" not in run()
    assert recorded(course) == dict.fromkeys(students, 6) | {"zed": 4}


def _is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_second_run_waits_for_the_first(course, right):
    hand_in(course, "ann", right)
    with one_run_at_a_time(course, pytest.fail):
        second = subprocess.Popen(COMMAND, stdout=subprocess.PIPE, text=True)
        assert "Waiting for it to finish" in second.stdout.readline()
        assert recorded(course) == {}

    assert "1 graded" in second.communicate()[0]
    assert recorded(course) == {"ann": 6}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("c.Judge.memory = 5", "c.Judge.memory is not a setting. Choose from exercise_seconds"),
        ("c.Judge.memory_mb = '1 GB'", "c.Judge.memory_mb is '1 GB'; it must be a number"),
        ("c.Judge.submission_mb = 0.001", "over its limit of 0.001 MB"),
        ("c.Autograde.create_student = False", "not in the gradebook"),
    ],
)
def test_settings_are_checked_and_obeyed(line, cause, course, right):
    hand_in(course, "ann", right)
    configure(course, line)
    assert cause in run(status=1)


def test_what_is_missing_is_named(course, right):
    assert "Nothing to grade" in run()
    with pytest.raises(UserError, match="There is no lesson"):
        run("nonsense")
    (hand_in(course, "ann", right) / "timestamp.txt").write_text("last Tuesday")
    assert "'last Tuesday', which is not a time" in run(status=1)
    (course.root / "release" / LESSON / FILE).unlink()
    assert f"Run `queuecraft release {LESSON}`" in run(status=1)


def test_a_students_text_cannot_control_the_terminal(course, right):
    hand_in(course, "ann", right.add("# \x1b[2J [red]\nimport os; os._exit(0)", "end"))
    output = run()
    assert "[red]" in output and "\x1b" not in output


def test_a_lesson_of_two_notebooks_with_one_missing(course, right):
    extra = notebook([cell("1", id="more", solution=True, grade=True, points=3)])
    (course.root / "source" / LESSON / "part-2.ipynb").write_text(json.dumps(extra))
    release_lesson(course, LESSON)
    hand_in(course, "ann", right)

    assert "There is no part-2.ipynb" in run()
    assert recorded(course) == {"ann": 6}


def test_a_notebook_without_checks_goes_through_nbgraders_own_executor(course):
    test = cell(
        "assert 'ipykernel' in str(get_ipython())", id="t", grade=True, locked=True, points=3
    )
    write_source(course.root, "91-plain", notebook([test]))
    release_lesson(course, "91-plain")
    handout = (course.root / "release" / "91-plain" / "91-plain.ipynb").read_bytes()
    hand_in(course, "ann", handout, "91-plain.ipynb", "91-plain")
    configure(course, "c.Execute.timeout = c.Execute.startup_timeout = 600")

    assert "nbgrader's own executor" in run("91")
    assert recorded(Course(course.root), "91-plain") == {"ann": 3}
    assert (course.root / "feedback" / "ann" / "91-plain" / "91-plain.html").exists()
