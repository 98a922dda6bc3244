"""Writes small tables in the forms that users supply."""

import csv
import io

import openpyxl
import polars as pl
import xlwt


def text_file(folder, text, encoding="utf-8", name="table.csv"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def csv_file(folder, rows, separator=",", encoding="utf-8", line_end="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, **options).writerows(rows)
    return text_file(folder, text.getvalue(), encoding)


def xlsx_file(folder, rows, **other_sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, sheet_rows in {**other_sheets, "Data": rows}.items():
        sheet = workbook.create_sheet(name)
        for row in sheet_rows:
            sheet.append(row)
    workbook.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def xls_file(folder, rows):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Data")
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            sheet.write(down, across, value)
    workbook.save(folder / "table.xls")
    return folder / "table.xls"


def parquet_file(folder, rows):
    pl.DataFrame(rows[1:], schema=rows[0], orient="row").write_parquet(folder / "table.parquet")
    return folder / "table.parquet"


def _spelt(rows, spell):
    return [[spell(cell) if isinstance(cell, float) else cell for cell in row] for row in rows]


def _continental(figure):
    return f"{figure:,.2f}".translate(str.maketrans(",.", ".,"))


def _totals(rows):
    sums = [sum(c) if isinstance(c[0], float) else "" for c in zip(*rows[1:], strict=True)]
    return ["Total", *sums[1:]]


def _titled(rows):
    return [["Société Mutuelle; extract, 2020"], ["Two\nlines"], [], *rows]


def _spaced_out(rows):
    return [line for row in rows for line in ([None, row[0], None, *row[1:], None], [])]


def _shouted(rows):
    def shout(cell):
        return f" {cell.upper().replace('_', ' ')} " if isinstance(cell, str) else cell

    return [[shout(cell) for cell in row] for row in rows]


# Each writes rows, whose amounts are floats, to a file that must read as the clean one does.
FORMS = {
    "clean": csv_file,
    **{
        encoding: lambda folder, rows, e=encoding: csv_file(folder, _titled(rows), encoding=e)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "windows-1252")
    },
    "semicolons": lambda folder, rows: csv_file(folder, rows, ";"),
    "tabs": lambda folder, rows: csv_file(folder, rows, "\t"),
    "declared separator": lambda folder, rows: csv_file(folder, [["sep=", ""], *rows], "|"),
    "windows lines": lambda folder, rows: csv_file(folder, rows, line_end="\r\n"),
    "mac lines": lambda folder, rows: csv_file(folder, rows, line_end="\r"),
    "all quoted": lambda folder, rows: csv_file(folder, rows, quoting=csv.QUOTE_ALL),
    "decimal commas": lambda folder, rows: csv_file(folder, _spelt(rows, _continental), ";"),
    "thousands": lambda folder, rows: csv_file(folder, _spelt(rows, "{:,.2f}".format)),
    "dollars": lambda folder, rows: csv_file(folder, _spelt(rows, " $ {:,.2f} ".format)),
    "euros": lambda folder, rows: csv_file(
        folder,
        _spelt(rows, lambda figure: _continental(figure).replace(".", "\u00a0") + " €"),
        ";",
        "windows-1252",
    ),
    "case and spaces": lambda folder, rows: csv_file(folder, _shouted(rows)),
    "empty rows and columns": lambda folder, rows: csv_file(folder, _spaced_out(rows)),
    "trailing separators": lambda folder, rows: csv_file(
        folder, [rows[0], *([*row, ""] for row in rows[1:])]
    ),
    "repeated header": lambda folder, rows: csv_file(folder, [*rows[:2], rows[0], *rows[2:]]),
    "totals and notes": lambda folder, rows: csv_file(
        folder, [*rows, [], _totals(rows), [], ["Source: the master file"]]
    ),
    "xlsx": xlsx_file,
    "untidy xlsx": lambda folder, rows: xlsx_file(
        folder, _titled(_spaced_out([*rows, _totals(rows)])), Notes=[["Read me", "first"]]
    ),
    "xlsx of text": lambda folder, rows: xlsx_file(folder, _spelt(rows, _continental)),
    "xls": xls_file,
    "parquet": parquet_file,
}
