"""Moved."""

from phasewright.feed.layouts.broadcast import transmitter_place

__all__ = ["transmitter_place"]
