"""A report's files that are too big for memory.

Until it is whole they wait in files with no name, which the system removes however the run ends.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from io import BytesIO
from itertools import islice
from typing import IO, Self

import pandas as pd
import polars as pl

from model_office.disk import Spool
from model_office.inputs.reader.limits import EXCEL_ROWS
from model_office.notices import Cure, Notice, Place, assumed
from model_office.reporting.rows import MAY_MISLEAD, as_text, safe_for_sheets

_ROWS_AT_ONCE = 100_000


class Attachments(Mapping[str, IO[bytes]]):
    """Each batch is written on another thread, while the next is valued or the report drawn."""

    def __init__(self) -> None:
        self._files: dict[str, Spool] = {}
        self._rows: Counter[str] = Counter()
        self._writer = ThreadPoolExecutor(max_workers=1)
        self._writing: Future[None] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._writer.shutdown()
        self._files.clear()

    def __len__(self) -> int:
        return len(self._files)

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __getitem__(self, name: str) -> IO[bytes]:
        self._wait()
        return self._files[name].rewound()

    @property
    def notices(self) -> list[Notice]:
        cure = Cure("To see them all, load it with Power Query (Data, From Text/CSV)")
        fact = "The listing has {:,} rows, and Excel opens only the first {:,}."
        return [
            assumed("too_long_for_excel", fact.format(rows, most), place=Place(name), cure=cure)
            for name, rows in self._rows.items()
            if rows > (most := max(EXCEL_ROWS) - 1)
        ]

    def _wait(self) -> None:
        if self._writing:
            self._writing.result()

    def appender(self, name: str) -> Callable[[pd.DataFrame], None]:
        """A function that adds a batch of rows to the file of this name."""

        def append(rows: pd.DataFrame) -> None:
            self._wait()
            self._rows[name] += len(rows)
            if is_first := name not in self._files:
                self._files[name] = Spool()
            self._writing = self._writer.submit(_write, rows, self._files[name], is_first)

        return append

    def add_rows(self, name: str, rows: Iterable[list[str]]) -> None:
        """The first row is the header."""
        append, rest = self.appender(name), iter(rows)
        header = next(rest)
        append(pd.DataFrame(columns=header))
        while batch := list(islice(rest, _ROWS_AT_ONCE)):
            append(pd.DataFrame(batch, columns=header))


def _write(rows: pd.DataFrame, file: Spool, with_header: bool) -> None:
    """Polars writes figures many times as fast as pandas, but headings may repeat or be blank."""
    if with_header:
        header = safe_for_sheets(rows[:0]).to_csv(index=False, lineterminator="\n")
        file.write(header.encode("utf-8-sig"))
    columns = pl.DataFrame(
        {str(at): _column(values) for at, (_, values) in enumerate(rows.items())}
    )
    for some in columns.iter_slices(_ROWS_AT_ONCE):
        file.write(_as_csv(some))


def _as_csv(rows: pl.DataFrame) -> memoryview:
    rows.write_csv(text := BytesIO(), include_header=False)
    return text.getbuffer()


def _column(values: pd.Series) -> pl.Series:
    if isinstance(values.dtype, pd.CategoricalDtype):
        words = _column(values.cat.categories.to_series()).extend_constant(None, 1)
        return words.gather(values.cat.codes.to_numpy())  # a blank is -1
    if values.dtype == "Int64":
        return _column(values.astype(float)).cast(pl.Int64)
    if values.dtype.kind in "iuf":
        return pl.Series(values.to_numpy(), nan_to_null=True)
    is_arrow = getattr(values.dtype, "storage", "") == "pyarrow"  # and so need not be copied
    filled = values.fillna("")
    texts = pl.Series(filled if is_arrow else filled.tolist(), dtype=pl.String)
    if texts.str.contains(MAY_MISLEAD).any():
        texts = pl.Series([as_text(text) for text in texts], dtype=pl.String)
    return texts.replace("", None)
