"""Random tables in random mixtures of forms give the clean figures or a refusal, never others."""

import random
from datetime import date, timedelta

import pytest

from model_office.errors import InputError
from model_office.inputs.accounts import read_accounts
from model_office.inputs.in_force.file import InForceFile
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.mix import read_mix
from model_office.inputs.scales import read_scale
from model_office.inputs.source import Source
from model_office.inputs.tables import load_mortality
from tests.inputs.files import csv_file, text_file, xlsx_file

TRIES = 60
DOLLARS = {"": 1, "($)": 1, "($000)": 1000, "in thousands": 1000, "(USD millions)": 10**6}
RATES = {"": 1, "per 1,000": 0.001, "per 10,000": 0.0001, "(per 100,000)": 0.00001}
SCALES = {"": 1, "per 1,000": 1, "per $100": 10}
DATES = ["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%y", "%Y%m%d", "%m%d%y", "%y%m%d", "serial"]
NUMBERS = [float, "{:.6f}".format, "{:,.6f}".format, lambda x: f"{x:.6f}".replace(".", ",")]


def extract(chance):
    days = [date(1950, 1, 1) + timedelta(chance.randrange(7000)) for _ in range(4)]
    rows = [["life", 30, day, chance.randrange(1, 900) * 1000.0] for day in days]

    def read(path):
        (points,) = InForceFile(path, InForce(), ["life"], date(1971, 6, 30)).batches()
        return [*points.policy_year, *points.amount]

    years = [1971 - day.year + (day.month < 7) for day in days]
    return ["Plan", "Issue age", "Issue date", "Face amount"], rows, DOLLARS, read, years


def mix(chance):
    rows = [[age, chance.randrange(1, 900) * 1000.0] for age in (25, 35, 45)]
    return (
        ["Age", "Life"],
        rows,
        DOLLARS,
        lambda path: read_mix(named(path), ["life"]).points.amount,
        [],
    )


def accounts(chance):
    rows = [[year, *(chance.randrange(1, 900) * 1000.0 for _ in range(4))] for year in (1962, 1963)]
    headings = ["Year", "Investment yield", "Mean assets", "Premiums", "Benefits and expenses"]
    return (
        headings,
        rows,
        DOLLARS,
        lambda path: [x for one in read_accounts(named(path)).given.values() for x in one],
        [],
    )


def mortality(chance):
    rows = [[age, chance.randrange(200, 400) / 100_000] for age in (40, 41, 42)]
    return (
        ["Age", "Mortality rate"],
        rows,
        RATES,
        lambda path: load_mortality(named(path)).ultimate[40:],
        [],
    )


def scale(chance):
    rows = [[age, chance.randrange(200, 900) / 100] for age in (40, 41, 42)]
    return (
        ["Issue age", "Gross premium"],
        rows,
        SCALES,
        lambda path: read_scale(named(path)).per_thousand[40:43, 0],
        [],
    )


def named(path):
    return Source(file=str(path))


def written(chance, folder, headings, rows, units):
    unit, place = chance.choice(list(units)), chance.choice(["heading", "row", "title", "footnote"])
    number, form = chance.choice(NUMBERS), chance.choice(DATES)
    are_figures = [isinstance(cell, float) for cell in rows[0]]
    if units is DOLLARS and chance.random() < 0.4:
        columns = zip(*rows, strict=True)
        sums = [
            sum(cells) if is_figure else ""
            for cells, is_figure in zip(columns, are_figures, strict=True)
        ]
        rows = [*rows, [chance.choice(["Total", "Grand total", "Subtotal"]), *sums[1:]]]

    def spelt(cell):
        if isinstance(cell, date):
            return (cell - date(1899, 12, 30)).days if form == "serial" else cell.strftime(form)
        return number(round(cell / units[unit], 6)) if isinstance(cell, float) else cell

    stated = [unit * is_figure for is_figure in are_figures]
    header = [[chance.choice([str, str.upper, str.title])(heading) for heading in headings]]
    if place == "heading":
        header = [[f"{a} {b}".strip() for a, b in zip(header[0], stated, strict=True)]]
    table = [
        *header,
        *[stated] * (place == "row"),
        *([spelt(cell) for cell in row] for row in rows),
    ]
    if place != "row" and chance.random() < 0.25:
        table = [list(column) for column in zip(*table, strict=True)]
    title = [["Acme Life"], [f"Figures {unit}" * (place == "title")], []]
    lines = [*title, *table, [], [f"Note: figures {unit}" * (place == "footnote")]]
    match chance.choice([",", ";", "\t", "aligned", "xlsx"]):
        case "xlsx":
            return xlsx_file(folder, lines, Cover=[["Prepared for the board"]])
        case "aligned":
            return text_file(folder, "\n".join("".join(f"{c:<42}" for c in line) for line in lines))
        case separator:
            return csv_file(folder, lines, separator, chance.choice(["utf-8-sig", "utf-16"]))


@pytest.mark.parametrize("kind", [extract, mix, accounts, mortality, scale])
def test_the_clean_figures_or_a_refusal(tmp_path, kind):
    refusals = []
    for seed in range(TRIES):
        chance = random.Random(seed)
        headings, rows, units, read, expected = kind(chance)
        expected += [
            x for column in zip(*rows, strict=True) for x in column if isinstance(x, float)
        ]
        path = written(chance, tmp_path, headings, rows, units)
        try:
            assert list(read(path)) == pytest.approx(expected, rel=1e-12), f"seed {seed}"
        except InputError as error:
            refusals.append(f"seed {seed}: {error}")
    assert len(refusals) < TRIES / 3, refusals
