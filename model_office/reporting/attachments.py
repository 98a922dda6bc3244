"""A report's files that are too big for memory.

Until it is whole they wait in files with no name, which the system removes however the run ends.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice
from tempfile import TemporaryFile
from typing import IO, Self

import pandas as pd
import polars as pl

from model_office.errors import InputError
from model_office.reporting.rows import safe_for_sheets

_ROWS_AT_ONCE = 100_000


class Attachments:
    def __init__(self) -> None:
        self.files: dict[str, IO[bytes]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for file in self.files.values():
            with suppress(OSError):  # a full disk has been reported already
                file.close()

    def appender(self, name: str) -> Callable[[pd.DataFrame], None]:
        """A function that adds a batch of rows to the file of this name."""

        def append(rows: pd.DataFrame) -> None:
            try:
                if is_first := name not in self.files:
                    self.files[name] = TemporaryFile()  # noqa: SIM115
                _write(safe_for_sheets(rows), self.files[name], with_header=is_first)
            except OSError as error:
                raise InputError(f"{name} cannot be written: {error.strerror}.") from None

        return append

    def add_rows(self, name: str, rows: Iterable[list[str]]) -> None:
        """The first row is the header."""
        append, rest = self.appender(name), iter(rows)
        header = next(rest)
        append(pd.DataFrame(columns=header))
        while batch := list(islice(rest, _ROWS_AT_ONCE)):
            append(pd.DataFrame(batch, columns=header))


def _write(rows: pd.DataFrame, file: IO[bytes], *, with_header: bool) -> None:
    """Polars writes figures many times as fast as pandas, but headings may repeat or be blank."""
    if with_header:
        file.write(rows[:0].to_csv(index=False, lineterminator="\n").encode("utf-8-sig"))
    columns = {
        str(place): values.to_numpy() if values.dtype.kind in "iuf" else values.tolist()
        for place, (_, values) in enumerate(rows.items())
    }
    file.write(pl.DataFrame(columns).write_csv(include_header=False).encode())
