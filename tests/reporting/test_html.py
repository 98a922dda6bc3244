from dataclasses import replace

import pytest

from model_office.notices import for_the_record
from model_office.reporting import html
from tests.browser import chromium, watch
from tests.reporting.samples import AWKWARD_NAMES, every_chart, plan_names, sample_report

OVERFLOW = "element => element.scrollWidth - element.clientWidth"
PRINTED_WIDTH = 687  # pixels across an A4 page, less its margins


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    report = sample_report(AWKWARD_NAMES + plan_names(21), charts=every_chart(AWKWARD_NAMES, 5)[:4])
    path = tmp_path_factory.mktemp("page") / "report.html"
    path.write_text(html.render(report), encoding="utf-8")
    with chromium() as browser:
        page = browser.new_page(offline=True)
        traffic = watch(page)
        page.goto(path.as_uri())
        yield page, traffic


def test_the_page_asks_for_nothing_and_shows_no_error(opened):
    page, traffic = opened
    assert traffic.requests == [page.url]
    assert traffic.errors == []
    assert page.locator("svg").count() == 4


def test_names_stay_text(opened):
    page, _ = opened
    assert page.locator("script, b, r, a").count() == 0
    assert AWKWARD_NAMES[1] in page.locator("tbody th").all_inner_texts()


def test_no_id_repeats(opened):
    ids = opened[0].eval_on_selector_all("[id]", "all => all.map(each => each.id)")
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize(
    ("media", "width", "part"), [("screen", 360, "html"), ("print", PRINTED_WIDTH, "html, .scroll")]
)
def test_nothing_runs_off_a_phone_or_a_printed_page(opened, media, width, part):
    page, _ = opened
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 700})
    assert {element.evaluate(OVERFLOW) for element in page.locator(part).all()} == {0}


def test_the_finding_comes_first_and_the_assumptions_last():
    report = sample_report(["a"], charts=every_chart(["a"], 3)[:1])
    assert "What to do" not in html.render(report)
    page = html.render(replace(report, advice="Elect it."))
    parts = [
        "Approximate is ahead.",
        "What to do",
        "<svg",
        "closed at age 99",
        "1,234,568",
        "The scenario",
    ]
    places = [page.index(part) for part in parts]
    assert places == sorted(places)


def test_keys_and_paths_follow_the_tables():
    keys, path = "Defaults taken: company.tax_rate = 21%.", "Row 3 of /jobs/mix.csv is blank."
    report = replace(
        sample_report(["a"]),
        details=["It is cheap."],
        notes=[keys],
        notices=[for_the_record("blank", path)],
    )
    page = html.render(report)
    parts = ["It is cheap.", "1,234,568", keys, path, "The scenario"]
    places = [page.index(part) for part in parts]
    assert places == sorted(places)


def test_a_term_is_explained_once_where_it_is_first_used():
    details = ["The block is Phase 2 negative.", "So is the next block."]
    report = replace(sample_report(["Run-off"]), title="Ours", details=details)
    page = html.render(report)
    assert page.count("<dt>Block:") == 1
    assert page.index(details[1]) < page.index("<dt>Block:") < page.index("<dt>Phase 2 negative:")
    assert page.index("<dt>Run-off:") > page.index("<h2>Tables")
    assert "<dt>Net level:" not in page


@pytest.mark.parametrize(("command", "explained"), [("criteria", True), ("value", False)])
def test_a_letter_is_a_term_only_in_the_report_that_uses_it_so(command, explained):
    report = replace(sample_report(["a"], command), finding="Plan K is ahead.")
    assert ("<dt>K:" in html.render(report)) is explained
