"""The report of `split-interest`."""

from model_office.analysis.split_interest import SplitInterest
from model_office.model_points import ATTRIBUTES
from model_office.reporting.description import Column, Report, Table
from model_office.reporting.figures import columns_of, plan_column
from model_office.reporting.reports.completing import completed
from model_office.wording import counted, percent, sentence

MATCHED = {
    "premium": "the net premium",
    "reserve": "the terminal reserve of year {year}",
    "reserve_with_deficiency": "the terminal reserve of year {year}, with its deficiency reserve,",
}


def describe(result: SplitInterest) -> Report:
    question, rows = result.question, result.to_frame()
    first, later = percent(question.first), percent(question.later)
    aim = f"{question.target:g}" if question.like is None else f"that at {percent(question.like)}"
    fewest, most = rows["years"].min(), rows["years"].max()
    years = (
        counted(most, "year") if fewest == most else f"{fewest} to {most} years, by plan and age,"
    )
    matched = MATCHED[question.match].format(year=question.year) + (
        " of the whole mix" if question.once else ""
    )
    columns = [
        plan_column(rows["plan"]),
        Column("Age", "year", rows["issue_age"].to_numpy(), key=True),
        *(
            Column(sentence(attribute.label), "text", rows[name].tolist(), key=True)
            for name, attribute in ATTRIBUTES.items()
            if name in rows and rows[name].ne(attribute.values[0]).any()
        ),
        Column(f"Years at {first}", "count", rows["years"].to_numpy()),
        *columns_of(rows, ("target", "achieved"), "per_thousand"),
        Column("Crossover year", "year", rows["crossover_year"].astype(float).to_numpy()),
    ]
    note = "Per 1,000. From the crossover year, the reserve exceeds that at the lower rate alone."
    report = Report(
        command="split-interest",
        title=f"{result.scenario.title}: {first}, then {later}",
        finding=f"Going from {first} to {later} after {years} brings {matched} closest to {aim}.",
        tables=[Table("The year of change", columns, note)],
    )
    return completed(report, result, dict.fromkeys(rows["plan"]), unused=["company"])
