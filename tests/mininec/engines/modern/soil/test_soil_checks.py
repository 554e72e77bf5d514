"""What is said of models at the edge of what true soil can do, and how they are cut."""

import re
from dataclasses import replace

import pytest

from dialects.errors import InputError
from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.junctions import ground_kind
from mininec.engines.modern.mesh import build_mesh
from mininec.engines.modern.soil.grading import fitted_to_soil
from mininec.model import Insulation, Medium, Wire
from support.engine_models import SOIL, fed, half_space, ohms, solved, staked

MAST, ROD = Wire((0, 0, 0), (0, 0, 10), 0.002, 12), Wire((0, 0, 0), (0, 0, -1), 0.002, 4)


def level(height, radius=0.001, **more):
    return Wire((1, 0, height), (21, 0, height), radius, 12, **more)


def model(*wires, ground=None):
    return fed(wires, (0, 1), mhz=7, ground=ground or half_space())


def test_a_wire_that_ends_on_the_soil_keeps_mininecs_ground_and_says_what_to_add():
    assert ground_kind(model(MAST)) == "mininec"
    assert ohms(model(MAST)) == ohms(model(MAST, ground=SOIL))
    (warning,) = warnings_for(model(MAST))
    assert "wire 1 ends on the soil" in warning
    assert "as a rod, or add buried or raised radials" in warning


@pytest.mark.parametrize(
    ("antenna", "words"),
    [
        (model(MAST, level(-0.1)), "wire 1 ends on the soil.*not connected"),
        (model(level(0)), "wire 1 lies in the soil's surface"),
        (model(level(0.0015, insulation=Insulation(3, 0.002))), "lies in the soil's surface"),
        (model(level(0.002)), "runs only 2 times its radius above the soil"),
        (
            model(MAST, Wire((0, 0, 0), (10, 0, -0.1), 0.001, 10)),
            "wire 2 meets the soil at only 0.57 degrees",
        ),
        (
            model(MAST, replace(ROD, radius=0.05), ground=half_space(81, 5)),
            "wire 2 has a radius of .* in the soil",
        ),
        (model(level(2), ground=replace(half_space(), radials=8, radial_radius=0.001)), "screen shapes only"),
        (
            model(level(2), ground=replace(half_space(), media=(Medium(13, 0.005, 9), Medium(81, 5)))),
            "further media",
        ),
        (model(level(2), Wire((5e4, 0, 2), (5e4, 9, 2), 0.001, 9)), "1,167 wavelengths wide"),
    ],
)
def test_each_doubt_draws_one_warning(antenna, words):
    (warning,) = warnings_for(antenna)
    assert re.search(words, warning)


@pytest.mark.parametrize(
    "antenna",
    [
        model(MAST, ROD),
        model(level(0.003)),
        model(level(-0.003)),
        model(Wire((0, 0, 5e-4), (0, 0, 10), 1e-4, 12), Wire((0, 0, 5e-4), (10, 0, 5e-4), 1e-4, 12)),
    ],
    ids=["rod", "on grass", "just buried", "mast on a radial on grass"],
)
def test_sound_models_draw_none(antenna):
    assert ground_kind(antenna) == "sommerfeld"
    assert warnings_for(antenna) == []


def test_a_short_stub_under_a_thick_tower_does_not_lie_in_the_surface():
    tower = [replace(MAST, radius=0.3), Wire((0, 0, 0), (0, 0, -0.15), 0.3, 1)]
    assert not any("surface" in warning for warning in warnings_for(model(*tower)))


def test_a_wire_through_the_surface_gets_a_node_there_and_keeps_its_feed():
    drawn = fed([Wire((-2, 0, -1.3), (7, 0, 8), 0.002, 10)], (0, 4), mhz=7, ground=half_space())
    mesh = build_mesh(drawn)
    assert abs(mesh.nodes[:, 2]).min() < 1e-12
    assert mesh.feed_positions[0] == pytest.approx((1.6, 0, 2.42))
    assert fitted_to_soil(mesh.model) == mesh.model


def test_too_much_buried_wire_is_refused_for_its_true_reason():
    with pytest.raises(InputError, match=r"wavelength of 4\.79 m in the soil"):
        build_mesh(model(Wire((0, 0, -1), (20_000, 0, -1), 0.001, 20), ground=half_space(80, 0)))


def test_results_show_themselves_briefly():
    solution = solved(staked(half_space()))
    count = len(solution.currents)
    assert repr(solution).startswith(f"<Solution at 7 MHz: {count} unknowns, ground sommerfeld, feeds of ")
    assert repr(solution.mesh) == f"<Mesh: wires 3, segments {count + 1}, unknowns {count}>"
