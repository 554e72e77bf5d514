"""The results as files for other programs: CSV, Touchstone and a NEC-2 deck."""

from collections.abc import Iterator, Sequence

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from mininec.files.nec_writer import write_nec
from mininec.files.touchstone import scattering, write_touchstone
from mininec.modern.proximity import runs
from phasewright.solve.analysis import Result
from phasewright.solve.angles import elevation_and_bearing

_ROWS_AT_ONCE = 10_000
_POLAR = ["%.7g", "%.3f"]  # a magnitude, and a phase in degrees


def pattern_csv(results: Sequence[Result]) -> str:
    angles = "theta_deg,phi_deg,elevation_deg,bearing_deg"
    parts = [f"mhz,{angles},vertical_dbi,horizontal_dbi,total_dbi,e_theta_v,e_theta_deg,e_phi_v,e_phi_deg\n"]
    rows: list[str] = []
    for result in results:
        if pattern := result.pattern:
            if not rows:
                compass = elevation_and_bearing(*pattern.directions.T)
                rows = _templates(np.column_stack((pattern.directions, *compass)), ["%.3f"] * 3 + _POLAR * 2)
            parts += _filled(rows, result.mhz, (pattern.dbi, _polar(pattern.fields)))
    return "".join(parts)


def currents_csv(results: Sequence[Result]) -> str:
    mesh = results[0].mesh
    wires, nodes = runs(np.diff(mesh.first_nodes))
    rows = _templates(np.column_stack((wires + 1, nodes, mesh.nodes)), ["%.7g"] * 2 + _POLAR)
    parts = ["mhz,wire,node,x_m,y_m,z_m,real_a,imag_a,magnitude_a,phase_deg\n"]
    for result in results:
        if (amperes := result.node_currents) is not None:
            parts += _filled(rows, result.mhz, (amperes.real, amperes.imag, _polar(amperes[:, None])))
    return "".join(parts)


def near_fields_csv(results: Sequence[Result]) -> str:
    units = (("e", "v_m"), ("h", "a_m"))
    fields = [f"{field}{axis}_{part}" for field, unit in units for axis in "xyz" for part in (unit, "deg")]
    parts = [f"mhz,x_m,y_m,z_m,{','.join(fields)}\n"]
    rows: list[str] = []
    for result in results:
        if near := result.near_field:
            rows = rows or _templates(near.points, _POLAR * 6)
            parts += _filled(rows, result.mhz, (_polar(near.electric), _polar(near.magnetic)))
    return "".join(parts)


def touchstone(results: Sequence[Result], reference_ohms: float) -> str:
    mesh = results[0].mesh
    ports = [
        f"feed {number} at {x:g} {y:g} {z:g} m" for number, (x, y, z) in enumerate(mesh.feed_positions, 1)
    ]
    matrices = scattering(np.array([result.admittance for result in results]), reference_ohms)
    comments = [*filter(None, [mesh.model.title]), *ports]
    return write_touchstone([result.mhz for result in results], matrices, reference_ohms, comments)


def nec_deck(results: Sequence[Result]) -> str:
    """NEC-2 has no current source, so a model with one is given the voltages that were solved for."""
    model = results[0].mesh.model
    if not any(source.is_current for source in model.sources):
        return write_nec(model)
    return write_nec(model, [[feed.voltage for feed in result.feeds] for result in results])


def _polar(values: ComplexArray) -> FloatArray:
    """[row, column] to a magnitude and a phase in degrees for each column."""
    return np.stack((np.abs(values), np.angle(values, deg=True)), axis=2).reshape(len(values), -1)


def _templates(fixed: FloatArray, formats: Sequence[str]) -> list[str]:
    """Blocks of rows, with the columns that all frequencies share already written.

    One `%` then fills a whole block, which is several times faster than the csv module.
    """
    row = ",".join(["MHz", *["%.9g"] * fixed.shape[1], *(f"%{each}" for each in formats)]) + "\n"
    return [row * len(block) % tuple(block.ravel().tolist()) for block in _blocks([fixed])]


def _filled(templates: Sequence[str], mhz: float, columns: Sequence[FloatArray]) -> Iterator[str]:
    for template, block in zip(templates, _blocks(columns), strict=True):
        yield template.replace("MHz", f"{mhz:.12g}") % tuple(block.ravel().tolist())


def _blocks(columns: Sequence[FloatArray]) -> Iterator[FloatArray]:
    table = np.column_stack(columns) + 0.0  # Adding 0 turns -0 into 0.
    return (table[start : start + _ROWS_AT_ONCE] for start in range(0, len(table), _ROWS_AT_ONCE))
