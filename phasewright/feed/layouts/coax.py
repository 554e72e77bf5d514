"""What the coax layouts share: a box in the middle, and lines from it that force the currents.

A quarter-wave line gives a current in proportion to the voltage at its input, whatever its load. So feeds
with equal currents share a node, and a half wave more reverses one. Such feeds are a family. A layout's
work is to give each family its voltage.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dialects.arrays import FloatArray
from phasewright.feed.analysis import analyse
from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import Branch, Cable, Hybrid, Ladder, Network, Part, Port
from phasewright.feed.sections import can_be_built, l_match, penalty, termination
from phasewright.feed.settings import Settings

SAME = 1.5e-4  # Voltages that differ by less can be one node.
NEARLY_SAME = 0.02  # Currents that differ by less are of one family.
# Where an L network does badly alone or behind a half wave, these lengths of line are tried.
OTHER_DEGREES = tuple(degrees for degrees in range(15, 360, 15) if degrees != 180)
_OTHER_LENGTH_COST = 4.0
_UNBUILDABLE_COST = 20.0
MOST_UNTUNED_OHMS = 100.0  # of an element's own reactance


@dataclass
class Junction:
    """A node in the box, with the lines and the other nodes that it feeds."""

    volts: complex
    amperes: complex = 0j  # into all that it feeds
    feeds: list[int] = field(default_factory=list)
    links: list[tuple[Ladder, "Junction"]] = field(default_factory=list)

    @property
    def port(self) -> Port:
        return Port(np.asarray(self.volts), np.asarray(self.amperes))

    def feeding(self, link: "Link", other: "Junction") -> "Junction":
        return replace(self, amperes=self.amperes + link.amperes, links=[*self.links, (link.ladder, other)])


@dataclass(frozen=True)
class Link:
    """A way from one node to another."""

    ladder: Ladder
    amperes: complex  # that it draws
    cost: float = 0.0


class Box:
    """The box of an array, with a line to every feed."""

    def __init__(
        self, array: DrivenArray, idle: dict[int, Branch], settings: Settings, *, exact: bool
    ) -> None:
        self.array, self.idle, self.settings, self.exact = array, idle, settings, exact
        self.place = box_place(array, settings)
        self.spans = np.linalg.norm(array.places - self.place, axis=1)
        self.driven = [feed for feed in range(len(array.currents)) if feed not in idle]
        self.switched = settings.directions > 1
        self.quarter_m = settings.line_wavelength_m(array.mhz) / 4
        self.ports = [self._loaded_port(feed) for feed in range(len(array.currents))]

    def partners(self, feed: int) -> list[int]:
        """The feed, and those whose place it takes when the beam is switched. They are fed alike."""
        return [feed, *(turn.feeds[feed] for turn in self.array.turns)]

    def farthest_m(self, feed: int) -> float:
        return float(self.spans[self.partners(feed)].max())

    def degrees(self, feed: int) -> int:
        """The fewest odd quarter waves that reach."""
        return 90 + 180 * max(math.ceil((self.farthest_m(feed) / self.quarter_m - 1) / 2 - 1e-9), 0)

    def forcing_volts(self, feed: int) -> complex:
        """At the start of the feed's line, were it lossless."""
        return complex(1j ** (self.degrees(feed) // 90) * self.settings.line_ohms * self.array.amperes[feed])

    def line(self, feed: int) -> Cable:
        span = None if self.array.positions is None else float(self.spans[feed])
        return self.settings.cable(self.array.mhz, self.degrees(feed), span_m=span)[0]

    def loading(self, feed: int) -> tuple[Part, ...]:
        """The part that tunes an element far from resonance, whose line would waste most of its power."""
        ohms = self.array.impedance.diagonal()[self.partners(feed)].mean()
        is_far = abs(ohms.imag) > max(ohms.real, MOST_UNTUNED_OHMS)
        return (Part("loading", False, float(-ohms.imag)),) if is_far else ()

    def delay(self, degrees: float, *, tuned: bool = False) -> tuple[Cable, ...]:
        """A line that stays in the box."""
        return self.settings.cable(self.array.mhz, degrees, stage="phasing", tuned=tuned)

    @cached_property
    def families(self) -> list[Junction]:
        """Each family's first node, in order of lag from the feed that leads."""
        amperes = self.array.amperes
        lags = np.round(np.angle(amperes[:, None] * amperes.conj(), deg=True), 3) % 360
        leader = min(self.driven, key=lambda feed: lags[feed, self.driven].max())
        families: list[list[int]] = []
        for feed in sorted(self.driven, key=lambda feed: lags[leader, feed]):
            kin = (
                each
                for each in families
                if _apart(amperes[feed] ** 2, amperes[each[0]] ** 2) < 2 * NEARLY_SAME
            )
            if family := next(kin, None):
                family.append(feed)
            else:
                families.append([feed])
        return [self._family(feeds) for feeds in families]

    def links(self, volts: complex, junction: Junction) -> list[Link]:
        """The L networks, some with a line behind them, that feed a node from a voltage; the best first."""
        found = (self._l_network(volts, junction, degrees) for degrees in (0, 180, *OTHER_DEGREES))
        return sorted(filter(None, found), key=lambda link: round(link.cost, 6))

    def network(self, roots: dict[str, Junction], hybrid: Hybrid | None = None) -> Network:
        """The network in which these nodes feed all others."""
        branches = {feed: self._idle_branch(feed) for feed in self.idle}
        trunks: list[Branch] = []
        waiting = list(roots.items())
        for name, junction in waiting:
            branches |= {
                feed: Branch((self.line(feed), *self.loading(feed)), name) for feed in junction.feeds
            }
            for ladder, other in junction.links:
                trunks.append(Branch(ladder, name, _letters(len(trunks))))
                waiting.append((trunks[-1].end, other))
        in_order = tuple(branches[feed] for feed in sorted(branches))
        network = Network(
            self.settings.layout,
            self.array.mhz,
            (),
            in_order,
            (float(self.place[0]), float(self.place[1])),
            tuple(trunks),
            hybrid,
            approximate=not self.exact,
            notes=(*self._reach_notes(), *self.loading_notes(), *self._loss_notes()),
        )
        return matched(network, self.array, self.settings)

    def _family(self, feeds: Sequence[int]) -> Junction:
        """Cable loss spoils the forcing a little, so an exact design may need L networks within a family."""
        nodes: list[Junction] = []
        for feed in feeds:
            port = self.line(feed).before(self.ports[feed])
            node = next((each for each in nodes if self._alike(each.volts, complex(port.volts))), None)
            if node is None:
                nodes.append(node := Junction(complex(port.volts)))
            node.feeds.append(feed)
            node.amperes += complex(port.amperes)
        first, *others = nodes
        for node in others:
            reversed_ = self.delay(180)[0].before(node.port)
            links = (
                [] if self._alike(first.volts, complex(reversed_.volts)) else self.links(first.volts, node)
            )
            first = first.feeding(
                links[0] if links else Link(self.delay(180), complex(reversed_.amperes)), node
            )
        return first

    def _alike(self, first: complex, second: complex) -> bool:
        return _apart(first, second) < SAME if self.exact else (first / second).real > 0

    def _l_network(self, volts: complex, junction: Junction, degrees: float) -> Link | None:
        """Lahlum's formulas. They fail for a load without conductance, and for voltages in phase."""
        line = self.delay(degrees)
        load = line[0].before(junction.port) if line else junction.port
        with np.errstate(all="ignore"):
            admittance, step = load.amperes / load.volts, volts / load.volts
            series = step.imag / admittance.real
            siemens = (1 - step.real) / series - admittance.imag
            amperes = load.amperes + 1j * siemens * load.volts
            stored = abs(series * amperes**2) + abs(siemens * load.volts**2)
            ohms = self.settings.line_ohms
            stored += math.radians(degrees) * (abs(load.volts) ** 2 / ohms + abs(load.amperes) ** 2 * ohms)
            cost = stored / (2 * self.array.power_w) + penalty(np.array([series, 1 / siemens])).sum()
        if not np.isfinite(cost) or abs(step.imag) < 1e-6 * abs(step):
            return None
        parts = [Part("phasing", False, float(series))]
        if abs(siemens) > 1e-6 * abs(admittance):
            parts.append(Part("phasing", True, float(-1 / siemens)))
        length_cost = degrees / 360 + _OTHER_LENGTH_COST * (degrees in OTHER_DEGREES)
        hard = any(not can_be_built(part, self.array.mhz) for part in parts)
        return Link((*parts, *line), complex(amperes), float(cost) + length_cost + _UNBUILDABLE_COST * hard)

    def _idle_branch(self, feed: int) -> Branch:
        """A switched feed keeps its line, and is terminated in the box."""
        if not self.switched:
            return self.idle[feed]
        line = self.line(feed)
        branch = termination(replace(line, db_per_m=0.0).before(self.ports[feed]), self.array)
        return replace(branch, ladder=(*branch.ladder, line, *self.loading(feed)))

    def _loaded_port(self, feed: int) -> Port:
        """The end of the feed's line."""
        port = self.array.port(feed)
        ohms = sum(part.impedance(self.settings.coil_q) for part in self.loading(feed))
        return Port(port.volts + ohms * port.amperes, port.amperes)

    def loading_notes(self) -> Iterator[str]:
        if any(map(self.loading, self.driven)):
            yield (
                "A part at the base tunes each element that is far from resonance. "
                "Adjust it as built, since a few ohms there move the currents."
            )

    def _reach_notes(self) -> Iterator[str]:
        feed = max(self.driven, key=self.farthest_m)
        if (degrees := self.degrees(feed)) > 90:
            needed = self.settings.velocity_factor * self.farthest_m(feed) / self.quarter_m
            yield (
                f"A quarter wave of this cable, {self.quarter_m:.2f} m, does not reach the "
                f"{self.farthest_m(feed):.2f} m from the box, which takes {degrees} degrees"
                + (f"; it would with a velocity factor over {needed:.3f}." if needed < 1 else ".")
            )

    def _loss_notes(self) -> Iterator[str]:
        if any(Branch(ladder).parts for family in self.families for ladder, _ in family.links):
            yield (
                "An L network between equal or opposite currents only corrects small errors, such as the "
                "cable's loss makes; exact = false, or --no-exact, leaves it out."
            )


def box_place(array: DrivenArray, settings: Settings) -> FloatArray:
    """East, north and up: on the ground at the transmitter, or else amid the feeds."""
    if settings.transmitter_m and array.positions is not None:
        return np.array([*settings.transmitter_m, 0.0])
    return array.places.mean(axis=0)


def matched(network: Network, array: DrivenArray, settings: Settings) -> Network:
    """A network that has no match yet, with an L match."""
    ohms = analyse(replace(network, coil_q=settings.coil_q), [array.carrier]).input_ohms[0, 0]
    return replace(network, match=l_match(complex(ohms), settings.matched_ohms))


def _apart(first: complex, second: complex) -> float:
    return abs(first - second) / max(abs(first), abs(second))


def _letters(index: int) -> str:
    """A to Z, then AA, as a spreadsheet's columns."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
