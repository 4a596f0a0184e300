"""How each student stands in a lesson, according to nbgrader's gradebook and folders."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum

from sqlalchemy import select

from queuecraft_grader.course.folder import Course, lesson_files, students_in
from queuecraft_grader.course.release import released_assignment
from queuecraft_grader.errors import UserError
from queuecraft_grader.judge.lesson import digest, tests_digest
from queuecraft_grader.judge.limits import Limits
from queuecraft_grader.judge.notes import Notes
from queuecraft_grader.records.decisions import Decisions
from queuecraft_grader.records.marks import STUDENTS, Mark, Marks, graded_cells
from queuecraft_grader.records.masters import recorded_masters
from queuecraft_grader.records.notes import read_notes
from queuecraft_grader.records.penalties import LatePolicy, settled_marks
from queuecraft_grader.records.pigeonhole import Pigeonhole

FLAGGED = "Flagged in Formgrader."


class Status(StrEnum):
    GRADED = "graded"
    NOT_GRADED = "not graded yet"
    STALE = "graded before the lesson changed"
    WITHDRAWN = "withdrawn"
    DROPPED = "dropped the course"
    FAILED = "could not be graded"
    SET_ASIDE = "set aside"
    ABSENT = "handed in nothing"


@dataclass(frozen=True)
class Result:
    """Where one student stands. Only work that is graded has marks."""

    student: str
    first_name: str
    last_name: str
    email: str
    status: Status
    notebooks: list[Marks] = field(default_factory=list)
    marked_late: bool = False  # by Canvas, with no time known
    has_work_aside: bool = False
    concerns: tuple[str, ...] = ()  # why grading failed, or why Formgrader's flag is up
    doubts: tuple[str, ...] = ()  # what else a person should know, in words that others may share

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def filed_under(self) -> str:
        """The id in the folders' names, which is another if two ids were joined."""
        return self.notebooks[0].student if self.notebooks else self.student

    @property
    def marks(self) -> list[Mark]:
        return [mark for notebook in self.notebooks for mark in notebook.cells.values()]

    @property
    def raw_score(self) -> float:
        return sum(notebook.earned for notebook in self.notebooks)

    @property
    def penalty(self) -> float:
        return sum(notebook.taken for notebook in self.notebooks)

    @property
    def score(self) -> float:
        return sum(notebook.total for notebook in self.notebooks)

    @property
    def unmarked(self) -> int:
        return sum(mark.unmarked for mark in self.marks)

    @property
    def penalty_by_hand(self) -> bool:
        return any(n.penalty_by_hand and not n.is_waived for n in self.notebooks)

    @property
    def submitted_at(self) -> datetime | None:
        return self.notebooks[0].submitted_at if self.notebooks else None

    @property
    def seconds_late(self) -> float:
        return self.notebooks[0].seconds_late if self.notebooks else 0


@dataclass(frozen=True)
class LessonResults:
    lesson: str
    questions: dict[str, float]  # the points of each graded cell that counts, by `Mark.key`
    due: datetime | None
    students: list[Result]

    @property
    def points(self) -> float:
        return sum(self.questions.values())

    def with_status(self, status: Status) -> list[Result]:
        return [result for result in self.students if result.status is status]

    def require_grades(self) -> list[Result]:
        if graded := self.with_status(Status.GRADED):
            return graded
        if self.with_status(Status.STALE):
            problem = f"The tests, points or files of {self.lesson} have changed: grade it again."
        elif self.with_status(Status.WITHDRAWN):
            problem = f"The graded work on {self.lesson} is no longer in submitted/: put it back."
        else:
            problem = f"Nothing is graded in {self.lesson} yet."
        raise UserError(f"{problem} Run `queuecraft grade {self.lesson}`.")


@dataclass(frozen=True)
class _Terms:
    """What a score must be for, if it is to count."""

    tests: str
    files: str
    limits: Limits
    needs_a_time: bool
    decided: Decisions


def lesson_results(course: Course, lesson: str, marks: list[Marks] | None = None) -> LessonResults:
    """Everyone on the roster or with a submission, in order of id, with penalties up to date.

    `marks` are the lesson's `settled_marks`, from a caller that has just read them.
    """
    directory = course.directory
    with course.gradebook() as gradebook:
        assignment = released_assignment(gradebook, lesson)
        decided, due = Decisions.on(gradebook, lesson), assignment.duedate
        cells = {
            f"{book}/{name}": p for book, name, p, _ in graded_cells(gradebook, lesson).values()
        }
        questions = {key: points for key, points in cells.items() if key not in decided.void}
        terms = _Terms(
            tests_digest(recorded_masters(assignment)),
            digest(lesson_files(directory, lesson)),
            Limits.from_settings(course.config.Judge),
            due is not None and LatePolicy(course.config).penalises,
            decided,
        )
        if marks is None:
            marks = settled_marks(directory, gradebook, lesson)
        details = select(STUDENTS.c["id", "first_name", "last_name", "email"])
        people = {id: [text or "" for text in rest] for id, *rest in gradebook.db.execute(details)}
    notebooks = defaultdict(list)
    for found in marks:
        notebooks[found.student].append(found)
    by_person = defaultdict(list)
    for id in sorted({*people, *students_in(directory, "submitted", lesson)}):
        person = decided.person(id)
        first, last, email = people.get(person, ("", "", ""))
        absent = Result(person, first, last, email, Status.ABSENT)
        work = Pigeonhole(directory, id, lesson)
        if person in decided.dropped:
            by_person[person] = [(work, replace(absent, status=Status.DROPPED))]
        else:
            by_person[person].append((work, _result(absent, notebooks[id], work, terms)))
    return LessonResults(lesson, questions, due, [_latest(by_person[p]) for p in sorted(by_person)])


def _latest(found: list[tuple[Pigeonhole, Result]]) -> Result:
    """Of the work under two ids that were joined, the later counts, as a resubmission would."""
    rivals = [pair for pair in found if pair[1].status not in (Status.ABSENT, Status.WITHDRAWN)]
    if len(rivals) < 2:
        return (rivals or found)[0][1]
    work, result = max(
        rivals, key=lambda pair: (pair[0].time or datetime.min, pair[0].student == pair[1].student)
    )
    both = f"Handed in under two ids. The work of {work.student} counts; withdraw one to settle it"
    return replace(result, doubts=(*result.doubts, both))


def _result(absent: Result, notebooks: list[Marks], work: Pigeonhole, terms: _Terms) -> Result:
    """Whatever score the gradebook has is this work's only if the status is GRADED."""
    if not work.submitted.exists():
        if work.has_work_aside:
            return replace(absent, status=Status.SET_ASIDE)
        if any(not mark.unmarked for found in notebooks for mark in found.cells.values()):
            gone = "Graded, but the work is no longer in submitted/, so it has no score"
            return replace(absent, status=Status.WITHDRAWN, doubts=(gone,))
        return absent
    if work.is_withdrawn(terms.decided, terms.limits):
        return replace(absent, status=Status.WITHDRAWN)
    notes = read_notes(work.notes) or Notes("", "")
    if notes.failure:
        return replace(absent, status=Status.FAILED, concerns=notes.reasons)
    if not notebooks or not work.is_graded(notes, terms.limits):
        return replace(absent, status=Status.NOT_GRADED)
    if (notes.tests or work.graded_tests()) != terms.tests or notes.files not in ("", terms.files):
        old = "Graded before the lesson's tests, points or files changed, so it has no score"
        return replace(absent, status=Status.STALE, doubts=(old,))
    is_flagged = any(notebook.flagged for notebook in notebooks)
    result = replace(
        absent,
        status=Status.GRADED,
        notebooks=notebooks,
        marked_late=work.receipt.marked_late and notebooks[0].submitted_at is None,
        has_work_aside=work.has_work_aside,
        concerns=(notes.concerns or (FLAGGED,)) if is_flagged else (),
    )
    return replace(result, doubts=tuple(_doubts(result, notes, work, terms)))


def _doubts(result: Result, notes: Notes, work: Pigeonhole, terms: _Terms) -> Iterator[str]:
    for mark in result.marks:
        if mark.is_too_high:
            yield f"The mark for {mark.cell} is too high, and counts as {mark.points:g}, its points"
        elif mark.to_review and mark.cell not in notes.unscored:
            yield f"The mark for {mark.cell} is from before a change. Confirm it, or mark again"
    # Canvas gives no time, and says which work is late.
    is_timed = result.submitted_at or work.receipt.attachment
    is_settled = result.penalty_by_hand or result.notebooks[0].is_waived
    if terms.needs_a_time and not (is_timed or is_settled):
        yield "No time of submission is known, so no late penalty could be worked out"
    if work.receipt.remark:
        yield work.receipt.remark
