"""Gives the grids of a file, whatever its kind."""

from collections.abc import Iterator
from pathlib import Path

from model_office.inputs.reader.files import kind_of, table_bytes
from model_office.inputs.reader.grids import Grid, SplitText
from model_office.inputs.reader.long_text import long_texts
from model_office.inputs.reader.splitting import likely_separators
from model_office.inputs.reader.text import decode
from model_office.inputs.source import Reading

HELD_BYTES = 2**16


def grids(path: Path, reading: Reading, is_streamed: bool = False) -> Iterator[Grid]:
    """The likeliest first."""
    kind = kind_of(path)
    if kind == "workbook":
        from model_office.inputs.reader.workbook import sheets

        yield from sheets(path, reading.sheet)
    elif kind == "parquet":
        from model_office.inputs.reader.columnar import Parquet

        yield Parquet(path, is_streamed)
    elif is_streamed and path.stat().st_size > HELD_BYTES:
        yield from long_texts(path, reading.encoding)
    else:
        data = table_bytes(path)
        text = decode(data, path.name, reading.encoding)
        for mark in likely_separators(text):
            yield Grid(path.name, SplitText(text, mark, path.name), separator=mark, size=len(data))
