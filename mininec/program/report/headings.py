"""The banner, section headings and durations."""

from datetime import datetime

from dialects.basic.printing import Tab, line

STARS = "*" * 20


def heading(title: str) -> str:
    return STARS + title + STARS


def banner(now: datetime) -> list[str]:
    rule = line(Tab(20), STARS * 2)
    return [
        rule,
        line(Tab(22), "MINI-NUMERICAL ELECTROMAGNETICS CODE"),
        line(Tab(36), "MININEC"),
        line(Tab(24), f"{now:%m-%d}-{now.year:04}", Tab(48), f"{now:%H:%M:%S}"),
        rule,
    ]


def duration(seconds: float) -> str:
    """M:SS, or H:MM:SS from an hour."""
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
