"""The list of the shipped inputs and goldens, so that a lost or ruined one fails a check.

`python -m phasewright.regression.manifest` writes the list anew, in the form that sha256sum reads.
"""

import hashlib
from pathlib import Path

from phasewright.shipped_files import HOME

MANIFEST = "golden_outputs/SHA256SUMS"


def listed_files() -> dict[str, str]:
    """Each file's digest, by its path from HOME. Empty if the list itself is lost or unreadable."""
    try:
        lines = (HOME / MANIFEST).read_text(encoding="utf-8").splitlines()
        return {name: digest for digest, name in map(str.split, lines)}
    except (OSError, ValueError):
        return {}


def present_files() -> dict[str, str]:
    paths = (path for top in ("golden_outputs", "legacy_inputs") for path in (HOME / top).glob("*/*"))
    return {
        path.relative_to(HOME).as_posix(): _digest(path)
        for path in sorted(paths)
        if path.is_file() and path.name != "README.md"
    }


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


if __name__ == "__main__":
    listing = "".join(f"{digest}  {name}\n" for name, digest in present_files().items())
    (HOME / MANIFEST).write_bytes(listing.encode())
