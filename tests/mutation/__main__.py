"""Look for wrong answers that pass: `python -m tests.mutation [LESSON or EXERCISE ...]`.

Each model solution is changed in many small ways, and each mutant is graded. One that passes must
be recorded in tests/mutation/survivors/ with its reason. See docs/checking-lessons.md.
"""

import argparse
import collections
import contextlib
import hashlib
import json
import os
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import queuecraft
from queuecraft.exercises import module_name
from tests.lessons.masters import TASKS
from tests.lessons.test_exercises import is_quiz
from tests.mutation.grading import Examiner
from tests.mutation.records import KINDS, recorded

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "queuecraft", "mutants")
MEMORY = 3 * 2**30


def limit_memory():
    with contextlib.suppress(ValueError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, resource.getrlimit(resource.RLIMIT_AS)[1]))


def fingerprint(examiner):
    """A digest of all that decides an exercise's outcomes."""
    package = Path(queuecraft.__file__).parent
    folders = [package / part for part in ("checking", "solvers", "simulation")]
    files = [path for folder in (*folders, Path(__file__).parent) for path in folder.rglob("*.py")]
    files = list(set(files) - set((package / "checking" / "diagnosis").rglob("*.py")))
    own = package / "exercises" / module_name(examiner.task.lesson)
    files += own.glob("*.py") if own.is_dir() else [own.with_suffix(".py")]
    texts = [examiner.task.id, examiner.setup, examiner.source]
    texts += [path.read_text(encoding="utf-8") for path in sorted(files)]
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def outcomes(task):
    """For each mutant's name, what killed it, and for an unrecorded survivor what might."""
    examiner = Examiner(task)
    path = CACHE / f"{fingerprint(examiner)}.json"
    mutants, known = {mutant.name: mutant for mutant in examiner.mutants()}, recorded(task)
    try:
        found = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        examiner.check_model()
        found = {}
        for name, mutant in mutants.items():
            outcome = examiner.grade(mutant)
            needs_witness = not (outcome.killed_by or outcome.witness or name in known)
            found[name] = (
                outcome.killed_by,
                examiner.witness(mutant) if needs_witness else outcome.witness,
            )
        with contextlib.suppress(OSError):
            CACHE.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(found), encoding="utf-8")
    return found


def report(task, found):
    """Print what needs an author's attention, and return the counts."""
    known = recorded(task)
    counts = collections.Counter(
        killer or known.get(name, "unexplained") for name, (killer, _) in found.items()
    )
    survivors = {name: witness for name, (killer, witness) in found.items() if not killer}
    stale = sorted(known.keys() - survivors.keys())
    counts["stale"] = len(stale)
    mark = "FAIL" if counts["unexplained"] or stale else "ok  "
    print(f"{mark} {task.id}: {len(found) - len(survivors)} of {len(found)} killed", flush=True)
    for name, witness in survivors.items():
        if name not in known:
            note = f"  # fails on some seeds: {' '.join(witness.split())[:400]}" if witness else ""
            print(f"    {json.dumps(name, ensure_ascii=False)},{note}")
    for name in stale:
        print(f"    recorded, but {'killed' if name in found else 'no longer made'}: {name}")
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="such as 06, 06-mm1 or 06-mm1/overflow")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    tasks = [task for task in TASKS if not is_quiz(task)]
    for start in options.only:
        if not any(task.id.startswith(start) for task in tasks):
            parser.error(f"No coding exercise has an id that begins with {start!r}.")
    tasks = [task for task in tasks if task.id.startswith(tuple(options.only) or "")]
    counts = collections.Counter()
    with ProcessPoolExecutor(options.jobs, initializer=limit_memory) as pool:
        for task, found in zip(tasks, pool.map(outcomes, tasks), strict=True):
            counts.update(report(task, found))
    stale, killers = counts.pop("stale"), ("example", "draws", "statistics", "time")
    killed = sum(counts[killer] for killer in killers)
    print(f"{killed} of {counts.total()} mutants killed ({killed / counts.total():.1%})")
    for title, names in (("Killed by", killers), ("Survivors", (*KINDS, "unexplained"))):
        print(f"{title}: {', '.join(f'{name} {counts[name]}' for name in names)}")
    sys.exit(bool(counts["unexplained"] or stale))


if __name__ == "__main__":
    main()
