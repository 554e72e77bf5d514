import tomllib
from dataclasses import replace

import pytest

from dialects.shell.text import read_text
from phasewright.feed.design import design_network
from phasewright.feed.outputs.spice import write_spice
from phasewright.plan.goals.reader import read_job
from phasewright.plan.outputs.exports import export
from phasewright.plan.planner import plan
from phasewright.plan.sites.search import TASK_SIZE, Effort
from support import EXAMPLES
from support.feed_bench import assert_delivers, needs_ngspice, run_ngspice

JOBS = [
    path
    for path in sorted(EXAMPLES.rglob("*.toml"))
    if {"cover", "protect", "match", "currents"} & set(job := tomllib.loads(path.read_text(encoding="utf-8")))
    and path.stem != "impossible"
    and job.get("objective") != "rdf"
]


def test_the_examples_are_found():
    wanted = {"night_four_towers", "site_search", "four_square", "cardioid_40m", "four_square_80m"}
    assert wanted <= {path.stem for path in JOBS}


@needs_ngspice
@pytest.mark.parametrize("path", JOBS, ids=lambda path: path.stem)
def test_ngspice_finds_the_planned_currents_in_its_own_layout_and_another(path, tmp_path):
    job = read_job(read_text(path))
    design = plan(job, effort=Effort(TASK_SIZE, generations=5))
    other = design_network(design.network.array, replace(job.network, layout="interconnection", aim="energy"))
    for netlist in export(design)[0]["feed.cir"], write_spice(other):
        assert_delivers(
            run_ngspice(netlist, design.antenna.impedance, job.frequency_mhz, tmp_path), design.currents
        )
