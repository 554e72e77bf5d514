"""Arrays for the feed network's tests and benchmark, from closed forms."""

from dataclasses import replace

import numpy as np
from scipy.special import sici

from mininec.engines.modern.constants import wavelength
from phasewright.feed.array import DrivenArray, Protection, Response
from phasewright.feed.study import study_feed

MHZ = 1.0
WAVELENGTH = wavelength(MHZ)
WATTS = 5000.0
TUNED_LAYOUTS = ("broadcast", "interconnection")


def monopole_impedance(positions, mhz=MHZ):
    """Quarter-wave towers by the induced-EMF method, with an ohm of loss and a typical reactance slope."""
    length = np.pi  # of the dipole that a tower and its image make, in radians
    apart = np.linalg.norm(positions[:, None] - positions, axis=-1) * 2 * np.pi * mhz / (WAVELENGTH * MHZ)
    apart = np.maximum(apart, 1e-3)
    slant = np.hypot(apart, length)
    (s0, c0), (s1, c1), (s2, c2) = sici(apart), sici(slant + length), sici(slant - length)
    impedance = 15 * (2 * c0 - c1 - c2) - 15j * (2 * s0 - s1 - s2)
    np.fill_diagonal(impedance, 37.56 + 21.27j + 400j * (mhz / MHZ - 1))
    return impedance


def towers(places, currents):
    """Towers at (east, north) in metres."""
    positions = np.array([[east, north, 0.0] for east, north in places])
    return DrivenArray(
        MHZ, monopole_impedance(positions), np.array(currents, dtype=complex), positions, WATTS
    )


def random_array(seed, count=None):
    """2 to 12 towers at least 0.15 wavelengths apart, with currents of any phase, over 20 dB."""
    random = np.random.default_rng(seed)
    count = count or 2 + seed % 11
    places = []
    while len(places) < count:
        place = random.uniform(-0.25, 0.25, 2) * np.sqrt(count) * WAVELENGTH
        if all(np.linalg.norm(place - other) > 0.15 * WAVELENGTH for other in places):
            places.append(place)
    return towers(places, random.uniform(0.1, 1, count) * np.exp(2j * np.pi * random.random(count)))


def with_driving_ohms(array, wanted):
    """The array with other currents, so that each feed in `wanted` shows the impedance given for it."""
    equations, sides = np.eye(len(array.currents), dtype=complex), array.currents.copy()
    for feed, ohms in wanted.items():
        equations[feed] = array.impedance[feed] - ohms * equations[feed]
        sides[feed] = 0
    return DrivenArray(
        array.mhz, array.impedance, np.linalg.solve(equations, sides), array.positions, array.power_w
    )


def horizon_rows(array, bearings_deg, mhz=MHZ):
    """Volts at 1 m per ampere, [direction, polarisation, feed]."""
    bearings = np.radians(bearings_deg)
    ahead = np.column_stack([np.sin(bearings), np.cos(bearings)]) @ array.positions[:, :2].T
    theta = 60j * np.exp(2j * np.pi * ahead * mhz / (WAVELENGTH * MHZ))
    return np.stack([theta, np.zeros_like(theta)], axis=1)


def across_band(array, settings, sectors=(), margin_db=0.0):
    """With its band, and each sector of bearings protected at this margin over the planned field."""
    responses = tuple(
        Response(
            mhz,
            array.impedance + monopole_impedance(array.positions, mhz) - monopole_impedance(array.positions),
            tuple(horizon_rows(array, sector, mhz) for sector in sectors),
        )
        for mhz in settings.frequencies_mhz(array.mhz)
    )
    planned = [np.abs(horizon_rows(array, sector) @ array.amperes).max() for sector in sectors]
    protections = [Protection(f"protect {k}", v * 10 ** (margin_db / 20)) for k, v in enumerate(planned, 1)]
    return replace(array, band=responses, protections=tuple(protections))


def study_of(array, settings, sectors=(), margin_db=0.0):
    return study_feed(across_band(array, settings, sectors, margin_db), settings)


_QUARTER = WAVELENGTH / 4
CARDIOID = towers([(0, 0), (_QUARTER, 0)], [1, -1j])
FOUR_SQUARE = towers([(0, 0), (0, _QUARTER), (_QUARTER, _QUARTER), (_QUARTER, 0)], [1, -1j, -1, -1j])

_SQUARE = towers([(0, 0), (75, 0), (0, 80), (90, 70)], [1, 0.8j, -0.5 + 0.3j, 0.6])
_IN_LINE = [(-150, 0), (0, 0), (150, 0)]

AWKWARD = {
    "one tower": towers([(0, 0)], [1]),
    "one tower of 50 ohms": DrivenArray(
        MHZ, np.array([[50 + 0j]]), np.array([1 + 0j]), np.zeros((1, 3)), WATTS
    ),
    "twins in phase": towers([(0, 0), (150, 0)], [1, 1]),
    "twins in antiphase": towers([(0, 0), (150, 0)], [1, -1]),
    "symmetrical": towers(_IN_LINE, [1, 2, 1]),
    "half-wave lines": towers([(-0.44 * WAVELENGTH, 0), (0.44 * WAVELENGTH, 0)], [1, 1]),
    "superdirective": towers([(-8, 0), (0, 0), (8, 0)], [1, -1.98, 1]),
    "negative": with_driving_ohms(_SQUARE, {1: -15 + 40j}),
    "two negative": with_driving_ohms(_SQUARE, {0: -5 - 20j, 2: -80 + 100j}),
    "near zero": with_driving_ohms(_SQUARE, {1: 0.02 + 30j, 2: -0.02 - 10j}),
    "nearer zero": with_driving_ohms(_SQUARE, {1: 1e-6 + 30j}),
    "no power": with_driving_ohms(_SQUARE, {0: 30j, 3: -45j}),
    "all but one without power": with_driving_ohms(_SQUARE, {0: 30j, 1: 10j, 3: -45j}),
    "no voltage": with_driving_ohms(_SQUARE, {2: 0}),
    "no current": towers(_IN_LINE, [0, 1, 0.7j]),
    "next to no current": towers(_IN_LINE, [1, 1e-5j, 0.7j]),
    "only rounding for a current": towers(_IN_LINE, [1, 1e-15, 0.7j]),
    "feeds in one place": DrivenArray(MHZ, _SQUARE.impedance, _SQUARE.currents, np.zeros((4, 3)), WATTS),
}
