"""A study's files."""

from dataclasses import astuple

from dialects.shell.formats import to_csv
from mininec.model import Model
from phasewright.feed.outputs.spice import write_spice
from phasewright.feed.ratings import PartRating
from phasewright.feed.study import Study

# The files that only some layouts have.
OPTIONAL_FILES = ("feed.nec", "lines.csv", "relays.csv")


def feed_files(study: Study, title: str, model: Model | None) -> dict[str, str]:
    """Each file by name. `model` has a source at each feed, and the feeds' loss as loads."""
    rows = (
        [float(f"{cell:.5g}") if isinstance(cell, float) else cell for cell in astuple(part)]
        for part in study.ratings.parts
    )
    return {
        "feed.cir": write_spice(study.network, title),
        "parts.csv": to_csv(list(PartRating.__dataclass_fields__), rows),
    }
