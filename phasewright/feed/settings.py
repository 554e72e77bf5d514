"""The job's optional [network] table."""

from dataclasses import dataclass, fields

from dialects.errors import unknown
from dialects.shell.tables import Table

LAYOUTS = ("broadcast", "interconnection")
CHANNEL_MHZ = 0.015  # each side of the carrier
MAX_BUILDS = 10_000
MAX_BAND_STEPS = 50
FARTHEST_M = 1e6


@dataclass(frozen=True)
class Settings:
    """The field names are the table's keys."""

    layout: str = "broadcast"
    transmitter_east_m: float | None = None  # None is the middle of the array
    transmitter_north_m: float | None = None
    line_ohms: float = 50.0
    velocity_factor: float = 0.88
    coil_q: float = 300.0
    band_mhz: tuple[float, float] | None = None  # None is the broadcast channel
    band_steps: int = 2  # each side of the carrier
    tolerance_percent: float = 1.0
    builds: int = 1000
    seed: int = 0

    def frequencies_mhz(self, carrier: float) -> tuple[float, ...]:
        """The rising frequencies at which the band is checked. The carrier is one of them."""
        channel = min(CHANNEL_MHZ, carrier / 10)
        edges = self.band_mhz or (carrier - channel, carrier + channel)
        shares = [step / self.band_steps for step in range(1, self.band_steps + 1)]
        others = {_tidy(carrier + share * (edge - carrier)) for edge in edges for share in shares}
        return tuple(sorted(others - {_tidy(carrier)} | {carrier}))


def read_settings(table: Table, carrier_mhz: float) -> Settings:
    """Read the table, which may be empty."""
    table.allow(*(field.name for field in fields(Settings)))
    usual = Settings()
    east, north = _transmitter(table)
    return Settings(
        layout=_layout(table),
        transmitter_east_m=east,
        transmitter_north_m=north,
        line_ohms=table.number("line_ohms", usual.line_ohms, within=(5, 1000)),
        velocity_factor=table.number("velocity_factor", usual.velocity_factor, within=(0.1, 1)),
        coil_q=table.number("coil_q", usual.coil_q, within=(1, 1e6)),
        band_mhz=_band(table, carrier_mhz),
        band_steps=table.whole_number("band_steps", usual.band_steps, within=(1, MAX_BAND_STEPS)),
        tolerance_percent=table.number("tolerance_percent", usual.tolerance_percent, within=(0, 50)),
        builds=table.whole_number("builds", usual.builds, within=(1, MAX_BUILDS)),
        seed=table.whole_number("seed", usual.seed, within=(0, 10**15)),
    )


def _layout(table: Table) -> str:
    layout = table.string("layout", Settings.layout).strip().lower()
    if layout not in LAYOUTS:
        raise unknown("layout", layout, LAYOUTS, table.place("layout"))
    return layout


def _transmitter(table: Table) -> tuple[float, float] | tuple[None, None]:
    keys = "transmitter_east_m", "transmitter_north_m"
    if not any(key in table for key in keys):
        return None, None
    east, north = (table.number(key, within=(-FARTHEST_M, FARTHEST_M)) for key in keys)
    return east, north


def _band(table: Table, carrier: float) -> tuple[float, float] | None:
    if "band_mhz" not in table:
        return None
    low, high = sorted(table.interval("band_mhz", within=(carrier / 2, carrier * 2)))
    if low == high or not low <= carrier <= high:
        raise table.refusal("band_mhz", f"a pair [low, high] that holds the carrier, {carrier:g} MHz")
    return low, high


def _tidy(mhz: float) -> float:
    return float(f"{mhz:.12g}")
