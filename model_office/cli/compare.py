"""`model-office compare`."""

from dataclasses import replace
from typing import Annotated

import typer

from model_office.cli.options import MeasureOption, YearOption
from model_office.cli.running import Request
from model_office.errors import Faults
from model_office.reporting.progress import Progress


def run(
    *,
    references: Annotated[
        list[str],
        typer.Argument(
            metavar="SCENARIOS", help="Bundled names or paths. Each is compared with the first."
        ),
    ],
    request: Request,
    year: YearOption = None,
    measure: MeasureOption = None,
) -> None:
    """Show what changes between scenarios, and why.

    --set changes every scenario. With only one, it is compared before and after the change.
    """
    from model_office.analysis.compare import compare

    with Progress("Comparing"):
        scenarios, faults = [], Faults()
        for reference in references:
            with faults.gathering():
                scenarios.append(request.load(reference))
        faults.raise_any()
        if len(scenarios) == 1 and request.assignments:
            scenarios = [
                replace(request, assignments=None).load(references[0]),
                replace(scenarios[0], name="what-if"),
            ]
        result = compare(*scenarios, year=year, measure=measure)
    request.deliver("compare", result, scenarios=scenarios)
