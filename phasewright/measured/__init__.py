"""An array's impedance matrix from an analyser's sweeps or from typed readings. Start at `reader`."""
