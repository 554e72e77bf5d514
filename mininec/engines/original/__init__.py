"""MININEC 3's own arithmetic (NOSC TD-938), to the last bit.

Everything is float32, and sums are taken in the order of the compiled program: regrouping one changes
printed digits. Vectors have x, y, z on their first axis, and complex values have real and imaginary there.
"""
