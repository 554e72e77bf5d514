"""The results as files for other programs: CSV, Touchstone and a NEC-2 deck."""

from collections.abc import Iterator, Sequence

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.formats import to_csv
from mininec.files.nec_writer import write_nec
from mininec.files.touchstone import scattering, write_touchstone
from phasewright.solve.analysis import Result
from phasewright.solve.angles import elevation_and_bearing

Row = list[object]

_ROWS_AT_ONCE = 10_000


def pattern_csv(results: Sequence[Result]) -> str:
    def rows() -> Iterator[Row]:
        for result in results:
            if pattern := result.pattern:
                compass = [elevation_and_bearing(*direction) for direction in pattern.directions.tolist()]
                columns = (
                    pattern.directions,
                    np.array(compass),
                    pattern.dbi.round(3),
                    _polar(pattern.fields),
                )
                yield from _rows(result.mhz, columns)

    angles = ["theta_deg", "phi_deg", "elevation_deg", "bearing_deg"]
    gains = ["vertical_dbi", "horizontal_dbi", "total_dbi"]
    return to_csv(["mhz", *angles, *gains, "e_theta_v", "e_theta_deg", "e_phi_v", "e_phi_deg"], rows())


def currents_csv(results: Sequence[Result]) -> str:
    def rows() -> Iterator[Row]:
        mesh = results[0].mesh
        labels = np.array(
            [
                (wire + 1, node)
                for wire, one in enumerate(mesh.model.wires)
                for node in range(one.segments + 1)
            ]
        )
        for result in results:
            if (amperes := result.node_currents) is not None:
                yield from _rows(
                    result.mhz, (labels, mesh.nodes, amperes.real, amperes.imag, _polar(amperes[:, None]))
                )

    return to_csv(
        ["mhz", "wire", "node", "x_m", "y_m", "z_m", "real_a", "imag_a", "magnitude_a", "phase_deg"], rows()
    )


def near_fields_csv(results: Sequence[Result]) -> str:
    def rows() -> Iterator[Row]:
        for result in results:
            if near := result.near_field:
                yield from _rows(result.mhz, (near.points, _polar(near.electric), _polar(near.magnetic)))

    units = (("e", "v_m"), ("h", "a_m"))
    fields = [f"{field}{axis}_{part}" for field, unit in units for axis in "xyz" for part in (unit, "deg")]
    return to_csv(["mhz", "x_m", "y_m", "z_m", *fields], rows())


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


def _rows(mhz: float, columns: Sequence[FloatArray]) -> Iterator[Row]:
    table = np.column_stack(columns)
    for start in range(0, len(table), _ROWS_AT_ONCE):
        for row in table[start : start + _ROWS_AT_ONCE].tolist():
            yield [mhz, *(int(value) if value.is_integer() else float(f"{value:.9g}") for value in row)]
