"""The input of power synthesis."""

import math
from dataclasses import dataclass

from dialects.errors import InputError, unexpected, unknown
from dialects.shell.text import Text
from phasewright.synth.keywords import C_RANGE, Entry, Keywords, read_array, read_keywords, read_target
from phasewright.synth.radiator import LinearArray
from phasewright.synth.target import Target

FOLLOWED = ("odd1", "odd2", "even")
BRANCHES = ("best", "real", *FOLLOWED)
ALPHA_RANGE = (1e-4, 1000)
MAX_FOLLOWED_C = 60
MAX_SWEEP_STEPS = 2000


@dataclass(frozen=True)
class PowerJob:
    target: Target  # F², at any scale
    alpha: float
    c: float  # for an array, its own
    array: LinearArray | None = None
    branches: tuple[str, ...] = ("best",)
    sweep: tuple[float, ...] = ()  # rising values of c


def read_power_job(text: Text) -> PowerJob:
    keywords = read_keywords(text, ("alpha", "c", "branch", "sweep_c"))
    target = read_target(keywords)
    alpha = keywords.number("alpha", ALPHA_RANGE, "it weighs spill-over against fit, and 0.4 is a fair start")
    array = read_array(keywords, ("c",))
    c = (
        array.c
        if array
        else keywords.number("c", C_RANGE, "c is pi x length in wavelengths x sin(half-sector)")
    )
    sweep = _read_sweep(keywords["sweep_c"], array) if "sweep_c" in keywords else ()
    return PowerJob(target, alpha, c, array, _read_branches(keywords, target, c), sweep)


def _read_branches(keywords: Keywords, target: Target, c: float) -> tuple[str, ...]:
    if "branch" not in keywords:
        return ("best",)
    entry = keywords["branch"]
    for name in entry.words or ("",):
        if name not in (*BRANCHES, "all"):
            raise unknown("branch", name, (*BRANCHES, "all"), entry.place)
    names = BRANCHES if "all" in entry.words else tuple(dict.fromkeys(entry.words))
    if names != ("best",) and not target.is_even:
        raise InputError(
            "the named branches need an even target, and this table is not; use 'branch best'", entry.place
        )
    if c > MAX_FOLLOWED_C and set(names) & set(FOLLOWED):
        raise InputError(
            f"odd1, odd2 and even are followed only up to c = {MAX_FOLLOWED_C}, and c is {c:.4g}; "
            "use 'branch best real'",
            entry.place,
        )
    return names


def _read_sweep(entry: Entry, array: LinearArray | None) -> tuple[float, ...]:
    entry.expect(3, "FIRST LAST STEP")
    first = entry.number(0, "the first c", (C_RANGE[0], MAX_FOLLOWED_C))
    last = entry.number(1, "the last c", (first, MAX_FOLLOWED_C), "give a larger c a run of its own")
    step = entry.number(2, "the step", (1e-6, MAX_FOLLOWED_C))
    if array and last >= math.pi * array.elements / 2:
        expected = f"the last c to be under {math.pi * array.elements / 2:.4g}"
        raise unexpected(expected, entry.words[1], entry.place, "from there grating lobes overlap the sector")
    steps = math.floor((last - first) / step + 1e-9)
    if steps > MAX_SWEEP_STEPS:
        raise InputError(
            f"a sweep is limited to {MAX_SWEEP_STEPS} steps, and this has {steps}; take a longer step",
            entry.place,
        )
    return tuple(round(first + index * step, 12) for index in range(steps + 1))
