"""MININEC's method for models of any size: start at `solution.solve`."""
