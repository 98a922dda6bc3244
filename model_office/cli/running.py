"""What every command does before and after its own work."""

from __future__ import annotations

import errno
import io
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from model_office.cli.options import (
    DEFAULT_SCENARIO,
    TODAYS_SCENARIO,
    Format,
    FormatOption,
    OutOption,
    ReservesOption,
    SetOption,
    SlidesOption,
)
from model_office.disk import DISK_FULL, ON_WINDOWS, cannot_write
from model_office.errors import InputError
from model_office.notices import Cure, Weight, of_weight
from model_office.reporting.progress import Progress
from model_office.wording import printable

if TYPE_CHECKING:
    import pandas as pd

    from model_office.scenario.scenario import Scenario


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


@contextmanager
def printing() -> Iterator[None]:
    """Output may be sent to a file on a full disk, or to a program that has stopped reading."""
    try:
        try:
            yield
        finally:
            print(end="", flush=True)
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        is_closed = error.errno == (errno.EINVAL if ON_WINDOWS else errno.EPIPE)
        if error.filename or not (is_closed or error.errno in DISK_FULL):
            raise
        with suppress(OSError):
            sys.stdout.close()  # or Python would try the rest again on its way out
        if is_closed:
            sys.exit(1)
        raise cannot_write("The output", error, Cure("Send it elsewhere")) from None


def load(
    reference: str,
    assignments: Sequence[str] | None = None,
    flags: Mapping[str, object] | None = None,
) -> Scenario:
    from model_office.reporting.swapping import restore
    from model_office.scenario.keys import parse_assignments
    from model_office.scenario.scenario import load_scenario

    restore(Path(reference).parent)  # a killed run may have moved this very file aside
    return load_scenario(reference, {**parse_assignments(assignments or ()), **(flags or {})})


@dataclass(frozen=True)
class Request:
    """The options of every command that makes a report. A field added here is added to them all."""

    assignments: SetOption = None
    form: FormatOption = Format.TABLE
    out: OutOption = None
    slides: SlidesOption = False
    reserves: ReservesOption = None

    def load(self, reference: str | None, flags: Mapping[str, object] | None = None) -> Scenario:
        usual = DEFAULT_SCENARIO if self.reserves in (None, "modeled") else TODAYS_SCENARIO
        whose = {"in_force.reserves": self.reserves} if self.reserves else {}
        return load(reference or usual, self.assignments, {**(flags or {}), **whose})

    def check_explain(self, year: int | None) -> None:
        if year is not None and self.form is not Format.TABLE and self.out is None:
            raise InputError("--explain adds a table to the report. Drop --format, or give --out.")

    def tell_defaults(self, sentences: Iterable[str]) -> None:
        """A report states them, and bare rows do not."""
        for sentence in () if self.form is Format.TABLE else sentences:
            tell(f"Note: {sentence}")

    def deliver(
        self,
        command: str,
        result: Any,
        *,
        scenarios: Sequence[Scenario] = (),
        inputs: Iterable[Path] = (),
        attach: Mapping[str, IO[bytes]] | None = None,
        files_by_default: bool = True,
        **wishes: object,
    ) -> None:
        """Print the result, and write its report. The first scenario names the default folder.

        The report is `describe(result, **wishes)` of the module `reporting.reports.<command>`.
        """
        # On one screen, those that change the answer are seen beside the finding instead.
        is_on_screen = self.form is Format.TABLE and sys.stdout.isatty() and sys.stderr.isatty()
        weights = (Weight.RECORD, Weight.ASSUMED, *([] if is_on_screen else [Weight.CHANGES]))
        for notice in (each for weight in weights for each in of_weight(weight, result.notices)):
            tell(f"Note: {notice}")
        scenarios = scenarios or [result.scenario]
        out, for_people = self.out, self.form is Format.TABLE
        if out is None and (attach or self.slides or (for_people and files_by_default)):
            out = Path("reports", scenarios[0].name.strip(". ") or "scenario")
        with Progress("Writing the report"):
            if for_people or out is not None:
                describe = import_module(f"model_office.reporting.reports.{command}").describe
                report = describe(result, **wishes)
            if out is not None:
                from model_office.reporting.folder import write_report

                protect = [*inputs, *(path for each in scenarios for path in each.document.files())]
                page, *rest = write_report(
                    report, out, slides=self.slides, protect=protect, attach=attach, notify=tell
                )
        if for_people:
            from model_office.reporting.terminal import print_report

            print_report(report)
        else:
            print_rows(result.to_frame(), self.form)
        if out is not None:
            decks = [path.name for path in rest if path.suffix == ".pptx"]
            written = printable(
                f"The report is in {out} (open {' or '.join([page.name, *decks])})."
            )
            print(written, file=sys.stdout if for_people else sys.stderr)


def with_shared_options(
    run: Callable[..., None], *, reads_extract: bool = True
) -> Callable[..., None]:
    """The command as typer reads it, with the fields of `Request` in place of `request`.

    In the help, --set stands where `request` does, and the rest come last.
    """
    shared = dict(signature(Request, eval_str=True).parameters)
    if not reads_extract:
        del shared["reserves"]
    assignments, *rest = (each.replace(kind=Parameter.KEYWORD_ONLY) for each in shared.values())
    own = {**signature(run).parameters, "request": assignments}

    def command(**given: Any) -> None:
        request = Request(**{name: given.pop(name) for name in shared})
        run(request=request, **given)

    vars(command)["__signature__"] = Signature([*own.values(), *rest])
    command.__doc__ = run.__doc__
    return command


def print_rows(frame: pd.DataFrame, form: Format) -> None:
    from model_office.reporting.rows import write_csv, write_json

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # rows are for programs, whatever the locale
    (write_csv if form is Format.CSV else write_json)(frame, sys.stdout)
