"""The report of `profit`."""

from model_office.analysis.profit import Profit, ProfitTest
from model_office.reporting.assumptions import company_keys, expense_assumptions
from model_office.reporting.description import Report
from model_office.reporting.reports.bridges import opening_table
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.profit.charts import charts
from model_office.reporting.reports.profit.findings import details, finding, headline
from model_office.reporting.reports.profit.one_policy import describe_test
from model_office.reporting.reports.profit.tables import tables, working
from model_office.reporting.reports.profit.workings import workings


def describe(result: Profit | ProfitTest, explain: int | None = None) -> Report:
    """`explain` is a calendar year whose tax is to be shown line by line."""
    if isinstance(result, ProfitTest):
        return describe_test(result)
    explained = [] if explain is None else [working(result, explain)]
    report = Report(
        command="profit",
        title=result.scenario.title,
        finding=finding(result),
        headline=headline(result),
        details=details(result),
        notes=result.defaults_in_words,
        charts=charts(result, explain),
        tables=[
            *tables(result, by_year_in_terminal=explain is None),
            *explained,
            *opening_table(result.opening),
        ],
        workings=workings(result),
        data={"summary": result.summary.reset_index()},
        assumptions=[
            *company_keys(result.regime, result.strategies.defaults),
            *expense_assumptions(result.scenario),
        ],
    )
    return completed(report, result)
