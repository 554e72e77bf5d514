"""The questions of MAINHC, MAX_RAD and HILPAT. MAINHC's are the listing's; the others' pages are lost."""

from dataclasses import dataclass

from dialects.vax.arithmetic import DOUBLE, Precision, radians
from dialects.vax.reading import Item, Reader
from dialects.vax.writing import listed
from hillclimb.climber import MAX_ITERATIONS, MAX_VARIABLES, Search
from hillclimb.pattern import Excitation
from hillclimb.steering import Goal

MODERN_VARIABLES = 1000
MAX_ELEMENTS, MODERN_ELEMENTS = 200, 10_000
LARGEST_INTEGER = 2**31 - 1
# Beyond this, rounding leaves little of an angle in degrees or of a position's phase.
FARTHEST = 1e6

MAINHC_LIMIT_PROMPTS = ("How many iterations", " Input maximun step size", "Input the minimum step size")


@dataclass(frozen=True)
class Exercise:
    """MAINHC's input."""

    search: Search
    trace_from: int  # the first iteration to print


def read_exercise(reader: Reader) -> Exercise:
    count = reader.one(
        listed("input # of variables in this calculation"),
        _count(reader, "the number of variables", 1, MAX_VARIABLES, MODERN_VARIABLES),
    )
    # The original asks for this, and then overwrites it.
    reader.one(listed("Input distance of climb in one direction (mdist)"), integer("mdist, a whole number"))
    reader.answers.say(listed("Input starting values, and increments").rstrip())
    pairs = [
        [
            reader.one(listed("Please input guesses for variable #", k), Item(f"the start of variable {k}")),
            reader.one(listed("input starting increments for x #", k), Item(f"the step of variable {k}")),
        ]
        for k in range(1, count + 1)
    ]
    search = read_search(reader, pairs, MAINHC_LIMIT_PROMPTS)
    trace_from = reader.one(listed("Begin outputing HC data when?"), integer("the first iteration to print"))
    return Exercise(search, trace_from)


def read_goal(reader: Reader) -> Goal:
    beam, null = reader.read(
        listed("Input the directions of the maximum and the null (degrees)"),
        bounded("the direction of the beam in degrees"),
        bounded("the direction of the null in degrees"),
    )
    pairs = [
        reader.read(
            listed("Initial phase and step size (degrees) for element #", k),
            bounded(f"the starting phase of element {k} in degrees"),
            bounded(f"the step of phase {k} in degrees"),
        )
        for k in (1, 2, 3)
    ]
    return Goal(beam, null, read_search(reader, pairs, MAINHC_LIMIT_PROMPTS))


def usual_goal(precision: Precision) -> Goal:
    """For a sweep without an input: a start from which the climb reaches chapter VII's pattern."""
    real = precision.real
    return Goal(real(60), real(180), Search((real(0),) * 3, (real(10),) * 3, 300, real(1000), real(1e-4)))


def read_excitation(reader: Reader) -> Excitation:
    count = reader.one(
        listed("Input the number of elements"),
        _count(reader, "the number of elements", 1, MAX_ELEMENTS, MODERN_ELEMENTS),
    )
    rows = [
        reader.read(
            listed("Input x, y (wavelengths), amplitude and phase (degrees) of #", k),
            bounded(f"x of element {k} in wavelengths"),
            bounded(f"y of element {k} in wavelengths"),
            Item(f"the amplitude of element {k}"),
            bounded(f"the phase of element {k} in degrees"),
        )
        for k in range(1, count + 1)
    ]
    x, y, amplitudes, phases = zip(*rows, strict=True)
    return Excitation(tuple(zip(x, y, strict=True)), amplitudes, tuple(map(radians, phases)))


def read_search(
    reader: Reader, pairs: list[list[float]], prompts: tuple[str, str, str], surplus_advice: str = ""
) -> Search:
    """The climber's three limits, which follow the start and step of each variable."""
    count = _count(reader, "the number of iterations", 0, MAX_ITERATIONS, LARGEST_INTEGER)
    iterations = reader.one(listed(prompts[0]), count, surplus_advice)
    largest = reader.one(listed(prompts[1]), Item("the largest step, above 0", float, lambda s: s > 0))
    smallest = reader.one(listed(prompts[2]), Item("the smallest step, 0 or more", float, lambda s: s >= 0))
    start, steps = zip(*pairs, strict=True)
    return Search(start, steps, iterations, largest, smallest)


def integer(expected: str) -> Item:
    return Item(expected, int, lambda value: abs(value) <= LARGEST_INTEGER, "it is too large")


def bounded(expected: str) -> Item:
    return Item(
        expected, float, lambda value: abs(value) <= FARTHEST, f"its size must be {FARTHEST:g} at most"
    )


def _count(reader: Reader, what: str, least: int, original: int, modern: int) -> Item:
    most = modern if reader.precision is DOUBLE else original
    advice = "" if reader.precision is DOUBLE else f"--modern takes up to {modern}"
    return Item(f"{what}, from {least} to {most}", int, lambda value: least <= value <= most, advice)
