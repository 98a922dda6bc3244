"""The report of `project`: Rosser's Table 4 for any office, with its finding and charts."""

from model_office.analysis.mixes import unit_results
from model_office.analysis.projection import Projection
from model_office.analysis.rows import FIGURES
from model_office.errors import InputError
from model_office.model_points import ATTRIBUTES
from model_office.notices import for_the_record
from model_office.reporting.description import Report, WhatIf
from model_office.reporting.reports.bridges import opening_table
from model_office.reporting.reports.completing import completed
from model_office.reporting.reports.project import charts, findings, tax_reserve
from model_office.reporting.reports.project.tables import all_tables
from model_office.reporting.reports.project.views import EQUAL_ISSUES, Views
from model_office.tax import regime_of
from model_office.tax.tax_reserve import tax_rate
from model_office.wording import label


def describe(projection: Projection) -> Report:
    scenario, views = projection.scenario, Views.of(projection)
    notices = []
    try:
        what_if = None if scenario.mix is None else _what_if(projection, views)
    except InputError as error:
        # The sheet issues every row in every year, which the scenario itself may not do.
        what_if = None
        fact = "The workbook has no what-if sheet."
        notices.append(for_the_record("no_what_if", fact, detail=error.faults[0]))
    if regime_of(scenario).has_election:
        finding, details = findings.finding(views.office), findings.details(views)
        drawn = charts.all_charts(views, projection.by_age)
    else:
        finding, *details = tax_reserve.findings(views.office, tax_rate(scenario))
        if scenario.settings.treaties:
            finding = f"Net of reinsurance, {finding[0].lower()}{finding[1:]}"
            details.append("Every reserve in the tables is net. Face amounts are direct.")
        drawn = list(tax_reserve.charts(views, projection.by_age))
    report = Report(
        command="project",
        title=scenario.title,
        finding=finding,
        details=details,
        charts=drawn,
        tables=[*all_tables(views), *opening_table(projection.opening)],
        data={"movements": projection.movements()},
        notices=notices,
        what_if=what_if,
    )
    return completed(report, projection, unused=["company"])


def _what_if(projection: Projection, views: Views) -> WhatIf:
    units = unit_results(projection.scenario)
    cells = units.block
    lives = [
        cells[name].values.tolist()
        for name, attribute in ATTRIBUTES.items()
        if name in cells.coords and (cells[name] != attribute.values[0]).any()
    ]
    plans = map(label, cells["plan"].values.tolist())
    note = "Each face amount is in force at the end of its year of issue."
    if views.office.heading != EQUAL_ISSUES:
        note += " Growth, dials and business already in force are left out of this sheet."
    note += " It is before reinsurance." if projection.scenario.settings.treaties else ""
    plan_of = projection.scenario.settings.plans
    sold = [plan_of[name] for name in cells["plan"].values.tolist()]
    if any(plan.is_annuity for plan in sold):
        note += " A deferred annuity's amount is its premium, and a payout annuity's its income."
    by_heading = {"One year's issues": units.block, EQUAL_ISSUES: units.office}
    has_election = regime_of(projection.scenario).has_election
    names = FIGURES if has_election else ("in_force", "statement", "tax_reserve", "cap")
    return WhatIf(
        plans=[", ".join(words) for words in zip(plans, *lives, strict=True)],
        issue_ages=cells["issue_age"].values.tolist(),
        amounts=cells["amount"].values.tolist(),
        factors={
            heading: {name: cube[name].values for name in names}
            for heading, cube in by_heading.items()
        },
        note=note,
        adds_up=len({plan.amount_is for plan in sold}) == 1,
        tax_rate=None if has_election else tax_rate(projection.scenario),
    )
