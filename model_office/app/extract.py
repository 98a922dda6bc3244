"""The extracts of policies: their uploads and dates, whose reserves are held, and what was read."""

from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st
from pydantic import ValidationError

from model_office.app import display, forms, mappings
from model_office.app.mappings import RESERVES
from model_office.app.schema import settings_in
from model_office.app.session import SessionState, bound, has_been, refusals, remembered, upload
from model_office.app.suggestions import date_of
from model_office.app.survey import Code, Survey, codes_in, survey
from model_office.app.uploads import keep
from model_office.errors import InputError
from model_office.inputs.in_force.columns import AGE, AMOUNT, ISSUE
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.reader.dates import sure_date
from model_office.scenario.document import SAVED
from model_office.scenario.keys import Key
from model_office.wording import listed

LATEST: Key = (SAVED,)
EARLIER: Key = (SAVED, "earlier")
OPENING: Key = ("in_force",)
SKIP: Key = ("in_force", "skip_bad_rows")
TO_MODEL = {"face amount": AMOUNT, "age": AGE, "date of issue": ISSUE}
WHOSE = {"reported": "As reported", "either": "Model what can be", "modeled": "Model all"}


def dated_file(session: SessionState, place: Key) -> tuple[Path | None, date | None]:
    """A case that has valued no file yet offers the one that opens its projection."""
    if place == LATEST and not session[(*LATEST, "file")] and session[(*OPENING, "file")]:
        place = OPENING
    file, as_of = session[(*place, "file")], session[(*place, "as_of")]
    return Path(file) if isinstance(file, str) else None, as_of if isinstance(as_of, date) else None


def opening(session: SessionState) -> dict[Key, Any]:
    """What is still to set, for projections to start from the latest extract."""
    file, as_of = dated_file(session, LATEST)
    if not (file and as_of) or dated_file(session, OPENING) == (file, as_of):
        return {}
    return _dated(OPENING, file, as_of) | {("first_year",): as_of.year + 1}


def offer_to_open(session: SessionState) -> None:
    if changes := opening(session):
        words = "Start this case's projections from its extract"
        st.button(words, on_click=session.set, args=(changes,))


def policies(session: SessionState) -> None:
    _file(session, LATEST, "This year's extract, as CSV, Excel or Parquet", "Valuation date")
    _file(session, EARLIER, "Last year's, for the movement and the year end", "Earlier date")
    file, _ = dated_file(session, LATEST)
    if file is None:
        return
    whose = str(session[RESERVES] or "modeled")
    left, right = st.columns([2, 1])
    left.segmented_control(
        "Whose reserves",
        list(dict.fromkeys([*WHOSE, whose])),
        format_func=lambda each: WHOSE.get(each, "Not known"),
        required=True,
        **bound("whose", whose, lambda chosen: session.set({RESERVES: chosen})),
    )
    title = session.case.changes.get(("title",), "")
    naming = bound(
        "title", str(title), lambda typed: session.set({("title",): _title(session, typed)})
    )
    right.text_input("Company, for the reports", placeholder=session.case.name, **naming)
    # Whatever stops these lists also stops the answer, which explains it.
    with suppress(InputError, ValidationError):
        _mappings(session, file, whose)
    skipping = bound("skip", session[SKIP] is True, lambda wanted: session.set({SKIP: wanted}))
    st.toggle("Skip bad rows: value the rest, and list those set aside", **skipping)
    with st.expander("How to read the file"):
        elsewhere = ("file", "as_of", SKIP[-1], RESERVES[-1])
        reading = (each for each in settings_in(InForce, OPENING) if not each.takes(dict))
        forms.form(session, [e for e in reading if e.key[-1] not in elsewhere], "extract")
    offer_to_open(session)


def _title(session: SessionState, typed: str) -> str | None:
    return typed.strip() or session.case.base.content.get("title")


def _file(session: SessionState, place: Key, words: str, date_words: str) -> None:
    file, as_of = dated_file(session, place)

    def take_file(files: dict[str, bytes]) -> None:
        (new,) = keep(session.cases, files)
        found, changes = _survey(session, new), {}
        if place == LATEST and any(each.read_as == "reported_reserve" for each in found.columns):
            changes = mappings.on_reported_reserves(session)
        # Another file is seldom of the same date, but a corrected one is.
        kept = as_of if file is None or file.name == new.name else None
        day = kept or date_of(found.titles, new.name, date.today())[0]
        session.set(changes | _dated(place, new, day))

    def take_date(typed: str) -> None:
        with refusals():
            session.set(_dated(place, file, sure_date(typed) if typed.strip() else None))

    left, right = st.columns([2, 1])
    with left:
        upload(words, f"extract {place}", take_file)
    dating = bound(date_words, str(as_of or ""), take_date)
    right.text_input(date_words, placeholder="yyyy-mm-dd", **dating)
    if file:
        likely, why = date_of(_survey(session, file).titles, file.name, date.today())
        display.note(f"{file.name}. {why}" if likely == as_of else file.name)


def _dated(place: Key, file: Path | None, as_of: date | None) -> dict[Key, Any]:
    return {(*place, "file"): file and str(file), (*place, "as_of"): as_of}


def _bare(session: SessionState) -> InForce:
    """Without the case's own mappings, so that a code stays in the table once it is mapped."""
    settings = InForce.model_validate(session[OPENING] or {})
    mapped = (key for key, value in settings if key != "columns" and isinstance(value, dict))
    # A status is told partly by its premiums, which are read only where rows may be modeled.
    whose = {} if settings.reserves == "modeled" else {"reserves": "either"}
    return settings.model_copy(update={key: {} for key in mapped} | whose)


def _survey(session: SessionState, file: Path) -> Survey:
    with suppress(InputError, ValidationError):  # which the answer explains
        bare = _bare(session)
        return remembered((file, repr(bare)), partial(survey, file, bare))
    return Survey([], "")


def _mappings(session: SessionState, file: Path, whose: str) -> None:
    columns = _survey(session, file).columns
    found = {column.read_as for column in columns}
    needed = TO_MODEL if whose == "modeled" else {"reserve": ("reported_reserve",)}
    needed = {"plan": ("plan",), **needed}
    lacking = [words for words, ways in needed.items() if columns and found.isdisjoint(ways)]
    if lacking:
        session.steps.append(f"Under Policies, say which column holds the {listed(lacking)}.")
    mapped = (session[("in_force", "columns")] or {}).values()
    headings = list(mappings.of_columns(session, columns))
    lines = [line for line in headings if line.suggested or line.text in mapped]
    others = [line for line in headings if line not in lines]
    lines += mappings.of_reinsurance(session, columns)
    codes = _codes(session)
    plans = list(mappings.of_plans(session, codes.pop("plan", [])))
    for name in (name for name in codes if whose != "reported" or name == "status"):
        lines += mappings.of_codes(session, name, codes[name])
    if whose == "modeled" and (waiting := [line.text for line in plans if not line.plan]):
        left = listed(waiting, most=5)
        session.steps.append(f"Under Policies > Mappings, say which plan each code is: {left}.")
    if lines or plans:
        mappings.table(session, [*lines, *plans])
    used = f"Columns: {len(found - {None})} of {len(columns)} read"
    fold = st.expander(used, has_been("columns", bool(lacking)), key="columns", on_change="rerun")
    with fold:
        for line in others if fold.open else ():
            mappings.pick(session, line)


def _codes(session: SessionState) -> dict[str, list[Code]]:
    """By column. Those of this year's file come first, and then any that only last year's has."""
    found: dict[str, dict[str, Code]] = {}
    bare = _bare(session)
    for file, as_of in (dated_file(session, place) for place in (LATEST, EARLIER)):
        with suppress(InputError), st.spinner("Reading the codes", show_time=True):
            if file and as_of:
                read = remembered((file, as_of, repr(bare)), partial(codes_in, file, as_of, bare))
                for name, code in [(each, code) for each in read for code in read[each]]:
                    found.setdefault(name, {}).setdefault(code.text, code)
    return {name: list(codes.values()) for name, codes in found.items()}
