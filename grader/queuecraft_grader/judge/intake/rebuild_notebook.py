"""Rebuild a notebook from the master, the student's answers and the cells that they added."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from queuecraft_grader.judge.intake.earlier_text import was_handed_out
from queuecraft_grader.judge.intake.match_cells import is_attempt, match_cells, squeezed
from queuecraft_grader.judge.intake.read_cells import Cell
from queuecraft_grader.judge.lesson import Master, Slot
from queuecraft_grader.notebook.check_cells import parse_check
from queuecraft_grader.notebook.names import names_in, parse
from queuecraft_grader.notebook.statements import defined_in, statements

# What word processors and web pages put in place of the characters that Python wants.
TYPOGRAPHY = str.maketrans("\u00a0\u202f“”‘’−–", "  \"\"''--", "\ufeff\u200b\u2060")


@dataclass(eq=False)
class Part:
    """A cell of the rebuilt notebook."""

    kind: str
    source: str
    slot: Slot | None = None  # None for a cell that the student added
    theirs: bool = True  # whether the text is the student's, and so not to be trusted
    attachments: Mapping[str, Any] = field(default_factory=dict)
    outputs: list[dict[str, Any]] = field(default_factory=list)
    ran: bool = False
    failed: bool = False

    @classmethod
    def of(cls, slot: Slot) -> "Part":
        return cls(slot.kind, slot.source, slot, False, slot.attachments or {})

    @property
    def is_test(self) -> bool:
        return self.slot is not None and self.slot.is_test

    @property
    def title(self) -> str:
        """How a sentence refers to the cell."""
        if self.slot and self.slot.name:
            return f"cell {self.slot.name}"
        return f"cell that begins {self.source.strip().partition(chr(10))[0][:40]!r}"


@dataclass
class Recovered:
    parts: list[Part] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)
    verdicts: dict[str, float] = field(default_factory=dict)  # the best that each check showed
    ran_cleanly: set[str] = field(default_factory=set)  # the cells that showed no error

    @property
    def work(self) -> list[str]:
        """All that the student wrote."""
        return [part.source.strip() for part in self.parts if part.theirs and part.source.strip()]


def recover(master: Master, cells: list[Cell]) -> Recovered:
    copies: dict[int, list[Cell]] = defaultdict(list)
    added: dict[int, list[Cell]] = defaultdict(list)  # by the position that they follow
    last, seen = -1, []
    for cell, place in zip(cells, match_cells(master, cells), strict=True):
        if was_handed_out(cell.source):
            last = last if place is None else place
        elif place is None:
            added[last] += [cell] if cell.source.strip() else []
        else:
            copies[place].append(cell)
            seen += [place] if place not in seen and master.slots[place].name else []
            last = place

    recovered = Recovered([_added(cell) for cell in added[-1]])
    for index, slot in enumerate(master.slots):
        fill = _answer if slot.is_answer else _locked if slot.is_locked else _lesson_cell
        recovered.parts += [*fill(slot, copies[index], recovered), *map(_added, added[index])]
    if any(c.name != master.slots[i].name for i in seen if master.slots[i].name for c in copies[i]):
        recovered.repairs.append(
            "Cells without nbgrader's metadata were matched to the exercises by their content."
        )
    if seen != sorted(seen):
        recovered.repairs.append("The cells were put back in the lesson's order.")
    for part in recovered.parts:
        _mend_typography(part, recovered)
    _find_displaced_answers(master, recovered)
    for cell in cells:
        for exercise, share in cell.verdicts.items():
            recovered.verdicts[exercise] = max(share, recovered.verdicts.get(exercise, 0))
    recovered.ran_cleanly = {
        master.slots[index].name for index in seen if any(c.ran_cleanly for c in copies[index])
    }
    return recovered


def _added(cell: Cell) -> Part:
    return Part(cell.kind, cell.source, attachments=cell.attachments)


def _answer(slot: Slot, copies: list[Cell], recovered: Recovered) -> list[Part]:
    attempts = list({c.source: c for c in reversed(copies) if is_attempt(c, slot)}.values())[::-1]
    if not copies:
        recovered.repairs.append(f"The answer cell {slot.name} was missing, and counts as blank.")
    if not attempts:
        return [Part.of(slot)]
    *earlier, last = attempts
    if last.kind != slot.kind:
        recovered.repairs.append(f"The cell {slot.name} was changed back to a {slot.kind} cell.")
    if len(copies) > 1:
        rule = "the last attempt counts" if slot.kind == "code" else "their text was joined"
        recovered.repairs.append(f"There were {len(copies)} cells for {slot.name}: {rule}.")
    if slot.kind == "code":
        # An earlier copy still runs, as it did for the student: it may hold a helper.
        before = [Part("code", cell.source) for cell in earlier]
        return [*before, Part("code", last.source, slot)]
    pictures = {name: data for cell in attempts for name, data in cell.attachments.items()}
    return [Part(slot.kind, "\n\n".join(c.source for c in attempts), slot, attachments=pictures)]


def _locked(slot: Slot, copies: list[Cell], recovered: Recovered) -> list[Part]:
    """The master's cell, with whatever the student defined or wrote in their copy of it."""
    if not copies:
        recovered.repairs.append(f"The cell {slot.name} was missing, and was put back.")
    # Hidden tests make the master's cell longer than the one that was handed out.
    lines = _lines(slot.source) | {""}
    edited = [c for c in copies if not _lines(c.source) <= lines]
    if edited:
        recovered.repairs.append(f"The cell {slot.name} had been changed, and was restored.")
    kept = [_added(c) for c in edited if c.kind != "code" or _holds_work(c.source)]
    if slot.is_test:
        return [*kept, *_follow_renaming(slot, edited, recovered), Part.of(slot)]
    return [Part.of(slot), *kept]


def _lines(source: str) -> set[str]:
    """Without a check's points, which the instructor may have changed since handing it out."""
    return {squeezed(re.sub(r"\bpoints\s*=\s*[\d.]+", "", line)) for line in source.splitlines()}


def _holds_work(source: str) -> bool:
    return bool(names_in(source).binds) or any(s.imports_all for s in statements(source))


def _lesson_cell(slot: Slot, copies: list[Cell], _: Recovered) -> list[Part]:
    """A figure or a paragraph of the lesson. If it was edited, it is the student's."""
    edited = [_added(c) for c in copies if squeezed(c.source) not in ("", squeezed(slot.source))]
    if not edited or len(edited) < len(copies):
        return [Part.of(slot), *edited]
    edited[0].slot = slot
    return edited


def _mend_typography(part: Part, recovered: Recovered) -> None:
    if part.theirs and part.kind == "code" and not part.source.isascii():
        mended = part.source.translate(TYPOGRAPHY)
        if parse(part.source) is None and parse(mended) is not None:
            part.source = mended
            recovered.repairs.append(
                f"Typographic quotes, dashes or spaces were replaced in the {part.title}."
            )


def _find_displaced_answers(master: Master, recovered: Recovered) -> None:
    """A stub that was left as it is must not replace the answer that stands in another cell."""
    asked = Counter(name for names in master.asks_for.values() for name in names)
    code = [part for part in recovered.parts if part.theirs and part.kind == "code"]
    for index, names in master.asks_for.items():
        slot, own = master.slots[index], {name for name in names if asked[name] == 1}
        stub = next(part for part in recovered.parts if part.slot is slot)
        homes = [] if stub.theirs else [part for part in code if own & defined_in(part.source)]
        if homes:
            stub.source, stub.theirs = f"# The answer stands in the {homes[-1].title}.", True
            recovered.repairs.append(f"The answer {slot.name} was found in the {homes[-1].title}.")


def _follow_renaming(test: Slot, copies: list[Cell], recovered: Recovered) -> list[Part]:
    """Editors without locked cells let a student rename a function, and its use in the check."""
    wanted, calls = test.check, (parse_check(cell.source) for cell in copies)
    for call in filter(None, calls):
        if wanted and call.exercise == wanted.exercise and call.answer != wanted.answer:
            defined = {n for p in recovered.parts if p.theirs for n in defined_in(p.source)}
            if call.answer in defined and wanted.answer not in defined:
                recovered.repairs.append(f"`{call.answer}` was graded as `{wanted.answer}`.")
                return [Part("code", f"{wanted.answer} = {call.answer}")]
    return []
