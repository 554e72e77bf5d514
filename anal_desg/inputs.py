"""The questions of ANAL_DESG, DESIGN and CAP6HC, and the values that their sources fixed."""

import math
from collections.abc import Iterable, Mapping

from anal_desg.analysis import FedNetwork
from anal_desg.circuit import CAPACITORS, INDUCTORS, normalise
from anal_desg.fitting import FitTask, unvaried
from dialects.errors import InputError, unexpected, unknown
from dialects.vax.arithmetic import DOUBLE, radians, rectangular
from dialects.vax.reading import Item, Reader, in_range
from dialects.vax.writing import listed
from hillclimb.inputs import bounded, integer, read_search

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


def read_problem(reader: Reader, varied: tuple[str, ...], settings: Mapping[str, float]) -> FitTask:
    advice = f"this run reads {len(varied)} variables, and --variables sets how many"
    pairs = [
        reader.read(
            listed(f"Initial guess and step size for {part_label(name)} #", k),
            Item(f"the start of {name}"),
            Item(f"the step of {name}"),
            surplus_advice=advice,
        )
        for k, name in enumerate(varied, 1)
    ]
    search = read_search(reader, pairs, CAP6HC_LIMIT_PROMPTS, advice)
    currents = tuple(_read_wanted_current(reader, k) for k in (1, 2, 3))
    # The original wrote this question to the report, and left the person at the terminal guessing.
    beam, null = reader.read(
        listed("Input Om and On"),
        integer("the direction of the beam in whole degrees"),
        integer("the direction of the null in whole degrees"),
    )
    if (beam - null) % 360 == 0 and beam:
        reader.warnings.append(f"{reader.place}: the null is on top of the beam; both are only labels here")
    wanted = normalise(currents, wrap=reader.precision is DOUBLE)
    fixed = _in_precision(reader, {**unvaried(varied), **settings})
    return FitTask(varied, fixed, search, wanted, beam, null, frozenset(settings))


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
