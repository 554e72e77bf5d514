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


def piecewise(breaks: FloatArray, bandwidth: float, degree: int = 0) -> Rule:
    """A rule for a function that is smooth between the breaks, times waves and a polynomial.

    A polynomial of high degree swings evenly in arccos x, and so fastest near the ends.
    """
    nodes, weights = [], []
    for first, last in pairwise(np.unique(np.concatenate([[-1, 1], breaks]))):
        panels = math.ceil((bandwidth + degree) * (last - first) / 200)
        for low, high in pairwise(np.linspace(first, last, panels + 1)):
            half = (high - low) / 2
            swing = bandwidth * half + degree * (math.acos(low) - math.acos(high)) / 2
            rule = gauss(degree_for(swing) // 2 + 1)
            nodes.append(low + half * (1 + rule.nodes))
            weights.append(half * rule.weights)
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
