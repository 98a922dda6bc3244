"""The results of one what-if. Each report and chart is made when it is first looked at."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

import model_office as mo
from model_office.app import display
from model_office.reporting import charts, html, workbook
from model_office.reporting.chart_kinds import Chart
from model_office.reporting.description import Report, Table
from model_office.reporting.figures import heading_of
from model_office.reporting.folder import file_name
from model_office.reporting.reports import criteria, project, strategies
from model_office.reporting.units import shown
from model_office.reporting.wording import listed
from model_office.scenario.saving import to_toml
from model_office.scenario.settings import TOTAL
from model_office.tax import regime_of

VIEWS = OVERVIEW, RESERVES, STRATEGIES, CRITERIA, ASSUMPTIONS = (
    "Overview",
    "Reserves",
    "Strategies",
    "Criteria",
    "Assumptions",
)
HEADLINES = ("statement", "exact", "approximate")


class Results:
    def __init__(self, scenario: mo.Scenario, changes: Mapping[str, Any]) -> None:
        self.changes = changes
        self._scenario = changed = scenario.with_changes(changes) if changes else scenario
        self._projection = mo.project(changed)
        self._makers: dict[str, Callable[[], Report]] = {
            RESERVES: lambda: project.describe(self._projection),
            STRATEGIES: lambda: strategies.describe(mo.strategies(changed)),
            CRITERIA: lambda: criteria.describe(mo.criteria(changed)),
        }
        self._reports = {RESERVES: self._makers[RESERVES]()}
        self._pictures: dict[Chart, bytes] = {}

    def show_summary(self) -> None:
        report, settings = self._reports[RESERVES], self._scenario.settings
        display.finding(report.finding)
        rows = report.data["results"]
        last = rows[(rows["view"] == "office") & (rows["plan"] == TOTAL)].iloc[-1]
        has_election = regime_of(self._scenario).has_election
        names = HEADLINES if has_election else ("statement", "tax_reserve")
        figures = {heading_of(name): f"${shown(last[name], 'dollars')}" for name in names}
        if has_election:
            figures["Approximate over exact"] = shown(last["ratio"], "ratio") or "None"
        keys = [*(key for key in self.changes if key != "unset"), *self.changes.get("unset", ())]
        changed = f", with your changes to {listed(keys)}" if keys else ""
        display.figures(f"The office in year {settings.years}{changed}", figures)
        display.notices(report.notices)

    def show(self, view: str) -> None:
        if view == OVERVIEW:
            self._show_overview()
        elif view == ASSUMPTIONS:
            self._downloads(RESERVES)
            display.table(self._reports[RESERVES].assumptions_table("What the figures rest on"))
        elif report := self._report(view):
            self._show_whole(view, report)

    def _show_overview(self) -> None:
        self._downloads(RESERVES)
        reserves, ranking = st.columns(2, gap="large")
        with reserves:
            for chart in self._reports[RESERVES].charts[:3]:
                self._show_chart(chart)
        with ranking:
            if report := self._report(STRATEGIES):
                display.finding(report.finding)
                for table in _rankings(report):
                    display.table(table)
                display.paragraphs(report.details)
                self._show_notices(report)

    def _show_whole(self, view: str, report: Report) -> None:
        self._downloads(view)
        if view != RESERVES:
            display.finding(report.finding)
        display.paragraphs(report.details)
        self._show_notices(report)
        for start in range(0, len(report.charts), 2):
            for column, chart in zip(
                st.columns(2, gap="large"), report.charts[start:], strict=False
            ):
                with column:
                    self._show_chart(chart)
        for table in report.tables:
            if table.in_terminal:
                display.table(table)

    def _report(self, view: str) -> Report | None:
        """A report that the scenario cannot give says why, and leaves the others standing."""
        if view not in self._reports:
            try:
                self._reports[view] = self._makers[view]()
            except mo.InputError as error:
                display.faults(error.faults)
        return self._reports.get(view)

    def _show_notices(self, report: Report) -> None:
        said = self._reports[RESERVES].notices
        display.notices([notice for notice in report.notices if notice not in said])

    def _show_chart(self, chart: Chart) -> None:
        if chart not in self._pictures:
            self._pictures[chart] = charts.png(chart)
        display.picture(self._pictures[chart], chart.title)

    def _downloads(self, view: str) -> None:
        report = self._reports[view]
        named = partial(file_name, report.command)
        files: dict[str, tuple[str, Callable[[], str | bytes]]] = {
            # Nobody knows where a download will be put, so it names its files in full.
            "Scenario file": ("what-if.toml", partial(to_toml, self._scenario)),
            f"{view} report": (named("report.html"), partial(html.render, report)),
            f"{view} workbook": (named("report.xlsx"), partial(workbook.render, report)),
        }
        with st.container(horizontal=True):
            for heading, (name, make) in files.items():
                st.download_button(
                    heading, make, name, on_click="ignore", icon=":material/download:"
                )


def _rankings(report: Report) -> Sequence[Table]:
    return [table for table in report.tables if table.sheet.startswith("Ranking")]
