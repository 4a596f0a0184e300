"""Commands for the run of a term: extensions, marking, totals and newer lessons."""

import math
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from queuecraft_grader.cli.lms import Encoding, Lesson
from queuecraft_grader.cli.printing import counted, echo_list
from queuecraft_grader.errors import UserError

if TYPE_CHECKING:
    from queuecraft_grader.course import Course

app = typer.Typer()
PANEL = "Through the term"


@app.command(rich_help_panel=PANEL)
def mark(
    lesson: Lesson,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the answers to this .xlsx or .csv.")
    ] = None,
    question: Annotated[
        str | None, typer.Option(metavar="ID", help="With --output: only this question.")
    ] = None,
    sheet: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the marks from this filled-in sheet.")
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Mark written answers in a spreadsheet: write it with --output, take it back with --sheet.

    The sheet has the marking guide beside each answer. A mark for work that has changed since is
    not taken.
    """
    from queuecraft_grader.course import Course
    from queuecraft_grader.lms.sheets.sheet import read_sheet
    from queuecraft_grader.term.marking_sheet import import_marks, write_marking_sheet

    course = Course.here()
    [lesson] = course.lessons(lesson)
    if output and not sheet:
        if _spreadsheet(output, course).exists():
            raise UserError(f"{output} exists, and may hold marks. Give the new one another name.")
        count = write_marking_sheet(course, lesson, output, question)
        typer.echo(f"Wrote {counted(count, 'answer')} to {output}. Fill in mark and comment, then:")
        typer.echo(f"  queuecraft mark {lesson} --sheet {output}")
    elif sheet and not output:
        table = read_sheet(sheet, encoding)
        taken = import_marks(course, lesson, table)
        typer.echo("\n".join([*table.notes, f"Took {counted(taken.taken, 'row')} from {sheet}."]))
        for remark, rows in taken.remarks.items():
            echo_list(remark, rows)
        typer.echo(f"Next, to bring the feedback pages up to date: queuecraft grade {lesson}")
    else:
        raise UserError("Give --output FILE to write a sheet, or --sheet FILE to take one back.")


@app.command(rich_help_panel=PANEL)
def totals(
    output: Annotated[Path, typer.Option(metavar="FILE", help="The .csv or .xlsx to write.")],
    weights: Annotated[
        list[str] | None,
        typer.Option(
            "--weight",
            metavar="LESSON=N",
            help="May be repeated. Other lessons then weigh 1, and 0 leaves one out. "
            "Default: each weighs its points.",
        ),
    ] = None,
    drop_lowest: Annotated[
        int, typer.Option(metavar="N", min=0, help="Leave out each student's N worst lessons.")
    ] = 0,
    missing_as_zero: Annotated[
        bool, typer.Option("--missing-as-zero", help="Count missing work as 0. Default: omit it.")
    ] = False,
    by_question: Annotated[
        bool, typer.Option("--by-question", help="Add a column for every question.")
    ] = False,
) -> None:
    """Write a row for each student, over every lesson on which anyone has handed in."""
    from queuecraft_grader.course import Course
    from queuecraft_grader.course.folder import students_in
    from queuecraft_grader.lms.sheets.write_sheet import write_table
    from queuecraft_grader.records.results import lesson_results
    from queuecraft_grader.term.totals import Scheme, as_rows, totals_of

    course = Course.here()
    _spreadsheet(output, course)
    scheme = Scheme(dict(_weight(w, course) for w in weights or ()), drop_lowest, missing_as_zero)
    with course.gradebook() as gradebook:
        graded = {a.name: a.num_submissions for a in gradebook.assignments}
    handed_in = {n for n in graded if graded[n] or students_in(course.directory, "submitted", n)}
    names = sorted(n for n in {*handed_in, *scheme.weights} if scheme.weights.get(n) != 0)
    if not names:
        raise UserError("Nobody has handed in any lesson that counts, so there are no totals.")
    lessons = [lesson_results(course, name) for name in names]
    found = totals_of(lessons, scheme)
    write_table(output, as_rows(found, lessons, by_question))
    typer.echo(f"Wrote {counted(len(found), 'student')} to {output}.")
    echo_list("Weights", [f"{lesson.lesson} {scheme.weight(lesson):g}" for lesson in lessons])
    remarks = defaultdict(list)
    for total in found:
        for remark in total.remarks:
            remarks[remark].append(total.person.student)
    for remark in sorted(remarks):
        echo_list(remark, remarks[remark])


def _weight(typed: str, course: "Course") -> tuple[str, float]:
    lesson, _, number = typed.rpartition("=")
    try:
        weight = float(number.removesuffix("%").replace(",", "."))
    except ValueError:
        weight = math.nan
    if not lesson or not 0 <= weight < math.inf:
        raise UserError(f"--weight {typed} must be a lesson and a number, as in --weight 06-mm1=2.")
    return course.lessons(lesson)[0], weight


def _spreadsheet(output: Path, course: "Course") -> Path:
    if output.suffix.lower() not in (".csv", ".xlsx"):
        raise UserError(f"--output {output} must end in .csv or .xlsx.")
    course.require_private(output)
    return output


@app.command(rich_help_panel=PANEL)
def upgrade(
    lessons: Annotated[
        list[str] | None,
        typer.Argument(metavar="[LESSON]...", help="Default: all that are not released."),
    ] = None,
    take: Annotated[bool, typer.Option("--take", help="Replace the masters.")] = False,
) -> None:
    """See which lessons have a newer text in this version of queuecraft, and take it.

    A master that you have edited, or on which students have handed in, is never replaced.
    """
    from queuecraft_grader.course import Course, bundled
    from queuecraft_grader.term.upgrade import EARLIER, State, states, take_newer

    course = Course.here()
    found = states(course)
    if lessons:
        found = {n: found[n] for n in (bundled.match_lesson(t, list(found)) for t in lessons)}
    allowed = (State.NEWER, State.RELEASED) if lessons else (State.NEWER,)
    ready = [name for name, state in found.items() if state in allowed]
    for name in ready if take else ():
        take_newer(course, name)
        del found[name]
    for state in State:
        echo_list(state, [name for name in found if found[name] is state])
    if State.EDITED in found.values():
        typer.echo(f"To carry changes over by hand, find the newer masters in {bundled.SOURCE}")
    if ready and take:
        echo_list(f"Replaced, with the old ones kept in {EARLIER}/", ready)
        typer.echo("Next: queuecraft release LESSON")
    elif ready:
        typer.echo(f"To take {counted(len(ready), 'newer text')}, add --take.")
