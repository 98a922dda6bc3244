"""The in-force file that opens an office. Strategies and sweeps go through it many times."""

from collections.abc import Iterator

from model_office.errors import InputError
from model_office.inputs.in_force.file import Check, InForceFile
from model_office.inputs.in_force.holding import Held
from model_office.model_points import ModelPoints
from model_office.notices import Notice, assumed
from model_office.progress import OnProgress

MOST_ROWS_REMEMBERED = 1_000_000


class OpeningFile:
    """Keeps the rows of a file that is small and sound, and streams any other afresh."""

    def __init__(self, file: InForceFile) -> None:
        self.file = file
        self._remembered: list[ModelPoints] | None = None

    @property
    def notices(self) -> list[Notice]:
        taken = {
            "premium_mode": "A projection takes every premium as annual, whatever its mode.",
            "cash_value": "A projection takes each modeled plan's cash values, and not the file's.",
        }
        said = (assumed(f"no_{n}", fact) for n, fact in taken.items() if n in self.file.table)
        return [*self.file.notices, *said]

    def batches(self, check: Check, progress: OnProgress) -> Iterator[ModelPoints]:
        remembered = self._remembered
        if remembered is not None and not any(check(batch) for batch in remembered):
            yield from remembered
            return
        self._remembered = None
        kept: list[ModelPoints] = []
        # Where policies have their own premiums, each batch has its cells valued.
        at_once = MOST_ROWS_REMEMBERED if "gross_premium" in self.file.table else 1
        for batch in self.file.batches(check, progress, ("contract", "code"), at_once=at_once):
            kept = [*kept, batch] if self.file.totals.rows_read <= MOST_ROWS_REMEMBERED else []
            yield batch
        totals = self.file.totals
        if totals.rows_ended + totals.rows_rejected == totals.rows_read:
            raise InputError(
                f"{self.file.table.name}: every policy has ended. Check the date, and the statuses."
            )
        # Another basis may be able to value what this one has set aside, or could not model.
        has_fallen_back = any((batch.held > Held.UNKNOWN_PLAN).any() for batch in kept)
        if kept and not totals.rows_rejected and not has_fallen_back:
            self._remembered = kept
