"""What is loaded before `grade` starts its workers stays light."""

import subprocess
import sys


def test_a_set_is_told_from_a_lesson_without_a_slow_import():
    modules = ", ".join(f"queuecraft_grader.{m}" for m in ("cli", "course", "problem_sets.paths"))
    code = f"import sys, {modules}; print({{'numpy', 'nbgrader'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
