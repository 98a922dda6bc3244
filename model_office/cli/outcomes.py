"""`model-office outcomes`."""

from typing import Annotated

import typer

from model_office.cli.options import DEFAULT_SCENARIO, MeasureOption, ScenarioArgument
from model_office.cli.running import Request
from model_office.errors import InputError
from model_office.reporting.progress import Progress


def run(
    *,
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    draws: Annotated[int, typer.Option(help="How many mixes to draw.")] = 2000,
    seed: Annotated[int, typer.Option(help="One seed always gives the same draws.")] = 1,
    plan_spread: Annotated[
        str, typer.Option(metavar="SHARE", help="The standard deviation of each plan's amount.")
    ] = "30%",
    age_spread: Annotated[
        float, typer.Option(help="The standard deviation of the average issue age, in years.")
    ] = 4.0,
    from_year: Annotated[
        int, typer.Option(help="The first year whose mix is uncertain: from 1, or by the calendar.")
    ] = 1,
    measure: MeasureOption = None,
    request: Request,
) -> None:
    """Show the range of answers when the mix is uncertain."""
    from model_office.analysis.outcomes import outcomes

    with Progress("Drawing mixes") as progress:
        result = outcomes(
            request.load(scenario),
            draws=draws,
            seed=seed,
            plan_spread=_share(plan_spread),
            age_spread=age_spread,
            from_year=from_year,
            measure=measure,
            progress=progress,
        )
    request.deliver("outcomes", result)


def _share(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(f'--plan-spread: "{text}" is not a number. Write 0.3 or 30%.') from None
