"""What a saved scenario records of its files, so that a later run can tell which have changed."""

import hashlib
from collections.abc import Hashable
from datetime import date
from functools import lru_cache
from pathlib import Path

from pydantic import Field

from model_office.inputs.source import Section

BLOCK = 2**16
MOST_BLOCKS = 2**12
"""A file of more blocks is sampled, so that no digest takes longer than that of 256 MiB."""
STAMP_BLOCKS = 2**6
"""A stamp is taken at every what-if, so it reads only 4 MiB."""


class FileDigest(Section):
    file: str = Field(description="A file that the run named.")
    digest: str = Field(description="Of its contents at the time.")


class EarlierExtract(Section):
    file: str | None = Field(default=None, description="The policies at an earlier date.")
    as_of: date | None = Field(default=None, description="That date.")


class SavedRun(Section):
    file: str | None = Field(default=None, description="The policies that `value` read.")
    as_of: date | None = Field(default=None, description="The date at which it valued them.")
    earlier: EarlierExtract | None = Field(default=None, description="For the app's movement.")
    digests: tuple[FileDigest, ...] = Field(default=(), description="One for each file.")


def stamp_of(path: Path) -> Hashable:
    """It changes whenever the file does. On Windows a copy keeps its dates, so contents count."""
    try:
        status = path.stat()
        dates = status.st_mtime_ns, status.st_ctime_ns
        return status.st_ino, dates, _hashed(path, STAMP_BLOCKS) if path.is_file() else None
    except OSError:
        return None  # the reader says what is wrong


def digest_of(path: Path) -> str | None:
    """None for a file that cannot be read: whatever needs the file will say why."""
    try:
        return _digest(path, stamp_of(path)) if path.is_file() else None
    except OSError:
        return None


@lru_cache(maxsize=1024)
def _digest(path: Path, _stamp: Hashable) -> str:
    return _hashed(path, MOST_BLOCKS)


def _hashed(path: Path, most_blocks: int) -> str:
    size = path.stat().st_size
    with path.open("rb") as file:
        if size <= BLOCK * most_blocks:
            return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"
        sample = hashlib.sha256(str(size).encode())
        for block in range(most_blocks):
            file.seek((size - BLOCK) * block // (most_blocks - 1))
            sample.update(file.read(BLOCK))
        return f"sampled:{sample.hexdigest()}"
