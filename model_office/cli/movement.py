"""`model-office movement`."""

from pathlib import Path
from typing import Annotated

import typer

from model_office.cli.options import ExtractScenarioOption
from model_office.cli.running import Request
from model_office.reporting.progress import Progress


def run(
    *,
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier file of policies.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later one.")],
    from_date: Annotated[str, typer.Option("--from", metavar="DATE", help="The date of OLD.")],
    to_date: Annotated[str, typer.Option("--to", metavar="DATE", help="The date of NEW.")],
    scenario: ExtractScenarioOption = None,
    request: Request,
) -> None:
    """Bridge the reserves of two files of policies."""
    from model_office.analysis.movement import movement

    loaded = request.load(scenario)
    with Progress(f"Valuing {old.name} and {new.name}") as progress:
        result = movement(old, new, from_date, to_date, loaded, progress=progress)
    request.deliver("movement", result, inputs=[old, new])
