"""Commands that try out families of problems."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from queuecraft_grader.errors import UserError

if TYPE_CHECKING:
    from queuecraft.practice.families import Family
    from queuecraft_grader.course import Course

app = typer.Typer()

PANEL = "Problem sets"
Names = Annotated[
    list[str] | None,
    typer.Argument(help="Topics, families or Python files. Default: the course's own families."),
]


@app.command(rich_help_panel=PANEL)
def stress(
    names: Names = None,
    draws: Annotated[int, typer.Option(metavar="N", min=2, help="Of each family.")] = 500,
) -> None:
    """Draw families many times, and look for wrong answers, slips of wording and easy copying."""
    from queuecraft.practice.families.stress import stress as run

    failed = False
    for family in _named(names):
        result = run(family, draws)
        verdict = "FAILS" if result.faults else f"passes. Copying earns {result.copied:.0%}."
        typer.echo("\n  ".join([f"{family.id} {verdict}", *result.faults]))
        failed |= bool(result.faults)
    raise typer.Exit(int(failed))


@app.command(rich_help_panel=PANEL)
def sample(
    names: Names = None,
    draws: Annotated[int, typer.Option(metavar="N", min=1, help="Of each family.")] = 2,
    first: Annotated[int, typer.Option(metavar="N", min=0, help="The first draw's number.")] = 0,
    unsolved: Annotated[bool, typer.Option("--unsolved", help="Show no answers.")] = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A web page to write, in place of text.")
    ] = None,
) -> None:
    """Show problems drawn from families, with their answers and known mistakes."""
    import numpy as np

    from queuecraft.practice.variants.pages import samples_page, variant_text

    with family_errors():
        drawn = {
            f"{family.id}, draw {n}": family.draw(np.random.default_rng(n))
            for family in _named(names)
            for n in range(first, first + draws)
        }
    if output:
        if not unsolved and (course := _course()):
            course.require_private(output)
        output.write_text(samples_page(drawn, not unsolved), encoding="utf-8")
        return typer.echo(f"Wrote {output}")
    for title, variant in drawn.items():
        typer.echo(f"## {title}\n\n{variant_text(variant, not unsolved)}\n")


@contextlib.contextmanager
def family_errors() -> Iterator[None]:
    from queuecraft.practice.families import FamilyError

    try:
        yield
    except FamilyError as error:
        raise UserError(str(error)) from error


def _course() -> "Course | None":
    from queuecraft_grader.course import Course

    with contextlib.suppress(UserError):  # outside a course there is still the bank
        return Course.here()
    return None


def _own_folder() -> Path | None:
    from queuecraft_grader.problem_sets.generate import OWN_FAMILIES

    return course.root / OWN_FAMILIES if (course := _course()) else None


def _named(names: list[str] | None) -> list["Family"]:
    from queuecraft.practice.families.catalogue import all_families, families_in, select

    own = _own_folder()
    files = [Path(name) for name in names or () if name.endswith(".py")]
    with family_errors():
        known, others = all_families(own), [n for n in names or () if not n.endswith(".py")]
        found = select(known, others) + [family for path in files for family in families_in(path)]
        if names and not found:
            raise UserError(f"No family is declared in {', '.join(names)}.")
        private = sorted(known.keys() - all_families().keys())
        if not (found or private):
            where = f"{own} holds no family" if own else "This is not a course folder"
            typer.echo(f"{where}, so these are the bank's {len(known)} families.", err=True)
        return found or [known[id] for id in private or known]


def list_families(names: list[str], level: int | None) -> None:
    import numpy as np

    from queuecraft.practice.families.catalogue import all_families, select

    with family_errors():
        known = all_families(_own_folder())
        chosen = [f for f in select(known, names or known) if level in (None, f.level)]
        width = max((len(family.id) for family in chosen), default=0)
        for family in chosen:
            variant = family.draw(np.random.default_rng(0))
            where = "computer" if variant.needs_a_computer else "paper"
            facts = f"level {family.level}  {variant.points:2g} points  {where:8}"
            typer.echo(f"{family.id:{width}}  {facts}  {family.summary}")
