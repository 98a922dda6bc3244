"""Finds the cells of an .xlsx file that calamine gives as empty, though they are not.

A #REF! in a wide mix, or a formula that was never calculated, would otherwise be a silent zero.
"""

import re
from pathlib import PurePosixPath
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from model_office.inputs.reader.limits import MIB

NOT_CALCULATED = "#UNCALCULATED"

_HINT = re.compile(rb't="e"|</f>(?:<v ?/>|<v></v>)?</c>')
_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,9})"([^<>]*)>(<f[^<>]*/>|<f[^<>]*>[^<]*</f>)?'
    rb"(?:<v>([^<]*)</v>|<v ?/>)?</c>"
)


def column_number(letters: bytes) -> int:
    """A is 1."""
    return sum((code - 64) * 26**place for place, code in enumerate(letters[::-1]))


def broken_cells(archive: ZipFile, sheet: str) -> dict[int, dict[int, str]]:
    """What each shows, by row and then column, both counted from 0."""
    found: dict[int, dict[int, str]] = {}
    part = _part_of(archive, sheet)
    if part is None:
        return found
    with archive.open(part) as xml:
        rest = b""
        while piece := xml.read(4 * MIB):
            cells, end, rest = (rest[-MIB:] + piece).rpartition(b"</c>")
            for letters, row, attributes, formula, value in _suspects(cells + end):
                is_uncalculated = formula and not value and b't="str"' not in attributes
                if is_uncalculated or b't="e"' in attributes:
                    shown = value.decode(errors="replace") or NOT_CALCULATED
                    found.setdefault(int(row) - 1, {})[column_number(letters) - 1] = shown
    return found


def _suspects(xml: bytes) -> list[tuple[bytes, ...]]:
    return _CELL.findall(xml) if (b't="e"' in xml or b"</f>" in xml) and _HINT.search(xml) else []


def _part_of(archive: ZipFile, sheet: str) -> str | None:
    names = archive.namelist()
    if "xl/workbook.xml" not in names or "xl/_rels/workbook.xml.rels" not in names:
        return None
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for entry in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if entry.get("name") == sheet:
            link = next((value for key, value in entry.items() if key.endswith("}id")), None)
            part = str(PurePosixPath("/xl", targets.get(link, ""))).lstrip("/")
            return part if part in names else None
    return None
