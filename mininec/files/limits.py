"""How large a model file may be. Each limit is checked before its memory or time is taken."""

from dialects.errors import InputError, Place
from dialects.shell.text import Text
from mininec.engines.modern.validation import HIGHEST_MHZ, LOWEST_MHZ, MAX_PORTS, MAX_UNKNOWNS

MAX_LINES = 50_000
MAX_SEGMENTS = MAX_UNKNOWNS
MAX_AT_JUNCTION = 1_000
MAX_LOADS = 50_000
MAX_FREQUENCIES = 10_000
MAX_RUNS = 1_000
MAX_MESHED = 200_000  # segments, summed over all runs and meshes
MAX_POINTS = 2_000_000  # of a pattern or a near field, over all frequencies
MAX_FEED_RESULTS = 200_000  # feeds times frequencies
MAX_S_PARAMETERS = 4_000_000
METRES_RANGE = (1e-9, 1e8)  # of a wire's length and radius; the upper end holds for coordinates too
LARGEST_VALUE = 1e100


def check_count(count: float, limit: int, what: str, advice: str, place: Place | None) -> None:
    if count > limit:
        asked = f"{count:,.0f}" if count < 1e15 else f"{count:.3g}"
        raise InputError(f"{asked} {what} are more than the limit of {limit:,}; {advice}", place)


def check_lines(text: Text) -> None:
    check_count(len(text.lines), MAX_LINES, "lines", "check that it is the right file", Place(text.name))


def check_segments(count: float, place: Place | None) -> None:
    check_count(count, MAX_SEGMENTS, "segments", "use fewer segments, wires or copies", place)


def check_junction(count: int, place: Place | None) -> None:
    check_count(count, MAX_AT_JUNCTION, "wires at one point", "use fewer, and check that copies move", place)


def check_ports(count: int, place: Place | None) -> None:
    check_count(count, MAX_PORTS, "sources and line ends", "use fewer", place)


def check_loads(count: int, place: Place | None) -> None:
    check_count(count, MAX_LOADS, "loads", "load fewer segments", place)


def check_frequencies(count: float, place: Place | None) -> None:
    check_count(count, MAX_FREQUENCIES, "frequencies", "use a larger step, or split the sweep", place)


def check_runs(count: int, place: Place | None) -> None:
    check_count(count, MAX_RUNS, "runs", "split the deck", place)


def check_meshed(segments: int, place: Place | None) -> None:
    check_count(segments, MAX_MESHED, "segments in all runs", "use fewer runs or frequencies", place)


def check_points(count: float, what: str, place: Place | None) -> None:
    check_count(count, MAX_POINTS, f"{what} points", "use larger steps or fewer frequencies", place)


def check_range(value: float, within: tuple[float, float], what: str, place: Place | None) -> float:
    if not within[0] <= value <= within[1]:
        raise InputError(f"expected {what} from {within[0]:g} to {within[1]:g}, found {value:g}", place)
    return value


def check_mhz(mhz: float, place: Place | None) -> float:
    return check_range(mhz, (LOWEST_MHZ, HIGHEST_MHZ), "a frequency in MHz", place)
