"""A sheet of plan codes, ready to fill in."""

from io import BytesIO
from pathlib import Path

import pandas as pd

from model_office.disk import write_new
from model_office.errors import InputError
from model_office.inputs.source import choices_in
from model_office.reporting.rows import safe_for_sheets
from model_office.scenario.plans import Plan

USUAL_KEYS = (
    "kind",
    "cover_years",
    "cover_to_age",
    "premium_years",
    "premium_to_age",
    "gross_premiums",
    "policy_fee",
    "renews_to_age",
    "return_of_premium",
)


def write_plan_sheet(codes: pd.DataFrame, path: Path) -> None:
    """`codes` is what `unknown_plans` gives. A file that is already there is never replaced."""
    sheet, suffix = codes.assign(**dict.fromkeys(USUAL_KEYS, None)), path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"{path} was not written. Give a name that ends in .xlsx or .csv.")
    rows = safe_for_sheets(sheet).to_csv(index=False, float_format="%.15g")
    write_new(path, rows.encode("utf-8-sig") if suffix == ".csv" else _workbook(sheet))


def _workbook(rows: pd.DataFrame) -> bytes:
    from xlsxwriter import Workbook

    from model_office.reporting.workbook.book import Spreadsheet

    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        book, sheet = Spreadsheet(workbook), workbook.add_worksheet("Plans")
        sheet.write_row(0, 0, rows.columns, book.look(bold=True))
        for number, (code, *figures) in enumerate(rows.itertuples(index=False), 1):
            book.text(sheet, number, 0, code)
            sheet.write_row(number, 1, figures)
        sheet.set_column(0, len(rows.columns), 17)
        sheet.set_column(1, 2, 17, book.look(num_format="#,##0"))
        sheet.freeze_panes(1, 1)
        for at, key in enumerate(USUAL_KEYS, len(rows.columns) - len(USUAL_KEYS)):
            field = Plan.model_fields[key]
            choices = choices_in(field.annotation)
            rule = {"validate": "list", "source": choices} if choices else {"validate": "any"}
            sheet.data_validation(1, at, len(rows), at, rule | {"input_message": field.description})
    return content.getvalue()
