"""What the dialogue tells whoever runs it."""

from dialects.errors import Place
from mininec.engines.interface.layout import LaidWire, Layout
from mininec.engines.interface.typed_model import Change, NearFieldRequest, PatternRequest, TypedModel

CONSOLE, PRINTER, DISK = "C", "P", "D"


class Listener:
    """This one does nothing, so a dialogue with it only reads. Subclasses compute and report."""

    def begin(self, device: str, file_name: str | None) -> None:
        """The report's destination is known."""

    def write(self, *lines: str) -> None:
        """Lines of the report that repeat an answer or head a section."""

    def warn(self, message: str) -> None:
        pass

    def show_wavelength(self, mhz: float, place: Place) -> None:
        pass

    def show_wire(self, wire: LaidWire) -> None:
        pass

    def show_pulses(self, layout: Layout) -> None:
        pass

    def change(self, problem: TypedModel, change: Change) -> None:
        pass

    def solve(self, command: str, place: Place) -> float:
        """The menu's command C, P or N needs the currents. Returns the input power in watts."""
        return 0.0

    def show_currents(self, place: Place) -> None:
        pass

    def save_currents(self, file_name: str) -> None:
        pass

    def show_pattern(self, request: PatternRequest) -> None:
        pass

    def show_near_field(self, request: NearFieldRequest) -> None:
        pass
