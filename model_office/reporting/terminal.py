"""Prints a report's tables and finding for a person at a terminal."""

import shutil
from collections.abc import Sequence
from typing import TextIO

import rich.table
from rich.box import Box
from rich.console import Console
from rich.text import Text

from model_office.reporting.description import Report, Table
from model_office.reporting.guidance import CAVEATS
from model_office.reporting.panels import Strip, panels
from model_office.wording import printable

FULL_WIDTH = 100
RULE_UNDER_HEADINGS = "    \n" * 2 + " ─  \n" + "    \n" * 5


def print_report(report: Report, stream: TextIO | None = None, width: int | None = None) -> None:
    """Print the title, the tables and last what changes the answer, and the finding."""
    width = width or min(shutil.get_terminal_size((FULL_WIDTH, 24)).columns, FULL_WIDTH)
    console = Console(file=stream, width=width)
    with console:  # Written in one piece.
        console.print(_text(console, report.title, "bold"))
        for table in report.tables:
            if table.in_terminal:
                _print_table(console, table)
        console.line()
        if details := [*report.details, *report.notes, *report.on_inputs]:
            console.print(*(_text(console, each) for each in details), sep="\n", end="\n\n")
        if report.caveats:
            console.print(_text(console, f"{CAVEATS}:", "bold"))
            console.print(*(_text(console, f"- {c}") for c in report.caveats), sep="\n", end="\n\n")
        console.print(_text(console, report.finding, "bold"))


def _print_table(console: Console, table: Table) -> None:
    gap, groups = 2, panels(table, console.width, 2)
    if len(groups) > 1 and len(tight := panels(table, console.width, 1)) == 1:
        gap, groups = 1, tight
    for number, strips in enumerate(groups):
        console.line()
        console.print(_text(console, table.title + (" (continued)" if number else ""), "bold"))
        console.print(_panel(console, strips, gap, table.total_row), crop=False)
    if table.note:
        console.print(_text(console, table.note, "dim"))


def _panel(
    console: Console, strips: Sequence[Strip], gap: int, total_row: bool
) -> rich.table.Table:
    rule = "-" if console.options.ascii_only else "─"
    panel = rich.table.Table(
        box=Box(RULE_UNDER_HEADINGS.replace("─", rule), ascii=rule.isascii()),
        # Left to choose its width, rich would cut figures short to fit a narrow terminal.
        width=sum(strip.width + gap for strip in strips) - gap,
        padding=(0, gap - 1, 0, 0),
        pad_edge=False,
        show_edge=False,
        header_style="",
        border_style="dim",
    )
    for strip in strips:
        style = "bold" if strip.total else ""
        panel.add_column(
            _text(console, strip.heading, style),
            style=style,
            justify="left" if strip.is_text else "right",
            overflow="fold",
            width=strip.width,
        )
    for row in zip(*(strip.cells for strip in strips), strict=True):
        panel.add_row(*(_text(console, cell) for cell in row))
    if total_row and panel.rows:
        panel.rows[-1].style = "bold"
    return panel


def _text(console: Console, text: str, style: str = "") -> Text:
    """Never read as markup, and only in letters that the terminal has."""
    return Text(printable(text).encode(console.encoding, "replace").decode(console.encoding), style)
