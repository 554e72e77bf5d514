"""The one way out: files are replaced whole or not at all, and never the input."""

import os
import stat
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from dialects.errors import OutputError, Place

Inputs = Iterable[str | Path | None]
Files = Mapping[str | Path, str | bytes] | Iterable[tuple[str | Path, str | bytes]]


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr, flush=True)


def write_stdout(content: str | bytes) -> None:
    """Write bytes as they are, and text as UTF-8 with LF, whatever the locale."""
    if sys.stdout is None:
        raise OutputError("standard output is closed")
    sys.stdout.flush()
    # An unbuffered stream may take only a part.
    rest = memoryview(_encoded(content))
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def write_file(path: str | Path | None, content: str | bytes, inputs: Inputs) -> None:
    """Write one file, or standard output for `-` or None. `inputs` are the files that this run read."""
    write_files({"-" if path is None else path: content}, inputs)


def write_files(files: Files, inputs: Inputs) -> None:
    """Write several files, `-` being standard output. None is replaced until all are on disk.

    Give pairs, not a mapping, where users choose the names: a name used twice is then refused.
    """
    contents = list(files.items() if isinstance(files, Mapping) else files)
    protect_inputs([name for name, _ in contents], inputs)
    staged: dict[Path, Path] = {}
    name: str | Path = ""
    try:
        for name, content in contents:
            if str(name) != "-":
                _stage(Path(name), _encoded(content), staged)
        for draft, name in staged.items():
            draft.replace(name)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot be written: {error.strerror}", Place(str(name))) from None
    finally:
        for draft in staged:
            with suppress(OSError):
                draft.unlink()
    for name, content in contents:
        if str(name) == "-":
            write_stdout(content)


def protect_inputs(outputs: Iterable[str | Path | None], inputs: Inputs) -> None:
    """Refuse an output that is an input under any name, a redirected standard input included."""
    read = {_identity(path) for path in inputs if path is not None and str(path) != "-"} | {_identity(0)}
    for path in outputs:
        if path is not None and str(path) != "-" and _identity(path) in read - {None}:
            raise OutputError("is an input of this run; choose another name for the output", Place(str(path)))


def _identity(file: str | Path | int) -> tuple[int, int] | None:
    try:
        status = os.fstat(file) if isinstance(file, int) else Path(file).stat()
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _stage(path: Path, data: bytes, staged: dict[Path, Path]) -> None:
    if path.exists() and not path.is_file():
        path.write_bytes(data)  # A device or a named pipe cannot be replaced.
        return
    target = Path(os.path.realpath(path))
    if target in staged.values():
        raise OutputError("is named for two outputs; give each its own name", Place(str(path)))
    if target.exists() and not os.access(target, os.W_OK):
        raise OutputError("cannot be written: it is read-only", Place(str(path)))
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    staged[draft] = target
    with draft.open("xb") as file:
        file.write(data)
    if target.exists():
        draft.chmod(stat.S_IMODE(target.stat().st_mode))


def _encoded(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else content.encode("utf-8", errors="replace")
