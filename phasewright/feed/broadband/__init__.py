"""The search for the values that hold the pattern best across the band."""
