"""Write files so that a reader, or a run that is killed, never finds half of one."""

import os
from pathlib import Path


def write_whole(path: Path, content: bytes, mode: int | None = None) -> None:
    """Replace `path` in one step, even if it is read-only."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.unlink(missing_ok=True)
    draft.write_bytes(content)
    if os.name == "nt" and path.exists():
        path.chmod(0o666)
    draft.replace(path)
    if mode is not None:
        path.chmod(mode)
