"""Commands that take work in from an LMS and send grades back."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from queuecraft_grader.cli.printing import counted, echo_list, printable

if TYPE_CHECKING:
    from queuecraft_grader.lms.enrol import Enrolment
    from queuecraft_grader.lms.sheets.sheet import Sheet

app = typer.Typer()

RETURNING = {
    "Canvas": "Upload {} with Re-Upload Submissions, on the assignment's page.",
    "Moodle": 'After the worksheet, upload {} with "Upload multiple feedback files in a zip".',
}
BY_HAND = "{} has a folder for each student. Send each their own."
Lesson = Annotated[str, typer.Argument(metavar="LESSON", help="Such as 06-mm1, 6 or mm1.")]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The sheet's encoding, if not Unicode or cp1252."),
]


@app.command(rich_help_panel="Teaching")
def roster(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV or .xlsx.")],
    encoding: Encoding = None,
) -> None:
    """Load students from an LMS's grade sheet, or from a class list.

    A class list needs a column headed id, username or email. Nobody is ever removed.
    """
    from queuecraft_grader.course import Course
    from queuecraft_grader.lms.enrol import enrol

    course, sheet = Course.here(), _read(file, encoding)
    with course.gradebook() as gradebook:
        enrolment = enrol(gradebook, sheet)
        gradebook.db.commit()
    people = {id: person for person, id in enrolment.ids.items()}
    for id in enrolment.added:
        typer.echo(printable(f"  {id}  {people[id].name}".rstrip()))
    typer.echo(f"{counted(len(people), 'student')} in the sheet, {len(enrolment.added)} new.")
    echo_list("On the roster and not in this sheet, so kept", enrolment.unlisted)
    _tell_changes(enrolment)


@app.command(rich_help_panel="Teaching")
def collect(
    lesson: Lesson,
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A zip, folder or notebook.")],
    sheet: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The LMS's grade sheet, for who is who and when they submitted. "
            "Its students join the roster. Moodle needs it.",
        ),
    ] = None,
    timezone: Annotated[
        str | None,
        typer.Option(
            metavar="ZONE",
            help="The zone of Moodle's or Blackboard's times, such as Europe/Berlin.",
        ),
    ] = None,
    late_days: Annotated[
        float | None,
        typer.Option(
            metavar="N", min=0, max=365, help="Count work that Canvas marks LATE as N days late."
        ),
    ] = None,
    max_mb: Annotated[
        int, typer.Option(metavar="N", min=1, help="The most megabytes to unpack.")
    ] = 2000,
    force: Annotated[
        bool,
        typer.Option(
            "--force", help="Take work that seems older, and new times for unchanged work."
        ),
    ] = False,
    encoding: Encoding = None,
) -> None:
    """Take a Canvas, Moodle or Blackboard download, or a folder, into submitted/.

    Files are matched to students by id. Work that is replaced is kept in submitted/.replaced/.
    """
    from queuecraft_grader.course import Course
    from queuecraft_grader.lms import collect as collecting
    from queuecraft_grader.lms.downloads.file_work import Outcome
    from queuecraft_grader.records.pigeonhole import SET_ASIDE

    course = Course.here()
    [lesson] = course.lessons(lesson)
    table = _read(sheet, encoding) if sheet else None
    found = collecting.collect(course, lesson, path, table, timezone, late_days, max_mb, force)
    counts = Counter(found.outcomes.values())
    tally = ", ".join(f"{counts[outcome]} {outcome}" for outcome in Outcome if counts[outcome])
    typer.echo(f"{lesson}: {counted(counts.total(), 'submission')}{tally and f' ({tally})'}.")
    if found.enrolment:
        if found.enrolment.added:
            typer.echo(f"Added {counted(len(found.enrolment.added), 'student')} to the roster.")
        _tell_changes(found.enrolment)
    for message, students in found.remarks.items():
        echo_list(message, students)
    for student, reason in found.unclear.items():
        typer.echo(printable(f"Set aside in submitted/{SET_ASIDE}/: {student} {reason}."))
    for name, reason in found.unmatched:
        typer.echo(printable(f"Not taken: {name}: {reason}."))
    if found.unclear or found.unmatched:
        typer.echo("To take one in, copy the notebook as <student id>.ipynb and collect that.")
    if any("roster" in reason for _, reason in found.unmatched):
        typer.echo("If someone has joined the class, collect again with a fresh --sheet.")
    typer.echo(f"Next: queuecraft grade {lesson}")


@app.command(rich_help_panel="Teaching")
def export(
    lesson: Lesson,
    output: Annotated[Path, typer.Option(metavar="FILE", help="The .csv or .xlsx to write.")],
    sheet: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The LMS's sheet, to fill in a copy of.")
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(metavar="HEADING", help="The column to fill. Default: the lesson's name."),
    ] = None,
    out_of: Annotated[
        float | None,
        typer.Option(metavar="N", help="Scale grades to N. Default: the sheet's maximum."),
    ] = None,
    only_column: Annotated[
        bool,
        typer.Option(
            "--only-column",
            help="Leave out other assignments, and students with no grade, "
            "so that the upload changes nothing else.",
        ),
    ] = False,
    feedback: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.zip",
            help="Also write everyone's feedback, as Canvas or Moodle takes it in one upload.",
        ),
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Write grades, after late penalties, as a table or into the LMS's own sheet.

    Students who handed in nothing are left blank.
    """
    from queuecraft_grader.course import Course
    from queuecraft_grader.lms import export as exporting
    from queuecraft_grader.lms.exports.addresses import addresses

    course = Course.here()
    [lesson] = course.lessons(lesson)
    for warning in filter(None, (course.exposure(path) for path in (output, feedback) if path)):
        typer.echo(warning)
    if feedback:
        from queuecraft_grader.feedback import bundle

        bundle.check_bundle_path(feedback)
    table = _read(sheet, encoding) if sheet else None
    outcome = exporting.export(
        course, lesson, output, table, column, out_of, only_column, with_comments=bool(feedback)
    )
    typer.echo(f"Wrote {counted(outcome.written, 'grade')} to {output}.")
    for note in outcome.notes:
        typer.echo(printable(note))
    if feedback:
        where = addresses(course, table, outcome)
        count = bundle.write_bundle(course, outcome, where, feedback)
        typer.echo(f"Wrote feedback for {counted(count, 'student')} to {feedback}.")
        outcome.advice.append(RETURNING.get(where.system, BY_HAND).format(feedback))
    for message, students in outcome.warnings.items():
        echo_list(message, students)
    for advice in outcome.advice:
        typer.echo(advice)


def _tell_changes(enrolment: "Enrolment") -> None:
    echo_list("Known already, with a new address", enrolment.readdressed)
    for new, old in enrolment.namesakes.items():
        typer.echo(
            f"{new} is new, and has the name of {old}, who is not in this sheet. "
            f"If they are one student: queuecraft amend join {new} {old}"
        )


def _read(path: Path, encoding: str | None) -> "Sheet":
    from queuecraft_grader.lms.sheets.sheet import read_sheet

    sheet = read_sheet(path, encoding)
    for note in sheet.notes:
        typer.echo(note, err=True)
    return sheet
