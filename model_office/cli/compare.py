"""`model-office compare`."""

from dataclasses import replace
from typing import Annotated

import typer

from model_office.cli.options import Format, FormatOption, OutOption, SetOption, YearOption
from model_office.cli.running import deliver, load
from model_office.errors import Faults


def run(
    references: Annotated[
        list[str],
        typer.Argument(
            metavar="SCENARIOS", help="Bundled names or paths. Each is compared with the first."
        ),
    ],
    assignments: SetOption = None,
    year: YearOption = None,
    form: FormatOption = Format.TABLE,
    out: OutOption = None,
) -> None:
    """Show what changes between scenarios, and why.

    --set changes every scenario. With only one, it is compared before and after the change.
    """
    from model_office.analysis.compare import compare

    scenarios, faults = [], Faults()
    for reference in references:
        with faults.gathering():
            scenarios.append(load(reference, assignments))
    faults.raise_any()
    if len(scenarios) == 1 and assignments:
        scenarios = [load(references[0], None), replace(scenarios[0], name="what-if")]
    deliver("compare", compare(*scenarios, year=year), scenarios, form, out)
