"""The design as files for other programs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dialects.arrays import ComplexArray, FloatArray
from dialects.errors import InputError
from dialects.shell.formats import to_csv
from mininec.files.answer_file import write_answer_file
from mininec.files.nec_writer import export_warnings, write_nec
from mininec.files.touchstone import scattering, write_touchstone
from optimal.input_file import write_input
from optimal.problem import ORIGINAL_SIZE, Problem
from phasewright.fcc.station_file import station_toml
from phasewright.feed.outputs.files import feed_files
from phasewright.plan.design import Design
from phasewright.plan.goals.job import field_mv_m
from phasewright.plan.goals.sampling import coarse_samples
from phasewright.plan.outputs.plan_json import write_plan

_DEEPEST_DBI = -60.0  # OPTIMAL would spend itself on a deeper null


def export(design: Design, others: Sequence[str] = ()) -> tuple[dict[str, str], list[str]]:
    """Every file but the report, by name, and warnings about what a format cannot state.

    plan.json lists them, and the `others` that will be written beside them.
    """
    model = design.driven_model
    files = {
        "array.nec": write_nec(model),
        "optimal.in": write_input(optimal_problem(design)),
        f"array.s{len(design.feeds)}p": _touchstone(design),
        "pattern.csv": _pattern(design),
    }
    if design.network:
        files |= feed_files(
            design.network, design.job.title, model if design.antenna.is_as_modelled else None
        )
    if design.station and design.job.basis == "standard":
        files["station.toml"] = station_toml(design.station)
    files |= _maps(design)
    warnings = [f"array.nec: {warning}" for warning in export_warnings(model)]
    lossless = replace(model, wires=tuple(replace(wire, conductivity=None) for wire in model.wires))
    try:
        files["array.mininec"] = write_answer_file(lossless)
        if lossless != model:
            warnings.append("array.mininec leaves out the wires' own loss, which MININEC cannot state")
        if design.ground == "sommerfeld":
            warnings.append("array.mininec has MININEC's ground, which is perfect for the currents")
    except InputError as error:
        warnings.append(f"array.mininec is not written: {error.message}")
    return {"plan.json": write_plan(design, sorted([*files, *others])), **files}, warnings


def _maps(design: Design) -> dict[str, str]:
    if not (chart := design.contour_map):
        return {}
    from phasewright.fcc.contour_map import contours_geojson, neighbours_geojson

    files = {"contours.geojson": contours_geojson(chart)} if chart.contours else {}
    return files | ({"neighbours.geojson": neighbours_geojson(chart)} if chart.neighbours else {})


def optimal_problem(design: Design) -> Problem:
    """The job itself if OPTIMAL can state it; else the design's own gains in some directions."""
    goals = design.job.demands.goals
    if 0 < len(goals) <= ORIGINAL_SIZE.points and all(
        goal.kind == "match" and goal.is_point for goal in goals
    ):
        azimuth, elevation = coarse_samples(goals, 1.0).directions.T
        wanted, weights = np.array([(goal.level_dbi, goal.weight) for goal in goals]).T
    else:
        azimuth, elevation = _telling_directions(design).T
        wanted, weights = design.antenna.gain_dbi(azimuth, elevation, design.currents), np.ones(len(azimuth))
    fields = _copolar(design.antenna.fields(azimuth, elevation), design.currents)
    admittance = design.antenna.admittance
    return Problem(admittance, fields @ admittance, wanted, weights)


def _telling_directions(design: Design) -> FloatArray:
    """Each goal's worst direction, then others spread over the sectors, then some all round."""
    directions = np.array([(azimuth, 20.0) for azimuth in range(0, 360, 45)])
    if design.outcomes:
        worst = np.array([(each.azimuth_deg, each.elevation_deg) for each in design.outcomes])
        grid = coarse_samples(design.job.demands.goals, design.antenna.radius_rad).directions
        spread = grid[np.linspace(0, len(grid) - 1, max(ORIGINAL_SIZE.points - len(worst), 0)).astype(int)]
        directions = np.vstack([worst, spread, directions])
    directions = directions[np.sort(np.unique(directions, axis=0, return_index=True)[1])]
    gains = design.antenna.gain_dbi(directions[:, 0], directions[:, 1], design.currents)
    return directions[gains >= min(_DEEPEST_DBI, gains.max())][: ORIGINAL_SIZE.points]


def _copolar(fields: ComplexArray, currents: ComplexArray) -> ComplexArray:
    """OPTIMAL has one field to a point, so it gets the part in the design's own polarisation there."""
    if fields.shape[1] == 1:
        return fields[:, 0]
    total = fields @ currents
    return np.einsum("dp,dpf->df", total.conj() / np.linalg.norm(total, axis=1, keepdims=True), fields)


def _touchstone(design: Design) -> str:
    antenna = design.antenna
    matrix = scattering(antenna.admittance[None])
    return write_touchstone([antenna.mhz], matrix, comments=["The feeds in order, each with its loss"])


def _pattern(design: Design) -> str:
    lowest = 0 if design.antenna.model.ground else -90
    elevation, azimuth = (grid.ravel() for grid in np.mgrid[lowest:91:5, :360])
    gains = design.gain_dbi(azimuth, elevation)
    columns = {"azimuth_deg": azimuth.tolist(), "elevation_deg": elevation.tolist()}
    if design.directivity:
        columns["rdf_db"] = gains.round(3).tolist()
    else:
        fields = field_mv_m(0.0, design.job.power_w) * 10 ** (gains / 20)
        columns["gain_dbi"] = gains.round(3).tolist()
        columns["field_mv_m"] = [float(f"{each:.6g}") for each in fields.tolist()]
    return to_csv(list(columns), zip(*columns.values(), strict=True))
