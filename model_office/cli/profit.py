"""`model-office profit`."""

from typing import Annotated, Any

import typer

from model_office.cli.options import (
    ExplainOption,
    RiskClassOption,
    ScenarioArgument,
    SmokerOption,
)
from model_office.cli.running import Request
from model_office.errors import InputError
from model_office.reporting.progress import Progress


def run(
    *,
    scenario: ScenarioArgument = "company-2026",
    strategy: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="One that `strategies` ranks. [default: today's]"),
    ] = None,
    explain: ExplainOption = None,
    plan: Annotated[str | None, typer.Option(help="With --age, test one policy instead.")] = None,
    age: Annotated[int | None, typer.Option(help="Its age at issue.")] = None,
    size: Annotated[
        float | None, typer.Option(help="Its amount in dollars. [default: the plan's average]")
    ] = None,
    sex: Annotated[str | None, typer.Option(help="male or female.  [default: male]")] = None,
    smoker: SmokerOption = None,
    risk_class: RiskClassOption = None,
    request: Request,
) -> None:
    """Project premiums, benefits, expenses, gain, tax and profit."""
    from model_office.analysis.profit import profit

    request.check_explain(explain)
    if explain is not None and plan is not None:
        raise InputError("--explain shows a year's tax, and a profit test has none. Drop one.")
    policy: dict[str, Any] = {"plan": plan, "age": age, "size": size, "sex": sex}
    policy |= {"smoker": smoker, "risk_class": risk_class, "strategy": strategy}
    with Progress("Projecting profit") as progress:
        result = profit(request.load(scenario), progress=progress, **policy)
    request.tell_defaults(getattr(result, "defaults_in_words", ()))
    request.deliver("profit", result, explain=explain)
