import stat
import zipfile
from datetime import datetime
from pathlib import Path

import pytest

from queuecraft_grader.errors import UserError
from queuecraft_grader.records.pigeonhole import Pigeonhole
from tests.grader.small_course import (
    CANVAS,
    LESSON,
    MOODLE,
    OFF_BY_ONE,
    answered,
    archive,
    saved,
    submitted,
)


@pytest.fixture
def collect(small_course, run):
    run("roster", saved(CANVAS))
    return lambda files, *options: run("collect", LESSON, archive(files), *options)


def students():
    return sorted(path.parent.name for path in Path("submitted").glob(f"[!.]*/{LESSON}"))


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_canvas_download(collect):
    first, second = answered(OFF_BY_ONE), answered()
    said = collect(
        {
            "samplezoë_101_7001_90-small.ipynb": first,
            "samplezoë_101_7009_90-small-1.ipynb": second,
            "oexample_josé_LATE_102_7002_student01_101_5_final.IPYNB.txt": first,
            "oexample_josé_LATE_102_7003_timestamp.txt": b"2001-01-01 00:00:00 UTC",
            "student03_999_103_student03.ipynb": first,
            "__MACOSX/._samplezoë_101_7001_90-small.ipynb": b"\0",
            ".DS_Store": b"\0",
        }
    )
    assert students() == ["student01", "student02"]
    assert submitted("student01").read_bytes() == second
    assert first in contents("submitted/student01").values()
    assert submitted("student02").read_bytes() == first
    assert not submitted("student02").with_name("timestamp.txt").exists()
    assert "--late-days (1): student02" in said
    assert "Nothing handed in (1): student03" in said
    assert said.count("Not taken") == 1
    assert "nobody on the roster has the Canvas id 999" in said


@pytest.mark.parametrize("joint", ["/", "_/", "_", "/my work/"])
def test_each_layout_of_a_moodle_download(small_course, run, joint):
    download = archive({f"Zoë Sample_501_assignsubmission_file{joint}Untitled.ipynb": answered()})
    with pytest.raises(UserError, match="grading worksheet"):
        run("collect", LESSON, download)
    run("collect", LESSON, download, "--sheet", saved(MOODLE))
    assert submitted("student01").read_bytes() == answered()


def test_another_assignments_worksheet_is_refused_though_the_names_agree(small_course, run):
    download = archive({"Zoë Sample_777_assignsubmission_file/a.ipynb": answered()})
    with pytest.raises(UserError, match="Participant 777 is not in the worksheet"):
        run("collect", LESSON, download, "--sheet", saved(MOODLE))


def test_a_plain_folder(small_course, run):
    run("roster", saved("id\n00417\ns1\ns10\ns2000\ns3000\nann\n90\n"))
    names = ["417.ipynb", "S10/work/90-small.ipynb", "90-small_s2000 (1).ipynb"]
    names += ["s2000 and s3000.ipynb", "Ann Other.ipynb", "90-small.ipynb"]
    for name in [*names, "s1/.ipynb_checkpoints/90-small-checkpoint.ipynb", "s1/Thumbs.db"]:
        Path("inbox", name).parent.mkdir(parents=True, exist_ok=True)
        Path("inbox", name).write_bytes(answered(why=name))
    said = run("collect", LESSON, "inbox")
    assert students() == ["00417", "s10", "s2000"]
    assert submitted("s10").read_bytes() == answered(why=names[1])
    assert "could belong to s2000 or s3000" in said
    assert said.count("Not taken") == 3


def test_the_worked_copy_is_found_in_a_students_own_zip(collect):
    own = archive({"x/90-small.ipynb": answered(None), "x/mine.ipynb": answered()}, "own.zip")
    collect({"a_101_1_work.zip": own.read_bytes(), "b_102_2_90-small.ipynb": b'{"cells": [tru'})
    assert submitted("student01").read_bytes() == answered()
    assert submitted("student02").read_bytes() == b'{"cells": [tru'


def test_what_is_unclear_is_set_aside_until_a_person_chooses(collect):
    download = {
        "a_101_1_one.ipynb": answered(),
        "a_101_2_two.ipynb": answered(OFF_BY_ONE),
        "b_102_3_90-small.ipynb": answered(lesson="91-other"),
        "c_103_4_90-small.pdf": b"%PDF",
    }
    said = collect(download)
    assert students() == []
    assert "student01 handed in notebooks that differ: one.ipynb and two.ipynb" in said
    assert "student02 handed in the notebook of 91-other" in said
    assert "student03 handed in no notebook" in said
    assert set(download.values()) <= set(contents("submitted/.set-aside").values())
    collect({"student01.ipynb": answered()})
    assert "student01 handed in" not in collect(download)
    assert submitted("student01").read_bytes() == answered()


def test_collecting_again_loses_nothing(collect):
    first = {"a_101_1_a.ipynb": answered(OFF_BY_ONE), "b_102_2_b.ipynb": answered()}
    collect(first)
    submitted("student02").write_bytes(answered(why="mended by the instructor"))
    before = contents("submitted")
    assert "2 unchanged" in collect(first)
    assert contents("submitted") == before

    assert "1 replaced" in collect({"a_101_9_a-1.ipynb": answered()})
    assert answered(OFF_BY_ONE) in contents("submitted/.replaced").values()
    assert "without --force (1): student01" in collect(first)
    assert submitted("student01").read_bytes() == answered()
    collect(first, "--force")
    assert submitted("student01").read_bytes() == answered(OFF_BY_ONE)
    assert set(before.values()) | {answered()} <= set(contents("submitted").values())


def test_times_come_from_the_worksheet_in_a_named_zone(small_course, run):
    run("release", LESSON, "--due", "2026-03-02 23:59 America/New_York")
    download = archive({f"X_{n}_assignsubmission_file/a.ipynb": answered() for n in (501, 502)})
    command = ("collect", LESSON, download, "--sheet", saved(MOODLE))
    with pytest.raises(UserError, match=r"row 2.*--timezone"):
        run(*command)
    assert not Path("submitted").exists()
    assert "Late" not in run(*command, "--timezone", "UTC")
    assert "Late (1): student02" in run(*command, "--timezone", "America/New_York")
    assert Pigeonhole(small_course.directory, "student02", LESSON).time == datetime(
        2026, 3, 3, 5, 40
    )


def test_a_late_mark_counts_as_the_days_that_the_instructor_says(small_course, collect, run):
    download = {"a_101_1_a.ipynb": answered(), "b_LATE_102_2_b.ipynb": answered()}
    with pytest.raises(UserError, match="needs a due date"):
        collect(download, "--late-days", 2)
    run("release", LESSON, "--due", "2026-03-02 12:00 UTC")
    assert "Late (1): student02" in collect(download, "--late-days", 2)
    assert Pigeonhole(small_course.directory, "student02", LESSON).time == datetime(2026, 3, 4, 12)
    collect({"b_102_2_b.ipynb": answered()}, "--late-days", 2)  # after an extension in Canvas
    assert Pigeonhole(small_course.directory, "student02", LESSON).time is None


def test_a_dated_folder_around_the_download_is_only_a_folder(collect):
    collect({"work_2026_03_02/a_101_1_a.ipynb": answered()})
    assert students() == ["student01"]


def test_an_archive_writes_nowhere_but_in_submitted(collect, run, tmp_path):
    escapes = ["../student02.ipynb", "student02/../../../x.ipynb", "..\\student02.ipynb"]
    files = dict.fromkeys([*escapes, f"{tmp_path}/student02.ipynb", "student01.ipynb"], answered())
    with zipfile.ZipFile(archive(files), "a") as packed:
        link = zipfile.ZipInfo("student03.ipynb")
        link.external_attr = (stat.S_IFLNK | 0o777) << 16
        packed.writestr(link, f"../../source/{LESSON}/{LESSON}.ipynb")
    before = contents(tmp_path).keys()
    said = run("collect", LESSON, "download.zip")
    assert said.count("points outside its folder") == 4
    assert "is a link" in said
    added = contents(tmp_path).keys() - before
    assert {path.parent for path in added} == {submitted("student01").parent.resolve()}


def test_an_archive_unpacks_no_further_than_the_limit(collect):
    big = {"student01.ipynb": answered(), "student01/zeros.bin": bytes(3_000_000)}
    with pytest.raises(UserError, match="3 MB, past the limit of 2 MB"):
        collect(big, "--max-mb", 2)
    assert not Path("submitted").exists()
    inner = archive(big, "inner.zip").read_bytes()
    said = collect({"a_101_1_a.zip": inner, "b_102_2_b.ipynb": answered()}, "--max-mb", 2)
    assert "a_101_1_a.zip: was not unpacked" in said
    assert students() == ["student02"]


def test_what_cannot_be_collected_says_why(small_course, run):
    download = archive({"student01.ipynb": answered()})
    with pytest.raises(UserError, match="roster is empty"):
        run("collect", LESSON, download)
    download.write_bytes(download.read_bytes()[:-40])
    with pytest.raises(UserError, match="not a folder or a readable zip"):
        run("collect", LESSON, download)


def test_another_assignments_download_changes_nothing(small_course, run):
    download = archive({f"A_{n}_assignsubmission_file/a.ipynb": answered() for n in (501, 502)})
    with pytest.raises(UserError, match=f"holds work on {LESSON}, and none on 91-other"):
        run("collect", "91-other", download, "--sheet", saved(MOODLE))
    assert not Path("submitted").exists()
    with small_course.gradebook() as gradebook:
        assert not gradebook.students


def test_the_feedback_is_not_taken_for_a_download(small_course, run):
    sheet = ("--sheet", saved(CANVAS))
    run("collect", LESSON, archive({"samplezoe_101_7_a.ipynb": answered()}), *sheet)
    run("grade", LESSON, "--no-feedback")
    run("export", LESSON, *sheet, "--output", "new/upload.csv", "--feedback", "feedback.zip")
    with pytest.raises(UserError, match="is the feedback that `export` wrote"):
        run("collect", LESSON, "feedback.zip", *sheet)
    assert submitted("student01").read_bytes() == answered()
