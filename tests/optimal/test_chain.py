import contextlib
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import EXAMPLES, GOLDEN, INPUTS, SCRIPTS, call, complexes, refusal, results
from support.optimal_runs import optimal, problem_of

GOALS = EXAMPLES / "td866_goals.toml"
PORTS = INPUTS / "mininec" / "td866_ports.in"
REPORT = GOLDEN / "mininec" / "td866_ports.out"
FROM_PIPE = ("--from-mininec", "-", "--goals")

TOWERS = PORTS.read_text().splitlines()[:22]
# Two bent dipoles in free space, each fed where its wires join: pulse 4 starts a wire, and 14 ends one.
VEES = ["D", "R.OUT", "30", "1", "4"] + [
    answer
    for start, end in (("0,-2,-1", "0,0,0"), ("0,0,0", "0,2,-1"), ("3,0,0", "3,2,-1"), ("3,-2,-1", "3,0,0"))
    for answer in ("4", start, end, ".01", "N")
]
VEES.append("N")


def mininec(answers, cwd):
    with contextlib.chdir(cwd):
        done = call("mininec", "-o", "-", "--text", stdin="\n".join([*answers, "Q"]) + "\n")
    assert done.exit_code == 0, done.stderr
    return done.stdout


def feed_by_feed(model, sources, pattern):
    """MININEC's answers for one source at a time. `pattern` gives the P command for a feed's number."""
    answers = [*model, "1", sources[0], "0", "C", "N", *pattern(0)]
    for feed, source in enumerate(sources[1:], 1):
        answers += ["X", "1", source, "C", "N", *pattern(feed)]
    return answers


def gains_when_driven(model, found, azimuths, cwd):
    """MININEC's total gains on the horizon for the voltages found."""
    voltages = complexes(found["voltages"])
    sources = [
        f"{pulse},{abs(volts):.7G},{np.angle(volts, deg=True):.7G}"
        for pulse, volts in zip(found["feed_pulses"], voltages, strict=True)
    ]
    patterns = [answer for azimuth in azimuths for answer in ("P", "D", "90,0,1", f"{azimuth},0,1", "N")]
    report = mininec([*model, str(len(sources)), *sources, "0", *patterns], cwd)
    return [float(line.split()[-1]) for line in report.splitlines() if line.startswith(" 90 ")]


def goals_file(folder, *points):
    (path := folder / "goals.toml").write_text("".join(f"[[point]]\n{point}\n" for point in points))
    return path


def test_published_admittances_and_fields():
    found, published = (
        results("optimal", "--from-mininec", REPORT, "--goals", GOALS, "--modern"),
        problem_of("td866"),
    )
    assert abs(complexes(found["admittance"]) / published.admittance - 1).max() < 5e-4
    assert abs(complexes(found["fields"]) - published.fields).max() < 0.002
    assert (found["feed_pulses"], found["warnings"]) == ([1, 7, 13], [])


@pytest.mark.parametrize("mode", ["--text", "--modern"])
def test_voltages_put_back_into_mininec_give_the_printed_gains(mode, tmp_path):
    found = results("optimal", "--from-mininec", REPORT, "--goals", GOALS, mode)
    gains = gains_when_driven(TOWERS, found, (0, 110, 135, 180), tmp_path)
    assert gains[0] == pytest.approx(found["gains_dbi"][0], abs=0.05)
    assert gains[1:] == pytest.approx(found["gains_dbi"][1:], abs=1)


def test_a_pipe_and_the_saved_input_give_the_same_report(tmp_path):
    saved, clock = tmp_path / "built.in", ("--clock", "1985-10-24")
    with subprocess.Popen(
        [SCRIPTS / "mininec", PORTS, "-o", "-"], stdout=subprocess.PIPE, cwd=tmp_path
    ) as source:
        command = [SCRIPTS / "optimal", *FROM_PIPE, GOALS, "--save-input", saved, *clock]
        piped = subprocess.run(command, stdin=source.stdout, capture_output=True, check=True)
    assert piped.stdout == optimal(saved).stdout_bytes


def test_saved_patterns_sharpen_the_nulls_at_any_voltage_power_and_distance(tmp_path):
    def pattern(feed):
        return ["P", "V", "Y", "1000", "N", "1000", "90,0,1", "-225,45,6", "Y", f"F{feed}.PAT"]

    report = mininec(feed_by_feed(TOWERS, ["1,1,0", "7,100,30", "13,.5,-120"], pattern), tmp_path)
    goals = goals_file(
        tmp_path, *(f"azimuth_deg={a}\ngain_dbi={g}" for a, g in ((0, 10), (135, -65), (180, -65)))
    )
    files = [word for feed in (2, 0, 1) for word in ("--pattern", tmp_path / f"F{feed}.PAT")]
    misses = []
    for patterns in ([], files):
        found = results("optimal", *FROM_PIPE, goals, "--modern", *patterns, stdin=report)
        misses.append(
            abs(np.subtract(gains_when_driven(TOWERS, found, (0, 135, 180), tmp_path), found["gains_dbi"]))
        )
    assert misses[1].max() < 0.1 < misses[0].max()
    assert "matches no V/m table" in refusal("optimal", "--from-mininec", REPORT, "--goals", GOALS, *files)


def test_horizontal_wires_fed_at_junctions_in_separate_reports(tmp_path):
    reports = []
    for pulse in (4, 14):
        answers = feed_by_feed(
            VEES, [f"{pulse},1,0"], lambda _: ["P", "V", "N", "0", "90,0,1", "0,180,2", "N"]
        )
        (report := tmp_path / f"{pulse}.out").write_text(mininec(answers, tmp_path))
        reports += ["--from-mininec", report]
    goals = goals_file(tmp_path, "azimuth_deg=0\ngain_dbi=5", "azimuth_deg=180\ngain_dbi=-15")
    found = results("optimal", *reports, "--goals", goals, "--modern")
    assert gains_when_driven(VEES, found, (0, 180), tmp_path) == pytest.approx(found["gains_dbi"], abs=0.05)


def test_reports_joined_after_a_ctrl_z_are_not_cut_silently():
    first, heading, rest = REPORT.read_text().rpartition("NO. OF SOURCES")
    joined = first.rpartition(heading)[0] + "\x1a" + heading + rest
    assert "only one feed" in results("optimal", *FROM_PIPE, GOALS, "--modern", stdin=joined)["warnings"][0]


def test_unequal_towers_and_two_elevations(tmp_path):
    goals = goals_file(
        tmp_path, "azimuth_deg=60\ngain_dbi=7", "azimuth_deg=-120\nzenith_deg=60\ngain_dbi=-20"
    )
    found = results(
        "optimal", "--from-mininec", GOLDEN / "mininec" / "array3_ports.out", "--goals", goals, "--modern"
    )
    assert found["feed_pulses"] == [1, 9, 21]
    assert found["gains_dbi"] == pytest.approx([7, -20])


def test_both_polarizations_are_warned_of(tmp_path):
    report = REPORT.read_text().replace("-60.40           0.000E+00", "-60.40           3.000E-01")
    goals = goals_file(
        tmp_path, "azimuth_deg=0\ngain_dbi=3", 'azimuth_deg=0\ngain_dbi=-9\npolarization="horizontal"'
    )
    found = results("optimal", *FROM_PIPE, goals, "--modern", stdin=report)
    assert complexes(found["fields"])[1] == pytest.approx([0.3, 0, 0], abs=1e-6)
    assert ["line 1: the field has both" in warning for warning in found["warnings"]] == [True]


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ("azimuth_deg=45\ngain_dbi=0", "line 1: expected a field at zenith 90, azimuth 45 while pulse 1"),
        ("azimuth=0\ngain_dbi=0", "did you mean 'azimuth_deg'"),
        ("azimuth_deg=0", "gain_dbi"),
        ("azimuth_deg=0\ngain_dbi=0\nweight=-1", "line 4"),
        ('azimuth_deg=0\ngain_dbi=0\npolarization="horizontal"', "leave the point out"),
    ],
)
def test_bad_goals(point, message, tmp_path):
    assert message in refusal("optimal", "--from-mininec", REPORT, "--goals", goals_file(tmp_path, point))


def test_too_many_goals_for_the_original(tmp_path):
    goals = goals_file(tmp_path, *["azimuth_deg=0\ngain_dbi=0"] * 21)
    assert "line 61: expected at most 20 points" in refusal(
        "optimal", "--from-mininec", REPORT, "--goals", goals
    )


@pytest.mark.parametrize(
    ("report", "message"),
    [
        (PORTS.read_text(), "found no SOURCE DATA"),
        ((GOLDEN / "mininec" / "td866_driven.out").read_text(), "one feed driven at a time"),
        ((GOLDEN / "mininec" / "load_laplace.out").read_text(), "the same frequency"),
        (REPORT.read_text().replace("CURRENT DATA", "OTHER DATA"), "give the command C"),
        (REPORT.read_text().replace("4.369E-01", "4,369E-01"), "decimal point"),
    ],
    ids=range(5),
)
def test_unfit_reports(report, message):
    assert message in refusal("optimal", *FROM_PIPE, GOALS, stdin=report)


def test_options_that_do_not_go_together(tmp_path):
    chain = ("--from-mininec", REPORT, "--goals", GOALS)
    assert "needs --goals" in refusal("optimal", "--from-mininec", REPORT)
    assert "need --from-mininec" in refusal("optimal", "--goals", GOALS)
    assert "not both" in refusal("optimal", "td866.in", *chain)
    assert "only one file" in refusal("optimal", *FROM_PIPE, "-")
    assert "two outputs" in refusal("optimal", *chain, "-o", tmp_path / "a", "--save-input", tmp_path / "a")


@given(
    st.floats(0, 1), st.sampled_from([1, 7, 70, 900, 10**6]), st.sampled_from(["", "\n", "-", "9E9", "J "])
)
def test_a_damaged_report_ends_in_a_result_or_one_message(where, cut, patch):
    report = REPORT.read_text()
    at = int(where * len(report))
    done = optimal(*FROM_PIPE, GOALS, "--modern", stdin=report[:at] + patch + report[at + cut :])
    if done.exit_code:
        assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    else:
        assert "INPUT POWER" in done.stdout
