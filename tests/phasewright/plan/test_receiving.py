"""Receiving arrays, against closed forms and against builds with random errors."""

import re

import numpy as np
import pytest

from dialects.errors import InputError
from phasewright.plan.outputs.exports import export
from phasewright.plan.planner import plan
from phasewright.plan.sites.search import Effort
from phasewright.report.page import render
from support import EXAMPLES
from support.jobs import check_goals, example, job_of, job_text, planned, table

CIRCLE = f"model = {str(EXAMPLES / 'receiving_circle.nec')!r}\nobjective = 'rdf'\n"
EAST = table("cover", azimuth_deg=90, elevation_deg=20)


def mean_rdf_db(antenna, currents):
    """For currents [build, feed], on a plain grid that owes nothing to the planner's."""
    elevation, azimuth = (grid.ravel() for grid in np.mgrid[0.25:90:0.5, 0:360:10.0])
    fields = antenna.fields(azimuth, elevation)[:, 0]
    sky = (fields.conj().T * np.cos(np.radians(elevation))) @ fields / len(fields) * np.pi / 4
    ahead = np.abs(currents @ antenna.fields(np.array([90.0]), np.array([20.0]))[0, 0]) ** 2
    return 10 * np.log10(ahead.mean() / np.einsum("bi,ij,bj->b", currents.conj(), sky, currents).real.mean())


def test_the_circle_keeps_its_directivity_when_built_with_errors():
    design = example("receiving_circle")
    random = np.random.default_rng(0).normal(size=(2, 40_000, 8))
    builds = design.currents * (1 + 0.03 * random[0]) * np.exp(1j * np.radians(2) * random[1])
    assert design.rdf_db == pytest.approx(13.72, abs=0.01)
    assert design.rdf_db == pytest.approx(mean_rdf_db(design.antenna, builds), abs=0.01)
    exact = mean_rdf_db(design.antenna, design.currents[None])
    assert design.directivity.without_errors_db == pytest.approx(exact, abs=0.01)
    assert design.rdf_db <= design.bound_dbi < design.rdf_db + 0.01
    assert design.warnings == ()


def test_it_needs_no_power_and_no_network():
    design = example("receiving_circle")
    assert "parts.csv" not in export(design)[0]
    assert "directivity factor" in render(design)
    assert repr(design).startswith(
        "<Design Receiving eight-circle: 8 feeds, 1.83 MHz, receiving; RDF 13.72 dB"
    )


def test_errors_are_assumed_unless_stated_and_a_superdirective_drive_says_what_they_do():
    assert plan(job_of(CIRCLE + EAST)).rdf_db == pytest.approx(13.72, abs=0.01)
    ideal = plan(job_of(f"{CIRCLE}ratio_error_percent = 0\nphase_error_deg = 0\n{EAST}"))
    assert (ideal.rdf_db, ideal.directivity.ceiling_db) == pytest.approx((15.41, 15.41), abs=0.01)
    assert "from 15.41 to 9.64 dB" in ideal.warnings[0]


def test_hopeful_errors_do_not_hide_a_superdirective_drive():
    (warning,) = plan(job_of(f"{CIRCLE}ratio_error_percent = 0.05\nphase_error_deg = 0.02\n{EAST}")).warnings
    assert "superdirective: errors of 3 % and 2 degrees RMS" in warning


def test_a_superdirective_drive_that_transmits_says_what_errors_do_too():
    design = planned(table("cover", azimuth_deg=90), places=[(0, 0), (12, 0), (24, 0)], loss_ohms=0.02)
    random = np.random.default_rng(0).normal(size=(2, 100_000, 3))
    builds = design.currents * (1 + 0.03 * random[0]) * np.exp(1j * np.radians(2) * random[1])
    squares = np.abs(builds @ design.antenna.fields(np.array([90.0]), np.zeros(1))[0, 0]) ** 2
    watts = np.sum(builds.conj() * (builds @ design.antenna.impedance), axis=1).real / 2
    told = re.search(r"superdirective: .* to (\S+) dBi", "\n".join(design.warnings))
    assert float(told[1]) == pytest.approx(10 * np.log10(squares.mean() / 59.96 / watts.mean()), abs=0.03)


def test_a_protection_holds_on_the_mean_power():
    design = plan(
        job_of(CIRCLE + EAST + table("protect", azimuth_deg=[150, 30], elevation_deg=[0, 60], max_dbi=-2))
    )
    check_goals(design)
    assert design.outcomes[1].margin_db < 0.01
    assert design.bound_dbi - design.rdf_db < 0.02


def test_a_short_monopole_has_a_directivity_of_three_at_its_peak():
    design = plan(job_of(job_text(places=[(0, 0)], height_m=5, objective="rdf", currents=[1])))
    assert design.rdf_db == pytest.approx(10 * np.log10(3), abs=0.01)


def test_a_site_search_beats_the_ends_of_its_range():
    def rdf_db(east_m):
        text = job_text(EAST, places=[(0, 0), (east_m, 0)], height_m=10, objective="rdf", min_spacing_m=1)
        return plan(job_of(text), effort=Effort(16, 6)).rdf_db

    assert rdf_db([3, 100]) > max(rdf_db(3), rdf_db(100)) + 0.3


def test_a_ceiling_in_millivolts_is_refused():
    with pytest.raises(InputError, match="line 8: a receiving array makes no field"):
        job_of(CIRCLE + EAST + table("protect", azimuth_deg=270, max_mv_m=5))
