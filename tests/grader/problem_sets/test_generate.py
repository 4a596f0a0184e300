"""Making a set: what is handed out, what is refused, and what can never change."""

import json
import re
import shutil
from pathlib import Path

import pytest

from queuecraft.practice import packing
from queuecraft.practice.variants.variant import PUBLIC
from queuecraft_grader.errors import UserError
from queuecraft_grader.problem_sets import drawing
from queuecraft_grader.problem_sets.stored import load_set

pytestmark = pytest.mark.usefixtures("with_a_set")
MANUAL = Path(__file__).parents[3] / "docs" / "writing-families.md"
ONE = ("--family", "06-mm1/one-counter")


def snapshot():
    return {p: p.read_bytes() for p in Path().rglob("*") if p.is_file() and p.suffix != ".db"}


def write_family(text):
    Path("families").mkdir(exist_ok=True)
    Path("families/own.py").write_text(text, encoding="utf-8")


def manual_family():
    return re.search(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]


def test_release_holds_questions_alone():
    assert [path.name for path in Path("release/hw3").iterdir()] == ["hw3.ipynb"]
    text = Path("release/hw3/hw3.ipynb").read_text(encoding="utf-8")
    cells = {cell["id"]: "".join(cell["source"]) for cell in json.loads(text)["cells"]}
    assert (cells["student"], cells["1a"]) == ('student = ""', "answer_1a = ...")
    assert cells["4c"] == "def answer_4c(arrival_rate, slow_rate):\n    return ..."
    _, problems = packing.unpack(cells["questions"].split('"')[-2])
    parts = [part for pool in problems for variant in pool for part in variant["parts"]]
    assert {key for part in parts for key in part if part[key] is not None} <= set(PUBLIC.split())
    for secret in ("a seed for the tests", "06-mm1", "sample-student", "<b>"):
        assert secret not in text + json.dumps(problems)


def test_variants_come_from_the_seed_and_the_name(run):
    def stamp(name, *flags):
        assert "sample-student" in run("generate", name, *ONE, *flags)
        return load_set(Path(), name).stamp

    first = stamp("a")
    assert first == stamp("a", "--replace") != stamp("b")
    Path(".queuecraft-seed").write_text("another")
    assert first != stamp("a", "--replace")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("x", "--topic", "06-mn1"), "no topic '06-mn1'. Did you mean '06-mm1'"),
        (("x", "--topic", "6", "--problems", "40"), "too few families"),
        (("x", "--family", "06-mm1/one-countr"), "Did you mean '06-mm1/one-counter'"),
        (("x",), "Say what x holds"),
        (("../x", *ONE), "cannot name a set"),
        (("06-mm1", *ONE), "already in use"),
        (("hw3",), "already in use"),
        (("HW3", *ONE), "already in use"),
        (("hw3", *ONE, "--replace"), "can never change"),
    ],
)
def test_refusal_changes_nothing(run, arguments, message):
    before = snapshot()
    with pytest.raises(UserError, match=message):
        run("generate", *arguments)
    assert snapshot() == before


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("title = hw", "not valid TOML"),
        ('title = "hw"', r"needs a \[\[problem\]\]"),
        ('[[problem]]\ntopic = "6"\npoint = 3', "'point' is not a setting"),
        ('[[problem]]\ntopic = "6"\npoints = -1', "points is -1"),
        ('[[problem]]\nfamilies = ["06-mm1/one-counter", "06-mm1/two-speeds"]', "like difficulty"),
    ],
)
def test_faulty_plan(run, plan, message):
    Path("plan.toml").write_text(plan, encoding="utf-8-sig")
    with pytest.raises(UserError, match=message):
        run("generate", "x", "--from", "plan.toml")


def test_edited_plan_pools_families_with_equal_points(run):
    run("generate", "x", *ONE)
    pool = '["06-mm1/cheapest-link", "06-mm1/growth-from-a-log"]'
    plan = f"variants = 6\n[[problem]]\nfamilies = {pool}\npoints = 7"
    Path("problem-sets/x.toml").write_text(plan)
    run("generate", "x", "--replace")
    (variants,) = load_set(Path(), "x").problems
    assert len({variant.family for variant in variants}) == 2
    assert {tuple(part.points for part in v.parts) for v in variants} == {(3.5, 1.75, 1.75)}


def test_lost_notebook_or_key_comes_back_the_same(run):
    before = snapshot()
    shutil.rmtree("source/hw3")
    run("generate", "hw3")
    Path("problem-sets/hw3.key").unlink()
    run("generate", "hw3")
    assert snapshot() == before
    Path("problem-sets/hw3.key").unlink()
    Path(".queuecraft-seed").write_text("another")
    with pytest.raises(UserError, match="cannot be drawn again"):
        run("generate", "hw3")


def test_data_gives_way_to_keep_the_notebook_small(run, monkeypatch):
    monkeypatch.setattr(drawing, "ROOM", 100_000)
    run("generate", "x", *ONE, "--family", "06-mm1/growth-from-a-log")
    plain, with_data = map(len, load_set(Path(), "x").problems)
    assert plain == 100 > with_data >= 10
    assert Path("source/x/x.ipynb").stat().st_size < 120_000


def test_the_manuals_own_family_passes_and_outlives_its_file(run):
    write_family(manual_family())
    assert run("stress", "--draws", 60).startswith("08-loss-systems/charger passes")
    assert "08-loss-systems/charger" in run("generate", "--list", "--topic", "8")
    assert "Known mistakes" in run("sample")
    run("generate", "own", "--family", "08-loss-systems/charger")
    run("key", "own", "--student", "ada", "--output", "before.csv")
    shutil.rmtree("families")
    run("key", "own", "--student", "ada", "--output", "after.csv")
    assert Path("before.csv").read_bytes() == Path("after.csv").read_bytes()


def test_family_that_raises(run):
    write_family(manual_family().replace("minutes / 60", "minutes / 0"))
    with pytest.raises(UserError, match=r"charger raised ZeroDivisionError.*own\.py, line 9"):
        run("generate", "own", "--family", "08-loss-systems/charger")
    assert not list(Path().glob("*/own")) + list(Path("problem-sets").glob("own*"))
    assert "FAILS" in run("stress", status=1)


def test_key_stays_text_and_out_of_the_release(run):
    run("key", "hw3", "--student", "=1+1", "--output", "key.csv")
    assert "\n'=1+1,1a," in Path("key.csv").read_text(encoding="utf-8")
    with pytest.raises(UserError, match="handed out"):
        run("key", "hw3", "--output", "source/hw3/key.csv")


def test_an_exam_is_not_released_with_everything_else(run):
    assert "If it is an exam, do not release it" in run("generate", "midterm", *ONE)
    said = run("release")
    assert "Left out midterm" in said and said.count("Released") == 1
    assert [path.name for path in Path("release").iterdir()] == ["hw3"]


def test_a_flag_alone_points_to_the_plan(run):
    with pytest.raises(UserError, match=r"To change hw3, edit .*hw3\.toml"):
        run("generate", "hw3", "--hold-solutions", "--replace")


def test_the_key_is_for_those_who_are_still_in_the_class(run):
    run("amend", "drop", "bob")
    run("amend", "join", "cleo", "ada")
    assert "of 1 student to" in run("key", "hw3", "--output", "key.csv")


def test_a_family_in_the_wrong_folder_is_not_passed_over_in_silence(run):
    Path("own.py").write_text(manual_family(), encoding="utf-8")
    assert "families holds no family, so these are the bank's" in run("sample", "--draws", 1)
