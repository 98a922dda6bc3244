"""The report of `sweep`."""

from model_office.analysis.sweep import Sweep
from model_office.reporting.description import Assumption, Report
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.leads import setting
from model_office.reporting.reports.sweep import grid, tornado
from model_office.reporting.wording import counted, listed

MOST_VALUES_LISTED = 12


def describe(result: Sweep) -> Report:
    kind = grid if result.grid else tornado
    finding, *details = kind.findings(result)
    report = Report(
        command="sweep",
        title=f"Sensitivity: {result.scenario.title}",
        finding=finding,
        details=details,
        charts=list(kind.charts(result)),
        tables=list(kind.tables(result)),
        data={"points": result.points},
        assumptions=[_varied(result, key) for key in result.grid],
    )
    return completed(report, result)


def _varied(result: Sweep, key: str) -> Assumption:
    values = [setting(key, value) for value in result.grid[key]]
    many = f"{counted(len(values), 'value')}, from {values[0]} to {values[-1]}"
    words = listed(values) if len(values) <= MOST_VALUES_LISTED else many
    return Assumption(f"Varied: {key}", words, "--vary, in place of any value below")
