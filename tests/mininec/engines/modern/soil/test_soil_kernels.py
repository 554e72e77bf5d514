"""The Sommerfeld integrals and their tables, against scipy and closed forms."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad_vec
from scipy.special import j0, jv

from mininec.engines.modern.soil.bessel import bessel_j0
from mininec.engines.modern.soil.sommerfeld import HalfSpace, kernel_ratios
from mininec.engines.modern.soil.tables import Axes, table_of

PERMITTIVITIES = {"lossless": 4, "sand": 3 - 0.3j, "average": 13 - 13j, "lake": 80 - 3j, "sea": 81 - 13_000j}


def ratios(soil, rho, height, depth):
    return kernel_ratios(soil, *(np.array([each]) for each in (rho, height, depth))).ravel()


def by_contour(eps, rho, height, depth):
    """For k = 1, by adaptive quadrature on a path that arches over the branch points and the pole."""

    def integrand(s):
        u1, u2 = np.sqrt(s * s - 1), np.sqrt(s * s - eps)
        u, v = 2 / (u1 + u2), 2 / (eps * u1 + u2)
        kernels = np.array([u, (eps + 1) * v - u, v, (eps - 1) * u * v / 2])
        return kernels * np.exp(-u1 * height - u2 * depth) * jv(0, s * rho) * s

    end, arch = 40 / (height + depth) + 12, min(0.5, 1 / rho)
    corners = [0, 1j * arch + 0.5, 1j * arch + end]
    total = sum(
        quad_vec(lambda t, a=a, b=b: integrand(a + (b - a) * t) * (b - a), 0, 1, epsabs=1e-7)[0]
        for a, b in pairwise(corners)
    )
    distance = np.hypot(rho, height + depth)
    return total * distance * np.exp(1j * distance)


def test_bessel_j0():
    x = np.concatenate((np.linspace(0, 60, 7001), np.geomspace(60, 1e6, 500)))
    assert np.abs(bessel_j0(x) - j0(x)).max() < 1e-7


@pytest.mark.parametrize("eps", PERMITTIVITIES.values(), ids=PERMITTIVITIES)
@pytest.mark.parametrize("place", [(0.01, 0.02, 0), (2, 0.5, 0), (12, 3, 0), (1, 0.6, 0.02)], ids=str)
def test_the_rule_on_the_real_axis_agrees_with_a_complex_contour(eps, place):
    assert ratios(HalfSpace(1.0, complex(eps)), *place) == pytest.approx(by_contour(eps, *place), abs=1e-4)


@pytest.mark.parametrize("eps", PERMITTIVITIES.values(), ids=PERMITTIVITIES)
@pytest.mark.parametrize("rho", [0.01, 1, 30, 1000])
def test_on_the_surface_u_has_van_der_pols_closed_form(eps, rho):
    k2 = np.sqrt(complex(eps))
    air, soil = ((1 + 1j * k * rho) * np.exp(-1j * k * rho) for k in (1, k2))
    exact = 2 * (soil - air) / ((eps - 1) * rho**2) * np.exp(1j * rho)
    assert ratios(HalfSpace(1.0, complex(eps)), rho, 0, 0)[0] == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize("sides", [(False, False), (False, True), (True, True)], ids=str)
def test_tables_are_as_good_between_their_nodes(sides):
    soil = HalfSpace(1.0, PERMITTIVITIES["average"])
    heights, depths = ((0.002, 1.0) if used else (0.0, 0.0) for used in (not sides[0], sides[1]))
    axes = Axes.spanning(soil, (0.001, 20), heights, depths, 0.25)
    table = table_of(axes, kernel_ratios(soil, *axes.nodes), sides)
    random = np.random.default_rng(0)
    for rho, one, other in np.exp(random.uniform(np.log(0.002), np.log((20, 0.5, 0.5)), (12, 3))):
        depth = one * sides[0] + other * sides[1]
        read = table.read(*(np.array([each]) for each in (rho**2, one, other))).ravel()
        assert read == pytest.approx(ratios(soil, rho, one + other - depth, depth), abs=1e-3)
