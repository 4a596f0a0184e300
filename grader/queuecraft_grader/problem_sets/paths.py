"""Where a set's files lie. This imports nothing slow, so a command can ask before it starts."""

from pathlib import Path

FOLDER = "problem-sets"


def key_path(root: Path, name: str) -> Path:
    return root / FOLDER / f"{name}.key"


def plan_path(root: Path, name: str) -> Path:
    return root / FOLDER / f"{name}.toml"
