"""MININEC: currents and fields of wire antennas by the method of moments."""

from dialects.moved import keep_old_paths

keep_old_paths()
