"""The one way out: files are replaced whole or not at all, and never the input."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TextIO

from dialects.errors import OutputError, Place

Inputs = Iterable[str | Path | None]
Files = Mapping[str | Path, str | bytes] | Iterable[tuple[str | Path, str | bytes]]


def warn(message: str) -> None:
    say(f"warning: {message}")


def say(line: str) -> None:
    """A line on standard error. If nobody listens there, the run goes on."""
    if sys.stderr:
        try:
            print(line, file=sys.stderr, flush=True)
        except OSError:
            silence(sys.stderr)


def silence(stream: TextIO) -> None:
    """Python flushes a broken stream again as it exits, and would complain of the same fault."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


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


def write_files(files: Files, inputs: Inputs, remove: Callable[[], Iterable[Path]] = tuple) -> None:
    """Write several files, `-` being standard output. All are replaced, or none.

    `remove` lists the files to remove in the same step. It is called once no other run can write there.
    Give pairs, not a mapping, where users choose the names: a name used twice is then refused.
    """
    contents = list(files.items() if isinstance(files, Mapping) else files)
    protect_inputs([name for name, _ in contents], inputs)
    changes: dict[Path, bytes] = {}
    names: dict[object, str | Path] = {}
    name: str | Path = ""
    try:
        for name, content in contents:
            if str(name) != "-" and (target := _target(Path(name), _encoded(content))):
                if target in changes:
                    raise OutputError("is named for two outputs; give each its own name", Place(str(name)))
                changes[target], names[target] = _encoded(content), name
        if changes:
            from dialects.shell.replacing import replace_together

            replace_together(changes, remove)
    except BrokenPipeError:
        raise
    except OSError as error:
        advice = "; if it is open in another program, close it" if isinstance(error, PermissionError) else ""
        place = Place(str(names.get(error.filename, error.filename or name)))
        raise OutputError(f"cannot be written: {error.strerror}{advice}", place) from None
    for name, content in contents:
        if str(name) == "-":
            write_stdout(content)


def protect_inputs(outputs: Iterable[str | Path | None], inputs: Inputs) -> None:
    """Refuse an output that is an input under any name, a redirected standard input included."""
    read = _identities(0).union(*(_identities(path) for path in inputs if path and str(path) != "-"))
    for path in outputs:
        if path and str(path) != "-" and read & _identities(path, as_redirected=True):
            raise OutputError("is an input of this run; choose another name for the output", Place(str(path)))


def _identities(file: str | Path | int, as_redirected: bool = False) -> set[object]:
    try:
        status = os.fstat(file) if isinstance(file, int) else Path(file).stat()
    except OSError:
        return set()
    if not stat.S_ISREG(status.st_mode):
        return set()
    if status.st_ino:
        return {(status.st_dev, status.st_ino)}
    # WebDAV and sshfs-win number no file. A name tells them apart, and standard input has only its stamp.
    stamp = ("stamp", status.st_size, status.st_mtime_ns)
    if isinstance(file, int):
        return {stamp}
    return {os.path.normcase(os.path.realpath(file)), *[stamp] * as_redirected}


def _target(path: Path, data: bytes) -> Path | None:
    """The file to replace. A device or a named pipe cannot be replaced, and is written at once."""
    if path.exists() and not path.is_file():
        path.write_bytes(data)
        return None
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise OutputError("cannot be written: it is read-only", Place(str(path)))
    return target


def _encoded(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else content.encode("utf-8", errors="replace")
