"""Two lessons built into a site, served under a sub-path, and driven in a browser."""

import contextlib
import functools
import http.server
import json
import shutil
import threading
from pathlib import Path

import pytest

from queuecraft_grader.course import bundled
from queuecraft_grader.errors import UserError
from queuecraft_grader.notebook.check_cells import grading_of
from tests.accessibility import violations

pytest.importorskip("sphinx")
expect = pytest.importorskip("playwright.sync_api").expect
LESSON = "06-mm1"


@contextlib.contextmanager
def serving(folder):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{folder.name}"
        server.shutdown()


def test_the_site_in_a_browser(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = run("site", "course", "--lesson", 0, "--lesson", LESSON, "--frames", 6)
    assert "WARNING" not in said and "ERROR" not in said
    requests, replies, errors = [], [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("response", replies.append)
    page.on("pageerror", errors.append)
    with serving(tmp_path / "course") as address:
        page.goto(f"{address}/index.html")
        expect(page.locator("article canvas").first).to_be_in_viewport()
        assert violations(page) == []
        page.locator(".next-page").click()
        page.locator(".next-page").click()
        page.wait_for_url(f"**/{LESSON}.html")
        assert page.locator("math").count() > 50 and "$" not in page.inner_text("article")
        drive_the_lesson(page, address)
        practise(page)
        page.goto(f"{address}/search.html?q=packets")
        expect(page.locator("#search-results")).to_contain_text("M/M/1", timeout=60_000)

        page.set_viewport_size({"width": 375, "height": 700})
        page.emulate_media(color_scheme="dark")
        page.goto(f"{address}/lessons/{LESSON}.html")
        page.evaluate("document.fonts.ready.then(() => true)")
        page.wait_for_function("document.getAnimations().length === 0")  # colours fade in
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert violations(page) == []
    assert errors == []
    assert [url for url in requests if not url.startswith((address, "data:", "blob:"))] == []
    assert [reply.url for reply in replies if reply.status >= 400] == []


def drive_the_lesson(page, address):
    explorer = page.locator(".qc-explorer").first
    picture, caption = explorer.locator("img"), explorer.locator("figcaption")
    before = picture.screenshot(), caption.inner_text()
    explorer.get_by_role("slider").first.press("Home")
    expect(caption).not_to_have_text(before[1])
    assert picture.screenshot() != before[0]

    question = page.get_by_role("radiogroup").first
    question.get_by_role("radio").first.check()
    expect(question).to_contain_text("✗")
    question.get_by_role("radio").nth(2).check()
    expect(question).to_contain_text("✓")
    page.get_by_label("Your guess").first.click()
    assert violations(page) == []

    link = page.get_by_role("link", name="the notebook").first.evaluate("link => link.href")
    assert (
        page.request.get(link).body() == bundled.notebook_path(bundled.RELEASE, LESSON).read_bytes()
    )


def practise(page):
    page.get_by_role("link", name="practice problems").click()
    form = page.locator(".qc-problem:visible form").first
    key = json.loads(form.get_attribute("data-key"))
    sentence, wrong = key["mistakes"][0]
    for typed, verdict in (
        ("?", "Type"),
        (" ".join(map(str, wrong)), sentence[:12]),
        (" ".join(f"{value:.4g}".replace(".", ",") for value in key["answer"]), "✓ Correct."),
    ):
        form.locator("input").fill(typed)
        form.locator("input").press("Enter")
        expect(form.locator("[aria-live]")).to_contain_text(verdict)
    assert violations(page) == []
    story = page.locator(".qc-problem:visible").inner_text()
    page.get_by_role("button", name="Another problem").click()
    assert page.locator(".qc-problem:visible").inner_text() != story


def test_an_instructors_site_keeps_the_courses_secrets_and_survives_a_failure(
    run, tmp_path, monkeypatch
):
    run("init", tmp_path, "--lesson", LESSON)
    monkeypatch.chdir(tmp_path)
    path = bundled.notebook_path(Path("source"), LESSON)
    master = json.loads(path.read_bytes())
    master["cells"] = [c for c in master["cells"] if c["cell_type"] != "code" or grading_of(c)]
    master["cells"][0]["source"] = "# Our own M/M/1"
    path.write_text(json.dumps(master))
    path.with_name("key.txt").write_text("the private key")
    run("generate", "hw1", "--topic", LESSON, "--problems", 1)
    shutil.copytree(path.parent, Path("submitted/zebedee", LESSON))

    run("site", "site")

    def files():
        return {p: p.read_bytes() for p in Path("site").rglob("*") if p.is_file()}

    built = files()
    everything = b" ".join([*built.values(), *map(bytes, built)]).decode(errors="replace")
    solutions = [
        "".join(cell["source"]).partition("BEGIN SOLUTION")[2].strip().splitlines()[0].strip()
        for cell in master["cells"]
        if cell["id"] in ("overflow", "concepts", "finance-note")
    ]
    seed = Path(".queuecraft-seed").read_text().strip()
    secrets = [*solutions, seed, "zebedee", "the private key", "hw1", 'data-verdicts="']
    assert "Our own M/M/1" in everything and "qc-question" in everything
    assert [secret for secret in secrets if secret in everything] == []
    assert not Path("release").exists()

    master["cells"].insert(
        2, {**master["cells"][1], "id": "bad", "metadata": {}, "source": "1 / 0"}
    )
    path.write_text(json.dumps(master))
    with pytest.raises(UserError, match=rf"{LESSON}, cell 3 \('1 / 0'\), failed: ZeroDivision"):
        run("site", "site")
    assert files() == built
    with pytest.raises(UserError, match="not an earlier site"):
        run("site", "submitted/../problem-sets")
