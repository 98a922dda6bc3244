"""Reads a table of rates that a user laid out, and settles what they are per."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from model_office.errors import InputError
from model_office.inputs.reader import quoted
from model_office.inputs.reader.cells import filled
from model_office.inputs.reader.grids import Grid
from model_office.inputs.reader.header import find_header, header_in, is_header
from model_office.inputs.reader.limits import MOST_TABLE_CELLS, refuse_beyond
from model_office.inputs.reader.opening import grids
from model_office.inputs.reader.outliers import after_a_leap, out_of_line
from model_office.inputs.reader.side_by_side import as_one_block
from model_office.inputs.reader.table import InputTable
from model_office.inputs.reader.units import per_in
from model_office.inputs.source import Source
from model_office.inputs.tables.blocks import KINDS, Block, Kind, RateFile
from model_office.inputs.tables.headings import content_named, rate_layout
from model_office.inputs.tables.section import Place, RateSection, TypedRate
from model_office.names import plain
from model_office.notices import Cure, Notice, assumed

# Mortality as a multiple of `_usual_mortality`. Tables per unit lie below the first, even those
# of disabled lives; tables per cent lie below the second, and those per 1,000 below the third.
HEAVIEST_PER_UNIT, HEAVIEST_PER_CENT, HEAVIEST_PER_THOUSAND = 20, 300, 20_000


def read_own_table(source: Source, kind: Kind) -> RateFile:
    sections = [RateSection(table, kind, source) for table in _tables(source, kind)]
    first = sections[0].table
    lines = map(filled, first.header.titles)
    labels = {plain(line[0]): " ".join(line[1:]) for line in lines if len(line) > 1}
    per = (
        source.per
        or per_in(f"per {labels.get('per')}")
        or (1 if labels.get("per") == "1" else None)
    )

    parts: dict[str, dict[Place, TypedRate]] = {}
    for section in sections:
        for part, place, rate in section.typed_rates():
            earlier = parts.setdefault(part, {}).setdefault(place, rate)
            is_shared = (
                len(section.rates) > 1 and "policy_year" in section.table and len(place[0]) == 1
            )
            if earlier is not rate and not (is_shared and earlier.figure == rate.figure):
                at = ", ".join(map("{} {}".format, *place))
                row = first.row(earlier.section.rows.rows[earlier.index])
                _refuse(rate, f"is a second rate for {at}, after that in {row}. Keep only one.")
    if not parts:
        raise InputError(f"{first.name} has headings but no rates. Add a row for each age or year.")
    blocks = [
        block for part, rates in parts.items() for block in _blocks(part, rates, per, first.titles)
    ]
    notices = tuple(notice for section in sections for notice in section.table.notices)

    contents = {content_named(one.heading.full) for section in sections for one in section.rates}
    content = plain(labels.get("content", ""))
    if content not in KINDS:
        content = (contents.pop() if len(contents) == 1 else "") or content_named(
            " ".join(first.titles[:3])
        )
    title = labels.get("name", "")
    if origin := labels.get("source"):
        title = f"{title} ({origin})" if title else origin
    return RateFile(
        first.name,
        title,
        content,
        tuple(replace(block, notices=notices + block.notices) for block in blocks),
        " ".join(section.table.record for section in sections),
    )


def _tables(source: Source, kind: Kind) -> Iterator[InputTable]:
    """Ultimate rates may stand under a header of their own, below the select ones."""
    path, layout = Path(source.file), rate_layout(kind)
    header = as_one_block(find_header(grids(path, source), layout, path.name), layout)
    while True:
        grid, rows, cells = header.grid, [], 0
        for row in grid.rows:
            cells += len(row) or 1
            refuse_beyond(MOST_TABLE_CELLS, cells, "cells in a table", path.name)
            rows.append(row)
        starts = (
            at
            for at in range(header.above, len(rows))
            if rows[at] not in header.rows and is_header(rows[at], layout)
        )
        end = next(starts, len(rows))
        upper = Grid(path.name, rows[:end], grid.sheet, grid.separator, 0, grid.first_row)
        upper.notices, upper.numbers = grid.notices, grid.numbers
        lower = replace(upper, rows=rows[end:], first_row=grid.first_row + end, numbers=())
        yield InputTable(replace(header, grid=upper), source, layout)
        if end == len(rows):
            return
        header = header_in(lower, rows[end:], layout) or find_header([lower], layout, path.name)


def _refuse(rate: TypedRate, reason: str) -> None:
    rows = rate.section.rows
    rows.mark(np.arange(len(rows)) == rate.index, rate.column, reason)
    rows.raise_faults()


def _blocks(
    part: str, typed: dict[Place, TypedRate], per: int | None, titles: list[str]
) -> Iterator[Block]:
    table = next(iter(typed.values())).section.table
    notices = []
    # A figure with a percent sign carries its own scale.
    if (
        bare := {place: rate for place, rate in typed.items() if not rate.is_percentage}
    ) and not per:
        named = _named_scale(list(bare.values()), titles)
        per = _inferred_scale(table.name, bare, named)
        if per not in (1, named):
            notices.append(assumed("unit", f"The rates are read as {_in_words(per)}."))
    blocks: dict[tuple[str, ...], dict[tuple[int, ...], float]] = {}
    for (axes, key), rate in typed.items():
        scale = 1 if rate.is_percentage else per or 1
        rate.section.table.units[rate.column] = _in_words(100 if rate.is_percentage else scale)
        if not 0 <= rate.figure <= scale:
            cure = (
                "Correct it"
                if rate.figure < 0 or rate.is_percentage
                else "Correct it, or set `per`"
            )
            _refuse(
                rate,
                f"is out of range: a rate {_in_words(scale)} lies between 0 and {scale:,}. {cure}.",
            )
        # Rounding makes 2.13 per 1,000 the very same number as 0.00213.
        blocks.setdefault(axes, {})[key] = (
            rate.figure if scale == 1 else float(f"{rate.figure / scale:.15g}")
        )
    for axes in sorted(blocks, key=len, reverse=True):
        said = (*notices, *_doubts(axes, blocks[axes]))
        yield Block(part, axes, blocks[axes], tuple(one.under(table.name) for one in said))


def _doubts(axes: tuple[str, ...], rates: dict[tuple[int, ...], float]) -> Iterator[Notice]:
    keys = np.array(list(rates))
    laid_out = np.full(np.ptp(keys, axis=0) + 1, np.nan)
    laid_out[tuple((keys - keys.min(axis=0)).T)] = list(rates.values())
    slips = (out_of_line(laid_out) | after_a_leap(laid_out)) & (laid_out < 1)
    for key in (np.argwhere(slips) + keys.min(axis=0))[:5].tolist():
        place = ", ".join(map("{} {}".format, axes, key))
        fact = f"The rate at {place}, {rates[tuple(key)]:g}, is far from those beside it."
        yield assumed("out_of_line", fact, cure=Cure("Check its decimal point"))
    if axes == ("duration",) and median(rates.values()) > 0.5:
        cure = Cure("If they are the shares that stay, give those that leave")
        yield assumed("implausible", "Most of the rates of lapse are over 50%.", cure=cure)


def _in_words(per: int) -> str:
    return {1: "per unit", 100: "per cent"}.get(per, f"per {per:,}")


def _named_scale(rates: list[TypedRate], titles: list[str]) -> int | None:
    """That of the rates' own headings, or else that of a group's heading, a title or a footnote."""
    columns = {(rate.section.table, rate.column) for rate in rates}
    own = [table.heading(name).full for table, name in columns]
    tables = {table for table, _ in columns}
    groups = [heading.above for table in tables for heading in table.header.headings]
    for texts in (own, [*groups, *titles, *(line for table in tables for line in table.titles)]):
        said = {per: text for text in sorted(texts) if (per := per_in(text))}
        if len(said) > 1:
            both = " and ".join(map(quoted, said.values()))
            raise InputError(
                f"{tables.pop().name}: {both} give different units. Give all the rates in "
                "one, and set `per`."
            )
        if said:
            return next(iter(said))
    return None


def _inferred_scale(name: str, typed: dict[Place, TypedRate], named: int | None) -> int:
    """The one scale that the figures can have."""
    places = sorted(typed, key=lambda place: sum(place[1]))
    figures = [typed[place].figure for place in places]
    largest, middle = max(figures), median(figures)
    # Excel stores 5% as 0.05, so a heading of "%" over small figures settles nothing.
    if named and (named != 100 or largest > 1):
        return named
    if places[0][0] == ("duration",):
        per_unit = middle <= 0.5 and named is None
        per_thousand = largest > 100 and middle >= 10
    else:
        level = median(typed[place].figure / _usual_mortality(sum(place[1])) for place in places)
        if named and level > HEAVIEST_PER_UNIT and figures[-1] != 1:
            return named
        per_unit = (level < HEAVIEST_PER_UNIT and named is None) or largest == figures[-1] == 1
        per_thousand = largest > 1 and largest != 100 and level > HEAVIEST_PER_CENT
        per_thousand |= 100 < largest <= 1000
        per_thousand &= level < HEAVIEST_PER_THOUSAND
    if per_unit or per_thousand:
        return 1 if per_unit else 1000
    scales = [per for per in (1, 100, 1000, 10_000, 100_000) if middle <= per][:3]
    choices = [f"per = {per} if they are {_in_words(per)}" for per in scales]
    raise InputError(
        f"{name}: its rates run up to {largest:.15g}, and their scale is not clear. "
        f"Set {', or '.join(choices) or 'per, and give rates of at most 100,000'}."
    )


def _usual_mortality(age: int) -> float:
    """A Makeham curve of middling weight, only for telling one scale from another."""
    return 0.0007 + 0.00005 * 1.1**age
