"""The report of `criteria`."""

from model_office.analysis.criteria import Criteria
from model_office.model_points import ALWAYS_SHOWN, life_in_words
from model_office.reporting.description import Assumption, Report
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.criteria.charts import charts
from model_office.reporting.reports.criteria.findings import details, finding
from model_office.reporting.reports.criteria.tables import tables
from model_office.tax import election_caveat, regime_of


def describe(result: Criteria) -> Report:
    lives = ", ".join(life_in_words(result.life, ALWAYS_SHOWN))
    tested = f"Issued in {result.issue_year}, on {lives} lives"
    report = Report(
        command="criteria",
        title=result.scenario.title,
        finding=finding(result),
        details=list(details(result)),
        charts=list(charts(result)),
        tables=list(tables(result)),
        data={"by_duration": result.by_duration()},
        assumptions=[Assumption("Policies tested", tested)],
    )
    caveat = election_caveat(
        result.scenario, max(result.issue_year, regime_of(result.scenario).year)
    )
    return completed(report, result, caveat=caveat, unused=["company"])
