"""List the files of a download: a folder or a zip archive, with the archives inside it."""

import contextlib
import re
import shutil
import stat
import unicodedata
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from queuecraft_grader.errors import UserError
from queuecraft_grader.files import FEEDBACK_LABEL, MEGABYTE, is_litter

MOST_FILES = 100_000
DEEPEST_ARCHIVE = 3
# zipfile inflates these a little at a time, and the others without a bound on memory.
COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# What zipfile raises for damage and encryption.
UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)


@dataclass(frozen=True)
class Upload:
    """A file, by its folders and name in the download, and where its content is now."""

    parts: tuple[str, ...]
    path: Path

    def __str__(self) -> str:
        return "/".join(self.parts)


class Download:
    """The files of a download, and those refused with the reason for each.

    Archives are unpacked into `scratch` under serial numbers, so no name in an archive decides
    where anything is written.
    """

    def __init__(self, path: Path, scratch: Path, most_megabytes: float) -> None:
        self.uploads: list[Upload] = []
        self.refused: list[tuple[str, str]] = []
        self._scratch, self._limit = scratch, most_megabytes
        self._bytes = self._files = 0
        if path.is_dir():
            self._read_folder(path)
        elif path.suffix.lower() == ".ipynb" and path.is_file():
            self._add((path.name,), path, depth=0)
        else:
            try:
                self._unpack((), path, depth=1)
            except UNREADABLE as error:
                raise UserError(
                    f"{path.name} is not a folder or a readable zip archive: {error}."
                ) from error

    def _read_folder(self, folder: Path) -> None:
        for path in sorted(folder.rglob("*")):
            parts = path.relative_to(folder).parts
            if any(map(is_litter, parts)):
                continue
            if path.is_symlink():
                self.refused.append(("/".join(parts), "is a link, not a file"))
            elif path.is_file():
                self._add(parts, path, depth=0)

    def _add(self, parts: tuple[str, ...], path: Path, depth: int) -> None:
        parts = tuple(unicodedata.normalize("NFC", part) for part in parts)
        if parts[-1].lower().endswith(".zip") and depth < DEEPEST_ARCHIVE:
            # One student's bad archive must not hold up the class. It stays as the file it is.
            try:
                return self._unpack(parts, path, depth + 1)
            except (*UNREADABLE, UserError) as error:
                self.refused.append(("/".join(parts), f"was not unpacked: {error}"))
        self.uploads.append(Upload(parts, path))

    def _unpack(self, outer: tuple[str, ...], path: Path, depth: int) -> None:
        with zipfile.ZipFile(path) as archive:
            if archive.comment == FEEDBACK_LABEL and not outer:  # its files are named as uploads
                raise UserError(f"{path.name} is the feedback that `export` wrote, not a download.")
            members = [member for member in archive.infolist() if not member.is_dir()]
            self._reserve(members)
            unpacked = []
            for serial, member in enumerate(members, start=self._files - len(members)):
                name = _name_of(member)
                parts = tuple(part for part in name.split("/") if part not in ("", "."))
                if ".." in parts or not parts or re.match("/|[A-Za-z]:", name):
                    self.refused.append(("/".join((*outer, name)), "points outside its folder"))
                elif stat.S_ISLNK(member.external_attr >> 16):
                    self.refused.append(("/".join((*outer, name)), "is a link, not a file"))
                elif not name.endswith("/") and not any(map(is_litter, parts)):
                    target = self._scratch / str(serial)
                    with archive.open(member) as packed, target.open("wb") as file:
                        shutil.copyfileobj(packed, file)
                    unpacked.append(((*outer, *parts), target))
        for parts, target in unpacked:
            self._add(parts, target, depth)

    def _reserve(self, members: list[zipfile.ZipInfo]) -> None:
        """zipfile never gives more bytes than a member declares, so the sum is a true bound."""
        if any(member.compress_type not in COMPRESSIONS for member in members):
            raise zipfile.BadZipFile("its kind of compression is not supported")
        size = self._bytes + sum(member.file_size for member in members)
        if size > self._limit * MEGABYTE:
            raise UserError(
                f"The download would unpack to {size / MEGABYTE:,.0f} MB, past the limit of "
                f"{self._limit:,g} MB. If that is expected, raise --max-mb."
            )
        if self._files + len(members) > MOST_FILES:
            raise UserError(f"The download holds more than {MOST_FILES:,} files.")
        self._bytes, self._files = size, self._files + len(members)


def _name_of(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & 0x800:  # many programs write UTF-8 without saying so
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return name.replace("\\", "/")
