"""A sweep from a few solutions: between them, the currents are a rational function of frequency.

All the currents share one denominator, whose roots are the antenna's resonances. Each new solution is taken
where the last two fits differ most, and tests the last fit. A band is accepted once several fits in a row
have agreed with one another at every frequency, and with the new solution. Otherwise it is halved, so at
worst every frequency is solved.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from dialects.arrays import ComplexArray, FloatArray
from mininec.engines.modern.constants import wavenumber
from mininec.engines.modern.loads import load_impedance
from mininec.engines.modern.mesh import Mesh
from mininec.engines.modern.precision import worth_trying_single
from mininec.model import ImpedanceLoad, RlcLoad

if TYPE_CHECKING:
    from mininec.engines.modern.solution import Solution

    Solve = Callable[[float, bool], Solution]  # at a frequency; and whether double precision is a must

# A fit needs solutions in double precision, which cost over twice those in single, where single will do.
_FEWEST_FREQUENCIES, _FEWEST_FOR_SINGLE = 12, 30
_TOLERANCE = 1e-4
_PASSES = 3  # in a row
_MOST_SAMPLES = 40  # in one band
_MOST_BYTES = 250e6  # of the solutions that are held
_PROBES = 4  # drives that stand for all, where there are more feeds
_MOMENTS, _FADING = 12, 0.2
_FAINTEST = 1e-2  # A current below this share of the largest is weighed as if it were that.
_ENTRIES_AT_ONCE = 500_000
# Below this many unknowns BLAS's threads gain little, and slow a fit fivefold on a busy machine.
_THREADED_FROM = 400


def interpolated(mesh: Mesh, solve: "Solve", frequencies_mhz: Sequence[float]) -> "Iterator[Solution]":
    """A solution at each frequency, in their order, from as few calls of `solve` as can be shown to do."""
    rising = np.array(sorted(set(frequencies_mhz)))
    single = worth_trying_single(mesh, wavenumber(rising[0]))
    samples = _Samples(solve)
    fits: dict[float, _Fit] = {}
    bands = [rising]
    threads = 1 if len(mesh.positions) < _THREADED_FROM else None
    with threadpool_limits(threads, "blas"), suppress(np.linalg.LinAlgError, _TooLargeError):
        while bands:
            mhz = bands.pop()
            if len(mhz) < (_FEWEST_FOR_SINGLE if single else _FEWEST_FREQUENCIES):
                continue
            if fit := _fitted(mesh, mhz, samples):
                fits |= dict.fromkeys(mhz.tolist(), fit)
            else:
                bands += [mhz[len(mhz) // 2 :], mhz[: len(mhz) // 2 + 1]]
    for each in frequencies_mhz:
        if each in fits:
            yield fits[each].at(each, single)
        else:
            yield samples.solved.get(each) or solve(each, False)


class _TooLargeError(Exception):
    """The solutions for a fit would take too much memory."""


class _Samples:
    """The solutions so far, which neighbouring bands share."""

    def __init__(self, solve: "Solve") -> None:
        self._solve = solve
        self.solved: dict[float, Solution] = {}

    def at(self, mhz: float) -> "Solution":
        if mhz not in self.solved:
            if 3 * sum(each.currents.nbytes for each in self.solved.values()) > _MOST_BYTES:
                raise _TooLargeError
            self.solved[mhz] = self._solve(mhz, True)
        return self.solved[mhz]


class _Fit:
    """Solutions side by side, and the [frequency, solution] shares in which they are mixed."""

    def __init__(self, solutions: "Sequence[Solution]", mhz: FloatArray, shares: ComplexArray) -> None:
        self._first = solutions[0]
        self._shares = dict(zip(mhz.tolist(), shares, strict=True))
        self._stacks = {
            name: np.stack([getattr(each, name) for each in solutions], axis=-1)
            for name in ("admittance", "currents", "gap_voltages")
            if getattr(self._first, name) is not None
        }

    def at(self, mhz: float, single: bool) -> "Solution":
        """With `single`, its far fields are summed in single precision, like those of a solution alone."""
        shares = self._shares[mhz]
        mixed = {
            name: (stack.reshape(-1, len(shares)) @ shares).reshape(stack.shape[:-1])
            for name, stack in self._stacks.items()
        }
        return replace(self._first, mhz=mhz, arithmetic=np.float32 if single else np.float64, **mixed)


def _fitted(mesh: Mesh, mhz: FloatArray, samples: _Samples) -> _Fit | None:
    """None if the band needs too many solutions."""
    values: list[float] = mhz.tolist()
    known = [index for index, each in enumerate(values) if each in samples.solved]
    taken = list(dict.fromkeys([0, len(mhz) - 1, *known, *_resonant_loads(mesh, values), len(mhz) // 2]))
    if len(taken) > _MOST_SAMPLES:
        return None
    solutions = [samples.at(values[index]) for index in taken]
    places = (2 * mhz - mhz[0] - mhz[-1]) / (mhz[-1] - mhz[0])
    before, passes = None, 0
    while True:
        with np.errstate(all="ignore"):
            features = _features(solutions)
            shares = _shares(places, taken, features)
            if before is None:
                changes = 1 + np.abs(places[:, None] - places[taken]).min(axis=1)
            else:  # At the newest solution this is the last fit's true error.
                changes = _differences(solutions, features, before, shares)
        passes = passes + 1 if changes.max() <= _TOLERANCE else 0
        if passes == _PASSES or len(taken) == len(mhz):
            return _Fit(solutions, mhz, shares)
        if len(taken) >= _MOST_SAMPLES and not passes:
            return None
        changes[taken] = -1
        taken.append(int(changes.argmax()))
        solutions.append(samples.at(values[taken[-1]]))
        before = np.pad(shares, ((0, 0), (0, 1)))


def _resonant_loads(mesh: Mesh, mhz: Sequence[float]) -> list[int]:
    """Where a load's impedance peaks. A small, sharp tank leaves no trace at other frequencies."""
    loads = mesh.model.loads
    peaks: set[int] = set()
    for load in {replace(load, node=loads[0].node) for load in loads}:
        if not (isinstance(load, ImpedanceLoad) or (isinstance(load, RlcLoad) and not load.parallel)):
            ohms = np.abs([load_impedance(load, each) for each in mhz])
            peaks.update((np.flatnonzero(np.diff(np.sign(np.diff(ohms))) == -2) + 1).tolist())
    return sorted(peaks)


def _features(solutions: "Sequence[Solution]") -> ComplexArray:
    """[feature, solution], with the same distances between them as the solutions have."""
    feeds = len(solutions[0].admittance)
    probes = (
        np.eye(feeds)
        if feeds <= _PROBES
        else np.exp(1j * np.outer(np.arange(feeds) ** 2, range(1, _PROBES + 1)))
    )
    table = np.array([np.vstack((each.currents @ probes, each.admittance @ probes)) for each in solutions])
    # A wire that carries little may still hide a sharp resonance, so weak currents count for more.
    sizes = np.sqrt((np.abs(table) ** 2).sum(axis=2))
    strengths = (sizes / sizes.max(axis=1, keepdims=True)).max(axis=0)
    table /= np.maximum(strengths, _FAINTEST)[:, None]
    return np.asarray(np.linalg.qr(table.reshape(len(solutions), -1).T, mode="r"))


def _shares(places: FloatArray, taken: Sequence[int], features: ComplexArray) -> ComplexArray:
    """[frequency, solution]: the barycentric form of the rational function through the solutions.

    Its weights make the numerator's highest power least (minimal rational interpolation). Where that leaves
    a choice, as when a long line adds resonances but no new shape of current, the next powers decide.
    """
    nodes = places[taken]
    sizes = np.linalg.norm(features, axis=0)
    orders = np.arange(min(_MOMENTS, len(nodes)))[:, None]
    moments = _FADING**orders * np.cos(orders * np.arccos(nodes.clip(-1, 1)))
    conditions = (moments[:, None] * (features / sizes)).reshape(-1, len(nodes))
    weights = np.linalg.svd(np.linalg.qr(conditions, mode="r"))[2][-1].conj() / sizes
    offsets = places[:, None] - nodes
    offsets[taken] = 1
    shares = weights / offsets
    shares[taken] = np.eye(len(nodes))
    return shares / shares.sum(axis=1, keepdims=True)


def _differences(
    solutions: "Sequence[Solution]", features: ComplexArray, one: ComplexArray, other: ComplexArray
) -> FloatArray:
    """[frequency]: the largest relative difference of two fits in currents, impedances and input power."""
    worst = np.linalg.norm((one - other) @ features.T, axis=1) / np.linalg.norm(other @ features.T, axis=1)
    sources = solutions[0].mesh.model.sources
    values = np.array([source.value for source in sources], dtype=complex)
    forced = np.array([source.is_current for source in sources])
    admittances = np.array([each.admittance for each in solutions])
    step = max(_ENTRIES_AT_ONCE // admittances[0].size, 1)
    for start in range(0, len(worst), step):
        part = slice(start, start + step)
        matrices = np.tensordot(np.array([one[part], other[part]]), admittances, 1)
        volts = np.broadcast_to(values[:, None], (*matrices.shape[:-1], 1))
        if forced.any():
            volts = np.linalg.solve(np.where(forced[:, None], matrices, np.eye(len(values))), volts)
        amperes = np.where(forced, values, (matrices @ volts)[..., 0])
        volts = np.where(forced, volts[..., 0], values)
        watts = (volts * amperes.conj()).real.sum(axis=-1, keepdims=True)
        ohms = (volts / amperes)[..., values != 0]
        for pair in (ohms, watts, matrices.diagonal(axis1=2, axis2=3)):
            worst[part] = np.maximum(worst[part], np.abs(pair[0] / pair[1] - 1).max(axis=1, initial=0))
    return np.nan_to_num(worst, nan=np.inf)
