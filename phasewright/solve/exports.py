"""The results as files for other programs: CSV, Touchstone and a NEC-2 deck."""

from collections.abc import Sequence

import numpy as np

from mininec.engines.modern.proximity import runs
from mininec.files.nec_writer import write_nec
from mininec.files.touchstone import scattering, write_touchstone
from phasewright.solve.analysis import FrequencyResult
from phasewright.solve.angles import elevation_and_bearing
from phasewright.solve.csv_columns import fixed, general, polar, rows, scientific


def pattern_csv(results: Sequence[FrequencyResult]) -> bytes:
    angles = "theta_deg,phi_deg,elevation_deg,bearing_deg"
    header = f"mhz,{angles},vertical_dbi,horizontal_dbi,total_dbi,e_theta_v,e_theta_deg,e_phi_v,e_phi_deg\n"
    parts, directions = [header.encode()], None
    for result in results:
        if pattern := result.pattern:
            if directions is None:
                compass = elevation_and_bearing(*pattern.directions.T)
                directions = general(np.column_stack((pattern.directions, *compass)))
            parts.append(rows(result.mhz, [directions, *map(fixed, pattern.dbi.T), *polar(pattern.fields.T)]))
    return b"".join(parts)


def currents_csv(results: Sequence[FrequencyResult]) -> bytes:
    mesh = results[0].mesh
    wires, nodes = runs(np.diff(mesh.first_nodes))
    places = general(np.column_stack((wires + 1, nodes, mesh.nodes)))
    parts = [b"mhz,wire,node,x_m,y_m,z_m,real_a,imag_a,magnitude_a,phase_deg\n"]
    for result in results:
        if (amperes := result.node_currents) is not None:
            values = [scientific(amperes.real), scientific(amperes.imag), *polar([amperes])]
            parts.append(rows(result.mhz, [places, *values]))
    return b"".join(parts)


def near_fields_csv(results: Sequence[FrequencyResult]) -> bytes:
    units = (("e", "v_m"), ("h", "a_m"))
    fields = [f"{field}{axis}_{part}" for field, unit in units for axis in "xyz" for part in (unit, "deg")]
    parts, points = [f"mhz,x_m,y_m,z_m,{','.join(fields)}\n".encode()], None
    for result in results:
        if near := result.near_field:
            points = general(near.points) if points is None else points
            parts.append(rows(result.mhz, [points, *polar(near.electric.T), *polar(near.magnetic.T)]))
    return b"".join(parts)


def touchstone(results: Sequence[FrequencyResult], reference_ohms: float) -> str:
    mesh = results[0].mesh
    ports = [
        f"feed {number} at {x:g} {y:g} {z:g} m" for number, (x, y, z) in enumerate(mesh.feed_positions, 1)
    ]
    matrices = scattering(np.array([result.admittance for result in results]), reference_ohms)
    comments = [*filter(None, [mesh.model.title]), *ports]
    return write_touchstone([result.mhz for result in results], matrices, reference_ohms, comments)


def nec_deck(results: Sequence[FrequencyResult]) -> str:
    """NEC-2 has no current source, so a model with one is given the voltages that were solved for."""
    model = results[0].mesh.model
    if not any(source.is_current for source in model.sources):
        return write_nec(model)
    return write_nec(model, [[feed.voltage for feed in result.feeds] for result in results])
