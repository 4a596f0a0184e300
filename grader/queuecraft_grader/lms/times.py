"""The times that an LMS states: when work came, and until when a student was allowed."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from nbgrader.api import Gradebook

from queuecraft_grader.course.dates import read_moment
from queuecraft_grader.errors import UserError
from queuecraft_grader.lms.sheets.moodle import State, in_figures, read_state
from queuecraft_grader.lms.sheets.sheet import Sheet
from queuecraft_grader.records.decisions import Decisions, extend


@dataclass(frozen=True)
class Stated:
    """A time in UTC, with the clock's reading and the zone that it was worked out from."""

    time: datetime
    clock: str
    zone: str


def read_stated(written: str, zone: str | None, where: str) -> Stated:
    text = in_figures(written)
    try:
        return Stated(read_moment(text, zone), str(read_moment(text, "UTC")), zone or "")
    except UserError as error:
        raise UserError(f"{where}: {str(error).replace(repr(text), repr(written))}") from error


def submitted_in(sheet: Sheet, row: int, zone: str | None) -> Stated | None:
    written = sheet.cell(row, "submitted")
    return read_stated(written, zone, sheet.where(row)) if any(map(str.isdigit, written)) else None


def state_in(sheet: Sheet, row: int) -> State:
    return read_state(sheet.cell(row, "status"))


def extension_in(sheet: Sheet, row: int, zone: str | None) -> datetime | None:
    written = state_in(sheet, row).extension if sheet.system == "Moodle" else ""
    return read_stated(written, zone, f"{sheet.where(row)}, extension").time if written else None


def grant(gradebook: Gradebook, lesson: str, extensions: Mapping[str, datetime]) -> None:
    """An extension is never shortened: the sheet may be an old one, or a person gave more."""
    decided = Decisions.on(gradebook, lesson)
    for student, due in extensions.items():
        person = decided.person(student)
        if due > decided.due.get(person, datetime.min):
            extend(gradebook, lesson, person, due)
