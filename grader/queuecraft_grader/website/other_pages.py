"""The pages that are not lessons: the front page, the practice problems and the manual."""

import html
import json
import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import queuecraft as qc
from queuecraft.checking.rendering import prose
from queuecraft.practice.families.catalogue import all_families, select, topics
from queuecraft.practice.variants import RUBRIC, Part, Variant
from queuecraft.practice.variants.markup import to_html
from queuecraft.practice.variants.pages import (
    PART_LETTERS,
    question_html,
    solution_text,
    story_html,
)
from queuecraft_grader.course import bundled
from queuecraft_grader.website.lesson_page import fenced, raw

VARIANTS = 6  # of each family
FOR_STUDENTS = ("course-map", "formulas", "studying", "library", "simulation", "films")
FOR_TEACHERS = ("teaching", "lms", "jupyterhub", "grading", "problem-sets", "papers-and-quizzes")
# These quote exercises with their answers, so a course that grades them leaves the pages out.
FOR_AUTHORS = ("own-course", "writing-lessons", "exercises", "checking-lessons", "writing-families")
LINK = re.compile(r"(?<!!)\[([^\]]+)\]\((?!https?:|#)([^)#]+)(#[^)]*)?\)")
INTRODUCTION = """\
# queuecraft

**A course on queueing theory.** Why does a desk with time to spare have a line? How many servers
are enough? Guess, move the sliders, derive the formula, and then see where it breaks.
[Start with the first lesson]({first}), or see the [course map](manual/course-map.md).
"""


def write_front_page(folder: Path, sections: dict[str, Sequence[str]]) -> None:
    rng = np.random.default_rng(1)
    day = qc.simulate_queue(qc.Exponential(10 / 60), qc.Exponential(1 / 5), 1500, rng=rng)
    film = qc.watch(day, unit="min", theory=qc.mm1(10 / 60, 1 / 5))
    closing = (
        "This desk is idle a sixth of the time. Each lesson is also a Jupyter notebook, which "
        "checks your code and says which misunderstanding gave a wrong answer: see "
        "[Studying alone](manual/studying.md)."
    )
    trees = [
        fenced("\n".join([f":caption: {title}", ":hidden:", "", *pages]), "{toctree}")
        for title, pages in sections.items()
        if pages
    ]
    blocks = [
        INTRODUCTION.format(first=f"<{sections['Lessons'][0]}.md>"),
        raw(film.html()),
        closing,
    ]
    (folder / "index.md").write_text("\n\n".join([*blocks, *trees]), encoding="utf-8")


def write_manual(folder: Path, lessons: Sequence[str], for_authors_too: bool) -> list[str]:
    """Returns the pages in reading order."""
    everything = {path.stem for path in bundled.MANUAL.glob("*.md")}
    first = [*FOR_STUDENTS, *FOR_TEACHERS]
    names = [*first, *FOR_AUTHORS * for_authors_too, *sorted(everything - {*first, *FOR_AUTHORS})]
    shutil.copytree(bundled.MANUAL / "images", folder / "manual/images")

    def kept(link: re.Match[str]) -> str:
        return link[0] if link[2].removesuffix(".md") in names else link[1]

    for name in names:
        text = LINK.sub(kept, (bundled.MANUAL / f"{name}.md").read_text(encoding="utf-8"))
        for lesson in lessons if name == "course-map" else ():
            text = text.replace(f"| `{lesson}` |", f"| [{lesson}](../lessons/{lesson}.md) |")
        (folder / "manual" / f"{name}.md").write_text(text, encoding="utf-8")
    return [f"manual/{name}" for name in names]


def unlink_absent_lessons(folder: Path, lessons: Sequence[str]) -> None:
    """A lesson may build on one that the course leaves out."""

    def kept(link: re.Match[str]) -> str:
        is_absent = re.fullmatch(r"[^/]+\.md", link[2]) and link[2][:-3] not in lessons
        return link[1] if is_absent else link[0]

    for page in (folder / "lessons").iterdir():
        page.write_text(LINK.sub(kept, page.read_text(encoding="utf-8")), encoding="utf-8")


def write_practice(folder: Path, lessons: Sequence[str]) -> list[str]:
    """A page for each lesson, of the public bank's problems that need only a calculator."""
    families, pages = all_families(), []
    (folder / "practice").mkdir()
    for lesson in (lesson for lesson in lessons if lesson in topics(families)):
        page = folder / "lessons" / f"{lesson}.md"
        text = page.read_text(encoding="utf-8")
        rng = np.random.default_rng(0)
        drawn = (family.draw(rng) for _ in range(VARIANTS) for family in select(families, [lesson]))
        if problems := [_problem(variant) for variant in drawn if not variant.needs_a_computer]:
            title = text.partition("\n")[0].removeprefix("# ")
            another = '<p><button type="button" id="qc-another">Another problem</button></p>'
            back = f"These go with [the lesson](../lessons/{page.name}). {RUBRIC}"
            blocks = [f"# Practice: {title}", back, raw("".join([*problems, another]))]
            (folder / "practice" / page.name).write_text("\n\n".join(blocks), encoding="utf-8")
            onward = f"\nTry some [practice problems](../practice/{page.name}) on this lesson.\n"
            page.write_text(text + onward, encoding="utf-8")
            pages.append(f"practice/{lesson}")
    return pages


def _problem(variant: Variant) -> str:
    return f'<div class="qc-problem">{story_html(variant)}{"".join(_parts(variant))}</div>'


def _parts(variant: Variant) -> Iterator[str]:
    for letter, part in zip(PART_LETTERS, variant.parts, strict=False):
        yield (
            f'{question_html(part, letter)}<form data-key="{html.escape(json.dumps(_key(part)))}">'
            f'<label>Your answer to ({letter}) <input size="28" autocomplete="off"></label> '
            '<button>Check</button><p aria-live="polite"></p>'
            f"<details hidden><summary>Worked solution</summary>{to_html(solution_text(part))}"
            "</details></form>"
        )


def _key(part: Part) -> dict[str, object]:
    def listed(value: object) -> list[object]:
        return value if isinstance(value, list) else [value]

    mistakes = [[prose(sentence), listed(value)] for sentence, value in part.mistakes.items()]
    return {"answer": listed(part.answer), "tolerance": part.tolerance, "mistakes": mistakes}
