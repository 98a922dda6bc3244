import pytest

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
    page = html.render(sample_report(["a"], charts=every_chart(["a"], 3)[:1]))
    parts = ["Approximate is ahead.", "closed at age 99", "<svg", "1,234,568", "The scenario"]
    places = [page.index(part) for part in parts]
    assert places == sorted(places)
