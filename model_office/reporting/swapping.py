"""Puts a set of files into a folder all together or not at all, and loses none of the user's.

A hidden record lists each file that a command wrote, with its digest. Only a file that still
matches is ever replaced or removed. Any other that is in the way is kept under a new name.

The new files are staged in a hidden folder, and the moves are listed there in a journal before
any is made. For as long as the journal stands, they can be undone: by this run, or by the next.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import IO, Any

from model_office.disk import cannot_write, check_name, move, patiently
from model_office.errors import InputError
from model_office.notices import Cure
from model_office.reporting.exclusive import exclusive

Content = bytes | IO[bytes]
Move = tuple[str, str]
"""From and to, both within the report's folder."""

STAGE = ".model-office-writing"
NEW, OLD, JOURNAL = f"{STAGE}/new", f"{STAGE}/old", f"{STAGE}/journal.json"
_BYTES_AT_ONCE = 2**22
ELSEWHERE = "Name another folder with --out."


def swap_in(
    contents: Mapping[str, Content],
    folder: Path,
    writer: str,
    protect: Iterable[Path],
    audit: str = "",
) -> list[str]:
    """Replace what `writer` last put in the folder. Return a notice for each file renamed.

    An earlier file of the name `audit` is kept, unless there is a new one to take its place.
    """
    record = f".{writer}-files.json"
    with _writing_to(folder):
        try:
            # A plain mkdir, as on Windows a temporary folder would give its files to us alone.
            for part in (NEW, OLD):
                (folder / part).mkdir(parents=True, exist_ok=True)
            digests = {name: _staged(each, folder / NEW / name) for name, each in contents.items()}
            moves, notices = _moves(folder, digests, record, protect, audit)
            digests[record] = _staged(json.dumps(digests, indent=1).encode(), folder / NEW / record)
            journal = {"moves": moves, "digests": digests}
            (folder / JOURNAL).write_text(json.dumps(journal), encoding="utf-8")
            for source, target in moves:
                move(folder / source, folder / target)
            patiently((folder / JOURNAL).unlink)
        finally:
            _clear_stage(folder)
    return notices


def restore(folder: Path) -> None:
    """Put back the earlier report, if a run was killed while it replaced it."""
    if os.path.lexists(folder / JOURNAL):
        with _writing_to(folder):
            pass


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    """The folder to ourselves, and rid of whatever a killed run left."""
    check_name(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with exclusive(folder):
            _clear_stage(folder)
            yield
    except (FileExistsError, NotADirectoryError):
        raise InputError(f"{folder}: a file is in the way of this folder. {ELSEWHERE}") from None
    except OSError as error:
        path = Path(error.filename or folder)
        if path.parent in (folder / NEW, folder / OLD):
            path = folder / path.name
        cure = Cure("Close it if it is open, or name another folder", flag="--out")
        raise cannot_write(path, error, cure) from None


def _clear_stage(folder: Path) -> None:
    """Undo the moves of an unfinished swap first. If this is cut short, it can be done again."""
    journal = _read_table(folder / JOURNAL)
    for names in reversed(journal.get("moves", [])):
        source, target = (folder / name for name in names)
        is_ours = {source.parent, target.parent} <= {folder, folder / NEW, folder / OLD}
        if is_ours and os.path.lexists(target) and not os.path.lexists(source):
            # Someone may have edited a new file since the kill.
            is_new = source.parent == folder / NEW
            if not is_new or _digest(target) == journal["digests"].get(source.name):
                move(target, source)
    patiently(lambda: (folder / JOURNAL).unlink(missing_ok=True))
    shutil.rmtree(folder / STAGE, ignore_errors=True)


def _moves(
    folder: Path, digests: Mapping[str, str], record: str, protect: Iterable[Path], audit: str
) -> tuple[list[Move], list[str]]:
    """All that goes out, and then all that comes in; and the notices."""
    inputs = [path for path in protect if path.exists()]
    earlier = _read_table(folder / record)
    moves = [(record, f"{OLD}/{record}")] if (folder / record).is_file() else []
    notices = []
    left_alone = set()
    for path in sorted(folder.iterdir()):
        wanted = _same_name(path, digests)
        if not wanted and path.name not in earlier:
            continue
        if wanted and path.is_dir():
            raise InputError(f"{path}: a folder is in the way of this file. {ELSEWHERE}")
        found = _digest(path)
        if path.exists() and any(path.samefile(each) for each in inputs):
            if wanted and found != digests[wanted]:
                raise InputError(f"{path}: the report would replace this input. {ELSEWHERE}")
            left_alone.add(wanted)
        elif path.name == audit and not wanted and found == earlier[audit]:
            moves.append((path.name, kept := _free_name(path).name))
            notices.append(f"{path} lists the policies of an earlier run, so it is kept as {kept}.")
        elif found and found in (earlier.get(path.name), digests.get(wanted)):
            moves.append((path.name, f"{OLD}/{path.name}"))
        elif wanted:
            moves.append((path.name, kept := _free_name(path).name))
            notices.append(f"{path} is not as model-office wrote it, so it is kept as {kept}.")
    moves += [(f"{NEW}/{name}", name) for name in (*digests, record) if name not in left_alone]
    return moves, notices


def _same_name(path: Path, names: Mapping[str, str]) -> str:
    """Which of the names is this file's. Some file systems take no notice of capitals."""
    if path.name in names:
        return path.name
    lower = path.with_name(path.name.lower())
    return lower.name if lower.name in names and lower.exists() and lower.samefile(path) else ""


def _staged(content: Content, path: Path) -> str:
    """Its digest, which another thread works out as it is written."""
    source, digest = BytesIO(content) if isinstance(content, bytes) else content, hashlib.sha256()
    source.seek(0)
    with path.open("wb") as file, ThreadPoolExecutor(max_workers=1) as digester:
        while piece := source.read(_BYTES_AT_ONCE):
            digested = digester.submit(digest.update, piece)
            file.write(piece)
            digested.result()
    return digest.hexdigest()


def _digest(path: Path) -> str:
    """Blank for a link or a folder, which is never ours."""
    if path.is_symlink() or not path.is_file():
        return ""
    with patiently(lambda: path.open("rb")) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_table(path: Path) -> dict[str, Any]:
    """Without a sound record no file counts as ours, and without a whole journal none has moved."""
    with suppress(FileNotFoundError, ValueError):
        if isinstance(table := json.loads(patiently(path.read_bytes)), dict):
            return table
    return {}


def _free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}.kept-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
