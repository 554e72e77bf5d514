"""The input of amplitude synthesis."""

import math
from dataclasses import dataclass

from dialects.errors import InputError, unexpected
from dialects.shell.text import Text
from phasewright.synth.keywords import C_RANGE, Entry, Keywords, read_array, read_keywords, read_target
from phasewright.synth.radiator import LinearArray
from phasewright.synth.target import Target

MAX_N = 10**7
MAX_RUNS = 50
MAX_K1_L = 2500
K1_RATIO = 2.5
_SIZE = (1e-6, 1e6)


@dataclass(frozen=True)
class AmplitudeJob:
    """Lengths are in any one unit and k in radians per that unit; for an array the unit is the wavelength."""

    target: Target  # h, over ξ = k / k0
    half_length: float
    k0: float
    k1: float
    cut: float  # the window integrates the kernel over [-cut, cut]
    p: float = 1.0
    orders: tuple[int, ...] = ()  # the values of n
    accuracy: float | None = None  # in place of orders: the true error to reach
    array: LinearArray | None = None

    @property
    def least_order(self) -> int:
        """The least n with k1·l < π(2n + p), which keeps the kernel's sine positive."""
        return max(1, math.floor((self.k1 * self.half_length / math.pi - self.p) / 2) + 1)


def read_amplitude_job(text: Text) -> AmplitudeJob:
    keywords = read_keywords(text, ("half_length", "k0", "k1", "n", "accuracy", "p", "cut"))
    target = read_target(keywords)
    array = read_array(keywords, ("half_length", "k0"))
    half_length, k0 = (array.half_length, array.k0) if array else _read_line_source(keywords)
    k1 = _read_k1(keywords, k0, half_length)
    keywords.refuse_both(("n",), ("accuracy",))
    job = AmplitudeJob(
        target,
        half_length,
        k0,
        k1,
        _read_cut(keywords, k0, k1) if "cut" in keywords else k0,
        _read_p(keywords) if "p" in keywords else 1.0,
        () if "accuracy" in keywords else _read_orders(keywords["n"]),
        keywords.number("accuracy", (1e-12, 1e12)) if "accuracy" in keywords else None,
        array,
    )
    if job.orders and min(job.orders) < job.least_order:
        why = "the kernel's sine stays positive only while k1 x half_length < pi (2n + p)"
        raise unexpected(
            f"n to be at least {job.least_order}", str(min(job.orders)), keywords["n"].place, why
        )
    return job


def _read_line_source(keywords: Keywords) -> tuple[float, float]:
    half_length, k0 = keywords.number("half_length", _SIZE), keywords.number("k0", _SIZE)
    if not C_RANGE[0] <= k0 * half_length <= C_RANGE[1]:
        raise InputError(
            f"k0 x half_length must be from {C_RANGE[0]} to {C_RANGE[1]}, and is {k0 * half_length:.4g}; "
            "check that both use the same unit of length",
            keywords["k0"].place,
        )
    return half_length, k0


def _read_k1(keywords: Keywords, k0: float, half_length: float) -> float:
    if "k1" not in keywords:
        return K1_RATIO * k0
    k1, entry = keywords.number("k1", (0, 1e12)), keywords["k1"]
    if k1 <= 2 * k0:
        why = "the kernel must reach across the whole sector"
        raise unexpected(f"k1 to exceed 2 k0 = {2 * k0:.6g}", entry.words[0], entry.place, why)
    if k1 * half_length > MAX_K1_L:
        why = f"k1 x half_length is limited to {MAX_K1_L}; a smaller n widens the kernel as well"
        raise unexpected(f"k1 to be at most {MAX_K1_L / half_length:.6g}", entry.words[0], entry.place, why)
    return k1


def _read_cut(keywords: Keywords, k0: float, k1: float) -> float:
    why = "the cut must be positive and within k1, since beyond k1 the kernel grows without bound"
    return keywords.number("cut", (1e-6 * k0, k1), why)


def _read_p(keywords: Keywords) -> float:
    why = "the kernel is square-integrable only for p > 1/2"
    p = keywords.number("p", (0.5, 1000), why)
    if p == 0.5:
        raise unexpected("p to exceed 0.5", keywords["p"].words[0], keywords["p"].place, why)
    return p


def _read_orders(entry: Entry) -> tuple[int, ...]:
    if not 1 <= len(entry.words) <= MAX_RUNS:
        raise InputError(f"expected 1 to {MAX_RUNS} values of n, found {len(entry.words)}", entry.place)
    orders = (int(entry.number(index, "n", (1, MAX_N), whole=True)) for index in range(len(entry.words)))
    return tuple(dict.fromkeys(orders))
