"""Synthesis by a prescribed power pattern of fixed norm.

The method is that of M. Andriychuk and M. Voytovych, "Modified Newton method for antenna power synthesis
problem with fixed norm of the pattern" (2014). Equation numbers in this package are theirs.
"""
