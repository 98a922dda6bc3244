"""Makes one table of blocks that stand side by side, each with its own column of ages or years."""

import re
from dataclasses import fields, replace
from itertools import islice

from model_office.inputs.reader.cells import Row, filled
from model_office.inputs.reader.grids import FIRST_ROWS, Grid
from model_office.inputs.reader.header import Header
from model_office.inputs.reader.layout import Heading, Layout
from model_office.inputs.reader.limits import MOST_TABLE_CELLS, refuse_beyond


def as_one_block(header: Header, layout: Layout) -> Header:
    """Columns of one heading run on, as ages 0 to 49 do into 50 to 99. Others stay apart."""
    headings, grid = header.headings, header.grid
    starts = min(layout.matches(headings).values(), default=[])
    blocks = [
        [at for at in range(start, end) if headings[at].text]
        for start, end in zip(starts, [*starts[1:], len(headings)], strict=True)
    ]
    is_regular = len(blocks) > 1 and min(map(len, blocks)) > 1
    # Ultimate rates beside select ones go by another age.
    has_ultimate = any(re.search(r"(?i)\bult|_ult", heading.full) for heading in headings)
    if layout.is_streamed or header.turned_rows or has_ultimate or not is_regular:
        return header
    is_key = {at: layout.matches([headings[at]]).keys() for block in blocks for at in block}
    firsts: dict[object, int] = {}
    home = {at: firsts.setdefault(tuple(is_key[at]) or headings[at], at) for at in is_key}
    rows, numbers = list(islice(grid.rows, header.above)), []
    for number, row in enumerate(
        islice(grid.rows, header.above, None), grid.first_row + header.above
    ):
        lines: dict[tuple[str, ...], Row] = {}
        for block in blocks:
            cells = {at: row[at] for at in block if filled(row[at : at + 1])}
            rest = [cell if at not in home else "" for at, cell in enumerate(row)]
            keys = tuple(cell for at, cell in cells.items() if is_key[at])
            for at, cell in cells.items():
                line = lines.setdefault(keys, rest)
                if line[home[at]] and not is_key[at]:
                    return header
                line[home[at]] = cell
        rows += lines.values() or [row]
        numbers += [number] * max(len(lines), 1)
        refuse_beyond(MOST_TABLE_CELLS, len(rows) * len(headings), "cells in a table", grid.name)
    kept = [one if home.get(at, at) == at else Heading(()) for at, one in enumerate(headings)]
    joined = Grid(**{one.name: getattr(grid, one.name) for one in fields(Grid)})
    joined.rows, joined.numbers = rows, numbers
    return replace(header, grid=joined, headings=kept, body=rows[header.above :][:FIRST_ROWS])
