"""The thesis's array and an independent circuit analysis, for checking the programs."""

import numpy as np

# The array and lines of chapter IV, typed here so that the tests do not lean on the programs' own.
TRIANGLE_OHMS = np.full((3, 3), 20.4 - 14.18j) + np.eye(3) * (36.5 + 21j - (20.4 - 14.18j))
TRIANGLE_XY = np.array([[0, 0], [0.125, 3**0.5 / 8], [0.25, 0]])


def nodal_analysis(impedance, branches, *, shunts=(), feed_at=0, line=(50, 67.5)):
    """The element currents and feed voltage for 1 A, from the admittance matrix of every node.

    A branch is (element, other element, siemens at the first, series siemens, siemens at the other).
    """
    count = len(impedance)
    nodes = np.zeros((count + 2 * len(branches),) * 2, dtype=complex)
    nodes[:count, :count] = np.linalg.inv(impedance)
    angle = np.radians(line[1])
    cable = np.array([[-np.cos(angle), 1], [1, -np.cos(angle)]]) * 1j / (line[0] * np.sin(angle))
    for index, (p, q, first, series, second) in enumerate(branches):
        a, b = count + 2 * index, count + 2 * index + 1
        nodes[np.ix_([p, a], [p, a])] += cable
        nodes[np.ix_([q, b], [q, b])] += cable
        nodes[np.ix_([a, b], [a, b])] += [[first + series, -series], [-series, second + series]]
    for element, siemens in shunts:
        nodes[element, element] += siemens
    volts = np.linalg.solve(nodes, np.eye(len(nodes))[feed_at])[:count]
    return np.linalg.solve(impedance, volts), volts[feed_at]


def triangle_currents(values):
    """By nodal analysis, relative to element 1, from XL in ohms and XC in siemens."""
    branches = [
        (p - 1, q - 1, 1j * values[f"XC{p}{q}"], 1 / (1j * values[f"XL{p}{q}"]), 1j * values[f"XC{q}{p}"])
        for p, q in ((1, 2), (1, 3), (2, 3))
    ]
    currents, _ = nodal_analysis(TRIANGLE_OHMS, branches)
    return currents / currents[0]


def admittance_of(part, mhz):
    """From a part's henries or farads alone."""
    s = 2j * np.pi * mhz * 1e6
    return 1 / (s * part["henries"]) if "henries" in part else s * part.get("farads", 0)


def built_star(data, impedance):
    """The currents and input impedance of what `network array --json` lists, from its henries and farads."""
    hub, mhz = data["feed_at"] - 1, data["mhz"]
    branches = [
        (hub, branch["element"] - 1, *(admittance_of(part, mhz) for part in branch["parts"].values()))
        for branch in data["branches"]
    ]
    shunts = [(end["element"] - 1, admittance_of(end, mhz)) for end in data["terminations"]]
    line = data["line"]["ohms"], data["line"]["degrees"]
    return nodal_analysis(impedance, branches, shunts=shunts, feed_at=hub, line=line)


def steering(azimuth_deg):
    angle = np.radians(azimuth_deg)
    return np.exp(2j * np.pi * np.stack([np.cos(angle), np.sin(angle)], axis=-1) @ TRIANGLE_XY.T)


def triangle_gain(currents, azimuth_deg):
    """Field relative to one monopole at the same power."""
    return np.abs(steering(azimuth_deg) @ currents) / np.sqrt(
        np.vdot(currents, TRIANGLE_OHMS @ currents).real / 36.5
    )
