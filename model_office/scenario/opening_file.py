"""The in-force file that opens an office. Strategies and sweeps go through it many times."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from model_office.errors import InputError
from model_office.inputs.in_force.file import Check, InForceFile
from model_office.inputs.in_force.settings import InForce
from model_office.model_points import ModelPoints
from model_office.progress import OnProgress

MOST_ROWS_REMEMBERED = 1_000_000


class OpeningFile:
    """Keeps the rows of a file that is small and sound, and streams any other afresh."""

    def __init__(self, file: InForceFile) -> None:
        self._file = file
        self._remembered: list[ModelPoints] | None = None

    @property
    def notices(self) -> list[str]:
        taken = {
            "premium_mode": "A projection takes every premium as annual, whatever its mode.",
            "cash_value": "A projection takes each plan's cash values, and not the file's.",
        }
        return [*self._file.notices, *(v for name, v in taken.items() if name in self._file.table)]

    @property
    def record(self) -> str:
        return self._file.table.record

    def batches(self, check: Check, progress: OnProgress) -> Iterator[ModelPoints]:
        remembered = self._remembered
        if remembered is not None and not any(check(batch) for batch in remembered):
            yield from remembered
            return
        self._remembered = None
        kept: list[ModelPoints] = []
        # Where policies have their own premiums, each batch has its cells valued.
        at_once = MOST_ROWS_REMEMBERED if "gross_premium" in self._file.table else 1
        for batch in self._file.batches(check, progress, at_once=at_once):
            kept = [*kept, batch] if self._file.totals.rows_read <= MOST_ROWS_REMEMBERED else []
            yield batch
        totals = self._file.totals
        if totals.rows_ended + totals.rows_rejected == totals.rows_read:
            raise InputError(
                f"{self._file.table.name}: every policy has ended. Check the date, and "
                "the statuses."
            )
        if kept and not self._file.totals.rows_rejected:
            self._remembered = kept


_latest: dict[tuple[object, ...], OpeningFile] = {}


def opening_file(
    path: Path, settings: InForce, plans: Sequence[str], as_of: date, reported: tuple[str, ...]
) -> OpeningFile:
    """The same reader again, for as long as the file and the way to read it stay the same."""
    try:
        stamp = (path.stat().st_mtime_ns, path.stat().st_size)
    except OSError:
        stamp = None  # the reader says what is wrong
    key = (path, stamp, repr(settings), tuple(plans), as_of, reported)
    file = _latest.get(key) or OpeningFile(InForceFile(path, settings, plans, as_of, reported))
    _latest.clear()
    _latest[key] = file
    return file


def record_of_opening(path: Path) -> str:
    """What was read from this file, if it is the one that was last opened."""
    return next((file.record for key, file in _latest.items() if key[0] == path), "")
