"""From wanted currents to a network that is checked to give them, with its losses."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from dialects.errors import GoalError, InputError
from phasewright.feed.analysis import analyse, ratio_errors
from phasewright.feed.array import DrivenArray, accepted_watts
from phasewright.feed.broadband.merit import BandGoal
from phasewright.feed.broadband.search import MOST_FEEDS, band_starts, for_the_band
from phasewright.feed.builds import Builds
from phasewright.feed.circuit import NEPERS_PER_DB, Network, named
from phasewright.feed.layouts import COAX_LAYOUTS, DESIGNERS, TUNED_LAYOUTS
from phasewright.feed.sections import NOTHING, hard_to_build, termination
from phasewright.feed.settings import STAR, Settings
from phasewright.feed.tolerance import SLACK_DB, Bench
from phasewright.feed.trimming import trimmed

ACCURACY = 2e-4  # relative, of each current ratio
MOST_REFLECTION = 2e-3
LEAST_EFFICIENCY = 0.01
IDLE_ERROR = 0.05  # of the largest current: nothing makes up for the loss of an idle feed's coil or line
# A feed with next to no power is best just terminated. These power factors are tried in turn as the
# bound for that, until the currents come out right.
IDLE_BOUNDS = (1e-4, 1e-7, 1e-10)
COAX_TRIED = 32
OTHERS_TRIED = 4  # if the favourite cannot be trimmed
LOSS_STAGES = (1, 8)
# A coax feed is the handbooks', unless another holds the protections, or else the currents, so much better.
WORTH_A_CHANGE_DB = (1.0, 3.0)
LOSS_WEIGHT = 3.0  # In that choice a decibel of loss or mismatch counts as so many of a protection.
# The SWR on flat lines stays under the first, unless a protection then fails, and with the
# next it holds or gains so much.
LINE_SWR, LOOSER_LINE_SWR = 2.0, 4.0
WORTH_STANDING_WAVES_DB = 0.4
AS_GOOD = 0.01  # nepers: so little is given up for fewer parts
WORTH_A_PART = 1.5  # One more part in a star must cut its drift by this factor.
STEADY = 0.01  # a drift that needs no cutting, with parts within 1 %
THESIS_DEGREES = 67.5  # each line of a star
COMMON_CABLES_OHMS = (50, 75, 93, 37.5, 25, 100, 150, 300, 450)


def design_network(array: DrivenArray, settings: Settings) -> Network:
    """The network for the array's currents."""
    if not accepted_watts(array.currents, array.impedance) > 0:
        raise InputError("the array takes no power with these currents, so no network can feed it")
    with np.errstate(all="ignore"):
        network = _star(array, settings) if settings.layout == STAR else _chosen(array, settings)
        if settings.layout in TUNED_LAYOUTS and (network is None or _only_heats(network, array)):
            # The drives of a superdirective array are still worth having. The study warns of this network.
            network = _chosen(array, replace(settings, coil_q=math.inf, aim="energy")) or network
        if network is None:
            raise GoalError(_why_not(array, settings))
    return network


def aims_at_band(array: DrivenArray, settings: Settings) -> bool:
    return settings.aim == "band" and len(array.band) > 1 and len(array.currents) <= MOST_FEEDS


def _chosen(array: DrivenArray, settings: Settings) -> Network | None:
    for idle in dict.fromkeys(_idle_feeds(array, bound, settings.hub) for bound in IDLE_BOUNDS):
        designs = _designs(array, settings, idle)
        if settings.layout in COAX_LAYOUTS:
            trimmings = (_with_losses(each, array, settings) for each in islice(designs, COAX_TRIED))
            if working := list(filter(None, trimmings)):
                return _best_coax(working, array, settings)
            continue
        favourite = next(designs)
        tried = (
            _with_losses(each, array, settings) for each in chain([favourite], islice(designs, OTHERS_TRIED))
        )
        if plain := next(filter(None, tried), None):
            return (
                _for_band(plain, favourite, designs, array, settings)
                if aims_at_band(array, settings)
                else plain
            )
    return None


def _for_band(
    plain: Network, favourite: Network, designs: Iterator[Network], array: DrivenArray, settings: Settings
) -> Network:
    """`plain` stores least and has its losses; `favourite` is that design with perfect coils."""
    if len(plain.driven) == 1:
        return plain
    lossless = trimmed(favourite, array, flat_lines=favourite.flat_lines)
    starts = band_starts(plain, (replace(each, coil_q=settings.coil_q) for each in designs))
    strict = BandGoal(array, plain, lossless, settings.line_swr or LINE_SWR, steady=True)
    best = _searched(strict, starts, array) or plain
    best = best if strict.excess(best) <= strict.excess(plain) + AS_GOOD else plain
    excess, held = strict.excess(best), max(strict.floor, 0) + SLACK_DB * NEPERS_PER_DB
    if settings.line_swr or not (plain.flat_lines and array.protections) or excess <= held:
        return best
    fewer = starts.only(range(math.ceil(len(starts.networks) / 2)))
    found = _searched(BandGoal(array, plain, lossless, LOOSER_LINE_SWR), fewer, array)
    enough = max(held, excess - WORTH_STANDING_WAVES_DB * NEPERS_PER_DB)
    return found if found and strict.excess(found) <= enough else best


def _searched(goal: BandGoal, starts: Builds, array: DrivenArray) -> Network | None:
    with suppress(np.linalg.LinAlgError):
        return next(
            (each for each in for_the_band(goal, starts) if _works(each, array) and goal.allows(each)), None
        )
    return None


def _idle_feeds(array: DrivenArray, bound: float, hub: int | None) -> tuple[int, ...]:
    watts = np.abs(array.power.real)
    is_idle = (watts <= bound * np.abs(array.power)) & (watts <= 10 * bound * array.power_w)
    for values in np.abs(array.amperes), np.abs(array.volts):
        is_idle |= values <= NOTHING * values.max()
    return tuple(feed for feed in np.flatnonzero(is_idle).tolist() if feed != hub)


def _designs(array: DrivenArray, settings: Settings, idle: Iterable[int]) -> Iterator[Network]:
    terminations = {feed: termination(array.port(feed), array) for feed in idle}
    designs = DESIGNERS[settings.layout](array, terminations, settings)
    return (named(replace(network, input_ohms=settings.input_ohms)) for network in designs)


def _with_losses(design: Network, array: DrivenArray, settings: Settings) -> Network | None:
    """The design trimmed for its losses, if it then works."""
    lossy = replace(design, coil_q=settings.coil_q)
    for stages in LOSS_STAGES:
        with suppress(np.linalg.LinAlgError):
            network = trimmed(lossy, array, stages=stages, flat_lines=design.flat_lines)
            if _works(network, array):
                return network
    return None


def _best_coax(networks: list[Network], array: DrivenArray, settings: Settings) -> Network:
    """The first that can be built, unless one with no more parts holds the band or the power much better."""
    first, *rest = [each for each in networks if not hard_to_build(each)] or networks
    goal = (
        BandGoal(array, first, first)
        if (array.protections or settings.band_mhz) and aims_at_band(array, settings)
        else None
    )

    def shortfall(network: Network) -> float:
        operation = analyse(network, array.band if goal else [array.carrier])
        loss = -math.log((operation.efficiency * (1 - np.abs(operation.reflection) ** 2)).min()) / 2
        return round(LOSS_WEIGHT * loss + (goal.excess(network) if goal else 0), 6)

    best = min(
        (each for each in rest if len(each.parts()) <= len(first.parts())), key=shortfall, default=first
    )
    worthwhile = WORTH_A_CHANGE_DB[not array.protections] * NEPERS_PER_DB
    return best if shortfall(first) - shortfall(best) > worthwhile else first


def _star(array: DrivenArray, settings: Settings) -> Network | None:
    """With the lines that are asked for, or else the thesis's. Equal voltages can do without sections."""
    degrees = THESIS_DEGREES if settings.line_degrees is None else settings.line_degrees
    star = _steadier_star(array, replace(settings, line_degrees=degrees))
    if settings.line_degrees is None and star and hard_to_build(star):
        direct = _steadier_star(array, replace(settings, line_degrees=180))
        sections = (part for part in direct.parts() if part.stage == "coupling") if direct else ()
        if direct and all(part.shunt for part in sections) and not hard_to_build(direct):
            note = (
                f"with lines of {degrees} degrees a part could not be built; "
                "the voltages are equal, so lines of 180 degrees join the elements directly"
            )
            return replace(direct, notes=(note,))
    return star


def _steadier_star(array: DrivenArray, settings: Settings) -> Network | None:
    """The plain star, unless the tuned one is much steadier."""
    designs = _designs(array, settings, _idle_feeds(array, IDLE_BOUNDS[-1], settings.hub or 0))
    stars = [star for each in designs if (star := _with_losses(each, array, settings))]
    if len(stars) < 2:
        return next(iter(stars), None)
    plain, tuned = (Bench(star, array).drift(Settings.tolerance_percent) for star in stars)
    return stars[plain > max(STEADY, WORTH_A_PART * tuned)]


def _works(network: Network, array: DrivenArray) -> bool:
    try:
        operation = analyse(network, [array.carrier])
    except np.linalg.LinAlgError:
        return False
    array = array.as_driven_by(network)
    currents, cables = operation.currents[0, 0], network.cables()
    errors = ratio_errors(currents, array)
    if network.coil_q < math.inf or any(line.db_per_m for line in cables):
        # A switched feed that is terminated through its line has no better choice, so it gets a warning.
        at_base = [k for k, way in enumerate(network.branches) if k not in network.driven and not way.cables]
        idle = ratio_errors(currents, array, least=1)[at_base]
        errors = np.append(errors[network.driven], idle * ACCURACY / IDLE_ERROR)
    is_matched = network.input_ohms is None or abs(operation.reflection[0, 0]) <= MOST_REFLECTION
    is_exact = errors.max() <= (math.inf if network.approximate else ACCURACY)
    can_be_laid = all(
        line.degrees > 0 and (line.reaches is not False or network.layout == STAR) for line in cables
    )
    return bool(is_exact and is_matched and can_be_laid)


def _only_heats(network: Network, array: DrivenArray) -> bool:
    """With such losses it is a matter of rounding whether the trimming settles."""
    return bool(analyse(network, [array.carrier]).efficiency[0, 0] < LEAST_EFFICIENCY)


def _why_not(array: DrivenArray, settings: Settings) -> str:
    if settings.layout == "two-lines":
        others = (replace(settings, line_ohms=ohms, aim="energy") for ohms in COMMON_CABLES_OHMS)
        working = list(islice((f"{each.line_ohms:g}" for each in others if _chosen(array, each)), 3))
        advice = f"line_ohms of {' or '.join(working)} works, or" if working else "nor of any common cable;"
        return (
            f"no two lengths of {settings.line_ohms:g}-ohm line give these currents"
            f"{';' if working else ','} {advice} use the forcing layout"
        )
    if settings.layout == STAR:
        return (
            "no star gives these currents: the voltages at the two ends of a PI section would be in phase "
            "or in antiphase, or the network is singular; choose another line length, or feed another element"
        )
    if settings.layout in COAX_LAYOUTS:
        return f"the {settings.layout} layout cannot give these currents; use the broadcast layout"
    return (
        "no feed network holds these currents: the array is too sharply tuned; "
        "give it some loss_ohms or better coils and cable, or move its towers apart"
    )
