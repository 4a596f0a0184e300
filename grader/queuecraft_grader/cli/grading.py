"""Commands that grade."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command(rich_help_panel="Grading")
def grade(
    lesson: Annotated[str | None, typer.Argument(help="Such as 06-mm1. Default: all.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="How many at once. Default: one for each core.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Regrade unchanged work too.")] = False,
    feedback: Annotated[bool, typer.Option(help="Write a page for each student.")] = True,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Grade on this Dask cluster.")
    ] = None,
) -> None:
    """Grade submitted/ into autograded/, the gradebook and feedback/."""
    from queuecraft_grader.cli.head_start import start_early
    from queuecraft_grader.course import Course
    from queuecraft_grader.problem_sets.paths import key_path

    course = Course.here()
    is_a_set = lesson is not None and key_path(course.root, lesson).exists()
    start_early(local=not scheduler, figures=not is_a_set)
    from queuecraft_grader.cli.grade_run import grade_course

    if not grade_course(course, course.lessons(lesson), jobs, force, feedback, scheduler):
        raise typer.Exit(1)


@app.command(rich_help_panel="Grading")
def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="A new folder.")] = Path("demo"),
) -> None:
    """Make a course and a sample class, grade it, and say where the feedback is."""
    from queuecraft_grader.cli.demo import run_demo

    if not run_demo(folder):
        raise typer.Exit(1)
