"""What every stage agrees about files: their sizes, which are litter, and how one is replaced."""

import os
import re
import stat
from pathlib import Path

MEGABYTE = 1 << 20
FEEDBACK_LABEL = b"Feedback from queuecraft"  # the comment of a zip that `export` made
# What operating systems and editors leave in a folder, also behind the prefix that Canvas adds.
LITTER = re.compile(
    r"\..*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini|Icon\r|~\$.*|.*Zone\.Identifier|.*\.pyc"
    r"|.*_\._.*|.*_\.DS_Store",
    re.IGNORECASE,
)


def is_litter(name: str) -> bool:
    return bool(LITTER.fullmatch(name))


def make_folder(path: Path, shared: bool = False) -> None:
    """What is made in a `shared` folder belongs to its group, as with nbgrader's `groupshared`."""
    if not path.is_dir():
        make_folder(path.parent, shared)
        path.mkdir(exist_ok=True)
        if shared:
            path.chmod(path.stat().st_mode | stat.S_ISGID | stat.S_IRWXG)


def write_whole(path: Path, content: bytes, mode: int | None = None) -> None:
    """Replace `path` in one step, even if it is read-only, so that nobody finds half of it."""
    make_folder(path.parent, shared=bool((mode or 0) & stat.S_IWGRP))
    draft = path.with_name(f".{path.name}.part")
    draft.unlink(missing_ok=True)
    draft.write_bytes(content)
    if os.name == "nt" and path.exists():
        path.chmod(0o666)
    draft.replace(path)
    if mode is not None:
        path.chmod(mode)
