from datetime import date

import pytest

from model_office.app.suggestions import column_of, date_of, meaning_of, terms_of
from model_office.app.survey import Code, FileColumn
from model_office.scenario.plans import Plan


@pytest.mark.parametrize(
    ("name", "kind", "keys"),
    [
        ("20 Pay Life", "life", {"premium_years": 20}),
        ("Whole Life 80 CSO", "life", {}),
        ("Whole Life to 100", "life", {}),
        ("WL17", "life", {}),
        ("ORD LIFE PAR", "life", {}),
        ("LIFE PD UP @ 85", "life", {"premium_to_age": 85}),
        ("LP65", "life", {"premium_to_age": 65}),
        ("Life Paid Up at 65", "life", {"premium_to_age": 65}),
        ("Paid Up Additions", "life", {"premium_years": 1}),
        ("20-pay endowment at 65", "endowment", {"cover_to_age": 65, "premium_years": 20}),
        ("T20", "term", {"cover_years": 20}),
        ("Term to 65", "term", {"cover_to_age": 65}),
        (
            "15-year level term, renewable to age 80",
            "term",
            {"cover_years": 15, "renews_to_age": 80},
        ),
        ("Annual Renewable Term", "term", {"cover_years": 1, "renews_to_age": 95}),
        ("ROP30", "term", {"cover_years": 30, "return_of_premium": True}),
        ("Single Prem Deferred Annuity", "reported", {"dac_category": "annuity"}),
        ("Variable Universal Life", "reported", {"tax_class": "variable"}),
        ("Accidental Death Rider", "reported", {"supplemental": True}),
    ],
)
def test_a_name_gives_a_plan_that_can_be_used(name, kind, keys):
    assert terms_of(name) == {"kind": kind, **keys}
    Plan.model_validate(terms_of(name))


@pytest.mark.parametrize(
    "name", ["", "X4471", "Term", "Term 2017", "30 Yr Mortgage Term", "Endowment"]
)
def test_a_name_that_does_not_tell_the_terms_gives_none(name):
    assert terms_of(name) is None


@pytest.mark.parametrize(
    ("codes", "meaning"), [("1 3 12", "monthly"), ("1 4 12", "annual"), ("1 12", None)]
)
def test_a_mode_of_1_is_told_by_the_other_modes(codes, meaning):
    among = [Code(text, 1, 1) for text in codes.split()]
    assert (meaning_of("premium_mode", among[0], among) or [None])[0] == meaning


def test_a_status_is_not_guessed_from_its_number():
    among = [Code("22", 1, 1), Code("51", 1, 1)]
    assert meaning_of("status", among[1], among) is None


def test_a_tax_reserve_is_never_offered_as_the_statutory_one():
    assert column_of(FileColumn("Tax Basis Rsv EOY", [], None), {"reported_reserve"}) is None


@pytest.mark.parametrize(
    ("title", "name", "day"),
    [
        ("Run 01/06/2026 As of June 30, 2025", "x 2024.csv", "2025-06-30"),
        ("Run 01/06/2026", "inforce_20250930.csv", "2025-09-30"),
        ("", "YE2024.xlsx", "2024-12-31"),
        ("", "extract.csv", "2025-12-31"),
    ],
)
def test_the_date_is_the_titles_or_the_names(title, name, day):
    assert str(date_of(title, name, date(2026, 2, 1))[0]) == day
