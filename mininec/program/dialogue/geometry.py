"""The wires: typed, or taken from MININEC.INP."""

from collections.abc import Sequence
from dataclasses import replace

from dialects.basic.printing import line
from dialects.errors import InputError
from mininec.engines.interface.layout import Joiner, LaidWire, Layout, TypedWire
from mininec.engines.interface.limits import PULSES, WIRES
from mininec.model import Point
from mininec.program.dialogue.console import BARE_PROMPT, Console
from mininec.program.report.geometry import GEOMETRY_HEADING


class AbortError(Exception):
    """The user chose to end the run at a negative z in MININEC.INP."""


def ask_geometry(console: Console, over_ground: bool, stored: Sequence[TypedWire] = ()) -> Layout | None:
    """The accepted wires. "0 wires" gives None, or an empty layout if the old one was already given up."""
    begun = False
    console.say("")
    while count := len(stored) or _ask_wire_count(console):
        begun = True
        console.echo(" ", line("NO. OF WIRES:", count))
        joiner = Joiner(over_ground)
        if stored:
            _take_stored(console, joiner, stored)
        elif not _ask_wires(console, joiner, count):
            continue
        if _is_accepted(console, joiner.layout(), ask=not (stored and console.echoes)):
            return joiner.layout()
        stored = ()
    return Layout() if begun else None


def _ask_wire_count(console: Console) -> int:
    prompt, too_many = "NO. OF WIRES? ", "NUMBER OF WIRES EXCEEDS DIMENSION..."
    return console.count(prompt, "wires", WIRES, too_many, prompt)


def _is_accepted(console: Console, layout: Layout, ask: bool) -> bool:
    console.write(*GEOMETRY_HEADING)
    if not layout.pulses:
        console.note_refusal(InputError("the wires carry no pulse; give more segments", console.place))
        console.say("", "NUMBER OF PULSES IS ZERO....RE-ENTER GEOMETRY", "")
        return False
    console.listener.show_pulses(layout)
    console.say("")
    if ask and console.yes("    CHANGE GEOMETRY (Y/N) ? ", "changing the geometry"):
        console.say("")
        return False
    return True


def _ask_wires(console: Console, joiner: Joiner, count: int) -> bool:
    """Add the wires to the joiner. False sends the dialogue back to their number."""
    while len(joiner.wires) < count:
        number = len(joiner.wires) + 1
        console.say("")
        typed = _ask_wire(console, number, joiner.over_ground)
        if typed is None:
            console.say("")
            return False
        console.echo(" ", line("WIRE NO.", number))
        wire = _connect(console, joiner, typed)
        if console.yes(line("CHANGE WIRE NO. ", number, " (Y/N) ? "), f"changing wire {number}", BARE_PROMPT):
            continue
        if console.answers.interactive and wire.pulses.stop - 1 > PULSES.of(console.rules.modern):
            console.say("PULSE NUMBER EXCEEDS DIMENSION")
            return False
        _add(console, joiner, wire)
    return True


def _ask_wire(console: Console, number: int, over_ground: bool) -> TypedWire | None:
    """None for 0 segments."""
    while True:
        console.say(line("WIRE NO.", number))
        segments = _ask_segments(console, number)
        if segments == 0:
            return None
        place = console.place
        start, end = (_ask_end(console, number, which, over_ground) for which in ("one", "two"))
        if start != end:
            break
        console.refuse("the wire has zero length, so it is read again from its segments", "ZERO LENGTH WIRE.")
    while (radius := console.number("RADIUS? ".rjust(32), f"the radius of wire {number}")) <= 0:
        console.refuse("it must be positive")
    return TypedWire(start, end, radius, segments, place)


def _ask_segments(console: Console, number: int) -> float:
    prompt = "   NO. OF SEGMENTS? "
    while True:
        segments = console.number(prompt, f"the number of segments of wire {number}", prompt)
        # For any other number the original loses count of its pulses.
        if segments in (0, 1) or 1.5 <= segments < 2**31:
            return segments
        if not console.answers.interactive:
            raise console.complaint("give a whole number, from 1 up to the limit on pulses")


def _ask_end(console: Console, number: int, which: str, over_ground: bool) -> Point:
    prompt = f"   END {which.upper()} COORDINATES (X,Y,Z)? "
    while True:
        x, y, z = console.numbers(prompt, f"end {which} of wire {number} as x,y,z", 3)
        if z >= 0 or not over_ground:
            return x, y, z
        console.refuse("z cannot be negative over a ground", "Z CANNOT BE NEGATIVE")


def _take_stored(console: Console, joiner: Joiner, stored: Sequence[TypedWire]) -> None:
    if len(stored) > WIRES.of(console.rules.modern):
        objection = console.rules.objection(len(stored), WIRES)
        raise InputError(f"has {len(stored):,} wires; {objection}", stored[0].place)
    asked = False
    for number, wire in enumerate(stored, 1):
        if joiner.over_ground and min(wire.start[2], wire.end[2]) < 0:
            if not asked:
                _ask_to_convert(console)
                asked = True
            wire = replace(wire, start=_raised(console, wire.start), end=_raised(console, wire.end))
        console.write(" ", line("WIRE NO.", number))
        if wire.start == wire.end:
            raise InputError(f"wire {number} has zero length", wire.place)
        _add(console, joiner, _connect(console, joiner, wire))


def _ask_to_convert(console: Console) -> None:
    console.say("NEGATIVE Z VALUE ENCOUNTERED FOR GROUND PLANE.")
    prompt = "ABORT OR CONVERT NEGATIVE Z VALUE TO ZERO (A/C)? ? "
    if console.choice(prompt, "a negative z in MININEC.INP", "AC") == "A":
        raise AbortError
    if not console.rules.modern:
        console.listener.warn(
            f"{console.place}: a negative z of MININEC.INP is made positive, not zero as the question says;"
            " --modern makes it zero"
        )


def _raised(console: Console, point: Point) -> Point:
    x, y, z = point
    return x, y, max(z, 0.0) if console.rules.modern else abs(z)


def _connect(console: Console, joiner: Joiner, typed: TypedWire) -> LaidWire:
    closed = joiner.closed_up(typed)
    wire = joiner.connect(closed if console.rules.modern else typed)
    console.listener.show_wire(wire)
    if closed != typed:
        outcome = (
            "it is joined there, which adds a pulse to the original's numbering"
            if console.rules.modern
            else "MININEC leaves it open; make the coordinates equal, or use --modern, which joins it"
        )
        miss = f"an end of wire {wire.number} just misses another end or the ground"
        console.listener.warn(f"{typed.place}: {miss}; {outcome}")
    return wire


def _add(console: Console, joiner: Joiner, wire: LaidWire) -> None:
    count, limit = wire.pulses.stop - 1, PULSES.of(console.rules.modern)
    if count > limit:
        advice = "use fewer segments" if console.rules.modern else "use fewer segments, or --modern"
        raise InputError(
            f"wire {wire.number} brings the number of pulses to {count:,},"
            f" which exceeds the limit of {limit:,}; {advice}",
            wire.typed.place,
        )
    joiner.add(wire)
