"""The report of `strategies`."""

from collections.abc import Iterator
from pathlib import Path

from model_office.analysis.strategies import Strategies
from model_office.reporting.assumptions import DEFAULT, GIVEN
from model_office.reporting.description import Assumption, Report
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.strategies.charts import charts
from model_office.reporting.reports.strategies.findings import details, finding
from model_office.reporting.reports.strategies.tables import tables
from model_office.reporting.reports.strategies.working import working
from model_office.reporting.wording import percent

LEGAL_FIGURES = "assumptions/tax/, where each figure has its reference"


def describe(result: Strategies, explain: int | None = None) -> Report:
    """`explain` is a calendar year whose tax is to be shown line by line."""
    shown = tables(result, by_year_in_terminal=explain is None)
    shown += [] if explain is None else working(result, explain)
    report = Report(
        command="strategies",
        title=result.scenario.title,
        finding=finding(result),
        details=details(result),
        charts=charts(result),
        tables=shown,
        data={"ranking": result.ranking, "computation": result.computation},
        assumptions=list(_assumptions(result)),
    )
    return completed(report, result)


def _assumptions(result: Strategies) -> Iterator[Assumption]:
    company = result.regime.company.model_dump(exclude_unset=True, exclude_none=True)
    figures = company.pop("figures", {})
    for key, value in (company | {f"figures.{key}": one for key, one in figures.items()}).items():
        yield Assumption(f"company.{key}", _setting(key, value), GIVEN)
    for default in result.defaults:
        yield Assumption(default.key, default.value, DEFAULT)
    yield Assumption("Tax law", result.regime.title, LEGAL_FIGURES)


def _setting(key: str, value: object) -> str:
    if isinstance(value, float):
        is_rate = key.endswith(("_rate", "_share", "growth", "cost_of_capital"))
        return percent(value) if is_rate else f"${value:,.0f}"
    if isinstance(value, dict):
        return Path(value["file"]).name
    return ", ".join(value) if isinstance(value, tuple) else str(value)
