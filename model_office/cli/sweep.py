"""`model-office sweep`."""

from typing import Annotated

import typer

from model_office.cli.options import DEFAULT_SCENARIO, MeasureOption, ScenarioArgument, YearOption
from model_office.cli.running import Request
from model_office.reporting.progress import Progress


def run(
    *,
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="A list (0.025,0.03) or a range (0.02:0.04:0.005). Repeat it for a grid.",
        ),
    ] = None,
    request: Request,
    year: YearOption = None,
    measure: MeasureOption = None,
) -> None:
    """Show how sensitive the answer is, and where it flips.

    Without --vary, each of the usual assumptions is set low and high, for a tornado chart.
    """
    from model_office.analysis.sweep import sweep
    from model_office.analysis.sweep.grid import parse_variations

    variations = parse_variations(vary or ())
    with Progress("Sweeping") as progress:
        result = sweep(
            request.load(scenario), variations, year=year, measure=measure, progress=progress
        )
    request.deliver("sweep", result)
