"""Write a lesson's grades: as a table of their own, or into the LMS's sheet."""

from pathlib import Path

from queuecraft_grader.course import Course
from queuecraft_grader.course.dates import show_moment
from queuecraft_grader.errors import UserError
from queuecraft_grader.lms.enrol import identify
from queuecraft_grader.lms.exports import worksheet
from queuecraft_grader.lms.exports.fill_sheet import Filling
from queuecraft_grader.lms.exports.outcome import Export
from queuecraft_grader.lms.roster import Roster
from queuecraft_grader.lms.sheets.sheet import Sheet
from queuecraft_grader.lms.sheets.write_sheet import Value, write_table
from queuecraft_grader.records.results import Status, lesson_results

HEADINGS = [
    *("id", "last_name", "first_name", "email", "score", "max_score", "raw_points"),
    *("late_penalty_points", "submitted_at", "unmarked_answers", "status"),
]


def export(
    course: Course,
    lesson: str,
    output: Path,
    sheet: Sheet | None = None,
    column: str | None = None,
    out_of: float | None = None,
    only_column: bool = False,
    with_comments: bool = False,
) -> Export:
    """Write the grades to `output`. Only a student whose latest work is graded gets one.

    `only_column` leaves out the sheet's other assignments, and the students who get no grade.
    `with_comments` fills in Moodle's feedback comments too.
    """
    _check_options(output, sheet, column, out_of, only_column)
    people, unread, is_another = {}, [], False
    if sheet:
        with course.gradebook() as gradebook:
            roster = Roster(gradebook)
        people = {p: roster.person(id) for p, id in identify(sheet, roster, lesson).items()}
        is_another = worksheet.is_another_assignments(people, roster.participants(lesson))
        if sheet.system == "Moodle" and not is_another:
            unread = worksheet.take_extensions(course, lesson, sheet, people)
    results = lesson_results(course, lesson)
    results.require_grades()
    if not results.points:
        raise UserError(f"{lesson} is worth no points, so it has no grades to export.")
    outcome = Export(results, people)
    _warn_of_unfinished(outcome)
    if sheet is None:
        _write_own_table(outcome, output, out_of or results.points)
        return outcome
    filling = Filling(sheet, outcome, column, out_of)
    if sheet.system == "Moodle":
        if is_another:
            outcome.notes.append(
                f"This seems to be another assignment's worksheet: its identifiers are not those "
                f"with which {lesson} was collected. Its times and extensions were not used."
            )
        else:
            worksheet.compare(course, sheet, outcome, unread)
        if with_comments:
            worksheet.add_comments(filling)
    output.parent.mkdir(parents=True, exist_ok=True)
    filling.write(output, only_column)
    if sheet.system == "Moodle":
        worksheet.advise_on_upload(course, filling)
    return outcome


def _check_options(
    output: Path, sheet: Sheet | None, column: str | None, out_of: float | None, only_column: bool
) -> None:
    # Blackboard calls its tab-separated text .xls.
    is_text = sheet and sheet.tab is None and sheet.path.suffix.lower() == ".xls"
    if output.suffix.lower() not in (".csv", ".tsv", ".txt", ".xlsx", *[".xls"] * bool(is_text)):
        raise UserError(f"--output {output} must end in .csv or .xlsx.")
    if sheet and output.exists() and output.samefile(sheet.path):
        raise UserError(f"--output would overwrite {sheet.path.name}. Give it another name.")
    if (column or only_column) and not sheet:
        option = "--column names" if column else "--only-column keeps"
        raise UserError(f"{option} a column of the --sheet, and there is no --sheet.")
    if out_of is not None and not 0 < out_of < float("inf"):
        raise UserError(f"--out-of is {out_of:g}; it must be a number above 0.")


def _warn_of_unfinished(outcome: Export) -> None:
    for result in outcome.results.students:
        for applies, message in (
            (result.unmarked, "Written answers not yet marked, which count as 0"),
            (result.status is Status.NOT_GRADED, "Handed in but not graded yet, so left out"),
            (result.status is Status.FAILED, "Could not be graded (see the report), so left out"),
            (result.status is Status.GRADED and result.concerns, "Flagged (see the report)"),
            (result.status is Status.SET_ASIDE, "Files set aside by collect, so left out"),
            (result.status is Status.WITHDRAWN and not result.doubts, "Withdrawn, so left out"),
            (result.status is Status.DROPPED, "Dropped from the course, so left out"),
            (result.has_work_aside, "Graded on earlier work, with newer files set aside"),
            (result.marked_late, "Marked late by Canvas, with no penalty taken here"),
            (result.penalty, "Late penalty taken"),
            (result.penalty_by_hand, "Penalty set by hand, and kept"),
            (any(mark.extra_credit for mark in result.marks), "With extra credit"),
            *((True, doubt) for doubt in result.doubts),
        ):
            if applies:
                outcome.warn(message, result.student)


def _write_own_table(outcome: Export, output: Path, out_of: float) -> None:
    rows: list[list[Value]] = [list(HEADINGS)]
    for result in outcome.results.students:
        graded = result.status is Status.GRADED
        score = outcome.scaled(result, out_of) if graded else None
        if score and score > out_of:
            outcome.warn(f"Above the maximum of {out_of:g}", result.student)
        outcome.written += graded
        rows.append(
            [
                *(result.student, result.last_name, result.first_name, result.email),
                score,
                out_of,
                round(result.raw_score, 2) if graded else None,
                round(result.penalty, 2) if graded else None,
                show_moment(result.submitted_at) if result.submitted_at else None,
                str(result.unmarked) if graded else None,
                result.status.value,
            ]
        )
    write_table(output, rows)
    outcome.describe("score", [out_of])
