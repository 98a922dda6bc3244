"""A report's files that are too big for memory. They wait in a scratch folder until it is whole."""

from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import pandas as pd

from model_office.errors import InputError
from model_office.reporting.rows import write_csv

_ROWS_AT_ONCE = 100_000


class Attachments:
    def __init__(self) -> None:
        self._scratch: TemporaryDirectory[str] | None = None
        self._paths: dict[str, Path] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._scratch is not None:
            self._scratch.cleanup()

    def appender(self, name: str) -> Callable[[pd.DataFrame], None]:
        """A function that adds a batch of rows to the file of this name."""

        def append(rows: pd.DataFrame) -> None:
            try:
                self._scratch = self._scratch or TemporaryDirectory(prefix="model-office-")
                is_first = name not in self._paths
                path = self._paths.setdefault(name, Path(self._scratch.name, name))
                with path.open("a", encoding="utf-8-sig", newline="") as file:
                    write_csv(rows, file, header=is_first)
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

    def finished(self) -> dict[str, Path]:
        return self._paths
