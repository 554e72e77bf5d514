"""An array's weights, and the figures by which its beam is judged."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray
from phasewright.synth.radiator import LinearArray

SAMPLES_PER_LOBE = 64
RIPPLE_REACH = 0.8  # in ξ
SIDELOBES_FROM = 1.3  # in ξ
SHAPED_FLOOR = 0.01  # of the wanted power's peak; below it the target counts as skirt, not beam
FLOOR_DB = -300.0


@dataclass(frozen=True)
class Excitation:
    weights: ComplexArray  # the largest has amplitude 1

    @classmethod
    def of(cls, current: ComplexArray) -> "Excitation":
        return cls(current / abs(current).max())

    @property
    def amplitude_ratio(self) -> float | None:
        """Largest over smallest; None if an element is not driven."""
        least = float(abs(self.weights).min())
        return 1 / least if least > 1e-14 else None

    @property
    def efficiency(self) -> float:
        """Mean power over peak power."""
        return float(np.mean(abs(self.weights) ** 2))


@dataclass(frozen=True)
class Lobes:
    sidelobe_db: float | None  # None if no sidelobe is in view
    beamwidth_deg: float | None  # at half power; None if the pattern does not fall so far on both sides
    directivity_dbi: float


def decibels(power: FloatArray) -> FloatArray:
    return 10 * np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))


def visible_sines(array: LinearArray) -> FloatArray:
    """sin θ from end to end, finely enough to measure every lobe."""
    half = min(max(4000, round(2 * array.half_length * SAMPLES_PER_LOBE)), 40000)
    return np.arange(-half, half + 1) / half


def measure_lobes(array: LinearArray, weights: ComplexArray, shaped: BoolArray) -> Lobes:
    """`shaped` marks the `visible_sines` that the beam is to cover: ripple there is no sidelobe."""
    sine = visible_sines(array)
    power = array.factor(weights, sine) ** 2
    top = int(np.argmax(np.where(shaped, power, -1)))
    lags = np.arange(1 - array.elements, array.elements)
    radiated = (np.correlate(weights, weights, "full") @ np.sinc(2 * array.spacing * lags)).real
    directivity = float(decibels(power.max() / max(radiated, 1e-30)))
    power = power / power[top]
    edges, sidelobes = [], []
    for outwards in (slice(top, None, -1), slice(top, None)):
        edge, sidelobe = _flank(sine[outwards], power[outwards], shaped[outwards])
        edges += [] if edge is None else [np.degrees(np.arcsin(edge))]
        sidelobes += [] if sidelobe is None else [float(decibels(np.array(sidelobe)))]
    width = float(edges[1] - edges[0]) if len(edges) == 2 else None
    return Lobes(max(sidelobes, default=None), width, directivity)


def _flank(sine: FloatArray, power: FloatArray, shaped: BoolArray) -> tuple[float | None, float | None]:
    """From the peak outwards: the sine at half power, and the most power past the first minimum."""
    low = np.flatnonzero(power < 0.5)
    if not low.size:
        return None, None
    pair = [low[0], low[0] - 1]
    edge = float(np.interp(0.5, power[pair], sine[pair]))
    start = max(low[0], np.flatnonzero(shaped)[-1])
    rising = np.flatnonzero(np.diff(power[start:]) > 0)
    return edge, float(power[start + rising[0] :].max()) if rising.size else None
