"""A job: the towers or the model, and what is wanted of the pattern."""

import cmath
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from dialects.errors import Place
from dialects.shell.formats import one_line
from mininec.engines.modern.constants import FIELD_OHMS
from mininec.model import Model
from phasewright.array.towers import Tower
from phasewright.fcc.station import LicensedTower, Monitor, Setting, TowerDetails
from phasewright.feed.settings import Settings
from phasewright.measured.readings import Measurements

if TYPE_CHECKING:
    from phasewright.plan.goals.neighbours import Neighbours

Range = tuple[float, float]  # low, high; equal for a fixed value
Kind = Literal["cover", "protect", "match"]

MAX_FEEDS = 40
USUAL_ERRORS = (3.0, 2.0)  # of a receiving array that is built with care: percent and degrees, RMS


def field_mv_m(gain_dbi: float, power_w: float) -> float:
    """The RMS field at 1 km."""
    return math.sqrt(FIELD_OHMS * power_w) * 10 ** (gain_dbi / 20)


@dataclass(frozen=True)
class Goal:
    kind: Kind
    number: int  # among the goals of its kind, from 1
    azimuth_deg: Range  # clockwise: the start is in [0, 360), and the end up to 360 beyond it
    elevation_deg: Range
    # A protection's ceiling, a match's wanted gain, or a cover's floor if it has one.
    level_dbi: float | None
    weight: float = 1.0  # of a match
    max_mv_m: float | None = None  # a ceiling that the job gave as a field
    label: str = ""  # the job's own name for it
    place: Place | None = None
    by_rule: bool = False  # one of the ceilings that a neighbour sets

    @property
    def name(self) -> str:
        return f"{self.kind} {self.number}" + (f" ({self.label})" if self.label else "")

    @property
    def title(self) -> str:
        """For people, to whom the number of a neighbour's ceiling means nothing."""
        return self.label if self.by_rule else self.name

    @property
    def origin(self) -> object:
        """Equal for the ceilings that one neighbour sets under one rule."""
        return (self.label, self.place) if self.by_rule else self

    @property
    def is_point(self) -> bool:
        return all(low == high for low, high in (self.azimuth_deg, self.elevation_deg))

    def overlaps(self, other: "Goal") -> bool:
        (start, end), (other_start, other_end) = self.azimuth_deg, other.azimuth_deg
        around = (other_start - start) % 360 <= end - start or (
            start - other_start
        ) % 360 <= other_end - other_start
        lows, highs = zip(self.elevation_deg, other.elevation_deg, strict=True)
        return around and max(lows) <= min(highs)

    @property
    def compass_deg(self) -> Range:
        """The azimuths as a job writes them: (350, 10) runs through north."""
        start, end = self.azimuth_deg
        if end - start == 360:
            return 0.0, 360.0
        return start, end if end <= 360 else round(end - 360, 9)

    @property
    def sector(self) -> str:
        """Such as "azimuth 350 to 10, elevation 0 to 30"."""
        first, last = self.compass_deg
        text = f"azimuth {_range_text((round(first, 1), round(last, 1)) if self.by_rule else (first, last))}"
        return f"{text}, elevation {_range_text(self.elevation_deg)}" if any(self.elevation_deg) else text


@dataclass(frozen=True)
class Site:
    """Where one tower may stand, and how tall it may be."""

    polar: bool
    # East and north in metres or, if polar, metres from the origin and the bearing in degrees.
    position: tuple[Range, Range]
    height_m: Range
    radius_m: float
    height_in_degrees: bool = False  # how the job gave it
    top_loading_deg: float = 0.0
    model_height_deg: float | None = None
    details: TowerDetails = field(default_factory=TowerDetails)

    @property
    def ranges(self) -> tuple[Range, Range, Range]:
        return (*self.position, self.height_m)

    @property
    def has_ranges(self) -> bool:
        return any(low < high for low, high in self.ranges)

    @property
    def moves(self) -> bool:
        return any(low < high for low, high in self.position)

    @property
    def lowest(self) -> Tower:
        """The tower at the low end of each range: the only one, if none is open."""
        return self.tower([low for low, _ in self.ranges])

    def tower(self, values: Sequence[float]) -> Tower:
        """The tower with one value from each of `ranges`."""
        east, north, height = values
        if self.polar:
            at = cmath.rect(east, math.radians(north))
            east, north = round(at.imag, 9) + 0.0, round(at.real, 9) + 0.0
        return Tower(east, north, height, self.radius_m)

    def licensed(self, tower: Tower, mhz: float, as_filed: bool = False) -> LicensedTower:
        """One of this site's towers in a licence's terms, with no drive yet. Degrees are filed to a tenth."""
        angles = tower.spacing_deg(mhz), tower.bearing_deg, tower.height_deg(mhz), self.top_loading_deg
        spacing, bearing, height, loading = (
            round(round(each, 6), 1) if as_filed else each for each in angles
        )
        return LicensedTower(
            1.0,
            0.0,
            spacing,
            bearing % 360 if spacing else 0.0,
            height,
            loading,
            radius_m=None if self.radius_m == self.details.face_radius_m else self.radius_m,
            model_height_deg=self.model_height_deg,
            details=self.details,
        )


@dataclass(frozen=True)
class Demands:
    """What a drive must do."""

    goals: tuple[Goal, ...]
    min_resistance_ohms: float | None = None
    ratio_error_percent: float = 0.0
    phase_error_deg: float = 0.0
    receiving: bool = False  # Levels are then directivities, and the errors are RMS values.

    @property
    def current_error(self) -> float:
        """The largest |I' / I - 1| that the errors in ratio and phase allow; 0 for RMS errors."""
        if self.receiving:
            return 0.0
        return abs(cmath.rect(1 + self.ratio_error_percent / 100, math.radians(self.phase_error_deg)) - 1)

    @property
    def variance(self) -> float:
        """The mean of |I' / I - 1|², if the errors are RMS values."""
        return (self.ratio_error_percent / 100) ** 2 + math.radians(self.phase_error_deg) ** 2

    @property
    def in_mv_m(self) -> tuple[Goal, ...]:
        """The ceilings that are fields, which a lower power makes easier to keep."""
        return tuple(goal for goal in self.goals if goal.max_mv_m is not None)

    def of_kind(self, kind: Kind) -> tuple[Goal, ...]:
        return tuple(goal for goal in self.goals if goal.kind == kind)

    def eased(self, protections: Iterable[Goal], by_db: float) -> "Demands":
        """With the ceilings of these raised."""
        raised = {goal: replace(goal, level_dbi=(goal.level_dbi or 0.0) + by_db) for goal in protections}
        return replace(self, goals=tuple(raised.get(goal, goal) for goal in self.goals))


@dataclass(frozen=True, repr=False)
class Job:
    title: str
    frequency_mhz: float
    power_w: float
    loss_ohms: float
    sites: tuple[Site, ...]  # empty if there is a model
    min_spacing_m: float  # from a tower that moves to any other
    model: Model | None
    demands: Demands
    network: Settings | None  # None for an array that only receives
    file: str
    text: str  # the job as written
    model_file: str | None = None
    warnings: tuple[str, ...] = ()  # from reading
    currents: tuple[complex, ...] | None = None  # a stated drive, of which only the ratios count
    basis: Literal["computed", "standard"] = "computed"
    monitor: Monitor = field(default_factory=Monitor)
    setting: Setting = field(default_factory=Setting)
    measured: Measurements | None = None
    neighbours: "Neighbours | None" = None  # Their ceilings are among the goals.

    def __repr__(self) -> str:
        kinds = Counter(goal.kind for goal in self.demands.goals)
        asked = [f"{count} {kind}" for kind, count in kinds.items()]
        asked += ["stated currents"] * bool(self.currents) + ["a site search"] * self.has_ranges
        return f"<Job {self.headline}; {', '.join(asked)}>"

    @property
    def headline(self) -> str:
        """Such as "Daytime: 3 towers, 1.07 MHz, 5000 W"."""
        count = len(self.model.sources if self.model else self.sites)
        what = ("feed" if self.model else "tower") + "s" * (count > 1)
        purpose = f"{self.power_w:g} W" if self.network else "receiving"
        return f"{one_line(self.title)}: {count} {what}, {self.frequency_mhz:g} MHz, {purpose}"

    @property
    def inputs(self) -> list[str]:
        """Every file that was read."""
        named = [name for part in (self.measured, self.neighbours) if part for name in part.files]
        return [self.file, *filter(None, [self.model_file]), *named]

    @property
    def is_proved(self) -> bool:
        """Whether the towers are modelled, and monitored, as in a moment-method proof."""
        detailed = any(site.details != TowerDetails() or site.model_height_deg for site in self.sites)
        return self.basis == "standard" or detailed or self.monitor != Monitor()

    @property
    def has_ranges(self) -> bool:
        return any(site.has_ranges for site in self.sites)


def _range_text(ends: Range) -> str:
    return f"{ends[0]:g}" if ends[0] == ends[1] else f"{ends[0]:g} to {ends[1]:g}"
