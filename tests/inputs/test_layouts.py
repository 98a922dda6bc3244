"""The layouts and headings that people really keep, for each kind of small table."""

import zipfile

import openpyxl
import pytest
import xlsxwriter

from model_office.errors import InputError
from model_office.inputs.accounts import read_accounts
from model_office.inputs.mix import read_mix
from model_office.inputs.scales import read_scale
from model_office.inputs.source import Source
from model_office.inputs.tables import load_mortality, load_withdrawal
from tests.inputs.files import text_file, xls_file, xlsx_file


@pytest.fixture
def source(tmp_path):
    return lambda text, **keys: Source(
        file=str(text_file(tmp_path, text.replace(" / ", "\n"))), **keys
    )


def mix(given):
    return read_mix(
        given if isinstance(given, Source) else Source(file=str(given)), ["life", "term"]
    )


@pytest.mark.parametrize(
    ("text", "part"),
    [
        (
            "Period life table / at 2.3 percent interest / ,,,,o / Year,x,q(x),l(x),e(x),12a(x) / 2019,40,0.003,9,3,2 / 2020,40,0.002,9,3,2 / 2020,41,0.0025,8,3,2",
            2020,
        ),
        ("Death probabilities / Year,40,41 / 2019,0.003,0.004 / 2020,0.002,0.0025", "2020"),
        (
            "Exact age,Male,,Female, / ,Death probability a,Number of lives b,Death probability a,Number of lives b / 40,0.002,900,0.001,950 / 41,0.0025,898,0.001,949 / a Probability of dying within one year.",
            "male",
        ),
        (
            'Table 2. Life table for males,, / Age (years),Probability of dying between ages x and x + 1,Number surviving to age x,Number dying between ages x and x + 1 / ,qx,lx,dx / 40–41,0.002,"95,000",190 / 41 and over,0.0025,"94,810",237 / "SOURCE: NCHS, Mortality."',
            None,
        ),
        (
            "Land, Life tables (period 1x1), Males\tLast modified: 03 Jun 2022;  v6 (2017) /  /   Year   Age    mx       qx    lx /   2020    40  0.00201  0.00200 100000 /   2020   41+  0.00251  0.00250  99800",
            None,
        ),
        ("Age,40,41 / qx,0.002,0.0025", None),
        ("Age,Deaths per 100,000 / 40,200 / 41,250", None),
        ("Age,qx x 10^4 / 40,20 / 41,25", None),
        ("Age,Rate (bp) / 40,20 / 41,25", None),
        ("Age,Rate / 40,20 / 41,25 / Rates are per 10,000 lives", None),
        (
            "Age,Exposure,Deaths,Crude rate,Improvement rate / 40,1000,2,0.002,0.01 / 41,2000,5,0.0025,0.01",
            None,
        ),
        ("Age,Death rate per 100k / 40,200 / 41,250", None),
        ('Age,"Deaths per 1,000 lives exposed" / 40,2 / 41,2.5', None),
        ("Deaths per 100,000 population / Age,Male,Female / 40,200,1 / 41,250,1", "male"),
        ("Age,qx × 10⁴ / 40,20 / 41,25", None),
        ("Age,Mortality % / 40,0.2 / 41,0.25", None),
        ("Insured's age,Mortality rate with improvement / 40,0.002 / 41,0.0025", None),
        ("Age,Insured lives mortality / 40,0.002 / 41,0.0025", None),
        ("Age,Ours / 40,0.002 / 41,0.0025", "ours"),
    ],
)
def test_mortality(source, text, part):
    assert load_mortality(source(text, part=part)).ultimate[40:].tolist() == [0.002, 0.0025]


@pytest.mark.parametrize(
    "text",
    [
        "Age,Duration 0,Duration 1,2+ / 60,0.01,, / 61,0.011,0.02, / 62,,0.021,0.03 / 63,,,1",
        "Issue age,Policy year,, / ,1,2,Ultimate / 60,0.01,0.02,0.03 / 61,0.011,0.021,1",
        "issue age  1      2      ult / 60         0.01   0.02   0.03 / 61         0.011  0.021  1",
        "issue_age,attained_age,duration,select,ultimate / 60,60,1,.01,.02 / 60,61,2,.02,.025 / 61,61,1,.011,.025 / 61,62,2,.021,.03 / 61,63,3+,,1",
    ],
)
def test_select_rates(source, text):
    assert load_mortality(source(text)).by_policy_year[:4, 60].tolist() == [0.01, 0.02, 0.03, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Lapse ratio / 1,15% / 2,8% / Thereafter,5%",
        "Year,Lapse rate (% of in force) / 1,15% / 2,8% / >2,5%",
        ",Values / Year,Lapse rate / 1,15% / 2,8% / 3,5% / Average,9.3%",
        "Policy year,1,2,3+ / Lapse rate,15%,8%,5%",
        "Year,Persistency,Terminations / 1,85%,15% / 2,92%,8% / 3,95%,5%",
    ],
)
def test_withdrawal(source, text):
    assert load_withdrawal(source(text)).rates.tolist() == [0.15, 0.08, 0.05]


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (load_mortality, "Age,px / 40,0.998", '"px".*stays'),
        (load_mortality, "Age,Survival rate / 40,0.998", "Survival rate"),
        (load_mortality, "Age,Lives,Deaths / 40,1000,2", "exposure"),
        (load_mortality, "Age,Number of deaths / 40,2 / 41,3", "Number of deaths"),
        (load_mortality, "Age,mx / 40,0.002", '"mx"'),
        (load_mortality, "Age,Anything / 40,0.002", "`part`"),
        (load_mortality, "Age,Mortality improvement / 40,0.01", "improvement"),
        (load_mortality, "Land, Death rates (period 1x1) / Age,Male / 40,0.002", "other rates"),
        (load_mortality, "Age,qx / 40-44,0.01", "group of ages"),
        (load_mortality, "Age,1,2,Ult / 60,.007,.009,.01 / 61,.008,.01,.011", "attained_age"),
        (load_withdrawal, "Year,Retention rate / 1,0.85", "Retention"),
        (load_withdrawal, "Persistency rates / Year,Rate / 1,85%", "Persistency"),
        (load_withdrawal, "Year,Cumulative lapse rate / 1,15%", "Cumulative"),
        (load_withdrawal, "Year,Lapses per quarter / 1,2%", "per quarter"),
        (load_withdrawal, "Monthly lapse rates / Year,Rate / 1,2%", "Monthly"),
        (load_withdrawal, "Year,Surrender charge / 1,7%", "Surrender charge"),
        (read_scale, "Issue age,Monthly premium / 30,2", "Monthly premium"),
        (read_scale, "Issue age,Commission / 30,2", "Commission"),
        (read_scale, "Rates for a $250,000 policy / Issue age,Rate / 30,500", "250,000"),
        (load_mortality, "Age,Deaths,Policies / 40,0,900 / 41,1,800", "exposure"),
        (load_mortality, "Age,Actual deaths,Expected deaths / 40,2,1.8", "Expected deaths"),
        (load_mortality, "Age,Accidental death rate / 40,0.0003", "Accidental"),
        (load_mortality, "Projection Scale G2 / Age,Male / 40,0.01", "Scale G2"),
        (load_mortality, "Age,Rate,Unit / 40,2,per 10000", '"Unit" gives units'),
        (load_mortality, "Age,Mortality adjustment / 40,0.002", "adjustment"),
        (load_mortality, "Age,Extra mortality / 40,0.002", "Extra"),
        (load_mortality, "Age,Rate of decline / 40,0.002", "decline"),
        (load_mortality, "Age,Five-year death probability / 40,0.01", "Five-year"),
        (load_mortality, "Age,Probability of living one year / 40,0.998", "stays"),
        (load_withdrawal, "Year,Partial withdrawal rate / 1,5%", "Partial"),
        (read_scale, "Issue age,Premium ($000) / 30,2", "not per 1,000"),
        (read_scale, "Issue age,Premium (cents per 1000) / 30,200", "cents"),
        (mix, "Face amounts are per $1,000 / Plan,Age,Face / Life,25,10", "unclear"),
        (load_withdrawal, "Year,1 - lapse rate / 1,85%", "stays"),
        (load_withdrawal, "Year,Lapse rate / 1,15% / Rates are cumulative", "cumulative"),
        (load_withdrawal, "Year,Qtrly lapse rate / 1,2%", "Qtrly"),
        (load_withdrawal, "Surrender charge schedule / Year,Rate / 1,7%", "Surrender charge"),
        (load_withdrawal, "Year,Lapse rate / 2020,7%", "calendar years"),
        (mix, "Number of policies issued / Age,Life / 25,10", "Number of policies"),
        (mix, "Monthly sales / Age,Life / 25,10", "Monthly sales"),
        (mix, "In tens of thousands / Age,Life / 25,10", "unclear"),
        (mix, "Rounded to thousands / Age,Life / 25,10000", "unclear"),
        (mix, "Units of $5,000 / Age,Life / 25,10", "unclear"),
        (mix, "Plan,Age,Amount / Life,25,10 / Life,,10", "row 3.*blank"),
        (
            read_accounts,
            "Year,Yield,Mean assets,Premiums,Benefits and expenses / 1962,0.04,9000,900,900",
            "seems to hold rates",
        ),
        (read_accounts, ",1962,1963 / Premiums,9,9 / Assets,90,90", '"Premiums", "Assets"'),
        (read_scale, "Policy year,Benefit (%) / 1,100", "Benefit"),
        (mix, "Age,Life / 25,1 / 40,2 / 20-49,3", '"20-49" overlaps'),
        (mix, "Count of Face,Column Labels / Row Labels,Life / 25,1", "Count of"),
        (mix, "In thousands / Age,Life / 25,1 / Note: in millions", "unclear"),
        (
            read_accounts,
            "Year,Yield (%),Mean assets,Premiums,Benefits and expenses / 1962,4,9,9,9",
            "Yield",
        ),
    ],
)
def test_a_heading_means_what_it_says(source, read, text, message):
    with pytest.raises(InputError, match=message):
        read(source(text))


@pytest.mark.parametrize(
    "text",
    [
        "Issue age,Rate per $100 / 30,0.5 / 31,0.75",
        "Premiums per 10,000 / Issue age,Premium / 30,50 / 31,75",
        "Issue age,30,31 / Premium,5,7.5",
        "Issue age,Net premium,Renewal premium / 30,4,5 / 31,6,7.5",
        "Issue age,Rate per $25,000 / 30,125 / 31,187.5",
        "Issue age,Monthly premium,Annual premium / 30,1,5 / 31,1,7.5",
        "Issue age,Policy year, / ,1,2 / 30,5,6 / 31,7.5,8",
    ],
)
def test_scales(source, text):
    assert read_scale(source(text)).per_thousand[30:32, 0].tolist() == [5, 7.5]


@pytest.mark.parametrize(
    "text",
    [
        "Plan,25,40,Total / Life,1000,2000,3000 / Term,500,,500 / Total,1500,2000,3500",
        "Sum of Face,Column Labels / Row Labels,25,40,Grand Total / Life,1000,2000,3000 / Term,500,,500",
        "Row Labels,Sum of Face / Life,3000 / 25,1000 / 40,2000 / Term,500 / 25,500 / Grand Total,3500",
        "Sum of Face,, / Plan,Age,Total / Life,25,1000 / ,40,2000 / Life Total,,3000 / Term,25,500 / Term Total,,500",
        "Plan,Age,Amount / Life,, / ,25,1000 / ,40,2000 / Term,,500 / ,25,500",
        "Age \\ Plan,Life,Term,% of total / 25,1000,500,43% / 40,2000,,57% / (blank),,,",
        "Schedule K / Thousands of families / Age,Life,Term / 25,1000,500 / 40,2000,",
        "Age  Life    Term /      ($000)  ($) / 25   1       500 / 40   2       0",
        "Amounts are in thousands of U.S. dollars / Age,Life,Term / 25,1,0.5 / 40,2,",
        "Age,Life ($000),Term / 25,1,500 / 40,2,",
        ",Face amount ($000), / Age,Life,Term / 25,1,0.5 / 40,2,",
        "Age,Life,,Term / ,Count,Amount,Amount / 25,3,1000,500 / 40,4,2000,",
        "plan,age,class,amount / life,25,Ordinary,1000 / life,40,Group,2000 / term,25,Group,500",
    ],
)
def test_mixes(source, text):
    points = mix(source(text)).points
    found = sorted(zip(points.plan, points.issue_age, points.amount, strict=True))
    assert found == [(0, 25, 1000), (0, 40, 2000), (1, 25, 500)]


@pytest.mark.parametrize(
    "text",
    [
        "Age,Life, / ,Male,Female / 25,1000,500",
        "Age,Life, / ,Male NS,Female NS / 25,1000,500",
        "Plan,Age,Male,Female / Life,25,1000,500",
        "Plan,Sex,25,40 / Life,M,1000,9 / Life,F,500,0",
        "Plan,Age,Sex,Smoker,Sum of Face / Life,25,M,Y,9 / ,,,N,1000 / ,,F,N,500",
        "plan,age,M or F,amount / life,25,M,1000 / life,25,F,500",
    ],
)
def test_a_mix_by_sex(source, text):
    points = mix(source(text)).points
    assert points.amount[points.are(sex="female")].tolist() == [500]


@pytest.mark.parametrize(
    "text",
    [
        "$ thousands,FY 1962,FY 1963 / Income / Net investment income,4,5 / Premiums,9,9 / Average assets,90,90 / Benefits & expenses,8,8",
        "$000,1962,1963 / Yield,4,5 / Premiums,9,9 / Mean assets,90,90 / Less: benefits and expenses,8,8",
        "Line,Item ($000),1962,1963,Change / 1,Yield,4,5,25% / 2,Premiums,9,9,0% / 3,Mean assets,90,90,0% / 4,Benefits and expenses,8,8,0%",
        ",Unit,1962,1963 / Yield,$000,4,5 / Premiums,$,9,9 / Mean assets,$m,0.09,0.09 / Benefits and expenses,$,8,8",
        ",12/31/1963,12/31/1962 / ,$000,$000 / Yield,5,4 / Premiums,9,9 / Mean assets,90,90 / Benefits and expenses,8,8",
        "Fiscal year,Investment,Mean,Premium,Benefits and / ,yield,assets,income,expenses / 1962A,4,90,9,8 / 1963E,5,90,9,8 / (Dollars in thousands)",
    ],
)
def test_accounts(source, text):
    accounts = read_accounts(source(text))
    assert accounts.years.tolist() == [1962, 1963]
    assert accounts.given["investment_yield"].tolist() == [4000, 5000]
    assert accounts.given["mean_assets"].tolist() == [90_000] * 2


@pytest.mark.parametrize(
    ("read", "text", "notice"),
    [
        (load_mortality, "age,q / 40,.002 / 41,.00021 / 42,.0022 / 43,.0023", "age 41"),
        (load_mortality, "age,q / 40,.002 / 41,.0021 / 42,.22", "age 42, 0.22"),
        (load_mortality, "age,q / 40,.002 / 41,.0021 / 42,.22 / 43,.23 / 44,.0024", "age 42, 0.22"),
        (mix, "Age,Life,Term / 25,30,45 / 40,70,55", "percentages"),
        (load_withdrawal, "year,rate / 1,85% / 2,92%", "shares that stay"),
        (read_scale, "issue_age,rate / 30,5 / 31,520 / 32,5.4", "row 3"),
        (mix, "Age,Life (%) / 25,20 / 40,30", "percentages"),
        (mix, "Agent,Year,plan,age,amount / a,1962,life,25,9", '"Year", "Agent"'),
    ],
)
def test_notices(source, read, text, notice):
    assert notice in " ".join(read(source(text)).notices)


def test_merged_cells_and_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Age", "nearest birthday"], ["Prepared by", "us"]):
        book.active.append(row)
    sheet = book.create_sheet("Issues")
    for row in (["Plan", "Age", "Amount"], ["Term", 25, 7], [None, 40, 9]):
        sheet.append(row)
    sheet.merge_cells("A2:A3")
    book.save(tmp_path / "mix.xlsx")
    read = mix(tmp_path / "mix.xlsx")
    assert read.points.plan.tolist() == [1, 1]
    assert 'sheet "Issues", header in row 1' in read.record


@pytest.mark.parametrize(("result", "prefix"), [(0, ""), ("#N/A", "x:")])
def test_broken_cells_are_found_in_any_xml(tmp_path, result, prefix):
    with xlsxwriter.Workbook(tmp_path / "plain.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Age", "Life", "Term"])
        sheet.write_row(1, 0, [25, 7])
        sheet.write_formula(1, 2, "=B2*2", None, result)
    with (
        zipfile.ZipFile(tmp_path / "plain.xlsx") as old,
        zipfile.ZipFile(tmp_path / "mix.xlsx", "w") as new,
    ):
        for name in old.namelist():
            xml = old.read(name).decode()
            if prefix and "worksheets/" in name:
                xml = (
                    xml.replace("<", "<x:")
                    .replace("<x:/", "</x:")
                    .replace("<x:?", "<?")
                    .replace("xmlns=", "xmlns:x=")
                )
            new.writestr(name, xml)
    with pytest.raises(InputError, match=r"row 2.*formula with no result"):
        mix(tmp_path / "mix.xlsx")


def formatted(folder, rows, code):
    """A workbook whose last row has this format, but for its first cell."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in book.active[len(rows)][1:]:
        cell.number_format = code
    book.save(folder / "table.xlsx")
    return Source(file=str(folder / "table.xlsx"))


def test_a_cell_shown_as_a_percentage_is_one(tmp_path):
    lapses = formatted(tmp_path, [["Year", "Lapse %"], [1, 0.085]], "0.0%")
    assert load_withdrawal(lapses).rates.tolist() == [0.085]
    with pytest.raises(InputError, match='"100%" is a percentage'):
        read_scale(formatted(tmp_path, [["Policy year", "Benefit"], [1, 1]], "0%"))


@pytest.mark.parametrize(("code", "amount"), [("#,##0,", 25_000), ("#,##0", 25_000_000)])
def test_thousands_that_only_a_format_shows_are_not_multiplied(tmp_path, code, amount):
    rows = [["In thousands"], ["Age", "Life"], [25, 25_000]]
    assert mix(formatted(tmp_path, rows, code)).points.amount.tolist() == [amount]


def test_a_format_that_hides_broken_cells_gets_a_notice(tmp_path):
    assert ".xlsx" in mix(xls_file(tmp_path, [["Age", "Life"], [25, 7]])).notices[0]


def test_a_unit_on_a_cover_sheet_gets_a_notice(tmp_path):
    path = xlsx_file(tmp_path, [["Age", "Life"], [25, 40]], Cover=[["All amounts in thousands"]])
    assert 'on sheet "Cover", is not applied' in mix(path).notices[0]
