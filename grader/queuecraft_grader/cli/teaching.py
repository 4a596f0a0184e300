"""Commands that set a course up, hand it out and report on it."""

from pathlib import Path
from typing import Annotated

import typer

from queuecraft_grader.cli.lms import Lesson
from queuecraft_grader.cli.printing import counted, echo_list, printable
from queuecraft_grader.errors import UserError

app = typer.Typer()


@app.command(rich_help_panel="Teaching")
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The course folder.")],
    lessons: Annotated[
        list[str] | None,
        typer.Option("--lesson", metavar="LESSON", help="Add only this lesson. May be repeated."),
    ] = None,
) -> None:
    """Make an nbgrader course with the lessons, its config and a private seed.

    No existing file is ever changed. In an existing course, use --lesson to add a lesson.
    """
    from queuecraft_grader.course import bundled
    from queuecraft_grader.course.new_course import init_course

    added = init_course(folder, lessons or None)
    typer.echo(f"{folder}: added {counted(len(added), 'lesson')}, and changed no existing file.")
    left_out = [
        n for n in bundled.lessons_in(bundled.SOURCE) if not (folder / "source" / n).exists()
    ]
    if not lessons:
        echo_list("Not in this course, and can be added with --lesson", left_out)
    typer.echo("Next, in that folder: queuecraft release LESSON")


@app.command(rich_help_panel="Teaching")
def release(
    lesson: Annotated[
        str | None, typer.Argument(help="Such as 06-mm1. Default: all but unreleased sets.")
    ] = None,
    due: Annotated[
        str | None,
        typer.Option(
            metavar="WHEN",
            help='Such as "2026-03-02 23:59 Europe/Berlin" or "2026-03-02 17:00 -0500". '
            '"none" removes the due date.',
        ),
    ] = None,
    timezone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="The zone of a --due that names none.")
    ] = None,
) -> None:
    """Make the students' notebooks in release/ from the masters in source/.

    The master and the blank notebook are then graded, and whatever is off is said.
    """
    from queuecraft_grader.batch.load_lesson import load_lesson
    from queuecraft_grader.batch.try_lesson import faults_of
    from queuecraft_grader.course import Course
    from queuecraft_grader.course.dates import read_moment, show_moment
    from queuecraft_grader.course.release import files_handed_out, release_lesson, set_due_date
    from queuecraft_grader.problem_sets.paths import key_path

    if due is not None and lesson is None:
        raise UserError("--due is for one lesson. Name it, as in: queuecraft release 06-mm1 --due")
    deadline = None
    if due is not None and due.strip().casefold() != "none":
        deadline = read_moment(due, timezone, deadline=True)
    course = Course.here()
    for name in course.lessons(lesson):
        is_out = (course.folder("release") / name).exists()
        if not lesson and not is_out and key_path(course.root, name).exists():
            typer.echo(f"Left out {name}, which may be an exam. Name a problem set to release it.")
            continue
        release_lesson(course, name)
        typer.echo(f"Released {course.folder('release') / name}")
        if due is not None:
            set_due_date(course, name, deadline)
            typer.echo(f"Due {show_moment(deadline)}" if deadline else "No due date")
        echo_list("  Students also get these files", files_handed_out(course, name))
        with course.gradebook() as gradebook:
            loaded = load_lesson(course.directory, gradebook, name, course.config)
        if loaded.is_for_the_judge:
            for fault in faults_of(course.directory, loaded):
                typer.echo(printable(f"  Mend this before you hand it out: {fault}"))
        else:
            typer.echo("  It has no qc.check cell, so it was not tried: use `nbgrader validate`.")


@app.command(rich_help_panel="Teaching")
def report(
    lesson: Lesson,
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The page to write. Default: reports/LESSON.html."),
    ] = None,
) -> None:
    """Write a page on how the class did: scores, misconceptions, and who needs a person."""
    from queuecraft_grader.class_report.page import write_report
    from queuecraft_grader.course import Course

    course = Course.here()
    [lesson] = course.lessons(lesson)
    typer.echo(f"Wrote {write_report(course, lesson, output)}")
    if output and (warning := course.exposure(output)):
        typer.echo(warning)
