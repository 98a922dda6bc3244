"""Reads the CSV that the Society of Actuaries' table site exports."""

from collections.abc import Mapping
from itertools import islice
from math import isfinite
from pathlib import Path

import polars as pl

from model_office.errors import InputError
from model_office.inputs.reader import quoted
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.limits import (
    MOST_TABLE_CELLS,
    ROWS_SEARCHED_FOR_HEADER,
    refuse_beyond,
    refuse_faults,
)
from model_office.inputs.reader.numbers import decimal_mark, read_numbers, weigh_numbers
from model_office.inputs.reader.opening import grids
from model_office.inputs.source import Source
from model_office.inputs.tables.blocks import (
    Block,
    RateFile,
    soa_block,
    soa_content,
    soa_source,
)
from model_office.names import plain

RATES_FOLLOW = "row_column"
AXIS_NAMES = "row_column_if_applicable_axisname"
Numbered = tuple[int, list[str]]
"""A row's number in the file, and its cells."""


def read_soa_export(source: Source) -> RateFile | None:
    """None if the file is something else."""
    for grid in grids(Path(source.file), source):
        start = islice(grid.rows, ROWS_SEARCHED_FOR_HEADER)
        if any(plain(next(filter(None, row), "")) == AXIS_NAMES for row in start):
            rows = list(grid.rows)
            refuse_beyond(MOST_TABLE_CELLS, sum(map(len, rows)), "cells in a table", grid.name)
            return _export(rows, _numbers(rows, source, grid.name), grid.name)
        if grid.sheet is None:
            break
    return None


def _numbers(rows: list[list[str]], source: Source, name: str) -> dict[str, float]:
    """The value of every cell that is a number."""
    texts, evidence = pl.Series([cell.strip() for row in rows for cell in row]), Evidence()
    weigh_numbers(evidence, texts, lambda _: name)
    values = read_numbers(
        texts, lambda: source.decimal or decimal_mark(evidence, None, amounts=False)
    )
    return {text: float(x) for text, x in zip(texts, values, strict=True) if isfinite(x)}


def _export(rows: list[list[str]], numbers: Mapping[str, float], name: str) -> RateFile:
    filled = [[cell.strip() for cell in row] for row in rows]
    margin = min(next(i for i, cell in enumerate(row) if cell) for row in filled if any(row))
    sections: list[list[Numbered]] = [[]]
    for number, row in enumerate(filled, 1):
        if any(row):
            if plain(row[margin]) == "table":
                sections.append([])
            sections[-1].append((number, row[margin:]))
    if len(sections) == 1:
        raise InputError(f'{name} has no line that starts "Table #". Export it again.')
    about = _labels(sections[0])
    title = about.get("table_name", name)
    return RateFile(
        name,
        soa_source(title, about.get("table_identity", "")),
        soa_content(about.get("content_type", ""), title),
        tuple(_block(section, numbers, name) for section in sections[1:]),
    )


def _labels(rows: list[Numbered]) -> dict[str, str]:
    return {plain(cells[0]): ", ".join(filter(None, cells[1:])) for _, cells in rows}


def _block(rows: list[Numbered], numbers: Mapping[str, float], name: str) -> Block:
    starts = (i for i, (_, cells) in enumerate(rows) if plain(cells[0]) == RATES_FOLLOW)
    start = next(starts, len(rows))
    about = _labels(rows[:start])
    axes = about.get(AXIS_NAMES, "").split(", ")
    rates: dict[tuple[int, ...], float] = {}
    faults = []
    for number, cells in rows[start + 1 :]:
        try:
            for key, rate in _row(cells, rows[start][1], numbers):
                if key[: len(axes)] in rates:
                    raise InputError("it gives a second rate for one cell. Keep only one.")
                rates[key[: len(axes)]] = rate
        except InputError as error:
            faults.append(f"{name}, row {number}: {error}")
    refuse_faults(name, faults, len(faults))
    description, scaling_factor = (
        about.get("table_description", ""),
        about.get("scaling_factor", ""),
    )
    return soa_block(name, description, axes, rates, scaling_factor)


def _row(
    cells: list[str], headings: list[str], numbers: Mapping[str, float]
) -> list[tuple[tuple[int, ...], float]]:
    def number(text: str) -> float:
        if text not in numbers:
            raise InputError(
                f"{quoted(text)} is not a number. Correct it, or export the table again."
            )
        return numbers[text]

    def label(text: str) -> int:
        if not number(text).is_integer():
            raise InputError(f"{quoted(text)} is not a whole number, as ages and years must be.")
        return int(number(text))

    if any(cells[len(headings) :]):
        raise InputError("it has more rates than there are columns. Export the table again.")
    return [
        ((label(cells[0]), label(heading)), number(text))
        for heading, text in zip(headings[1:], cells[1:], strict=False)
        if text
    ]
