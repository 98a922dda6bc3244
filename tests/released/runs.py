"""The runs whose released figures are kept. They use only what a user's program could."""

import io
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path

import pandas as pd

import model_office as mo
from model_office import cli

HERE = Path(__file__).parent
FILES = HERE / "files"
SAVED = HERE / "saved-by-0baec77"
CASES = SAVED / "cases"
BOOKS = FILES / "book-2024.csv", FILES / "book-2025.csv"
YEAR_ENDS = "2024-12-31", "2025-12-31"
OFFICES = """company-a company-b company-c company-d decreasing-term deficiency full-accounts
    mixed-office rate-of-1982 renewable-term rosser-1958-cso rosser-1962 rosser-1962-as-printed
    rosser-criteria second-to-die split-interest todays-rule what-if-dearer-plans what-if-growth
    what-if-more-term what-if-no-withdrawals what-if-older-buyers format-1 every-key""".split()  # noqa: SIM905
NO_ACCOUNTS = ["company.accounts", "company.figures"]
WAYS_TO_TAX = {
    "shortcut": {"unset": NO_ACCOUNTS},
    "accounts": {"unset": ["company.situation", "company.figures"]},
    "figures": {"unset": ["company.situation", "company.accounts", "strategies"]},
    "today": {"unset": "strategies", "company.law": "807d"},
}


@cache
def load(name):
    """The saved scenarios are as release 1.0.0 wrote them, but for the folder of their files."""
    saved = HERE / f"{name}.toml"
    if not saved.exists():
        return mo.load_scenario(name)
    with tempfile.TemporaryDirectory() as folder:
        text = saved.read_text("utf-8").replace("FOLDER", FILES.resolve().as_posix())
        (copy := Path(folder, saved.name)).write_text(text, "utf-8")
        return mo.load_scenario(copy)


def rows(cube):
    return cube.to_dataframe().reset_index()


def by_item(control):
    """Each total as a column of its own, so that a new kind of row disturbs none."""
    totals = control.groupby("item", sort=False)[["rows", "amount"]]
    return {f"{item}, {name}": part[name] for item, part in totals for name in ("rows", "amount")}


def members(result, names):
    return pd.DataFrame([{name: getattr(result, name) for name in names}])


def printed(*arguments):
    """The rows that a command prints."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            cli.run([*map(str, arguments), "--format", "csv"])
        except SystemExit as stop:
            assert not stop.code, err.getvalue()
    return pd.read_csv(io.StringIO(out.getvalue()))


def office(name):
    scenario = load(name)
    projection = mo.project(scenario)
    yield "project", projection.to_frame()
    yield "movements", projection.movements()
    yield "by age", rows(projection.by_age)
    yield "unit results", rows(mo.unit_results(scenario).office)
    yield "criteria", mo.criteria(scenario).to_frame()
    yield "outcomes", mo.outcomes(scenario, draws=20, from_year=3).to_frame()
    yield "sweep", mo.sweep(scenario, {"issues.growth": [0.1]}).to_frame()
    comparison = mo.compare(load("rosser-1962"), scenario)
    yield "compare", comparison.to_frame()
    yield "parts", rows(comparison.parts.rename("change"))
    plan, age = projection.by_age["plan"].item(-1), projection.by_age["issue_age"].item(-1)
    plan, age = (plan, age) if name in ("every-key", "second-to-die") else ("whole_life", 35)
    yield "reserves", mo.reserves(scenario, plan, age).to_frame()
    for way, changes in WAYS_TO_TAX.items() if name == "every-key" else [("own", {})]:
        result = mo.strategies(scenario.with_changes(changes))
        yield f"strategies, {way}", result.to_frame()
        yield f"ranking, {way}", result.ranking
        yield f"computation, {way}", result.computation


def valuations(_):
    for name, file in (("every-key", "policies"), ("mixed-office", "plain")):
        audit = []
        result = mo.value(FILES / f"{file}.csv", "1971-12-31", load(name), audit=audit.append)
        yield f"value, {name}", result.to_frame()
        yield f"per policy, {name}", pd.concat(audit)
        yield f"attained age, {name}", result.attained_age
        yield f"control, {name}", by_item(result.control)
    solved = mo.solve_split_interest(load("split-interest"), 0.03, 0.025, like=0.0275)
    yield "split interest", solved.to_frame()
    yield "tornado", mo.sweep(load("every-key")).points
    methods = ["fpt", "segmented", "greatest_of", "changing_premium_each_period", "one_year_term"]
    reserves = mo.reserves(load("renewable-term"), "renewable_term", 35, methods=methods)
    yield "methods", reserves.to_frame()


def commands(_):
    for line in (
        "project rosser-1962",
        "project todays-rule",
        "reserves rosser-1962 --plan whole_life --age 35",
        "reserves todays-rule --plan whole_life --age 35 --method crvm,net_level",
        "criteria --plan 20_pay_life --ages 26-30",
        "strategies rosser-1962 --set years=3",
        "strategies todays-rule --set years=3",
        "compare rosser-1962 what-if-growth",
        "compare todays-rule --set issues.growth=0.05",
        "sweep rosser-1962 --vary valuation.interest=2%,3% --year 5",
        "outcomes rosser-1962 --draws 20",
        "outcomes todays-rule --draws 20",
        "split-interest split-interest --first 3% --later 2.5% --like 2.75%",
    ):
        yield line, printed(*line.split())
    yield "value", printed("value", FILES / "plain.csv", "--as-of", "1971-12-31")
    # Only their columns, since the releases differ in their scenarios and usual assumptions.
    yield "list", printed("list").head(0)
    for line in ("sweep rosser-1962 --set years=3", "sweep todays-rule --set years=3"):
        yield line, printed(*line.split()).head(0)


def later_commands(_):
    for line in (
        "profit rosser-profit --set years=3",
        "profit company-2026 --plan 20_year_term --age 45 --sex female --smoker nonsmoker",
        "compare rosser-profit --set expenses.multiple=1.1 --measure profit",
        "sweep todays-rule --vary valuation.interest=3%,4% --measure tax_reserve",
        "sweep todays-rule --set years=3",
        "sweep rosser-profit --set years=3 --measure profit",
        "outcomes todays-rule --draws 20 --measure tax",
    ):
        yield line, printed(*line.split())
    yield "profit", printed("profit", SAVED / "present-law.toml")
    dates = "--from", YEAR_ENDS[0], "--to", YEAR_ENDS[1]
    yield "movement", printed("movement", *BOOKS, *dates, "--scenario", "company-2026")
    yield "value, a saved run", printed("value", "--scenario", SAVED / "value-scenario.toml")
    yield "value, a case", printed("value", "--scenario", CASES / "My us-minimum.toml")


def valued(file, as_of, scenario):
    audit = []
    result = mo.value(file, as_of, scenario, audit=audit.append)
    yield "value", result.to_frame()
    yield "by plan", rows(result.by_plan)
    yield "by basis", result.by_basis
    yield "per policy", pd.concat(audit)
    yield "differences", result.differences
    yield "control", by_item(result.control)


def moved(files, scenario):
    result = mo.movement(*files, *YEAR_ENDS, scenario)
    yield "movement", result.to_frame()
    yield "movement by cause", result.lines
    yield "movement control", by_item(result.control)


def profits(scenario, **life):
    result = mo.profit(scenario)
    yield "profit", result.to_frame()
    yield "profit to the end", rows(result.to_end)
    yield "profit summary", result.summary.reset_index()
    yield "profit by strategy", result.by_strategy.reset_index()
    test = mo.profit(scenario, plan="whole_life", age=35, **life)
    yield "one policy", test.to_frame()
    measures = "present_value", "margin", "rate_of_return", "payback_year"
    yield "one policy's summary", members(test, measures)


def what_ifs(scenario, *measures):
    for measure in measures:
        grown = scenario.with_changes({"issues.growth": 0.1})
        comparison = mo.compare(scenario, grown, measure=measure)
        yield f"compare by {measure}", comparison.to_frame()
        yield f"answers by {measure}", pd.DataFrame({"answer": comparison.answers.values()})
        for name in ("figures", "causes"):
            yield f"{name} by {measure}", rows(getattr(comparison, name).rename(name))
        swept = mo.sweep(scenario, {"experience.mortality_multiple": [1.2]}, measure=measure)
        yield f"sweep by {measure}", swept.points


def company(name):
    scenario = load(name)
    projection = mo.project(scenario)
    yield "project", projection.to_frame()
    yield "office", rows(projection.office)
    yield "quantities", rows(projection.quantities("policies", "cash_value", "tax_reserve"))
    for plan in ("whole_life", "20_year_term"):
        yield f"reserves, {plan}", mo.reserves(scenario, plan, 35, smoker="nonsmoker").to_frame()
    yield from profits(scenario, smoker="nonsmoker")
    yield from valued(BOOKS[1], YEAR_ENDS[1], scenario)


def minimum(name):
    yield "unknown plans", mo.unknown_plans(BOOKS[1], YEAR_ENDS[1], name)
    plans = {"WL": "life_paid_up_65", "T10": "30_year_term", "T20": "term_to_65", "UL": "annuity"}
    scenario = mo.load_scenario(name, {"in_force.plans": plans})
    yield from valued(BOOKS[1], YEAR_ENDS[1], scenario)


def model_points(name):
    yield from valued(FILES / "model-points.csv", "2021-12-31", name)


def priced(name):
    yield from profits(load(name))
    yield from what_ifs(load(name), "profit", "tax")


def present_law(_):
    scenario = mo.load_scenario(SAVED / "present-law.toml")
    yield "project", mo.project(scenario).to_frame()
    result = mo.strategies(scenario)
    yield "strategies", result.to_frame()
    yield "ranking", result.ranking
    yield "computation", result.computation
    yield from profits(scenario, smoker="smoker", size=250_000)
    yield from valued(FILES / "coded.csv", YEAR_ENDS[1], scenario)
    yield from what_ifs(scenario.with_changes({"unset": "in_force"}), "profit", "tax")


def stored(_):
    yield "1959 Act", mo.project(SAVED / "1959-act.toml").to_frame()
    for name in ("My rosser-1962", "Interest at 3.5% (no term)", "lapses"):
        yield name, mo.project(CASES / f"{name}.toml").to_frame()
    uploads = [next(CASES.glob(f"files/*/Year end {year}.csv")) for year in (2024, 2025)]
    yield from moved(uploads, CASES / "My us-minimum.toml")


FIRST_RUNS = dict.fromkeys(OFFICES, office) | {"valuations": valuations, "commands": commands}
RUNS = FIRST_RUNS | {
    "later commands": later_commands,
    "company-2026": company,
    "us-minimum": minimum,
    "lifelib-term": model_points,
    "rosser-profit": priced,
    "present-law": present_law,
    "stored": stored,
}
RELEASES = {"62ff6e5": FIRST_RUNS, "0baec77": RUNS}
"""From the earliest, with the runs that each could do."""
