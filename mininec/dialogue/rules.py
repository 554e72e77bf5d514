"""How strictly the answers are taken."""

from dataclasses import dataclass

from mininec.modern.validation import MAX_PORTS, MAX_UNKNOWNS


@dataclass(frozen=True)
class Limits:
    wires: int
    pulses: int
    media: int
    sources: int
    loads: int
    load_order: int


ORIGINAL_LIMITS = Limits(wires=50, pulses=50, media=6, sources=50, loads=11, load_order=8)
MODERN_LIMITS = Limits(MAX_UNKNOWNS, MAX_UNKNOWNS, media=100, sources=MAX_PORTS, loads=32767, load_order=30)
MAX_DIRECTIONS = 500_000
MAX_NEAR_POINTS = 50_000
MAX_REFUSALS = 1000


@dataclass(frozen=True)
class Rules:
    modern: bool  # numbers in double precision, and ends that just miss are joined
    limits: Limits
    lower_case: bool | None  # whether it is accepted; None leaves that to the case of the first answer

    def limit(self, most: int) -> str:
        """For a message."""
        return f"the limit is {most:,}" + ("" if self.modern else " without --modern")
