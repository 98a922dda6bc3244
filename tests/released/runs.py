"""The runs whose released figures are kept in figures.json, and how each is boiled down.

To record a release, put its checkout first on PYTHONPATH and run this file as a script.
"""

import json
import tempfile
import zlib
from pathlib import Path

import numpy as np
import pandas as pd

import model_office as mo

HERE = Path(__file__).parent
FILES = HERE / "files"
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
        yield f"control, {name}", result.control
    solved = mo.solve_split_interest(load("split-interest"), 0.03, 0.025, like=0.0275)
    yield "split interest", solved.to_frame()
    yield "tornado", mo.sweep(load("every-key")).points
    methods = ["fpt", "segmented", "greatest_of", "changing_premium_each_period", "one_year_term"]
    reserves = mo.reserves(load("renewable-term"), "renewable_term", 35, methods=methods)
    yield "methods", reserves.to_frame()


RUNS = dict.fromkeys(OFFICES, office) | {"valuations": valuations}


def fingerprint(column):
    """One number that moves with any cell, and with their order."""
    if not pd.api.types.is_numeric_dtype(column):
        return zlib.crc32("|".join(map(str, column)).encode())
    figures = column.astype(float).fillna(-1).to_numpy()
    return float(f"{figures @ (1 + np.arange(len(figures)) * 0.618034 % 1):.13g}")


def figures_of(name):
    return {
        table: {column: fingerprint(values) for column, values in frame.items()}
        for table, frame in RUNS[name](name)
    }


if __name__ == "__main__":
    lines = (
        f"{json.dumps(f'{name}: {table}')}: {json.dumps(columns)}"
        for name in RUNS
        for table, columns in figures_of(name).items()
    )
    (HERE / "figures.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
