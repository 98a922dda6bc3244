"""Splits a wide table into panels that each fit, so that no figure is ever cut short."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rich.cells import cell_len

from model_office.reporting.description import Table
from model_office.wording import printable

WIDEST_TEXT = 44
NARROWEST_TEXT = 12
HEADING_LINES = 3
WIDEST_HEADING = 18
LONGEST_WORD = 32


@dataclass(frozen=True)
class Strip:
    """A column as it is shown, with its width in characters."""

    heading: str
    cells: Sequence[str]
    width: int
    is_text: bool
    key: bool
    total: bool


def panels(table: Table, width: int, gap: int) -> list[list[Strip]]:
    """The table's columns in as few groups as fit, of like size, each led by the key columns."""
    strips = _narrowed(_strips(table), width, gap)
    keys = [strip for strip in strips if strip.key]
    others = [strip for strip in strips if not strip.key]
    room = width + gap - sum(strip.width + gap for strip in keys)
    fewest = len(_grouped(others, room, gap))
    while fewest > 1 and room > 0 and len(_grouped(others, room - 1, gap)) == fewest:
        room -= 1
    return [keys + group for group in _grouped(others, room, gap)]


def _strips(table: Table) -> list[Strip]:
    strips = []
    for column in table.columns:
        heading = printable(column.heading)
        cells = [printable(text) for text in column.texts()]
        is_text = column.unit == "text"
        widest = max(map(cell_len, cells), default=0)
        width = max(min(widest, WIDEST_TEXT) if is_text else widest, _heading_width(heading))
        strips.append(Strip(heading, cells, width, is_text, column.key, column.total))
    return strips


def _heading_width(heading: str) -> int:
    longest_word = max(map(cell_len, heading.split()), default=1)
    wrapped = min(cell_len(heading) // HEADING_LINES + 1, WIDEST_HEADING)
    return max(min(longest_word, LONGEST_WORD), wrapped)


def _narrowed(strips: list[Strip], width: int, gap: int) -> list[Strip]:
    """Wrap text more tightly where that keeps the table in one piece, or its keys in bounds."""
    widest = WIDEST_TEXT
    for most in range(WIDEST_TEXT, NARROWEST_TEXT - 1, -1):
        widths = [min(strip.width, most) if strip.is_text else strip.width for strip in strips]
        keys = sum(each + gap for each, strip in zip(widths, strips, strict=True) if strip.key)
        if most >= WIDEST_TEXT // 2 and sum(widths) + gap * (len(widths) - 1) <= width:
            widest = most
            break
        if keys > width // 2:
            widest = most - 1
    return [
        replace(strip, width=min(strip.width, widest)) if strip.is_text else strip
        for strip in strips
    ]


def _grouped(strips: Sequence[Strip], room: int, gap: int) -> list[list[Strip]]:
    groups: list[list[Strip]] = [[]]
    used = 0
    for strip in strips:
        if groups[-1] and used + strip.width + gap > room:
            groups.append([])
            used = 0
        groups[-1].append(strip)
        used += strip.width + gap
    return groups
