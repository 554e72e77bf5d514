"""The results as files for other programs: CSV, Touchstone and a NEC-2 deck."""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from dialects.arrays import FloatArray
from mininec.engines.modern.proximity import runs
from mininec.files.nec_writer import write_runs
from mininec.files.touchstone import scattering, write_touchstone
from phasewright.solve.analysis import FrequencyResult
from phasewright.solve.angles import elevation_and_bearing
from phasewright.solve.csv_columns import Cells, fixed, general, polar, rows, scientific
from phasewright.solve.results import Results


def pattern_csv(results: Results) -> bytes:
    def places(result: FrequencyResult) -> FloatArray:
        assert result.pattern
        directions = result.pattern.directions
        return np.column_stack((directions, *elevation_and_bearing(*directions.T)))

    def values(result: FrequencyResult) -> list[Cells]:
        pattern = result.pattern
        return [*map(fixed, pattern.dbi.T), *polar(pattern.fields.T)] if pattern else []

    angles, gains = "theta_deg,phi_deg,elevation_deg,bearing_deg", "vertical_dbi,horizontal_dbi,total_dbi"
    return _csv(results, f"{angles},{gains},e_theta_v,e_theta_deg,e_phi_v,e_phi_deg", places, values)


def currents_csv(results: Results) -> bytes:
    def places(result: FrequencyResult) -> FloatArray:
        wires, nodes = runs(np.diff(result.mesh.first_nodes))
        return np.column_stack((wires + 1, nodes, result.mesh.nodes))

    def values(result: FrequencyResult) -> list[Cells]:
        amperes = result.node_currents
        return (
            [] if amperes is None else [scientific(amperes.real), scientific(amperes.imag), *polar([amperes])]
        )

    return _csv(results, "wire,node,x_m,y_m,z_m,real_a,imag_a,magnitude_a,phase_deg", places, values)


def near_fields_csv(results: Results) -> bytes:
    def places(result: FrequencyResult) -> FloatArray:
        assert result.near_field
        return result.near_field.points

    def values(result: FrequencyResult) -> list[Cells]:
        near = result.near_field
        return [*polar(near.electric.T), *polar(near.magnetic.T)] if near else []

    units = (("e", "v_m"), ("h", "a_m"))
    fields = [f"{field}{axis}_{part}" for field, unit in units for axis in "xyz" for part in (unit, "deg")]
    return _csv(results, f"x_m,y_m,z_m,{','.join(fields)}", places, values)


def ground_wave_csv(results: Results) -> bytes:
    """E along the unit vectors of a sphere about the origin, as NEC prints it."""

    def places(result: FrequencyResult) -> FloatArray:
        assert result.ground_wave
        x, y, z = result.ground_wave.points.T
        phi = np.degrees(np.arctan2(y, x)).round(9)
        return np.column_stack((np.hypot(x, y), phi % 360, (90 - phi) % 360, z))

    def values(result: FrequencyResult) -> list[Cells]:
        if not (wave := result.ground_wave):
            return []
        (x, y, z), (east, north, up) = wave.points.T, wave.electric.T
        theta, phi = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
        outward = east * np.cos(phi) + north * np.sin(phi)
        parts = (
            outward * np.cos(theta) - up * np.sin(theta),
            north * np.cos(phi) - east * np.sin(phi),
            outward * np.sin(theta) + up * np.cos(theta),
        )
        return [scientific(np.linalg.norm(wave.electric, axis=1)), *polar(parts)]

    fields = [f"e_{axis}_{part}" for axis in ("theta", "phi", "radial") for part in ("v_m", "deg")]
    return _csv(results, f"distance_m,phi_deg,bearing_deg,z_m,e_total_v_m,{','.join(fields)}", places, values)


def _csv(
    results: Results,
    header: str,
    places: Callable[[FrequencyResult], FloatArray],
    values: Callable[[FrequencyResult], list[Cells]],
) -> bytes:
    """One mesh's frequencies share their places. Of several runs, the last column gives the number."""
    several = len(results.runs) > 1
    parts = [f"mhz,{header}{',run' * several}\n".encode()]
    for number, run in enumerate(results.runs, 1):
        for _, group in groupby(run.frequencies, lambda each: each.mesh):
            shared = None
            for result in group:
                if cells := values(result):
                    shared = general(places(result)) if shared is None else shared
                    marks = [fixed(np.full(shared.shape[1], number), 0)] if several else []
                    parts.append(rows(result.mhz, [shared, *cells, *marks]))
    return b"".join(parts)


def touchstone(results: Sequence[FrequencyResult], reference_ohms: float) -> str:
    mesh = results[0].mesh
    ports = [
        f"feed {number} at {x:g} {y:g} {z:g} m" for number, (x, y, z) in enumerate(mesh.feed_positions, 1)
    ]
    matrices = scattering(np.array([result.admittance for result in results]), reference_ohms)
    comments = [*filter(None, [mesh.model.title]), *ports]
    return write_touchstone([result.mhz for result in results], matrices, reference_ohms, comments)


def nec_deck(results: Results) -> str:
    """NEC-2 has no current source, so a model with one is given the voltages that were solved for."""
    structures = []
    for mesh, group in groupby(results, lambda each: each.mesh):
        voltages = [[feed.voltage for feed in result.feeds] for result in group]
        forced = any(source.is_current for source in mesh.model.sources)
        structures.append((mesh.model, voltages if forced else None))
    return write_runs(structures)
