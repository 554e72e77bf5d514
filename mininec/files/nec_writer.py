"""A Model as a NEC-2 deck."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from dialects.shell.formats import one_line
from mininec.engines.modern.constants import wavelength
from mininec.engines.modern.loads import load_impedance, wire_impedance
from mininec.engines.modern.mesh import Mesh, build_mesh
from mininec.engines.modern.remesh import used_nodes
from mininec.files.nec.centres import centred_runs, segment_at
from mininec.files.wires import between
from mininec.model import ImpedanceLoad, LaplaceLoad, Load, Model, Network, Node, RlcLoad, TrapLoad, TwoPort

SHORTED_VOLTS = 1e-12  # NEC reads 0 V as 1 V

Addresses = Mapping[Node, tuple[int, int]]  # tag and segment


def write_nec(model: Model, voltages: Sequence[Iterable[complex]] | None = None) -> str:
    """A deck with a 5-degree pattern, in which tag N is the Nth wire.

    `voltages`, [frequency, feed], replace the sources. Without them a current source is 4nec2's EX 6,
    which NEC-2 itself lacks.
    """
    mesh = build_mesh(model)
    geometry, addresses = _geometry(mesh)
    lines = [*_comments(model), *geometry, _card("GE", int(model.ground is not None)), *_ground(model)]
    lines += [_network(network, addresses) for network in model.networks]
    frequencies = model.frequencies_mhz
    changing = voltages is not None or any(map(_needs_each_frequency, model.loads))
    step = None if changing else _even_step(frequencies)
    for index, mhz in enumerate(frequencies if step is None else frequencies[:1]):
        lines.append(_card("FR", 0, 1 if step is None else len(frequencies), 0, 0, mhz, step or 0))
        if changing or index == 0:
            lines += [*_materials(mesh), *(_load(load, addresses, mhz) for load in model.loads)]
            lines += _sources(model, addresses, None if voltages is None else voltages[index])
        lines.append(_pattern(model))
    return "\n".join([*lines, "EN"]) + "\n"


def export_warnings(model: Model) -> list[str]:
    """What a deck cannot say of this model."""
    ground = model.ground
    if ground and ground.media and (len(ground.media) > 1 or ground.radials):
        return ["the deck has the outermost soil everywhere, and no radials: NEC-2 cannot state this ground"]
    return []


def _card(name: str, *fields: float) -> str:
    return " ".join([name, *(f"{field + 0:.9g}" for field in fields)])


def _comments(model: Model) -> list[str]:
    texts = (one_line(text).encode("ascii", "replace") for text in (model.title, *export_warnings(model)))
    return [*(f"CM {line}" for text in texts for line in textwrap.wrap(text.decode(), 76)), "CE"]


def _geometry(mesh: Mesh) -> tuple[list[str], Addresses]:
    model = mesh.model
    used = used_nodes(model)
    # A node at a wire's end moves to the middle of the end segment, so that must be short.
    at_ends = any({0, wire.segments} & nodes for wire, nodes in zip(model.wires, used, strict=True))
    longest = wavelength(max(model.frequencies_mhz)) / (60 if at_ends else 20)
    cards = []
    addresses: dict[Node, tuple[int, int]] = {}
    for index, wire in enumerate(model.wires):
        start, end = map(tuple, mesh.ends.points[2 * index : 2 * index + 2].tolist())
        fractions = wire.fractions
        runs = centred_runs(wire, [fractions[node] for node in sorted(used[index])], longest)
        for run in runs:
            ends = (*between(start, end, run.start), *between(start, end, run.end))
            cards.append(_card("GW", index + 1, run.segments, *ends, _bare_radius(mesh, index)))
        addresses |= {
            Node(index, node): (index + 1, segment_at(runs, fractions[node])) for node in used[index]
        }
    return cards, addresses


def _bare_radius(mesh: Mesh, wire: int) -> float:
    """NEC-2 has no insulation: a fatter wire gives its capacitance, and LD 2 restores the inductance."""
    return float(mesh.segment_radii[mesh.first_segments[wire]])


def _materials(mesh: Mesh) -> Iterator[str]:
    for index, wire in enumerate(mesh.model.wires):
        if wire.conductivity is not None and wire.conductivity < math.inf:
            same_loss = wire.conductivity / wire.permeability * (wire.radius / _bare_radius(mesh, index)) ** 2
            yield _card("LD", 5, index + 1, 0, 0, same_loss)
        if wire.insulation is not None:
            henries = wire_impedance(replace(wire, conductivity=None), mhz=1.0).imag / (math.tau * 1e6)
            yield _card("LD", 2, index + 1, 0, 0, 0, henries, 0)


def _ground(model: Model) -> list[str]:
    """MININEC's soil is, in NEC-2, a perfect ground with a cliff of no radius."""
    if model.ground is None:
        return []
    soils = model.ground.media[-1:]
    return ["GN 1", *(_card("GD", 0, 0, 0, 0, s.permittivity, s.conductivity, 0, -s.height) for s in soils)]


def _pattern(model: Model) -> str:
    mode = 3 if model.ground and model.ground.media else 0
    return _card("RP", mode, 19 if model.ground else 37, 73, 1000, 0, 0, 5, 5)


def _even_step(frequencies: Sequence[float]) -> float | None:
    step = (frequencies[-1] - frequencies[0]) / max(len(frequencies) - 1, 1)
    even = all(math.isclose(mhz, frequencies[0] + index * step) for index, mhz in enumerate(frequencies))
    return step if even else None


def _needs_each_frequency(load: Load) -> bool:
    return isinstance(load, LaplaceLoad) or (isinstance(load, TrapLoad) and load.q != 0)


def _load(load: Load, addresses: Addresses, mhz: float) -> str:
    tag, segment = addresses[load.node]
    if isinstance(load, RlcLoad):
        return _card("LD", int(load.parallel), tag, segment, segment, load.ohms, load.henries, load.farads)
    if isinstance(load, TrapLoad) and not load.q:
        return _card("LD", 1, tag, segment, segment, 0, load.henries, load.farads)
    ohms = load.ohms if isinstance(load, ImpedanceLoad) else load_impedance(load, mhz)
    return _card("LD", 4, tag, segment, segment, *_parts(ohms))


def _network(network: Network, addresses: Addresses) -> str:
    ends = (*addresses[network.nodes[0]], *addresses[network.nodes[1]])
    if isinstance(network, TwoPort):
        return _card("NT", *ends, *_parts(network.y11, network.y12, network.y22))
    # NEC reads a length of 0 as the distance between the ends.
    ohms, length = -network.ohms if network.crossed else network.ohms, network.length or 1e-9
    return _card("TL", *ends, ohms, length, *_parts(*network.shunts))


def _sources(model: Model, addresses: Addresses, voltages: Iterable[complex] | None) -> Iterator[str]:
    values = (source.value for source in model.sources) if voltages is None else voltages
    for source, value in zip(model.sources, values, strict=True):
        if source.is_current and voltages is None:
            yield _card("EX", 6, *addresses[source.node], 0, *_parts(value))
        else:
            yield _card(
                "EX", 0, *addresses[source.node], 0, *_parts(value if abs(value) > 1e-19 else SHORTED_VOLTS)
            )


def _parts(*values: complex) -> list[float]:
    return [part for value in values for part in (value.real, value.imag)]
