"""The sizes beyond which a file is refused."""

from collections.abc import Sequence

from model_office.errors import InputError, refuse

MIB = 2**20

MOST_COLUMNS = 2_000
LONGEST_LINE = MIB
MOST_UNPACKED_BYTES = 1024 * MIB
MOST_SHEET_CELLS = 30_000_000
MOST_POLICY_ROWS = 500_000_000

# A mix, a scale or a rate table is held whole, so its limits are lower.
MOST_TABLE_BYTES = 32 * MIB
MOST_TABLE_CELLS = 2_000_000

EXCEL_ROWS = (65_536, 1_048_576)
"""Those of an .xls sheet, and of an .xlsx one."""

ROWS_SEARCHED_FOR_HEADER = 200
MOST_TOTALS = 20_000
MOST_FAULTS_LISTED = 10


def refuse_beyond(limit: int, size: int, what: str, where: str) -> None:
    if size > limit:
        raise InputError(
            f"{where}: the limit is {limit:,} {what}, and this has more. "
            "Check that it is the right file, and remove what is not needed."
        )


def refuse_faults(name: str, faults: Sequence[str], count: int) -> None:
    """Raise the first of so many, if there are any."""
    in_all = [f"{name}: {count:,} faults in all. The first are listed above."]
    refuse([*faults[:MOST_FAULTS_LISTED], *(in_all if count > MOST_FAULTS_LISTED else [])])
