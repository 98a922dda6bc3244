"""Plans from a spreadsheet: a row for each, and a column for each key."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from model_office.inputs.reader import Field, Layout, quoted
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.cells import is_error
from model_office.inputs.reader.layout import heading_key
from model_office.inputs.reader.table import InputTable, open_table
from model_office.inputs.reader.units import multiple_in, per_in
from model_office.inputs.reader.vocabulary import PLAN
from model_office.inputs.source import Source
from model_office.names import plain
from model_office.notices import Notice

Holds = Literal["number", "text"]
FOR_THE_READER = ("policies", "amount", "description", "notes")
"""Columns that help people to fill in the sheet, and say nothing of the plan."""


class PlanRow(NamedTuple):
    name: str
    where: str
    cells: dict[str, float | str]
    """Those that are filled. A figure is a number, unless it is a percentage."""


class PlanSheet(NamedTuple):
    name: str
    rows: list[PlanRow]
    notices: list[Notice]
    record: str


def read_plan_sheet(source: Source, keys: Mapping[str, Holds]) -> PlanSheet:
    figure = Field("number", least=-np.inf, blank=np.nan, percentages=True, adds_up=False)
    fields = {key: figure if holds == "number" else Field("text") for key, holds in keys.items()}
    dollars = Field("dollars", least=-np.inf, blank=np.nan, apart=True, adds_up=False)
    fields |= dict.fromkeys(("average_size", "policy_fee"), dollars)
    fields |= {"plan": Field("text", *PLAN.headings, "name|code")}
    fields |= dict.fromkeys(FOR_THE_READER, Field("text"))
    table = open_table(
        Path(source.file), source, Layout(fields, [("plan",), ("kind",)], has_wordy_rows=True)
    )
    if slips := [*_slips(table, keys), *_other_units(table, keys)]:
        raise table.heading_fault(*slips)
    batch = table.whole()
    names = batch.texts("plan").to_list()
    batch.mark(np.array(names) == "", "plan", "is blank. Name the plan.")
    batch.mark(
        batch.read("kind") == "", "kind", "is blank. Enter life, endowment, term or reported."
    )
    columns = {key: _cells(batch, key) for key in keys if key in table}
    batch.refuse_repeats(map(plain, names), "plan", "plan")
    rows = [
        PlanRow(
            name.removeprefix("'"),
            f"{table.name}, {table.row(batch.rows[at])}",
            {key: cells[at] for key, cells in columns.items() if cells[at] != ""},
        )
        for at, name in enumerate(names)
    ]
    return PlanSheet(table.name, rows, table.notices, table.record)


def _cells(batch: Batch, key: str) -> list[float | str]:
    texts = [batch.text(key, at) for at in range(len(batch))]
    if not batch.table.fields[key].is_numeric:
        batch.mark(np.array(list(map(is_error, texts))), key, "is a formula with no result.")
        return list(texts)
    if per_in(batch.table.heading(key).full) == 100:
        is_bare = np.isfinite(figures := batch.read(key)) & (figures != 0) & ~batch.percentages(key)
        batch.mark(is_bare, key, "may or may not be per cent. Write it with a percent sign.")
    return [
        text if "%" in text else "" if np.isnan(figure) else figure
        for text, figure in zip(texts, batch.read(key).tolist(), strict=True)
    ]


def _slips(table: InputTable, keys: Mapping[str, Holds]) -> Iterator[str]:
    """A misspelt key would leave every plan without it."""
    free = {heading_key(key): key for key in keys if key not in table}
    for heading in table.others.values():
        for key in get_close_matches(heading_key(heading.text), free, n=1, cutoff=0.8):
            yield f'{quoted(heading.text)} is not a key of a plan. Did you mean "{free[key]}"?'


def _other_units(table: InputTable, keys: Mapping[str, Holds]) -> Iterator[str]:
    """A heading's unit cannot be applied to a list or a file, so it must be the key's own."""
    for key in (key for key in keys if key in table and table.fields[key].holds != "dollars"):
        heading = table.heading(key).full
        is_share = table.fields[key].is_numeric and "%" in heading
        if multiple_in(heading) not in (None, 1) or not (
            is_share or per_in(heading) in (None, 1000)
        ):
            yield f'{quoted(heading)} is in another unit. Give rates per 1,000, under "{key}".'
