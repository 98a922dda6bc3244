"""The page: the case and question on top, what goes in on the left, the answer on the right."""

from contextlib import suppress
from functools import partial

import streamlit as st

from model_office.app import case_panel, display, forms
from model_office.app.answer import show_answer
from model_office.app.cases import Case, Cases
from model_office.app.questions import QUESTIONS, IncompleteError, Panel, Question
from model_office.app.session import SessionState, bound
from model_office.errors import Faults, InputError

HEADINGS = {name: question.heading for name, question in QUESTIONS.items()}


def show_page(cases: Cases) -> None:
    """The address names the question and the case, so a reload comes back to them."""
    st.set_page_config(page_title="model-office", layout="wide")
    display.style()
    name = st.query_params.get("question")
    if name not in QUESTIONS:
        _ask(cases)
        return
    question = QUESTIONS[name]
    session = SessionState(cases, _case(cases, question))
    _top(session, name)
    is_grid = st.session_state.get(f"panels {name}", question.first_panel) in ("Mix", "Plans")
    left, right = st.columns([3, 2] if is_grid else [9, 11], gap="medium")
    with left.container(key="inputs"):
        _work(session, name, right.container(key="answer"))


def _ask(cases: Cases) -> None:
    display.title("What do you want to know?")
    for column, (name, question) in zip(st.columns(len(QUESTIONS)), QUESTIONS.items(), strict=True):
        with column.container(border=True, height="stretch"):
            st.button(
                question.heading,
                type="primary",
                width="stretch",
                on_click=_go,
                args=("question", name),
            )
            display.paragraphs([question.about])
    if own := [case.name for case in cases.by_name().values() if case.is_own]:
        display.heading("Your cases, from the latest")
        display.paragraphs(own)
    display.note(f"Nothing leaves this computer. Cases are kept in {cases.folder}.")


def _go(parameter: str, value: str) -> None:
    st.query_params[parameter] = value


def _case(cases: Cases, question: Question) -> Case:
    """The one asked for; or else the one named on the command line, or the latest."""
    known = cases.by_name()
    if (asked := st.query_params.get("case")) in known:
        return known[asked]
    if asked is not None:
        st.session_state["refusals"] = [f'No case is called "{asked}". Choose one from the list.']
        del st.query_params["case"]
    given = (case for case in known.values() if case.path == cases.given)
    own = (case for case in known.values() if case.is_own)
    return next(given, None) or next(own, known[question.start])


def _top(session: SessionState, question: str) -> None:
    known = session.cases.by_name()
    own, examples, right = st.columns([4, 7, 15], gap="small")
    for column, heading in ((own, "Your cases"), (examples, "Examples")):
        titles = {n: case.title for n, case in known.items() if case.is_own == (column is own)}
        shown = session.case.name if session.case.name in titles else None
        column.selectbox(
            heading,
            sorted(titles, key=titles.__getitem__) if column is examples else list(titles),
            index=None,
            format_func=titles.__getitem__,
            placeholder=heading,
            label_visibility="collapsed",
            **bound(heading, shown, lambda name: _go("case", name or session.case.name)),
        )
    right.segmented_control(
        "Question",
        list(HEADINGS),
        format_func=HEADINGS.__getitem__,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **bound("question", question, partial(_go, "question")),
    )


def _work(session: SessionState, name: str, answer: st.delta_generator.DeltaGenerator) -> None:
    question, faults = QUESTIONS[name], Faults()
    offered = (
        each for each in question.commands if not each.needs_election or session.has_election
    )
    commands = {command.heading: command for command in offered}
    heading = next(iter(commands))
    if len(commands) > 1:
        heading = answer.radio(
            "Show",
            list(commands),
            key=f"show {name}",
            horizontal=True,
            label_visibility="collapsed",
        )
    refused, choices = answer.container(), st.container()
    with faults.gathering():
        _panels(session, question, name)
    with refused:
        display.faults(st.session_state.pop("refusals", ()))
    try:
        with choices:
            arguments = commands[heading].arguments(session)
        faults.raise_any()
        with answer:
            show_answer(session, question, commands[heading], arguments)
    except InputError as error:
        with answer:
            _explain(error, session.steps)
            if isinstance(error, IncompleteError) and (other := commands[heading].meanwhile):
                with suppress(InputError):  # which the full answer will explain
                    show_answer(session, question, other, other.arguments(session))


def _explain(error: InputError, steps: list[str]) -> None:
    if isinstance(error, IncompleteError):
        display.next_step([*error.faults, *steps])
    elif steps:
        display.next_step(steps)
        with st.expander("Why there is no answer yet"):
            display.faults(error.faults)
    else:
        display.faults(error.faults)


def _panels(session: SessionState, question: Question, name: str) -> None:
    more = question.usual_with_election
    usual = (*(more if more and session.has_election else ()), *question.usual)
    panels: dict[str, Panel] = {
        **question.panels,
        "Assumptions": partial(forms.assumptions, usual=usual),
        "Changes": case_panel.changes,
        "Cases": case_panel.manage,
    }
    # In one place for every question, the browser may open the last one's tab, which is blank.
    places = {each: st.container() if each == name else st.empty() for each in QUESTIONS}
    tabs = places[name].tabs(
        list(panels), key=f"panels {name}", default=question.first_panel, on_change="rerun"
    )
    for tab, panel in zip(tabs, panels.values(), strict=True):
        if tab.open:
            with tab:
                panel(session)
