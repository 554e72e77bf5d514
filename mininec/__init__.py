"""MININEC: currents and fields of wire antennas by the method of moments."""
