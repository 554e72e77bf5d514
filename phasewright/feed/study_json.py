"""Moved."""

from phasewright.feed.outputs.study_json import study_data

__all__ = ["study_data"]
