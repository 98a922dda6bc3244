"""The plans and the mix, edited as in a spreadsheet."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from model_office.app import display, forms, mix_grid, plan_grid
from model_office.app.desk import Desk, upload
from model_office.app.schema import entries, settings_in
from model_office.app.uploads import keep, refuse_strays, tables_by_name
from model_office.errors import InputError
from model_office.inputs.source import Reading
from model_office.model_points import ATTRIBUTES
from model_office.scenario.document import MIX, PLANS, file_keys
from model_office.scenario.keys import Key
from model_office.scenario.mix import load_mix
from model_office.scenario.references import Library

Columns = st.column_config
ROW_HEIGHT, MOST_ROWS_SHOWN = 30, 15


@dataclass
class Editing:
    """A grid keeps its place and its half-typed rows for as long as the case agrees with it."""

    start: pd.DataFrame
    saved: pd.DataFrame
    stands_for: str
    widget: str = field(default_factory=lambda: uuid4().hex)


def plans(desk: Desk) -> None:
    def take_sheet(files: dict[str, bytes]) -> None:
        sheet, *_ = keep(desk.cases, files)
        before = desk.case.document
        after = before.overridden({"plans": str(sheet)})
        refuse_strays(desk.cases, {*after.files()} - {*before.files()}, sheet.name)
        desk.set({PLANS: after.content["plans"]})

    display.note("A row for each plan. Type over a cell, paste from Excel, or fill the last row.")
    grid, keys = st.container(), plan_grid.KEYS
    more = st.multiselect(
        "More columns",
        [key for key in keys if key not in plan_grid.USUAL],
        format_func=lambda key: keys[key].label,
    )
    columns: dict[str, Any] = {plan_grid.NAME: Columns.TextColumn("Plan", pinned=True)}
    for key, setting in keys.items():
        about: dict[str, Any] = {"label": setting.label, "help": setting.field.description}
        choices = [setting.text(choice) for choice in setting.choices]
        columns[key] = (
            Columns.SelectboxColumn(options=choices, **about)
            if choices
            else Columns.TextColumn(**about)
        )
    files = tables_by_name(desk.cases, desk.case.document)
    with grid:
        table = plan_grid.grid_of(desk[PLANS] or {}, files, more)
        _edit(desk, PLANS, table, columns, lambda edited: plan_grid.plans_of(edited, files), more)
    upload("Or add plans from a spreadsheet, with a row for each", "plans", take_sheet)
    forms.upload_table(desk, "A scale of premiums or values. Then type its file's name in a cell")


def mix(desk: Desk) -> None:
    names = [str(name) for name in entries(desk[PLANS])]
    columns = {
        mix_grid.AGE: Columns.NumberColumn("Issue age", step=1, pinned=True),
        mix_grid.SIZE: Columns.NumberColumn("Average policy", format="localized"),
        **{
            column: Columns.NumberColumn(heading, format="localized")
            for column, heading in mix_grid.headings(names).items()
        },
        **{
            name: Columns.SelectboxColumn(
                one.label.capitalize(), options=one.values, default=one.values[0]
            )
            for name, one in ATTRIBUTES.items()
        },
    }
    display.note(
        "Dollars issued in a year, by age and plan. Type over a cell, or paste from Excel."
    )
    try:
        table = mix_grid.grid_of(load_mix(desk.case.document, Library(names)), names)
    except InputError:  # which the answer explains
        st.button("Clear the mix", on_click=desk.set, args=({MIX: None},))
    else:
        _edit(desk, MIX, table, columns, lambda grid: mix_grid.rows_of(grid, names) or None, names)
    upload(
        "Or upload a mix, with plan, issue age and amount, or with a column for each plan",
        "mix",
        lambda files: desk.set({MIX: str(keep(desk.cases, files)[0])}),
    )
    if any(file_keys({"mix": desk[MIX]})):
        with st.expander("How to read the file"):
            forms.form(desk, settings_in(Reading, MIX), "mix")


def _edit(
    desk: Desk,
    key: Key,
    table: pd.DataFrame,
    columns: dict[str, Any],
    read: Callable[[pd.DataFrame], Any],
    layout: object,
) -> None:
    def standing() -> str:
        return repr((desk.case.name, desk[key], layout))

    editing: Editing | None = st.session_state.get(f"grid {key}")
    if not editing or editing.stands_for != standing() or editing.widget not in st.session_state:
        editing = st.session_state[f"grid {key}"] = Editing(table, table, standing())
    edited = st.data_editor(
        editing.start,
        key=editing.widget,
        column_config=columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        row_height=ROW_HEIGHT,
        height=ROW_HEIGHT * (min(len(editing.start), MOST_ROWS_SHOWN) + 3),
    )
    if not edited.equals(editing.saved):
        desk.set({key: read(edited)})
        editing.saved, editing.stands_for = edited, standing()
        st.rerun()
