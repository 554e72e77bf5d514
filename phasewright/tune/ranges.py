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
_AMID = 0.382  # of a range: no simple fraction, so that an angle does not repeat there
_NARROWEST = 1e-6  # of a range, as a share of its values


def read_variables(
    ranges: Sequence[tuple[str, object, Place]], symbols: Symbols, frequencies_mhz: tuple[float, ...]
) -> tuple[Variable, ...]:
    """From each name and its ends as they were given. `frequencies_mhz`, if any, replace the deck's."""
    check_count(len(ranges), MAX_VARIABLES, "symbols to vary", "vary fewer", ranges[-1][2])
    variables: dict[str, Variable] = {}

    def model_with(values: dict[str, float]) -> Model | None:
        with suppress(InputError):
            return read_deck(symbols.with_values(values), frequencies_mhz).model
        return None

    for given, ends, place in ranges:
        if symbols.values and given.lower() not in symbols.values:
            raise unknown(f"symbol of {symbols.text.name}", given.lower(), symbols.values, place)
        definition = symbols.definition(given)
        name, value = definition.name, definition.value
        if name in variables:
            raise InputError(f"expected one range for {name}, found a second", place)
        low, high = _ends(definition, ends, symbols, place)
        whole = all(each.is_integer() for each in (low, value, high)) and not any(
            model_with({name: value + fraction}) for fraction in (-0.01, 0.01)
        )
        variables[name] = Variable(name, low, high, whole, definition.unit_name)
    amid = {name: each.at(_AMID) for name, each in variables.items()}  # One at 0 may hide another's effect.
    for (name, each), (*_, place) in zip(variables.items(), ranges, strict=True):
        models = [model_with(others | {name: each.at(x)}) for others in ({}, amid) for x in (0, _AMID, 1)]
        if len({model.frequencies_mhz for model in models[:3] if model}) > 1:
            raise InputError(f"{name} changes the deck's frequency; name the frequencies to tune at", place)
        if all(models) and len({*models[:3]}) == len({*models[3:]}) == 1:
            raise InputError(
                f"{name} changes nothing in the antenna from {each.low:g} to {each.high:g}", place
            )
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
    if min(definition.value, high) <= 0:
        return False
    as_written, as_valued = (
        max(low / v, v / high, 1) for v in (definition.value / definition.unit, definition.value)
    )
    return as_written < as_valued
