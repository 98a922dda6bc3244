"""Prints a report's tables and finding for a person at a terminal."""

import shutil
from collections.abc import Iterator, Sequence
from typing import TextIO

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from model_office.reporting.description import Report, Table
from model_office.reporting.panels import Strip, panels
from model_office.reporting.wording import printable

FULL_WIDTH = 100


def print_report(report: Report, stream: TextIO | None = None, width: int | None = None) -> None:
    """Print the title, the tables and last the finding. Notices are the caller's to print."""
    width = width or min(shutil.get_terminal_size((FULL_WIDTH, 24)).columns, FULL_WIDTH)
    console = Console(file=stream, width=width, soft_wrap=True)
    lines = _paragraph(console, report.title, "bold")
    for table in report.tables:
        if table.in_terminal:
            lines += _table(console, table)
    lines.append(Text())
    for detail in report.details:
        lines += _paragraph(console, detail)
    if report.details:
        lines.append(Text())
    lines += _paragraph(console, report.finding, "bold")
    page = Text("\n").join(lines)
    page.plain = page.plain.encode(console.encoding, "replace").decode(console.encoding)
    console.print(page)


def _table(console: Console, table: Table) -> Iterator[Text]:
    gap = 2
    if len(panels(table, console.width, 1)) == 1 < len(panels(table, console.width, gap)):
        gap = 1
    for number, strips in enumerate(panels(table, console.width, gap)):
        yield Text()
        yield from _paragraph(console, table.title + (" (continued)" if number else ""), "bold")
        yield from _row(console, strips, [strip.heading for strip in strips], gap, heading=True)
        rule = "─" if console.encoding.startswith("utf") else "-"
        yield Text((" " * gap).join(rule * strip.width for strip in strips), "dim")
        rows = list(zip(*(strip.cells for strip in strips), strict=True))
        for position, cells in enumerate(rows, start=1):
            for line in _row(console, strips, cells, gap):
                if table.total_row and position == len(rows):
                    line.stylize("bold")
                yield line
    if table.note:
        yield from _paragraph(console, table.note, "dim")


def _row(
    console: Console, strips: Sequence[Strip], cells: Sequence[str], gap: int, heading: bool = False
) -> Iterator[Text]:
    """One row, on as many lines as its longest text needs. Headings sit on the rule below."""
    wrapped = [
        _wrapped(console, cell, strip.width) for strip, cell in zip(strips, cells, strict=True)
    ]
    height = max(map(len, wrapped))
    for lines in wrapped:
        blanks = [""] * (height - len(lines))
        lines[:] = blanks + lines if heading else lines + blanks
    for parts in zip(*wrapped, strict=True):
        line = Text(" " * gap).join(map(_aligned, strips, parts))
        line.rstrip()
        yield line


def _aligned(strip: Strip, text: str) -> Text:
    padding = " " * (strip.width - cell_len(text))
    return Text(text + padding if strip.is_text else padding + text, "bold" if strip.total else "")


def _paragraph(console: Console, text: str, style: str = "") -> list[Text]:
    return [Text(line, style) for line in _wrapped(console, printable(text), console.width)]


def _wrapped(console: Console, text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    return [line.plain.rstrip() for line in Text(text).wrap(console, width, overflow="fold")]
