"""NEC acts on the cards after GE in their order. This follows it, to find what each run is of."""

from collections.abc import Sequence
from typing import NamedTuple

from dialects.errors import Place
from mininec.files.contents import DEFAULT_MHZ
from mininec.files.limits import check_count, check_runs
from mininec.files.nec.cards import EXECUTE, Card
from mininec.files.nec.ground import GroundCards, read_ground
from mininec.files.nec.requests import read_frequencies
from mininec.model import Ground

MAX_CARDS_RUN = 1_000_000  # sources, loads and lines, summed over the runs
_GROUPS = {"EX": "EX", "LD": "LD", "IS": "IS", "TL": "TL and NT", "NT": "TL and NT"}
_LEAVE_GROUP_OPEN = ("PL", "PQ", "PT", "Z0", "ZO")


class DeckRun(NamedTuple):
    """All that the deck asks of one set of sources, loads, lines and ground."""

    circuit: tuple[Card, ...]
    ground: Ground | None
    ground_card: Card | None
    frequencies_mhz: tuple[float, ...]
    requests: list[Card]
    place: Place  # of the first card that runs it
    warnings: list[str]


class _Setting:
    """The cards in force, and each request made of them with its FR card."""

    def __init__(self, circuit: tuple[Card, ...], ground: GroundCards, place: Place) -> None:
        self.circuit, self.ground, self.place = circuit, ground, place
        self.asked: list[tuple[Card | None, Card | None]] = []


def read_runs(control: Sequence[Card], *, nec5: bool) -> tuple[list[DeckRun], list[str]]:
    """The runs of the cards from GE on, and warnings. Runs that differ only in FR or requests are one."""
    reader = _Reader(control)
    merged: dict[object, tuple[DeckRun, dict[Card, None]]] = {}
    for setting in reader.settings:
        values = tuple((card.name, card.fields, card.percent) for card in setting.circuit)
        modes = [_mode(request) for request, _ in setting.asked]
        usual = next((mode for mode in modes if mode is not None), None)
        runs_by_mode = {}
        for mode, (request, sweep) in zip(modes, setting.asked, strict=True):
            if mode not in runs_by_mode:
                ground, notes = read_ground(setting.ground, usual if mode is None else mode, nec5=nec5)
                place = request.place if request else setting.place
                new = DeckRun(setting.circuit, ground, setting.ground.first, (), [], place, [])
                runs_by_mode[mode] = merged.setdefault((values, ground), (new, {}))
                runs_by_mode[mode][0].warnings.extend(notes)
            run, sweeps = runs_by_mode[mode]
            run.requests.extend([request] if request else [])
            sweeps.update({sweep: None} if sweep else {})
    runs = [
        run._replace(frequencies_mhz=read_frequencies(list(sweeps)) or (DEFAULT_MHZ,))
        for run, sweeps in merged.values()
    ]
    return runs, reader.warnings


def _mode(request: Card | None) -> int | None:
    """Which ground a far field is to have, if the card asks for one."""
    if request and request.name == "RP" and request.real(0) != 1:
        return round(request.real(0))
    return 0 if request and request.name == "XQ" and request.real(0) else None


class _Reader:
    def __init__(self, control: Sequence[Card]) -> None:
        self.settings: list[_Setting] = []
        self.warnings: list[str] = []
        self._groups: dict[str, list[Card]] = {group: [] for group in _GROUPS.values()}
        self._open: str | None = None  # the group that a card would add to, and not replace
        self._unused: set[str] = set()  # groups that no run has had yet
        self._ground = GroundCards(control[0])
        self._changed: Card | None = control[0]  # the first card to change the setting since it last ran
        self._first_sweep = next((card for card in control if card.name == "FR"), None)
        self._sweep: Card | None = None
        self._new_sweeps: list[Card] = []
        self._waiting: list[Card] = []
        self._cards_run = 0
        for card in control[1:]:
            self._take(card)
        self._finish(control[-1])

    def _take(self, card: Card) -> None:
        if card.name in _GROUPS:
            self._add(card)
        elif card.name in ("GN", "GD"):
            self._ground = self._ground.after(card)
            self._changed = self._changed or card
        elif card.name == "FR":
            self._sweep = card
            self._new_sweeps.append(card)
        elif card.name in EXECUTE:
            self._waiting.append(card)
            # In a sweep, a near field waits for the next RP or XQ.
            waits = card.name in ("NE", "NH") and self._sweep and self._sweep.real(1) > 1
            if self._groups["EX"] and not waits and (self._sweep or not self._first_sweep):
                self._run(card)
            elif self._groups["EX"] and not waits and len(self._waiting) == 1:
                self.warnings.append(
                    card.note(f"{card.name} waits for the FR card; NEC would run it at {DEFAULT_MHZ} MHz")
                )
        if card.name not in _LEAVE_GROUP_OPEN:
            self._open = _GROUPS.get(card.name)

    def _add(self, card: Card) -> None:
        name = _GROUPS[card.name]
        group = self._groups[name]
        clears = _clears(card)
        if group and name != self._open and name in self._unused and not clears:
            self.warnings.append(
                card.note(
                    f"as in NEC, this card starts a new group, which drops the {name} cards from line "
                    f"{group[0].place.line}; to keep them all, put them next to one another"
                )
            )
        if name != self._open or clears:
            group.clear()
        if not clears:
            group.append(card)
        self._unused.add(name)
        self._changed = self._changed or card

    def _run(self, card: Card) -> None:
        if self._changed:
            if self._ground.mhz is None:
                mhz = self._sweep.real(4) if self._sweep else DEFAULT_MHZ
                self._ground = self._ground._replace(mhz=mhz)
            circuit = tuple(card for group in self._groups.values() for card in group)
            self._cards_run += len(circuit)
            check_runs(len(self.settings) + 1, card.place)
            check_count(self._cards_run, MAX_CARDS_RUN, "cards in all runs", "split the deck", card.place)
            self.settings.append(_Setting(circuit, self._ground, card.place))
        self.warnings += [
            skipped.note("this FR card is solved too, though in NEC the next would replace it")
            for skipped in self._new_sweeps[:-1][:1]
        ]
        requests: list[Card | None] = [*self._waiting] or [None]
        asked = self.settings[-1].asked
        asked += [(requests[-1], sweep) for sweep in self._new_sweeps[:-1]]
        asked += [(request, self._sweep) for request in requests]
        self._changed, self._waiting, self._new_sweeps, self._unused = None, [], [], set()

    def _finish(self, last: Card) -> None:
        """NEC needs a card to start a run, but its front ends add that themselves."""
        late = self._changed or next(iter(self._new_sweeps), None)
        if late and self.settings and not self._waiting:
            how = "as another run" if self._changed else "too"
            self.warnings.append(
                late.note(f"{late.name} follows the last run, so NEC would ignore it; it is solved {how}")
            )
        if late or self._waiting:
            self._run(last)


def _clears(card: Card) -> bool:
    """`LD -1` and `TL 0 -1` do. In NEC-5 a line may start at segment -1, but that has a second end."""
    if card.name in ("TL", "NT"):
        return card.real(1) == -1 and not card.real(3)
    return card.name != "EX" and card.real(0) == -1
