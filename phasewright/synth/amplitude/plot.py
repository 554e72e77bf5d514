"""Moved to `phasewright.figures.of_synth`."""

from phasewright.figures.of_synth import amplitude_figure as draw

__all__ = ["draw"]
