"""What a reader finds in a file: the model, and what the file asks to have reported."""

from dataclasses import dataclass
from typing import NamedTuple

from mininec.engines.modern.junctions import ground_kind
from mininec.model import Model

DEFAULT_MHZ = 299.8  # what NEC and MMANA take when a file gives no frequency


class Steps(NamedTuple):
    first: float
    step: float
    number: int

    def values(self) -> list[float]:
        return [self.first + index * self.step for index in range(self.number)]


class PatternGrid(NamedTuple):
    zenith_deg: Steps
    azimuth_deg: Steps


class NearGrid(NamedTuple):
    """Steps in x, y and z or, if spherical, in radius, azimuth and zenith angle."""

    axes: tuple[Steps, Steps, Steps]
    spherical: bool


class GroundWaveGrid(NamedTuple):
    """Field points on a cylinder about the z axis."""

    heights: Steps
    azimuth_deg: Steps
    distance: float


@dataclass(frozen=True, repr=False)
class Contents:
    """One run of a file. Patterns and fields are those that the file asks for."""

    model: Model
    warnings: tuple[str, ...] = ()
    patterns: tuple[PatternGrid, ...] = ()
    near_fields: tuple[NearGrid, ...] = ()
    reference_ohms: float = 50.0  # for SWR
    ground_waves: tuple[GroundWaveGrid, ...] = ()
    directive_gain: bool = False  # whether `patterns` ask for gain over the radiated power, not the input
    pattern_warnings: tuple[str, ...] = ()  # which matter only to one who writes out `patterns`
    # MMANA's front-to-back ratio is to the worst of a rear sector this wide, and up to this elevation.
    rear_deg: tuple[float, float] | None = None
    own_mhz: tuple[float, ...] = ()  # the file's frequencies, whichever were asked for
    # Where the frequencies need different segments: the model for each successive group of them.
    meshes: tuple[Model, ...] = ()
    run: str = ""  # what to call this run, if the file has several
    later_runs: tuple["Contents", ...] = ()  # with other sources, loads, ground or wires

    @property
    def models(self) -> tuple[Model, ...]:
        """Solve these in turn, and no result depends on the other frequencies that were asked for."""
        return self.meshes or (self.model,)

    def __repr__(self) -> str:
        model, mhz = self.model, self.model.frequencies_mhz
        counts = {
            "wires": len(model.wires),
            "segments": sum(wire.segments for wire in model.wires),
            "feeds": len(model.sources),
            "runs": 1 + len(self.later_runs),
        }
        facts = [f"{name}: {count:,}" for name, count in counts.items()]
        band = (
            f"{len(mhz):,} from {min(mhz):g} to {max(mhz):g}"
            if len(mhz) > 1
            else "".join(f"{f:g}" for f in mhz)
        )
        lines = [model.title, ", ".join([*facts, f"MHz: {band}", f"ground: {ground_kind(model)}"])]
        return "\n".join([*filter(None, lines), *(f"warning: {warning}" for warning in self.warnings)])
