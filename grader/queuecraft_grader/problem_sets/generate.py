"""Add a set to a course. Nothing that may have been handed out is ever written over."""

import json
import re
from pathlib import Path

from queuecraft.practice.families.catalogue import all_families
from queuecraft_grader.configuration import private_seed
from queuecraft_grader.course import Course, bundled
from queuecraft_grader.course.folder import step_folder
from queuecraft_grader.errors import UserError
from queuecraft_grader.files import write_whole
from queuecraft_grader.problem_sets.drawing import Drawn, draw_set
from queuecraft_grader.problem_sets.master import master_notebook, set_stamp
from queuecraft_grader.problem_sets.paths import FOLDER, key_path, plan_path
from queuecraft_grader.problem_sets.plan import Plan, plan_text, read_plan
from queuecraft_grader.problem_sets.stored import ProblemSet, load_set

OWN_FAMILIES = "families"
NAME = re.compile(r"[A-Za-z0-9]([\w.-]{0,58}[A-Za-z0-9])?", re.ASCII)


def generate(course: Course, name: str, plan: Plan | None, replace: bool = False) -> ProblemSet:
    """Without a `plan`, use the set's own file; or put back what is missing of a stored set."""
    if not NAME.fullmatch(name):
        raise UserError(f"{name!r} cannot name a set. Use letters, digits, - and _, as in hw3.")
    root = course.root
    key, own_plan = key_path(root, name), plan_path(root, name)
    master = step_folder(course.directory, "source", name) / f"{name}.ipynb"
    if plan is None and not replace and (restored := _restore(course, name, master)):
        return restored
    _require_free(course, name, replace and key.exists())
    if plan is None and not own_plan.exists():
        raise UserError(f"Say what {name} holds, with --topic, --family or --from FILE.")
    if plan is not None and own_plan.exists() and not replace:
        raise UserError(f"{own_plan} exists. To use it, run `queuecraft generate {name}` alone.")
    drawn = _draw(course, name, plan or read_plan(own_plan))
    notebook = master_notebook(drawn.problem_set)
    if not (ignore := root / FOLDER / ".gitignore").exists():
        write_whole(ignore, b"# The answers stay out of version control. Back them up.\n*.key\n")
    if plan is not None:
        write_whole(own_plan, plan_text(drawn.plan).encode())
    write_whole(key, drawn.problem_set.as_bytes())
    write_whole(master, notebook)
    return drawn.problem_set


def _draw(course: Course, name: str, plan: Plan) -> Drawn:
    return draw_set(name, plan, all_families(course.root / OWN_FAMILIES), private_seed(course.root))


def _require_free(course: Course, name: str, replacing: bool) -> None:
    """Letter case does not tell names apart, since on some disks it does not tell folders apart."""

    def holds(folder: Path, suffix: str = "") -> bool:
        wanted = f"{name}{suffix}".casefold()
        return any(path.name.casefold() == wanted for path in folder.glob("*"))

    if name in bundled.lessons_in(bundled.SOURCE):
        raise UserError(f"The name {name} is already in use, by a lesson. Choose another.")
    exists = holds(course.folder("source")) or holds(course.root / FOLDER, ".key")
    if holds(course.folder("release")) or _is_in_gradebook(course, name):
        raise UserError(
            f"The name {name} is already in use. It has been released, and so can never change. "
            "Choose another name."
        )
    if exists and not replacing:
        is_a_set = key_path(course.root, name).exists()
        advice = ", or add --replace to draw it anew" if is_a_set else ""
        raise UserError(f"The name {name} is already in use. Choose another{advice}.")


def _is_in_gradebook(course: Course, name: str) -> bool:
    url = course.directory.db_url
    if url.startswith("sqlite:///") and not Path(url.removeprefix("sqlite:///")).exists():
        return False
    with course.gradebook() as gradebook:
        return any(assignment.name == name for assignment in gradebook.assignments)


def _restore(course: Course, name: str, master: Path) -> ProblemSet | None:
    """A lost notebook is made from the key. A lost key is drawn again, if it comes out the same."""
    key, own_plan = key_path(course.root, name), plan_path(course.root, name)
    if key.exists() and not master.exists():
        problem_set = load_set(course.root, name)
        write_whole(master, master_notebook(problem_set))
        return problem_set
    if key.exists() or not (master.exists() and own_plan.exists()):
        return None
    problem_set = _draw(course, name, read_plan(own_plan)).problem_set
    if problem_set.stamp != set_stamp(json.loads(master.read_bytes())["metadata"]):
        raise UserError(
            f"{key} is missing, and cannot be drawn again: the seed, the plan or a family has "
            "changed. Restore it from a backup."
        )
    write_whole(key, problem_set.as_bytes())
    return problem_set
