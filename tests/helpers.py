"""What several test files need."""

import io
import shutil
import subprocess
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

import model_office as mo
from model_office.cli import run

ROOT = Path(__file__).parent.parent


def published(name):
    """Printed figures. tests/published/README.md cites each, with its basis and tolerance."""
    return pd.read_csv(ROOT / "tests" / "published" / f"{name}.csv")


@cache
def _rosser():
    return mo.load_scenario("rosser-1962")


def scenario(**changes):
    """Rosser's office with some tables merged in."""
    return _rosser().with_changes(changes)


def cell(plan, age, size=None, **valuation):
    """The rows of `reserves`, by policy year, for one plan on Rosser's basis with changes."""
    changed = scenario(plans={"tested": plan}, valuation=valuation)
    return mo.reserves(changed, "tested", age, size=size).to_frame().set_index("policy_year")


def totals(result, view="office"):
    return getattr(result, view).sum("plan")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    def rows(self):
        assert self.code == 0, self.err
        return pd.read_csv(io.StringIO(self.out))


def command(*arguments):
    """Run the command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            run([str(argument) for argument in arguments])
        except SystemExit as ending:
            return Outcome(ending.code or 0, out.getvalue(), err.getvalue())
    raise AssertionError("the program always exits")


def recalculated(books, folder):
    """Each openpyxl workbook, by name, with the values that LibreOffice gives its formulas."""
    import openpyxl

    program = shutil.which("soffice") or pytest.skip("LibreOffice (soffice) is not on PATH")
    for name, book in books.items():
        book.save(folder / f"{name}.xlsx")  # without the values that we gave the formulas
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    files = [f"{name}.xlsx" for name in books]
    subprocess.run([*convert, *files], cwd=folder, check=True, capture_output=True, timeout=300)
    return {n: openpyxl.load_workbook(folder / "out" / f"{n}.xlsx", data_only=True) for n in books}


def formula_cells(book):
    cells = ((sheet.title, cell) for sheet in book for row in sheet.iter_rows() for cell in row)
    return [(sheet, cell.coordinate) for sheet, cell in cells if cell.data_type == "f"]
