"""The gradebook's students, and every name by which an LMS has known them."""

import re
from collections import defaultdict
from collections.abc import Sequence

from nbgrader.api import Gradebook
from sqlalchemy import select

from queuecraft.practice.picking import plain_id
from queuecraft_grader.course import Course
from queuecraft_grader.errors import UserError
from queuecraft_grader.records.decisions import dropped, joined
from queuecraft_grader.records.entries import Entries, Kind
from queuecraft_grader.records.marks import STUDENTS


class Roster:
    """Students are looked up by id, e-mail address, Canvas id, or what earlier sheets said."""

    def __init__(self, gradebook: Gradebook) -> None:
        self.students = {row.id: row for row in gradebook.db.execute(select(STUDENTS))}
        self.joined, self.dropped = joined(gradebook), dropped(gradebook)
        self._index: dict[tuple[str, str], list[str]] = defaultdict(list)
        for student in self.students.values():
            self._index["id", student.id.casefold()].append(student.id)
            if student.id.isdigit():
                self._index["digits", student.id.lstrip("0")].append(student.id)
            if student.email:
                self._index["email", student.email.casefold()].append(student.id)
            if student.lms_user_id:
                self._index["canvas", student.lms_user_id.lstrip("0")].append(student.id)
        aliases = Entries(gradebook, Kind.ALIAS).read()
        self.aliases = {alias: id for alias, id in aliases.items() if id in self.students}

    def _lookup(self, kind: str, key: str) -> list[str]:
        return self._index.get((kind, key.casefold()), [])

    def with_id(self, text: str) -> list[str]:
        """Those whose id this may be, in another case or after a spreadsheet dropped its zeros."""
        if text in self.students:
            return [text]
        unpadded = self._lookup("digits", text.lstrip("0")) if text.isdigit() else []
        return self._lookup("id", text) or unpadded

    def with_email(self, address: str) -> list[str]:
        return self._lookup("email", address)

    def with_canvas_id(self, number: str) -> list[str]:
        return self._lookup("canvas", number.lstrip("0"))

    def with_login(self, name: str) -> list[str]:
        earlier = self.with_alias("login", name)
        return self.with_id(safe_id(name)) or earlier or self.with_email(name)

    def with_alias(self, kind: str, key: str) -> list[str]:
        id = self.aliases.get(alias(kind, key))
        return [id] if id else []

    def participants(self, lesson: str) -> dict[str, str]:
        """By Moodle's number, those in the worksheets with which the lesson was collected."""
        prefix = alias(f"moodle {lesson}", "")
        return {
            a.removeprefix(prefix): id for a, id in self.aliases.items() if a.startswith(prefix)
        }

    def person(self, id: str) -> str:
        """The id that stays, if this one was joined to another."""
        return self.joined.get(id, id)

    def name_of(self, id: str) -> str:
        student = self.students[id]
        return f"{student.first_name or ''} {student.last_name or ''}".strip()

    @property
    def present(self) -> set[str]:
        """One id for each person who is still in the course."""
        return self.students.keys() - self.joined.keys() - self.dropped


def alias(kind: str, key: str) -> str:
    """
    >>> alias("number", "00417"), alias("email", "Zoe@example.org")
    ('number:417', 'email:zoe@example.org')
    """
    return f"{kind}:{key.lstrip('0') if key.isdigit() else key.casefold()}"[:300]


def safe_id(handle: str) -> str:
    """An id is a folder's name, and nbgrader puts it into patterns.

    >>> safe_id("o'example+queues"), safe_id("../up")
    ('o_example_queues', '_._up')
    """
    return re.sub(r"^[.@-]|[^\w.@-]|\.$", "_", handle)[:128]


def who(course: Course, named: Sequence[str] | None) -> list[str]:
    """The ids that were named, or else one for each student who is still in the class."""
    if named:
        if not all(map(plain_id, named)):
            raise UserError("--student needs an id.")
        return list(dict.fromkeys(named))
    with course.gradebook() as gradebook:
        present = sorted(Roster(gradebook).present)
    if not present:
        raise UserError("The roster is empty. Load it with `queuecraft roster`, or use --student.")
    return present
