"""`model-office split-interest`."""

from typing import Annotated

import typer

from model_office.cli.options import DEFAULT_SCENARIO, ScenarioArgument
from model_office.cli.running import Request
from model_office.reporting.progress import Progress


def run(
    *,
    first: Annotated[str, typer.Option(metavar="RATE", help="The rate of the early years.")],
    later: Annotated[str, typer.Option(metavar="RATE", help="The rate after the change.")],
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    match: Annotated[
        str, typer.Option(help="premium, reserve, or reserve_with_deficiency.")
    ] = "premium",
    like: Annotated[
        str | None, typer.Option(metavar="RATE", help="Aim at the figure on this level rate.")
    ] = None,
    target: Annotated[float | None, typer.Option(help="Or aim at this figure per 1,000.")] = None,
    year: Annotated[int, typer.Option(help="The policy year whose terminal reserve is meant.")] = 1,
    plan: Annotated[list[str] | None, typer.Option(help="[default: the plans of the mix]")] = None,
    age: Annotated[list[int] | None, typer.Option(help="[default: the ages of the mix]")] = None,
    once: Annotated[bool, typer.Option("--once", help="One year for all plans and ages.")] = False,
    request: Request,
) -> None:
    """Solve for the year in which valuation interest should change."""
    from model_office.analysis.split_interest import solve_split_interest

    with Progress("Solving"):
        result = solve_split_interest(
            request.load(scenario),
            first,
            later,
            match=match,
            like=like,
            target=target,
            year=year,
            plans=plan or (),
            ages=age or (),
            once=once,
        )
    request.deliver("split_interest", result, files_by_default=False)
