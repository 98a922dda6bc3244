"""`model-office year-end`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from model_office.cli.options import ExtractScenarioOption
from model_office.cli.running import Request
from model_office.reporting.progress import Progress


def run(
    *,
    old: Annotated[Path, typer.Argument(metavar="OLD", help="Policies at the year's start.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Policies at its end.")],
    year: Annotated[int, typer.Option("--year", metavar="YEAR", help="The tax year, from 2018.")],
    scenario: ExtractScenarioOption = None,
    earlier_scenario: Annotated[
        str | None,
        typer.Option(
            help="Last year's basis, if it has changed. Of --set, only in_force keys reach it."
        ),
    ] = None,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Value the good rows, and count the rest.")
    ] = False,
    request: Request,
) -> None:
    """Fill in Schedules F and G of Form 1120-L, and the deferred tax."""
    from model_office.analysis.year_end import year_end

    flags = {"in_force.skip_bad_rows": True} if skip_bad_rows else {}
    loaded, earlier = request.load(scenario, flags), None
    if earlier_scenario:
        reading = [each for each in request.assignments or () if each.startswith("in_force.")]
        earlier = replace(request, assignments=reading).load(earlier_scenario, flags)
    with Progress(f"Valuing {old.name} and {new.name}") as progress:
        result = year_end(old, new, year, loaded, earlier_scenario=earlier, progress=progress)
    scenarios = [loaded, *filter(None, [earlier])]
    request.deliver("year_end", result, scenarios=scenarios, inputs=[old, new])
