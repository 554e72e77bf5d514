"""The impedance matrix, in units of -j/(4 pi omega epsilon): rows observe, columns carry the current."""

from functools import partial

import numpy as np

from dialects.arrays import BoolArray, SingleArray
from dialects.basic.arithmetic import ZERO, add, subtract
from mininec.engines.interface.layout import Layout
from mininec.engines.original.phasors import FOUR, TWO, dot
from mininec.engines.original.potential import (
    Stretch,
    half_segments,
    potential,
    vector_potential,
    whole_segments,
)
from mininec.engines.original.pulses import Pulses
from mininec.engines.original.wave import Wave


def fill_matrix(
    layout: Layout, pulses: Pulses, wave: Wave, over_ground: bool, exact_kernel: bool
) -> SingleArray:
    """[part, observing pulse, source pulse]"""
    count = len(pulses)
    joined = _joined(layout, pulses) & exact_kernel
    straight = _is_straight(pulses)
    in_line = straight[:, None] & straight & (pulses.wire[:, None] == pulses.wire)
    matrix = _coupling(pulses, wave, False, np.ones((count, count), bool), joined, in_line)
    _copy_repeats(matrix, pulses, in_line)
    if over_ground:
        # A grounded pulse already holds its own image.
        has_image = np.broadcast_to(~pulses.grounded, (count, count))
        matrix = subtract(matrix, _coupling(pulses, wave, True, has_image, joined, np.zeros_like(in_line)))
    return matrix


def passes_for_vertical(direction: SingleArray) -> BoolArray:
    """The original's test, which a wire sloping along x = -y also meets."""
    return add(direction[0], direction[1]) == ZERO


def _is_straight(pulses: Pulses) -> BoolArray:
    unbent = pulses.behind.connection == pulses.ahead.connection
    return unbent | (pulses.grounded & passes_for_vertical(pulses.ahead.direction))


def _joined(layout: Layout, pulses: Pulses) -> BoolArray:
    """[pulse, pulse]: whether their wires are one, are connected, or are connected to the same wire."""
    meets = np.eye(len(layout.wires) + 1, dtype=int)
    for wire in layout.wires:
        meets[wire.number, [abs(connection) for connection in wire.connections if connection]] = 1
    return meets[pulses.wire] @ meets[pulses.wire].T > 0


def _coupling(
    pulses: Pulses, wave: Wave, image: bool, wanted: BoolArray, joined: BoolArray, in_line: BoolArray
) -> SingleArray:
    """Between pulses `in_line` on one wire, symmetry stands in for some of the six integrals."""
    psi = partial(potential, wave=wave, image=image, joined=joined)
    itself = np.eye(len(pulses), dtype=bool) & (not image)
    symmetric = itself & in_line
    behind, ahead = pulses.behind, pulses.ahead

    def of_current(stretch: Stretch, where: BoolArray) -> SingleArray:
        thin = stretch.side.radius < wave.thin_radius
        return psi(pulses.centre, stretch, wanted=where, closed_form=itself & thin)

    def of_charge(observers: SingleArray, stretch: Stretch, where: BoolArray, offset: int) -> SingleArray:
        """An observer lies on the stretch if the source pulse is `offset` further along the same wire."""
        holds = (
            np.eye(len(pulses), k=offset, dtype=bool) & (pulses.wire[:, None] == pulses.wire) & (not image)
        )
        return psi(
            observers, stretch, wanted=where, closed_form=holds & (stretch.side.radius <= wave.thin_radius)
        )

    half_behind, half_ahead = half_segments(pulses)
    current_ahead = of_current(half_ahead, wanted)
    current_behind = np.where(symmetric, current_ahead, of_current(half_behind, wanted & ~symmetric))
    vector = vector_potential(pulses, current_behind, current_ahead, image)
    induction = wave.half_number_squared * dot(vector, _chords(pulses)[:, None, :, None])

    # Each is the potential at one end of the observing pulse, of the charge on one side of the source.
    whole_behind, whole_ahead = whole_segments(pulses)
    both_halves = add(current_ahead, current_behind)
    front_of_ahead = np.where(
        in_line, both_halves, of_charge(ahead.middle, whole_ahead, wanted & ~in_line, 0)
    )
    back_of_ahead = of_charge(behind.middle, whole_ahead, wanted, -1)
    front_of_behind = of_charge(ahead.middle, whole_behind, wanted & ~symmetric, 1)
    back_of_behind = np.where(
        in_line, both_halves, of_charge(behind.middle, whole_behind, wanted & ~in_line, 0)
    )
    gradient = add(
        subtract(back_of_ahead, front_of_ahead) / ahead.length,
        subtract(front_of_behind, back_of_behind) / behind.length,
    )
    own_gradient = subtract(TWO * back_of_ahead, FOUR * current_ahead) / behind.length
    return add(induction, np.where(symmetric, own_gradient, gradient))


def _chords(pulses: Pulses) -> SingleArray:
    """The sum of the two segments' vectors, which is twice the pulse's own."""
    behind, ahead = pulses.behind, pulses.ahead
    chords = add(behind.sign * behind.length * behind.direction, ahead.sign * ahead.length * ahead.direction)
    chords[2] = np.where(pulses.grounded, behind.length * (TWO * behind.direction[2]), chords[2])
    return chords


def _copy_repeats(matrix: SingleArray, pulses: Pulses, in_line: BoolArray) -> None:
    """Along one wire the original copies an entry across the diagonal and down it, to save time.

    The copies differ from the computed entries in the last bits, or altogether where its test is fooled.
    """
    behind, ahead = pulses.behind.connection, pulses.ahead.connection
    carries_on = (ahead[1:] == ahead[:-1]) | (
        (ahead[1:] == -ahead[:-1]) & passes_for_vertical(pulses.ahead.direction)[:-1]
    )
    next_repeats = np.append((behind == ahead)[1:] & carries_on, False)
    for row, column in np.argwhere(np.triu(in_line)).tolist():
        entry = matrix[:, row, column]
        matrix[:, column, row] = entry
        if next_repeats[column]:
            matrix[:, row + 1, column + 1] = entry
