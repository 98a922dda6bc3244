"""The report of `strategies`."""

from model_office.analysis.strategies import Strategies
from model_office.reporting.assumptions import company_keys, expense_assumptions
from model_office.reporting.description import Report
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.strategies.charts import charts
from model_office.reporting.reports.strategies.findings import details, finding
from model_office.reporting.reports.strategies.one_year import working
from model_office.reporting.reports.strategies.tables import tables
from model_office.reporting.reports.strategies.workings import workings


def describe(result: Strategies, explain: int | None = None) -> Report:
    """`explain` is a calendar year whose tax is to be shown line by line."""
    shown = tables(result, by_year_in_terminal=explain is None)
    shown += [] if explain is None else working(result, explain)
    report = Report(
        command="strategies",
        title=result.scenario.title,
        finding=finding(result),
        details=details(result),
        notes=result.defaults_in_words,
        charts=charts(result),
        tables=shown,
        workings=workings(result),
        data={"ranking": result.ranking, "computation": result.computation},
        assumptions=[
            *company_keys(result.regime, result.defaults),
            *(expense_assumptions(result.scenario) if result.by_profit else ()),
        ],
    )
    return completed(report, result, unused=[] if result.by_profit else ["expenses"])
