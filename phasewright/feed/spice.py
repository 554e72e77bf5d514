"""Moved."""

from phasewright.feed.outputs.spice import write_spice

__all__ = ["write_spice"]
