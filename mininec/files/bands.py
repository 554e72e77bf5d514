"""Segments suit a wavelength. Which one depends on the file and on one frequency, never on the others."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from mininec.files.contents import Contents
from mininec.files.limits import check_meshed
from mininec.model import Model

_RUNG = math.sqrt(2)


def mesh_mhz(mhz: float, own_mhz: tuple[float, float]) -> float:
    """The file's highest frequency if this one is in or near its range, or else the nearest rung from it."""
    lowest, highest = own_mhz
    if lowest / 2 <= mhz <= highest:
        return highest
    return float(highest * _RUNG ** round(math.log(mhz / highest, _RUNG)))


def in_bands(
    contents: Contents, meshed: Callable[[float], tuple[Model, list[str]]], *, each_alone: bool = False
) -> Contents:
    """The contents with a model for each group of frequencies. `meshed` makes one for a frequency."""
    frequencies = contents.model.frequencies_mhz
    own = contents.own_mhz or frequencies
    span = min(own), max(own)
    bands = [mhz if each_alone else mesh_mhz(mhz, span) for mhz in frequencies]
    check_meshed(len(set(bands)) * sum(wire.segments for wire in contents.model.wires), None)
    models, warnings = {}, list(contents.warnings)
    for band in sorted(set(bands), reverse=True):
        model, notes = meshed(band)
        models[band] = replace(model, frequencies_mhz=())
        warnings += notes
    meshes = tuple(
        replace(model, frequencies_mhz=tuple(mhz for _, mhz in group))
        for model, group in groupby(zip(bands, frequencies, strict=True), lambda pair: models[pair[0]])
    )
    return replace(
        contents,
        model=replace(models[max(bands)], frequencies_mhz=frequencies),
        meshes=meshes if len(meshes) > 1 else (),
        warnings=tuple(dict.fromkeys(warnings)),
    )
