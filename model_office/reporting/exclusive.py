"""Gives one run a folder to itself, with no other run and no signal to break in."""

import errno
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from model_office.disk import patiently
from model_office.errors import InputError

LOCK = ".model-office.lock"
LONGEST_WAIT = 120
"""In seconds."""
_ENDINGS = {"SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"}


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Wait for any other run to finish with the folder. Only the wait can be interrupted."""
    deadline = time.monotonic() + LONGEST_WAIT
    while True:
        with _signals_put_off(), _locked(folder / LOCK) as is_ours:
            if is_ours:
                yield
                return
        if time.monotonic() > deadline:
            raise InputError(
                f"{folder}: another run is still writing here after {LONGEST_WAIT} seconds. "
                "Let it finish, or name another folder with --out."
            )
        time.sleep(0.05)


@contextmanager
def _signals_put_off() -> Iterator[None]:
    """Python handles signals only in the main thread, so there are none to put off in another."""
    received: list[int] = []
    try:
        with ExitStack() as handlers:
            if threading.current_thread() is threading.main_thread():
                for each in signal.Signals:
                    if each.name in _ENDINGS and (usual := signal.getsignal(each)) is not None:
                        handlers.callback(signal.signal, each, usual)
                        signal.signal(each, lambda number, _: received.append(number))
            yield
    finally:
        for number in received:
            signal.raise_signal(number)


@contextmanager
def _locked(path: Path) -> Iterator[bool]:
    """The system drops the lock of a run that is killed, so a file left behind stops nobody."""
    with patiently(lambda: path.open("ab")) as file:
        is_ours = _lock(file) and _is_still_at(path, file)
        try:
            yield is_ours
        finally:
            if is_ours:
                if sys.platform == "win32":
                    file.close()  # Windows removes no file that any run has open
                with suppress(OSError):
                    path.unlink()


def _lock(file: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error is from a drive that has no locks, where a report is still wanted.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def _is_still_at(path: Path, file: BinaryIO) -> bool:
    """The run before may have removed the file since we opened it."""
    with suppress(FileNotFoundError):
        return os.path.samestat(path.stat(), os.fstat(file.fileno()))
    return False
