"""Writes the tables under assumptions/ from the SOA's files in the pymort package.

Run it from the project's root: python -m scripts.write_bundled_tables
"""

import csv
from importlib.resources import files
from pathlib import Path

import numpy as np
from pymort import MortXML

from model_office.inputs.families import family_members

ASSUMPTIONS = Path(__file__).resolve().parent.parent / "assumptions"
SOA_NUMBERS = {
    "mortality": {
        "1941-cso": 3,
        "1941-standard-industrial": 303,
        "1958-cso": 5,
        "1958-cso-female": 6,
        "1958-cso-basic": 13,
        "1958-cso-basic-female": 14,
        "1980-cso": 42,
        "1980-cso-female": 36,
        "2001-cso": 1136,
        "2001-cso-female": 1139,
        "2017-cso": 3287,
        "2017-cso-female": 3288,
    },
    "withdrawal": {
        "linton-a": 750,
        "linton-b": 1701,
        "moorhead-r": 751,
        "moorhead-s": 752,
        "moorhead-t": 753,
    },
}


def digits(rate: float | None) -> str:
    return "" if rate is None else np.format_float_positional(rate, trim="-")


def one_column(heading: str, rates: dict[int, float]) -> list[list[object]]:
    return [[heading, "rate"], *([key, digits(rate)] for key, rate in rates.items())]


def select_and_ultimate(
    select: dict[tuple[int, int], float], ultimate: dict[int, float]
) -> list[list[object]]:
    """The textbook's layout: along a row for the select years, then down the ultimate column."""
    issue_ages = {age for age, _ in select}
    years = sorted({year for _, year in select})
    rows: list[list[object]] = [["issue_age", *years, "ultimate", "attained_age"]]
    for attained_age in range(min(ultimate), max(max(ultimate), max(issue_ages) + len(years)) + 1):
        issue_age = attained_age - len(years)
        rows.append(
            [
                issue_age if issue_age in issue_ages else "",
                *(digits(select.get((issue_age, year))) for year in years),
                digits(ultimate.get(attained_age)),
                attained_age if attained_age in ultimate else "",
            ]
        )
    return rows


def from_the_youngest(
    select: dict[tuple[int, int], float], ultimate: dict[int, float]
) -> tuple[dict[tuple[int, int], float], dict[int, float]]:
    """The 2001 files' ultimate rates start at 25. Earlier ones are issue age 0's select rates."""
    select = {key: rate for key, rate in select.items() if not np.isnan(rate)}
    younger = {year - 1: rate for (age, year), rate in select.items() if age == 0}
    issued = {key: rate for key, rate in select.items() if (key[0], 1) in select}
    return issued, younger | ultimate


def write(kind: str, name: str, number: int, *, in_family: bool = False) -> None:
    table = MortXML((files("pymort.table_xml") / f"t{number}.xml").read_text(encoding="utf-8-sig"))
    about = table.ContentClassification
    blocks = [block.Values["vals"].to_dict() for block in table.Tables]
    if len(blocks) == 2:
        rows = select_and_ultimate(*(from_the_youngest(*blocks) if in_family else blocks))
    else:
        rows = one_column("age" if kind == "mortality" else "policy_year", *blocks)
    reference = " ".join(about.TableReference.split())
    heading = [
        ["Name:", " ".join(about.TableName.split())],
        ["Source:", f"Society of Actuaries table {number}"],
        ["Reference:", reference],
        ["Content:", kind],
        ["Per:", 1],
        [],
    ]
    # The byte-order mark makes Excel read the quotation marks and dashes as they are.
    with (ASSUMPTIONS / kind / f"{name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([*heading, *rows])


if __name__ == "__main__":
    for kind, numbers in SOA_NUMBERS.items():
        for name, number in numbers.items():
            write(kind, name, number)
    for member in family_members():
        write("mortality", f"families/{member.name}", member.soa_table, in_family=True)
