"""`model-office app`."""

from pathlib import Path
from typing import Annotated

import typer

from model_office.cli.options import DEFAULT_SCENARIO, SetOption
from model_office.cli.running import load
from model_office.disk import check_name


def run(
    scenario: Annotated[
        str | None,
        typer.Argument(metavar="SCENARIO", help="To start on. [default: your latest case]"),
    ] = None,
    assignments: SetOption = None,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="0 for any free one. [default: 8501, if it is free]"),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
    folder: Annotated[
        Path, typer.Option("--cases", help="Where cases and uploads are kept.")
    ] = Path("cases"),
) -> None:
    """Do the whole job on a local web page."""
    import threading
    import webbrowser

    from model_office.app.cases import Cases
    from model_office.app.server import serve

    def announce(address: str) -> None:
        print(f"The app is at {address} on this computer only. Ctrl+C stops it.", flush=True)
        if browser:  # Opening some browsers does not return until they close.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    check_name(folder)
    cases = Cases(folder.resolve())
    if scenario or assignments:
        # A bad scenario is reported here, and at once.
        cases = cases.starting_on(load(scenario or DEFAULT_SCENARIO, assignments).document)
    serve(cases, port, announce)
