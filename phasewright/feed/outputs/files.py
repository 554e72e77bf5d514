"""A study's files."""

from collections.abc import Sequence
from dataclasses import astuple, fields, replace

from dialects.shell.formats import to_csv
from mininec.files.nec_writer import write_nec
from mininec.model import Model
from phasewright.feed.layouts import COAX_LAYOUTS
from phasewright.feed.outputs.nec import fed_model
from phasewright.feed.outputs.spice import write_spice
from phasewright.feed.ratings import LineRating, PartRating
from phasewright.feed.study import Study

# The files that only some layouts have.
OPTIONAL_FILES = ("feed.nec", "lines.csv", "relays.csv")


def feed_files(study: Study, title: str, model: Model | None) -> dict[str, str]:
    """Each file by name. `model` has a source at each feed, and the feeds' loss as loads."""
    files = {
        "feed.cir": write_spice(study.network, title),
        "parts.csv": _csv(PartRating, study.ratings.parts),
    }
    if study.settings.layout in COAX_LAYOUTS:
        files["lines.csv"] = _csv(LineRating, study.ratings.lines)
        if model:
            files["feed.nec"] = write_fed_deck(study, model)
    if study.switch_positions:
        header, *rows = study.relay_table
        files["relays.csv"] = to_csv(header, rows)
    return files


def write_fed_deck(study: Study, model: Model) -> str:
    fed = fed_model(model, study.network, study.array.power_w / study.efficiency)
    remark = f"With its {study.network.layout} feed network. NT cards hold at {study.array.mhz:g} MHz only."
    return write_nec(replace(fed, title=f"{model.title.rstrip('.')}. {remark}".lstrip(". ")))


def _csv(kind: type[PartRating | LineRating], ratings: Sequence[PartRating | LineRating]) -> str:
    rows = (
        [float(f"{cell:.5g}") if isinstance(cell, float) else cell for cell in astuple(each)]
        for each in ratings
    )
    return to_csv([field.name for field in fields(kind)], rows)
