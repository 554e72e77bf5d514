"""ANAL_DESG: the currents that a network gives, and then DESIGN's network for those same currents."""

from dataclasses import dataclass

from anal_desg import circuit, two_capacitors
from anal_desg.circuit import Phasors, Values
from anal_desg.two_capacitors import Design
from dialects.vax.arithmetic import DOUBLE, precision_of

FIXED = {"XL13": 1.0, "XC13": 50.0, "XC31": 560.0, "XL12": 10.0, "XC21": 50.0, "XL23": 100.0, "XC32": 5.0}


@dataclass(frozen=True)
class FedNetwork:
    values: Values
    feed: complex  # amperes into element 1


@dataclass(frozen=True)
class Analysis:
    currents: tuple[complex, ...]
    phasors: Phasors
    feed_check: complex  # I1 + I12 + I13
    design: Design


def analyse_and_design(network: FedNetwork) -> Analysis:
    unknowns = circuit.analyse(network.values, network.feed)
    currents = unknowns[:3]
    return Analysis(
        currents,
        circuit.normalise(currents, wrap=precision_of(network.feed) is DOUBLE),
        circuit.feed_current(unknowns),
        two_capacitors.design(currents, two_capacitors.FIXED),
    )
