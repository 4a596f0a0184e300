"""Commands that make a problem set, and give its answers."""

from pathlib import Path
from typing import Annotated

import typer

from queuecraft_grader.cli.families import PANEL, family_errors, list_families
from queuecraft_grader.errors import UserError

app = typer.Typer()


@app.command(rich_help_panel=PANEL)
def generate(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="Such as hw3.")] = None,
    topics: Annotated[
        list[str] | None,
        typer.Option("--topic", metavar="LESSON", help="Such as 06-mm1. May be repeated."),
    ] = None,
    families: Annotated[
        list[str] | None,
        typer.Option("--family", metavar="ID", help="A problem from this family. May be repeated."),
    ] = None,
    problems: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=99, help="How many in all. Default: 2 a topic."),
    ] = None,
    level: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=3, help="1 is routine, 3 demanding.")
    ] = None,
    title: Annotated[str, typer.Option(metavar="TEXT", help="Default: the name.")] = "",
    on_paper: Annotated[
        bool, typer.Option("--on-paper", help="Choose no problem that needs a computer.")
    ] = False,
    hold_solutions: Annotated[
        bool, typer.Option("--hold-solutions", help="Keep worked solutions out of the feedback.")
    ] = False,
    file: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="A plan, in place of the flags.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Draw anew a set that has not been released.")
    ] = False,
    list_them: Annotated[bool, typer.Option("--list", help="List the families.")] = False,
) -> None:
    """Make an assignment in source/ that shows each student different problems.

    Its plan is kept in problem-sets/NAME.toml, which is what is read when no flag is given.
    """
    from queuecraft.practice.variants.pages import variant_text
    from queuecraft_grader.cli.head_start import start_early
    from queuecraft_grader.course import Course
    from queuecraft_grader.problem_sets import generate as generating
    from queuecraft_grader.problem_sets.paths import plan_path
    from queuecraft_grader.problem_sets.plan import Plan, read_plan, wishes_for
    from queuecraft_grader.problem_sets.stored import SAMPLE_STUDENT

    if list_them:
        return list_families([*(topics or ()), *(families or ())], level)
    if name is None:
        raise UserError("Name the set, as in: queuecraft generate hw3 --topic 06-mm1")
    start_early(local=False)
    course, plan = Course.here(), read_plan(file) if file else None
    if any([topics, families, problems, level, title, on_paper, hold_solutions]):
        if file:
            raise UserError(f"With --from, say everything in {file}, and give no other flag.")
        if not (topics or families) and (own := plan_path(course.root, name)).exists():
            raise UserError(
                f"To change {name}, edit {own}. Flags make a new plan, and need --topic."
            )
        wishes = wishes_for(topics or [], families or [], problems, level)
        plan = Plan(wishes, title, not hold_solutions, on_paper)
    with family_errors():
        made = generating.generate(course, name, plan, replace)
    typer.echo(f"The set of a student with the id {SAMPLE_STUDENT}:\n")
    for number, variant in enumerate(made.variants_of(SAMPLE_STUDENT), start=1):
        typer.echo(f"Problem {number}\n\n{variant_text(variant)}\n")
    for number, pool in enumerate(made.problems, start=1):
        ids = ", ".join(dict.fromkeys(variant.family for variant in pool))
        typer.echo(f"{number:2}  {ids}: {pool[0].points:g} points, {len(pool)} variants")
    typer.echo(f"Wrote {course.folder('source') / name}, worth {made.points:g} points.")
    typer.echo(f"Its plan and its answers are in {plan_path(course.root, name).parent}.")
    typer.echo(f"Next: queuecraft release {name}")
    typer.echo("If it is an exam, do not release it: use `queuecraft print` or `queuecraft quiz`.")


@app.command(rich_help_panel=PANEL)
def key(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The set.")],
    output: Annotated[Path, typer.Option(metavar="FILE", help="The .csv or .xlsx to write.")],
    students: Annotated[
        list[str] | None,
        typer.Option("--student", metavar="ID", help="May be repeated. Default: the roster."),
    ] = None,
) -> None:
    """Write each student's questions and answers as a table."""
    from queuecraft_grader.cli.head_start import start_early
    from queuecraft_grader.course import Course
    from queuecraft_grader.lms.roster import who
    from queuecraft_grader.lms.sheets.write_sheet import write_table
    from queuecraft_grader.problem_sets.key import key_rows, require_private
    from queuecraft_grader.problem_sets.stored import load_set

    start_early(local=False)
    course = Course.here()
    problem_set, ids = load_set(course.root, Path(name).name), who(course, students)
    require_private(course, output)
    write_table(output, list(key_rows(problem_set, ids)))
    typer.echo(f"Wrote the answers of {len(ids)} student{'s' * (len(ids) > 1)} to {output}.")
