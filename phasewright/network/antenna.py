"""The array to be fed, from a matrix file or from an antenna model."""

import re
from dataclasses import replace
from pathlib import Path

from dialects.errors import InputError, Place, concerning
from dialects.shell.text import read_text
from phasewright.network.inputs import Array, check_size, looks_like_a_matrix, read_matrix


def load_array(path: str, mhz: float | None) -> Array:
    """A pipe can be read only once, so it is always a matrix."""
    suffix = Path(path).suffix.lower()
    if re.fullmatch(r"\.s[0-9]+p", suffix):
        raise InputError("expected an impedance matrix or a model, found a Touchstone file", Place(path))
    if suffix not in (".nec", ".maa"):
        text = read_text(path)
        if suffix == ".csv" or not Path(path).is_file() or looks_like_a_matrix(text):
            return replace(read_matrix(text), mhz=mhz)
    return _solved_model(path, mhz)


def _solved_model(path: str, mhz: float | None) -> Array:
    from mininec.engines.modern.checks import warnings_for
    from mininec.engines.modern.solution import solve
    from mininec.files.read import read_file

    contents = read_file(path, () if mhz is None else (mhz,))
    model, warnings = contents.model, list(contents.warnings)
    check_size(len(model.sources), Place(path))
    first, *others = model.frequencies_mhz
    if others:
        warnings.append(f"the design is for the model's first frequency, {first:g} MHz; --mhz sets another")
    with concerning(Place(path)):
        solution = solve(model, first, double=True)
        currents = solution.admittance @ solution.voltages
        return Array(solution.impedance, first, currents, (*warnings, *warnings_for(model)))
