"""The report of `value`."""

from model_office.analysis.value import InForceValue
from model_office.reporting.description import Assumption, Report
from model_office.reporting.reports.completing import completed, what_was_read
from model_office.reporting.reports.value import charts, findings, tables
from model_office.tax import regime_of


def describe(result: InForceValue) -> Report:
    rows, elects = result.to_frame(), regime_of(result.scenario, result.as_of.year).has_election
    plans, total = rows["plan"].tolist()[:-1], rows.iloc[-1]
    bases = result.summed(["family", "interest", "method", "claims"])
    data = {"control": result.control, "by-basis": result.by_basis}
    shown = [tables.reserves(rows, elects), tables.by_basis(bases, elects)]
    drawn = [charts.additions(rows[:-1])] if elects and plans else []
    if plans and not elects:
        by_plan = result.summed(["plan"])
        shown.append(tables.limbs(by_plan))
        drawn += [charts.tax_reserves(by_plan), charts.limbs(by_plan)]
    if len(bases) > 1:
        drawn.append(charts.by_table(result.summed(["family"])))
    if total["deficiency"]:
        shown += [tables.deficiency(rows), tables.attained_age(result.attained_age)]
        data["attained-age"] = result.attained_age
    if result.lines["compared_policies"].any():
        shown += tables.reconciliation(result.summed(["plan"]), bases, result.differences)
        data["differences"] = result.differences
    source = result.source.name if result.source else "Policies in memory"
    answer = findings.election(total) if elects else findings.tax_reserve(total)
    report = Report(
        command="value",
        title=f"{source}, valued at {result.as_of}",
        finding=" ".join(filter(None, [result.far_from_the_law, answer, findings.basis(bases)])),
        details=list(findings.details(result, elects)),
        charts=drawn,
        tables=[*shown, tables.control(result.control)],
        data=data,
        assumptions=[
            Assumption("Policies", f"As of {result.as_of}", source),
            what_was_read(result.source.name if result.source else "the frame", result.record),
        ],
    )
    valued = (result.source, result.as_of) if result.source else None
    return completed(report, result, plans, valued, year=result.as_of.year)
