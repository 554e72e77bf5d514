"""The thesis programs run in this process, their published checks, and an independent circuit analysis."""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest import mock

import numpy as np

from anal_desg.cli import anal_desg, cap6hc, design
from hillclimb.cli import hilpat, mainhc, max_rad
from phasewright.commands.network import command as network

COMMANDS = {
    command.name: command for command in (anal_desg, cap6hc, design, hilpat, mainhc, max_rad, network)
}

# The array and lines of chapter IV, typed here so that the tests do not lean on the programs' own.
TRIANGLE_OHMS = np.full((3, 3), 20.4 - 14.18j) + np.eye(3) * (36.5 + 21j - (20.4 - 14.18j))
TRIANGLE_XY = np.array([[0, 0], [0.125, 3**0.5 / 8], [0.25, 0]])


@dataclass
class Outcome:
    status: int
    out: str
    err: str


def call(program, *arguments, stdin=""):
    data = stdin.encode() if isinstance(stdin, str) else stdin
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with (
        mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(data))),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            COMMANDS[program].main([str(argument) for argument in arguments], prog_name=program)
        except SystemExit as leaving:
            status = leaving.code
    out.flush()
    return Outcome(status, out.buffer.getvalue().decode(), err.getvalue())


def results(program, *arguments, stdin=""):
    outcome = call(program, *arguments, "--json", stdin=stdin)
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def complex_array(pairs):
    return np.array(pairs) @ [1, 1j]


def case_flags(options):
    """The command-line form of the `options` of an expected.json."""
    flags = []
    for name, value in options.items():
        if name.startswith("X"):
            flags += ["--set", f"{name}={value}"]
        else:
            flags += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    return flags


def figure(data, name):
    """What a check names in --json output: `mag2`, `XC12.real`, or `trace[1].x1`, counted from 1."""
    for step in re.findall(r"\w+", name):
        if isinstance(data, list):
            data = data[int(step) - 1 if step.isdigit() else ("real", "imag").index(step)]
        else:
            data = data[step]
    return data


def failed_checks(expected, data):
    """The `checks` of an expected.json that --json output misses, as (name, published, ours)."""
    return [
        (check["name"], check["published"], ours)
        for check in expected["checks"]
        if not abs((ours := figure(data, check["name"])) - check["published"]) <= check["tolerance"]
    ]


def nodal_analysis(impedance, branches, *, shunts=(), feed_at=0, line=(50, 67.5)):
    """The element currents and feed voltage for 1 A, from the admittance matrix of every node.

    A branch is (element, other element, siemens at the first, series siemens, siemens at the other).
    """
    count = len(impedance)
    nodes = np.zeros((count + 2 * len(branches),) * 2, dtype=complex)
    nodes[:count, :count] = np.linalg.inv(impedance)
    angle = np.radians(line[1])
    cable = np.array([[-np.cos(angle), 1], [1, -np.cos(angle)]]) * 1j / (line[0] * np.sin(angle))
    for index, (p, q, first, series, second) in enumerate(branches):
        a, b = count + 2 * index, count + 2 * index + 1
        nodes[np.ix_([p, a], [p, a])] += cable
        nodes[np.ix_([q, b], [q, b])] += cable
        nodes[np.ix_([a, b], [a, b])] += [[first + series, -series], [-series, second + series]]
    for element, siemens in shunts:
        nodes[element, element] += siemens
    volts = np.linalg.solve(nodes, np.eye(len(nodes))[feed_at])[:count]
    return np.linalg.solve(impedance, volts), volts[feed_at]


def triangle_currents(values):
    """By nodal analysis, relative to element 1, from XL in ohms and XC in siemens."""
    branches = [
        (p - 1, q - 1, 1j * values[f"XC{p}{q}"], 1 / (1j * values[f"XL{p}{q}"]), 1j * values[f"XC{q}{p}"])
        for p, q in ((1, 2), (1, 3), (2, 3))
    ]
    currents, _ = nodal_analysis(TRIANGLE_OHMS, branches)
    return currents / currents[0]


def admittance_of(part, mhz):
    """From a part's henries or farads alone."""
    s = 2j * np.pi * mhz * 1e6
    return 1 / (s * part["henries"]) if "henries" in part else s * part.get("farads", 0)


def steering(azimuth_deg):
    angle = np.radians(azimuth_deg)
    return np.exp(2j * np.pi * np.stack([np.cos(angle), np.sin(angle)], axis=-1) @ TRIANGLE_XY.T)


def triangle_gain(currents, azimuth_deg):
    """Field relative to one monopole at the same power."""
    return np.abs(steering(azimuth_deg) @ currents) / np.sqrt(
        np.vdot(currents, TRIANGLE_OHMS @ currents).real / 36.5
    )
