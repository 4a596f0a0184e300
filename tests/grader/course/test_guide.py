"""Do what the manual says, with the commands and code that it shows."""

import csv
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from queuecraft_grader.course import bundled
from queuecraft_grader.errors import UserError
from queuecraft_grader.notebook.check_cells import grading_of
from tests.grader.small_course import LESSON, MOODLE, archive, graded_cell, saved

DOCS = Path(__file__).parents[3] / "docs"
GUIDE = "".join((DOCS / f"{page}.md").read_text("utf-8") for page in ("teaching", "own-course"))


def blocks(heading, language):
    section = re.search(
        rf"^#+ {heading}\n(.*?)(?=^##+ [A-Z][a-z]|\Z)", GUIDE, re.MULTILINE | re.DOTALL
    )[1]
    return [text.strip() for text in re.findall(rf"```{language}\n(.*?)```", section, re.DOTALL)]


@pytest.fixture
def follow(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def follow(heading):
        [commands] = blocks(heading, "sh")
        for program, *arguments in map(shlex.split, commands.splitlines()):
            {"cd": os.chdir, "queuecraft": run}[program](*arguments)

    return follow


def notebook(step, lesson):
    return nbformat.read(bundled.notebook_path(Path(step), lesson), as_version=4)


def cell(notebook, grade_id):
    return next(cell for cell in notebook.cells if grading_of(cell).get("grade_id") == grade_id)


def handed_in(lesson, **answers):
    work = notebook("release", lesson)
    for grade_id, source in answers.items():
        cell(work, grade_id).source = source
    return nbformat.writes(work).encode()


def column(path, heading):
    return [row[heading] for row in csv.DictReader(Path(path).read_text("utf-8-sig").splitlines())]


def test_from_nothing_to_uploaded_grades(follow):
    follow("Your first assignment")
    [penalty] = blocks("Due dates and late work", "python")
    with Path("nbgrader_config.py").open("a") as config:
        config.write(penalty + "\n")
    master = notebook("source", "06-mm1")
    points = sum(grading_of(cell).get("points", 0) for cell in master.cells)
    percent = 100 * grading_of(cell(master, "overflow-check"))["points"] / points
    work = handed_in("06-mm1", overflow=cell(master, "overflow").source)
    archive({f"X_{n}_assignsubmission_file/a.ipynb": work for n in (501, 502)}, "submissions.zip")
    saved(MOODLE.replace("2026", "2027"), "grades.csv")

    follow("From download to grades")
    assert column("upload.csv", "Grade") == [f"{percent:.2f}", f"{0.9 * percent:.2f}", ""]
    follow("See how the class did")
    assert "2 graded of 3 students" in Path("reports/06-mm1.html").read_text("utf-8")
    for heading in ("Mark the written answers", "Extensions", "Totals"):
        follow(heading)
    assert column("totals.csv", "total_percent") == [f"{percent:.2f}"] * 2 + ["0.00"]


def test_a_course_of_ones_own(follow, run):
    follow("Pick lessons")
    assert bundled.lessons_in(Path("source")) == ["00-start-here", "06-mm1"]

    master, path = notebook("source", "06-mm1"), Path("source/06-mm1/06-mm1.ipynb")
    [cell(master, "overflow-check").source] = blocks("Change points", "python")
    nbformat.write(master, path)
    with pytest.raises(UserError, match="Make the two agree"):
        run("release", "06-mm1")
    cell(master, "overflow-check").metadata.nbgrader.points = 5

    declaration, answer, check = blocks("Add an exercise", "python")
    [setup] = blocks("Add a lesson", "python")
    own = new_notebook(cells=[graded_cell(new_code_cell, setup, "setup")], metadata=master.metadata)
    for lesson, book in {"06-mm1": master, "30-idle": own}.items():
        book.cells += [
            graded_cell(new_code_cell, answer, "idle", solution=True),
            graded_cell(new_code_cell, check.replace("06-mm1", lesson), "idle-check", points=2),
        ]
        folder = Path("source", lesson)
        folder.mkdir(exist_ok=True)
        (folder / "exercises.py").write_text(declaration.replace("06-mm1", lesson))
        nbformat.write(book, folder / f"{lesson}.ipynb")
    follow("Add a lesson")
    run("release", "06-mm1")
    assert Path("release/06-mm1/exercises.py").read_text() == declaration

    run("roster", saved("id\nright\nwrong\n"))
    overflow = {"overflow": cell(master, "overflow").source}
    for lesson, more, scores in (
        ("06-mm1", overflow, ["7.00", "5.00"]),
        ("30-idle", {}, ["2.00", "0.00"]),
    ):
        answers = {"right": answer, "wrong": answer.replace("1 - ", "")}
        work = {f"{id}.ipynb": handed_in(lesson, idle=idle, **more) for id, idle in answers.items()}
        run("collect", lesson, archive(work))
        run("grade", lesson, "--no-feedback")
        run("export", lesson, "--output", "grades.csv")
        assert column("grades.csv", "score") == scores
        run("report", lesson)
        assert "share of time spent busy" in Path(f"reports/{lesson}.html").read_text("utf-8")


def test_init_again_keeps_every_change(follow, run):
    follow("Pick lessons")
    shutil.rmtree("source/00-start-here")
    for path in ("source/06-mm1/06-mm1.ipynb", "nbgrader_config.py", ".gitignore"):
        Path(path).write_text(Path(path).read_text("utf-8") + "\n\n", "utf-8")

    def files():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    before = files()
    assert "00-start-here" in run("init", ".")
    assert files() == before
    run("init", ".", "--lesson", "0", "--lesson", "6")
    assert before.items() < files().items()


def test_a_release_that_fails_leaves_the_last_one(graded, run):
    before, master = notebook("release", LESSON), notebook("source", LESSON)
    master.cells.append(graded_cell(new_code_cell, "assert True", "new", points=1))
    nbformat.write(master, bundled.notebook_path(Path("source"), LESSON))
    with pytest.raises(UserError, match=r"Cannot add or remove cells.*amend void"):
        run("release", LESSON)
    assert notebook("release", LESSON) == before


def test_git_ignores_the_files_that_the_manual_has_you_save(small_course):
    pages = ("teaching", "lms", "problem-sets", "papers-and-quizzes")
    manual = "".join((DOCS / f"{page}.md").read_text("utf-8") for page in pages)
    saved_here = sorted(set(re.findall(r"(?<= )\w+\.(?:csv|xlsx|zip|xml)\b", manual)))
    assert {"key.csv", "marks.xlsx", "submissions.zip", "midterm.xml"} <= set(saved_here)
    subprocess.run(["git", "init", "--quiet"], check=True)
    asked = ["git", "check-ignore", *saved_here, f"source/{LESSON}/data.csv"]
    assert subprocess.check_output(asked, text=True).split() == saved_here


def test_an_exercise_that_is_not_declared_is_given_its_place(small_course, run):
    master = notebook("source", LESSON)
    check = f'qc.check("{LESSON}/idle", idle, points=1)'
    master.cells.append(graded_cell(new_code_cell, check, "idle-check", points=1))
    nbformat.write(master, bundled.notebook_path(Path("source"), LESSON))
    with pytest.raises(UserError, match=f"declared in {LESSON}/exercises.py, and its id begins"):
        run("release", LESSON)


def test_a_forgotten_zone_quotes_the_sheet(graded, run):
    with pytest.raises(UserError, match="'Monday, 2 March 2026, 9:15 PM' has no time zone"):
        run("collect", LESSON, archive({"student01.ipynb": b"{}"}), "--sheet", saved(MOODLE))


def test_a_late_joiner_needs_a_fresh_sheet(graded, run):
    download = archive({"student01.ipynb": b"{}", "new_104_7_a.ipynb": b"{}"})
    assert "a fresh --sheet" in run("collect", LESSON, download)
