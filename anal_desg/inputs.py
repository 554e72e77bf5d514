"""The questions of ANAL_DESG, DESIGN and CAP6HC, and the values that their sources fixed."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from anal_desg.analysis import FedNetwork
from anal_desg.circuit import CAPACITORS, INDUCTORS, normalise
from anal_desg.fitting import FitTask, unvaried
from anal_desg.from_max_rad import WantedPattern
from dialects.errors import InputError, unexpected, unknown
from dialects.vax.arithmetic import DOUBLE, radians, rectangular
from dialects.vax.reading import Item, Reader, in_range
from dialects.vax.writing import listed
from hillclimb.climber import Search
from hillclimb.inputs import bounded, integer, read_search
from hillclimb.triangle import field_gain

CAP6HC_LIMIT_PROMPTS = ("INPUT LENGTH(# OF ITERATIONS)?", "MAX STEP SIZE?", "MINIMUM STEP SIZE (accuracy)?")


def read_settings(settings: Iterable[str], defaults: Mapping[str, float]) -> dict[str, float]:
    """The values given as `--set NAME=VALUE`. Only those that have a default may be set."""
    values = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        name = name.strip().upper()
        if not equals:
            raise unexpected("--set NAME=VALUE, such as XL13=100", setting, None)
        if name not in CAPACITORS + INDUCTORS:
            raise unknown("name in --set:", name, defaults or CAPACITORS + INDUCTORS, None)
        if name not in defaults:
            raise InputError(f"{name} cannot be set with --set: this run reads it or solves for it")
        values[name] = in_range(text, f"a number for {name}", None)
        if name in INDUCTORS and not values[name]:
            raise InputError(f"the network is singular with {name}=0; give it a small reactance")
    return values


def read_network(reader: Reader, fixed: Mapping[str, float]) -> FedNetwork:
    # The original's prompt names XC13, but it reads XC23.
    prompt = f"Input value for XC12 and {'XC23' if reader.precision is DOUBLE else 'XC13'}, complex"
    admittances = reader.read(listed(prompt), Item("XC12", complex), Item("XC23", complex))
    feed = reader.one(
        listed("Input the current at the input of antenna 1"),
        Item("the input current", complex, bool, "a zero current drives nothing"),
    )
    shunts = {name: value * -1j for name, value in zip(("XC12", "XC23"), admittances, strict=True)}
    return FedNetwork({**_in_precision(reader, fixed), **shunts}, feed)


def read_currents(reader: Reader) -> tuple[complex, ...]:
    """DESIGN was a subroutine, so this question is ours."""
    pairs = [
        reader.read(
            listed("Input Magnitude and Phase (degrees) of current #", k),
            Item(f"the amplitude of current {k}"),
            bounded(f"the phase of current {k} in degrees"),
        )
        for k in (1, 2, 3)
    ]
    return tuple(rectangular(amplitude, radians(phase)) for amplitude, phase in pairs)


def read_varied(option: str) -> tuple[str, ...]:
    """The names of `--vary`, in the order given."""
    names = tuple(name.upper() for name in option.replace(",", " ").split())
    for name in names or ("",):
        if name not in CAPACITORS + INDUCTORS:
            raise unknown("name in --vary:", name, CAPACITORS + INDUCTORS, None)
        if names.count(name) > 1:
            raise InputError(f"--vary names {name} twice")
    return names


def read_problem(reader: Reader, varied: tuple[str, ...], settings: Mapping[str, float]) -> FitTask:
    search = read_climb(reader, varied)
    currents = tuple(_read_wanted_current(reader, k) for k in (1, 2, 3))
    # The original wrote this question to the report, and left the person at the terminal guessing.
    beam, null = reader.read(
        listed("Input Om and On"),
        integer("the direction of the beam in whole degrees"),
        integer("the direction of the null in whole degrees"),
    )
    if (beam - null) % 360 == 0 and beam:
        reader.warnings.append(f"{reader.place}: the null is on top of the beam; both are only labels here")
    return fit_task(reader, varied, settings, search, WantedPattern(currents, (beam, null)))


def read_climb(reader: Reader, varied: tuple[str, ...]) -> Search:
    advice = f"this run reads {len(varied)} variables, and --variables sets how many, or --vary which"
    pairs = [
        reader.read(
            listed(f"Initial guess and step size for {part_label(name)} #", k),
            Item(f"the start of {name}"),
            Item(f"the step of {name}"),
            surplus_advice=advice,
        )
        for k, name in enumerate(varied, 1)
    ]
    return read_search(reader, pairs, CAP6HC_LIMIT_PROMPTS, advice)


def usual_climb(reader: Reader, varied: tuple[str, ...]) -> Search:
    """Without an input: from ordinary parts, where the climber succeeds more often than from the thesis's."""
    real = reader.precision.real
    starts, steps = zip(*((50, 10) if name in INDUCTORS else (0.01, 0.001) for name in varied), strict=True)
    return Search(tuple(map(real, starts)), tuple(map(real, steps)), 100 * len(varied), real(1e4), real(1e-6))


def fit_task(
    reader: Reader,
    varied: tuple[str, ...],
    settings: Mapping[str, float],
    search: Search,
    wanted: WantedPattern,
) -> FitTask:
    phasors = normalise(wanted.in_precision(reader.precision), wrap=reader.precision is DOUBLE)
    directions = wanted.directions
    if directions is None:
        gains = field_gain(wanted.currents, np.arange(360.0))
        directions = (float(gains.argmax()), float(gains.argmin()))
        reader.warnings.append(
            "MAX_RAD's report does not name its beam and null, so the labels Om and On are the pattern's "
            "maximum and minimum; max_rad --json passes them on"
        )
    beam, null = (round(float(direction)) for direction in directions)
    fixed = _in_precision(reader, {**unvaried(varied), **settings})
    return FitTask(varied, fixed, search, phasors, beam, null, frozenset(settings))


def part_label(name: str) -> str:
    return "Ind" if name in INDUCTORS else "Cap"


def _read_wanted_current(reader: Reader, k: int) -> complex:
    magnitude, phase = reader.read(
        listed("Input Magnitude and Phase"),
        Item(
            f"the magnitude of current {k}",
            allowed=lambda value: k > 1 or bool(value),
            advice="the other currents are relative to this one, so it cannot be a zero current",
        ),
        bounded(f"the phase of current {k} in radians"),
    )
    if abs(phase) > 2 * math.pi + 0.01:
        reader.warnings.append(f"{reader.place}: the phase {phase:g} is read as radians, not as degrees")
    return rectangular(magnitude, phase)


def _in_precision(reader: Reader, values: Mapping[str, float]) -> dict[str, complex]:
    return {name: reader.precision.real(value) for name, value in values.items()}
