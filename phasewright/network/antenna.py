"""What `network array` is given: a matrix file, measured impedances or an antenna model."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from dialects.errors import InputError, Place, concerning
from dialects.shell.text import read_text
from mininec.model import Model
from phasewright.array.antenna import Antenna
from phasewright.feed.door import Impedance, solved_antenna
from phasewright.measured.touchstone import is_touchstone
from phasewright.network.inputs import check_size, looks_like_a_matrix, read_matrix

NOMINAL_MHZ = 1.0  # Without a frequency a star still has its reactances.


@dataclass(frozen=True)
class ArrayFile:
    source: Antenna | Impedance
    mhz: float | None
    warnings: tuple[str, ...] = ()
    is_bare: bool = False  # whether one matrix stands for the whole band
    covered_mhz: tuple[float, float] | None = None  # by measurements
    files: tuple[str, ...] = ()  # all that were read for those

    @property
    def carrier(self) -> float:
        return self.mhz or NOMINAL_MHZ

    @property
    def model(self) -> Model | None:
        """The model, if the impedances are its own."""
        return self.source.model if isinstance(self.source, Antenna) and not self.source.measured else None


def read_array_file(
    path: str, mhz: float | None, measured: str | None, reverse: str | None, symmetric: bool
) -> ArrayFile:
    """`measured` goes with a model; `reverse` and `symmetric` go with a sweep."""
    is_measured = is_touchstone(path) or Path(path).suffix.lower() == ".toml"
    if (reverse or symmetric) and not (is_measured or measured):
        raise InputError("--reverse and --symmetric go with a Touchstone file, as FILE or --measured")
    given = None if is_measured else _matrix_or_model(path, mhz)
    if measured and not (given and given.model):
        raise InputError("--measured goes with a model as FILE; without one, give the measurements as FILE")
    if given and not measured:
        return given
    return _with_measurements(given, [measured or path, *filter(None, [reverse])], mhz, symmetric)


def _matrix_or_model(path: str, mhz: float | None) -> ArrayFile:
    """A pipe can be read only once, so it is always a matrix."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".nec", ".maa", ".ez"):
        text = read_text(path)
        if suffix == ".csv" or not Path(path).is_file() or looks_like_a_matrix(text):
            matrix, warnings = read_matrix(text)
            return ArrayFile(lambda _: matrix, mhz, tuple(warnings), is_bare=True)
    from mininec.engines.modern.checks import warnings_for
    from mininec.files.read import read_file

    contents = read_file(path, () if mhz is None else (mhz,))
    model, warnings = contents.model, list(contents.warnings)
    check_size(len(model.sources), Place(path))
    first, *others = model.frequencies_mhz
    if others:
        warnings.append(f"the design is for the model's first frequency, {first:g} MHz; --mhz sets another")
    with concerning(Place(path)):
        return ArrayFile(solved_antenna(model, first), first, (*warnings, *warnings_for(model)))


def _with_measurements(
    given: ArrayFile | None, paths: list[str], mhz: float | None, symmetric: bool
) -> ArrayFile:
    from phasewright.measured.matrix import measured_impedance
    from phasewright.measured.reader import read_measured_files

    mhz = given.mhz if given else mhz
    found = read_measured_files(paths, mhz, symmetric)
    first, last = found.covered_mhz
    if mhz is None and first != last:
        raise InputError(
            f"the sweep runs from {first:g} to {last:g} MHz; choose the carrier with --mhz", found.place
        )
    mhz = mhz or first
    if given and isinstance(antenna := given.source, Antenna):
        impedance = measured_impedance(found, mhz, cache(lambda each: antenna.at(each).impedance))
        given = replace(given, source=replace(antenna, measured=impedance))
    else:
        impedance = measured_impedance(found, mhz)
        given = ArrayFile(impedance, mhz)
    return replace(
        given, warnings=(*given.warnings, *impedance.warnings), covered_mhz=(first, last), files=found.files
    )
