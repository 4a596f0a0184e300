"""What a course's `nbgrader_config.py` switches on."""

import os
import secrets
from pathlib import Path
from typing import Any

from queuecraft.checking.cells import SEED_VARIABLE

SEED_FILE = ".queuecraft-seed"


def private_seed(root: Path) -> str:
    """The secret from which the course's grading cases are drawn. It is made on first use."""
    path = root / SEED_FILE
    if not path.exists():
        with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(secrets.token_hex(16) + "\n")
    return path.read_text(encoding="utf-8-sig").strip()


def configure(config: Any, config_file: str) -> None:
    """Set nbgrader up for the course in the folder of `config_file`."""
    root = Path(config_file).resolve().parent
    config.CourseDirectory.root = str(root)
    config.GenerateAssignment.preprocessors.prepend(
        ["queuecraft_grader.release_checks.VerifyChecks"]
    )
    os.environ[SEED_VARIABLE] = private_seed(root)
