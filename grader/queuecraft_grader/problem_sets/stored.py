"""A generated set, with every variant and its answers. It lies where nbgrader never copies from."""

import functools
import gzip
import json
import zlib
from dataclasses import dataclass
from pathlib import Path

from queuecraft.practice.picking import pick
from queuecraft.practice.variants import Variant
from queuecraft.practice.variants.pages import labelled as labelled
from queuecraft_grader.errors import UserError
from queuecraft_grader.problem_sets.paths import FOLDER, key_path

FORMAT = 1
SAMPLE_STUDENT = "sample-student"


@dataclass(frozen=True, eq=False)
class ProblemSet:
    """`problems` holds each problem's variants, which agree in their parts' number and points."""

    name: str
    title: str
    problems: tuple[tuple[Variant, ...], ...]
    stamp: str  # a digest of the questions alone, which the set's notebook carries too

    @property
    def points(self) -> float:
        return round(sum(pool[0].points for pool in self.problems), 2)

    def picks(self, student: str) -> list[int]:
        pools = enumerate(self.problems, start=1)
        return [pick(self.name, student, number, len(pool)) for number, pool in pools]

    def variants_of(self, student: str) -> list[Variant]:
        """What the notebook shows to an id."""
        return [pool[n] for pool, n in zip(self.problems, self.picks(student), strict=True)]

    def as_bytes(self) -> bytes:
        problems = [[variant.as_data() for variant in pool] for pool in self.problems]
        whole = vars(self) | {"format": FORMAT, "problems": problems}
        return gzip.compress(json.dumps(whole).encode(), compresslevel=3, mtime=0)

    @classmethod
    def from_bytes(cls, content: bytes) -> "ProblemSet":
        whole = json.loads(gzip.decompress(content))
        if whole["format"] > FORMAT:
            raise UserError(f"{whole['name']} was made by a newer queuecraft. Upgrade this one.")
        problems = tuple(tuple(map(Variant.from_data, pool)) for pool in whole["problems"])
        return cls(whole["name"], whole["title"], problems, whole["stamp"])


@functools.lru_cache(maxsize=2)
def opened(key: bytes) -> ProblemSet:
    return ProblemSet.from_bytes(key)


def variable(label: str) -> str:
    return f"answer_{label}"


def load_set(root: Path, name: str) -> ProblemSet:
    """The set of this name, in the course whose folder is `root`."""
    path = key_path(root, name)
    if not path.is_file():
        known = sorted(path.stem for path in (root / FOLDER).glob("*.key"))
        advice = (
            f"The sets are {', '.join(known)}." if known else "`queuecraft generate` makes one."
        )
        raise UserError(f"There is no problem set {name!r}: {path} is missing. {advice}")
    try:
        return opened(path.read_bytes())
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, LookupError, TypeError) as error:
        raise UserError(f"{path} is damaged ({error}). Restore it from a backup.") from error
