"""Check a decision against the course, record it, and say what it has changed."""

import contextlib
from collections.abc import Iterator
from datetime import datetime

from nbgrader.api import Gradebook
from sqlalchemy import select

from queuecraft_grader.course import Course
from queuecraft_grader.course.dates import show_moment
from queuecraft_grader.course.folder import students_in
from queuecraft_grader.course.release import released_assignment
from queuecraft_grader.errors import UserError
from queuecraft_grader.judge.limits import Limits
from queuecraft_grader.records import decisions
from queuecraft_grader.records.decisions import Decisions, decide, match_name
from queuecraft_grader.records.entries import Entries, Kind
from queuecraft_grader.records.marks import STUDENTS, graded_cells, read_marks
from queuecraft_grader.records.penalties import settled_marks
from queuecraft_grader.records.pigeonhole import Pigeonhole

NEXT = "Exports and totals follow at once, and feedback pages at the next `queuecraft grade`."


class Amendments:
    def __init__(self, course: Course, gradebook: Gradebook) -> None:
        self.course, self.gradebook = course, gradebook
        self.said: list[str] = []

    def extend(self, lesson: str, student: str, due: datetime | None, waive: bool) -> None:
        """With neither a date nor a waiver, the class's terms apply again."""
        lesson = self._lesson(lesson)
        student, for_all = self._student(student), self.gradebook.find_assignment(lesson).duedate
        if due and for_all is None:
            raise UserError(f"{lesson} has no due date. Set one: queuecraft release {lesson} --due")
        if due and due < for_all:
            raise UserError(f"That is before the class's due date, {show_moment(for_all)}.")
        with self._showing_the_score(lesson, student):
            if waive:
                decide(self.gradebook, Kind.WAIVED, lesson, student)
                self.said.append(f"{student} takes no late penalty on {lesson}.")
            elif due:
                decisions.extend(self.gradebook, lesson, student, due)
                self.said.append(f"{lesson} is due for {student} at {show_moment(due)}.")
            else:
                for kind in (Kind.DUE, Kind.WAIVED):
                    decide(self.gradebook, kind, lesson, student, None)
                self.said.append(f"{student} has the class's due date and penalty on {lesson}.")
            # This decision is newer than a penalty that was set by hand.
            own = [marks.id for marks in read_marks(self.gradebook, lesson, student)]
            Entries(self.gradebook, Kind.PENALTY, lesson).remove(*own)
            self.gradebook.db.commit()

    def drop(self, student: str, undo: bool) -> None:
        student = self._student(student)
        student = decisions.joined(self.gradebook).get(student, student)
        self._record(Kind.DROPPED, "", student, undo, f"{student} is dropped")

    def join(self, old: str, kept: str, undo: bool) -> None:
        old, kept = self._student(old), self._student(kept)
        if undo:
            self._record(Kind.JOINED, "", old, undo, f"{old} is joined to {kept}")
        else:
            decisions.join(self.gradebook, old, kept)
            self.said += [f"{old} is joined to {kept}.", NEXT]

    def withdraw(self, lesson: str, student: str, undo: bool) -> None:
        lesson, student = self._lesson(lesson), self._student(student)
        joined = decisions.joined(self.gradebook)
        ids = [student, *(old for old in joined if joined[old] == student)]
        places = (Pigeonhole(self.course.directory, id, lesson) for id in ids)
        if not (work := next((place for place in places if place.submitted.exists()), None)):
            raise UserError(f"{student} has handed in nothing for {lesson}.")
        contents = work.contents(Limits.from_settings(self.course.config.Judge))
        what = f"{work.student}'s work on {lesson} is withdrawn"
        self._record(Kind.WITHDRAWN, lesson, work.student, undo, what, contents)

    def void(self, lesson: str, exercise: str, undo: bool) -> None:
        lesson = self._lesson(lesson)
        cells = graded_cells(self.gradebook, lesson).values()
        keys = [f"{notebook}/{name}" for notebook, name, *_ in cells]
        names = {key.removeprefix(f"{lesson}/").removesuffix("-check"): key for key in keys}
        typed = exercise.removeprefix(f"{lesson}/").removesuffix("-check")
        name = match_name(typed, names, "exercise", f"Choose from {', '.join(names)}.")
        self._record(Kind.VOID, lesson, names[name], undo, f"{name} in {lesson} is void")

    def tell_all(self) -> None:
        dropped, joined = decisions.dropped(self.gradebook), decisions.joined(self.gradebook)
        self.said += [f"{student} is dropped." for student in sorted(dropped)]
        self.said += [f"{old} is joined to {kept}." for old, kept in joined.items()]
        for lesson in sorted(assignment.name for assignment in self.gradebook.assignments):
            on = Decisions.on(self.gradebook, lesson)
            self.said += [
                *(f"{lesson} is due for {s} at {show_moment(at)}." for s, at in on.due.items()),
                *(f"{student} takes no late penalty on {lesson}." for student in on.waived),
                *(f"{student}'s work on {lesson} was withdrawn." for student in on.withdrawn),
                *(f"{key} is void." for key in on.void),
            ]
        self.said = self.said or ["No decision is in force."]

    def _record(
        self, kind: Kind, lesson: str, subject: str, undo: bool, what: str, value: object = True
    ) -> None:
        existed = decide(self.gradebook, kind, lesson, subject, None if undo else value)
        if undo and not existed:
            raise UserError(f"There is nothing to undo: it is not so that {what}.")
        self.said += [f"Undone: {what}." if undo else f"{what}. --undo takes that back.", NEXT]

    @contextlib.contextmanager
    def _showing_the_score(self, lesson: str, student: str) -> Iterator[None]:
        def score() -> float:
            found = settled_marks(self.course.directory, self.gradebook, lesson, student)
            return sum(marks.total for marks in found)

        before = score()
        yield
        if (after := score()) != before:
            self.said += [f"Their score goes from {before:.2f} to {after:.2f}.", NEXT]

    def _lesson(self, typed: str) -> str:
        [lesson] = self.course.lessons(typed)
        return str(released_assignment(self.gradebook, lesson).name)

    def _student(self, typed: str) -> str:
        known = set(self.gradebook.db.scalars(select(STUDENTS.c.id)))
        for lesson in self.course.lessons():
            known.update(students_in(self.course.directory, "submitted", lesson))
        advice = "Give their id, not their name. `queuecraft roster FILE` adds a newcomer."
        return match_name(typed, known, "student", advice)
