"""Random tables in random mixtures of forms give the clean figures or a refusal, never others."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from model_office.errors import InputError
from model_office.inputs.accounts import read_accounts
from model_office.inputs.in_force.file import InForceFile
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.mix import read_mix
from model_office.inputs.scales import read_scale
from model_office.inputs.source import Source
from model_office.inputs.tables import load_mortality, load_withdrawal
from tests.inputs.files import csv_file, text_file

TRIES = 60
DOLLARS = {"": 1, "($)": 1, "($000s)": 1000, "in thousands": 1000, "(USD millions)": 10**6}
RATES = {"": 1, "(%)": 0.01, "per 1,000": 0.001, "per 10,000": 0.0001, "(per 100k)": 0.00001}
SCALES = {"": 1, "per 1,000": 1, "per $100": 10}
DATES = ["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%y", "%Y%m%d", "%m%d%y", "%y%m%d", "serial"]
NUMBERS = [float, "{:.6f}".format, "{:,.6f}".format, lambda x: f"{x:.6f}".replace(".", ",")]
ENDINGS = [
    ("Status", "Active", "Lapsed"),
    ("In force?", "Y", "N"),
    ("Date of death", "", date(1970, 2, 20)),
    ("Termination date", date(1972, 1, 25), date(1970, 2, 20)),
]


@dataclass
class Table:
    """Its figures are the floats."""

    headings: list[str]
    rows: list[list]
    units: dict[str, float]
    read: Callable
    expected: list | None = None
    """By default, each column of figures in turn."""
    groups: list[str] = field(default_factory=list)
    """A row above the headings, as merged cells leave it."""
    corner: str = ""
    """The title of a pivot table."""


def dollars(chance):
    return chance.randrange(1, 900) * 1000.0


def named(path):
    return Source(file=str(path))


def extract(chance):
    """The third policy has ended, and the last two are a policy and its rider."""
    days = [date(1950, 1, 1) + timedelta(chance.randrange(7000)) for _ in range(4)]
    days.append(date(1972, 1, 20))
    heading, stays, ends = chance.choice(ENDINGS)
    rows = [
        [f"P{min(n, 3)}", ["life", "term"][n == 4], 30, day, dollars(chance), [stays, ends][n == 2]]
        for n, day in enumerate(days)
    ]

    def read(path):
        (points,) = InForceFile(path, InForce(), ["life", "term"], date(1971, 6, 30)).batches()
        return [*points.policy_year, *points.amount]

    kept = [row for row in rows if row[-1] != ends]
    years = [max(1971 - row[3].year + (row[3].month < 7), 0) for row in kept]
    headings = ["Policy", "Plan", "Issue age", "Issue date", "Face amount", heading]
    return Table(headings, rows, DOLLARS, read, years + [row[4] for row in kept])


def mix(chance):
    def read(path):
        points = read_mix(named(path), ["life", "term"]).points
        return [*points.amount[points.plan == 0], *points.amount[points.plan == 1]]

    ages = chance.choice([(25, 35, 45), ("20-29", "30-39", "40-49")])
    rows = [[age, dollars(chance), dollars(chance)] for age in ages]
    match chance.choice(["wide", "pivot", "long"]):
        case "wide":
            return Table(["Age", "Life", "Term"], rows, DOLLARS, read)
        case "pivot":
            return Table(["Row Labels", "Life", "Term"], rows, DOLLARS, read, corner="Sum of Face")
    long = [[plan, row[0], row[at]] for at, plan in ((1, "Life"), (2, "Term")) for row in rows]
    return Table(["Plan", "Issue age", "Face amount"], long, DOLLARS, read)


def accounts(chance):
    def read(path):
        return [figure for one in read_accounts(named(path)).given.values() for figure in one]

    rows = [[year, *(dollars(chance) for _ in range(4))] for year in (1962, 1963)]
    headings = ["Year", "Investment yield", "Mean assets", "Premiums", "Benefits and expenses"]
    groups = chance.choice([[], ["", "Investments", "", "Operations", ""]])
    return Table(headings, rows, DOLLARS, read, groups=groups)


def mortality(chance):
    """The rates may have a decoy beside them, or give way to it."""
    rates = [chance.randrange(200, 400) / 100_000 for _ in range(3)]
    decoy = chance.choice(["Improvement rate", "Exposure", "Survival rate", "Number of lives"])
    kept = chance.choice([[0, 1], [0, 1], [0, 1, 2], [0, 2, 1], [0, 2, 1], [0, 2]])
    lines = [["Age", "Mortality rate", decoy], *([40 + n, q, 1] for n, q in enumerate(rates))]
    headings, *rows = ([line[at] for at in kept] for line in lines)
    return Table(headings, rows, RATES, lambda p: load_mortality(named(p)).ultimate[40:], rates)


def select(chance):
    """A row is an issue age or an attained age. Either way, this is the life aged 41 at issue."""

    def rate(age, years_since):
        return round(level * (age - 30) * (0.5 + years_since / 4), 7)

    level, is_attained = chance.randrange(2, 5) / 10_000, chance.random() < 0.5
    rows = [[x, *(rate(x + t * (not is_attained), t) for t in range(3))] for x in range(40, 45)]
    headings = ["Attained age" if is_attained else "Issue age", "Year 1", "Year 2", "Ultimate"]

    def read(path):
        return load_mortality(named(path)).by_policy_year[:3, 41]

    return Table(headings, rows, RATES, read, [rate(41 + t, t) for t in range(3)])


def withdrawal(chance):
    rates = [chance.randrange(20, 200) / 1000 for _ in range(3)]
    senses = [("Lapse rate", lambda w: w)] * 8
    senses += [("Persistency", lambda w: 1 - w), ("Monthly lapse rate", lambda w: w / 10)]
    heading, shown = chance.choice(senses)
    rows = [[year, shown(rate)] for year, rate in enumerate(rates, 1)]
    return Table(
        ["Policy year", heading], rows, RATES, lambda p: load_withdrawal(named(p)).rates, rates
    )


def scale(chance):
    headings, groups = chance.choice(
        [
            (["Gross premium"], []),
            (["Male", "Female"], []),
            (["Nonsmoker", "Smoker"] * 2, ["", "Male", "", "Female", ""]),
        ]
    )
    rows = [[age, *(chance.randrange(200, 900) / 100 for _ in headings)] for age in (40, 41, 42)]

    def read(path):
        return read_scale(named(path)).by_life[:, 40:43, 0].ravel()

    return Table(["Issue age", *headings], rows, SCALES, read, groups=groups)


def with_totals(chance, rows):
    def total(label, some):
        columns = list(zip(*some, strict=True))[1:]
        return [label, *(sum(cells) if isinstance(cells[0], float) else "" for cells in columns)]

    upper, lower = rows[:2], rows[2:]
    if lower and chance.random() < 0.5:
        upper, lower = [*upper, total("Subtotal", upper)], [*lower, total("Subtotal", lower)]
    return [*upper, *lower, total(chance.choice(["Total", "Grand total"]), rows)]


def written(chance, folder, table):
    unit = chance.choice(list(table.units))
    place = chance.choice(["heading", "row", "title", "footnote"])
    number, form = chance.choice(NUMBERS), chance.choice(DATES)
    kind = chance.choice([",", ";", "\t", "aligned", "xlsx", "1904"])
    rows = table.rows
    if table.units is DOLLARS and chance.random() < 0.4:
        rows = with_totals(chance, rows)

    def spelled(cell):
        if isinstance(cell, date):
            day_zero = date(1904, 1, 1) if kind == "1904" else date(1899, 12, 30)
            return (cell - day_zero).days if form == "serial" else cell.strftime(form)
        return number(round(cell / table.units[unit], 7)) if isinstance(cell, float) else cell

    stated = [unit * isinstance(cell, float) for cell in rows[0]]
    header = [chance.choice([str, str.upper, str.title])(heading) for heading in table.headings]
    if place == "heading":
        header = [f"{a} {b}".strip() for a, b in zip(header, stated, strict=True)]
    lines = [header, *[stated] * (place == "row"), *(list(map(spelled, row)) for row in rows)]
    if table.corner:
        lines.insert(0, [table.corner, "Column Labels"])
    elif table.groups:
        lines.insert(0, table.groups)
    elif place != "row" and len(header) != 6 and header[0].lower() != "plan":
        lines = chance.choice([lines, lines, list(map(list, zip(*lines, strict=True)))])
    title = [["Acme Life"], [f"Figures {unit}" * (place == "title")], []]
    lines = [*title, *lines, [], [f"Note: figures {unit}" * (place == "footnote")]]
    if kind in ("xlsx", "1904"):
        return workbook(folder, lines, kind == "1904")
    if kind == "aligned":
        return text_file(folder, "\n".join("".join(f"{c:<42}" for c in line) for line in lines))
    return csv_file(folder, lines, kind, chance.choice(["utf-8-sig", "utf-16"]))


def workbook(folder, lines, counts_from_1904):
    book = openpyxl.Workbook()
    book.active.append(["Prepared for the board"])
    if counts_from_1904:
        book.epoch = CALENDAR_MAC_1904
    sheet = book.create_sheet("Data")
    for line in lines:
        sheet.append(line)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


@pytest.mark.parametrize("kind", [extract, mix, accounts, mortality, select, withdrawal, scale])
def test_the_clean_figures_or_a_refusal(tmp_path, kind):
    refusals = []
    for seed in range(TRIES):
        chance = random.Random(seed)
        table = kind(chance)
        columns = zip(*table.rows, strict=True)
        expected = table.expected or [x for one in columns for x in one if isinstance(x, float)]
        path = written(chance, tmp_path, table)
        try:
            assert list(table.read(path)) == pytest.approx(expected, rel=1e-12), f"seed {seed}"
        except InputError as error:
            refusals.append(f"seed {seed}: {error}")
    assert len(refusals) < TRIES / 3, refusals
