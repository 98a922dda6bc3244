"""Reads the sheets of an Excel workbook."""

import re
import zipfile
import zlib
from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import chain, islice, repeat
from pathlib import Path

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from model_office.errors import InputError, suggestion
from model_office.inputs.reader.cells import STORED, Row, cell, is_figure
from model_office.inputs.reader.dates import DAY_ZERO, DAY_ZERO_OF_1904
from model_office.inputs.reader.files import opened
from model_office.inputs.reader.grids import LAST_ROWS, Grid, Part, Shape
from model_office.inputs.reader.limits import (
    MOST_COLUMNS,
    MOST_SHEET_CELLS,
    MOST_UNPACKED_BYTES,
    refuse_beyond,
)
from model_office.inputs.reader.sheet_xml import BOOK, SheetXml, column_number
from model_office.inputs.reader.text import quoted
from model_office.names import plain
from model_office.notices import Cure, for_the_record

_MOST_CELLS_KEPT = 5_000_000
_BLIND = for_the_record(
    "old_workbook",
    "In this format a cell with an error, or a formula that was never calculated, looks empty.",
    cure=Cure("Save the file as .xlsx to have such cells found"),
)


class Sheet(Grid):
    """A sheet's cells from A1, so that rows keep the numbers that Excel shows."""

    def __init__(self, file: str, sheet: CalamineSheet, xml: SheetXml | None) -> None:
        self._sheet, self._broken = sheet, xml.broken if xml else {}
        self._percentages = xml.percentages if xml else {}
        self._cell = lru_cache(2**14, typed=True)(cell)
        self._parts: dict[tuple[int, int, int], list[Part]] = {}
        self._height, self._width = (last + 1 for last in sheet.end or (-1, -1))
        refuse_beyond(MOST_COLUMNS, self._width, "columns", file)
        height = max(self._height, max(self._broken, default=-1) + 1)
        refuse_beyond(MOST_SHEET_CELLS, height, "cells in a sheet", file)
        doubts = xml.doubts if xml else [_BLIND]
        super().__init__(file, self, sheet.name, size=height, rescaled=xml.rescaled if xml else ())
        self.notices = tuple(doubt.but(place=doubt.place._replace(file=file)) for doubt in doubts)
        self.day_zero = DAY_ZERO_OF_1904 if xml and xml.counts_from_1904 else DAY_ZERO

    def __iter__(self) -> Iterator[Row]:
        # A label that is merged down several rows is in each of them.
        merges = self._sheet.merged_cell_ranges or []
        ends = {start: end[0] for start, end in merges if start[1] == end[1]}
        starting = {row for row, _ in ends}
        merged: dict[int, tuple[int, str]] = {}
        given = chain(self._sheet.iter_rows() if self._height else (), repeat([]))
        for index, values in enumerate(islice(given, self.size)):
            row = self._texts(values)
            for position in self._percentages.get(index, ()):
                with suppress(IndexError, ValueError):  # An empty cell may have a format.
                    row[position] = f"{STORED}{float(row[position].lstrip(STORED)) * 100:.15g}%"
            for position, text in self._broken.get(index, {}).items():
                row += [""] * (position + 1 - len(row))
                row[position] = text
            for position, (last, text) in merged.items():
                row[position] = text if index <= last else row[position]
            for position, text in enumerate(row[: self._width] if index in starting else ()):
                if (index, position) in ends and not is_figure(text):
                    merged[position] = ends[index, position], text
            yield row

    def parts(self, shape: Shape) -> Iterator[Part]:
        """Making text of its cells is slower than loading it, and a file may be read many times."""
        if (key := (shape.above, shape.width, shape.usual_length)) in self._parts:
            yield from self._parts[key]
            return
        parts = []
        for part in super().parts(shape):
            parts += [part] if self._height * self._width <= _MOST_CELLS_KEPT else []
            yield part
        self._parts = {key: parts} if parts else {}

    def last_rows(self) -> Iterable[Row]:
        rows = filter(any, self._sheet.iter_rows() if self._height else ())
        return map(self._texts, deque(rows, LAST_ROWS))

    def _texts(self, values: Sequence[Hashable]) -> Row:
        return [""] * (self._width - len(values)) + list(map(self._cell, values))


def sheets(path: Path, wanted: str | None) -> Iterator[Sheet]:
    """The sheet that is wanted, or else each visible one."""
    with opened(path) as file, _readable(path):
        archive = zipfile.ZipFile(file) if file.read(2) == b"PK" else None
        if archive:
            _refuse_oversized(archive, path.name)
        file.seek(0)
        workbook = CalamineWorkbook.from_filelike(file)
        for name in _names(workbook, wanted, path.name):
            xml = SheetXml(archive, name) if archive and BOOK in archive.namelist() else None
            yield Sheet(path.name, workbook.get_sheet_by_name(name), xml)


def _names(workbook: CalamineWorkbook, wanted: str | None, file: str) -> list[str]:
    listed = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [sheet.name for sheet in listed if sheet.visible == SheetVisibleEnum.Visible]
    names = [sheet.name for sheet in listed]
    if wanted in names:
        return [wanted]
    if alike := [name for name in names if plain(name) == plain(wanted)]:
        return alike
    raise InputError(f"{file}: no sheet is called {quoted(wanted)}. {suggestion(wanted, names)}")


def _refuse_oversized(archive: zipfile.ZipFile, name: str) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away can take gigabytes."""
    parts = archive.infolist()
    unpacked = sum(part.file_size for part in parts)
    refuse_beyond(MOST_UNPACKED_BYTES, unpacked, "bytes in an unpacked workbook", name)
    for part in parts:
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part.filename):
            with archive.open(part) as xml:
                corner = re.search(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"', xml.read(4096))
            if corner:
                width = column_number(corner[1].decode())
                where = f"{name}, as far as cell {(corner[1] + corner[2]).decode()}"
                refuse_beyond(MOST_SHEET_CELLS, width * int(corner[2]), "cells in a sheet", where)


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        RuntimeError,
        EOFError,
        KeyError,
        ParseError,
        DefusedXmlException,
    ):
        raise InputError(
            f"{path.name}: this cannot be read as a workbook. It may be damaged, or have a "
            "password. Open it in Excel, and save it again as .xlsx or CSV."
        ) from None
