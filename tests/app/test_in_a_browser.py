"""The app as a planner uses it, against the command line."""

import re

import openpyxl
import pytest
from pptx import Presentation

from model_office.scenario.document import read_document
from tests.app.serving import serving
from tests.browser import chromium, watch
from tests.helpers import ROOT, command

pytest.importorskip("streamlit", reason="the extra [app] is not installed")
api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

expect = api.expect
PATIENCE = 120_000  # milliseconds, for a busy machine
SCREEN = {"width": 1440, "height": 900}
EXTRACT = """Policy master

Number,Prdct,Sum at risk $,Issue age,Issue date,Sex,![x](x.png)
A1,W**1**,100000,35,2005-03-14,M,7
A2,W**1**,250000,42,2012-11-30,F,7
A3,30 Pay,80000,28,2016-06-21,Z,7
"""
AS_TYPED = [
    "in_force.columns={plan='Prdct', amount='Sum at risk $'}",
    "in_force.plans={'W**1**'='whole_life', '30 Pay'='30_pay'}",
    "in_force.sexes={Z='female'}",
    "plans.30_pay={kind='life', premium_years=30}",
]
SAMPLES = ROOT.parent / "shared" / "samples"
TRADITIONAL = 18
"""Of the sample's 27 codes. The rest are annuities, universal life and riders."""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    expect.set_options(timeout=PATIENCE)
    folder = tmp_path_factory.mktemp("cases")
    with chromium() as browser, serving(folder) as (address, _):
        yield browser, address, folder


@pytest.fixture
def app(served):
    """A browser tab, the address, and the folder of cases, which is empty."""
    browser, address, folder = served
    for case in folder.glob("*.toml"):
        case.unlink()
    page = browser.new_page(viewport=SCREEN)
    page.set_default_timeout(PATIENCE)
    yield page, address, folder
    page.close()


def wait_until_idle(page):
    page.wait_for_selector('[data-test-script-state="notRunning"]')


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label)
    wait_until_idle(page)
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()


def type_in(page, label, text):
    page.get_by_role("textbox", name=label).fill(text)
    page.keyboard.press("Enter")


def enter(page, keys, text):
    """Move about the grid, which is a canvas, and type over a cell."""
    editor = page.locator(".gdg-clip-region textarea")
    for key in keys:
        page.keyboard.press(key)
    page.keyboard.press(text[0])
    expect(editor).to_be_focused()
    page.keyboard.type(text[1:])
    page.keyboard.press("Enter")
    expect(editor).to_have_count(0)
    expect(page.locator('[role="gridcell"][aria-selected="true"]')).to_be_focused()


def open_grid(page, tab):
    page.get_by_role("tab", name=tab).click()
    expect(page.get_by_role("tabpanel", name=tab).locator(".dvn-scroller")).to_be_visible()
    wait_until_idle(page)
    page.locator(".dvn-scroller").click(position={"x": 70, "y": 50})
    expect(page.locator('[role="gridcell"][aria-selected="true"]')).to_have_id("glide-cell-1-0")


def download(page, button, folder):
    wait_until_idle(page)
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def valued(*arguments):
    return command("value", *arguments, "--format", "csv").rows().iloc[-1]


def expect_figures(page, total):
    names = ("statement", "tax_reserve", "deferred_tax_asset")
    expect(page.locator(".figures dd:not(.change)")).to_have_text(
        [f"${total[n]:,.0f}" for n in names]
    )


def count_actions(page):
    """The browser's own count of clicks, uploads and entries. Choosing from a list takes two."""
    page.evaluate("""() => {
        window.actions = 0;
        addEventListener("pointerdown", () => actions++, true);
        addEventListener("keydown", event => actions += event.key == "Enter", true);
        addEventListener("change", event => actions += event.target.type == "file", true);
    }""")
    return lambda: page.evaluate("actions")


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="../shared/samples is not here")
def test_ten_actions_reach_the_year_end_and_forty_more_model_the_plans(app, tmp_path):
    (page, address, folder), files = app, ["admin_extract_2025.xlsx", "admin_extract_2024.csv"]
    new, old = (SAMPLES / name for name in files)
    page.goto(address)
    actions, accept = count_actions(page), page.get_by_role("button", name="Accept")
    page.get_by_role("button", name="Close the year").click()
    page.locator("input[type=file]").first.set_input_files(new)
    expect(page.locator(".figures dd").first).to_have_text("$81,032,934")  # the sum of STAT_RSV
    wait_until_idle(page)
    page.locator("input[type=file]").nth(1).set_input_files(old)
    expect(page.locator(".notices")).to_contain_text("before reinsurance")
    assert "statuses" not in read_document(folder / "My company.toml").content["in_force"]
    accept.click()
    expect(accept).to_have_count(0)
    choose(page, "Treaty for REINS", "Coinsurance")
    expect(page.get_by_text("which is ceded under no treaty")).to_have_count(0)
    book = openpyxl.load_workbook(download(page, "Workbook", tmp_path), data_only=True)
    assert 6 <= (to_the_year_end := actions()) <= 10
    figures = {round(c) for s in book for row in s.values for c in row if isinstance(c, float)}
    assert {79_250_581, 81_032_934} <= figures

    page.get_by_text("Value my policies").click()
    expect(page.get_by_text("One policy's working")).to_be_visible()
    page.get_by_text("Model what can be").click()
    expect(page.get_by_placeholder("Term, 10-year, renews to 95?")).to_be_attached()
    choose(page, "Status 45", "Extended term")
    expect(page.get_by_role("combobox", name="Status 45")).to_have_value("Extended term")
    wait_until_idle(page)
    accept.click()
    expect(page.get_by_text(re.compile(r"^\$.* (above|below) reported$"))).to_have_count(
        TRADITIONAL
    )
    assert actions() - to_the_year_end <= 40


def test_what_is_typed_in_a_grid_is_kept(app, tmp_path):
    page, address, folder = app
    (folder / "Ours.toml").write_text("extends = 'rosser-1962'\nyears = 2")
    before = read_document(folder / "Ours.toml").content["plans"]
    page.goto(f"{address}/?question=project")
    open_grid(page, "Mix")
    enter(page, ["ArrowRight"], "40,000,000")
    enter(page, [], "4 million")
    expect(page.locator(".faults")).to_contain_text('row 2: "4 million" is not a number')

    open_grid(page, "Plans")
    enter(page, ["ArrowDown"] * len(before), "30_pay")
    expect(page.locator(".faults")).to_contain_text("Plans > 30-pay > Kind")
    enter(page, ["ArrowUp", *["ArrowRight"] * 5], "30")
    (rates := tmp_path / "rates.csv").write_text("age,premium\n30,20\n")
    choose(page, "Rates for the plan", "Whole life")
    page.get_by_label("The rates per").locator("input").set_input_files(rates)
    expect(page.locator('[role="gridcell"]', has_text="rates.csv")).to_be_attached()

    page.get_by_role("tab", name="Mix").click()
    expect(page.locator('[role="gridcell"]', has_text="4 million")).to_be_attached()
    content = read_document(folder / "Ours.toml").content
    assert content["issues"]["mix"][0] == {"plan": "whole_life", "issue_age": 10, "amount": 40e6}
    assert list(content["plans"]) == [*before, "30_pay"]
    assert content["plans"]["30_pay"] == {"premium_years": 30}


def test_from_an_unmapped_extract_to_a_deck_and_back_to_the_case(app, tmp_path):
    (page, address, folder), extract = app, tmp_path / "master 2025.csv"
    extract.write_text(EXTRACT)
    job = [extract, "--as-of", "2025-12-31", "--scenario", "us-minimum"]
    job += [part for assignment in AS_TYPED for part in ("--set", assignment)]
    base, changed = valued(*job), valued(*job, "--set", "valuation.interest=0.035")
    traffic, step = watch(page), page.locator(".step")
    page.goto(address)
    page.get_by_role("button", name="Value my policies").click()
    page.locator("input[type=file]").first.set_input_files(extract)
    expect(step).to_contain_text("which column holds the plan and face amount")
    page.get_by_role("button", name="Accept 2 suggestions").click()
    expect(step).to_contain_text("W**1** and 30 Pay")
    expect(page.get_by_text("$350,000 face, 2 policies")).to_be_visible()
    choose(page, "Plan W", "Whole life")
    expect(step).not_to_contain_text("W**1**")
    choose(page, "Plan 30 Pay", "Life, 30-pay")
    expect(page.get_by_text("say which plan each code is")).to_have_count(0)
    choose(page, "Sex Z", "Female")
    expect_figures(page, base)

    page.get_by_role("tab", name="Assumptions").click()
    type_in(page, "Valuation interest", "3.5%")
    expect_figures(page, changed)
    rise = f"+${changed['statement'] - base['statement']:,.0f} from the base"
    expect(page.locator(".change").first).to_have_text(rise)
    expect(page.locator(".chart.first")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("heading", name="Control totals")).to_be_visible()
    finding = page.locator(".finding").inner_text()
    deck = Presentation(download(page, "Slides", tmp_path))
    assert finding.startswith(deck.slides[0].shapes.title.text)
    assert any(shape.has_chart for shape in deck.slides[1].shapes)
    saved = download(page, "Scenario", tmp_path)

    page.get_by_role("tab", name="Cases").click()
    page.get_by_role("textbox", name="A name").fill("Year end at 3.5%")
    page.get_by_role("button", name="Rename this one").click()
    case = page.get_by_role("combobox", name="Your cases")
    expect(case).to_have_value("Year end at 3.5%")
    page.reload()
    expect(case).to_have_value("Year end at 3.5%")
    expect_figures(page, changed)

    page.get_by_role("tab", name="Cases").click()
    expect(page.get_by_text("Open a saved scenario")).to_be_visible()
    page.locator("input[type=file][multiple]").set_input_files(saved)
    expect(case).to_have_value("value-scenario")
    expect_figures(page, changed)
    assert not traffic.errors
    assert all(url.startswith((address, "data:", "blob:")) for url in traffic.requests)
    assert not [url for url in traffic.requests if "x.png" in url]
    assert valued("--scenario", folder / "Year end at 3.5%.toml").equals(changed)
