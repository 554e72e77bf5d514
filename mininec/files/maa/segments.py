"""How MMANA divides a wire into tubes and segments. Positions such as w1b2 count the resulting nodes."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from dialects.errors import Place
from mininec.files.limits import check_segments

EVEN, BOTH_ENDS, AT_START, AT_END = 0, -1, -2, -3  # a count above 0 stands for itself
_SLACK = 0.85  # a few segments may be this much longer than asked, as a divisor


class Taper(NamedTuple):
    """MMANA's DM1, DM2, SC and EC, with the first two as lengths in metres."""

    shortest: float
    longest: float
    growth: float
    repeats: int  # of the shortest segment


class Tubing(NamedTuple):
    """Nested tubes. The last is as long as it needs to be."""

    from_start: bool  # or outwards from the centre
    taper_ends_only: bool  # or at every joint
    tubes: Sequence[tuple[float, float]]  # length and radius

    def along(self, length: float) -> list[tuple[float, float]]:
        """The length and radius of each tube of a wire, from its start."""
        sizes = [size for size, _ in self.tubes[:-1]]
        reach = length
        if not self.from_start and sizes:
            sizes[0], reach = sizes[0] / 2, length / 2
        joints = [0.0, *(joint for joint in accumulate(sizes) if joint < reach * (1 - 1e-6)), reach]
        tubes = [(b - a, radius) for (a, b), (_, radius) in zip(pairwise(joints), self.tubes, strict=False)]
        if self.from_start or not sizes:
            return tubes
        return [*tubes[:0:-1], (2 * tubes[0][0], tubes[0][1]), *tubes[1:]]

    def codes(self, code: int, lengths: Sequence[float], longest: float) -> list[int]:
        """How each tube is segmented. An end tube under `longest` shares its taper with the next."""
        count, short = len(lengths), lengths[0] < longest
        if count == 1:
            return [BOTH_ENDS if code == AT_START and short and self.from_start else code]
        tapers_ends = code in (AT_START, AT_END) or (code < 0 and self.taper_ends_only)
        codes = [EVEN if tapers_ends else code] * count
        shares_middle = code == BOTH_ENDS and count <= 3
        if tapers_ends and code != AT_END:
            codes[:2] = [BOTH_ENDS, BOTH_ENDS if shares_middle else AT_START] if short else [AT_START, EVEN]
        if tapers_ends and code != AT_START:
            codes[-2:] = [BOTH_ENDS if shares_middle else AT_END, BOTH_ENDS] if short else [codes[-2], AT_END]
        if self.from_start:
            return codes
        # Only the middle tube needs a node at its centre.
        return [
            _fewest(length, longest) if code == EVEN and at != count // 2 else code
            for at, (code, length) in enumerate(zip(codes, lengths, strict=True))
        ]


def segment_lengths(length: float, code: int, taper: Taper, place: Place) -> list[float]:
    check_segments(code if code > 0 else length / taper.longest, place)
    if code > 0:
        return [length / code] * code
    if code == EVEN:
        return _even(length, taper.longest)
    longest, both = taper.longest, code == BOTH_ENDS
    # A wire too short for the whole taper gets a shorter one.
    while longest > taper.shortest * (1 + 1e-9):
        steps = math.ceil(math.log(longest / taper.shortest, taper.growth) - 1e-9)
        ramp = [taper.shortest] * taper.repeats + [
            taper.shortest * taper.growth**step for step in range(1, steps)
        ]
        rest = length - sum(ramp) * (2 if both else 1)
        if both and rest >= 2 * longest:
            count = int(rest / longest) // 2 * 2
            return ramp + [rest / count] * count + ramp[::-1]
        if not both and rest >= longest:
            count = int(rest / longest)
            count += rest / count * _SLACK > taper.longest
            return (ramp + [rest / count] * count)[:: 1 if code == AT_START else -1]
        longest /= 2 if both else 1.25
    check_segments(length / taper.shortest, place)
    return _even(length, taper.shortest)


def _fewest(length: float, longest: float) -> int:
    count = max(int(length / longest), 1)
    return count + (count <= 4 and length / count * _SLACK > longest)


def _even(length: float, longest: float) -> list[float]:
    """An even number of equal segments, so that there is a node at the centre."""
    count = max(int(length / longest) // 2 * 2, 2)
    if count <= 4 and length / count * _SLACK > longest:
        count += 2
    return [length / count] * count
