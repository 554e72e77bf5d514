"""Moved to `phasewright.figures.of_synth`."""

from phasewright.figures.of_synth import power_figure as draw

__all__ = ["draw"]
