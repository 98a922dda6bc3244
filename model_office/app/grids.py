"""The plans and the mix, edited as in a spreadsheet."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from model_office.app import display, extract, forms, mix_grid, plan_grid
from model_office.app.schema import entries, settings_in
from model_office.app.session import SessionState, bound, upload
from model_office.app.uploads import keep, refuse_strays, tables_by_name
from model_office.errors import InputError
from model_office.inputs.source import Reading
from model_office.model_points import ATTRIBUTES
from model_office.scenario.document import LATEST, MIX, PLANS, file_keys
from model_office.scenario.keys import Key
from model_office.scenario.mix import load_mix
from model_office.scenario.references import Library
from model_office.wording import label

Columns = st.column_config
ROW_HEIGHT, ROWS_SHOWN = 30, 14
SPARE_ROWS = 300
"""Blank, as in a spreadsheet. Keys typed while the grid adds a row of its own go astray."""


@dataclass
class Editing:
    """A grid keeps its place and its half-typed rows for as long as the case agrees with it."""

    start: pd.DataFrame
    saved: pd.DataFrame
    values: list[Any]
    """What the case may hold for it: the last that was saved, and any that is being saved."""
    typed: pd.DataFrame | None = None
    """As it was last seen, with any entry that is not yet right."""
    widget: str = field(default_factory=lambda: uuid4().hex)


def plans(session: SessionState) -> None:
    def take_sheet(files: dict[str, bytes]) -> None:
        sheet, *_ = keep(session.cases, files)
        before = session.case.document
        after = before.overridden({"plans": str(sheet)})
        refuse_strays(session.cases, {*after.files()} - {*before.files()}, sheet.name)
        session.set({PLANS: after.content["plans"]})

    display.note("A row for each plan. Type over a cell, paste from Excel, or fill a blank row.")
    grid, keys = st.container(), plan_grid.KEYS
    more = st.multiselect(
        "More columns",
        [key for key in keys if key not in plan_grid.USUAL],
        format_func=lambda key: keys[key].label,
    )
    columns: dict[str, Any] = {plan_grid.NAME: Columns.TextColumn("Plan", width=210, pinned=True)}
    for key, setting in keys.items():
        about: dict[str, Any] = {"label": setting.label, "help": setting.field.description}
        choices = [setting.text(choice) for choice in setting.choices]
        columns[key] = (
            Columns.SelectboxColumn(options=choices, **about)
            if choices
            else Columns.TextColumn(**about)
        )
    files = tables_by_name(session.cases, session.case.document)
    with grid:
        own = {key[1] for key in session.case.changes if key[:1] == PLANS and key[1:]}
        own_first = sorted((session[PLANS] or {}).items(), key=lambda plan: plan[0] not in own)
        table = plan_grid.grid_of(dict(own_first), files, more)
        _edit(session, PLANS, table, columns, lambda edited: plan_grid.plans_of(edited, files))
    upload("Or add plans from a spreadsheet, with a row for each", "plans", take_sheet)
    left, right = st.columns(2)
    plan = left.selectbox(
        "Rates for the plan", entries(session[PLANS]), None, lambda p: label(str(p))
    )
    scale = right.selectbox("Which rates", plan_grid.SCALES, format_func=label)
    if plan is not None:
        upload(
            "The rates per 1,000, by age or policy year",
            "rates",
            lambda files: session.set({(*PLANS, plan, scale): str(keep(session.cases, files)[0])}),
        )


def mix(session: SessionState) -> None:
    names = [str(name) for name in entries(session[PLANS])]
    columns = {
        mix_grid.AGE: Columns.TextColumn("Issue age", pinned=True, alignment="right"),
        mix_grid.SIZE: Columns.TextColumn("Average policy", alignment="right"),
        **{
            column: Columns.TextColumn(heading, alignment="right")
            for column, heading in mix_grid.headings(names).items()
        },
        **{
            name: Columns.SelectboxColumn(one.label.capitalize(), options=one.values)
            for name, one in ATTRIBUTES.items()
        },
    }
    extract.offer_to_open(session)
    if extract.dated_file(session, extract.LATEST)[0]:
        again = extract.opening(session) | {MIX: LATEST}
        selling = bound(
            "latest", session[MIX] == LATEST, lambda on: session.set(again if on else {MIX: None})
        )
        if st.toggle("Sell what we sold last year", **selling):
            display.note("The plans, ages, sizes and premiums of the extract's last year of issue.")
            return
    display.note(
        "Face amount issued in a year, by age and plan. Type over a cell, or paste from Excel."
    )
    try:
        table = mix_grid.grid_of(load_mix(session.case.document, Library(names)), names)
    except InputError:  # which the answer explains
        st.button("Clear the mix", on_click=session.set, args=({MIX: None},))
    else:
        _edit(session, MIX, table, columns, lambda grid: mix_grid.rows_of(grid, names) or None)
    upload(
        "Or upload a mix, with plan, issue age and amount, or with a column for each plan",
        "mix",
        lambda files: session.set({MIX: str(keep(session.cases, files)[0])}),
    )
    if any(file_keys({"mix": session[MIX]})):
        with st.expander("How to read the file"):
            forms.form(session, settings_in(Reading, MIX), "mix")


def _edit(
    session: SessionState,
    key: Key,
    table: pd.DataFrame,
    columns: dict[str, Any],
    read: Callable[[pd.DataFrame], Any],
) -> None:
    editing: Editing | None = st.session_state.get(f"grid {key}")
    if not editing or session[key] not in editing.values:
        blank = pd.DataFrame([[None] * table.shape[1]] * SPARE_ROWS, columns=table.columns)
        table = pd.concat([table, blank], ignore_index=True).astype("string")
        editing = st.session_state[f"grid {key}"] = Editing(table, table, [session[key]])
    elif editing.typed is not None:
        shown = [column for column in dict.fromkeys([*editing.typed, *table]) if column in columns]
        # The browser forgets a grid while another tab is open.
        if shown != [*editing.typed] or editing.widget not in st.session_state:
            editing.start = editing.typed.reindex(columns=shown).astype("string")
            editing.saved = editing.saved.reindex(columns=shown).astype("string")
            editing.widget = uuid4().hex
    editing.typed = edited = st.data_editor(
        editing.start,
        key=editing.widget,
        column_config=columns,
        num_rows="delete",
        hide_index=True,
        placeholder="",
        row_height=ROW_HEIGHT,
        height=ROW_HEIGHT * (ROWS_SHOWN + 1),
    )
    if edited[-1:].notna().any(axis=None):
        display.faults(["The grid is full, so a paste may have been cut short. Upload a file."])
    if not edited.equals(editing.saved):
        # The next entry may stop this run at any line, and must not find a stranger's value.
        editing.values.append(value := read(edited))
        was_own = session.case.is_own
        session.set({key: value})
        editing.saved, editing.values = edited, [session[key]]
        if not was_own:
            st.rerun()  # to name the new case
