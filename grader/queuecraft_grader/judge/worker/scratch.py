"""A worker's scratch folder, which a student's code may leave in any state."""

import contextlib
import os
import tempfile
import uuid
from collections.abc import Mapping
from pathlib import Path

MOST_FILES = 5000


class Scratch:
    def __init__(self, home: Path, files: Mapping[str, bytes], room: float) -> None:
        self.path = Path(tempfile.mkdtemp(dir=home))
        self.most_bytes = room + sum(map(len, files.values()))
        for name, content in files.items():
            with contextlib.suppress(FileExistsError, NotADirectoryError, IsADirectoryError):
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                (self.path / name).write_bytes(content)

    def overflows(self) -> bool:
        folders, count, size = [str(self.path)], 0, 0
        for folder in folders:
            try:
                with os.scandir(folder) as entries:
                    for entry in entries:
                        folders += [entry.path] if entry.is_dir(follow_symlinks=False) else []
                        count, size = count + 1, size + entry.stat(follow_symlinks=False).st_size
                        if count > MOST_FILES or size > self.most_bytes:
                            return True
            except FileNotFoundError:
                continue
            except OSError:  # too deep or locked, so its size cannot be known
                return True
        return False

    def remove(self) -> None:
        """`shutil.rmtree` fails on deep or locked folders, so each is unlocked and moved up."""
        folders = [self.path]
        with contextlib.suppress(OSError):
            for folder in folders:
                for path in list(folder.iterdir()):
                    if path.is_dir() and not path.is_symlink():
                        path.chmod(0o700)
                        folders.append(path.rename(self.path / uuid.uuid4().hex))
                    else:
                        path.unlink()
            for folder in reversed(folders):
                folder.rmdir()
