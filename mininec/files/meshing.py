"""Segments that suit MININEC, for a model that was drawn for NEC."""

from mininec.model import Model


def graded(model: Model) -> Model:
    return model
