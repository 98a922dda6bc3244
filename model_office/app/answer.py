"""Runs a command on the case, and draws the report that it describes."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from inspect import signature
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import streamlit as st

from model_office.app import display
from model_office.app.cases import differences, get
from model_office.app.questions import Arguments, Command, Question
from model_office.app.schema import STAMPS
from model_office.app.session import SessionState, is_remembered, kept, remembered
from model_office.errors import InputError
from model_office.reporting import charts, html, slides, workbook
from model_office.reporting.attachments import Attachments
from model_office.reporting.chart_kinds import Chart
from model_office.reporting.description import Report
from model_office.reporting.folder import file_name
from model_office.reporting.glossary import Glossary
from model_office.reporting.guidance import advice
from model_office.scenario.digests import stamp_of
from model_office.scenario.document import PLANS, Document, read_document
from model_office.scenario.scenario import checked

BORROWED = ("in_force", "treaties", "year_end", "written_by")


@dataclass(frozen=True)
class Answer:
    report: Report
    figures: Mapping[str, float]
    gaps: Mapping[str, str]
    pictures: dict[Chart, bytes] = field(default_factory=dict)

    def show(self, chart: Chart, kind: str = "") -> None:
        if chart not in self.pictures:
            self.pictures[chart] = charts.png(chart)
        display.picture(self.pictures[chart], chart.title, kind)


def show_answer(
    session: SessionState, question: Question, command: Command, arguments: Arguments
) -> None:
    case, progress = session.case, st.empty()
    run = partial(_answer, command, arguments, progress)
    if command.is_long and not is_remembered(
        _key(command, arguments, case.path.stem, case.document)
    ):
        waiting = st.empty()
        if not waiting.button("Run", "run", type="primary", icon=":material/play_arrow:"):
            display.note(
                "This values the business many times over, so it waits until you are ready."
            )
            return
        waiting.empty()
    answer = run(case.path.stem, case.document)
    for plan, place in session.gaps:
        with place:
            display.note(answer.gaps.get(plan, ""))
    before = None
    if (base := _base(session, question)) and not (command.compares or command.is_long):
        with suppress(InputError):  # it may lack what this case adds, such as a mix
            before = run(base.paths[-1].stem, base)
    report, glossary = answer.report, Glossary(answer.report)
    display.finding(report.finding)
    display.caveats(report.caveats)
    display.figures(answer.figures, before.figures if before else {})
    if before and not answer.figures.keys() & before.figures.keys():
        display.note(f"Before your changes: {before.report.finding}")
    _downloads(report, partial(_rerun, command, arguments, case.path.stem, case.document))
    for table in (table for table in report.tables if table.leads):
        display.table(table)
    for chart in report.charts[:1]:
        answer.show(chart, "first")
    display.terms(glossary.new_in(report.finding, *report.charts[:1]))
    display.assumed(report.assumed)
    display.paragraphs(
        ([f"What to do. {advice(report)}"] if advice(report) else []) + [*report.details]
    )
    display.terms(glossary.new_in(*report.details))
    for table in (table for table in report.tables if table.in_terminal and not table.leads):
        display.table(table)
        display.terms(glossary.new_in(table))
    for chart in report.charts[1:]:
        answer.show(chart)
        display.terms(glossary.new_in(chart))
    if report.for_the_record:
        with st.expander("For the record"):
            display.paragraphs(report.for_the_record)
    further = [report.assumptions_table(), *(t for t in report.tables if not t.in_terminal)]
    for place, table in enumerate(further):
        fold = st.expander(display.literal(table.title), key=f"table {place}", on_change="rerun")
        if fold.open:
            with fold:
                display.table(table)


def _base(session: SessionState, question: Question) -> Document | None:
    """The case without its changes, if it has any that could alter a figure."""
    base = session.case.base
    content = dict(base.content)
    if question.values_a_file:  # which the base must be able to read too
        plans = session[PLANS] or {}
        content["plans"] = {name: get(content, (*PLANS, name)) or plans[name] for name in plans}
        content |= {name: keys for name, keys in session.content.items() if name in BORROWED}
    changed = {key[0] for key, _ in differences(content, session.content)}
    return replace(base, content=content) if base.paths and changed - {"title", *STAMPS} else None


def _answer(
    command: Command, arguments: Arguments, place: Any, name: str, document: Document
) -> Answer:
    shown = 0

    def show_progress(done: float, total: float) -> None:
        nonlocal shown
        if total and (share := min(int(100 * done / total), 100)) > shown:
            shown = share
            place.progress(share, f"Working: {share}%")

    def make() -> Answer:
        takes_progress = "progress" in signature(command.run).parameters
        with st.spinner("Working", show_time=True):
            more = {"progress": show_progress} if takes_progress else {}
            result = command.run(scenario=checked(name, document, kept=kept()), **arguments, **more)
            report = import_module(f"model_office.reporting.reports.{command.name}").describe(
                result
            )
        return Answer(report, command.figures(result), command.gaps(result))

    try:
        return remembered(_key(command, arguments, name, document), make)
    finally:
        place.empty()


def _key(command: Command, arguments: Arguments, name: str, document: Document) -> tuple[str, ...]:
    others = [read_document(path) for path in arguments.get("others", ())]
    return (command.name, name, repr(arguments), *map(_state, [document, *others]))


def _rerun(
    command: Command, arguments: Arguments, name: str, document: Document, **more: Any
) -> Any:
    return command.run(scenario=checked(name, document), **arguments, **more)


def _state(document: Document) -> str:
    """All that a scenario's figures rest on. The user may edit a table while the app runs."""
    files = [path for path in document.files() if path not in document.paths and path.is_file()]
    return repr((document.content, [stamp_of(path) for path in files]))


def _downloads(report: Report, rerun: Callable[..., Any]) -> None:
    named = partial(file_name, report.command)
    files: dict[str, tuple[str, Callable[[], str | bytes]]] = {
        "Slides": (named("slides.pptx"), partial(slides.render, report)),
        "Report": (named("report.html"), partial(html.render, report)),
        "Workbook": (named("report.xlsx"), partial(workbook.render, report)),
    }
    if callable(scenario := report.texts.get("scenario.toml")):
        # Nobody knows where a download will be put, so it names its files in full.
        files["Scenario"] = (named("scenario.toml"), partial(scenario, None))
    if report.command == "value":
        files["Each policy"] = (named("policies.zip"), partial(_each_policy, rerun))
    with st.container(horizontal=True, gap="xsmall"):
        for heading, (name, make) in files.items():
            st.download_button(heading, make, name, on_click="ignore", icon=":material/download:")


def _each_policy(rerun: Callable[..., Any]) -> bytes:
    """What --per-policy and --skip-bad-rows write."""
    packed = BytesIO()
    with (
        Attachments() as attachments,
        ZipFile(packed, "w", ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        result = rerun(audit=attachments.appender("policies.csv"))
        if result.scenario.settings.in_force.skip_bad_rows:
            attachments.add_rows("set-aside.csv", result.rejected_rows())
        for name, file in attachments.items():
            file.seek(0)
            archive.writestr(name, file.read())
        if attachments.notices:
            archive.writestr("too-long-for-excel.txt", "\n".join(attachments.notices))
    return packed.getvalue()
