"""`model-office value`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from model_office.cli.options import ExtractScenarioOption, Format
from model_office.cli.running import Request, tell
from model_office.errors import InputError
from model_office.reporting.progress import Progress
from model_office.wording import counted, printable

if TYPE_CHECKING:
    from model_office.scenario.scenario import Scenario


def run(
    *,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="Policies, as CSV, Excel or Parquet.")
    ] = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help="Such as 1971-12-31.")] = None,
    scenario: ExtractScenarioOption = None,
    per_policy: Annotated[
        bool, typer.Option("--per-policy", help="Write each policy's own figures, for audit.")
    ] = False,
    policy: Annotated[
        str | None, typer.Option(metavar="ID", help="Show only this policy, step by step.")
    ] = None,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Value the good rows; write the rest to a file.")
    ] = False,
    write_plans: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Only write a sheet of the unknown plan codes, to fill in."
        ),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The workbook's sheet.")] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The decimal mark.")] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd", "serial"] | None,
        typer.Option(case_sensitive=False, help="Which comes first."),
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251.")] = None,
    request: Request,
) -> None:
    """Value your own policies at a date.

    FILE and --as-of are needed, unless the scenario has an [in_force] file or `value` saved it.
    """
    from model_office.analysis.value import value
    from model_office.reporting.attachments import Attachments

    flags = {
        "sheet": sheet,
        "decimal": decimal,
        "date_order": date_order,
        "encoding": encoding,
        "skip_bad_rows": skip_bad_rows,
    }
    loaded = request.load(scenario, {f"in_force.{key}": v for key, v in flags.items() if v})
    file, as_of = _policies_and_date(file, as_of, loaded)
    if policy is not None:
        if per_policy or write_plans:
            raise InputError("--policy shows one policy. Drop --per-policy and --write-plans.")
        _show_policy(file, as_of, policy, loaded, request)
        return
    if write_plans:
        _write_plans(file, as_of, loaded, write_plans)
        return
    per_policy = per_policy or _repeats_an_audit(loaded, request)
    with Attachments() as attachments:
        with Progress(f"Valuing {file.name}") as progress:
            audit = attachments.appender("policies.csv") if per_policy else None
            result = value(file, as_of, loaded, audit=audit, progress=progress)
        if loaded.settings.in_force.skip_bad_rows:
            attachments.add_rows("set-aside.csv", result.rejected_rows())
        if request.form is not Format.TABLE:
            for item, rows, amount in result.control.itertuples(index=False):
                tell(f"Rows {item}: {rows:,}, amount {amount:,.2f}")
        request.deliver("value", result, inputs=[file], attach=attachments)
        for notice in attachments.notices:
            tell(f"Note: {notice}")


def _show_policy(file: Path, as_of: str, policy: str, loaded: "Scenario", request: Request) -> None:
    from model_office.analysis.policy import value_policy

    with Progress(f"Finding the policy in {file.name}") as progress:
        result = value_policy(file, as_of, policy, loaded, progress=progress)
    request.deliver("policy", result, inputs=[file])


def _repeats_an_audit(scenario: "Scenario", request: Request) -> bool:
    """A saved run that has its audit file beside it writes one again, if it writes a report."""
    audit = scenario.document.paths[-1].with_name("value-policies.csv")
    has_report = request.out or request.slides or request.form is Format.TABLE
    return bool(has_report and scenario.settings.saved.file and audit.is_file())


def _write_plans(file: Path, as_of: str, scenario: "Scenario", sheet: Path) -> None:
    from model_office.analysis.value import unknown_plans
    from model_office.reporting.plan_sheet import write_plan_sheet

    if not len(codes := unknown_plans(file, as_of, scenario)):
        print(printable(f"Every plan in {file.name} is known, so {sheet} was not written."))
        return
    write_plan_sheet(codes, sheet)
    print(
        printable(
            f"Wrote {sheet}, with {counted(len(codes), 'code')}. Fill in each one's kind and "
            f'terms. Then run `value` again with --set "plans={sheet.as_posix()}".'
        )
    )


def _policies_and_date(
    file: Path | None, as_of: str | None, scenario: "Scenario"
) -> tuple[Path, str]:
    """A scenario lends a date only to its own file, since another is seldom of that date."""
    settings = scenario.settings
    own = {each.file: each.as_of for each in (settings.in_force, settings.saved)}
    if file is None:
        if (named := settings.saved.file or settings.in_force.file) is None:
            raise InputError(
                "FILE is missing. Name the policies: value policies.csv --as-of 1971-12-31."
            )
        file = Path(named)
    if as_of is None:
        if (day := own.get(str(file.resolve()))) is None:
            raise InputError(
                "--as-of is missing. Give the valuation date, like --as-of 1971-12-31."
            )
        as_of = day.isoformat()
    return file, as_of
