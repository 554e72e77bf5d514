"""How strictly the answers are taken."""

from dataclasses import dataclass

from mininec.engines.interface.limits import Limit

MAX_DIRECTIONS = 500_000
MAX_NEAR_POINTS = 50_000
MAX_REPORT_LINES = 2_000_000
MAX_REFUSALS = 1000

REPORT_TOO_LONG = f"the report would exceed {MAX_REPORT_LINES:,} lines; divide the work into several runs"


@dataclass(frozen=True)
class Rules:
    modern: bool  # numbers in double precision, and ends that just miss are joined
    large_counts: bool  # whether a count over the original's limit is accepted, or asked for again
    lower_case: bool | None  # whether it is accepted; None leaves that to the case of the first answer

    def objection(self, count: float, limit: Limit) -> str | None:
        """Why a count is refused, if it is."""
        if count <= limit.of(self.large_counts):
            return None
        if not self.modern:
            return f"the limit is {limit.original} without --modern"
        if count > limit.modern:
            return f"the limit is {limit.modern:,}"
        return f"the original's limit is {limit.original}, and the next line reads as a correction"
