"""A first look at an extract, which works even where it cannot yet be valued."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path

import polars as pl

from model_office.errors import InputError
from model_office.inputs.in_force.columns import in_force_layout
from model_office.inputs.in_force.file import InForceFile
from model_office.inputs.in_force.own_basis import family_of
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.reader.cells import Row, filled, is_figure
from model_office.inputs.reader.header import find_header
from model_office.inputs.reader.layout import Heading
from model_office.inputs.reader.limits import ROWS_SEARCHED_FOR_HEADER
from model_office.inputs.reader.opening import grids
from model_office.inputs.reader.splitting import ALIGNED

EXAMPLES, MOST_TABLES = 3, 1000


@dataclass(frozen=True)
class FileColumn:
    heading: str
    examples: list[str]
    read_as: str | None


@dataclass(frozen=True)
class Survey:
    columns: list[FileColumn]
    titles: str
    """Whatever stands above the headings."""


@dataclass(frozen=True)
class Code:
    text: str
    policies: float
    face: float
    reserve: float = 0
    premium: float | None = None
    description: str = ""


def survey(path: Path, settings: InForce) -> Survey:
    layout = in_force_layout(
        settings.columns,
        settings.ignore,
        any_may_be=settings.reserves != "modeled",
        some_reported=True,
    )
    titles = ""
    try:
        header = find_header(grids(path, settings, is_streamed=True), layout, path.name)
        headings, body = header.headings, header.body
        titles = " ".join(cell for row in header.titles for cell in filled(row))
    except InputError:
        top, body = _likeliest_header(path, settings)
        headings = [Heading((" ".join(cell.split()),)) for cell in top]
    read_as = {at[0]: name for name, at in layout.matches(headings).items() if len(at) == 1}
    columns = [
        FileColumn(heading.full, _examples(body, place), read_as.get(place))
        for place, heading in enumerate(headings)
        if heading.full
    ]
    return Survey(columns, titles)


def codes_in(path: Path, as_of: date, settings: InForce) -> dict[str, list[Code]]:
    """By column: every plan code in force, and each other code that is not known. Largest first."""
    file = InForceFile(path, settings, ["no plan"], as_of, ["no plan"])
    unknown, table = file.unknown_codes(), file.table
    parts: dict[str, list[pl.DataFrame]] = {name: [] for name in unknown}
    tables: Counter[str] = Counter()
    summed = {"reserve": "reported_reserve", "premium": "gross_premium"}
    sums = [pl.col(name).fill_nan(0).sum() for name, ours in summed.items() if ours in table]
    sums += [pl.col("description").first()] if "description" in table else []
    for batch in table.body()[0]:
        rows = {name: batch.read(ours) for name, ours in summed.items() if ours in table}
        words = {"description": batch.texts("description")} if "description" in table else {}
        tables.update(batch.texts("valuation_table") if "valuation_table" in table else ())
        for name, found in parts.items():
            frame = pl.DataFrame({"code": batch.texts(name), **rows, **words})
            found.append(frame.group_by("code").agg(sums))
    strange = (line for line in tables.most_common(MOST_TABLES) if family_of(line[0]) is None)
    codes = {"valuation_table": [Code(text, rows, 0) for text, rows in strange if text]}
    for name, found in parts.items():
        by_code = pl.concat(found).group_by("code").agg(sums).iter_rows(named=True)
        more = {row.pop("code"): row for row in by_code}
        listed = (Code(*line, **more[line[0]]) for line in unknown[name] if line[0])
        codes[name] = sorted(listed, key=lambda code: -abs(code.reserve))
    return codes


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
