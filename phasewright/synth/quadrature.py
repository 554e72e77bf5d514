"""Gauss-Legendre rules on [-1, 1]."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from dialects.arrays import FloatArray


@dataclass(frozen=True)
class Rule:
    nodes: FloatArray
    weights: FloatArray


@lru_cache(maxsize=64)
def gauss(count: int) -> Rule:
    return Rule(*np.polynomial.legendre.leggauss(count))


def degree_for(bandwidth: float) -> int:
    """The degree of a polynomial that matches exp(i·bandwidth·x) on [-1, 1] to about 12 digits."""
    return math.ceil(bandwidth + 9 * bandwidth ** (1 / 3) + 4)


def piecewise(breaks: FloatArray, bandwidth: float) -> Rule:
    """A rule for a function that is smooth between the breaks, times waves of up to this bandwidth."""
    nodes, weights = [], []
    for low, high in pairwise(np.unique(np.concatenate([[-1, 1], breaks]))):
        half = (high - low) / 2
        panels = math.ceil(bandwidth * half / 100)
        rule = gauss(degree_for(bandwidth * half / panels) // 2 + 1)
        for centre in low + half / panels * np.arange(1, 2 * panels, 2):
            nodes.append(centre + half / panels * rule.nodes)
            weights.append(half / panels * rule.weights)
    return Rule(np.concatenate(nodes), np.concatenate(weights))


def interpolation(rule: Rule, x: FloatArray) -> FloatArray:
    """The matrix that takes a polynomial's values at a Gauss rule's nodes to its values at x."""
    count = len(rule.nodes)
    at_nodes, at_x = (np.polynomial.legendre.legvander(points, count - 1) for points in (rule.nodes, x))
    return at_x @ ((at_nodes * (np.arange(count) + 0.5)).T * rule.weights)


def legendre_coefficients(rule: Rule, values: FloatArray, count: int) -> FloatArray:
    """The first terms of the Legendre series of a function known at the rule's nodes."""
    coefficients = np.zeros(count)
    for part in np.array_split(np.arange(len(values)), len(values) // 2000 + 1):
        polynomials = np.polynomial.legendre.legvander(rule.nodes[part], count - 1)
        coefficients += (rule.weights[part] * values[part]) @ polynomials
    return coefficients * (np.arange(count) + 0.5)
