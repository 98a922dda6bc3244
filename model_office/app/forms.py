"""Forms drawn from the scenario's schema, so that a new key needs no code here."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import streamlit as st
from pydantic import BaseModel

from model_office.app import display
from model_office.app.schema import Setting, at, entries, settings_in
from model_office.app.session import SessionState, bound, refusals, upload
from model_office.app.uploads import keep, tables_by_name
from model_office.errors import InputError
from model_office.inputs.families import family_names
from model_office.inputs.source import Source
from model_office.inputs.tables import bundled_tables
from model_office.scenario.document import MIX
from model_office.scenario.fields import Year
from model_office.scenario.keys import Key, parse_key, spell
from model_office.scenario.references import STATUTORY, Family
from model_office.scenario.settings import Settings
from model_office.wording import label, sentence

GENERAL = "general"


def assumptions(session: SessionState, usual: Sequence[str]) -> None:
    found = (at(*parse_key(key)) for key in usual)
    form(session, [setting for setting in found if setting], "usual", in_full=True)
    display.heading("Every setting")
    parts = {str(each.key[0]): each for each in settings_in(Settings) if each.shape != "value"}
    part = st.selectbox(
        "Part of the scenario",
        [GENERAL, *parts],
        None,
        lambda name: (
            f"{label(name)}: {parts[name].field.description}" if name in parts else "General"
        ),
        key="part",
        placeholder="Choose a part",
        label_visibility="collapsed",
    )
    if part is not None:
        general = [each for each in settings_in(Settings) if each.shape == "value"]
        if part == GENERAL:
            form(session, general, "every")
        else:
            section(session, parts[part], "every")
    words = "A table or scale of your own. Once uploaded, it is in the lists above"
    upload(words, "table", lambda files: keep(session.cases, files))


def form(
    session: SessionState, settings: Sequence[Setting], place: str, *, in_full: bool = False
) -> None:
    """`place` tells apart two forms that hold one key. `in_full` labels each with its table."""
    single = [each for each in settings if each.shape == "value" and each.key != MIX]
    single = [part for each in single for part in each.parts]
    for start in range(0, len(single), 2):
        for column, setting in zip(st.columns(2), single[start:], strict=False):
            with column:
                _entry(session, setting, place, _in_full(setting) if in_full else "")
    for setting in single:
        if details := _details(session[setting.key], setting):
            with st.expander(f"{setting.label}: more settings"):
                form(session, details, place)
    for setting in (each for each in settings if each.shape != "value"):
        with st.expander(f"{setting.label}: {setting.field.description}"):
            section(session, setting, place)


def section(session: SessionState, setting: Setting, place: str) -> None:
    key = setting.key if setting.shape == "table" else _chosen_entry(session, setting, place)
    if key is not None:
        form(session, settings_in(setting.section, key), place)


def _chosen_entry(session: SessionState, setting: Setting, place: str) -> Key | None:
    """Pick, add or remove one of a list's tables."""
    names, widget = entries(session[setting.key]), f"{place}:{spell(setting.key)}"
    noun = re.sub("ie$", "y", str(setting.key[-1]).removesuffix("s"))

    def add(name: str | int) -> None:
        with refusals():
            if name in names or name == "":
                raise InputError(f"A new {noun} needs a name that no other has. Give one.")
            session.set({(*setting.key, name): {}})
            st.session_state[widget] = name

    def shown(name: str | int) -> str:
        return f"{label(noun)} {name + 1}" if isinstance(name, int) else name

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if st.session_state.get(widget) not in names:
            st.session_state.pop(widget, None)
        chosen = st.selectbox(label(noun), names, format_func=shown, key=widget) if names else None
        if chosen is not None:
            removal = {(*setting.key, chosen): None}
            st.button("Remove", key=f"{widget}:remove", on_click=session.set, args=(removal,))
        if setting.shape == "list":
            st.button(f"Add a {noun}", key=f"{widget}:add", on_click=add, args=(len(names),))
        else:
            naming = bound(f"{widget}:new", "", lambda name: add(name.strip()))
            st.text_input(f"Add a {noun}", placeholder="Its name, then Enter", **naming)
    return None if chosen is None else (*setting.key, chosen)


def _in_full(setting: Setting) -> str:
    *tables, last = map(str, setting.key)
    is_plain = setting.label == label(last)
    return label("_".join([*tables, last])) if is_plain else setting.label


def _entry(session: SessionState, setting: Setting, place: str, heading: str) -> None:
    now, widget = session[setting.key], f"{place}:{spell(setting.key)}"
    offered = {setting.text(choice): choice for choice in setting.choices} or _tables(
        session, setting
    )
    usual = re.search(r"By default,? ([^.`]{1,40})\.( |$)", setting.field.description or "")
    unset = "Needed" if setting.field.is_required() else sentence(usual[1]) if usual else "Not set"
    unset = "Choose a table, or type 8%, 6%, 5%" if setting.key[-1] == "withdrawal" else unset
    unset = "2024: figure; 2025: figure" if setting.takes(Year) and setting.takes(dict) else unset
    about: dict[str, Any] = {
        "label": heading or setting.label,
        "help": setting.field.description,
        "placeholder": setting.default or unset,
    }

    def take(typed: str | None) -> None:
        value = offered[typed] if typed in offered else setting.value(typed or "")
        table = setting.key[:-1]
        is_emptied = setting.is_part and value is None and len(session[table] or ()) < 2
        session.set({table if is_emptied else setting.key: value})

    if not offered:
        st.text_input(**about, **bound(widget, setting.text(now), take))
        return
    text = next((name for name, value in offered.items() if _names(now, value)), setting.text(now))
    st.selectbox(
        **about,
        options=list(dict.fromkeys(filter(None, [*offered, text]))),
        index=None,
        accept_new_options=not setting.choices,
        **bound(widget, text or None, take),
    )


def _tables(session: SessionState, setting: Setting) -> dict[str, Any]:
    """The tables and files that a key could name, by the words in its list."""
    if not setting.takes(Source) and setting.key[-1] != "file":
        return {}
    offered: dict[str, Any] = {}
    if setting.takes(Family):
        offered[STATUTORY] = {"family": STATUTORY}
        offered |= {f"{name}, each life on its own": {"family": name} for name in family_names()}
    kind = str(setting.key[-1])
    offered |= {table.name: table.name for table in bundled_tables() if kind.endswith(table.kind)}
    return offered | tables_by_name(session.cases, session.case.document)


def _names(now: Any, choice: Any) -> bool:
    """Whether a value is this choice, with or without further settings."""
    if isinstance(now, dict) and "family" in now:
        return bool(choice == {"family": now["family"]})
    return bool(choice == (now.get("file") if isinstance(now, dict) else now))


def _details(now: Any, setting: Setting) -> list[Setting]:
    """The further settings of a family of tables, or of a file."""
    further: type[BaseModel]
    if isinstance(now, dict) and "family" in now:
        further = Family
    elif setting.takes(Source) and (isinstance(now, dict) or Path(str(now)).is_absolute()):
        further = Source
    else:
        return []
    return [each for each in settings_in(further, setting.key) if not each.field.is_required()]
