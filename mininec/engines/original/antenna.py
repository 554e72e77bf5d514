"""A solved antenna, as the field calculations take it."""

from dataclasses import dataclass

import numpy as np

from dialects.arrays import SingleArray
from dialects.basic.arithmetic import ZERO
from dialects.basic.functions import sqr
from dialects.errors import InputError
from mininec.engines.original.pulses import Pulses
from mininec.engines.original.wave import Wave
from mininec.model import Ground


@dataclass(frozen=True)
class Antenna:
    pulses: Pulses
    wave: Wave
    ground: Ground | None
    amperes: SingleArray  # [part, pulse]
    watts: np.float32

    def at_power(self, watts: float | None) -> tuple[np.float32, np.float32]:
        """The power to report, and the factor that it puts on the fields."""
        if self.watts == ZERO:
            raise InputError("the antenna takes no power, so it has no field to show (Division by zero)")
        if watts is not None and self.watts < ZERO:
            raise InputError(
                f"the input power is negative ({self.watts:g} W), so it cannot be scaled to a new level"
                " (Illegal function call); check the loads and sources"
            )
        level = self.watts if watts is None else np.float32(watts)
        return level, sqr(level / self.watts)
