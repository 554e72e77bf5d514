"""Shaped beams for a line source or a linear array, by power pattern or by amplitude pattern."""
