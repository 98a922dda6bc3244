"""Finds in an .xlsx file's XML what calamine does not show.

A #REF! in a wide mix, or a formula that was never calculated, would otherwise be a silent zero,
and a yield of 4% would be four cents.
"""

import posixpath
import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse

from model_office.inputs.reader.limits import MIB
from model_office.notices import Cure, Notice, Place, assumed

BOOK, STYLES = "xl/workbook.xml", "xl/styles.xml"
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
        self.percentages: dict[int, list[int]] = {}
        """By row, the columns whose format shows 0.04 as 4%."""
        self.rescaled: set[int] = set()
        self.doubts: list[Notice] = []
        zeros, has_results, formats = [], False, _telling_formats(archive)
        for row, column, cell in _cells(archive, _part_of(archive, book, sheet), formats):
            if (shown := formats.get(cell.get("s", ""))) and cell.get("t", "n") == "n":
                if "%" in shown:
                    self.percentages.setdefault(row, []).append(column)
                elif cell.findtext("{*}v"):
                    self.rescaled.add(column)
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
            fact = f"{len(zeros):,} formulas are saved as 0, and may never have been calculated."
            cure = Cure("If so, open the file in Excel and save it again")
            place = Place(rows=(zeros[0][0] + 1,))
            self.doubts.append(assumed("uncalculated", fact, place=place, cure=cure))


def _is_set(book: Element, tag: str, attribute: str) -> bool:
    return any(one.get(attribute) in ("1", "true") for one in book.iterfind(f"{{*}}{tag}"))


def _telling_formats(archive: ZipFile) -> dict[str, str]:
    """By style, the formats that show another figure than the cell holds: 0% and #,##0,."""
    if STYLES not in archive.namelist():
        return {}
    styles, codes = fromstring(archive.read(STYLES)), {"9": "0%", "10": "0.00%"}
    for one in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[one.get("numFmtId", "")] = re.sub(r'"[^"]*"|[\\_*].', "", one.get("formatCode", ""))
    used = (codes.get(one.get("numFmtId", ""), "") for one in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(at): code for at, code in enumerate(used) if re.search(r"%|[0#],+(?![,0#?])", code)}


def _cells(
    archive: ZipFile, part: str, styles: Iterable[str]
) -> Iterator[tuple[int, int, Element]]:
    """Parsing is slow, so a sheet with no formula, error or telling style is passed over."""
    signs = [b"<f", b":f>", b":f ", b":f/", b'"e"', b"'e'", b"\0"]
    signs += [f" s={quote}{style}{quote}".encode() for style in styles for quote in "'\""]
    if part not in archive.namelist() or not _holds_any(archive, part, signs):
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


def _holds_any(archive: ZipFile, part: str, signs: list[bytes]) -> bool:
    with archive.open(part) as xml:
        piece = b""
        while more := xml.read(4 * MIB):
            piece = piece[-16:] + more
            if any(sign in piece for sign in signs):
                return True
    return False


def _part_of(archive: ZipFile, book: Element, sheet: str) -> str:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    entry = next(one for one in book.iterfind(".//{*}sheet") if one.get("name") == sheet)
    link = next((value for key, value in entry.items() if key.endswith("}id")), None)
    return posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/")
