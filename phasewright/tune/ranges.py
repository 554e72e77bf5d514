"""The ranges of a job's symbols, checked against what the deck does with each."""

from collections.abc import Sequence
from contextlib import suppress

from dialects.errors import InputError, Place, unexpected, unknown
from dialects.shell.numbers import spelling
from mininec.files.limits import check_count
from mininec.files.nec.deck import read_deck
from mininec.files.nec.expressions import evaluate
from mininec.files.nec.symbols import Definition, Symbols
from mininec.model import Model
from phasewright.tune.job import Variable

MAX_VARIABLES = 100
_NARROWEST = 1e-6  # of a range, as a share of its values


def read_variables(
    ranges: Sequence[tuple[str, object, Place]], symbols: Symbols, frequencies_mhz: tuple[float, ...]
) -> tuple[Variable, ...]:
    """From each name and its ends as they were given. `frequencies_mhz`, if any, replace the deck's."""
    check_count(len(ranges), MAX_VARIABLES, "symbols to vary", "vary fewer", ranges[-1][2])
    own = read_deck(symbols.text, frequencies_mhz).model
    variables: dict[str, Variable] = {}

    def model_with(name: str, value: float) -> Model | None:
        with suppress(InputError):
            return read_deck(symbols.with_values({name: value}), frequencies_mhz).model
        return None

    for given, ends, place in ranges:
        if symbols.values and given.lower() not in symbols.values:
            raise unknown(f"symbol of {symbols.text.name}", given.lower(), symbols.values, place)
        definition = symbols.definition(given)
        name, value = definition.name, definition.value
        if name in variables:
            raise InputError(f"expected one range for {name}, found a second", place)
        low, high = _ends(definition, ends, symbols, place)
        models = [model for end in (low, (2 * low + high) / 3, high) if (model := model_with(name, end))]
        if any(model.frequencies_mhz != own.frequencies_mhz for model in models):
            raise InputError(f"{name} changes the deck's frequency; name the frequencies to tune at", place)
        if len(models) == 3 and all(model == own for model in models):
            raise InputError(f"{name} changes nothing in the antenna from {low:g} to {high:g}", place)
        whole = all(each.is_integer() for each in (low, value, high)) and not any(
            model_with(name, value + fraction) for fraction in (-0.01, 0.01)
        )
        variables[name] = Variable(name, low, high, whole, definition.unit_name)
    return tuple(variables.values())


def _ends(definition: Definition, ends: object, symbols: Symbols, place: Place) -> tuple[float, float]:
    name = definition.name
    if not isinstance(ends, list) or len(ends) != 2 or any(type(e) not in (int, float, str) for e in ends):
        raise unexpected(f"a range [low, high] for {name}", str(ends), place)
    words = [str(end).strip() for end in ends]
    low, high = (evaluate(word, symbols.values, place) for word in words)
    if not high - low > _NARROWEST * max(abs(low), abs(high)):
        raise InputError(f"expected a rising range for {name}, found {low:g} to {high:g}", place)
    if all(map(spelling, words)) and _suits_the_unit(definition, low, high):
        raise InputError(
            f"the deck gives {name} in {definition.unit_name}, but a bare number is in metres, henries or "
            f'farads; give each end its unit, as in "{words[0]}{definition.unit_name}"',
            place,
        )
    return low, high


def _suits_the_unit(definition: Definition, low: float, high: float) -> bool:
    """Whether the range is nearer to the number on the card than to its value: to 33 than to 33 ft."""

    def miss(value: float) -> float:
        return max(low / value, value / high, 1)

    return min(definition.value, high) > 0 and miss(definition.value / definition.unit) < miss(
        definition.value
    )
