"""The page's controls, run without a browser."""

import pytest

import model_office as mo
from tests.helpers import totals

testing = pytest.importorskip("streamlit.testing.v1", reason="the extra [app] is not installed")


def script(scenario, assignments):
    from model_office.app.page import show_page

    show_page(scenario, assignments)


def opened(*assignments, scenario="rosser-1962"):
    page = testing.AppTest.from_function(script, args=(scenario, assignments), default_timeout=120)
    page.run().radio[0].set_value("Assumptions")  # the view with no charts to draw
    return page


def control(page, kind, name):
    return getattr(page, kind)(key=f"{page.session_state['desk'].key}-{name}")


def text_of(page):
    assert not page.run().exception
    return " ".join(element.proto.body for element in page.get("html"))


def test_every_control_reaches_its_key_and_the_scenarios_own_dial_stays():
    page = opened("dials.scale={scale=2, plans='whole_life'}", "company.tax_rate=0.4")
    for kind, name, value in [
        ("slider", "scale", 0.5),
        ("multiselect", "scale_plans", ["20_pay_life"]),
        ("slider", "move", 25),
        ("number_input", "move_from", 1967),
        ("number_input", "move_over", 3),
        ("slider", "ages", -2),
        ("number_input", "volume", 50_000_000),
        ("number_input", "volume_from", 1970),
        ("number_input", "growth", 4.0),
        ("toggle", "stop", True),
        ("number_input", "stop_from", 1975),
        ("number_input", "years", 20),
        ("number_input", "valuation.interest", 3.5),
        ("number_input", "experience.withdrawal_multiple", 150.0),
        ("number_input", "company.tax_rate", None),
        ("selectbox", "company.situation", "phase_1"),
    ]:
        control(page, kind, name).set_value(value)
    dials = {
        "own": {"scale": 2, "plans": "whole_life"},
        "less": {"scale": 0.5, "plans": "20_pay_life"},
        "term": {"move_to": "10_year_term", "share": 0.25, "from_year": 1967, "grade_years": 3},
        "younger": {"age_shift": -2},
        "volume": {"volume": 50e6, "from_year": 1970},
        "growth": {"growth": 0.04},
        "stop": {"stop": True, "from_year": 1975},
    }
    changes = {"years": 20, "valuation.interest": 0.035, "experience.withdrawal_multiple": 1.5}
    wanted = totals(mo.project(mo.load_scenario(changes=changes | {"dials": dials})))
    assert f"${wanted['approximate'][-1].item():,.0f}" in text_of(page)
    changed = page.session_state["desk"].results.changes
    assert (changed["unset"], changed["company.situation"]) == (["company.tax_rate"], "phase_1")


def test_a_bad_dial_is_explained_and_stays_until_the_user_starts_again():
    page = opened()
    control(page, "slider", "ages").set_value(20)
    assert "life_paid_up_65 at age 70, which cannot be issued" in text_of(page)
    assert control(page, "slider", "ages").value == 20
    page.sidebar.button[0].click()
    assert "$266,329,319" in text_of(page)


def test_a_scenario_with_no_company_still_shows_its_reserves():
    page = opened("unset=company")
    page.radio[0].set_value("Strategies")
    text = text_of(page)
    assert "$266,329,319" in text and "company.position" in text
