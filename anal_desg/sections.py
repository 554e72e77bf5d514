"""Moved."""

from anal_desg.parts import reactance_of

__all__ = ["reactance_of"]
