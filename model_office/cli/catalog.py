"""`model-office new` and `model-office list`."""

from pathlib import Path
from typing import Annotated

import typer

from model_office.cli.options import Format, FormatOption
from model_office.cli.running import print_rows, tell
from model_office.disk import write_new
from model_office.errors import InputError
from model_office.wording import printable


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Such as my-office.toml.")],
) -> None:
    """Write a commented scenario to start from."""
    from model_office.inputs.bundled import SCENARIOS

    if not file.suffix and file.name.strip("."):
        file = file.with_suffix(".toml")
    if file.suffix.lower() != ".toml":
        raise InputError(
            f"{file} was not written: a scenario is a text file whose name ends in .toml. "
            "Give a name like my-office.toml."
        )
    write_new(file, (SCENARIOS / "starter" / "scenario.toml").read_bytes())
    print(
        printable(
            f'Wrote {file}. Edit it in any text editor, then run: model-office project "{file}"'
        )
    )


def list_bundled(
    search: Annotated[
        list[str] | None,
        typer.Argument(metavar="WORDS", help="Look for these, among the SOA's tables too."),
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the bundled scenarios and tables, or search the SOA's tables by name."""
    from model_office.scenario.catalog import catalog

    entries, notices = catalog(" ".join(search or ()))
    for notice in notices:
        tell(f"Note: {notice}")
    if form is not Format.TABLE:
        import pandas as pd

        print_rows(pd.DataFrame(entries, columns=["kind", "name", "title"]), form)
        return
    width = max((len(name) for _, name, _ in entries), default=0)
    for kind in dict.fromkeys(kind for kind, _, _ in entries):
        headings = {"scenario": "Scenarios", "family": "Families of mortality tables"}
        print(f"\n{headings.get(kind, f'{kind.capitalize()} tables')}")
        for _, name, title in (entry for entry in entries if entry[0] == kind):
            print(printable(f"  {name:{width}}  {title}"))
