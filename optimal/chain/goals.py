"""The goals file: which of MININEC's directions count, and the gain wanted in each."""

from dataclasses import dataclass

from dialects.errors import InputError, Place
from dialects.shell.tables import Table, read_table
from dialects.shell.text import Text
from optimal.problem import MAX_ITERATIONS, Effort, Size

POLARIZATIONS = ("vertical", "horizontal")


@dataclass(frozen=True)
class Goal:
    zenith_deg: float
    azimuth_deg: float
    gain_dbi: float
    weight: float
    polarization: str | None  # None takes the stronger
    place: Place


@dataclass(frozen=True)
class Goals:
    points: tuple[Goal, ...]
    effort: Effort


def read_goals(text: Text, size: Size) -> Goals:
    # Parsing a long file takes seconds, so its headers are counted first.
    headers = [number for number, line in enumerate(text.lines, 1) if line.lower() == "[[point]]"]
    if len(headers) > size.points:
        raise _too_many(len(headers), size, Place(text.name, headers[size.points]))
    table = read_table(text)
    table.allow("iterations", "least_error", "list_every", "point")
    points = table.tables("point")
    if not points:
        raise table.refusal("point", "[[point]] tables with azimuth_deg and gain_dbi")
    if len(points) > size.points:
        raise _too_many(len(points), size, points[size.points].place())
    effort = Effort(
        table.whole_number("iterations", Effort.iterations, within=(0, MAX_ITERATIONS)),
        table.number("least_error", Effort.least_error, within=(0, 1e30)),
        table.whole_number("list_every", int(Effort.list_every or 0), within=(0, MAX_ITERATIONS)) or None,
    )
    return Goals(tuple(map(_goal, points)), effort)


def _too_many(count: int, size: Size, place: Place) -> InputError:
    return InputError(f"expected at most {size.points:,} points, found {count:,}; {size.advice}", place)


def _goal(point: Table) -> Goal:
    point.allow("zenith_deg", "azimuth_deg", "gain_dbi", "weight", "polarization")
    polarization = point.string("polarization").lower() if "polarization" in point else None
    if polarization not in (None, *POLARIZATIONS):
        raise point.refusal("polarization", '"vertical" or "horizontal"')
    return Goal(
        point.number("zenith_deg", 90, within=(-360, 360)),
        point.number("azimuth_deg", within=(-720, 720)),
        point.number("gain_dbi", within=(-999, 100)),
        point.number("weight", 1, within=(0, 1e12)),
        polarization,
        point.place(),
    )
