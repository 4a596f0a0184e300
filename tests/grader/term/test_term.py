"""A term of three assignments, with all that happens in one."""

import csv
import itertools
import json
import random
from pathlib import Path

import nbformat
import openpyxl
import pytest

from queuecraft_grader.course import bundled
from queuecraft_grader.errors import UserError
from queuecraft_grader.term.totals import best_kept
from tests.grader.small_course import LESSON, OFF_BY_ONE, answered, archive, saved, write_master

ONE, TWO, THREE = LESSON, "91-other", "92-last"
DAILY = 'c.AssignLatePenalties.plugin_class = "queuecraft_grader.late_penalty.DailyPenalty"\n'
ON_TIME, TWO_DAYS_LATE = "2026-03-01 12:00 UTC", "2026-03-04 12:00 UTC"


def rows(name):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def rewrite(name, table, delimiter=","):
    with open(name, "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(table[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(table)


def test_a_term(small_course, run):
    def hand_in(lesson, late=(), **work):
        times = "".join(f"{s},{TWO_DAYS_LATE if s in late else ON_TIME}\n" for s in work)
        files = {f"{s}.ipynb": answered(**how, lesson=lesson) for s, how in work.items()}
        run("collect", lesson, archive(files), "--sheet", saved(f"id,submitted\n{times}"))
        run("grade", lesson)

    def mark(lesson, **marks):
        run("mark", lesson, "--output", f"{lesson}.csv")
        table = [row | {"mark": marks[row["id"]]} for row in rows(f"{lesson}.csv")]
        rewrite(f"{lesson}.csv", table)
        run("mark", lesson, "--sheet", f"{lesson}.csv")

    def totals(*options):
        run("totals", "--output", "totals.csv", *options)
        return {row["id"]: row["total_percent"] for row in rows("totals.csv")}

    write_master(Path(), THREE)
    with open("nbgrader_config.py", "a") as config:
        config.write(DAILY)
    for lesson in (ONE, TWO, THREE):
        run("release", lesson, "--due", "2026-03-02 23:59 UTC")
    run("roster", saved("id\nann\nbob\ncat\ndan\neve\n"))
    full, code, wrong = {"why": "Geometric."}, {}, {"body": OFF_BY_ONE, "why": "No idea."}

    run("extend", ONE, "bob", "--due", "2026-03-05 UTC")
    hand_in(ONE, ["bob", "cat"], ann=full, bob=code, cat=code, dan=code, eve=wrong)
    mark(ONE, ann=2, eve=0.5)
    assert totals() == {
        "ann": "100.00",
        "bob": "75.00",
        "cat": "60.00",
        "dan": "75.00",
        "eve": "6.25",
    }
    assert "from 4.80 to 6.00" in run("extend", ONE, "cat", "--waive")

    hand_in(TWO, ann=full, bob=full, cat2=code, eve=code)
    mark(TWO, ann=1, bob=2)
    run("amend", "join", "cat2", "cat")
    run("amend", "drop", "dan")
    run("amend", "withdraw", TWO, "eve")

    hand_in(THREE, ["ann"], ann=wrong, bob=code, cat=full, eve=full)
    run("amend", "void", THREE, "why")
    run("extend", THREE, "ann", "--due", "2026-03-03 UTC")

    # Of 8, 8 and 6: ann has 8, 7, 0; bob 6, 8, 6; cat 6, 6, 6; eve 0.5, nothing, 6.
    assert totals() == {"ann": "68.18", "bob": "90.91", "cat": "81.82", "eve": "46.43"}
    assert totals("--missing-as-zero")["eve"] == "29.55"
    options = "--weight", f"{THREE}=2", "--drop-lowest", 1, "--missing-as-zero", "--by-question"
    assert totals(*options) == {"ann": "93.75", "bob": "100.00", "cat": "91.67", "eve": "68.75"}
    ann = rows("totals.csv")[0]
    assert (ann[f"{TWO}/why (of 2)"], ann[f"{TWO} (of 8)"], ann["dropped"]) == (
        "1.00",
        "7.00",
        THREE,
    )
    run("grade", THREE)
    page = Path("feedback/cat", THREE, f"{THREE}.html").read_text(encoding="utf-8")
    assert "<strong>6</strong> of 6" in page and "does not count" in page
    assert len(run("amend", "list").splitlines()) == 7

    for decision in (["join", "cat2", "cat"], ["drop", "dan"], ["withdraw", TWO, "eve"]):
        run("amend", *decision, "--undo")
    run("amend", "void", THREE, "why", "--undo")
    run("extend", ONE, "cat", "--undo")
    undone = totals()
    assert [undone[s] for s in ("cat", "cat2", "dan", "eve")] == [
        "67.50",
        "75.00",
        "75.00",
        "52.08",
    ]

    Path("submitted/bob", ONE, f"{ONE}.ipynb").write_bytes(answered(OFF_BY_ONE))
    assert totals("--missing-as-zero")["bob"] == ""


def test_the_lowest_that_are_dropped_leave_the_best_total():
    rng = random.Random(1)
    for _ in range(200):
        scores = {name: (rng.choice([0, 0.3, 0.5, 1]), rng.randint(1, 30)) for name in "abcdef"}

        def mean(names, scores=scores):
            return sum(scores[n][0] * scores[n][1] for n in names) / sum(
                scores[n][1] for n in names
            )

        best = max(map(mean, itertools.combinations(scores, 4)))
        assert mean(best_kept(scores, 4)) == pytest.approx(best)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"extend {LESSON} student0 --waive", "no student 'student0'. Did you mean"),
        (f"extend {LESSON} student01", "Give one of"),
        (f"extend {LESSON} José --waive", "Give their id, not their name"),
        (f"extend {LESSON} student01 --due 2020-01-01 --timezone UTC", "before the class's"),
        ("extend 91-other student01 --due 2030-01-01 --timezone UTC", "has no due date"),
        (f"amend void {LESSON} nothing", "Choose from tail, why"),
        (f"amend withdraw {LESSON} student03", "handed in nothing"),
        ("amend drop student01 --undo", "nothing to undo"),
        ("amend join student01 student01", "one student already"),
        (f"totals --output t.csv --weight {LESSON}", "a lesson and a number"),
        ("totals --output t.pdf", "must end in"),
        (f"mark {LESSON} --output release/{LESSON}/m.csv", "would be handed out"),
        (f"sample 06-mm1 --draws 1 --output source/{LESSON}/s.html", "would be handed out"),
        (f"mark {LESSON} --sheet sheet.csv", "no column 'mark'"),
    ],
)
def test_a_slip_is_named(command, cause, graded, run):
    with pytest.raises(UserError, match=cause):
        run(*command.split())


@pytest.mark.parametrize(("command", "name"), [("export", "g.csv"), ("report", "r.html")])
def test_grades_among_the_students_files_are_written_with_a_warning(graded, run, command, name):
    output = Path("release", LESSON, name)
    assert "would be handed out" in run(command, LESSON, "--output", str(output))
    assert output.exists()


def test_a_table_goes_into_a_new_folder(graded, run):
    run("totals", "--output", "spring/totals.csv")
    assert len(rows("spring/totals.csv")) == 3


def test_the_report_does_not_count_who_has_dropped(graded, run):
    run("amend", "drop", "student03")
    run("report", LESSON)
    assert "2 graded of 2 students" in Path(f"reports/{LESSON}.html").read_text("utf-8")


def test_marking_in_a_workbook(graded, run):
    run("mark", LESSON, "--output", "marks.xlsx", "--question", "why")
    book = openpyxl.load_workbook("marks.xlsx")
    headings, row = book.active.values  # a blank answer has its 0 already
    shown = dict(zip(headings, row, strict=True))
    assert (shown["answer"], shown["guide"]) == ("Geometric.", "Say why\n\nBecause.")
    assert book.active["D2"].number_format == book.active["F2"].number_format == "@"
    assert "Still to mark in why (1): student01" in run("mark", LESSON, "--sheet", "marks.xlsx")
    book.active["D2"], book.active["F2"] = 1.5, "Say more.\nWhy <geometric>?"
    book.save("marks.xlsx")

    said = run("mark", LESSON, "--sheet", "marks.xlsx")
    assert "Took 1 row" in said and "Still to mark" not in said
    assert " 7.50 of 8\n" in run("grade")
    page = Path("feedback/student01", LESSON, f"{LESSON}.html").read_text(encoding="utf-8")
    assert "Say more." in page
    with pytest.raises(UserError, match="may hold marks"):
        run("mark", LESSON, "--output", "marks.xlsx")


def test_a_mark_is_taken_only_for_the_work_that_it_was_given_to(graded, run):
    def resubmit(why, body=OFF_BY_ONE):
        run("collect", LESSON, archive({"student01.ipynb": answered(body, why)}))
        run("grade", "--no-feedback")

    def give(mark):
        rewrite("filled.csv", [row | {"mark": mark} for row in rows("marks.csv")], ";")
        return run("mark", LESSON, "--sheet", "filled.csv")

    run("mark", LESSON, "--output", "marks.csv")
    for slip in ("3", "-1", "good"):
        with pytest.raises(UserError, match=r"row 2: the mark .* from 0 to 2"):
            give(slip)
    resubmit("Geometric.")
    assert "Took 1 row" in give("1,5")
    assert "Took 0 rows" in give("")  # an assistant's untouched copy undoes nothing
    assert "student01 (1.5 to 2)" in give("2/2")

    resubmit("=1+1")
    assert "the work has changed" in give("1")
    run("mark", LESSON, "--output", "again.csv")
    (row,) = rows("again.csv")
    assert (row["answer"], row["mark"]) == ("'=1+1", "")
    assert row["note"] == "2 was given before a change."


def test_a_newer_text_is_taken_only_where_it_harms_nothing(run, tmp_path, monkeypatch):
    names = ["01-new", "02-released", "03-handed-in", "04-edited", "05-same", "06-left-out"]
    for name in names:
        write_master(tmp_path, name)
    monkeypatch.setattr(bundled, "SOURCE", tmp_path / "source")
    run("init", tmp_path / "mine", *(f"--lesson={name}" for name in names[:5]))
    monkeypatch.chdir(tmp_path / "mine")

    def reword(root, name, text):
        path = bundled.notebook_path(root, name)
        path.write_text(path.read_text().replace("Say why", text))

    def masters():
        return [
            "Explain" in bundled.notebook_path(Path("source"), n).read_text() for n in names[:5]
        ]

    for name in names[1:3]:
        run("release", name)
    Path("submitted/ann", names[2]).mkdir(parents=True)
    reword(Path("source"), names[3], "Tell me why")
    opened = bundled.notebook_path(Path("source"), names[0])
    opened.write_text(json.dumps(nbformat.read(opened, 4)))  # saved again, unchanged
    for name in names[:4]:
        reword(bundled.SOURCE, name, "Explain")

    assert "To take 1 newer text" in run("upgrade") and not any(masters())
    assert "you have edited yours, so they stay (1): 04-edited" in run("upgrade", "--take")
    assert masters() == [True, False, False, False, False]
    run("upgrade", *names, "--take")
    assert masters() == [True, True, False, False, False]
    assert len(list(Path("earlier-masters").iterdir())) == 2
