"""nbgrader's own commands use the judge, and its own executor agrees with it."""

import json

import pytest
from nbgrader.apps.api import NbGraderAPI
from nbgrader.converters import Autograde, GenerateFeedback

from benchmarks import grading as benchmark
from queuecraft_grader.cli.grade_run import grade_course
from queuecraft_grader.errors import UserError
from queuecraft_grader.records.notes import notes_path, read_notes
from tests.grader.tiny_lesson import FILE, LESSON, hand_in, recorded

WRONG = "def load(lam, mu):\n    return mu / lam"


def everything(course):
    """The gradebook's rows and the graded notebooks' cells, for comparison."""
    with course.gradebook() as gradebook:
        notebooks = gradebook.notebook_submissions(LESSON, LESSON)
        rows = {
            (n.student.id, entry.name, *(getattr(entry, field) for field in fields))
            for n in notebooks
            for entries, fields in (
                (n.grades, ["auto_score", "needs_manual_grade"]),
                (n.comments, ["comment"]),
            )
            for entry in entries
        }
    graded = sorted(course.root.glob(f"autograded/*/{LESSON}/{FILE}"))
    cells = [
        [(c["id"], "".join(c["source"])) for c in json.loads(p.read_bytes())["cells"]]
        for p in graded
    ]
    pages = [path.read_bytes() for path in sorted(course.root.glob("feedback/*/*/*.html"))]
    return rows, cells, pages


def test_autograde_and_generate_feedback_give_what_queuecraft_grade_gives(course, right, blank):
    hand_in(course, "blank", blank)
    hand_in(course, "marked", right.text().encode("utf-8-sig"))
    hand_in(course, "renamed", right, "mine (1).json")
    hand_in(course, "unreadable", b"", "mine.ipynb")
    hand_in(course, "wrong", right.write(load=WRONG).delete("number-check"))

    with pytest.raises(UserError, match="unreadable was not graded"):
        course.convert(Autograde, LESSON)
    course.convert(GenerateFeedback, LESSON)

    assert recorded(course) == {"blank": 0, "marked": 6, "renamed": 6, "wrong": 4}
    assert "is empty" in read_notes(notes_path(course.directory, LESSON, "unreadable")).failure
    through_nbgrader = everything(course)
    assert [len(part) for part in through_nbgrader] == [32, 4, 4]
    assert not grade_course(course, [LESSON], force=True)
    assert everything(course) == through_nbgrader


def test_formgraders_buttons_grade_and_release_feedback(course, right, tmp_path):
    folder = hand_in(course, "ann", right.write(load=WRONG), "copy.ipynb")
    (folder / "timestamp.txt").write_text("2030-01-02 12:00:00.0 UTC")
    (folder / "submission_secret.txt").write_text("secret")
    (tmp_path / "exchange").mkdir()
    course.config.Exchange.root = str(tmp_path / "exchange")
    formgrader = NbGraderAPI(config=course.config)

    outcome = formgrader.autograde(LESSON, "ann")
    assert outcome["success"] and "'copy.ipynb' was graded" in outcome["log"]
    assert recorded(course) == {"ann": 4}
    assert grade_course(course, [LESSON])
    assert formgrader.release_feedback(LESSON, "ann")["success"]
    (page,) = (tmp_path / "exchange").rglob("*.html")
    assert "Your ratio is upside down." in page.read_text("utf-8")


def test_stock_nbgrader_gives_the_sample_class_the_same_scores(released):
    """`python -m benchmarks.grading --agreement` does this for every lesson of the course."""
    stock, judge = (
        benchmark.run(released, LESSON, 4, command).scores
        for command in (benchmark.STOCK, benchmark.JUDGE)
    )
    assert stock == judge
    assert {scores["load-check"] for scores in stock.values()} == {0, 2}
