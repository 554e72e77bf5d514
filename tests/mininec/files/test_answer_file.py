"""Answer files as models."""

from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dialects.errors import InputError
from dialects.shell.text import from_string, read_text
from mininec.engines.modern.mesh import build_mesh
from mininec.engines.modern.solution import solve
from mininec.files.answer_file import read_answer_file, write_answer_file
from mininec.model import Ground, ImpedanceLoad, Medium, Model, Node, RlcLoad, Source, TwoPort, Wire
from support.mininec_runs import CASES, DIPOLE, impedances, lines

TOWER = Wire((0, 0, 0), (0, 0, 10), 0.01, 6)
MONOPOLE = Model((TOWER,), (Source(Node(0, 0), 1),), (7.1,), Ground())


def read(answers):
    return read_answer_file(from_string(answers))


def feed_impedance(model, mhz):
    solution = solve(model, mhz)
    return (solution.voltages / (solution.admittance @ solution.voltages))[0]


def test_a_file_that_solves_nothing_gives_its_last_antenna():
    model, warnings = read(lines(DIPOLE + "F|150|Q"))
    assert model == Model((Wire((0, 0, -0.24), (0, 0, 0.24), 0.001, 10),), (Source(Node(0, 5), 1),), (150,))
    assert not warnings


def test_a_sweep_keeps_its_frequencies_and_its_loads_are_in_hertz():
    model, warnings = read_answer_file(read_text(CASES / "load_laplace.in"))
    assert (model.frequencies_mhz, warnings) == ((7.1, 3.7, 14.1), [])
    assert model.loads[0].numerator == pytest.approx((1.5, 8.2e-6, 0))
    assert model.loads[0].denominator == pytest.approx((1, 9e-11, 4.92e-16), abs=0)


def test_later_models_are_left_with_a_warning():
    model, (warning,) = read_answer_file(read_text(CASES / "menu_tour.in"))
    assert (model.frequencies_mhz, len(model.sources), model.ground) == ((14.2,), 1, None)
    assert "line 23: from here the file solves other" in warning


def test_a_file_without_wires_is_refused():
    with pytest.raises(InputError, match="line 5: there is no antenna"):
        read(lines("C|7|1|0|C|N|Q"))


coordinates = st.integers(1, 900).map(lambda n: n / 7)
media = st.builds(Medium, coordinates, coordinates, coordinates, coordinates)


@st.composite
def models(draw):
    points = draw(
        st.lists(st.tuples(coordinates, coordinates, coordinates), min_size=2, max_size=5, unique=True)
    )
    wires = tuple(Wire(a, b, 1e-5, draw(st.integers(2, 40))) for a, b in pairwise(points))
    nodes = st.builds(Node, st.integers(0, len(wires) - 1), st.just(1))
    sources = (Source(draw(nodes), draw(st.sampled_from([1, -2j, 0.5j, -3]))),)
    loads = draw(st.lists(st.builds(ImpedanceLoad, nodes, st.builds(complex, coordinates, coordinates))))
    layers = (replace(draw(media), height=0), replace(draw(media), extent=float("inf")))
    ground = draw(st.sampled_from([None, Ground(), Ground(layers), Ground(layers, True, 120, 0.002)]))
    frequencies = draw(st.lists(coordinates, min_size=1, max_size=3, unique=True))
    return Model(wires, sources, tuple(frequencies), ground, tuple(loads))


@given(models())
def test_what_we_write_we_read_back(model):
    assert read(write_answer_file(model)) == (model, [])


@pytest.mark.parametrize(
    "model",
    [
        replace(MONOPOLE, frequencies_mhz=(6.0, 7.1), loads=(RlcLoad(Node(0, 2), 5, 1e-6),)),
        replace(MONOPOLE, ground=Ground((Medium(13, 0.005, 20),), True, 60, 0.001)),
        # A source in the first wire of a junction, whose pulse runs the other way, and whose ends just miss.
        Model(
            (replace(TOWER, segments=9), Wire((0, 0, 20), (0, 0, 10.00001), 0.01, 9)),
            (Source(Node(0, 9), 1), Source(Node(1, 3), 0.3j)),
            (7.1,),
        ),
    ],
)
def test_the_original_solves_a_written_file_as_the_engine_solves_the_model(model):
    wanted = [feed_impedance(model, mhz) for mhz in model.frequencies_mhz]
    assert impedances(answers=write_answer_file(model).encode()) == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize("node", [0, 2])
def test_uneven_segments_become_wires(node):
    tapered = replace(TOWER, radius=1e-4, cuts=(0.05, 0.15, 0.35, 0.6, 0.8))
    model = replace(MONOPOLE, wires=(tapered,), sources=(Source(Node(0, node), 1),))
    written, _ = read(write_answer_file(model))
    assert len(written.wires) == 6
    ours, wanted = build_mesh(written), build_mesh(model)
    assert ours.positions == pytest.approx(wanted.positions)
    assert ours.feed_positions == pytest.approx(wanted.feed_positions)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sources": (Source(Node(0, 0), 1, is_current=True),)}, "current sources"),
        ({"sources": (Source(Node(0, 6), 1),)}, "at a free end"),
        ({"networks": (TwoPort((Node(0, 1), Node(0, 2)), 1, 1, 1),)}, "two-ports"),
        ({"wires": (replace(TOWER, conductivity=5.8e7),)}, "wire loss"),
        ({"wires": (replace(TOWER, start=(0, 0, -2)),)}, "buried wires"),
    ],
)
def test_what_the_answers_cannot_express_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        write_answer_file(replace(MONOPOLE, **changes))
