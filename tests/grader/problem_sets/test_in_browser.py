"""A student opens a set in JupyterLab, answers it, and is marked on what they saw."""

import shutil
from pathlib import Path

from queuecraft_grader.problem_sets.stored import load_set
from queuecraft_grader.records.marks import read_marks
from queuecraft_grader.records.notes import notes_path, read_notes
from tests.jupyterlab import Notebook, jupyterlab


def test_student_on_a_hub_leaves_the_id_empty(with_a_set, run, page, tmp_path, monkeypatch):
    """The hub knows her by another name than the roster does."""
    monkeypatch.setenv("JUPYTERHUB_USER", "A.Lovelace")
    home = shutil.copytree("release/hw3", tmp_path / "home")
    load = load_set(Path(), "hw3").variants_of("a.lovelace")[0].parts[0].answer
    with jupyterlab(home, tmp_path) as address:
        page.goto(address("hw3.ipynb"))
        notebook = Notebook(page)
        notebook.menu("Run", "Run All Cells")
        notebook.panel.get_by_text("Not answered yet.").nth(11).wait_for(state="attached")
        assert notebook.panel.locator(".jp-OutputArea img[alt*='From 0 to 1']").count() == 1
        notebook.run("answer_1a =", f'answer_1a = "{100 * load:.3g}%"')
        assert "Read as 0." in notebook.run("hw3/1a").inner_text()
        notebook.save()
    shutil.copytree(home, "submitted/ada/hw3")
    run("grade", "hw3", "--no-feedback")
    with with_a_set.gradebook() as gradebook:
        assert [marks.earned for marks in read_marks(gradebook, "hw3")] == [2.5]
    (concern,) = read_notes(notes_path(with_a_set.directory, "hw3", "ada")).concerns
    assert "shows the problems of 'a.lovelace'" in concern
