"""Replacing several files as one step: all of them or none, and one run at a time."""

import os
import signal
import stat
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_WINDOWS_LOCK = ".phasewright.lock"
_LOCK_SECONDS = 30


def replace_together(files: Mapping[Path, bytes], remove: Callable[[], Iterable[Path]]) -> None:
    """An OSError names the file at fault, and then nothing has changed."""
    with _signals_deferred() as caught, ExitStack() as clean_up:
        drafts: dict[Path, Path | None] = {}
        for target, data in files.items():
            with _naming(target):
                drafts[target] = _draft(target, data, clean_up)
        if caught:
            return
        if len(drafts) > 1:
            for folder in sorted({target.parent for target in drafts}):
                clean_up.enter_context(_locked(folder))
        _swap(dict.fromkeys(path.parent.resolve() / path.name for path in remove()) | drafts, clean_up)


def _swap(drafts: Mapping[Path, Path | None], clean_up: ExitStack) -> None:
    with ExitStack() as undo:
        for target, draft in drafts.items():
            with _naming(target):
                kept = _keep(target, clean_up) if len(drafts) > 1 and target.exists() else None
                _put(draft, target)
                undo.callback(_put, kept, target)
        undo.pop_all()


def _put(source: Path | None, target: Path) -> None:
    if source:
        source.replace(target)
    else:
        target.unlink(missing_ok=True)


def _spare_name(target: Path, clean_up: ExitStack) -> Path:
    spare = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    clean_up.callback(_discard, spare)
    return spare


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _draft(target: Path, data: bytes, clean_up: ExitStack) -> Path:
    draft = _spare_name(target, clean_up)
    with draft.open("xb") as file:
        file.write(data)
    # Some network drives have no modes.
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(target.stat().st_mode))
    return draft


def _keep(target: Path, clean_up: ExitStack) -> Path:
    """The file as it is, under a second name."""
    kept = _spare_name(target, clean_up)
    try:
        kept.hardlink_to(target)
    except OSError:
        return _draft(target, target.read_bytes(), clean_up)
    return kept


@contextmanager
def _naming(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        error.filename = target
        raise


@contextmanager
def _signals_deferred() -> Iterator[list[int]]:
    """Ctrl-C and `kill` take effect once the folder is whole and tidy."""
    caught: list[int] = []
    before = {}
    if threading.current_thread() is threading.main_thread():
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) not in (None, signal.SIG_IGN):
                before[number] = signal.signal(number, lambda number, _: caught.append(number))
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system frees the lock if its holder dies. A drive without locks is written all the same."""
    with ExitStack() as held:
        deadline = time.monotonic() + _LOCK_SECONDS
        while True:
            try:
                held.callback(os.close, _lock(folder))
                break
            except (BlockingIOError, FileExistsError):
                if time.monotonic() > deadline:
                    raise OSError(0, "another run is writing there", folder) from None
                time.sleep(0.01)
            except OSError:
                break
        yield


def _lock(folder: Path) -> int:
    if sys.platform == "win32":
        return os.open(folder / _WINDOWS_LOCK, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(handle)
        raise
    return handle
