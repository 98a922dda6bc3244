"""Finds in an .xlsx file's XML what calamine does not show.

A #REF! in a wide mix, or a formula that was never calculated, would otherwise be a silent zero.
"""

import posixpath
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse

from model_office.inputs.reader.limits import MIB

BOOK = "xl/workbook.xml"
NOT_CALCULATED = "#UNCALCULATED"


def column_number(letters: str) -> int:
    """A is 1."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1]))


class SheetXml:
    def __init__(self, archive: ZipFile, sheet: str) -> None:
        book = fromstring(archive.read(BOOK))
        self.counts_from_1904 = _is_set(book, "workbookPr", "date1904")
        self.broken: dict[int, dict[int, str]] = {}
        """What each broken cell shows, by row and then column, both counted from 0."""
        self.doubts: list[str] = []
        zeros, has_results = [], False
        for row, column, cell in _cells(archive, _part_of(archive, book, sheet)):
            value, kind = cell.findtext("{*}v"), cell.get("t")
            if kind == "e":
                self.broken.setdefault(row, {})[column] = value or "#ERROR"
            elif cell.find("{*}f") is None:
                continue
            elif value == "0":
                zeros.append((row, column))
            elif value or cell.find("{*}is") is not None:
                has_results = True
            elif kind != "str" or value is None:
                self.broken.setdefault(row, {})[column] = NOT_CALCULATED
        # Programs that cannot calculate save 0, and ask Excel to do it when the file is opened.
        is_stale = _is_set(book, "calcPr", "fullCalcOnLoad")
        if is_stale and not has_results:
            for row, column in zeros:
                self.broken.setdefault(row, {})[column] = NOT_CALCULATED
        elif zeros and (is_stale or not has_results):
            self.doubts.append(
                f"{len(zeros):,} formulas, the first in row {zeros[0][0] + 1}, are saved as 0, and "
                "may never have been calculated. If so, open the file in Excel and save it again."
            )


def _is_set(book: Element, tag: str, attribute: str) -> bool:
    return any(one.get(attribute) in ("1", "true") for one in book.iterfind(f"{{*}}{tag}"))


def _cells(archive: ZipFile, part: str) -> Iterator[tuple[int, int, Element]]:
    """Parsing is slow, so a sheet that can hold no formula or error is passed over."""
    if part not in archive.namelist() or not _may_be_broken(archive, part):
        return
    row = 0
    with archive.open(part) as xml:
        for _, element in iterparse(xml):
            if element.tag.rpartition("}")[2] == "row":
                row, column = int(element.get("r", row + 1)), 0
                for cell in element:
                    column = column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
                    yield row - 1, column - 1, cell
                element.clear()


def _may_be_broken(archive: ZipFile, part: str) -> bool:
    signs = (b"<f", b":f>", b":f ", b":f/", b'"e"', b"'e'", b"\0")
    with archive.open(part) as xml:
        piece = b""
        while more := xml.read(4 * MIB):
            piece = piece[-2:] + more
            if any(sign in piece for sign in signs):
                return True
    return False


def _part_of(archive: ZipFile, book: Element, sheet: str) -> str:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    entry = next(one for one in book.iterfind(".//{*}sheet") if one.get("name") == sheet)
    link = next((value for key, value in entry.items() if key.endswith("}id")), None)
    return posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/")
