"""A course that holds the tiny lesson, released once and copied for each test that changes it."""

import json
import shutil
from dataclasses import replace

import pytest

from queuecraft_grader.course import Course
from queuecraft_grader.judge.grading import grade_submission
from queuecraft_grader.judge.loading import load_lesson
from queuecraft_grader.judge.submission import Submission
from queuecraft_grader.layout import init_course
from queuecraft_grader.releasing import release_lesson
from tests.judge.tiny_lesson import ANSWERS, FILE, LESSON, Work, write_source


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    root = tmp_path_factory.mktemp("tiny")
    init_course(root, [])
    write_source(root)
    course = Course(root)
    release_lesson(course, LESSON)
    return course


@pytest.fixture
def course(released, tmp_path, monkeypatch):
    shutil.copytree(released.root, tmp_path / "course")
    monkeypatch.chdir(tmp_path / "course")
    return Course(tmp_path / "course")


@pytest.fixture(scope="session")
def lesson(released):
    with released.gradebook() as gradebook:
        return load_lesson(released.directory, gradebook, LESSON, released.config)


@pytest.fixture(scope="session")
def handout(released):
    return json.loads((released.root / "release" / LESSON / FILE).read_bytes())


@pytest.fixture
def blank(handout):
    return Work(handout)


@pytest.fixture
def right(handout):
    return Work(handout).write(**ANSWERS)


@pytest.fixture
def grade(lesson):
    """Grade a `Work`, a file's bytes or a folder's files, with any limits changed."""

    def run(work, **limits):
        files = work if isinstance(work, dict) else {FILE: work}
        files = {name: w.bytes() if isinstance(w, Work) else w for name, w in files.items()}
        limited = replace(lesson, limits=replace(lesson.limits, **limits))
        return grade_submission(limited, Submission("student", files))

    return run
