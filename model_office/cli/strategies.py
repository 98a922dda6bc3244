"""`model-office strategies`."""

from typing import Annotated

import typer

from model_office.cli.options import DEFAULT_SCENARIO, Format, ScenarioArgument
from model_office.cli.running import Request, tell
from model_office.errors import InputError

ExplainOption = Annotated[
    int | None,
    typer.Option("--explain", metavar="YEAR", help="Show this calendar year's tax line by line."),
]


def run(
    *,
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    request: Request,
    explain: ExplainOption = None,
) -> None:
    """Rank a company's elections by tax saved, with their cost in surplus."""
    from model_office.analysis.strategies import strategies

    if explain is not None and request.form is not Format.TABLE and request.out is None:
        raise InputError("--explain adds a table to the report. Drop --format, or give --out.")
    result = strategies(request.load(scenario))
    if request.form is not Format.TABLE:
        for defaults in result.defaults_in_words:
            tell(f"Note: {defaults}")
    request.deliver("strategies", result, explain=explain)
