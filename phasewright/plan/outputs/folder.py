"""The folder of results, which holds one run's files at a time."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from dialects.errors import OutputError, Place
from dialects.shell.output import write_files
from phasewright.feed.outputs.files import OPTIONAL_FILES

# The files that some runs do not write. A plan.json that lists no files knew only the first kind.
_FIRST_OPTIONAL = re.compile(r"report\.html|array\.mininec|array\.s\d+p")
_OPTIONAL = (
    "feed.cir",
    "parts.csv",
    "station.toml",
    "contours.geojson",
    "neighbours.geojson",
    *OPTIONAL_FILES,
)


def check_folder(folder: Path) -> None:
    """Refuse now what would fail after a long search."""
    nearest = next((path for path in (folder, *folder.parents) if path.exists()), Path())
    if not nearest.is_dir():
        raise OutputError("is a file; --out needs a folder", Place(str(nearest)))
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise OutputError("cannot be written: permission denied", Place(str(nearest)))


def write_folder(folder: Path, files: Mapping[str, str], inputs: Sequence[str]) -> list[str]:
    """Replace an earlier run's files with these, or change nothing. Warns of look-alikes from elsewhere."""
    read = {Path(name).resolve() for name in inputs}

    def others() -> list[Path]:
        found = (
            path
            for path in folder.iterdir()
            if path.name in _OPTIONAL or _FIRST_OPTIONAL.fullmatch(path.name)
        )
        return sorted(path for path in found if path.name not in files and path.resolve() not in read)

    def stale() -> list[Path]:
        return _written_before(folder, others())

    folder.mkdir(parents=True, exist_ok=True)
    write_files([(folder / name, content) for name, content in files.items()], inputs, remove=stale)
    names = ", ".join(path.name for path in others())
    return [f"not from this run, and left as found in {folder}: {names}"] if names else []


def _written_before(folder: Path, paths: list[Path]) -> list[Path]:
    """Those of the paths that the folder's plan.json owns to. A file of the user's is never removed."""
    try:
        listed = json.loads((folder / "plan.json").read_bytes()).get("files") if paths else []
    except (OSError, ValueError, AttributeError, RecursionError):
        return []
    if not isinstance(listed, list):
        return [path for path in paths if _FIRST_OPTIONAL.fullmatch(path.name)]
    return [path for path in paths if path.name in listed]
