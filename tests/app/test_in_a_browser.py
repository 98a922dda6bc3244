"""The app as a planner uses it, against the command line."""

import re
import subprocess
import sys
from contextlib import contextmanager

import openpyxl
import pytest

from tests.browser import chromium, watch
from tests.helpers import ROOT, command

pytest.importorskip("streamlit", reason="the extra [app] is not installed")
api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

expect = api.expect
PATIENCE = 120_000  # milliseconds, for a busy machine
TITLE = "<b>Ours</b> **for** $1$ ![now](now.png)"
SCENARIO = f"""
extends = "rosser-1962"
title = "{TITLE}"
years = 10
company.situation = "phase_1"
issues.mix = {{ whole_life = {{ 30 = 24_000_000, 50 = 7_000_000 }}, 20_pay_life = {{ 30 = 3e6 }} }}
"""


@contextmanager
def serving(scenario):
    arguments = ["-m", "model_office", "app", scenario, "--port", "0", "--no-browser"]
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, text=True, cwd=ROOT
    ) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        finally:
            server.kill()


def wait_until_idle(page):
    page.wait_for_selector('[data-test-script-state="notRunning"]')


def enter(page, row, column, text):
    """Type into the grid, which is a canvas with a hidden table that tracks the selection."""
    wait_until_idle(page)
    selected = page.locator('[role="gridcell"][aria-selected="true"]')
    editor = page.locator(".gdg-clip-region input")
    # The first cell of ages lies beside the row markers, below the headings.
    page.locator(".dvn-scroller").click(position={"x": 70, "y": 35 * (row + 1) + 17})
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


def projected(scenario, *assignments):
    changes = [part for assignment in assignments for part in ("--set", assignment)]
    return command("project", scenario, *changes, "--format", "csv").rows()


def expect_figures(page, rows):
    last = rows.query("view == 'office' and plan == 'all'").iloc[-1]
    dollars = [f"${last[name]:,.0f}" for name in ("statement", "exact", "approximate")]
    expect(page.locator(".figures dd")).to_have_text([*dollars, f"{last['ratio']:.4f}"])


def test_a_what_if_gives_the_command_lines_figures_and_a_scenario_that_repeats_them(tmp_path):
    expect.set_options(timeout=PATIENCE)
    scenario = tmp_path / "ours.toml"
    scenario.write_text(SCENARIO, encoding="utf-8")
    with chromium() as browser, serving(scenario) as address:
        page = browser.new_page(viewport={"width": 1400, "height": 1200})
        page.set_default_timeout(PATIENCE)
        traffic = watch(page)
        page.goto(address)
        expect(page.locator("h1")).to_have_text(TITLE)
        expect_figures(page, projected(scenario))
        ranking = page.locator(".rows").first
        first_ranking = ranking.inner_text()

        # A bad entry is explained, and the good one before it is kept.
        enter(page, row=0, column=1, text="9000000")
        expect(page.get_by_text("with your changes to issues.mix")).to_be_visible()
        enter(page, row=1, column=2, text="-5")
        expect(page.locator(".faults")).to_contain_text("row 2, 20-pay life: -5 is negative")
        enter(page, row=1, column=2, text="5000000")
        mix = "issues.mix={whole_life={30=9e6,50=7e6},20_pay_life={30=3e6,50=5e6}}"
        expect_figures(page, projected(scenario, mix))
        expect(ranking).not_to_have_text(first_ranking, use_inner_text=True)

        page.get_by_role("slider", name="Times the amount").press("ArrowRight")
        wanted = projected(scenario, mix, "dials.more.scale=1.05")
        expect_figures(page, wanted)
        repeated = projected(download(page, "Scenario file", tmp_path))
        assert list(repeated["approximate"]) == pytest.approx(list(wanted["approximate"]))
        total = f"{wanted['approximate'].iloc[-1]:,.0f}"
        assert total in download(page, "Reserves report", tmp_path).read_text(encoding="utf-8")
        assert openpyxl.load_workbook(download(page, "Reserves workbook", tmp_path)).sheetnames

        page.get_by_role("button", name="Upload a mix").click()
        upload = tmp_path / "mix.csv"
        upload.write_text("plan,age,amount\nWhole Lfe,35,1000000\n")
        page.locator("input[type=file]").set_input_files(upload)
        expect(page.locator(".faults")).to_contain_text('Did you mean "whole_life"?')
        expect_figures(page, wanted)
        upload.write_text("plan,age,amount\nWhole Life,35,1000000\n")
        page.locator("input[type=file]").set_input_files(upload)
        uploaded = "issues.mix={whole_life={35=1e6}}"
        expect_figures(page, projected(scenario, uploaded, "dials.more.scale=1.05"))

        assert not traffic.errors
        assert all(url.startswith((address, "data:", "blob:")) for url in traffic.requests)
