"""One table of all that an extract leaves to be said. A suggestion waits there to be accepted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from model_office.app import display, suggestions
from model_office.app.schema import entries
from model_office.app.session import SessionState, bound
from model_office.app.survey import Code, FileColumn
from model_office.inputs.families import family_names
from model_office.inputs.in_force.columns import AGE, AMOUNT, FIELDS, ISSUE
from model_office.inputs.in_force.holding import ONLY_TO_MODEL
from model_office.inputs.in_force.modes import MODES
from model_office.inputs.in_force.settings import OPTIONAL, mapping_key
from model_office.inputs.in_force.statuses import MEANINGS
from model_office.inputs.reader.vocabulary import PlanNames
from model_office.model_points import ATTRIBUTES
from model_office.scenario.document import PLANS
from model_office.scenario.keys import Key
from model_office.scenario.settings import LONGEST_NAME
from model_office.wording import counted, dollars, label

Changes = Mapping[Key, Any]

RESERVES: Key = ("in_force", "reserves")
MOST_LINES = 60
LEAVE = "Leave it out"
_CLASSES = [
    f"{each.replace('_', ' ')}{habit}"
    for each in ATTRIBUTES["risk_class"].values
    for habit in ("", " nonsmoker", " smoker")
]
_MEANINGS: dict[str, Sequence[str]] = {name: one.values for name, one in ATTRIBUTES.items()}
_MEANINGS |= {"status": MEANINGS, "premium_mode": MODES, "risk_class": _CLASSES}
_MEANINGS["valuation_table"] = family_names()
_WORDS = {"other": "Ended", "amount": "Face amount", "ceded": "Face amount ceded"}


@dataclass(frozen=True)
class Line:
    kind: str
    text: str
    """As the file has it."""
    about: str
    choices: Mapping[str, Changes]
    """By their words, what each would set. `LEAVE` undoes any other."""
    chosen: str | None
    suggested: str | None = None
    why: str = ""
    plan: str | None = None
    description: str = ""

    @property
    def name(self) -> str:
        return f"{self.kind} {self.text}"


def of_columns(session: SessionState, columns: Sequence[FileColumn]) -> Iterator[Line]:
    mapped: dict[str, str] = session[("in_force", "columns")] or {}
    free = FIELDS.keys() - {column.read_as for column in columns}
    free -= {way for ways in (AMOUNT, AGE, ISSUE) if not free >= {*ways} for way in ways}
    free -= {*ONLY_TO_MODEL} if session[RESERVES] == "reported" else set()
    for column in columns:
        heading, now = column.heading, column.read_as
        undo: dict[Key, Any] = {
            ("in_force", "columns", ours): None for ours in mapped if mapped[ours] == heading
        }
        choices = {
            _worded(ours): undo | {("in_force", "columns", ours): heading}
            for ours in FIELDS
            if ours != "age"
        }
        choices[_worded("reported_reserve")] |= on_reported_reserves(session)
        if now in OPTIONAL and not undo:  # which its heading alone would bring back
            undo = {("in_force", "ignore"): [*(session[("in_force", "ignore")] or ()), now]}
        likely = None if now else suggestions.column_of(column, free)
        free -= {likely}
        about, words = (
            ", ".join(column.examples),
            (now and _worded(now), likely and _worded(likely)),
        )
        yield Line("Column", heading, about, choices | {LEAVE: undo}, *words, "its heading")


def on_reported_reserves(session: SessionState) -> dict[Key, Any]:
    """A case that has modeled nothing yet starts from the company's own reserves."""
    has_begun = session[RESERVES] or session[("in_force", "plans")] or session.has_election
    return {} if has_begun else {RESERVES: "reported"}


def of_reinsurance(session: SessionState, columns: Sequence[FileColumn]) -> Iterator[Line]:
    """Nothing in a file tells the kind of a treaty, so none is suggested."""
    ceding = [each for each in columns if each.read_as in ("ceded", "ceded_share", "ceded_reserve")]
    key = ("treaties", "Ceded")
    if ceding and entries(session[key[:1]]) in ([], [key[1]]):
        kinds = {"coinsurance": "Coinsurance", "yrt": "Yearly renewable term"}
        choices: dict[str, Changes] = {words: {(*key, "kind"): k} for k, words in kinds.items()}
        now, about = kinds.get(str(session[(*key, "kind")])), "For several, see Treaties"
        yield Line("Treaty for", ceding[0].heading, about, choices | {LEAVE: {key: None}}, now)


def of_codes(session: SessionState, column: str, codes: Sequence[Code]) -> Iterator[Line]:
    for code in codes:
        key = ("in_force", mapping_key(column), code.text)
        choices: dict[str, Changes] = {_worded(each): {key: each} for each in _MEANINGS[column]}
        choices[LEAVE] = {key: None}
        now = None if session[key] is None else _worded(str(session[key]))
        likely, why = suggestions.meaning_of(column, code, codes) or ("", "")
        yield Line(label(column), code.text, _size(code), choices, now, _worded(likely), why)


def of_plans(session: SessionState, codes: Sequence[Code]) -> Iterator[Line]:
    """A code is offered a plan of its own, so that it has its own rates and its own gap."""
    plans = [str(name) for name in entries(session[PLANS])]
    by_name, by_code = PlanNames(plans), PlanNames(plans, session[("in_force", "plans")])
    for code in codes:
        key = ("in_force", "plans", code.text)
        choices: dict[str, Changes] = {label(plan): {key: plan} for plan in plans}
        place, likely = by_code.position(code.text), None
        terms = suggestions.terms_of(code.description) or suggestions.terms_of(code.text)
        # Until plans are modeled, only what changes the tax is worth a planner's time.
        bears_on_tax = terms and terms["kind"] == "reported" and len(terms) > 1
        if terms and place is None and (bears_on_tax or session[RESERVES] != "reported"):
            name, likely = (
                (code.description or code.text)[:LONGEST_NAME],
                suggestions.in_words(terms),
            )
            if (namesake := by_name.position(name)) is not None:
                is_same = session[(*PLANS, plans[namesake])].items() >= terms.items()
                name = plans[namesake] if is_same else code.text
            choices[likely] = {key: name, (*PLANS, name): session[(*PLANS, name)] or terms}
        plan = None if place is None else plans[place]
        choices[LEAVE], now = {key: None}, plan and label(plan)
        yield Line(
            "Plan", code.text, _size(code), choices, now, likely, "its name", plan, code.description
        )


def table(session: SessionState, lines: Sequence[Line]) -> None:
    """Only the suggestions that are on the screen can be accepted."""
    display.heading("Mappings")
    if len(lines) > MOST_LINES:
        count = len(lines)
        start = st.selectbox(
            "Lines shown",
            range(0, len(lines), MOST_LINES),
            format_func=lambda at: f"From line {at + 1:,} of {count:,}",
        )
        lines = lines[start : start + MOST_LINES]
    offered = [line.choices[words] for line in lines if (words := _offer(line))]
    if offered:
        display.note(
            "Suggestions are in gray, and not yet used. Correct any that is wrong, and accept the "
            "rest at the foot of the table."
        )
    for line in lines:
        pick(session, line)
    if offered:
        changes = {key: value for each in offered for key, value in each.items()}
        accept = f"Accept {counted(len(offered), 'suggestion')}"
        st.button(accept, type="primary", key="accept", on_click=session.set, args=(changes,))


def pick(session: SessionState, line: Line) -> None:
    def take(words: str | None) -> None:
        st.session_state[f"declined {line.name}"] = words in (None, LEAVE)
        session.set(line.choices.get(words or LEAVE, {}))

    offer = _offer(line)
    name, box, state = st.columns([8, 7, 4], gap="xsmall", vertical_alignment="center")
    with name:
        display.named(": ".join(filter(None, [line.name, line.description])), line.about)
    box.selectbox(
        display.literal(line.name),
        list(dict.fromkeys(filter(None, [line.chosen, line.suggested, LEAVE, *line.choices]))),
        None,
        placeholder=f"{offer}?" if offer else "Not used" if line.kind == "Column" else "Not mapped",
        label_visibility="collapsed",
        **bound(line.name, line.chosen, take),
    )
    if line.plan:
        session.gaps.append((line.plan, state.empty()))
    elif offer:
        with state:
            display.note(f"Suggested: {line.why}")


def _offer(line: Line) -> str | None:
    is_settled = line.chosen or st.session_state.get(f"declined {line.name}")
    return None if is_settled else line.suggested


def _worded(name: str) -> str:
    return _WORDS.get(name) or label(name.replace(" ", "_"))


def _size(code: Code) -> str:
    sums = {"reserve": code.reserve} if code.reserve else {"face": code.face}
    sizes = (f"{dollars(figure)} {words}" for words, figure in sums.items() if figure)
    return ", ".join([*sizes, counted(code.policies, "policy", "policies")])
