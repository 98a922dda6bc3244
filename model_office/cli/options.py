"""The arguments that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

DEFAULT_SCENARIO, TODAYS_SCENARIO = "rosser-1962", "us-minimum"


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A bundled name or a path.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key. May be repeated."),
]
FormatOption = Annotated[
    Format,
    typer.Option(
        "--format",
        case_sensitive=False,
        help="csv and json print unrounded rows, and write no report without --out.",
    ),
]
OutOption = Annotated[
    Path | None,
    typer.Option("--out", help="The report's folder. [default: reports/<scenario>]"),
]
SlidesOption = Annotated[
    bool, typer.Option("--slides", help="Add a short PowerPoint deck to the report.")
]
SmokerOption = Annotated[str | None, typer.Option(help="smoker, nonsmoker or composite.")]
RiskClassOption = Annotated[
    str | None, typer.Option(help="standard, preferred or super_preferred.")
]
YearOption = Annotated[
    int | None,
    typer.Option(
        "--year",
        help="The year to answer for: from 1, or by the calendar. "
        "[default: the last, and for a present value the end of run-off]",
    ),
]
MeasureOption = Annotated[
    str | None,
    typer.Option(
        "--measure",
        metavar="NAME",
        help="The figure to answer in: profit, tax, tax_reserve or statement; under the 1959 Act, "
        "also lead or tax_saved. [default: tax; under the 1959 Act, lead]",
    ),
]
ExplainOption = Annotated[
    int | None,
    typer.Option("--explain", metavar="YEAR", help="Show this calendar year's tax line by line."),
]
ReservesOption = Annotated[
    Literal["modeled", "reported", "either"] | None,
    typer.Option(
        "--reserves",
        case_sensitive=False,
        help="Whose reserves to hold: ours, the file's own, or the file's where a row cannot be "
        "modeled. [default: modeled]",
    ),
]
ExtractScenarioOption = Annotated[
    str | None,
    typer.Option(
        "--scenario",
        help=f"Gives the plans and bases. [default: {DEFAULT_SCENARIO}; with the file's own "
        f"reserves, {TODAYS_SCENARIO}]",
    ),
]
