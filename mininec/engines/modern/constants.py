"""Free space, in SI units."""

import math

LIGHT_SPEED = 299_792_458.0
PERMEABILITY = 4e-7 * math.pi
WAVE_IMPEDANCE = PERMEABILITY * LIGHT_SPEED
FIELD_OHMS = WAVE_IMPEDANCE / (4 * math.pi)  # the "30" of antenna formulas
MIRROR = (1.0, 1.0, -1.0)  # reflects a point or a vector in the ground plane


def wavelength(mhz: float) -> float:
    return LIGHT_SPEED / (mhz * 1e6)


def wavenumber(mhz: float) -> float:
    return 2 * math.pi / wavelength(float(mhz))  # A numpy scalar would promote single precision.
