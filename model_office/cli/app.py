"""`model-office app`."""

from typing import Annotated

import typer

from model_office.cli.options import DEFAULT_SCENARIO, ScenarioArgument, SetOption
from model_office.cli.running import load


def run(
    scenario: ScenarioArgument = DEFAULT_SCENARIO,
    assignments: SetOption = None,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="0 for any free one. [default: 8501, if it is free]"),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
) -> None:
    """Try what-ifs on a local web page."""
    import webbrowser

    from model_office.app.server import serve

    def announce(address: str) -> None:
        print(f"The app is at {address} on this computer only. Ctrl+C stops it.", flush=True)
        if browser:
            webbrowser.open(address)

    load(scenario, assignments)  # so that a bad scenario is reported here, and at once
    serve([scenario, *(assignments or ())], port, announce)
