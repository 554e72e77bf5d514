"""The results as JSON."""

from dialects.shell.formats import to_json
from mininec.engines.modern.junctions import ground_kind
from mininec.engines.modern.mesh import Mesh
from phasewright.solve.analysis import FrequencyResult
from phasewright.solve.angles import elevation_and_bearing
from phasewright.solve.checks import has_converged
from phasewright.solve.results import Results


def as_json(results: Results) -> str:
    entries, meshes = [], {each.mesh: None for each in results}
    about = {mesh: {"ground": ground_kind(mesh.model), "unknowns": len(mesh.positions)} for mesh in meshes}
    places = {mesh: _feed_places(mesh) for mesh in meshes}
    for number, run in enumerate(results.runs, 1):
        marks = {"run": number} | ({"symbols": run.task.symbols} if run.task.symbols else {})
        entries += [
            {"mhz": each.mhz, **marks, **about[each.mesh]}
            | _figures(each, results.reference_ohms, places[each.mesh])
            for each in run.frequencies
        ]
    return to_json(
        {
            "title": results[0].mesh.model.title,
            **about[results[0].mesh],
            "reference_ohms": results.reference_ohms,
            "frequencies": entries,
            "warnings": results.warnings,
        }
    )


def _feed_places(mesh: Mesh) -> list[list[float] | None]:
    """A feed on a virtual segment is nowhere."""
    return [
        None if each.node.is_virtual else mesh.position(each.node).tolist() for each in mesh.model.sources
    ]


def _figures(
    result: FrequencyResult, reference_ohms: float, places: list[list[float] | None]
) -> dict[str, object]:
    peak = result.peak
    angles = elevation_and_bearing(peak.theta_deg, peak.phi_deg) if peak else None
    entry: dict[str, object] = {
        "max_dbi": peak and peak.dbi,
        "max_elevation_deg": angles and round(angles[0], 9),
        "max_bearing_deg": angles and round(angles[1], 9),
        "front_to_back_db": peak and peak.front_to_back_db,
        "front_to_rear_db": peak and peak.front_to_rear_db,
        "azimuth_beamwidth_deg": peak and peak.azimuth_beamwidth_deg,
        "elevation_beamwidth_deg": peak and peak.elevation_beamwidth_deg,
        "efficiency": result.efficiency,
        "average_gain_db": result.average_gain_db,
        "rdf_db": result.rdf_db,
        "power_balance": result.balance,
        "power_w": result.watts,
        "feeds": [
            {
                "voltage": feed.voltage,
                "current": feed.current,
                "impedance": feed.impedance,
                "power_w": feed.power_w,
                "swr": feed.swr(reference_ohms),
                "position_m": place,
            }
            for feed, place in zip(result.feeds, places, strict=True)
        ],
    }
    if result.mmana_front_to_back_db is not None:
        entry["mmana_front_to_back_db"] = result.mmana_front_to_back_db
    if result.toward:
        entry["toward"] = result.toward._asdict()
    if finer := result.finer:
        entry["convergence"] = {
            "unknowns": len(finer.mesh.positions),
            "impedances": [feed.impedance for feed in finer.feeds],
            "max_dbi": finer.peak and finer.peak.dbi,
            "converged": has_converged(result, finer),
        }
    return entry
