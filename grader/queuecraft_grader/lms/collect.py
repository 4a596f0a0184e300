"""Take a download in: match its files to students, and file them where nbgrader looks."""

import tempfile
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from queuecraft_grader.course import Course
from queuecraft_grader.course.dates import read_zone
from queuecraft_grader.course.release import released_assignment
from queuecraft_grader.errors import UserError
from queuecraft_grader.lms import times
from queuecraft_grader.lms.downloads.arrival import Arrival
from queuecraft_grader.lms.downloads.file_work import Filer, Outcome
from queuecraft_grader.lms.downloads.owners import Owned
from queuecraft_grader.lms.downloads.recognise_notebooks import Recogniser, UnclearError
from queuecraft_grader.lms.downloads.sort_files import sort_files
from queuecraft_grader.lms.downloads.uploads import Download
from queuecraft_grader.lms.enrol import Enrolment, enrol
from queuecraft_grader.lms.roster import Roster
from queuecraft_grader.lms.sheets.sheet import Sheet
from queuecraft_grader.records.decisions import Decisions


@dataclass
class Collection:
    """What became of a download."""

    outcomes: dict[str, Outcome] = field(default_factory=dict)  # by student
    unclear: dict[str, str] = field(default_factory=dict)  # by student: why it was set aside
    unmatched: list[tuple[str, str]] = field(default_factory=list)  # a file, and why
    enrolment: Enrolment | None = None
    remarks: dict[str, list[str]] = field(default_factory=dict)  # the students that each is about

    def remark(self, message: str, *students: str) -> None:
        self.remarks.setdefault(message, []).extend(students)


def collect(
    course: Course,
    lesson: str,
    path: Path,
    sheet: Sheet | None = None,
    zone: str | None = None,
    late_days: float | None = None,
    most_megabytes: float = 2000,
    force: bool = False,
) -> Collection:
    """File the work in `path`. Everything that can stop the command is checked first.

    `sheet` adds its people to the roster, and may give their times and extensions in `zone`.
    Work that Canvas marks as late counts as `late_days` late, if no time is known.
    `force` takes work in even if it seems older than what is there, and a new time for old work.
    """
    if path.resolve().is_relative_to(course.folder("submitted").resolve()):
        raise UserError(f"{path} is where collect puts work. Copy it to another folder first.")
    if zone:
        read_zone(zone)
    found = Collection()
    with course.gradebook() as gradebook, tempfile.TemporaryDirectory() as scratch:
        due = released_assignment(gradebook, lesson).duedate
        if late_days is not None and due is None:
            raise UserError(f"--late-days needs a due date: queuecraft release {lesson} --due ...")
        estimate = None if late_days is None else due + timedelta(days=late_days)
        download = Download(path, Path(scratch), most_megabytes)
        found.enrolment = enrol(gradebook, sheet, lesson) if sheet else None
        people = found.enrolment.ids if found.enrolment else {}
        roster = Roster(gradebook)
        participants = {person.participant: id for person, id in people.items()}
        participants.pop("", None)
        work, found.unmatched = sort_files(download, roster, participants, lesson)
        recogniser = Recogniser(course, lesson)
        recogniser.require_this_lesson(work.values())
        rows = {id: person.row for person, id in people.items()}
        said = _Statements(sheet, rows, work, zone, are_times_wanted=bool(due or zone))
        gradebook.db.commit()
        times.grant(gradebook, lesson, said.extensions)
        found.remark("Extension taken from Moodle", *said.extensions)

        own_dues = Decisions.on(gradebook, lesson).due
        graded = {entry.student_id: entry for entry in gradebook.assignment_submissions(lesson)}
        for id, files in sorted(work.items()):
            student, filer = roster.person(id), _filer(course, roster, id, lesson)
            before, entry = filer.time, graded.get(filer.student)
            try:
                notebooks = recogniser.choose(files)
            except UnclearError as error:
                arrival, outcome = said.arrival(id, files), Outcome.UNCHANGED
                if filer.set_aside(files, arrival, estimate, force):
                    found.unclear[student] = str(error)
                    continue
            else:
                arrival = said.arrival(id, list(notebooks.values()))
                outcome = filer.file(notebooks, files, arrival, estimate, force)
            found.outcomes[student] = outcome
            if entry and (filer.time != before or outcome is Outcome.REPLACED):
                entry.timestamp = filer.time
                gradebook.db.commit()
            own_due = due and max(entry.duedate if entry else due, own_dues.get(student, due))
            for message in _remarks(filer.arrival, arrival, before, outcome, own_due):
                found.remark(message, student)
            if student in roster.dropped:
                found.remark("Dropped from the course, so filed and given no grade", student)
        others = sorted(roster.present - set(map(roster.person, work)))
        absent = [id for id in others if not _filer(course, roster, id, lesson).submitted.exists()]
        found.remark("Nothing handed in", *absent)
    return found


class _Statements:
    """What the sheet and the files' names say of each student. Reading it may fail, so is first."""

    def __init__(
        self,
        sheet: Sheet | None,
        rows: dict[str, int],
        work: dict[str, list[Owned]],
        zone: str | None,
        are_times_wanted: bool,
    ) -> None:
        self.extensions: dict[str, datetime] = {}
        self._drafts: dict[str, bool] = {}
        self._times: dict[Any, times.Stated | None] = {}  # by student, or by Blackboard's attempt
        if sheet and sheet.system == "Moodle":
            self._drafts = {id: times.state_in(sheet, row).is_draft for id, row in rows.items()}
        if not are_times_wanted:
            return
        if sheet:
            self._times = {id: times.submitted_in(sheet, row, zone) for id, row in rows.items()}
            ends = {id: times.extension_in(sheet, row, zone) for id, row in rows.items()}
            self.extensions = {id: end for id, end in ends.items() if end}
        for id, files in work.items():
            for file in filter(lambda file: file.attempt, files):
                self._times[id, file.attempt] = times.read_stated(
                    file.attempt, zone, str(file.upload)
                )

    def arrival(self, student: str, files: list[Owned]) -> Arrival:
        attempt = max(file.attempt for file in files)
        stated = self._times.get((student, attempt) if attempt else student)
        return Arrival.of(files, stated, self._drafts.get(student))


def _filer(course: Course, roster: Roster, id: str, lesson: str) -> Filer:
    """Work goes to the id that stays, unless this lesson's is filed, and marked, under another."""
    person = roster.person(id)
    ids = [id, person, *(old for old, kept in roster.joined.items() if kept == person)]
    filers = [Filer(course.directory, each, lesson) for each in dict.fromkeys(ids)]
    used = (filer for filer in filers if filer.submitted.exists() or filer.has_work_aside)
    return next(used, filers[0 if id == person else 1])


def _remarks(
    kept: Arrival, came: Arrival, before: datetime | None, outcome: Outcome, due: datetime | None
) -> list[str]:
    is_replaced, is_same = outcome is Outcome.REPLACED, outcome is Outcome.UNCHANGED
    has_old_time = is_replaced and before and kept.time == before
    remarks = {
        "Replaced, and to be graded again": is_replaced,
        "Older than what is here, so not taken without --force": outcome is Outcome.OLDER,
        "New work with the time of the work that it replaces": has_old_time,
        "Unchanged work with another time, which is taken only with --force": (
            is_same and came.time and came.time != kept.time
        ),
        "Unchanged work whose time was corrected": is_same and before and before != kept.time,
        "Late": kept.time and due and kept.time > due,
        "Marked LATE by Canvas, and not penalised without --late-days": (
            kept.receipt.marked_late and not kept.time
        ),
        kept.receipt.remark: kept.receipt.remark,
    }
    return [message for message, applies in remarks.items() if applies]
