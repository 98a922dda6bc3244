"""`model-office criteria`."""

import re
from typing import Annotated

import typer

from model_office.cli.options import (
    DEFAULT_SCENARIO,
    RiskClassOption,
    ScenarioArgument,
    SmokerOption,
)
from model_office.cli.running import Request
from model_office.errors import InputError
from model_office.reporting.progress import Progress

AGES = re.compile(r"(\d{1,3})(?:(?:-|\.\.|:)(\d{1,3})(?::([1-9]\d{0,2}))?)?")


def run(
    *,
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    plans: Annotated[
        list[str] | None,
        typer.Option("--plan", help="A plan to test. May be repeated. [default: every plan]"),
    ] = None,
    ages: Annotated[
        list[str] | None,
        typer.Option(
            "--ages", "--age", help="Like 25,35 or 20-60, or 20-60:5. [default: the mix's]"
        ),
    ] = None,
    sex: Annotated[
        str | None, typer.Option(help="male or female. [default: male, if the mix has men]")
    ] = None,
    smoker: SmokerOption = None,
    risk_class: RiskClassOption = None,
    issue_year: Annotated[
        int | None, typer.Option(help="For rules and dials by year. [default: the first year]")
    ] = None,
    request: Request,
) -> None:
    """Show which plans and ages favored which election of 1958 to 1983."""
    from model_office.analysis.criteria import criteria

    chosen = [age for part in ",".join(ages).split(",") for age in _ages(part)] if ages else None
    loaded = request.load(scenario)
    with Progress("Testing plans and ages"):
        result = criteria(
            loaded,
            plans=plans,
            ages=chosen,
            sex=sex,
            smoker=smoker,
            risk_class=risk_class,
            issue_year=issue_year,
        )
    request.deliver("criteria", result)


def _ages(text: str) -> range:
    if given := AGES.fullmatch(text.strip()):
        first, last, step = given.groups()
        if ages := range(int(first), int(last or first) + 1, int(step or 1)):
            return ages
    raise InputError(
        f'--ages: "{text}" is not an age or a rising range. Write 25,35 or 20-60, '
        "or 20-60:5 for every fifth age."
    )
