"""The integral of exp(-jkR)/R over a segment or half of one: the function psi of TD-938."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import BoolArray, SingleArray
from dialects.basic.arithmetic import ONE, ZERO, Single, add, subtract
from dialects.basic.functions import cos, log, sin, sqr
from dialects.basic.reading import single
from mininec.engines.original.phasors import FOUR, HALF, PI, TWO, dot, singles
from mininec.engines.original.pulses import Pulses, Side
from mininec.engines.original.wave import Wave


def _data(words: str) -> SingleArray:
    return singles([single(word, "a constant", None) for word in words.split()])


# Gauss-Legendre rules on an interval of length 1, as rows of (distance from the middle, weight).
_TWO_POINTS = _data(".288675135 .5").reshape(-1, 2)
_FOUR_POINTS = _data(".430568156 .173927423 .169990522 .326072577").reshape(-1, 2)
_EIGHT_POINTS = _data(
    ".480144928 .050614268 .398333239 .111190517 .262766205 .156853323 .091717321 .181341892"
).reshape(-1, 2)
# The complete elliptic integral K as a(m) - b(m) ln m, lowest power first.
_ELLIPTIC_PLAIN = _data("1.38629436112 .09666344259 .03590092383 .03742563713 .01451196212")
_ELLIPTIC_LOG = _data(".5 .12498593397 .06880248576 .0332835346 .00441787012")

# Limits on the sum of the distances to both ends, in segment lengths.
_TOUCHING, _NEAR, _FAR = np.float32(1.1), np.float32(6), np.float32(10)

MIRROR = singles([1, 1, -1])[:, None]


@dataclass(frozen=True)
class Stretch:
    """For each pulse, a stretch of wire that carries current (half a segment) or charge (a whole one)."""

    start: SingleArray
    end: SingleArray
    side: Side
    fraction: np.float32  # of a segment


def half_segments(pulses: Pulses) -> tuple[Stretch, Stretch]:
    """Behind and ahead."""
    behind, ahead = pulses.behind, pulses.ahead
    return Stretch(behind.middle, pulses.centre, behind, HALF), Stretch(
        pulses.centre, ahead.middle, ahead, HALF
    )


def whole_segments(pulses: Pulses) -> tuple[Stretch, Stretch]:
    behind, ahead = pulses.behind, pulses.ahead
    return Stretch(behind.far_end, pulses.centre, behind, ONE), Stretch(
        pulses.centre, ahead.far_end, ahead, ONE
    )


def potential(
    observers: SingleArray,
    stretch: Stretch,
    wave: Wave,
    image: bool,
    wanted: BoolArray,
    joined: BoolArray | None = None,
    closed_form: BoolArray | None = None,
) -> SingleArray:
    """psi as [part, observer, pulse], of the stretches or their images. It is 0 where it is not `wanted`.

    The singularity is treated only where the wires are `joined` and the observer touches the stretch.
    `closed_form` marks the thin stretches that are known to hold their observer.
    """
    rows, columns = np.nonzero(wanted)
    start, end = (
        subtract((point * MIRROR if image else point)[:, columns], observers[:, rows])
        for point in (stretch.start, stretch.end)
    )
    length, radius = stretch.side.length[columns], stretch.side.radius[columns]
    distance = add(sqr(dot(start, start)), sqr(dot(end, end))) / length
    singular = (
        np.zeros(len(rows), bool) if joined is None else joined[rows, columns] & (distance <= _TOUCHING)
    )
    closed = singular & (radius <= wave.thin_radius)
    if closed_form is not None:
        closed |= closed_form[rows, columns]
    if image:
        start, end = end, start

    psi = np.zeros((2, *wanted.shape), np.float32)
    psi[:, rows[closed], columns[closed]] = _on_itself(length[closed], radius[closed], stretch.fraction, wave)
    for group, rule, exact in (
        (singular, _EIGHT_POINTS, True),
        (~singular & (distance <= _NEAR), _EIGHT_POINTS, False),
        ((distance > _NEAR) & (distance <= _FAR), _FOUR_POINTS, False),
        (distance > _FAR, _TWO_POINTS, False),
    ):
        if (chosen := np.flatnonzero(group & ~closed)).size:
            path = _Path(start[:, chosen], end[:, chosen], stretch.fraction * length[chosen], radius[chosen])
            halves = TWO * stretch.fraction if exact else None
            psi[:, rows[chosen], columns[chosen]] = _integral(path, wave, rule, halves)
    return psi


@dataclass(frozen=True)
class _Path:
    start: SingleArray  # from the observer
    end: SingleArray
    length: SingleArray
    radius: SingleArray


def _on_itself(length: SingleArray, radius: SingleArray, fraction: np.float32, wave: Wave) -> SingleArray:
    return np.stack([TWO * fraction * log(length / radius), -wave.number * length * fraction])


def _integral(path: _Path, wave: Wave, rule: SingleArray, halves: np.float32 | None) -> SingleArray:
    """Given the number of half segments, the exact kernel is used, and one half stands for both."""
    offsets, weights = rule.T
    steps = np.stack([add(offsets, HALF), subtract(HALF, offsets)]) / (halves or ONE)  # [side, pair]
    points = add(path.start[:, None, None], steps[..., None] * subtract(path.end, path.start)[:, None, None])
    axial_squared = dot(points, points)
    thick = path.radius > wave.thin_radius
    distance = sqr(add(axial_squared, np.where(thick, path.radius * path.radius, ZERO)))
    phase = distance * wave.number
    real, imaginary = cos(phase) / distance, -sin(phase) / distance

    if halves is None:
        real_pairs, singular_part = add(*real), ZERO
    else:
        static, tube = -ONE / distance, _tube_kernel(axial_squared, path.radius)
        real_pairs = add(static[0], tube[0], real[0], static[1], tube[1], real[1])
        slenderness = path.length / (path.radius * halves) / np.float32(8)
        singular_part = subtract(ONE, log(slenderness)) / (path.radius * PI)
    real_sum, imaginary_sum = (add(*(weights[:, None] * pairs)) for pairs in (real_pairs, add(*imaginary)))
    return path.length * np.stack([add(real_sum, singular_part), imaginary_sum])


def _tube_kernel(axial_squared: SingleArray, radius: SingleArray) -> SingleArray:
    """The static kernel averaged around the wire, less its logarithmic singularity."""
    radius_squared = radius * radius
    m = axial_squared / add(axial_squared, FOUR * radius_squared)
    elliptic = subtract(_series(_ELLIPTIC_PLAIN, m), _series(_ELLIPTIC_LOG, m) * log(m)) * sqr(
        subtract(ONE, m)
    )
    return add(elliptic, log(axial_squared / (np.float32(64) * radius_squared)) / TWO) / (radius * PI)


def _series(coefficients: SingleArray, x: SingleArray) -> Single:
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = add(coefficient, x * value)
    return value


def vector_potential(pulses: Pulses, behind: SingleArray, ahead: SingleArray, image: bool) -> SingleArray:
    """[xyz, part, observer, pulse] for unit current, from psi of the half segments behind and ahead."""

    def along(side: Side) -> SingleArray:
        direction = side.sign * side.direction
        direction[2] *= np.where(pulses.grounded, side.sign, ONE)
        return (direction * MIRROR if image else direction)[:, None, None]

    return add(ahead * along(pulses.ahead), behind * along(pulses.behind))
