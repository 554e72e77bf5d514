"""The easiest of the feeds that give an array one power pattern.

The weights are a polynomial's coefficients. Reflecting a root in the unit circle leaves the polynomial's
magnitude on that circle alone, so K roots off the circle give 2^K feeds.
"""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import BoolArray, ComplexArray, FloatArray

MOST_ENUMERATED = 2**21  # weights, over all the feeds of a full search
SEARCH_WEIGHTS = 4e7  # weights tried, over all the steps of a partial search
LONGEST_WALK = 400
STARTS = 8
ON_CIRCLE = 1e-4  # a root's distance from the circle times the elements, below which a flip changes nothing
TIE = 1e-4  # Mirror images of a feed are equally easy, and rounding must not choose between them.
_OFF_AXIS = 1e-3  # radians; keeps real roots away from the ends of an order by angle


@dataclass(frozen=True)
class RootChoice:
    current: ComplexArray
    free_roots: int
    worst_ratio: float | None  # None unless every feed was tried


def easiest_feed(current: ComplexArray) -> RootChoice:
    """The equivalent current with the least ratio of largest to smallest amplitude."""
    count = len(current)
    roots = np.roots(current[::-1]).astype(np.complex128)
    roots = roots[abs(abs(roots) - 1) * count > ON_CIRCLE]
    roots = roots[np.argsort(np.angle(roots * np.exp(1j * _OFF_AXIS)))]
    outside = abs(roots) > 1
    # On these points a flip is a factor of magnitude 1, and a transform gives the weights back.
    circle = np.exp(-2j * np.pi * np.arange(count) / count)
    flips = (1 - roots.conj()[:, None] * circle) / (circle - roots[:, None])
    flips /= abs(flips)
    spectrum = np.fft.fft(current)
    # Whichever of the feeds the optimiser ended at, the choice starts from the same one.
    all_inside = spectrum * flips[outside].prod(axis=0)
    outwards = np.where(outside[:, None], flips.conj(), flips)
    if 2 ** len(roots) * count <= MOST_ENUMERATED:
        spectra = all_inside[None, :]
        for flip in outwards[1:]:  # Flipping every root only mirrors a feed, so the first can stay.
            spectra = np.concatenate([spectra, spectra * flip])
        ratios = _ratio(_power(spectra))
        return RootChoice(np.fft.ifft(spectra[_least(ratios)]), len(roots), float(ratios.max()))
    steps = min(LONGEST_WALK, max(20, int(SEARCH_WEIGHTS / STARTS / flips.size)))
    found = [
        _walk(
            all_inside * outwards[out].prod(axis=0), np.where(out[:, None], outwards.conj(), outwards), steps
        )
        for out in _chirps(roots)
    ] + [spectrum]
    return RootChoice(np.fft.ifft(found[_least(_ratio(_power(np.array(found))))]), len(roots), None)


def _chirps(roots: ComplexArray) -> list[BoolArray]:
    """Starts, as which roots lie outside. Their share rises across the beam.

    Each part of the array then serves its own part of the beam, which spreads the current evenly.
    """
    angle = np.angle(roots * np.exp(1j * (_OFF_AXIS - np.angle(np.sum(np.exp(1j * np.angle(roots)))))))
    order = np.argsort(angle)
    starts = []
    for index, slope in enumerate(np.linspace(1.1, 0.6, STARTS)):
        share = np.clip(0.5 + slope * np.linspace(-0.5, 0.5, len(roots)), 0, 1)
        out = np.empty(len(roots), dtype=bool)
        out[order] = np.diff(np.floor(np.cumsum(np.append(index * 0.618 % 1, share)))) > 0
        starts.append(out)
    return starts


def _walk(spectrum: ComplexArray, flips: ComplexArray, steps: int) -> ComplexArray:
    """Tabu search: take the best flip that was not among the last few, and keep the best feed seen."""
    best, least = spectrum, np.inf
    flipped_at = np.full(len(flips), -np.inf)
    for step in range(steps):
        neighbours = spectrum * flips
        power = _power(neighbours)
        ratios = _ratio(power)
        if ratios.min() * (1 + TIE) < least:
            best, least = neighbours[_least(ratios)], ratios.min()
        # The ratio itself hangs on two elements. This smooth stand-in is a better guide.
        squares = power * power
        spread = squares.sum(axis=1) * (1 / squares).sum(axis=1)
        rest = min(len(flips) // 2, 3 + step % 7)
        chosen = _least(np.where(step - flipped_at > rest, spread, np.inf))
        spectrum, flips[chosen], flipped_at[chosen] = neighbours[chosen], flips[chosen].conj(), step
    return best


def _least(values: FloatArray) -> int:
    """The first of the least."""
    return int(np.argmax(values <= values.min() * (1 + TIE)))


def _power(spectra: ComplexArray) -> FloatArray:
    currents = np.fft.ifft(spectra)
    return currents.real**2 + currents.imag**2 + 1e-40


def _ratio(power: FloatArray) -> FloatArray:
    return np.sqrt(power.max(axis=1) / power.min(axis=1))
