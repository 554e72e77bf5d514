"""From wanted currents to a network that is checked to give them."""

import numpy as np

from dialects.arrays import BoolArray, ComplexArray
from dialects.errors import GoalError, InputError
from phasewright.feed.analysis import analyse, ratio_error
from phasewright.feed.array import DrivenArray, Response, accepted_watts
from phasewright.feed.circuit import INPUT_OHMS, Branch, Network, Part, named
from phasewright.feed.layouts.broadcast import design_broadcast
from phasewright.feed.layouts.interconnection import design_interconnection
from phasewright.feed.settings import Settings

DESIGNERS = {"broadcast": design_broadcast, "interconnection": design_interconnection}
ACCURACY = 2e-4  # relative, of each current ratio and of the input impedance
# A feed with next to no power is best just terminated. These power factors are tried in turn as the
# bound for that, until the currents come out right.
IDLE_BOUNDS = (1e-4, 1e-7, 1e-10)
NOTHING = 1e-11  # a current or a voltage, relative to the largest


def design_network(array: DrivenArray, settings: Settings, *, naive: bool = False) -> Network:
    """The network for the array's currents. `naive` makes the free choices by rule, for comparison."""
    if not accepted_watts(array.currents, array.impedance) > 0:
        raise InputError("the array takes no power with these currents, so no network can feed it")
    for bound in IDLE_BOUNDS:
        idle = {feed: _termination(array, feed) for feed in _idle_feeds(array, bound)}
        with np.errstate(all="ignore"):
            network = named(DESIGNERS[settings.layout](array, idle, settings, naive=naive))
            if _works(network, array):
                return network
    raise GoalError(
        "no feed network holds these currents: the array is too sharply tuned; "
        "give it some loss_ohms, or move its towers apart"
    )


def _idle_feeds(array: DrivenArray, bound: float) -> list[int]:
    watts = np.abs(array.power.real)
    reactive = (watts <= bound * np.abs(array.power)) & (watts <= 10 * bound * array.power_w)
    return np.flatnonzero(reactive | _is_nothing(array.amperes) | _is_nothing(array.volts)).tolist()


def _is_nothing(values: ComplexArray) -> BoolArray:
    return np.abs(values) <= NOTHING * np.abs(values).max()


def _termination(array: DrivenArray, feed: int) -> Branch:
    if _is_nothing(array.amperes)[feed]:
        return Branch((), "open")
    if _is_nothing(array.volts)[feed]:
        return Branch((), "ground")
    ohms = -float((array.volts[feed] / array.amperes[feed]).imag)
    return Branch((Part("termination", False, ohms),), "ground")


def _works(network: Network, array: DrivenArray) -> bool:
    try:
        operation = analyse(network, Response(array.mhz, array.impedance))
    except np.linalg.LinAlgError:
        return False
    mismatch = abs(operation.input_ohms[0] / INPUT_OHMS - 1)
    return bool(ratio_error(operation.currents, array)[0] <= ACCURACY and mismatch <= ACCURACY)
