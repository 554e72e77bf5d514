"""Where the input power goes before it is radiated."""

from collections.abc import Sequence

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.loads import load_impedance, wire_impedance
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.solution import Solution


def efficiencies(solutions: Sequence[Solution]) -> FloatArray:
    """[frequency], as in NEC: the share of the input that wires, loads and networks do not turn into heat.

    What soil absorbs is not counted. The solutions share one mesh, and each must take power.
    """
    mesh, mhz = solutions[0].mesh, [solution.mhz for solution in solutions]
    currents = np.array([solution.currents @ solution.voltages for solution in solutions])
    watts = np.array([solution.input_power(solution.voltages) for solution in solutions])
    into_wires = watts.copy()
    for index, solution in enumerate(solutions):
        if solution.gap_voltages is not None:
            into_wires[index] = np.vdot(solution.gap_voltages @ solution.voltages, currents[index]).real / 2
    heat = _in_loads(mesh, mhz, currents) + _in_metal(mesh, mhz, currents)
    return np.maximum((into_wires - heat) / watts, 0).round(12)


def _in_loads(mesh: Mesh, mhz: Sequence[float], currents: ComplexArray) -> FloatArray:
    watts = np.zeros(len(mhz))
    for load in mesh.model.loads:
        amperes = sum(currents[:, pulse] * share for pulse, share in mesh.gap_at(load.node, "a load"))
        watts += np.abs(amperes) ** 2 * [load_impedance(load, each).real / 2 for each in mhz]
    return watts


def _in_metal(mesh: Mesh, mhz: Sequence[float], currents: ComplexArray) -> FloatArray:
    kinds: dict[object, list[int]] = {}
    for index, wire in enumerate(mesh.model.wires):
        if wire.conductivity is not None or wire.insulation is not None:
            kinds.setdefault((wire.radius, wire.conductivity, wire.permeability, wire.insulation), []).append(
                index
            )
    watts = np.zeros(len(mhz))
    if kinds:
        squares = np.abs(mesh.node_currents(currents.T)) ** 2
        means = (squares[mesh.segment_nodes] + squares[mesh.segment_nodes + 1]) / 2
        along_wires = np.add.reduceat(means * mesh.segment_lengths[:, None], mesh.first_segments)
        for wires in kinds.values():
            per_metre = [wire_impedance(mesh.model.wires[wires[0]], each).real for each in mhz]
            watts += along_wires[wires].sum(axis=0) * per_metre / 2
    return watts
