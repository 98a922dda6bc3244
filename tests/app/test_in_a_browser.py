"""The app as a planner uses it, against the command line."""

import pytest
from pptx import Presentation

from tests.app.serving import serving
from tests.browser import chromium, watch
from tests.helpers import command

pytest.importorskip("streamlit", reason="the extra [app] is not installed")
api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

expect = api.expect
PATIENCE = 120_000  # milliseconds, for a busy machine
SCREEN = {"width": 1440, "height": 900}
EXTRACT = """Policy master

Number,Prdct,Sum at risk $,Issue age,Issue date,Sex,![x](x.png)
A1,W**1**,100000,35,2005-03-14,M,7
A2,W**1**,250000,42,2012-11-30,F,7
A3,P30,80000,28,2016-06-21,Z,7
"""
AS_TYPED = [
    "in_force.columns={plan='Prdct', amount='Sum at risk $'}",
    "in_force.plans={'W**1**'='whole_life', P30='30_pay'}",
    "in_force.sexes={Z='female'}",
    "plans.30_pay={kind='life', premium_years=30}",
]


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


def enter(page, row, column, text):
    """Type into the grid, which is a canvas with a hidden table that tracks the selection."""
    selected = page.locator('[role="gridcell"][aria-selected="true"]')
    editor = page.locator(".gdg-clip-region textarea")
    wait_until_idle(page)
    # The first column lies beside the row markers, below the headings.
    page.locator(".dvn-scroller").click(position={"x": 70, "y": 35 + 30 * row + 15})
    expect(selected).to_have_id(f"glide-cell-1-{row}")
    for step in range(column):
        page.keyboard.press("ArrowRight")
        expect(selected).to_have_id(f"glide-cell-{step + 2}-{row}")
    page.keyboard.press("Enter")
    editor.fill(text)
    editor.press("Enter")
    expect(editor).to_have_count(0)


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


def test_from_an_unmapped_extract_to_a_deck_and_back_to_the_case(tmp_path):
    expect.set_options(timeout=PATIENCE)
    extract, folder = tmp_path / "master.csv", tmp_path / "cases"
    extract.write_text(EXTRACT)
    job = [extract, "--as-of", "2025-12-31", "--scenario", "us-minimum"]
    job += [part for assignment in AS_TYPED for part in ("--set", assignment)]
    base, changed = valued(*job), valued(*job, "--set", "valuation.interest=0.035")
    with chromium() as browser, serving(folder) as (address, _):
        page = browser.new_page(viewport=SCREEN)
        page.set_default_timeout(PATIENCE)
        traffic, step = watch(page), page.locator(".step")
        page.goto(address)
        page.get_by_role("button", name="Value my policies").click()
        page.locator("input[type=file]").set_input_files(extract)
        expect(step).to_contain_text("Say which column holds the plan and amount")
        type_in(page, "Valuation date", "12/31/2025")
        expect(step).not_to_contain_text("valuation date")
        choose(page, "Column Prdct", "Plan")
        expect(step).to_contain_text("holds the amount")
        choose(page, "Column Sum at risk", "Amount")
        expect(step).to_contain_text("W**1** and P30")
        expect(page.get_by_text("2 policies, $350,000")).to_be_visible()

        # No plan fits the second code, so one that is not needed is typed over.
        page.get_by_role("tab", name="Plans").click()
        enter(page, row=2, column=0, text="30_pay")
        enter(page, row=2, column=4, text="0")
        expect(page.locator(".faults")).to_contain_text(
            "plans.30_pay.premium_years: 0 is too small"
        )
        enter(page, row=2, column=4, text="30")
        expect(page.locator(".faults")).not_to_contain_text("premium_years")
        page.get_by_role("tab", name="Policies").click()
        choose(page, "Plan W", "Whole life")
        expect(step).not_to_contain_text("W**1**")
        choose(page, "Plan P30", "30-pay")
        expect(step).not_to_contain_text("P30")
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
        case = page.get_by_role("combobox", name="Case")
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
