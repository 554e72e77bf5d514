"""Synthesis by a prescribed amplitude pattern, in closed form. Equation numbers are the paper's."""
