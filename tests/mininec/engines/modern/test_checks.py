"""What is refused, and what is warned of."""

import tracemalloc
from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dialects.errors import InputError
from mininec.engines.modern.checks import warnings_for
from mininec.engines.modern.proximity import close_pairs
from mininec.engines.modern.validation import MAX_UNKNOWNS
from mininec.model import (
    Ground,
    ImpedanceLoad,
    Insulation,
    LaplaceLoad,
    Medium,
    Model,
    Node,
    RlcLoad,
    Source,
    TransmissionLine,
    TrapLoad,
    TwoPort,
    Wire,
)
from support.engine_models import PERFECT, chain, dipole, fed, solved, tangle

MAST = Wire((0, 0, 0), (0, 0, 0.25), 0.001, 10)
BASE = fed([MAST], (0, 0), ground=PERFECT)
SPARE = Wire((1, 0, 0.5), (1, 0, 1), 0.001, 10, name="the spare")
ENDS = (Node(0, 0), Node(0, 5))


def with_spare(**changes):
    return replace(BASE, wires=(MAST, replace(SPARE, **changes)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"end": SPARE.start}, "has zero length"),
        ({"end": (1, 0, nan)}, "needs coordinates"),
        ({"end": (1, 0, -0.1)}, "goes below the ground"),
        ({"start": (1, 0, 0), "end": (2, 0, 0)}, "lies in the ground plane"),
        ({"start": MAST.end, "end": MAST.start, "segments": 3}, "duplicates wire 1"),
        ({"start": (0, 0, 0.2), "end": (0, 0, 0.45)}, "lies on top of wire 1"),
        ({"radius": 0}, "needs a radius"),
        ({"segments": 0}, "needs at least 1 segment"),
        ({"cuts": (0.5,)}, "has 10 segments, so it needs 9 cuts"),
        ({"segments": 3, "cuts": (0.6, 0.4)}, "needs cuts that rise"),
        ({"conductivity": 0}, "needs a conductivity"),
        ({"permeability": -1}, "needs a permeability"),
        ({"insulation": Insulation(3, 0.0005)}, "has a radius of 0.001 m, so its insulation"),
        ({"insulation": Insulation(0.5, 0.002)}, "needs insulation with a permittivity"),
    ],
)
def test_an_impossible_wire_is_named(changes, message):
    with pytest.raises(InputError, match=f"^the spare {message}"):
        solved(with_spare(**changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"wires": ()}, "no wires"),
        ({"sources": ()}, "no source"),
        ({"wires": (replace(MAST, segments=1),), "ground": None}, "no current can flow"),
        ({"frequencies_mhz": (0,)}, "expected a frequency"),
        ({"sources": (Source(Node(0, 10), 1),)}, "source 1 is at a free end of wire 1"),
        ({"sources": (Source(Node(0, 11), 1),)}, "whose nodes are 0 to 10"),
        ({"sources": (Source(Node(-1, 1), 1),)}, "the wires are 1 to 1"),
        ({"sources": (Source(Node(0, 0), inf),)}, "source 1 needs a value"),
        ({"sources": BASE.sources * 2}, "sources 1 and 2 are at the same point of wire 1"),
        ({"sources": BASE.sources * 2001}, "use at most 2,000"),
        ({"loads": (ImpedanceLoad(Node(0, 10), 1),)}, "load 1 is at a free end"),
        ({"loads": (LaplaceLoad(Node(0, 1), (0,), (0,)),)}, "load 1, on wire 1, has no definite impedance"),
        ({"networks": (TransmissionLine(ENDS, 0, 1),)}, "line 1 needs an impedance"),
        ({"networks": (TransmissionLine(ENDS, 50, -1),)}, "line 1 needs a length"),
        ({"networks": (TwoPort(ENDS, nan, 0, 0),)}, "two-port 1 needs admittances"),
        ({"ground": Ground((Medium(0, 0),))}, "ground medium 1 cannot have"),
        ({"ground": Ground((Medium(13, 0.005),), True, 120)}, "radials need a wire radius"),
    ],
)
def test_an_impossible_model_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        solved(replace(BASE, **changes))


@pytest.mark.parametrize("length", [0, 0.5, 1])
def test_sources_tied_together_by_a_line_are_singular(length):
    model = fed([MAST], (0, 0), (0, 5), ground=PERFECT, networks=(TransmissionLine(ENDS, 50, length),))
    with pytest.raises(InputError, match="singular"):
        solved(model)


def test_currents_cannot_be_forced_into_every_branch_of_a_junction():
    wires = [Wire((0, 0, 0), tip, 0.001, 6) for tip in [(0, 0, 0.25), (0.2, 0, -0.1), (-0.21, 0, -0.1)]]
    solution = solved(replace(fed(wires), sources=tuple(Source(Node(n, 0), 1, True) for n in range(3))))
    with pytest.raises(InputError, match="currents depend on one another"):
        _ = solution.voltages


@pytest.mark.parametrize("segments", [MAX_UNKNOWNS + 1, 10**12])
def test_too_many_unknowns_are_refused_before_memory_is_taken(segments):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="the limit is 16,000; use fewer segments"):
            solved(replace(BASE, wires=(replace(MAST, segments=segments),)))
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"segments": 2}, "the spare has segments of 0.25 wavelength"),
        ({"end": (1, 0, 0.500001), "radius": 1e-8}, "the spare has segments of 1e-07 wavelength"),
        ({"radius": 0.03}, "the spare has a radius of 0.03 wavelength"),
        ({"end": (1, 0, 0.6), "segments": 1}, "the spare has one segment and two free ends"),
        ({"start": (1, 0, 0.002)}, "an end of the spare is 0.002 m above the ground"),
        (
            {"start": (1, 0, 5e-4), "end": (1.5, 0, 5e-4)},
            "the spare is closer to the ground than its own radius",
        ),
        ({"start": (0, 0, 0.1), "end": (0.3, 0, 0.1)}, "wire 1 and the spare touch"),
        ({"start": (-0.2, 0, 0.11), "end": (0.3, 0, 0.11)}, "wire 1 and the spare touch"),
        ({"start": (0, 0, 0.25), "end": (0, 0, 0.11)}, "wire 1 and the spare touch"),
        ({"start": (0, 0, 0.251), "end": (0, 0, 0.5)}, "the ends of wire 1 and the spare are 0.001 m apart"),
    ],
)
def test_a_doubtful_wire_is_named(changes, message):
    (warning,) = warnings_for(with_spare(**changes))
    assert warning.startswith(message)


@pytest.mark.parametrize(
    "model",
    [
        with_spare(),
        tangle(0, PERFECT),
        with_spare(start=(0, 0, 0), end=(0.05, 0, 0.25)),
        with_spare(start=MAST.end, end=(0.03, 0, 0.1)),
        with_spare(start=(0.0022, 0, 0), end=(0.0022, 0, 0.25)),
        fed(chain([(0, -0.25, 0), (0, -0.0008, 0), (0, 0.0008, 0), (0, 0.25, 0)], 1), (1, 0), mhz=100),
    ],
)
def test_sound_models_get_no_warning(model):
    assert warnings_for(model) == []


def test_many_warnings_of_a_kind_are_counted():
    wires = [Wire((x, 0, 0), (x, 0, 1), 0.001, 2) for x in range(50)]
    warnings = warnings_for(fed(wires, (0, 1)))
    assert len(warnings) == 3
    assert warnings[-1].endswith("(and 47 more like this)")


def test_close_pairs_finds_what_trying_every_pair_finds():
    random = np.random.default_rng(0)
    points, reach = random.random((1200, 3)), random.random(1200) ** 3 / 2
    close = np.linalg.norm(points[:, None] - points, axis=2) <= reach[:, None] + reach
    batches = list(close_pairs(points, reach))
    assert len(batches) > 1
    assert sorted(np.hstack(batches).T.tolist()) == np.argwhere(np.triu(close, 1)).tolist()


ODD = st.sampled_from([0, 1, -1, 1e-9, 1e-6, 1e9, 1e30, 1e-300, 1e300, inf, nan])
VALUES = st.one_of(st.floats(0.001, 10), ODD)
NODES = st.builds(Node, st.just(0), st.integers(1, 2))
POINTS = st.tuples(*[st.sampled_from([0, 0, 0.1, 0.1001, 1, 1e-9, 1e9])] * 3)
MEDIA = st.lists(st.builds(Medium, VALUES, VALUES, VALUES, VALUES), max_size=2).map(tuple)
ODD_PARTS = {
    "wires": st.builds(Wire, POINTS, POINTS, VALUES, st.integers(1, 4), conductivity=st.none() | VALUES),
    "sources": st.builds(Source, NODES, VALUES, st.booleans()),
    "loads": st.builds(RlcLoad, NODES, VALUES, VALUES, VALUES, st.booleans())
    | st.builds(TrapLoad, NODES, VALUES, VALUES, VALUES),
    "networks": st.builds(TransmissionLine, st.tuples(NODES, NODES), VALUES, VALUES, st.booleans())
    | st.builds(TwoPort, st.tuples(NODES, NODES), VALUES, VALUES, VALUES),
}


@st.composite
def odd_models(draw) -> Model:
    model = dipole(height=0.3, segments=6, mhz=draw(st.just(300) | VALUES))
    part = draw(st.sampled_from([*ODD_PARTS, "ground"]))
    if part == "ground":
        return replace(model, ground=draw(st.builds(Ground, MEDIA, st.booleans(), st.integers(0, 2), VALUES)))
    extra = draw(st.lists(ODD_PARTS[part], min_size=1, max_size=2))
    return replace(
        model, ground=draw(st.sampled_from([None, PERFECT])), **{part: (*getattr(model, part), *extra)}
    )


@settings(max_examples=300)
@given(odd_models())
def test_any_model_ends_in_finite_results_or_our_own_error(model):
    try:
        warnings_for(model)
        solution = solved(model)
        gains = solution.gain_dbi([0, 45, 90], 30, solution.voltages)
        near = solution.near_field([(0, 0, 0), (0, 0, 0.3)], solution.voltages)
    except InputError:
        return
    assert all(np.isfinite(result).all() for result in (solution.currents, gains, near))
