"""A case's changes from its base, and the means to copy, rename, delete and open cases."""

from pathlib import Path
from typing import Any

import streamlit as st

from model_office.app import display
from model_office.app.cases import get
from model_office.app.cures import control
from model_office.app.schema import at
from model_office.app.session import SessionState, refusals, upload
from model_office.app.uploads import open_scenario
from model_office.scenario.document import MIX
from model_office.scenario.keys import Key, spell
from model_office.scenario.values import as_text

MOST_CHANGES_LISTED = 60
LONGEST_VALUE = 90


def changes(session: SessionState) -> None:
    base, found = session.case.base, session.case.changes
    if not session.case.is_own:
        display.note("This is a scenario to start from. Your first edit makes a case of your own.")
    elif base.paths:
        display.note(
            f"This case is {base.paths[-1].stem}, with {'these' if found else 'no'} changes."
        )
    for key, value in list(found.items())[:MOST_CHANGES_LISTED] if base.paths else ():
        before = get(base.content, key)
        left, right = st.columns([5, 1], vertical_alignment="center")
        with left:
            change = f"{_worded(key, before)} → {_worded(key, value)}"
            display.named(control(spell(key)), "Changed" if key == MIX else change)
        right.button("Undo", key=f"undo {key}", on_click=session.set, args=({key: before},))
    if len(found) > MOST_CHANGES_LISTED:
        display.note(f"The first {MOST_CHANGES_LISTED} of {len(found):,} are listed.")


def manage(session: SessionState) -> None:
    cases, case = session.cases, session.case

    def act(action: str) -> None:
        name = st.session_state["name"].strip()
        with refusals():
            session.open(
                cases.add(name, case.path) if action == "add" else cases.rename(case, name)
            )
            st.session_state["name"] = ""

    def delete() -> None:
        with refusals():
            cases.delete(case)
            st.query_params.pop("case", None)

    display.note(f"Every edit is saved at once, in {cases.folder}.")
    with st.form("naming", border=False, enter_to_submit=False):
        st.text_input("A name", key="name")
        with st.container(horizontal=True):
            st.form_submit_button("Start a new case from this one", on_click=act, args=("add",))
            st.form_submit_button(
                "Rename this one", on_click=act, args=("rename",), disabled=not case.is_own
            )
    upload(
        "Open a saved scenario. Choose any files that it names at the same time",
        "scenario",
        lambda files: session.open(open_scenario(cases, files)),
        several=True,
    )
    if case.is_own:
        with st.expander("Delete this case"):
            st.button("Delete it for good", on_click=delete)


def _worded(key: Key, value: Any) -> str:
    if value is None:
        return "not set"
    if isinstance(value, str) and Path(value).is_absolute():
        return Path(value).name
    text = setting.text(value) if (setting := at(*key)) else as_text(value)
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}..."
