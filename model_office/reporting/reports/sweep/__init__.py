"""The report of `sweep`."""

from model_office.analysis.sweep import Sweep
from model_office.reporting.description import Assumption, Report
from model_office.reporting.reports.answers import Wording, stated
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.leads import setting, year_named
from model_office.reporting.reports.sweep import grid, tornado
from model_office.wording import counted, listed

MOST_VALUES_LISTED = 12


def describe(result: Sweep) -> Report:
    kind = grid if result.grid else tornado
    words = Wording(result.asked, _year(result))
    finding, *details = kind.findings(result, words)
    report = Report(
        command="sweep",
        title=f"Sensitivity: {result.scenario.title}",
        finding=finding,
        details=[*details, words.definition],
        charts=list(kind.charts(result, words)),
        tables=list(kind.tables(result, words)),
        data={"points": result.points},
        assumptions=[
            *(_varied(result, key) for key in result.grid),
            *stated(result.asked, result.scenario),
        ],
    )
    return completed(report, result, caveat=result.asked.caveat, unused=words.unused)


def _year(result: Sweep) -> str:
    first, *others = {run.year for run in result.runs}
    if others:
        return "the last year projected"
    return f"year {first}" if "first_year" in result.grid else year_named(first, result.scenario)


def _varied(result: Sweep, key: str) -> Assumption:
    values = [setting(key, value) for value in result.grid[key]]
    many = f"{counted(len(values), 'value')}, from {values[0]} to {values[-1]}"
    words = listed(values) if len(values) <= MOST_VALUES_LISTED else many
    return Assumption(f"Varied: {key}", words, "--vary, in place of any value below")
