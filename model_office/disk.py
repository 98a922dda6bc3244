"""Writing to a disk that may be full, or to a file that another program holds."""

import errno
import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, TypeVar
from weakref import finalize

from model_office.errors import InputError
from model_office.notices import Cure, Place, fault

Result = TypeVar("Result")

ON_WINDOWS = sys.platform == "win32"
DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\..*)?")
DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)
"""In seconds, between tries."""


def cannot_write(name: Path | str, error: OSError, cure: Cure) -> InputError:
    """`cure` is for any cause but a full disk."""
    kind, reason = "cannot_write", (error.strerror or str(error)).rstrip(".")
    if error.errno in DISK_FULL:
        kind, reason, cure = "disk_full", "the disk is full", Cure("Free some space, and try again")
    elif isinstance(error, FileExistsError):
        reason = "it is already there"
    fact = f"it cannot be written ({reason[:1].lower()}{reason[1:]})."
    return InputError(fault(kind, fact, place=Place(str(name)), cure=cure))


def check_name(path: Path) -> None:
    """Windows would send nul.toml nowhere, and hide 12:30.toml inside a file called 12."""
    for name in path.parts[bool(path.anchor) :] if ON_WINDOWS else ():
        if DEVICE.fullmatch(name) or re.search('[<>:"|?*]', name):
            fact = f'Windows allows no file or folder to be called "{name}".'
            cure = Cure("Choose another name")
            raise InputError(fault("reserved_name", fact, place=Place(str(path)), cure=cure))


def patiently(action: Callable[[], Result]) -> Result:
    """On Windows, a virus scanner or an indexer holds each new file for a moment."""
    for pause in PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def move(source: Path, target: Path) -> None:
    patiently(lambda: source.replace(target))


def write_new(path: Path, content: bytes) -> None:
    """Replace no file, and leave no part of one."""
    check_name(path)
    try:
        with suppress(FileExistsError):  # a file in the folder's place, which `open` reports
            path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("xb")
        try:
            with file:
                file.write(content)
        except OSError:
            patiently(path.unlink)
            raise
    except OSError as error:
        raise cannot_write(path, error, Cure("Choose another name")) from None


class Spool:
    """Bytes that wait in a file with no name, which the system removes however the run ends."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None

    def write(self, content: bytes | memoryview) -> None:
        try:
            if self._file is None:
                self._file = TemporaryFile()  # noqa: SIM115
                finalize(self, _discard, self._file)
            self._file.write(content)
            self._file.flush()
        except OSError as error:
            cure = Cure("Free some space, or name another folder in the environment variable TEMP")
            raise cannot_write("A working file in the temporary folder", error, cure) from None

    def rewound(self) -> IO[bytes]:
        file = self._file or BytesIO()
        file.seek(0)
        return file


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # a full disk has been reported already
        file.close()
