"""Impedances in series with the wires: lumped loads, the metal's own loss, and insulation."""

import cmath
import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from dialects.errors import InputError
from mininec.engines.modern.constants import PERMEABILITY
from mininec.engines.modern.matrix import Matrix
from mininec.engines.modern.mesh import Gap, Mesh
from mininec.model import ImpedanceLoad, LaplaceLoad, Load, RlcLoad, TrapLoad, Wire

OPEN_CIRCUIT_OHMS = 1e15  # stands for any larger load, such as a lossless trap at resonance


def add_loads(matrix: Matrix, mesh: Mesh, mhz: float) -> None:
    for gap, ohms in series_impedances(mesh, mhz):
        if len(gap) == 1:
            ((pulse, share),) = gap
            matrix[pulse, pulse] += ohms * share**2
        else:
            pulses, shares = zip(*gap, strict=True)
            matrix[np.ix_(pulses, pulses)] += ohms * np.outer(shares, shares)


def series_impedances(mesh: Mesh, mhz: float) -> Iterator[tuple[Gap, complex]]:
    """Every impedance that the current meets, in ohms, with the gap that it fills."""
    model = mesh.model
    for number, load in enumerate(model.loads, 1):
        ohms = load_impedance(load, mhz)
        if cmath.isnan(ohms):
            raise InputError(
                f"load {number}, on {model.wire_name(load.node.wire)}, has no definite impedance "
                f"at {mhz:g} MHz; check its values"
            )
        yield mesh.gap_at(load.node, f"load {number}"), ohms
    per_metre = np.array([wire_impedance(wire, mhz) for wire in model.wires])
    if per_metre.any():
        halves = per_metre[mesh.segment_wires] * mesh.segment_lengths / 2
        at_nodes = np.zeros(len(mesh.nodes), dtype=complex)
        at_nodes[mesh.segment_nodes] += halves
        at_nodes[mesh.segment_nodes + 1] += halves
        for node in np.flatnonzero(at_nodes).tolist():
            if gap := mesh.gap(node):
                yield gap, _quotient(complex(at_nodes[node]), 1)


def load_impedance(load: Load, mhz: float) -> complex:
    """Ohms; NaN where the load's values give none."""
    s = 2j * math.pi * mhz * 1e6
    match load:
        case ImpedanceLoad():
            return _quotient(load.ohms, 1)
        case RlcLoad(parallel=False):
            ohms = skin_scaled(load.ohms, load.ohms_mhz, mhz)
            return _quotient(ohms + s * load.henries + (1 / (s * load.farads) if load.farads else 0), 1)
        case RlcLoad():
            ohms = skin_scaled(load.ohms, load.ohms_mhz, mhz)
            return _quotient(1, s * load.farads + sum(1 / z for z in (ohms, s * load.henries) if z))
        case TrapLoad():
            coil = s * load.henries * (1 - 1j / load.q if load.q else 1)
            coil += skin_scaled(load.ohms, load.ohms_mhz, mhz)
            if load.farads and not coil:
                return _quotient(1, s * load.farads)
            return _quotient(coil, 1 + coil * s * load.farads)
        case LaplaceLoad():
            return _quotient(_polynomial(load.numerator, s), _polynomial(load.denominator, s))


def skin_scaled(loss: float, stated_mhz: float, mhz: float) -> float:
    """A conductor's loss goes as the root of the frequency. One stated for no frequency is fixed."""
    return loss * math.sqrt(mhz / stated_mhz) if stated_mhz else loss


def wire_impedance(wire: Wire, mhz: float) -> complex:
    """Ohms per metre, from the skin effect and from insulation."""
    omega = 2 * math.pi * mhz * 1e6
    ohms = 0j
    if wire.conductivity is not None and wire.conductivity < math.inf:
        skin_depths = wire.radius * math.sqrt(
            omega * PERMEABILITY * wire.permeability * wire.conductivity / 2
        )
        ohms += _skin_factor(skin_depths) / (math.pi * wire.radius**2 * wire.conductivity)
    if (sleeve := wire.insulation) is not None:
        # The mesh fattens the wire to get the sleeve's capacitance; this gives back the inductance so lost.
        logarithm = (1 - 1 / sleeve.permittivity) * math.log(sleeve.radius / wire.radius)
        ohms += 1j * omega * PERMEABILITY / (2 * math.pi) * logarithm
    return ohms


@lru_cache(maxsize=64)
def _skin_factor(skin_depths: float) -> complex:
    """A round wire's internal impedance over its DC resistance: x I0(x) / 2 I1(x)."""
    x = (1 + 1j) * skin_depths
    if skin_depths > 30:
        return x / 2 + 1 / 4 + 3 / (16 * x) + 3 / (16 * x * x)
    tail = 0j
    for order in range(80, 1, -1):  # the continued fraction for x I2(x) / I1(x)
        tail = x * x / (2 * order + tail)
    return 1 + tail / 2


def _polynomial(coefficients: tuple[float, ...], s: complex) -> complex:
    value = 0j
    for coefficient in reversed(coefficients):
        value = value * s + coefficient
    return value


def _quotient(top: complex, bottom: complex) -> complex:
    if not (cmath.isfinite(top) and cmath.isfinite(bottom)) or top == bottom == 0:
        return complex(math.nan)
    if math.hypot(top.real, top.imag) > OPEN_CIRCUIT_OHMS * math.hypot(bottom.real, bottom.imag):
        return complex(OPEN_CIRCUIT_OHMS)
    return complex(top / bottom)
