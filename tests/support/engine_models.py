"""Small antennas for the modern engine's tests."""

import shutil

import numpy as np
import pytest

from mininec.engines.modern.solution import solve
from mininec.model import Ground, Medium, Model, Node, Source, Wire
from support.decks import nec2c, nec2c_impedances

ONE_METRE_MHZ = 299.792458
PERFECT = Ground()
SOIL = Ground((Medium(13, 0.005),))


def half_space(permittivity=13, conductivity=0.005):
    return Ground((Medium(permittivity, conductivity),), sommerfeld=True)


def fed(wires, *nodes, mhz=ONE_METRE_MHZ, **rest):
    """A model with 1 V at each (wire, node)."""
    return Model(tuple(wires), tuple(Source(Node(*node), 1) for node in nodes), (mhz,), **rest)


def chain(points, segments, radius=0.001, closed=False):
    ends = [*points[1:], points[0]] if closed else points[1:]
    return [Wire(start, end, radius, segments) for start, end in zip(points, ends, strict=False)]


def dipole(length=0.48, segments=20, radius=0.001, mhz=ONE_METRE_MHZ, height=0.0, **rest):
    """Along y, and fed at its centre."""
    wire = Wire((0, -length / 2, height), (0, length / 2, height), radius, segments)
    return fed([wire], (0, segments // 2), mhz=mhz, **rest)


def square(side, segments, radius=0.001, mhz=ONE_METRE_MHZ):
    corners = [(0, 0, 0), (side, 0, 0), (side, side, 0), (0, side, 0)]
    return fed(chain(corners, segments, radius, closed=True), (0, segments // 2), mhz=mhz)


def tangle(seed, ground=None, segments=6):
    """Two feeds, a bend, a branch, a loop and a loose wire, of several radii, all askew."""
    random = np.random.default_rng(seed)
    corners = np.array([[0, 0, 0], [0, 0, 2], [2, 0, 3], [0, 2, 3], [-2, -1, 3], [3, 3, 1], [4, 2, 4]]) / 10
    corners += random.uniform(-0.03, 0.03, corners.shape)
    corners[0, 2] = 0
    points = [tuple(corner) for corner in corners.tolist()]
    links = [(0, 1), (1, 2), (3, 1), (2, 3), (1, 4), (5, 6)]
    wires = [Wire(points[a], points[b], random.uniform(0.0008, 0.0012), segments) for a, b in links]
    return fed(wires, (0, 0 if ground else 2), (5, segments // 2), ground=ground)


def staked(ground):
    """A leaning mast at 7 MHz, on a slanting stake and a sloping buried wire."""
    points = [(1, 0, 9), (0, 0, 0), (-0.5, 0.5, -1), (-4, 2, -1.5)]
    return fed(chain(points, 12, 0.002), (0, 10), mhz=7, ground=ground)


def solved(model, **options):
    return solve(model, model.frequencies_mhz[0], **options)


def ohms(model, **options):
    """The first feed's impedance, with all the sources driven."""
    solution = solved(model, **options)
    return complex(solution.voltages[0] / (solution.admittance @ solution.voltages)[0])


def dbi(model, zenith, azimuth):
    solution = solved(model)
    return solution.gain_dbi(zenith, azimuth, solution.voltages)[:, 2]


def radiated_share(model):
    """The gain averaged over the sphere, by Gauss's rule in the cosine of the zenith angle."""
    cosines, weights = np.polynomial.legendre.leggauss(24)
    if model.ground:
        cosines, weights = (cosines + 1) / 2, weights / 2
    gains = 10 ** (dbi(model, np.degrees(np.arccos(cosines))[:, None], np.arange(0, 360, 10)) / 10)
    return float(weights @ gains.reshape(len(weights), -1).mean(axis=1) / 2)


def nec2c_ohms(cards, folder):
    """The first feed's impedance by an independent program."""
    if not shutil.which("nec2c"):
        pytest.skip("nec2c is not installed")
    return nec2c_impedances(nec2c("\n".join(["CE", *cards, "XQ", "EN", ""]), folder))[0]
