"""The manual's commands run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess

import pytest

from support import GOLDEN, ROOT, SCRIPTS

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
SET_UP = "python3 -m venv .venv && "


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    return [(language, text) for language, text in found if language in languages]


def commands(page):
    """Shell blocks, and the lines after a console's prompt. Installing is .ci/run's to try."""
    for language, text in blocks(page, "sh", "console"):
        if language == "console":
            yield from re.findall(r"^\$ ((?:.*\\\n)*.*)", text, re.MULTILINE)
        elif not text.startswith(SET_UP):
            yield text


@pytest.fixture
def shell(tmp_path):
    """Runs a script in a folder that looks like a clone."""
    if os.name != "posix":
        pytest.skip("needs bash")
    for name in ("examples", "legacy_inputs", "golden_outputs"):
        shutil.copytree(ROOT / name, tmp_path / name)
    env = os.environ | {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"}

    def run(script):
        done = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path, env=env, capture_output=True, input=b""
        )
        assert done.returncode == 0, f"{script}\n{done.stderr.decode()}"
        return done.stdout

    return run


def test_the_first_command_prints_the_1985_report(shell):
    command = blocks(README, "sh")[0][1].rpartition("&& .venv/bin/")[2]
    assert shell(command) == (GOLDEN / "optimal/td866.out").read_bytes()


def test_ci_runs_the_readmes_test_command():
    assert (ROOT / ".ci/run").read_text().endswith(blocks(README, "sh")[1][1])


def test_the_walk_ends_in_a_parts_list(shell, tmp_path):
    walk = ROOT / "docs/walk.md"
    (tmp_path / "job.toml").write_text(blocks(walk, "toml")[0][1])
    printed = b"".join(map(shell, commands(walk))).decode()
    assert "100% of untrimmed builds keep every protection" in printed
    assert ",capacitor," in printed


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.stem != "walk" and any(commands(page))],
    ids=lambda page: page.stem,
)
def test_a_pages_commands_succeed(page, shell):
    assert b"".join(map(shell, commands(page)))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.stem
)
def test_a_pages_python_succeeds(page, shell, tmp_path):
    (tmp_path / "page.py").write_text("".join(text for _, text in blocks(page, "python")) + "print('done')")
    assert shell("python page.py").endswith(b"done\n")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_a_page_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    assert all(f"(docs/{page.name})" in README.read_text(encoding="utf-8") for page in PAGES[1:])
