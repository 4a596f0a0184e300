"""A set from its key to its feedback, with the answers that students really give."""

import csv
import json
import re
from pathlib import Path

import pytest

import queuecraft as qc
from queuecraft.checking.cells import CheckFailedError
from queuecraft_grader.batch.load_lesson import load_lesson
from queuecraft_grader.errors import UserError
from queuecraft_grader.judge.grade_submission import grade_submission
from queuecraft_grader.judge.intake.submission import Submission
from queuecraft_grader.problem_sets.key import key_rows
from queuecraft_grader.problem_sets.stored import load_set
from queuecraft_grader.records.notes import notes_path, read_notes

POINTS = 25
FROM_THE_DATA = 'answer_3a = 60 * len(data_3["arrived"]) / data_3["arrived"][-1]'


def notebook(sources, shown=""):
    work = json.loads(Path("release/hw3/hw3.ipynb").read_bytes())
    for cell in work["cells"]:
        cell["source"] = sources.get(cell["id"], cell["source"])
        if shown and cell["id"] == "show-1":
            data = {"text/plain": [f"Variant for the id {shown}\n", "\n"]}
            cell["outputs"] = [{"output_type": "display_data", "data": data, "metadata": {}}]
    return json.dumps(work).encode()


def right(id):
    _, *rows = key_rows(load_set(Path(), "hw3"), [id])
    return {row[1]: row[5] for row in rows} | {"student": f'student = "{id}"'}


def parts_of(id, problem):
    return load_set(Path(), "hw3").variants_of(id)[problem - 1].parts


@pytest.fixture
def mark(with_a_set):
    """Grade ada's notebook. Returns the points lost by cell, her concerns, and the notebook."""
    with with_a_set.gradebook() as gradebook:
        lesson = load_lesson(with_a_set.directory, gradebook, "hw3", with_a_set.config)
    points = {slot.name: slot.points for slot in lesson.masters[0].slots if slot.points}

    def run(sources, shown=""):
        graded = grade_submission(
            lesson, Submission("ada", {"hw3.ipynb": notebook(sources, shown)})
        )
        assert not graded.notes.failure
        (own,) = graded.notebooks
        lost = {name[:2]: points[name] - s for name, s in own.scores.items() if s < points[name]}
        return lost, " ".join(graded.notes.concerns), own.text

    return run


def test_whole_path(with_a_set, run):
    run("key", "hw3", "--output", "key.csv")
    with open("key.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    keys = {
        id: {r["grade_id"]: r["source"] for r in rows if r["student"] == id}
        for id in ("ada", "bob")
    }
    idle = f"answer_1a = {1 - parts_of('bob', 1)[0].answer}"
    Path("in").mkdir()
    for id, sources in {
        "ada": keys["ada"],
        "bob": keys["bob"] | {"1a": idle, "student": 'student = "Bob"'},
        "cleo": keys["ada"],
    }.items():
        Path(f"in/{id}.ipynb").write_bytes(notebook(sources))
    run("collect", "hw3", "in")
    run("grade", "hw3")
    run("export", "hw3", "--output", "grades.csv")
    grades = Path("grades.csv").read_text(encoding="utf-8")
    assert re.search(rf"ada.*,{POINTS}\.00", grades) and re.search(r"bob.*,22\.50", grades)
    for student in ("ada", "bob"):
        assert read_notes(notes_path(with_a_set.directory, "hw3", student)).concerns == ()
    run("report", "hw3")
    report = Path("reports/hw3.html").read_text(encoding="utf-8")
    assert "fit that of ada" in report and "with nothing to do" in report

    def page():
        return Path("feedback/bob/hw3/hw3.html").read_text(encoding="utf-8")

    story = load_set(Path(), "hw3").variants_of("bob")[2].story
    assert story[:40] in page() and "data:image/svg+xml" in page() and "<b>3" not in page()
    assert parts_of("bob", 1)[0].ask in page() and "Type your id" not in page()
    answer = parts_of("bob", 3)[1].answer_text
    assert "Worked solution" in page() and "with nothing to do" in page()
    assert f"Answer:</strong> {answer}" in page()
    plan = Path("problem-sets/hw3.toml")
    plan.write_text(plan.read_text().replace("solutions = true", "solutions = false"))
    run("grade", "hw3")
    assert "Worked solution" not in page() and "with nothing to do" in page()
    assert [path.name for path in Path("feedback/bob/hw3").iterdir()] == ["hw3.html"]


@pytest.mark.parametrize("sources", [{}, {"student": 'student = "ada"'}])
def test_blank_earns_nothing_and_needs_nobody(mark, sources):
    lost, concerns, _ = mark(sources)
    assert (sum(lost.values()), concerns) == (POINTS, "")


def test_notebook_without_its_metadata_and_one_of_another_set(with_a_set):
    with with_a_set.gradebook() as gradebook:
        lesson = load_lesson(with_a_set.directory, gradebook, "hw3", with_a_set.config)
    work = json.loads(notebook(right("adaa")))
    work["cells"] = [{k: c[k] for k in ("cell_type", "source")} for c in work["cells"]]
    bare = json.dumps(work).encode()
    graded = grade_submission(lesson, Submission("ada", {"Copy of hw3.ipynb": bare}))
    assert sum(graded.notebooks[0].scores.values()) == POINTS
    other = Submission("ada", {"hw3.ipynb": notebook(right("ada")).replace(b"hw3/", b"hw2/")})
    assert "is a notebook of hw2" in grade_submission(lesson, other).notes.failure


def test_answers_as_people_type_them(mark):
    load, delay, crowd = parts_of("ada", 1)
    serve, speed, firm = parts_of("ada", 2)
    typed = {
        "student": "student = ADA@example.edu",
        "1a": f"answer_1a = {100 * load.answer:.3g}%",
        "1b": f"answer_1b = {delay.answer:.3g} {delay.unit}  # by Little",
        "1c": f"answer_1c = {crowd.answer:.5f}".replace(".", ","),
        "2a": f"{serve.answer:.1f}",
        "2b": f"answer_2b = ...{speed.answer:.2f}",
        "2c": f"answer_2c = {firm.answer.lower()}",
        "3a": FROM_THE_DATA,
    }
    assert mark(right("ada") | typed)[:2] == ({}, "")


def test_one_slip_costs_once(mark):
    serve, speed, _ = parts_of("ada", 2)
    slip = {"2a": f"answer_2a = {1.1 * serve.answer}", "2b": f"answer_2b = {1.1 * speed.answer}"}
    lost, concerns, text = mark(right("ada") | slip)
    assert (lost, concerns) == ({"2a": 2}, "")
    assert "follows rightly from your answer to (a)" in text


def test_function_is_judged_on_unseen_arguments(mark):
    function = parts_of("ada", 4)[2]
    lost, _, _ = mark(right("ada") | {"4c": f"def answer_4c(a, b): return {function.answer[0]}"})
    assert lost == {"4c": 2.5}


@pytest.mark.parametrize(
    ("typed", "shown", "solved", "concern"),
    [
        ("adaa", "", "adaa", "'adaa', an id which is not the student's"),
        ("Bob", "bob", "bob", "a classmate's (bob)"),
        ("", "hub-name", "hub-name", "shows the problems of 'hub-name'"),
        ("ada", "adaa", "adaa", "marked were those of 'adaa'"),
        ("ada", "bob", "ada", "marked were the student's own"),
    ],
)
def test_marked_on_what_was_seen_and_the_instructor_is_told(mark, typed, shown, solved, concern):
    sources = right(solved) | {"student": f'student = "{typed}"', "3a": FROM_THE_DATA}
    lost, concerns, _ = mark(sources, shown)
    assert lost == {}
    assert concern in concerns


def test_one_copied_problem_is_listed_with_the_evidence(mark):
    copied = {label: source for label, source in right("bob").items() if label[0] == "3"}
    _, concerns, _ = mark(right("ada") | copied)
    assert re.search(r"fit that of bob\b.*3b is [\d.]+ \(own [\d.]+, other [\d.]+\)", concerns)


def test_missing_key_stops_grading(with_a_set):
    Path("problem-sets/hw3.key").unlink()
    with with_a_set.gradebook() as gradebook, pytest.raises(UserError, match="Restore that file"):
        load_lesson(with_a_set.directory, gradebook, "hw3", with_a_set.config)


def test_students_check_cannot_tell_right_from_wrong(with_a_set, monkeypatch, capsys):
    questions = "".join(json.loads(notebook({}))["cells"][2]["source"]).split('"')[-2]
    monkeypatch.delenv("JUPYTERHUB_USER", raising=False)
    with pytest.raises(ValueError, match="Type your id"):
        qc.problem_set("", questions)
    monkeypatch.setenv("JUPYTERHUB_USER", "Ada")
    problems = qc.problem_set("", questions)
    own = load_set(Path(), "hw3").variants_of("ada")
    assert problems.variants == [variant.without_answers() for variant in own]
    for answer in (own[0].parts[0].answer, 7.0, ..., (0, 25)):
        problems.check("hw3/1a", answer)
    correct, wrong, blank, pair = re.sub(r"as [\d.]+", "", capsys.readouterr().out).splitlines()
    assert correct == wrong and blank == "Not answered yet." and "with a point" in pair
    monkeypatch.setenv("NBGRADER_EXECUTION", "validate")
    with pytest.raises(CheckFailedError):
        problems.check("hw3/1a", ...)
