"""`model-office value`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from model_office.cli.options import DEFAULT_SCENARIO, Format
from model_office.cli.running import Request, tell
from model_office.reporting.progress import Progress


def run(
    *,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="Policies, as CSV, Excel or Parquet.")
    ],
    as_of: Annotated[str, typer.Option(metavar="DATE", help="Such as 1971-12-31.")],
    scenario: Annotated[str, typer.Option(help="Gives the plans and bases.")] = DEFAULT_SCENARIO,
    per_policy: Annotated[
        bool, typer.Option("--per-policy", help="Write each policy's own figures, for audit.")
    ] = False,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Value the good rows; write the rest to a file.")
    ] = False,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet.")] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The decimal mark.")] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd", "serial"] | None, typer.Option(help="Which comes first.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251.")] = None,
    request: Request,
) -> None:
    """Value your own policies at a date."""
    from model_office.analysis.in_force_value import value
    from model_office.reporting.attachments import Attachments

    flags = {
        "sheet": sheet,
        "decimal": decimal,
        "date_order": date_order,
        "encoding": encoding,
        "skip_bad_rows": skip_bad_rows,
    }
    loaded = request.load(scenario, {f"in_force.{key}": v for key, v in flags.items() if v})
    with Attachments() as attachments:
        with Progress(f"Valuing {file.name}") as progress:
            audit = attachments.appender("policies.csv") if per_policy else None
            result = value(file, as_of, loaded, audit=audit, progress=progress)
        if loaded.settings.in_force.skip_bad_rows:
            attachments.add_rows("set-aside.csv", result.rejected_rows())
        if request.form is not Format.TABLE:
            for item, rows, amount in result.control.itertuples(index=False):
                tell(f"Rows {item}: {rows:,}, amount {amount:,.2f}")
        request.deliver("value", result, inputs=[file], attach=attachments.paths)
