"""Puts a set of files into a folder all together or not at all, and loses none of the user's.

A hidden record lists each file that a command wrote, with its digest. Only a file that still
matches is ever replaced or removed. Any other that is in the way is kept under a new name.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from model_office.errors import InputError

Move = tuple[Path, Path]
ELSEWHERE = "Name another folder with --out."


def swap_in(
    contents: Mapping[str, bytes | Path], folder: Path, writer: str, protect: Iterable[Path]
) -> list[str]:
    """Replace what `writer` last put in the folder. Return a notice for each file renamed."""
    inputs = [path for path in protect if path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".writing-", ignore_cleanup_errors=True) as name:
            return _swap(contents, folder, Path(name), f".{writer}-files.json", inputs)
    except OSError as error:
        cure = "Close any of its files that are open, or name another folder with --out."
        if isinstance(error, FileExistsError | NotADirectoryError):
            raise InputError(
                f"{folder}: a file is in the way of this folder. {ELSEWHERE}"
            ) from None
        reason = (error.strerror or str(error)).lower()
        raise InputError(f"{folder}: the report cannot be written ({reason}). {cure}") from None


def _swap(
    contents: Mapping[str, bytes | Path],
    folder: Path,
    stage: Path,
    record: str,
    inputs: list[Path],
) -> list[str]:
    digests = {name: _staged(content, stage / name) for name, content in contents.items()}
    earlier = _read_record(folder / record)
    (stage / record).write_text(json.dumps(digests, indent=1), encoding="utf-8")
    (retired := stage / "retired").mkdir()

    moves: list[Move] = []
    notices = []
    left_alone = set()
    for path in sorted(folder.iterdir()):
        wanted = _same_name(path, digests)
        if not wanted and path.name not in earlier:
            continue
        if wanted and path.is_dir():
            raise InputError(f"{path}: a folder is in the way of this file. {ELSEWHERE}")
        found = _digest(path) if path.is_file() and not path.is_symlink() else ""
        if path.exists() and any(path.samefile(each) for each in inputs):
            if wanted and found != digests[wanted]:
                raise InputError(f"{path}: the report would replace this input. {ELSEWHERE}")
            left_alone.add(wanted)
        elif found and found in (earlier.get(path.name), digests.get(wanted)):
            moves.append((path, retired / path.name))
        elif wanted:
            moves.append((path, kept := _free_name(path)))
            notices.append(f"{path} is not as model-office wrote it, so it is kept as {kept.name}.")
    moves += [
        (stage / name, folder / name) for name in (*digests, record) if name not in left_alone
    ]
    _move_all(moves)
    return notices


def _same_name(path: Path, names: Mapping[str, str]) -> str:
    """Which of the names is this file's. Some file systems take no notice of capitals."""
    if path.name in names:
        return path.name
    lower = path.with_name(path.name.lower())
    return lower.name if lower.name in names and lower.exists() and lower.samefile(path) else ""


def _staged(content: bytes | Path, path: Path) -> str:
    if isinstance(content, Path):
        shutil.move(content, path)
    else:
        path.write_bytes(content)
    return _digest(path)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_record(path: Path) -> dict[str, str]:
    """Without a sound record, no file counts as ours."""
    with suppress(FileNotFoundError, ValueError):
        if isinstance(record := json.loads(path.read_bytes()), dict):
            return record
    return {}


def _free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}.kept-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _move_all(moves: list[Move]) -> None:
    """Make every move, or undo those made: a workbook that is open in Excel cannot be moved."""
    made: list[Move] = []
    try:
        for source, target in moves:
            source.replace(target)
            made.append((source, target))
    except BaseException:
        for source, target in reversed(made):
            target.replace(source)
        raise
