"""What holds for every command, whatever it computes."""

import errno
import json
import os
import signal
import subprocess
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import click
import pytest
from click.testing import CliRunner

from support import EXAMPLES, INPUTS, ROOT, SCRIPTS, call, refusal, run

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
CLOCK = ("--clock", "1986-11-26")
RUNS = {
    "optimal": ("optimal", INPUTS / "optimal/td866.in", *CLOCK),
    "mininec": ("mininec", INPUTS / "mininec/dipole_free.in", "-o", "-", *CLOCK),
    "hilpat": ("hilpat", INPUTS / "hilpat/cardioid.in"),
    "solve": ("phasewright", "solve", EXAMPLES / "four_square.nec"),
    "fcc": ("phasewright", "fcc", INPUTS / "fcc/rule_sample.toml"),
    "network": ("phasewright", "network", "pi", "50", "100", "30"),
    "synth": ("phasewright", "synth", "amplitude", INPUTS / "synth/table2_k3.txt"),
    "help": ("phasewright", "--help"),
}
each_run = pytest.mark.parametrize("arguments", RUNS.values(), ids=RUNS)
linux_only = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full and POSIX signals")


def commands(command, name):
    yield pytest.param(command, id=name)
    if isinstance(command, click.Group):
        for child in command.list_commands(None):
            yield from commands(command.get_command(None, child), f"{name} {child}")


def run_into(stdout, arguments):
    return subprocess.run([SCRIPTS / arguments[0], *arguments[1:]], stdout=stdout, stderr=subprocess.PIPE)


def complaints(stderr):
    return [line for line in stderr.decode().splitlines() if not line.startswith("warning: ")]


@pytest.mark.parametrize(
    "command",
    [each for name, entry in PROJECT["scripts"].items() for each in commands(resolve_name(entry), name)],
)
def test_version_and_help_with_an_example(command):
    assert PROJECT["version"] in CliRunner().invoke(command, ["--version"]).output
    assert command.name in CliRunner().invoke(command, ["--help"]).output.partition("Example:")[2]


@linux_only
@each_run
def test_a_closed_pipe_ends_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        done = run_into(pipe, arguments)
    assert (done.returncode, complaints(done.stderr)) == (141, [])


@linux_only
@each_run
def test_a_full_disk_gets_one_line(arguments):
    with Path("/dev/full").open("w") as full:
        done = run_into(full, arguments)
    (line,) = complaints(done.stderr)
    assert done.returncode == 2
    assert "space" in line


@linux_only
def test_a_write_that_fails_half_way_leaves_the_old_report(tmp_path):
    report = tmp_path / "report"
    report.write_text("old")
    limited = [
        "sh",
        "-c",
        'ulimit -f 1; exec "$@"',
        "sh",
        SCRIPTS / "optimal",
        *RUNS["optimal"][1:],
        "-o",
        report,
    ]
    done = subprocess.run(limited, capture_output=True, env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"})
    assert (done.returncode, len(complaints(done.stderr))) == (2, 1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "arguments", [(*RUNS["optimal"], "-o"), ("phasewright", "plan", EXAMPLES / "daytime.toml", "--out")]
)
def test_a_folder_that_cannot_be_written_gets_one_line(arguments, tmp_path):
    (tmp_path / "file").touch()  # Not even root can write below a file.
    done = run(*arguments, tmp_path / "file" / "report")
    (line,) = complaints(done.stderr)
    assert done.returncode == 2
    assert str(tmp_path / "file") in line


@linux_only
@pytest.mark.parametrize("program", [["optimal"], ["mininec"], ["design"], ["phasewright", "fcc"]])
def test_ctrl_c_leaves_the_old_report(program, tmp_path):
    answers, report = tmp_path / "answers", tmp_path / "report"
    os.mkfifo(answers)
    report.write_text("old")
    command = [SCRIPTS / program[0], *program[1:], answers, "-o", report]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        with answers.open("w"):  # This returns once the program has opened its input.
            process.send_signal(signal.SIGINT)
        _, stderr = process.communicate(timeout=60)
    assert (process.returncode, report.read_text()) == (130, "old")
    assert complaints(stderr) == [f"{' '.join(program)}: interrupted"]


@pytest.mark.parametrize("program", PROJECT["scripts"])
def test_ctrl_c_during_the_imports_gets_one_line(program, tmp_path):
    (tmp_path / "click.py").write_text("raise KeyboardInterrupt")
    done = run(program, "--help", env={"PYTHONPATH": str(tmp_path)})
    assert (done.returncode, complaints(done.stderr)) == (130, [f"{program}: interrupted"])


@pytest.mark.parametrize("name", ["optimal", "solve", "synth"])
def test_results_do_not_depend_on_the_locale(name):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    german = {"LC_ALL": "de_DE.ISO-8859-1", "PYTHONIOENCODING": "latin-1"}
    first, second = (run(*RUNS[name], env=env) for env in (ascii_only, german))
    assert first.returncode == 0
    assert first.stdout == second.stdout


def test_a_closed_pipe_on_windows_ends_quietly(monkeypatch):
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("phasewright.commands.compare.write_stdout", closed)
    done = call("phasewright", "compare", INPUTS / "optimal/td866.in", INPUTS / "optimal/td866.in")
    assert (done.exit_code, done.stderr) == (141, "")


@linux_only
@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_warnings_that_cannot_be_shown_stay_out_of_the_json(redirection):
    command = [SCRIPTS / "mininec", INPUTS / "mininec/vee_gap.in", "--json"]
    done = subprocess.run(["sh", "-c", f'exec "$@" {redirection}', "sh", *command], capture_output=True)
    assert done.returncode == 0
    assert json.loads(done.stdout)["warnings"]


def test_the_examples_are_copied_but_never_over_a_changed_file(tmp_path):
    for _ in range(2):
        assert call("phasewright", "examples", tmp_path / "new").exit_code == 0
    job = tmp_path / "new/examples/daytime.toml"
    assert job.read_bytes() == (EXAMPLES / "daytime.toml").read_bytes()
    assert (tmp_path / "new/legacy_inputs/optimal/td866.in").exists()
    job.write_text("mine")
    assert "daytime.toml" in refusal("phasewright", "examples", tmp_path / "new")
    assert job.read_text() == "mine"
