"""How many of each thing the two engines take."""

from dataclasses import dataclass

from mininec.engines.modern.validation import MAX_PORTS, MAX_UNKNOWNS


@dataclass(frozen=True)
class Limit:
    original: int
    modern: int

    def of(self, modern: bool) -> int:
        return self.modern if modern else self.original


WIRES = PULSES = Limit(50, MAX_UNKNOWNS)
MEDIA = Limit(6, 100)
SOURCES = Limit(50, MAX_PORTS)
LOADS = Limit(11, 32767)
LOAD_ORDER = Limit(8, 30)
