"""Pictures as files: the formats on offer, and the same bytes on every run."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from dialects.errors import unexpected

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# For each format, the metadata to leave out because it changes between runs.
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def plot_format(path: str | Path) -> str:
    """The format that a file's name asks for. Call it before computing, so a wrong name costs nothing."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _UNDATED:
        raise unexpected("the name of the plot to end in .png, .svg or .pdf", str(path), None)
    return suffix


def figure_bytes(figure: "Figure", path: str | Path) -> bytes:
    """The content of the file that `path` names, for `dialects.shell.output` to write."""
    from dialects.shell.look import look

    kind = plot_format(path)
    content = io.BytesIO()
    with look():
        figure.savefig(content, format=kind, metadata=_UNDATED[kind])
    return content.getvalue()
