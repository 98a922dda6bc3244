"""An extract of policies: its upload and date, what was read, and lists for what was not."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st
from pydantic import ValidationError

from model_office.app import display, forms
from model_office.app.schema import entries, settings_in
from model_office.app.session import SessionState, bound, refusals, remembered, upload
from model_office.app.survey import FileColumn, survey
from model_office.app.uploads import keep
from model_office.errors import InputError
from model_office.inputs.in_force.columns import AGE, AMOUNT, FIELDS, ISSUE
from model_office.inputs.in_force.file import InForceFile
from model_office.inputs.in_force.modes import MODES
from model_office.inputs.in_force.settings import InForce, mapping_key
from model_office.inputs.in_force.statuses import MEANINGS
from model_office.inputs.reader.dates import sure_date
from model_office.model_points import ATTRIBUTES
from model_office.scenario.document import PLANS, SAVED
from model_office.scenario.keys import Key
from model_office.wording import counted, dollars, label, listed, sentence

LATEST: Key = (SAVED,)
EARLIER: Key = (SAVED, "earlier")
OPENING: Key = ("in_force",)
SKIP: Key = ("in_force", "skip_bad_rows")
NEEDED = {"plan": ("plan",), "amount": AMOUNT, "age": AGE, "date of issue": ISSUE}
MOST_LISTED = 40
MEANINGS_OF: dict[str, Sequence[str]] = {"status": MEANINGS, "premium_mode": MODES} | {
    name: attribute.values for name, attribute in ATTRIBUTES.items()
}


def dated_file(session: SessionState, place: Key) -> tuple[Path | None, date | None]:
    """A case that has valued no file yet offers the one that opens its projection."""
    if place == LATEST and not session[(*LATEST, "file")] and session[(*OPENING, "file")]:
        place = OPENING
    file, as_of = session[(*place, "file")], session[(*place, "as_of")]
    return Path(file) if isinstance(file, str) else None, as_of if isinstance(as_of, date) else None


def policies(session: SessionState, place: Key = LATEST) -> None:
    file, as_of = dated_file(session, place)
    which = "earlier " if place == EARLIER else ""

    def take_file(files: dict[str, bytes]) -> None:
        (new,) = keep(session.cases, files)
        # Another file is seldom of the same date, but a corrected one is.
        session.set(_dated(place, new, as_of if file is None or file.name == new.name else None))

    def take_date(typed: str) -> None:
        with refusals():
            day = sure_date(typed) if typed.strip() else None
            session.set(_dated(place, file, day))

    left, right = st.columns([2, 1])
    with left:
        upload(f"The {which}extract, as CSV, Excel or Parquet", f"{which}extract", take_file)
    dating = bound(f"{which}date", str(as_of or ""), take_date)
    right.text_input(sentence(f"{which}valuation date"), placeholder="yyyy-mm-dd", **dating)
    if file is None:
        return
    display.heading(file.name)
    # Whatever stops these lists also stops the answer, which explains it.
    with suppress(InputError, ValidationError):
        settings = InForce.model_validate(session[("in_force",)] or {})
        unmapped = {
            key: value for key, value in settings if key != "columns" and isinstance(value, dict)
        }
        bare = settings.model_copy(update={key: {} for key in unmapped})
        _columns(session, remembered((file, repr(bare)), partial(survey, file, bare)))
        if as_of:
            _codes(session, file, as_of, bare)
    skipping = bound("skip", session[SKIP] is True, lambda wanted: session.set({SKIP: wanted}))
    st.toggle("Skip bad rows: value the rest, and list those set aside", **skipping)
    with st.expander("How to read the file"):
        reading = settings_in(InForce, ("in_force",))
        others = [each for each in reading if not each.takes(dict)]
        forms.form(
            session, [e for e in others if e.key[-1] not in ("file", "as_of", SKIP[-1])], "extract"
        )
    if place == LATEST and as_of and dated_file(session, OPENING) != (file, as_of):
        opening = _dated(OPENING, file, as_of) | {("first_year",): as_of.year + 1}
        st.button(
            "Start this case's projections from these policies",
            on_click=session.set,
            args=(opening,),
        )


def _dated(place: Key, file: Path | None, as_of: date | None) -> dict[Key, Any]:
    return {(*place, "file"): file and str(file), (*place, "as_of"): as_of}


def _columns(session: SessionState, columns: list[FileColumn]) -> None:
    mapped: dict[str, str] = session[("in_force", "columns")] or {}
    found = {column.read_as for column in columns}
    lacking = [words for words, ways in NEEDED.items() if found.isdisjoint(ways)]

    def take(heading: str, ours: str | None) -> None:
        kept = {name: theirs for name, theirs in mapped.items() if theirs != heading}
        session.set({("in_force", "columns"): kept | ({ours: heading} if ours else {})})

    if lacking:
        session.steps.append(
            f"Say which column holds the {listed(lacking)}, in the list of columns."
        )
    used = f"{len(found - {None})} of {counted(len(columns), 'column')} read"
    with st.expander(used, _has_been("columns", bool(lacking)), key="columns"):
        for place, column in enumerate(columns):
            choices = [name for name in FIELDS if name != "age" or column.read_as == "age"]
            chosen = bound(f"column {place}", column.read_as, partial(take, column.heading))
            _pick(column.heading, ", ".join(column.examples), choices, label, "Not used", chosen)


def _codes(session: SessionState, file: Path, as_of: date, bare: InForce) -> None:
    """Read without the case's own mappings, so that a code stays in its list once it is mapped."""
    plans = [str(name) for name in entries(session[PLANS])]
    reported = [name for name in plans if session[(*PLANS, name, "kind")] == "reported"]
    with st.spinner("Reading the codes", show_time=True):
        found = remembered(
            (file, as_of, repr((bare, plans, reported))),
            lambda: InForceFile(file, bare, plans, as_of, reported).unknown_codes(),
        )
    for name, codes in found.items():
        key = ("in_force", mapping_key(name))
        mapped, codes = session[key] or {}, [line for line in codes if line[0]]
        waiting = [line for line in codes if line[0] not in mapped]
        if not codes:
            continue
        if waiting:
            left = listed((code for code, _, _ in waiting), most=5)
            session.steps.append(f"Under {label(name)} codes, say what each stands for: {left}.")
        title = f"{label(name)} codes: {len(waiting) or 'none'} of {len(codes)} still to map"
        with st.expander(title, _has_been(name, bool(waiting)), key=f"{name} codes"):
            if name == "plan":
                display.note("If a code is none of these plans, first add its plan under Plans.")
            shown = codes if len(codes) <= MOST_LISTED else waiting[:MOST_LISTED]
            for code, count, amount in shown:
                chosen = bound(
                    f"{name} code {code}",
                    mapped.get(code),
                    lambda meaning, at=(*key, code): session.set({at: meaning}),  # type: ignore[misc]
                )
                size = f"{counted(count, 'policy', 'policies')}, {dollars(amount)}"
                choices = [*MEANINGS_OF.get(name, plans), mapped.get(code)]
                _pick(code, size, choices, lambda each: label(str(each)), "Not known", chosen, name)
            if len(shown) < len(codes):
                display.note(f"The largest {len(shown)} that are still to map are listed.")


def _pick(
    text: str,
    about: str,
    choices: Sequence[Any],
    worded: Callable[[Any], str],
    blank: str,
    chosen: dict[str, Any],
    kind: str = "column",
) -> None:
    left, right = st.columns(2, vertical_alignment="center")
    with left:
        display.named(text, about)
    right.selectbox(
        f"{label(kind)} {display.literal(text)}",
        [each for each in dict.fromkeys(choices) if each is not None],
        None,
        worded,
        placeholder=blank,
        label_visibility="collapsed",
        **chosen,
    )


def _has_been(name: str, is_now: bool) -> bool:
    """A list that opens because it needs work stays open once that is done."""
    st.session_state[f"open {name}"] = has_been = is_now or st.session_state.get(
        f"open {name}", False
    )
    return bool(has_been)
