"""Moved."""

from phasewright.feed.outputs.schematic import draw_schematic, engineering

__all__ = ["draw_schematic", "engineering"]
