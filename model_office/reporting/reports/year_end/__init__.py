"""The report of `year-end`."""

from dataclasses import replace
from functools import partial

from model_office.analysis.year_end import YearEnd
from model_office.reporting.description import Assumption, Report
from model_office.reporting.reports.completing import completed, what_was_read
from model_office.reporting.reports.year_end import findings
from model_office.reporting.reports.year_end.tables import tables
from model_office.scenario.saving import to_toml


def describe(result: YearEnd) -> Report:
    earlier, shown = result.earlier_scenario, list(tables(result))
    answer = [findings.deduction(result), findings.deferred_tax(result)]
    headline = " ".join(filter(None, [*answer, findings.in_surplus(result)]))
    by_cause = {"by-cause": result.movement.lines} if result.movement else {}
    opening = [Assumption("Opening basis", earlier.title, earlier.name)] if earlier else []
    report = Report(
        command="year-end",
        title=f"The year end of {result.year}: Form 1120-L and the deferred tax",
        finding=" ".join(filter(None, [headline, findings.left_out(result)])),
        headline=headline,
        details=list(findings.details(result)),
        notes=["The lines are those of the 2021 form. Check their numbers against this year's."],
        charts=list(findings.charts(result)),
        tables=[table for table in shown if table.name != "shares"],
        workings=[table for table in shown if table.name == "shares"],
        data={"by-plan": result.by_plan, **by_cause, "control": result.control},
        assumptions=[
            Assumption("Policies", "; ".join(result.files), "The two extracts"),
            *opening,
            *(what_was_read(name, record) for name, record in result.files.items()),
        ],
    )
    report = completed(report, result, dict.fromkeys(result.by_plan["plan"]), year=result.year)
    saved = {"earlier-scenario.toml": partial(to_toml, earlier)} if earlier else {}
    return replace(report, texts={**report.texts, **saved})
