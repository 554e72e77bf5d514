import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from phasewright.plan.outputs.folder import write_folder
from support import EXAMPLES, call, run
from support.jobs import JOBS, QUICK, job_text, table

DAY = JOBS / "day_three_towers.toml"
FILES = {
    "plan.json",
    "feed.cir",
    "parts.csv",
    "array.nec",
    "array.mininec",
    "optimal.in",
    "array.s3p",
    "pattern.csv",
}


def invoke(job, out, *options):
    return call("phasewright", "plan", job, "--out", out, "--no-report", *options)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_writes_every_file_and_a_short_summary(tmp_path):
    result = run("phasewright", "plan", DAY, "--out", tmp_path / "new" / "day")
    assert result.returncode == 0
    assert set(contents(tmp_path / "new" / "day")) == FILES | {"report.html", "station.toml"}
    assert b"Coverage 10.68" in result.stdout
    assert len(result.stdout.splitlines()) <= 12


def test_a_large_job_has_a_short_summary_too(tmp_path):
    protections = (table("protect", azimuth_deg=azimuth, max_dbi=-5) for azimuth in range(200, 300, 10))
    text = job_text(
        table("cover", azimuth_deg=80), *protections, places=[(80 * n, 30 * (n % 2)) for n in range(8)]
    )
    (tmp_path / "job.toml").write_text(text)
    result = invoke(tmp_path / "job.toml", tmp_path)
    assert "All 10 protections hold" in result.stdout
    assert len(result.stdout.splitlines()) <= 12


def test_a_second_run_repeats_the_first_and_a_conflict_leaves_it_whole(tmp_path):
    invoke(DAY, tmp_path)
    first = contents(tmp_path)
    assert invoke(DAY, tmp_path).exit_code == 0
    result = invoke(JOBS / "impossible.toml", tmp_path)
    assert result.exit_code == 1
    assert "protect 1 would have to yield 25." in result.stderr
    assert "cover 1" in result.stderr
    assert contents(tmp_path) == first


def test_files_of_an_earlier_design_are_pointed_out(tmp_path):
    (tmp_path / "report.html").write_text("old")
    assert "not from this run" in invoke(DAY, tmp_path).stderr
    assert (tmp_path / "report.html").read_text() == "old"


def test_a_rerun_removes_what_only_the_earlier_run_wrote(tmp_path):
    invoke(DAY, tmp_path)
    (tmp_path / "contours.geojson").write_text("the user's own")
    (tmp_path / "job.toml").write_text(
        job_text(table("cover", azimuth_deg=90), QUICK, places=[(0, 0), (70, 0)])
    )
    assert "left as found" in invoke(tmp_path / "job.toml", tmp_path).stderr
    assert set(contents(tmp_path)) == FILES - {"array.s3p"} | {"array.s2p", "job.toml", "contours.geojson"}


def test_a_file_that_cannot_be_replaced_keeps_the_whole_folder_as_it_was(tmp_path, monkeypatch):
    def replace(source, target, usual=Path.replace):
        if Path(target).name == "parts.csv":
            raise PermissionError(13, "Permission denied")
        return usual(source, target)

    (tmp_path / "job.toml").write_text(
        job_text(table("cover", azimuth_deg=90), QUICK, places=[(0, 0), (70, 0)])
    )
    invoke(tmp_path / "job.toml", tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(Path, "replace", replace)
    result = invoke(DAY, tmp_path)
    assert (result.exit_code, contents(tmp_path)) == (2, before)
    assert "parts.csv: cannot be written" in result.stderr


def test_runs_at_once_leave_the_files_of_one(tmp_path):
    def write(name):
        names = ["parts.csv", f"array.s{name}p", *["report.html"] * (name == 2)]
        write_folder(
            folder, {"plan.json": json.dumps({"files": names}), **dict.fromkeys(names, str(name))}, []
        )

    for attempt in range(20):
        folder = tmp_path / str(attempt)
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(write, (2, 3, 4)))
        found = contents(folder)
        assert set(json.loads(found.pop("plan.json"))["files"]) == set(found)
        assert len(set(found.values())) == 1


def test_never_overwrites_the_jobs_model(tmp_path):
    (tmp_path / "array.nec").write_bytes((EXAMPLES / "four_square.nec").read_bytes())
    job = (EXAMPLES / "four_square.toml").read_text().replace("four_square.nec", "array.nec")
    (tmp_path / "job.toml").write_text(job)
    before = contents(tmp_path)
    result = invoke(tmp_path / "job.toml", tmp_path)
    assert (result.exit_code, contents(tmp_path)) == (2, before)
    assert "is an input of this run" in result.stderr


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "taken").write_text("")
    result = invoke(DAY, tmp_path / "taken" / "below")
    assert result.exit_code == 2
    assert "needs a folder" in result.stderr


def test_a_model_that_mininec_cannot_state_still_gives_the_rest(tmp_path):
    deck = (EXAMPLES / "four_square.nec").read_text().replace("EX 0 4 1 0 1 0", "TL 2 1 4 1 50 20")
    (tmp_path / "four_square.nec").write_text(deck)
    (tmp_path / "job.toml").write_text((EXAMPLES / "four_square.toml").read_text().replace("-17", "0"))
    result = invoke(tmp_path / "job.toml", tmp_path / "out")
    assert "array.mininec is not written" in result.stderr
    assert set(contents(tmp_path / "out")) == FILES - {"array.mininec"}
    assert json.loads((tmp_path / "out" / "plan.json").read_text())["towers"] == []
