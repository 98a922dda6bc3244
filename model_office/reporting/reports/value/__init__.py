"""The report of `value`."""

from model_office.analysis.value import InForceValue
from model_office.reporting.description import Assumption, Report
from model_office.reporting.reports.bridges import to_deferred_tax
from model_office.reporting.reports.completing import completed, what_was_read
from model_office.reporting.reports.value import charts, findings, tables
from model_office.tax import regime_of
from model_office.tax.tax_reserve import tax_rate


def describe(result: InForceValue) -> Report:
    rows, elects = result.to_frame(), regime_of(result.scenario, result.as_of.year).has_election
    plans, total = rows["plan"].tolist()[:-1], rows.iloc[-1]
    bases = result.summed(["family", "interest", "method", "claims"])
    data = {"control": result.control, "by-basis": result.by_basis}
    by_plan, sums = result.summed(["plan"]), result.lines.select_dtypes(float).sum()
    shown = [tables.reserves(rows, elects, result.descriptions), tables.by_basis(bases, elects)]
    drawn = [charts.additions(rows[:-1])] if elects and plans else []
    answer = [findings.election(total) if elects else findings.tax_reserve(total)]
    if plans and not elects:
        answer.append(findings.deferred_tax(sums, tax_rate(result.scenario)))
        shown += [
            to_deferred_tax({str(k): v for k, v in sums.items()}, tax_rate(result.scenario)),
            tables.limbs(by_plan),
        ]
        drawn += [charts.tax_reserves(by_plan), charts.limbs(by_plan)]
    drawn[1:1] = charts.gap_to_ledger(by_plan)
    if result.scenario.settings.treaties:
        shown.insert(1, tables.reinsurance(rows, elects))
    if len(bases) > 1:
        drawn.append(charts.by_table(result.summed(["family"])))
    if total["deficiency"]:
        shown += [tables.deficiency(rows), tables.attained_age(result.attained_age)]
        data["attained-age"] = result.attained_age
    if not elects and sums["policies_compared_for_tax"]:
        shown.append(tables.against_tax_reserves(by_plan))
    if result.scenario.settings.in_force.reserves != "reported" and sums["compared_policies"]:
        shown += tables.reconciliation(by_plan, bases, result.differences)
        data["differences"] = result.differences
    source = result.source.name if result.source else "Policies in memory"
    report = Report(
        command="value",
        title=f"{source}, valued at {result.as_of}",
        finding=" ".join(filter(None, [*answer, findings.basis(bases)])),
        headline=answer[0],
        details=list(findings.details(result, elects)),
        charts=drawn,
        tables=[*map(tables.live_total, shown), tables.control(result.control_with_reserves)],
        data=data,
        assumptions=[
            Assumption("Policies", f"As of {result.as_of}", source),
            what_was_read(result.source.name if result.source else "the frame", result.record),
        ],
    )
    valued = (result.source, result.as_of) if result.source else None
    return completed(report, result, plans, valued, year=result.as_of.year)
