"""Loads tables of mortality and withdrawal."""

import csv
from pathlib import Path

import numpy as np

from model_office.errors import InputError, suggestion
from model_office.inputs.bundled import ASSUMPTIONS
from model_office.inputs.source import Source
from model_office.rates import MortalityTable, WithdrawalTable


def is_named_table(text: str) -> bool:
    names = {path.stem for path in ASSUMPTIONS.glob("*/*.csv")}
    return text.lower().startswith("soa:") or text.lower() in names


def _rows(kind: str, name: str) -> list[list[str]]:
    paths = {path.stem: path for path in (ASSUMPTIONS / kind).glob("*.csv")}
    name = Path(name).name.lower()
    if name not in paths:
        raise InputError(f'no {kind} table is called "{name}". {suggestion(name, paths)}')
    with paths[name].open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def load_mortality(source: Source) -> MortalityTable:
    rows = _rows("mortality", source.file)
    cells = np.array([[float(cell or "nan") for cell in row] for row in rows[7:]])
    select = np.empty((0, 0))
    if cells.shape[1] > 2:
        if source.part != "ultimate":
            select = cells[~np.isnan(cells[:, 0]), 1:-2]
        cells = cells[~np.isnan(cells[:, -1])][:, [-1, -2]]
    ultimate = np.concatenate([np.full(int(cells[0, 0]), np.nan), cells[:, 1]])
    return MortalityTable(source.file, f"{rows[0][1]} ({rows[1][1]})", ultimate, select)


def load_withdrawal(source: Source) -> WithdrawalTable:
    rows = _rows("withdrawal", source.file)
    rates = np.array([float(row[1]) for row in rows[7:]])
    return WithdrawalTable(source.file, f"{rows[0][1]} ({rows[1][1]})", rates)
