"""The date, time and durations that a report prints, real or frozen."""

import os
import time
from dataclasses import dataclass
from datetime import UTC, datetime

from dialects.errors import unexpected


@dataclass(frozen=True)
class Clock:
    frozen_at: datetime | None = None

    def now(self) -> datetime:
        return self.frozen_at or datetime.now()

    def seconds(self) -> float:
        """A stopwatch reading. A frozen clock stands still, so every duration is zero."""
        return 0.0 if self.frozen_at else time.monotonic()


def read_clock(option: str | None) -> Clock:
    """The clock that `--clock`, else SOURCE_DATE_EPOCH, asks for."""
    if option is not None:
        try:
            return Clock(datetime.fromisoformat(option.strip()))
        except ValueError:
            raise unexpected('--clock as 1986-11-26 or "1986-11-26 12:00:00"', option, None) from None
    if epoch := os.environ.get("SOURCE_DATE_EPOCH"):
        try:
            return Clock(datetime.fromtimestamp(int(epoch), UTC))
        except (ValueError, OverflowError, OSError):
            raise unexpected("SOURCE_DATE_EPOCH as whole seconds since 1970", epoch, None) from None
    return Clock()
