"""Single precision is used where it is safe, and only there."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from mininec.engines.modern import matrix
from mininec.engines.modern.linear import solve_checked
from mininec.engines.modern.remesh import tapered
from mininec.model import ImpedanceLoad, Node, Wire
from support.engine_models import PERFECT, SOIL, dipole, fed, solved, square, tangle


def array(count, ground=PERFECT):
    wires = [
        Wire((n % 5 * 0.4, n // 5 * 0.45, 0), (n % 5 * 0.4, n // 5 * 0.45, 0.24), 0.001, 16)
        for n in range(count)
    ]
    return fed(wires, *((n, 0) for n in range(count)), ground=ground)


def beside_an_array(small):
    """A small fed antenna in a model that is otherwise fit for single precision."""
    lifted = [replace(w, start=(*w.start[:2], 0.5), end=(*w.end[:2], 0.5)) for w in small.wires]
    return replace(small, wires=(*lifted, *array(10).wires), ground=PERFECT)


def tuned(model):
    reactance = solved(model, double=True).impedance[0, 0].imag
    return replace(model, loads=(ImpedanceLoad(model.sources[0].node, -1j * reactance),))


def assert_close_to_double(model):
    ours, double = solved(model), solved(model, double=True)
    assert double.arithmetic is np.float64
    assert ours.impedance.diagonal() == pytest.approx(double.impedance.diagonal(), rel=1e-3, abs=0)
    assert ours.impedance.diagonal().real == pytest.approx(double.impedance.diagonal().real, rel=1e-3, abs=0)
    fields, expected = (s.far_field([10, 50, 85], [0, 100, 250], s.voltages) for s in (ours, double))
    assert fields == pytest.approx(expected, abs=1e-3 * abs(expected).max())
    return ours


@pytest.mark.parametrize("model", [array(30), array(8, SOIL), dipole(5.5, 110), tapered(square(1.3, 30))])
def test_ordinary_models_are_solved_in_single_precision(model):
    assert assert_close_to_double(model).arithmetic is np.float32


@pytest.mark.parametrize("size", [1e-4, 1e-3, 1e-2, 0.05, 0.2])
def test_tiny_antennas_keep_their_accuracy(size):
    for small in (dipole(size, 120, size / 1e3), square(size, 30, size / 1e3)):
        assert_close_to_double(small)
    for small in (dipole(size, 6, size / 1e3), square(size, 2, size / 1e3)):
        assert_close_to_double(beside_an_array(small))
        assert_close_to_double(tuned(beside_an_array(small)))


@pytest.mark.parametrize("seed", range(4))
def test_fine_meshes_and_large_loads_keep_their_accuracy(seed):
    model = tapered(tangle(seed, PERFECT, segments=18), levels=seed * 2)
    assert_close_to_double(
        replace(model, loads=(ImpedanceLoad(Node(0, model.wires[0].segments), 1e3**seed),))
    )


@pytest.mark.parametrize("radials", [4, 30])
@pytest.mark.parametrize("levels", [0, 3])
def test_many_wires_at_one_junction_keep_their_accuracy(radials, levels):
    tips = [(np.cos(a) / 4, np.sin(a) / 4, 0.05) for a in np.arange(radials) * 2 * np.pi / radials]
    wires = [Wire((0, 0, 0.05), tip, 2e-4, 120 // radials) for tip in [*tips, (0, 0, 0.3)]]
    assert_close_to_double(tapered(fed(wires, (radials, 0), ground=PERFECT), levels))


def test_a_matrix_that_needs_pivots_is_refused_in_single_precision_and_solved_in_double():
    system = np.random.default_rng(0).normal(size=(400, 800)).view(complex)
    system += system.T + 200 * np.eye(400)
    right = np.eye(400, 3)
    assert system @ solve_checked(system.astype(np.complex64), right) == pytest.approx(right, abs=1e-5)
    system[:32, :32] *= 1e-12
    assert system @ solve_checked(system, right) == pytest.approx(right, abs=1e-12)
    with pytest.raises(np.linalg.LinAlgError):
        solve_checked(system.astype(np.complex64), right)


def test_threads_do_not_change_the_result(monkeypatch):
    results = []
    for threads in (1, 3):
        monkeypatch.setattr(matrix, "thread_count", lambda threads=threads: threads)
        results.append(solved(array(40)).currents)
    assert (results[0] == results[1]).all()


def test_the_engine_does_not_import_scipy():
    script = (
        "import sys; from mininec.model import *;"
        "from mininec.engines.modern import checks, remesh, solution;"
        "wire = Wire((0, 0, 0), (0, 0, 25), 0.001, 500, conductivity=1e7);"
        "solution.solve(Model((wire,), (Source(Node(0, 5), 1),), ()), 300); print('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "False\n"
