"""Moved."""

from phasewright.phasors import FORMS, phasor, split_phasors

__all__ = ["FORMS", "phasor", "split_phasors"]
