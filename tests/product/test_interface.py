"""What users' scripts may rely on. A line of interface.txt may gain words, and may never lose one."""

import inspect
import json
import re
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import click
import pytest

import phasewright
from support import EXAMPLES, GOLDEN, INPUTS, ROOT, call, results

PINNED = Path(__file__).with_name("interface.txt")
STORED = Path(__file__).with_name("stored")
PYTHON_PATH = re.compile(r"(?:dialects|mininec|optimal|phasewright)(?:\.\w+)+")
BRIEFLY = ("--no-report", "--population", "16", "--generations", "1")
JSON_RUNS = {
    "optimal": [INPUTS / "optimal/td866.in"],
    "mininec": [INPUTS / "mininec/menu_tour.in"],
    "mainhc": [INPUTS / "mainhc/ch6_sine.in"],
    "max_rad": [INPUTS / "max_rad/ch7_target_60_180.in"],
    "hilpat": [INPUTS / "hilpat/cardioid.in"],
    "anal_desg": [INPUTS / "anal_desg/ch4_ex1.in"],
    "design": [INPUTS / "design/ch5_0_45.in"],
    "cap6hc": [INPUTS / "cap6hc/ch7_9p_start.in", "--variables", 9, "--evaluate-only"],
    "phasewright solve": [EXAMPLES / "cardioid.nec", "--converge"],
    "phasewright fcc": [STORED / "proof.toml", "--drives"],
    "phasewright network pi": [50, 100, 30, "--mhz", 7],
    "phasewright network array": [EXAMPLES / "cardioid.nec"],
    "phasewright synth power": [EXAMPLES / "synth/flat_top.txt"],
    "phasewright synth amplitude": [EXAMPLES / "synth/pencil.txt"],
    "phasewright tune": [STORED / "tuning_job.toml"],
    "phasewright verify": ["mainhc"],
}
PLANS = ("job", "coax_feed", "filing_job", "receiving_job")


def arguments_of(function):
    """Positional arguments carry their place, so that a change of order shows. Required ones end in !."""
    return [
        ("" if each.kind == each.KEYWORD_ONLY else f"{place}:") + name + "!" * (each.default is each.empty)
        for place, (name, each) in enumerate(inspect.signature(function).parameters.items())
    ]


def pinned_lines():
    return [
        (owner, listed.split())
        for owner, listed in (line.split(" = ") for line in PINNED.read_text().splitlines())
    ]


def python_names():
    """All of the front door, and of each other module or class the names that are pinned."""
    owners = {owner: names for owner, names in pinned_lines() if PYTHON_PATH.fullmatch(owner)}
    for owner, names in (owners | {"phasewright.api": phasewright.__all__}).items():
        found = phasewright if owner == "phasewright.api" else resolve_name(owner)
        offered = {*dir(found), *getattr(found, "__dataclass_fields__", ())}
        yield owner, [name for name in names if name in offered]
        for name in names:
            if callable(member := getattr(found, name, None)):
                yield f"{owner}.{name}()", arguments_of(member)


def options(name, command):
    yield name, [flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")]
    if isinstance(command, click.Group):
        for child in command.list_commands(None):
            yield from options(f"{name} {child}", command.get_command(None, child))


def keys(name, data):
    if isinstance(data, dict):
        yield name, list(data)
        for key, value in data.items():
            yield from keys(f"{name}.{key}", value)
    elif isinstance(data, list):
        for item in data:
            yield from keys(f"{name}[]", item)


def interface(folder):
    yield from python_names()
    for name, entry in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"].items():
        yield from options(name, resolve_name(entry))
    for name, arguments in JSON_RUNS.items():
        yield from keys(f"{name} json", results(*name.split(), *arguments))
    site = STORED / "station_site_and_proof.toml"
    yield from keys("phasewright fcc json", results("phasewright", "fcc", site, "--drives", "--levels", 2))
    for name in PLANS:
        call("phasewright", "plan", STORED / f"{name}.toml", "--out", folder / name, *BRIEFLY)
        yield from keys("plan.json", json.loads((folder / name / "plan.json").read_text()))


def words(lines):
    return {(owner, word) for owner, listed in lines for word in listed}


def test_the_interface_is_the_pinned_one(tmp_path):
    offered, pinned = words(interface(tmp_path)), words(pinned_lines())
    assert sorted(pinned - offered) == [], "these were released, and must keep working"
    assert sorted(offered - pinned) == [], "add these to interface.txt"


@pytest.mark.parametrize(
    "arguments",
    [
        ("phasewright", "plan", "job.toml", *BRIEFLY, "--out", "OUT"),
        ("phasewright", "plan", "model_job.toml", "--no-report", "--out", "OUT"),
        *(
            ("phasewright", "plan", f"{name}.toml", "--no-report", "--out", "OUT")
            for name in ("coax_feed", "filing_job", "measured_job", "receiving_job")
        ),
        ("phasewright", "network", "array", "readings.toml", "--mhz", 7.1, "--currents", "1,1@-90"),
        ("phasewright", "tune", "tuning_job.toml", "-o", "OUT"),
        ("phasewright", "solve", "feed.ez"),
        ("phasewright", "fcc", "station_site_and_proof.toml", "--drives", "--contours", "OUT"),
        ("phasewright", "fcc", "station.toml"),
        ("phasewright", "fcc", "proof.toml", "--drives"),
        ("phasewright", "synth", "power", "power.txt"),
        ("phasewright", "synth", "amplitude", "amplitude.txt"),
    ],
    ids=lambda arguments: next(word for word in arguments if "." in str(word)),
)
def test_a_stored_file_still_opens(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(STORED)
    done = call(*(tmp_path / "out" if word == "OUT" else word for word in arguments))
    assert done.exit_code == 0, done.stderr


def test_a_stored_goals_file_still_opens():
    report = GOLDEN / "mininec/td866_ports.out"
    found = results("optimal", "--from-mininec", report, "--goals", STORED / "goals.toml")
    assert found["wanted_dbi"] == [8, -20]
