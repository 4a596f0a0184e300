"""A notebook that has been run, as the Markdown of its page."""

import html
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from queuecraft.checking.exercise import Exercise
from queuecraft.checking.quiz import Question
from queuecraft.checking.rendering import prose
from queuecraft.exercises import find_exercise
from queuecraft_grader.notebook.check_cells import grading_of, parse_check

LESSON_LINK = re.compile(r"\]\((?:\.\./)?(?:[^)/:]+/)?([^)/:]+)\.ipynb(?:#[^)]*)?\)")
CHOICES = re.compile(r"(?:^- \([a-z]\) .*\n?)+", re.MULTILINE)
CHOICE = re.compile(r"^- \(([a-z])\) (.*)", re.MULTILINE)
ANSWER_CELL = ", and put its letter in the cell below"
ANSWERS_CELL = "Put one letter for each question in the cell below"
ENDS_IN_A_GUESS = re.compile(r"</(?:select|textarea)></label></p>\s*\Z")
ONLY_FIGURE = re.compile(r"explore\.\w+\([^\n]*\)")


def raw(markup: str) -> str:
    return markup.strip() and fenced(markup, "{raw} html")


def fenced(text: str, language: str) -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}{language}\n{text}\n{fence}"


def lesson_page(notebook: Any, path: Path, download: str, tells_answers: bool) -> str:
    """`path` is where the notebook lies, among the files that are handed out with it."""
    cells, blocks = notebook.cells, []
    exercises = {
        index: find_exercise(call.exercise, path.parent)
        for index, cell in enumerate(cells)
        if grading_of(cell).get("grade") and (call := parse_check(cell.source))
    }
    link = f'<a href="{download}" download>the notebook</a>'
    for index, cell in enumerate(cells):
        grading, quiz = grading_of(cell), _questions(exercises.get(index + 2))
        if grading.get("solution"):
            if cell.cell_type != "code":
                blocks.append(raw(f'<p class="qc-turn">Write your answer in {link}.</p>'))
            elif not _questions(exercises.get(index + 1)):
                blocks.append(fenced(cell.source, "python"))
        elif index in exercises:
            blocks.append(raw(_turn(exercises[index], link, tells_answers)))
        elif cell.cell_type == "markdown":
            blocks.append(_text(cell, quiz, tells_answers))
        elif cell.cell_type == "code" and not grading.get("grade"):
            blocks += _code(cell, cells[index - 1].source if index else "")
    if not (blocks and blocks[0].startswith("# ")):
        blocks.insert(0, f"# {path.stem}")
    offer = (
        f'<p class="qc-turn">To run the code and have your answers checked, download {link}.</p>'
    )
    return "\n\n".join([blocks[0], raw(offer), *blocks[1:]]) + "\n"


def _questions(exercise: Exercise | None) -> list[Question]:
    return [group for group in exercise.groups if isinstance(group, Question)] if exercise else []


def _text(cell: Any, quiz: list[Question], tells_answers: bool) -> str:
    text = LESSON_LINK.sub(r"](\1.md)", cell.source)
    for name, bundle in cell.get("attachments", {}).items():
        for kind, data in bundle.items():
            text = text.replace(
                f"(attachment:{name})", f"(data:{kind};base64,{''.join(data.split())})"
            )
    if len(CHOICES.findall(text)) != len(quiz):
        return text
    text = text.replace(ANSWER_CELL, "").replace(ANSWERS_CELL, "Choose one answer to each question")
    numbered = iter(enumerate(quiz, start=1))
    return CHOICES.sub(lambda found: _choices(found[0], *next(numbered), tells_answers), text)


def _choices(listed: str, number: int, question: Question, tells_answers: bool) -> str:
    """The script gives a question's buttons their common name."""
    verdicts = {letter: f"✗ {prose(why)}" for letter, why in question.wrong.items()}
    verdicts[question.right] = f"✓ {prose(question.because)}"
    key = f' data-verdicts="{html.escape(json.dumps(verdicts))}"' if tells_answers else ""
    buttons = [
        f'<label><input type="radio" value="{letter}"> <span>({letter}) {text}</span></label>'
        for letter, text in CHOICE.findall(listed)
    ]
    opening = f'<div class="qc-question" role="radiogroup" aria-label="Question {number}"{key}>'
    return "\n\n".join([opening, *buttons, '<p aria-live="polite"></p></div>\n'])


def _turn(exercise: Exercise, link: str, tells_answers: bool) -> str:
    if _questions(exercise):
        return "" if tells_answers else f'<p class="qc-turn">Answer these for credit in {link}.</p>'
    hints = ""
    for number, hint in reversed(list(enumerate(exercise.hints, start=1))):
        title = f"Hint {number} of {len(exercise.hints)}"
        hints = f"<details><summary>{title}</summary><p>{prose(hint)}</p>{hints}</details>"
    return f'<div class="qc-turn"><p>Write this and have it checked in {link}.</p>{hints}</div>'


def _code(cell: Any, above: str) -> Iterator[str]:
    if "qc.watch(" in cell.source:
        code = fenced(cell.source, "python")
        yield f"<details><summary>The code of this film</summary>\n\n{code}\n\n</details>"
    elif cell.source.strip() and not ONLY_FIGURE.fullmatch(cell.source.strip()):
        yield fenced(cell.source, "python")
    shown = "\n\n".join(_outputs(cell))
    if _spoils_a_guess(shown, above):
        summary = "<summary>Show the result</summary>"
        shown = f'<details class="qc-result">{summary}\n\n{shown}\n\n</details>'
    yield shown


def _spoils_a_guess(shown: str, above: str) -> bool:
    """An explorer or a film is there to be tried, and a figure "below" is part of the question."""
    if not (shown and ENDS_IN_A_GUESS.search(above)) or re.search(
        "qc-explorer|queuecraft-film", shown
    ):
        return False
    return "qc-picture" not in shown or " below" not in above


def _outputs(cell: Any) -> Iterator[str]:
    for output in cell.outputs:
        data = output.get("data", {})
        if "text/html" in data:
            yield raw(data["text/html"])
        elif "image/png" in data:
            alt = html.escape(data.get("text/plain", "A figure"))
            source = f"data:image/png;base64,{''.join(data['image/png'].split())}"
            yield raw(f'<img class="qc-picture" alt="{alt}" src="{source}">')
        elif text := data.get("text/markdown") or data.get("text/latex"):
            yield text
        elif output.get("name") != "stderr" and (
            text := output.get("text") or data.get("text/plain")
        ):
            yield raw(f'<pre class="qc-printed" tabindex="0">{html.escape(text.rstrip())}</pre>')
