"""Mark written answers in a spreadsheet: write one, and take its marks and comments back."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import select, update

from queuecraft_grader.course import Course
from queuecraft_grader.errors import UserError
from queuecraft_grader.judge.lesson import digest
from queuecraft_grader.lms.sheets.sheet import Sheet
from queuecraft_grader.lms.sheets.write_sheet import Value, write_table
from queuecraft_grader.records.decisions import match_name
from queuecraft_grader.records.marks import CELLS, COMMENTS, GRADES
from queuecraft_grader.term.written_answers import WrittenAnswer, written_answers

WIDTHS = {
    **{"question": 14, "id": 14, "answer": 60, "mark": 7, "out of": 7, "comment": 36},
    **{"guide": 90, "note": 24, "version": 24},
}
VERSION = re.compile(r"v-([0-9a-f]{12})-([0-9a-f]{6})")
LONGEST_CELL = 30_000  # Excel holds 32,767 characters


@dataclass
class Import:
    taken: int = 0
    remarks: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))


def write_marking_sheet(course: Course, lesson: str, output: Path, question: str | None) -> int:
    """Returns the number of answers. A blank one has its 0, and is left out unless in doubt."""
    answers = written_answers(course, lesson)
    if not answers:
        raise UserError(f"{lesson} has no written answers.")
    if question:
        names = sorted({answer.mark.cell for answer in answers})
        question = match_name(question, names, "written answer", f"Choose from {', '.join(names)}.")
    rows: list[list[Value]] = [list(WIDTHS)]
    for answer in answers:
        mark, concerns = answer.mark, answer.result.concerns
        is_settled = mark.blank and mark.manual is None and not concerns
        if question in (None, mark.cell) and not is_settled:
            was = f"{mark.manual:g} was given before a change." if _is_outdated(answer) else ""
            text = answer.text[:LONGEST_CELL] + " (cut short)" * (len(answer.text) > LONGEST_CELL)
            rows.append(
                [
                    *(mark.cell, answer.result.student, text),
                    *(_given(answer), mark.points, answer.comment, answer.guide),
                    " ".join([was, *concerns]).strip(),
                    f"v-{answer.version}-{_state(_given(answer), answer.comment)}",
                ]
            )
    write_table(output, rows)
    if output.suffix.lower() == ".xlsx":
        _lay_out(output)
    return len(rows) - 1


def _is_outdated(answer: WrittenAnswer) -> bool:
    return answer.mark.manual is not None and (answer.mark.to_review or answer.mark.is_too_high)


def _given(answer: WrittenAnswer) -> float | None:
    return None if _is_outdated(answer) else answer.mark.manual


def _state(mark: float | None, comment: str) -> str:
    """Tells a row that the marker left alone, which must not undo a mark that was given since."""
    shown = "" if mark is None else f"{mark:.2f}"
    return digest({shown: " ".join(comment.split()).encode()})[:6]


def _lay_out(path: Path) -> None:
    import openpyxl
    from openpyxl.styles import Alignment, Font, PatternFill

    book = openpyxl.load_workbook(path)
    tab, wrapped = book.active, Alignment(wrap_text=True, vertical="top")
    tab.freeze_panes = "A2"
    for (heading, width), (top, *cells) in zip(WIDTHS.items(), tab.columns, strict=True):
        tab.column_dimensions[top.column_letter].width, top.font = width, Font(bold=True)
        for cell in cells:
            cell.alignment = wrapped
            if heading in ("mark", "comment"):
                cell.fill = PatternFill("solid", fgColor="FFF9DB")
                cell.number_format = "@"  # or 2/3 would become a date, and "- why?" a formula
    book.save(path)


def import_marks(course: Course, lesson: str, sheet: Sheet) -> Import:
    """Rows are known by their version, so sorting them or mangling an id does no harm."""
    headings = [heading.casefold() for heading in sheet.headings]
    if missing := [name for name in ("mark", "comment", "version") if name not in headings]:
        raise UserError(
            f"{sheet.path.name} has no column {missing[0]!r}. "
            f"Start from the sheet that `queuecraft mark {lesson} --output FILE` writes."
        )
    answers = {answer.version: answer for answer in written_answers(course, lesson)}
    outcome = Import()
    changes: dict[str, tuple[float | None, str]] = {}
    for row in sheet.body:
        written = sheet.cell(row, headings.index("mark"))
        cells = sheet.rows[row][headings.index("comment") :]
        comment = re.sub(r"^'(?=\s*[=+@-])", "", "".join(cells[:1])).replace("\r\n", "\n").strip()
        version = VERSION.fullmatch(sheet.cell(row, headings.index("version")).lower())
        who = f"{sheet.cell(row, 'number')} (row {row + 1})".strip()
        if not version:
            if written or comment:
                outcome.remarks["Not taken, since the row has lost its version"].append(who)
            continue
        answer = answers.get(version[1])
        mark = _mark(written, answer.mark.points if answer else math.inf, sheet.where(row))
        if _state(mark, comment) == version[2]:
            continue
        if answer is None:
            changed = f"Not taken, since the work has changed, or is not graded work on {lesson}"
            outcome.remarks[changed].append(who)
        elif changes.setdefault(version[1], (mark, comment)) != (mark, comment):
            raise UserError(f"{sheet.where(row)} marks the answer of {who} again, and differently.")
        elif mark is not None and _given(answer) not in (None, mark):
            was = f"{answer.result.student} ({_given(answer):g} to {mark:g})"
            outcome.remarks["Had another mark, now replaced"].append(was)
    _save(course, [(answers[version], *given) for version, given in changes.items()])
    outcome.taken = len(changes)
    for key, answer in answers.items():
        is_open = answer.mark.unmarked or _is_outdated(answer)
        if is_open and changes.get(key, (None, ""))[0] is None:
            outcome.remarks[f"Still to mark in {answer.mark.cell}"].append(answer.result.student)
    return outcome


def _mark(written: str, points: float, where: str) -> float | None:
    if not written:
        return None
    number = re.fullmatch(rf"(\d*[.,]?\d+)(?: ?/ ?{points:g})?", written)
    if not number or (mark := float(number[1].replace(",", "."))) > points:
        most = f" to {points:g}" if points < math.inf else " up"
        raise UserError(f"{where}: the mark {written!r} is not a number from 0{most}. None taken.")
    return mark


def _save(course: Course, given: list[tuple[WrittenAnswer, float | None, str]]) -> None:
    """An empty cell changes nothing."""
    with course.gradebook() as gradebook:
        for answer, mark, comment in given:
            named = select(CELLS.c.id).filter_by(name=answer.mark.cell)
            for table, is_given, values in (
                (GRADES, mark is not None, {"manual_score": mark, "needs_manual_grade": False}),
                (COMMENTS, comment, {"manual_comment": comment}),
            ):
                if is_given:
                    own = table.c.notebook_id == answer.marks.id, table.c.cell_id.in_(named)
                    gradebook.db.execute(update(table).where(*own).values(values))
        gradebook.db.commit()
