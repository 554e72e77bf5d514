from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from dialects.shell.look import Curve, look
from dialects.shell.polar import Polar, polar_figure
from mininec.engines.modern.solution import solve
from phasewright.figures.charts import Chart, chart_figure
from phasewright.figures.of_solve import node_currents
from phasewright.figures.wires import wires_figure
from phasewright.figures.wiring import wiring_of
from support.decks import DIPOLE, TOWER, read

X = np.linspace(0, 360, 91)


def drawn(*cards, mhz=14, **more):
    solution = solve(read(*cards, mhz=mhz, **more).model, mhz)
    currents = node_currents(solution)
    return wiring_of(solution.mesh, currents), currents


@pytest.mark.parametrize(
    ("wire", "mhz"),
    [
        (TOWER, 1),
        ("GW 1 20 0 0 0 0 0 1200 0.5", 0.06),
        ("GW 1 20 -1000.5 250 0 -1000.5 250 0.17 0.001", 435),
        ("GW 1 20 0 0 0 0 900 12 0.001", 0.2),
    ],
)
def test_no_label_of_a_tall_or_long_model_meets_another_or_the_edge(wire, mhz):
    wiring, currents = drawn(wire, "GN 1;EX 0 1 1 0 1 0", mhz=mhz, ge=1)
    figure = wires_figure(wiring, np.abs(currents), "")
    with look():
        FigureCanvasAgg(figure).draw()
    axes = figure.axes[0]
    # get_ticklabels would move them from where they were drawn.
    sides = (axes.xaxis, axes.yaxis, axes.zaxis)
    labels = [tick.label1 for axis in sides for tick in axis.majorTicks[: len(axis.get_majorticklocs())]]
    boxes = [text.get_window_extent() for text in (*labels, axes.zaxis.label)]
    assert len(boxes) >= 7
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    for box in (*boxes, axes.xaxis.label.get_window_extent(), axes.yaxis.label.get_window_extent()):
        assert figure.bbox.contains(*box.min)
        assert box.x1 < figure.axes[1].bbox.x0


def test_a_feed_on_a_far_off_wire_is_drawn_beside_the_antenna():
    wiring, _ = drawn(DIPOLE + ";GW 2 3 900 0 0 900 0 .1 .001", "EX 0 2 2 0 1 0;TL 1 9 2 2 50 5")
    assert [fitting.role for fitting in wiring.fittings] == ["line", "feed"]
    assert np.abs(wiring.box).max() < 10
    assert "not drawn" in wiring.note


@pytest.mark.parametrize(
    ("least", "most"),
    [(1, 1), (1.001, 1.01), (1.2, 2.3), (1.05, 23), (1.5, 1e9), (6, 6), (40, 210), (9, 1e7)],
)
def test_swr_stays_between_the_first_and_last_ticks(least, most):
    swr = np.append(np.geomspace(least, most, 90), np.nan)
    (axes,) = chart_figure([Chart("", "", [Curve("", X, swr)], "swr")]).axes
    ticks, curve = axes.get_yticks(), axes.lines[0].get_ydata()[:-1]
    assert axes.get_ylim() == (ticks[0], ticks[-1])
    assert ticks[0] <= curve.min() <= curve.max() <= ticks[-1]
    named = [float(label.get_text().replace("∞", "inf")) for label in axes.get_yticklabels()]
    assert np.array_equal(np.searchsorted(named, swr[1:-2]), np.searchsorted(ticks, curve[1:-1]))


def test_the_first_curve_of_a_polar_plot_hides_one_that_runs_along_it():
    lobe = 10 * np.cos(np.radians(X))
    curves = [Curve("a", X, lobe), Curve("b", X, np.maximum(lobe, 0))]
    first, second = polar_figure(Polar("compass", curves, (-30, 10))).axes[0].lines
    assert first.get_zorder() > second.get_zorder()
    assert first.get_linewidth() > second.get_linewidth()


def test_curves_that_coincide_are_one_line_with_both_names():
    lobe = 10 * np.cos(np.radians(X))
    curves = [
        Curve("a", X, lobe),
        Curve("b", X, lobe + 0.001),
        Curve("c", X, lobe - 1),
        Curve("d", X, lobe - 99),
    ]
    for figure, names in (
        (polar_figure(Polar("compass", curves, (-30, 10))), ["a = b", "c"]),
        (chart_figure([Chart("", "", curves[:3])]), ["a = b", "c"]),
    ):
        assert [line.get_label() for line in figure.axes[0].lines] == names
