"""The page: a scenario, its mix and dials, and then the results."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import uuid4

import pandas as pd
import streamlit as st

from model_office.app import display
from model_office.app.controls import Controls
from model_office.app.mix_grid import AGE, SIZE, grid_of, headings, rows_of, uploaded_mix
from model_office.app.results import VIEWS, Results
from model_office.errors import InputError
from model_office.model_points import ATTRIBUTES
from model_office.scenario.document import bundled_scenarios
from model_office.scenario.keys import parse_assignments
from model_office.scenario.scenario import Scenario, load_scenario


def _new_key() -> str:
    return uuid4().hex


@dataclass
class Desk:
    """What one browser tab is working on. A widget starts afresh when its key changes."""

    reference: str
    scenario: Scenario
    grid: pd.DataFrame
    """The mix before the user's edits, which streamlit keeps."""
    key: str = field(default_factory=_new_key)
    grid_key: str = field(default_factory=_new_key)
    upload_key: str = field(default_factory=_new_key)
    upload_faults: Sequence[str] = ()
    results: Results | None = None


def show_page(given: str, assignments: Sequence[str]) -> None:
    st.set_page_config(page_title="model-office", layout="wide")
    display.style()
    choices = dict.fromkeys([given, *bundled_scenarios()])
    reference = st.sidebar.selectbox("Scenario", list(choices))
    try:
        desk = _desk(reference, assignments if reference == given else ())
    except InputError as error:
        display.faults(error.faults)
        return

    with st.sidebar:
        changes = Controls(desk.scenario, desk.key).changes()
        st.button("Start again", on_click=st.session_state.pop, args=("desk", None))
    display.title(desk.scenario.title)
    edited = _edit_mix(desk)
    summary = st.container()
    view = st.radio("Show", VIEWS, horizontal=True, label_visibility="collapsed")
    try:
        if not edited.equals(grid_of(desk.scenario.mix, desk.scenario.plan_names)):
            changes["issues.mix"] = rows_of(edited, desk.scenario.plan_names)
        if desk.results is None or desk.results.changes != changes:
            desk.results = Results(desk.scenario, changes)
    except InputError as error:
        with summary:
            display.faults(error.faults)
        return
    with summary:
        desk.results.show_summary()
    desk.results.show(view)


def _desk(reference: str, assignments: Sequence[str]) -> Desk:
    desk: Desk | None = st.session_state.get("desk")
    if desk is None or desk.reference != reference:
        scenario = load_scenario(reference, parse_assignments(assignments))
        desk = Desk(reference, scenario, grid_of(scenario.mix, scenario.plan_names))
        st.session_state["desk"] = desk
    return desk


def _edit_mix(desk: Desk) -> pd.DataFrame:
    amounts = {
        column: st.column_config.NumberColumn(heading, format="localized")
        for column, heading in headings(desk.scenario.plan_names).items()
    }
    keys = {
        AGE: st.column_config.NumberColumn("Issue age", step=1, pinned=True),
        **{
            name: st.column_config.SelectboxColumn(
                one.label.capitalize(), options=one.values, default=one.values[0]
            )
            for name, one in ATTRIBUTES.items()
        },
        SIZE: st.column_config.NumberColumn("Average policy", format="localized"),
    }
    with st.expander("The mix: dollars issued in a year, by age and plan", expanded=True):
        edited = st.data_editor(
            desk.grid,
            key=desk.grid_key,
            column_config=amounts | keys,
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            width="content",
        )
        with st.popover("Upload a mix"):
            st.file_uploader(
                "A CSV or Excel file with plan, issue age and amount, or a column for each plan",
                key=desk.upload_key,
                on_change=_take_upload,
                args=(desk,),
            )
        if desk.upload_faults:
            display.faults([*desk.upload_faults, "The file was not used: the grid is as it was."])
            st.button("Dismiss", on_click=setattr, args=(desk, "upload_faults", ()))
    return edited


def _take_upload(desk: Desk) -> None:
    """The box is emptied each time, or a browser would ignore a mended file of the same name."""
    file, desk.upload_key = st.session_state[desk.upload_key], _new_key()
    if file is None:
        return
    try:
        mix = uploaded_mix(file.name, file.getvalue(), desk.scenario.plan_names)
    except InputError as error:
        desk.upload_faults = error.faults
    else:
        desk.grid, desk.grid_key = grid_of(mix, desk.scenario.plan_names), _new_key()
        desk.upload_faults = ()
