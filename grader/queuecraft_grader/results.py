"""How each student stands in a lesson, according to nbgrader's gradebook and folders."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from typing import Any

from nbgrader.api import Grade, Gradebook, SubmittedAssignment, SubmittedNotebook
from traitlets import TraitError

from queuecraft_grader.course import CONFIG_FILE, Course
from queuecraft_grader.errors import UserError
from queuecraft_grader.judge.marks import assign_penalties, read_marks
from queuecraft_grader.judge.notes import Notes, lesson_notes
from queuecraft_grader.lms.filing import Pigeonhole
from queuecraft_grader.releasing import released_assignment


class Status(StrEnum):
    GRADED = "graded"
    NOT_GRADED = "not graded yet"
    FAILED = "could not be graded"
    SET_ASIDE = "set aside"
    ABSENT = "handed in nothing"


@dataclass(frozen=True)
class Mark:
    """The score of one graded cell."""

    notebook: str
    cell: str
    score: float
    points: float
    blank: bool  # a written answer left as it was handed out
    unmarked: bool  # a written answer that nobody has read
    to_review: bool  # has a score, which nbgrader asks a person to confirm


@dataclass(frozen=True)
class Result:
    student: str
    first_name: str
    last_name: str
    email: str
    status: Status
    marks: list[Mark] = field(default_factory=list)
    penalty: float = 0
    submitted_at: datetime | None = None
    seconds_late: float = 0
    marked_late: bool = False  # by Canvas, with no time known
    has_work_aside: bool = False
    concerns: tuple[str, ...] = ()  # why grading failed, or why Formgrader's flag is up

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def raw_score(self) -> float:
        return sum(mark.score for mark in self.marks)

    @property
    def score(self) -> float:
        return max(0.0, self.raw_score - self.penalty)

    @property
    def unmarked(self) -> int:
        return sum(mark.unmarked for mark in self.marks)


@dataclass(frozen=True)
class LessonResults:
    lesson: str
    points: float
    due: datetime | None
    students: list[Result]

    def with_status(self, status: Status) -> list[Result]:
        return [result for result in self.students if result.status is status]


def lesson_results(course: Course, lesson: str) -> LessonResults:
    """Everyone on the roster or with a submission, in order of id, with penalties up to date."""
    with course.gradebook() as gradebook:
        assignment = released_assignment(gradebook, lesson)
        # nbgrader sets a penalty while it autogrades: before written answers are marked, and
        # often before an extension is granted.
        try:
            assign_penalties(gradebook, read_marks(gradebook, lesson), course.config)
        except (TraitError, ImportError) as error:
            raise UserError(f"The late penalty in {CONFIG_FILE} is not usable: {error}") from error
        marks, flagged = _marks(gradebook, assignment), _flagged(gradebook, assignment)
        notes = lesson_notes(course.directory, lesson)
        entries = {entry.student_id: entry for entry in gradebook.assignment_submissions(lesson)}
        students = {student.id: student for student in gradebook.students}
        handed_in = {
            path.parent.name for path in course.folder("submitted").glob(f"[!.]*/{lesson}")
        }
        results = []
        for id in sorted(students.keys() | handed_in):
            work = Pigeonhole(course, id, lesson)
            result = _result(id, students.get(id), entries.get(id), marks[id], work)
            results.append(_with_concerns(result, notes.get(id, Notes(id, lesson)), id in flagged))
        return LessonResults(lesson, assignment.max_score, assignment.duedate, results)


def _with_concerns(result: Result, notes: Notes, is_flagged: bool) -> Result:
    """Whatever score the gradebook has for work that failed is not that work's score."""
    if notes.failure:
        return replace(result, status=Status.FAILED, marks=[], penalty=0, concerns=notes.reasons)
    if is_flagged and result.status is Status.GRADED:
        return replace(result, concerns=notes.concerns or ("Flagged in Formgrader.",))
    return result


def _flagged(gradebook: Gradebook, assignment: Any) -> set[str]:
    rows = (
        gradebook.db.query(SubmittedAssignment.student_id)
        .join(SubmittedNotebook, SubmittedAssignment.id == SubmittedNotebook.assignment_id)
        .filter(SubmittedAssignment.assignment_id == assignment.id, SubmittedNotebook.flagged)
    )
    return {student for (student,) in rows}


def _marks(gradebook: Gradebook, assignment: Any) -> dict[str, list[Mark]]:
    """One query for the whole class: walking nbgrader's objects takes several a student."""
    rows = (
        gradebook.db.query(
            SubmittedAssignment.student_id,
            Grade.cell_id,
            Grade.score,
            Grade.auto_score,
            Grade.manual_score,
            Grade.needs_manual_grade,
        )
        .select_from(Grade)
        .join(SubmittedNotebook, SubmittedNotebook.id == Grade.notebook_id)
        .join(SubmittedAssignment, SubmittedAssignment.id == SubmittedNotebook.assignment_id)
        .filter(SubmittedAssignment.assignment_id == assignment.id)
    )
    marks = defaultdict(list)
    cells = {}
    for notebook in assignment.notebooks:
        answers = {cell.name for cell in notebook.solution_cells}
        for cell in (*notebook.grade_cells, *notebook.task_cells):
            cells[cell.id] = notebook.name, cell.name, cell.max_score, cell.name in answers
    for student, cell_id, score, automatic, manual, flagged in rows:
        notebook, name, points, is_written = cells[cell_id]
        blank, unmarked = is_written and automatic == 0, automatic is None and manual is None
        marks[student].append(
            Mark(notebook, name, score, points, blank, unmarked, flagged and not unmarked)
        )
    return marks


def _result(id: str, student: Any, entry: Any, marks: list[Mark], work: Pigeonhole) -> Result:
    first, last, email = (
        getattr(student, detail, None) or "" for detail in ("first_name", "last_name", "email")
    )
    if entry is None or not work.is_graded:
        status = Status.SET_ASIDE if work.has_work_aside else Status.ABSENT
        handed_in = entry is not None or work.submitted.exists()
        return Result(id, first, last, email, Status.NOT_GRADED if handed_in else status)
    return Result(
        id,
        first,
        last,
        email,
        Status.GRADED,
        marks,
        penalty=entry.late_submission_penalty or 0.0,
        submitted_at=entry.timestamp,
        seconds_late=entry.total_seconds_late if entry.assignment.duedate else 0,
        marked_late=work.receipt.marked_late and entry.timestamp is None,
        has_work_aside=work.has_work_aside,
    )
