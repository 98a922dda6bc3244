"""Reads the sheets of an Excel workbook."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from model_office.errors import InputError, suggestion
from model_office.inputs.reader.broken_cells import broken_cells, column_number
from model_office.inputs.reader.cells import Row, cell
from model_office.inputs.reader.files import opened
from model_office.inputs.reader.limits import (
    MOST_COLUMNS,
    MOST_SHEET_CELLS,
    MOST_UNPACKED_BYTES,
    refuse_beyond,
)
from model_office.inputs.reader.text import quoted
from model_office.names import plain


class Sheet:
    """A sheet's cells from A1, so that rows keep the numbers that Excel shows."""

    def __init__(
        self, workbook: CalamineWorkbook, name: str, archive: zipfile.ZipFile | None
    ) -> None:
        self.name = name
        self._broken = broken_cells(archive, name) if archive else {}
        self._sheet = workbook.get_sheet_by_name(name)
        self.height, self.width = (last + 1 for last in self._sheet.end or (-1, -1))

    def __iter__(self) -> Iterator[Row]:
        if self.height:
            for index, values in enumerate(self._sheet.iter_rows()):
                row = [""] * (self.width - len(values)) + [cell(value) for value in values]
                if broken := self._broken.get(index):
                    width = max(self.width, max(broken) + 1)
                    row += [""] * (width - self.width)
                    row = [broken.get(position, text) for position, text in enumerate(row)]
                yield row


def sheets(path: Path, wanted: str | None) -> Iterator[Sheet]:
    """The sheet that is wanted, or else each visible one."""
    with opened(path) as file, _readable(path):
        archive = zipfile.ZipFile(file) if file.read(2) == b"PK" else None
        if archive:
            _refuse_oversized(archive, path.name)
        file.seek(0)
        workbook = CalamineWorkbook.from_filelike(file)
        for name in _names(workbook, wanted, path.name):
            sheet = Sheet(workbook, name, archive)
            refuse_beyond(MOST_COLUMNS, sheet.width, "columns", path.name)
            yield sheet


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
                width = column_number(corner[1])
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
        ParseError,
        DefusedXmlException,
    ):
        raise InputError(
            f"{path.name}: this cannot be read as a workbook. It may be damaged, or have a "
            "password. Open it in Excel, and save it again as .xlsx or CSV."
        ) from None
