"""Made-up reports of any size, with a chart of every kind."""

import numpy as np
import pandas as pd

from model_office.notices import assumed
from model_office.reporting import chart_kinds as kinds
from model_office.reporting.description import Assumption, Column, Report, Table

YEAR = kinds.Axis("Year", "year")
DOLLARS = kinds.Axis("Approximate less exact", "dollars")
AWKWARD_NAMES = [
    "=1+1",
    "<b>bold</b> & <script>alert(1)</script>",
    "$x^2$ costs $\\frac{",
    "[red]loud[/red] \x1b[31m:smile:",
    "終身保険 ประกันชีวิต",
    "https://example.invalid/plan",
    "<r>rich</r>",
    "../../outside",
    "An endowment whose name runs on and on, far past any room that a chart could give it",
]


def plan_names(count):
    return [f"{10 + number}-year endowment, series {number + 1}" for number in range(count)]


def every_chart(names, years):
    random = np.random.default_rng(1962)
    x = np.arange(1, years + 1)
    sizes = random.normal(1e6, 2e6, len(names))
    named = list(zip(names, sizes, strict=True))
    growing = [kinds.Series(name, size * np.sqrt(x)) for name, size in named]
    middle = 1e6 * np.sqrt(x) - 2e6
    ages = np.arange(20, 20 + 2 * len(names), 2)
    heading = {"title": f"{names[0]} leads, and by a margin that takes a long title to state"}
    by_year = {"x_axis": YEAR, "y_axis": DOLLARS, "x": x, **heading}
    return [
        kinds.Lines(
            name="lines",
            subtitle="What each plan adds",
            series=[*growing, kinds.Series("Total", middle, strong=True)],
            reference=kinds.Reference(0, "No difference"),
            marks=[kinds.Point("Break-even in year 4", 4, 0)],
            **by_year,
        ),
        kinds.Lines(
            name="run-off",
            series=[kinds.Series(name, abs(size) * 0.9**x) for name, size in named],
            **by_year,
        ),
        kinds.Fan(
            name="fan",
            middle=kinds.Series("Median", middle),
            bands=[
                kinds.Band("9 draws in 10", middle - 9e4 * x, middle + 9e4 * x),
                kinds.Band("Half of the draws", middle - 4e4 * x, middle + 4e4 * x),
            ],
            reference=kinds.Reference(0),
            **by_year,
        ),
        kinds.Bars(
            name="bars", axis=DOLLARS, categories=names, series=[kinds.Series("", sizes)], **heading
        ),
        kinds.Bars(
            name="pairs",
            axis=DOLLARS,
            categories=names,
            series=[kinds.Series("Block", sizes), kinds.Series("Office", 3 * sizes[::-1])],
            **heading,
        ),
        kinds.HeatMap(
            name="map",
            x_axis=YEAR,
            y_axis=kinds.Axis("Issue age", "year"),
            value_axis=kinds.Axis("Approximate over exact", "ratio"),
            x=x,
            y=ages,
            values=1 + (36 + x / 3 - ages[:, None]) / (60 * x),
            pivot=1,
            **heading,
        ),
        kinds.Waterfall(
            name="waterfall",
            axis=DOLLARS,
            start=kinds.Step("Before", 2e6),
            changes=[kinds.Step(name, -size) for name, size in named],
            end=kinds.Step("After", 2e6 - sizes.sum()),
            **heading,
        ),
        kinds.Tornado(
            name="tornado",
            axis=DOLLARS,
            base=5e6,
            swings=[
                kinds.Swing(name, 5e6 - size, 5e6 + abs(size) / 2, "2.5%", "3.5%")
                for name, size in named
            ],
            **heading,
        ),
        kinds.Scatter(
            name="scatter",
            x_axis=kinds.Axis("Peak surplus strain", "dollars"),
            y_axis=kinds.Axis("Tax saved", "dollars"),
            points=[
                kinds.Point(name, max(size, 0), random.normal(size, 1e6), name == names[0])
                for name, size in named
            ],
            **heading,
        ),
    ]


def sample_report(names, command="project", years=3, charts=()):
    amounts = 1_234_567.891 * np.outer(np.arange(1, len(names) + 1), np.arange(1, years + 1))
    by_year = [
        Column("Year", "year", range(1, years + 1), key=True),
        *(Column(name, "dollars", row) for name, row in zip(names, amounts, strict=True)),
        Column("Total", "dollars", amounts.sum(axis=0), total=True),
    ]
    by_plan = [
        Column("Plan", "text", names, key=True),
        Column("Share", "percent", amounts[:, 0] / amounts[:, 0].sum()),
        Column("Ratio", "ratio", [np.nan] + [1.23456] * (len(names) - 1)),
    ]
    return Report(
        command=command,
        title=f"Office of {names[0]}",
        finding="Approximate is ahead.",
        details=[f"{name} is one of the plans." for name in names[:2]],
        charts=charts,
        tables=[Table("Reserves", by_year, "In dollars."), Table(names[0], by_plan)],
        data={"results": pd.DataFrame({"plan": names, "exact": amounts[:, 0]})},
        assumptions=[Assumption("Plan", name, "The scenario") for name in names],
        notices=[assumed("closed", "The table was closed at age 99.")],
        texts={"scenario.toml": "years = 3\n"},
    )
