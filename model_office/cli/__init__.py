"""The `model-office` command. Each command imports what it needs only when it runs."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from model_office.cli import (
    app,
    catalog,
    compare,
    criteria,
    movement,
    outcomes,
    profit,
    project,
    reserves,
    split_interest,
    strategies,
    sweep,
    value,
    year_end,
)
from model_office.cli.running import printing, tell, with_shared_options
from model_office.errors import InputError
from model_office.version import __version__

BAD_INPUT = 2
MOST_FAULTS_SHOWN = 40

program = typer.Typer(
    name="model-office",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
program.command("project")(with_shared_options(project.run))
program.command("reserves")(with_shared_options(reserves.run, reads_extract=False))
program.command("criteria")(with_shared_options(criteria.run, reads_extract=False))
program.command("strategies")(with_shared_options(strategies.run))
program.command("profit")(with_shared_options(profit.run))
program.command("compare")(with_shared_options(compare.run))
program.command("sweep")(with_shared_options(sweep.run))
program.command("outcomes")(with_shared_options(outcomes.run))
program.command("value")(with_shared_options(value.run))
program.command("movement")(with_shared_options(movement.run))
program.command("year-end")(with_shared_options(year_end.run))
program.command("split-interest")(with_shared_options(split_interest.run, reads_extract=False))
program.command("app")(app.run)
program.command("new")(catalog.new)
program.command("list")(catalog.list_bundled)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"model-office {__version__}")
        raise typer.Exit


@program.callback()
def _about(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Project life insurance reserves and their effect on income tax.

    Start with: model-office project
    """


def run(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its code."""
    try:
        # On Windows, typer would take pol[1].csv for a pattern, and read pol1.csv in its place.
        with printing():
            program(arguments, prog_name="model-office", windows_expand_args=False)
    except InputError as error:
        for fault in error.faults[:MOST_FAULTS_SHOWN]:
            tell(fault)
        if len(error.faults) > MOST_FAULTS_SHOWN:
            tell(f"... and {len(error.faults) - MOST_FAULTS_SHOWN:,} more faults.")
        sys.exit(BAD_INPUT)


def main() -> None:
    # Imports make many objects and little garbage; collecting it less often saves a tenth.
    gc.set_threshold(500_000)
    # The products of arrays are small, and starting a pool of threads costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        run()
    finally:
        gc.freeze()  # spares a last sweep of every object on the way out
