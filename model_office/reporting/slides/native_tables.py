"""PowerPoint's own tables. It has no heat map, so that is a table with shaded cells."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from model_office.reporting.chart_kinds import HeatMap
from model_office.reporting.chart_tables import chart_table
from model_office.reporting.description import Table
from model_office.reporting.glossary import Term
from model_office.reporting.palette import BLUES, INK, NAVY, ORANGES
from model_office.reporting.slides.deck import (
    LEADING,
    SMALLEST,
    Box,
    Deck,
    Slide,
    lines_in,
    paint,
    set_type,
    shortened,
)
from model_office.wording import printable

MOST_ROWS, MOST_COLUMNS = 14, 11
PADDING = 5
WHITE, STRIPE = "#ffffff", "#f3f6f9"


def fits(table: Table, room: Box) -> bool:
    texts, widths = _laid_out(table, room)
    return sum(_height(row, widths, SMALLEST) for row in zip(*texts, strict=True)) <= room.height


def _laid_out(table: Table, room: Box) -> tuple[list[list[str]], list[float]]:
    texts = [[shortened(each, 170) for each in [c.heading, *c.texts()]] for c in table.columns]
    needs = [
        max(*map(len, [*heading.split(), ""]), *(min(len(cell), 48) for cell in cells), 0) + 4
        for heading, *cells in texts
    ]
    return texts, [room.width * need / sum(needs) for need in needs]


def add_table(slide: Slide, room: Box, table: Table) -> Any:
    texts, widths = _laid_out(table, room)
    for size in range(14, SMALLEST - 1, -1):
        heights = [_height(row, widths, size) for row in zip(*texts, strict=True)]
        if sum(heights) <= room.height:
            break
    spare = min(max(room.height - sum(heights), 0) / len(heights), 10)
    native = slide.shapes.add_table(len(heights), len(widths), *room.lengths()).table
    for row, height in zip(native.rows, heights, strict=True):
        row.height = Pt(height + spare)
    for place, column in enumerate(table.columns):
        native.columns[place].width = Pt(widths[place])
        for row, text in enumerate(texts[place]):
            cell = native.cell(row, place)
            cell.text, cell.vertical_anchor = printable(text) or " ", MSO_ANCHOR.MIDDLE
            cell.margin_left = cell.margin_right = Pt(PADDING)
            cell.margin_top = cell.margin_bottom = Pt(PADDING / 2)
            paint(cell.fill, (STRIPE, WHITE)[row % 2] if row else NAVY)
            (paragraph,) = cell.text_frame.paragraphs
            paragraph.alignment = PP_ALIGN.LEFT if column.unit == "text" else PP_ALIGN.RIGHT
            bold = not row or column.total or (table.total_row and row == len(heights) - 1)
            set_type(paragraph.runs[0].font, size, INK if row else WHITE, bold)
    return native


def add_map(deck: Deck, chart: HeatMap, terms: Sequence[Term]) -> None:
    rows, columns = _spread(len(chart.y), MOST_ROWS), _spread(len(chart.x), MOST_COLUMNS)
    shown = replace(
        chart,
        x=[chart.x[column] for column in columns],  # type: ignore[arg-type]
        y=[chart.y[row] for row in rows],  # type: ignore[arg-type]
        values=chart.values[np.ix_(rows, columns)],
    )
    about = [
        chart.subtitle,
        f"{chart.value_axis.label}. Blue: {chart.above.lower()}. Orange: {chart.below.lower()}",
        "The report has every row and column" if shown.values.size < chart.values.size else "",
    ]
    slide, room = deck.add_slide(chart.title, ". ".join(filter(None, about)), terms)
    native = add_table(slide, room, chart_table(shown))
    gap = np.nan_to_num(shown.values - chart.pivot).round(9)
    depth = np.digitize(np.abs(gap), np.quantile(np.abs(gap), [0.5, 0.85]), right=True)
    for (row, column), side in np.ndenumerate(np.sign(gap)):
        shade = (BLUES if side > 0 else ORANGES)[depth[row, column]] if side else WHITE
        paint(native.cell(row + 1, column + 1).fill, shade)


def _spread(count: int, most: int) -> list[int]:
    """Evenly spaced places, with the first and the last."""
    return [int(place) for place in np.linspace(0, count - 1, min(count, most)).round()]


def _height(row: Sequence[str], widths: Sequence[float], size: int) -> float:
    cells = zip(row, widths, strict=True)
    lines = max(lines_in(text, width - 2 * PADDING, size) for text, width in cells)
    return lines * size * LEADING + PADDING + 1
