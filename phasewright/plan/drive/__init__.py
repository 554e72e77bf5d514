"""The drive optimiser: the best currents for one antenna, with a proven ceiling."""
