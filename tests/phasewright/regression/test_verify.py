import shutil
from dataclasses import replace

import pytest

from phasewright.regression import cases, manifest
from phasewright.regression.cases import Figure, shipped_cases
from phasewright.regression.verify import verify
from support import GOLDEN, INPUTS, call, run

CASES = shipped_cases()


def test_every_shipped_case_agrees_with_its_source_and_explains_its_tolerance():
    done = run("phasewright", "verify")
    header, *rows = done.stdout.decode().partition("\n\n")[0].splitlines()
    assert (done.returncode, done.stderr) == (0, b""), [row for row in rows if "FAILS" in row]
    assert header.split() == ["source", "figure", "published", "ours", "tolerance", "verdict"]
    assert all(any(f" {folder.name}/" in row for row in rows) for folder in GOLDEN.glob("*/"))
    assert any("errors[220]" in row and " 3.573898 " in row for row in rows)
    assert [row for row in rows if not any(why in row for why in ("exact", "last digit", "note"))] == []


def test_the_manifest_lists_every_file():
    assert manifest.listed_files() == manifest.present_files(), "python -m phasewright.regression.manifest"


def test_a_wrong_or_missing_figure_fails():
    case = next(case for case in CASES if case.name == "fcc/rule_sample")
    results = verify(replace(case, figures=(Figure("q_mv_m", 22.37, 0.005), Figure("absent", 0, 1))))
    assert [result.agrees for result in results] == [False, False]


def test_a_different_report_fails():
    case = next(case for case in CASES if case.name == "optimal/one_feed")
    (result,) = verify(replace(case, files=(GOLDEN / "optimal" / "two_feeds.out",)))
    assert (result.ours, result.agrees) == ("different", False)


def test_a_different_reconstruction_fails():
    case = next(case for case in CASES if case.name == "mainhc/ch6_sine" and case.reconstruction)
    (result,) = verify(replace(case, reconstruction=GOLDEN / "mainhc" / "ch6_sqrt.out"))
    assert not result.agrees


@pytest.mark.parametrize("content", [None, "", "garbage"])
@pytest.mark.parametrize(
    "name", ["anal_desg/ch4_ex1.out", "anal_desg/ch4_ex2.expected.json", "anal_desg/*", "SHA256SUMS"]
)
def test_a_missing_or_ruined_golden_fails(name, content, tmp_path, monkeypatch):
    for folder in (GOLDEN, INPUTS):
        shutil.copytree(folder, tmp_path / folder.name)
    monkeypatch.setattr(manifest, "HOME", tmp_path)
    monkeypatch.setattr(cases, "GOLDEN", tmp_path / GOLDEN.name)
    assert call("phasewright", "verify", "anal_desg").exit_code == 0
    for path in list(cases.GOLDEN.glob(name)):
        path.unlink() if content is None else path.write_text(content)
    done = call("phasewright", "verify", "anal_desg")
    assert (done.exit_code, "FAILS" in done.stdout) == (1, True)
