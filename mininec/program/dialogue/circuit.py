"""The sources and the loads."""

from dialects.basic.printing import line
from mininec.engines.interface.layout import nearest_whole
from mininec.engines.interface.limits import LOAD_ORDER, LOADS, SOURCES
from mininec.engines.interface.typed_model import FixedLoad, PolynomialLoad, PulseLoad, PulseSource
from mininec.program.dialogue.console import BARE_PROMPT, Console

_SOURCE_COUNT = "NO. OF SOURCES "
_SOURCE = "PULSE NO., VOLTAGE MAGNITUDE, PHASE (DEGREES)"
_FIXED_LOAD = "PULSE NO.,RESISTANCE,REACTANCE"
_POLYNOMIAL_LOAD = "PULSE NO., ORDER OF S-PARAMETER FUNCTION"
_COEFFICIENTS = "NUMERATOR, DENOMINATOR COEFFICIENTS OF S^"
_NO_SUCH_PULSE = "PULSE NUMBER EXCEEDS NUMBER OF PULSES..."


def ask_sources(console: Console, pulses: int) -> tuple[PulseSource, ...]:
    console.say("")
    too_many = "NO. OF SOURCES EXCEEDS DIMENSION ..."
    count = max(console.count(f"{_SOURCE_COUNT}? ", "sources", SOURCES, too_many), 1)
    console.echo(" ", line(_SOURCE_COUNT, ": ", count))
    return tuple(_ask_source(console, number, pulses) for number in range(1, count + 1))


def ask_loads(console: Console, pulses: int) -> tuple[PulseLoad, ...]:
    console.say("")
    prompt, too_many = "NUMBER OF LOADS       ? ", "NUMBER OF LOADS EXCEEDS DIMENSION..."
    count = console.count(prompt, "loads", LOADS, too_many, prompt)
    console.echo(line("NUMBER OF LOADS", count))
    if count < 1:
        return ()
    polynomials = console.yes("S-PARAMETER (S=jw) IMPEDANCE LOAD (Y/N)? ", "S-parameter loads")
    ask_load = _ask_polynomial_load if polynomials else _ask_fixed_load
    loads = []
    for number in range(1, count + 1):
        console.say("", line("LOAD NO. ", number, ":"))
        loads.append(ask_load(console, number, pulses))
    return tuple(loads)


def _ask_source(console: Console, number: int, pulses: int) -> PulseSource:
    console.say("", line("SOURCE NO. ", number, ":"))
    expected = f"source {number} as pulse,volts,degrees"
    pulse, volts, degrees = _ask_at_pulse(console, f"{_SOURCE}? ", expected, 3, pulses)
    console.echo(line(_SOURCE, ": ", pulse, ",", volts, ",", degrees))
    return PulseSource(pulse, volts, degrees, console.place)


def _ask_fixed_load(console: Console, number: int, pulses: int) -> PulseLoad:
    expected = f"load {number} as pulse,resistance,reactance"
    pulse, resistance, reactance = _ask_at_pulse(console, f"{_FIXED_LOAD}? ", expected, 3, pulses)
    console.echo(line(_FIXED_LOAD, ": ", pulse, ",", resistance, ",", reactance))
    return FixedLoad(pulse, complex(resistance, reactance), console.place)


def _ask_polynomial_load(console: Console, number: int, pulses: int) -> PulseLoad:
    # From the second load on, the original shows the wrong question: the last one that it asked.
    question = _POLYNOMIAL_LOAD if number == 1 else _COEFFICIENTS
    prompt, expected = f"{question}? ", f"load {number} as pulse,order"
    pulse, order = _ask_at_pulse(console, prompt, expected, 2, pulses)
    while objection := console.rules.objection(order, LOAD_ORDER):
        console.refuse(objection, "MAXIMUM DIMENSION IS 10")
        pulse, order = _ask_at_pulse(console, prompt, expected, 2, pulses, first_prompt=BARE_PROMPT)
    if order <= -0.5:
        raise console.complaint("the order cannot be negative")
    place = console.place
    console.echo(line(question, ": ", pulse, ",", order))
    numerator, denominator = [], []
    for exponent in range(nearest_whole(order) + 1):
        expected = f"load {number}'s coefficients of s^{exponent} as numerator,denominator"
        above, below = console.numbers(line(_COEFFICIENTS, exponent, "? "), expected, 2)
        console.echo(line(_COEFFICIENTS, exponent, ":", above, ",", below))
        numerator.append(above)
        denominator.append(below)
    return PolynomialLoad(pulse, order, tuple(numerator), tuple(denominator), place)


def _ask_at_pulse(
    console: Console, prompt: str, expected: str, count: int, pulses: int, first_prompt: str | None = None
) -> list[float]:
    """Numbers of which the first is a pulse."""
    values = console.numbers(first_prompt or prompt, expected, count)
    while values[0] > pulses:
        console.refuse(f"there are only {pulses} pulses", _NO_SUCH_PULSE)
        values = console.numbers(prompt, expected, count)
    return values
