"""A lossy half-space under z = 0, with wires over it, on it and in it."""
