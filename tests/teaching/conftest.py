import contextlib
import os
import shutil
from unittest import mock

import pytest
from typer.testing import CliRunner

from queuecraft_grader.cli import app
from queuecraft_grader.course import Course
from queuecraft_grader.layout import init_course
from tests.teaching import small_course as small


@pytest.fixture(scope="session")
def run():
    """Run a `queuecraft` command and return what it prints. A UserError is raised as it is."""

    def run(*arguments, status=0):
        with mock.patch.dict(os.environ):  # a course's config puts its seed there
            result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return run


@pytest.fixture(scope="session")
def released_once(tmp_path_factory, run):
    root = tmp_path_factory.mktemp("released")
    init_course(root, lessons=[])
    small.write_master(root)
    small.write_master(root, "91-other")
    with contextlib.chdir(root):
        run("release")
    return root


@pytest.fixture(scope="session")
def graded_once(tmp_path_factory, released_once, run):
    """student01 has 6 points and a written answer to mark; student02 has 6 and is 40 min late."""
    root = shutil.copytree(released_once, tmp_path_factory.mktemp("graded") / "course")
    with contextlib.chdir(root):
        run("release", small.LESSON, "--due", "2026-03-02 23:59 Europe/Berlin")
        download = small.archive(
            {
                "Zoë Sample_501_assignsubmission_file/a.ipynb": small.answered(why="Geometric."),
                "José O'Example_502_assignsubmission_file/b.ipynb": small.answered(),
            }
        )
        sheet = small.saved(small.MOODLE)
        run("collect", small.LESSON, download, "--sheet", sheet, "--timezone", "Europe/Berlin")
        run("grade", small.LESSON, "--no-feedback")
    return root


def _enter_copy(origin, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(origin, tmp_path / "course"))
    with mock.patch.dict(os.environ):
        yield Course.here()


@pytest.fixture
def course(released_once, tmp_path, monkeypatch):
    """A course with the small lesson released, as the working directory."""
    yield from _enter_copy(released_once, tmp_path, monkeypatch)


@pytest.fixture
def graded(graded_once, tmp_path, monkeypatch):
    yield from _enter_copy(graded_once, tmp_path, monkeypatch)
