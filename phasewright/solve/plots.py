"""Moved to `phasewright.figures.of_solve`."""

from phasewright.figures.of_solve import geometry_figure, pattern_figure, swr_figure

__all__ = ["geometry_figure", "pattern_figure", "swr_figure"]
