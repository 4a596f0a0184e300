"""Commands for a learner alone."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command(rich_help_panel="Studying")
def study(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Your folder.")] = Path("study"),
    launch: Annotated[bool, typer.Option(help="Open JupyterLab.")] = True,
) -> None:
    """Lay out the lessons for self-study, never over your work, and open JupyterLab."""
    from queuecraft_grader import bundled
    from queuecraft_grader.layout import copy_missing_lessons

    added = copy_missing_lessons(bundled.RELEASE, folder)
    typer.echo(f"{folder}: added {len(added)} lessons.")
    if launch:
        as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        subprocess.run([sys.executable, "-m", "jupyterlab", *as_root], cwd=folder, check=False)
