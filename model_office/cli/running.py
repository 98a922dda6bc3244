"""What every command does before and after its own work."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from model_office.cli.options import Format
from model_office.reporting.wording import printable

if TYPE_CHECKING:
    import pandas as pd

    from model_office.reporting.description import Report
    from model_office.scenario.scenario import Scenario


class Result(Protocol):
    @property
    def notices(self) -> Sequence[str]: ...

    def to_frame(self) -> pd.DataFrame: ...


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


def load(
    reference: str, assignments: Sequence[str] | None, flags: Mapping[str, object] | None = None
) -> Scenario:
    from model_office.scenario.keys import parse_assignments
    from model_office.scenario.scenario import load_scenario

    return load_scenario(reference, {**parse_assignments(assignments or ()), **(flags or {})})


def deliver(
    command: str,
    result: Result,
    scenarios: Sequence[Scenario],
    form: Format,
    out: Path | None,
    *,
    inputs: Iterable[Path] = (),
    attach: Mapping[str, Path] | None = None,
    files_by_default: bool = True,
    **wishes: object,
) -> None:
    """Print the result, and write its report. The first scenario names the default folder.

    The report is `describe(result, **wishes)` of the module `reporting.reports.<command>`.
    """
    for notice in result.notices:
        tell(f"Note: {notice}")
    for_people = form is Format.TABLE
    if out is None and (attach or (for_people and files_by_default)):
        out = default_folder(scenarios[0].name)
    report: Report | None = None
    if for_people or out is not None:
        describe = import_module(f"model_office.reporting.reports.{command}").describe
        report = describe(result, **wishes)

    if report is not None and out is not None:
        from model_office.reporting.folder import write_report

        protect = [*inputs, *(path for scenario in scenarios for path in scenario.document.files())]
        page = write_report(report, out, protect=protect, attach=attach, notify=tell)[0]
    if report is not None and for_people:
        from model_office.reporting.terminal import print_report

        print_report(report)
    else:
        print_rows(result.to_frame(), form)
    if out is not None:
        written = printable(f"The report is in {out} (open {page.name}).")
        print(written, file=sys.stdout if for_people else sys.stderr)


def default_folder(name: str) -> Path:
    return Path("reports", name.strip(". ") or "scenario")


def print_rows(frame: pd.DataFrame, form: Format) -> None:
    from model_office.reporting.rows import write_csv, write_json

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # rows are for programs, whatever the locale
    (write_csv if form is Format.CSV else write_json)(frame, sys.stdout)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """Gives a function of (done, total). Nothing shows unless the work takes over a second."""
    from model_office.reporting.progress import Progress

    progress = Progress(label, sys.stderr)
    try:
        yield progress.update
    finally:
        progress.close()
