"""Commands that take a problem set out of Jupyter: onto paper, or into an LMS's quiz."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from queuecraft_grader.cli.families import PANEL
from queuecraft_grader.cli.printing import counted, echo_list
from queuecraft_grader.errors import UserError

if TYPE_CHECKING:
    from queuecraft.practice.variants import Variant
    from queuecraft_grader.problem_sets.stored import ProblemSet

app = typer.Typer()
Name = Annotated[str, typer.Argument(metavar="NAME", help="The set.")]
Replace = Annotated[bool, typer.Option("--replace", help="Write over files that differ.")]


class Size(StrEnum):
    A4 = "a4"
    LETTER = "letter"


class Format(StrEnum):
    MOODLE = "moodle"
    CANVAS = "canvas"


@app.command("print", rich_help_panel=PANEL)
def print_papers(
    name: Name,
    output: Annotated[Path, typer.Option(metavar="DIR", help="It gets papers/ and keys/.")],
    students: Annotated[
        list[str] | None,
        typer.Option("--student", metavar="ID", help="May be repeated. Default: the roster."),
    ] = None,
    spares: Annotated[
        int, typer.Option(metavar="N", min=0, max=9999, help="Add papers with no name.")
    ] = 0,
    instructions: Annotated[
        list[str] | None,
        typer.Option("--instruction", metavar="TEXT", help="For the cover. May be repeated."),
    ] = None,
    size: Annotated[Size, typer.Option(case_sensitive=False, help="Of the paper.")] = Size.A4,
    skip_data: Annotated[
        bool, typer.Option("--skip-data", help="Leave out the problems that come with data.")
    ] = False,
    replace: Replace = False,
) -> None:
    """Write a PDF paper for each student, and the worked keys apart."""
    from queuecraft.practice.variants import Kind
    from queuecraft_grader.cli.terminal import Terminal
    from queuecraft_grader.course import Course
    from queuecraft_grader.exams import papers as printing
    from queuecraft_grader.exams.documents import Paper
    from queuecraft_grader.exams.typesetter import unprintable
    from queuecraft_grader.problem_sets.stored import load_set

    course = Course.here()
    problem_set = load_set(course.root, Path(name).name)
    printing.require_not_handed_out(course, output)
    with_data = _problems_with(problem_set, lambda variant: bool(variant.data))
    skipped = with_data if skip_data else []
    if len(skipped) == len(problem_set.problems):
        raise UserError(f"Every problem of {name} comes with data, so --skip-data leaves none.")
    names = printing.candidates(course, students, spares)
    unset = [student for student, called in names.items() if unprintable(called or "")]
    papers = [
        Paper(
            problem_set.title,
            student,
            "" if student in unset else names[student] or "",
            stem,
            {n: v for n, v in enumerate(problem_set.variants_of(student), 1) if n not in skipped},
            "us-letter" if size is Size.LETTER else "a4",
            tuple(map(printing.one_line, instructions or ())),
        )
        for student, stem in printing.stems(list(names)).items()
    ]
    with Terminal().progress("Papers", len(papers)) as advance:
        printed = printing.write_papers(papers, output, replace, advance)

    same = f" ({printed.unchanged} there already)" * bool(printed.unchanged)
    typer.echo(f"{counted(len(papers), 'paper')} in {output / printing.PAPERS}{same}.")
    typer.echo(f"The keys are in {output / printing.KEYS}. Keep that folder to yourself.")
    strangers = [student for student, called in names.items() if called is None]
    echo_list("Not on the roster, so with a line for the name", strangers)
    echo_list("No font here has the name's letters, so it is left to be written in", unset)
    echo_list("No font here has these, which print as boxes", sorted(printed.lacking))
    if unset or printed.lacking:
        typer.echo("Install a font that has them, such as Noto, and print again with --replace.")
    coded = _problems_with(problem_set, lambda v: any(p.kind is Kind.FUNCTION for p in v.parts))
    _say([n for n in coded if n not in skipped], "the function is written and marked by hand.")
    _say(skipped, "left out, for its data.")
    if not skip_data:
        _say(
            with_data,
            "needs a computer, and its data is in a CSV file beside each paper. For an exam "
            "without computers, add --skip-data, or generate a set with --on-paper.",
        )
    if (course.folder("release") / problem_set.name).exists():
        typer.echo(f"{problem_set.name} is released, and its notebook shows these same questions.")


@app.command(rich_help_panel=PANEL)
def quiz(
    name: Name,
    system: Annotated[Format, typer.Option("--format", case_sensitive=False, help="The LMS.")],
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="A .xml for Moodle, or a .zip for Canvas.")
    ],
    variants: Annotated[
        int, typer.Option(metavar="N", min=1, help="The most in each question's pool.")
    ] = 30,
    replace: Replace = False,
) -> None:
    """Write the set as a quiz for Moodle or Canvas, with a pool of variants for each question."""
    from queuecraft_grader.course import Course
    from queuecraft_grader.exams import canvas, moodle
    from queuecraft_grader.exams.papers import require_not_handed_out
    from queuecraft_grader.exams.quiz import Quiz
    from queuecraft_grader.files import write_whole
    from queuecraft_grader.problem_sets.paths import plan_path
    from queuecraft_grader.problem_sets.plan import read_plan
    from queuecraft_grader.problem_sets.stored import load_set

    course, writer = Course.here(), moodle if system is Format.MOODLE else canvas
    problem_set = load_set(course.root, Path(name).name)
    require_not_handed_out(course, output)
    if output.is_dir() or output.suffix.lower() != writer.SUFFIX:
        example = problem_set.name + writer.SUFFIX
        raise UserError(f"{system.title()} imports a {writer.SUFFIX} file: try --output {example}")
    plan = plan_path(course.root, problem_set.name)
    made = Quiz.of(problem_set, variants, solutions=plan.exists() and read_plan(plan).solutions)
    content = writer.write(made)
    if output.exists() and not replace and output.read_bytes() != content:
        raise UserError(f"{output} is there already. Choose another name, or add --replace.")
    write_whole(output, content)
    typer.echo(f"Wrote {output}. It holds the answers, so keep it to yourself.")
    for number, pool in made.pools.items():
        typer.echo(
            f"  Problem {number}: {pool[0].points:g} points, {counted(len(pool), 'variant')}"
        )
    typer.echo(f"What {system.title()} cannot carry:")
    for limit in writer.limits(made):
        typer.echo(f"  {limit}")
    typer.echo(f"Next: {writer.NEXT}")


def _problems_with(problem_set: "ProblemSet", trait: Callable[["Variant"], bool]) -> list[int]:
    return [n for n, pool in enumerate(problem_set.problems, start=1) if any(map(trait, pool))]


def _say(problems: list[int], what: str) -> None:
    for number in problems:
        typer.echo(f"Problem {number}: {what}")
