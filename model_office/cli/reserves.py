"""`model-office reserves`."""

from typing import Annotated

import typer

from model_office.cli.options import (
    DEFAULT_SCENARIO,
    RiskClassOption,
    ScenarioArgument,
    SmokerOption,
)
from model_office.cli.running import Request


def run(
    *,
    plan: Annotated[str, typer.Option(help="A plan of the scenario.")],
    age: Annotated[int, typer.Option(help="The age at issue.")],
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    method: Annotated[
        list[str] | None,
        typer.Option(help="Methods to lay side by side: repeat it, or use commas."),
    ] = None,
    sex: Annotated[str, typer.Option(help="male or female.")] = "male",
    smoker: SmokerOption = None,
    risk_class: RiskClassOption = None,
    table_rating: Annotated[str | None, typer.Option(help="Such as 2, B or 150%.")] = None,
    issue_year: Annotated[
        int | None, typer.Option(help="For rules by issue year. [default: the first year]")
    ] = None,
    size: Annotated[
        float | None, typer.Option(help="Dollars a policy, for policy fees and bands.")
    ] = None,
    request: Request,
) -> None:
    """Show where one cell's figures come from, per 1,000."""
    from model_office.analysis.cell_reserves import reserves

    methods = [name.strip() for names in method or () for name in names.split(",")]
    loaded = request.load(scenario)
    result = reserves(
        loaded,
        plan,
        age,
        methods=methods,
        sex=sex,
        smoker=smoker,
        risk_class=risk_class,
        table_rating=table_rating,
        issue_year=issue_year,
        size=size,
    )
    request.deliver("reserves", result, files_by_default=len(methods) > 1)
