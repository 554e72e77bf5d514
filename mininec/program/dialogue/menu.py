"""The whole dialogue: the opening questions, then the menu until Q."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from mininec.engines.interface.layout import Layout, TypedWire
from mininec.engines.interface.typed_model import Change, TypedModel
from mininec.program.dialogue.circuit import ask_loads, ask_sources
from mininec.program.dialogue.console import Console
from mininec.program.dialogue.environment import ask_environment, ask_frequency
from mininec.program.dialogue.fields import ask_near_field, ask_pattern, ask_to_save_currents
from mininec.program.dialogue.geometry import AbortError, ask_geometry
from mininec.program.dialogue.listener import CONSOLE, DISK, PRINTER
from mininec.program.report.headings import STARS, heading

_MENU = (
    "",
    heading("    MININEC MENU    "),
    "   G - CHANGE GEOMETRY     C - COMPUTE/DISPLAY CURRENTS",
    "   E - CHANGE ENVIRONMENT  P - COMPUTE FAR-FIELD PATTERNS",
    "   X - CHANGE EXCITATION   N - COMPUTE NEAR-FIELDS",
    "   L - CHANGE LOADS",
    "   F - CHANGE FREQUENCY    Q - QUIT",
    STARS * 3,
)
_REDO_GEOMETRY = (
    "",
    "                        **** WARNING ****",
    "REDO GEOMETRY TO ENSURE PROPER GROUND CONNECTION/DISCONNECTION",
    "",
)
_LEAST_LINES_OF_CURRENTS = 12  # the source data and the headings
_LAST_LINES = {CONSOLE: (" ",), PRINTER: ("\f",), DISK: ()}


def converse(console: Console, stored: Sequence[TypedWire] = ()) -> None:
    """Ask every question, telling the console's listener. `stored` are the wires of MININEC.INP."""
    device = console.choice("OUTPUT TO CONSOLE, PRINTER, OR DISK (C/P/D)? ", "the output device", "CPD")
    console.listener.begin(device, console.file_name("FILENAME (NAME.OUT)? ") if device == DISK else None)
    console.echoes = device != CONSOLE
    if device == CONSOLE:
        console.say("")
    menu = _Menu(console, TypedModel(ask_frequency(console), ask_environment(console), Layout()))
    with suppress(AbortError):
        menu.enter_antenna(stored)
        menu.run()
    console.write(*_LAST_LINES[device])


class _Menu:
    def __init__(self, console: Console, problem: TypedModel) -> None:
        self.console = console
        self.listener = console.listener
        self._change(problem, Change.FREQUENCY)

    def run(self) -> None:
        commands = {
            "G": self._geometry,
            "E": self._environment,
            "X": self._sources,
            "L": self._loads,
            "F": self._frequency,
            "C": self._currents,
            "P": self._pattern,
            "N": self._near_field,
        }
        while True:
            self.console.say(*_MENU)
            letter = self.console.letter("   COMMAND ? ", "the next command", "".join(commands) + "Q")
            if letter == "Q":
                return
            if letter:
                commands[letter]()

    def enter_antenna(self, stored: Sequence[TypedWire] = ()) -> None:
        old = self.problem
        layout = ask_geometry(self.console, old.ground is not None, stored)
        if layout is None:
            self._change(replace(old, wires_listed=False), Change.ENVIRONMENT)
            return
        self._change(TypedModel(old.mhz, old.ground, layout), Change.GEOMETRY)
        if layout.pulses:
            self._sources()
            self._loads()

    def _change(self, problem: TypedModel, change: Change) -> None:
        self.problem = problem
        self.listener.change(problem, change)

    def _geometry(self) -> None:
        self.problem = replace(self.problem, ground=ask_environment(self.console))
        self.enter_antenna()

    def _environment(self) -> None:
        self.console.say(*_REDO_GEOMETRY)
        self._change(replace(self.problem, ground=ask_environment(self.console)), Change.ENVIRONMENT)

    def _sources(self) -> None:
        feeds = ask_sources(self.console, len(self.problem.layout.pulses))
        self._change(replace(self.problem, feeds=feeds), Change.SOURCES)

    def _loads(self) -> None:
        loads = ask_loads(self.console, len(self.problem.layout.pulses))
        self._change(replace(self.problem, loads=loads), Change.LOADS)

    def _frequency(self) -> None:
        self.console.say("")
        self._change(replace(self.problem, mhz=ask_frequency(self.console)), Change.FREQUENCY)

    def _currents(self) -> None:
        self.console.reserve_lines(_LEAST_LINES_OF_CURRENTS + len(self.problem.layout.pulses))
        self.listener.solve("C", self.console.place)
        self.listener.show_currents(self.console.place)
        if name := ask_to_save_currents(self.console):
            self.listener.save_currents(name)

    def _pattern(self) -> None:
        watts = self.listener.solve("P", self.console.place)
        self.listener.show_pattern(ask_pattern(self.console, watts))

    def _near_field(self) -> None:
        watts = self.listener.solve("N", self.console.place)
        self.listener.show_near_field(ask_near_field(self.console, watts))
