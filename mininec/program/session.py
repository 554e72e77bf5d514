"""One run of MININEC: the dialogue asks, an engine computes, and the report grows in memory."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from dialects.basic.printing import line
from dialects.errors import InputError, Place, concerning
from dialects.shell.answers import Answers
from dialects.shell.clock import Clock
from mininec.engines.interface.layout import LaidWire, Layout
from mininec.engines.interface.results import Drive, Engine, WireCurrents
from mininec.engines.interface.typed_model import Change, NearFieldRequest, PatternRequest, TypedModel
from mininec.program.dialogue.listener import CONSOLE, Listener
from mininec.program.dialogue.rules import MAX_REPORT_LINES, REPORT_TOO_LONG
from mininec.program.report import currents, fields, json_results
from mininec.program.report.geometry import pulse_table, wire_table
from mininec.program.report.headings import banner, duration

_DONE = " 100 % COMPLETE - APPROX TIME REMAINING 0:00"


class Session(Listener):
    """`screen`, if given, takes the report of device C line by line, between the questions."""

    def __init__(
        self, engine: Engine, answers: Answers, clock: Clock, screen: Callable[[str], None] | None = None
    ) -> None:
        self.report: list[str] = []
        self.report_name: str | None = None
        self.saved: dict[str, list[str]] = {}
        self.solutions: list[json_results.Entry] = []
        self._engine = engine
        self._answers = answers
        self._clock = clock
        self._screen = screen
        self._warnings: dict[str, None] = {}
        self._mhz = 0.0
        self._factored = False
        self._drive: Drive | None = None
        self._currents: list[WireCurrents] = []

    @property
    def warnings(self) -> list[str]:
        return list(self._warnings)

    @property
    def on_screen(self) -> bool:
        return self._screen is not None

    def begin(self, device: str, file_name: str | None) -> None:
        self.report_name = file_name
        if device != CONSOLE:
            self._screen = None
        self.write(*banner(self._clock.now()))

    def write(self, *lines: str) -> None:
        self.report += lines
        if len(self.report) > MAX_REPORT_LINES:
            raise InputError(REPORT_TOO_LONG)
        if self._screen:
            self._screen("".join(text + "\n" for text in lines))

    def warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings[message] = None
            self._answers.say(f"warning: {message}")

    def show_wavelength(self, mhz: float, place: Place) -> None:
        with self._computing(place):
            self.write(line("    WAVE LENGTH = ", self._engine.wavelength(mhz), " METERS"))

    def show_wire(self, wire: LaidWire) -> None:
        self.write(*wire_table(wire))

    def show_pulses(self, layout: Layout) -> None:
        with self._computing(layout.wires[-1].typed.place):
            self.write(*pulse_table(layout, self._engine.pulse_positions(layout)))

    def change(self, problem: TypedModel, change: Change) -> None:
        self._mhz = problem.mhz
        if self._engine.change(problem, change):
            self._factored = False
        if change is Change.SOURCES or not self._factored:
            self._drive = None

    def solve(self, command: str, place: Place) -> float:
        solved = self._drive is not None
        if self._drive is None:
            with self._computing(place):
                if not self._factored:
                    self._fill_and_factor(for_near_field=command == "N")
                self._drive = self._engine.drive()
            self.solutions.append(json_results.solution_entry(self._mhz, self._drive))
        if command == "C" or not solved:
            self.write(*currents.source_data(self._drive))
        return self._drive.watts

    def show_currents(self, place: Place) -> None:
        with self._computing(place):
            self._currents = self._engine.currents()
        self.write(*currents.current_data(self._currents))
        self.solutions[-1]["wires"] = json_results.wire_entries(self._currents)

    def save_currents(self, file_name: str) -> None:
        self.saved[file_name] = currents.saved_currents(self._currents, self.solutions[-1]["power_w"])

    def show_pattern(self, request: PatternRequest) -> None:
        with self._computing(request.place):
            pattern = self._engine.pattern(request)
        self.write(*fields.pattern_data(pattern))
        self.solutions[-1]["patterns"].append(json_results.pattern_entry(pattern))
        if request.save_as:
            self.saved[request.save_as] = fields.saved_pattern(pattern)

    def show_near_field(self, request: NearFieldRequest) -> None:
        with self._computing(request.place):
            field = self._engine.near_field(request)
        self.write(*fields.near_field_data(field))
        self.solutions[-1]["near_fields"].append(json_results.near_field_entry(field))
        if request.save_as:
            self.saved[request.save_as] = fields.saved_near_field(field)

    def _fill_and_factor(self, for_near_field: bool) -> None:
        say = self._answers.say
        say("\nBEGIN MATRIX FILL")
        start = self._clock.seconds()
        self._engine.fill(for_near_field)
        filled = self._clock.seconds()
        say("MATRIX FILL  " + _DONE)
        # On the original's screen, the report's blank line only ends the line of progress.
        self.write(*([] if self._screen else [" "]), f"FILL MATRIX  : {duration(filled - start)}")
        self._engine.factor()
        say(("\n" if self._screen else "") + "FACTOR MATRIX" + _DONE)
        self.write(f"FACTOR MATRIX: {duration(self._clock.seconds() - filled)}")
        self._factored = True

    @contextmanager
    def _computing(self, place: Place) -> Iterator[None]:
        """Gather the engine's warnings, and give an error that has no line the line of the command."""
        with concerning(place):
            yield
        for message in self._engine.warnings:
            self.warn(message)
        self._engine.warnings.clear()
