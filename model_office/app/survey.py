"""A first look at an extract, which works even where it cannot yet be valued."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from model_office.errors import InputError
from model_office.inputs.in_force.columns import in_force_layout
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.reader.cells import Row, filled, is_figure
from model_office.inputs.reader.header import find_header
from model_office.inputs.reader.layout import Heading
from model_office.inputs.reader.limits import ROWS_SEARCHED_FOR_HEADER
from model_office.inputs.reader.opening import grids
from model_office.inputs.reader.splitting import ALIGNED

EXAMPLES = 3


@dataclass(frozen=True)
class FileColumn:
    heading: str
    examples: list[str]
    read_as: str | None


def survey(path: Path, settings: InForce) -> list[FileColumn]:
    layout = in_force_layout(settings.columns, settings.ignore, some_reported=True)
    try:
        header = find_header(grids(path, settings, is_streamed=True), layout, path.name)
        headings, body = header.headings, header.body
    except InputError:
        top, body = _likeliest_header(path, settings)
        headings = [Heading((" ".join(cell.split()),)) for cell in top]
    read_as = {at[0]: name for name, at in layout.matches(headings).items() if len(at) == 1}
    return [
        FileColumn(heading.full, _examples(body, place), read_as.get(place))
        for place, heading in enumerate(headings)
        if heading.full
    ]


def _likeliest_header(path: Path, settings: InForce) -> tuple[Row, list[Row]]:
    """The row with the most words in it, and those under it. The user then says what they mean."""
    best: tuple[int, Row, list[Row]] = 0, [], []
    for grid in grids(path, settings, is_streamed=True):
        rows = (
            [] if grid.separator in ALIGNED else list(islice(grid.rows, ROWS_SEARCHED_FOR_HEADER))
        )
        for place, row in enumerate(rows):
            if (words := len({cell for cell in filled(row) if not is_figure(cell)})) > best[0]:
                best = words, row, rows[place + 1 :]
    return best[1:]


def _examples(body: list[Row], place: int) -> list[str]:
    cells = (cell.strip() for row in body for cell in filled(row[place : place + 1]))
    return list(dict.fromkeys(cells))[:EXAMPLES]
