"""MININEC's answers as a file format for models."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

from dialects.errors import InputError, Place, concerning
from dialects.shell.answers import FileAnswers
from dialects.shell.text import Text
from mininec.engines.interface.layout import Joiner, Layout, TypedWire
from mininec.engines.interface.typed_model import Change, TypedModel
from mininec.engines.modern.junctions import find_ends
from mininec.engines.modern.loads import load_impedance
from mininec.model import Ground, Model, Node, Point, Wire
from mininec.program.dialogue.answers import take_answers
from mininec.program.dialogue.listener import Listener
from mininec.program.to_model import to_model

_EVERYWHERE = 1e6  # metres: how far the original takes its last medium to reach


def read_answer_file(text: Text) -> tuple[Model, list[str]]:
    """The first antenna that the file solves, at every frequency at which it solves that same antenna.

    A file that solves nothing gives the antenna as it stands at Q. Nothing is computed or written.
    """
    collector = _Collector()
    take_answers(FileAnswers(text), collector, modern=True)
    first, *later = collector.solved or [(collector.problem, Place(text.name))]
    model, warnings = _model_at(*first)
    frequencies, others = dict.fromkeys(model.frequencies_mhz), []
    for problem, place in later:
        if replace(_model_at(problem, place)[0], frequencies_mhz=model.frequencies_mhz) == model:
            frequencies[problem.mhz] = None
        else:
            others.append(place)
    if others:
        warnings.append(
            f"{others[0]}: from here the file solves other wires, ground, sources or loads;"
            " only its first model is taken, and mininec --modern runs them all"
        )
    return replace(model, frequencies_mhz=tuple(frequencies)), collector.warnings + warnings


class _Collector(Listener):
    def __init__(self) -> None:
        self.problem = TypedModel(0.0, None, Layout())
        self.solved: list[tuple[TypedModel, Place]] = []
        self.warnings: list[str] = []

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def change(self, problem: TypedModel, change: Change) -> None:
        self.problem = problem

    def solve(self, command: str, place: Place) -> float:
        if not self.solved or self.solved[-1][0] is not self.problem:
            self.solved.append((self.problem, place))
        return 0.0


def _model_at(problem: TypedModel, place: Place) -> tuple[Model, list[str]]:
    with concerning(place):
        return to_model(problem)


def write_answer_file(model: Model) -> str:
    """Answers that write the currents and a pattern, at each frequency, to ARRAY.OUT.

    A wire of uneven segments becomes a wire for each, and a load becomes its impedance at each frequency.
    Beyond the original's limits the file needs `mininec --modern`.
    """
    _check_expressible(model)
    layout = _lay_out(model)
    first_pieces = list(accumulate((wire.segments if wire.cuts else 1 for wire in model.wires), initial=0))

    def pulse_at(node: Node) -> tuple[int, int]:
        piece = min(node.index, model.wires[node.wire].segments - 1) if model.wires[node.wire].cuts else 0
        return _pulse(
            layout, Node(first_pieces[node.wire] + piece, node.index - piece), model.wire_name(node.wire)
        )

    def loads_at(mhz: float) -> list[str]:
        impedances = [(pulse_at(load.node)[0], load_impedance(load, mhz)) for load in model.loads]
        rows = [_row(pulse, ohms.real, ohms.imag) for pulse, ohms in impedances]
        return [str(len(rows)), "N", *rows] if rows else ["0"]

    first, *later = model.frequencies_mhz
    lines = ["D", "ARRAY.OUT", _row(first), *_environment(model.ground), *_geometry(layout)]
    lines.append(str(len(model.sources)))
    for source in model.sources:
        pulse, sign = pulse_at(source.node)
        volts, radians = cmath.polar(sign * source.value)
        lines.append(_row(pulse, volts, math.degrees(radians)))
    # Over real ground there is no field along the horizon.
    zenith = 70 if model.ground and model.ground.media else 90
    commands = ["C", "N", "P", "D", _row(zenith, 0, 1), _row(0, 5, 72), "N"]
    lines += [*loads_at(first), *commands]
    for before, mhz in zip(model.frequencies_mhz, later, strict=False):
        reloaded = ["L", *loads_at(mhz)] if loads_at(mhz) != loads_at(before) else []
        lines += ["F", _row(mhz), *reloaded, *commands]
    return "\n".join([*lines, "Q", ""])


def _check_expressible(model: Model) -> None:
    ground = model.ground or Ground()
    obstacles = {
        "a model without a frequency or a source": not (model.frequencies_mhz and model.sources),
        "transmission lines or two-ports": bool(model.networks),
        "current sources": any(source.is_current for source in model.sources),
        "wire loss": any(wire.conductivity is not None for wire in model.wires),
        "buried wires": model.ground is not None and bool((find_ends(model).points[:, 2] < 0).any()),
        "insulation": any(wire.insulation is not None for wire in model.wires),
        "radials with straight boundaries": bool(ground.radials and ground.media[1:] and not ground.circular),
        "a height for the first ground medium": any(medium.height for medium in ground.media[:1]),
    }
    if found := [what for what, present in obstacles.items() if present]:
        raise InputError(f"MININEC's answers cannot express {', or '.join(found)}; use a NEC deck")


def _lay_out(model: Model) -> Layout:
    joiner = Joiner(model.ground is not None)
    for wire in model.wires:
        for start, end, segments in _even_pieces(wire):
            # The original joins only equal coordinates.
            joiner.add(
                joiner.connect(joiner.closed_up(TypedWire(start, end, wire.radius, segments, Place(""))))
            )
    return joiner.layout()


def _even_pieces(wire: Wire) -> list[tuple[Point, Point, int]]:
    if not wire.cuts:
        return [(wire.start, wire.end, wire.segments)]
    (x, y, z), (dx, dy, dz) = wire.start, (b - a for a, b in zip(wire.start, wire.end, strict=True))
    inner = [(x + cut * dx, y + cut * dy, z + cut * dz) for cut in wire.cuts]
    return [(start, end, 1) for start, end in pairwise([wire.start, *inner, wire.end])]


def _pulse(layout: Layout, node: Node, name: str) -> tuple[int, int]:
    """The pulse at a node, and -1 if its current runs against the node's wire."""
    wire = layout.wires[node.wire]
    if node.index in wire.nodes:
        return wire.pulses[wire.nodes.index(node.index)], 1
    through = layout.pulses_through(wire, end=int(node.index > 0))
    if len(through) != 1:
        where = "in the first wire of a junction of three or more" if through else "at a free end"
        raise InputError(f"MININEC's answers cannot express a source or load {where}, as on {name}")
    return through[0]


def _environment(ground: Ground | None) -> Iterator[str]:
    if ground is None:
        yield "1"
        return
    media, circular = ground.media, ground.circular
    if ground.radials and len(media) == 1:  # Radials are asked for only with two media.
        media, circular = media * 2, True
    yield from ("-1", str(len(media)))
    if len(media) > 1:
        yield "2" if circular else "1"
    for index, medium in enumerate(media):
        yield _row(medium.permittivity, medium.conductivity)
        if index == 0 and circular and len(media) > 1:
            yield from (str(ground.radials), _row(ground.radial_radius)) if ground.radials else ("0",)
        if index < len(media) - 1:
            yield _row(medium.extent if math.isfinite(medium.extent) else _EVERYWHERE)
        if index > 0:
            yield _row(medium.height)


def _geometry(layout: Layout) -> Iterator[str]:
    yield str(len(layout.wires))
    for wire in (laid.typed for laid in layout.wires):
        yield from (_row(wire.segments), _row(*wire.start), _row(*wire.end), _row(wire.radius), "N")
    yield "N"


def _row(*numbers: float) -> str:
    return ",".join(repr(float(number) + 0.0).removesuffix(".0").upper() for number in numbers)
