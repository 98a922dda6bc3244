"""Strategies when the company's accounts are given, in a file or as figures that grow."""

import numpy as np
import pytest

import model_office as mo

HEADER = "Tax Year,Investment Yield,Mean Assets,Premiums,Benefits and Expenses"
EXACT = {"strategies.exact.election": "exact"}


def with_file(tmp_path, rows, header=HEADER, **changes):
    file = tmp_path / "accounts.csv"
    file.write_text("\n".join([header, *rows]))
    changes = {"years": 3, "company.accounts": str(file), "company.tax_rate": 0.5} | changes
    return mo.strategies(mo.load_scenario("rosser-1962", changes | EXACT))


def rows(premiums, years=(1962, 1963, 1964)):
    return [f"{year},4000000,100000000,{premiums},20000000" for year in years]


def saved(result):
    return result.to_end["tax_saved"].sel(strategy="exact").to_numpy()


def by_shortcut(situation):
    changes = {"years": 3, "company.situation": situation, "company.tax_rate": 0.5}
    return mo.strategies(mo.load_scenario("rosser-1962", changes | EXACT))


def test_a_file_gives_the_shortcuts_answer_in_the_situation_that_it_finds(tmp_path):
    result = with_file(tmp_path, rows(40_000_000, (1964, 1962, 1963)))
    situations = result.outlooks["accounts"].computation["situation"]
    assert (situations == "phase_2_positive").all()
    assert saved(result) == pytest.approx(saved(by_shortcut("phase_2_positive")))
    assert any("phase_3" in default.key for default in result.defaults)


def test_assets_too_small_for_the_reserves_bring_a_notice(tmp_path):
    lines = [f"{year},100000,2500000,9000000,2000000" for year in (1962, 1963, 1964)]
    assert "exceed mean assets in 1964" in " ".join(with_file(tmp_path, lines).notices)
    assert "exceed mean_assets" not in " ".join(with_file(tmp_path, rows(40_000_000)).notices)


def test_figures_with_growth_are_the_same_as_their_file(tmp_path):
    first = {"investment_yield": 4e6, "mean_assets": 1e8, "premiums": 21e6}
    first["benefits_and_expenses"] = 20e6
    lines = [f"{1962 + n}," + ",".join(str(x * 1.5**n) for x in first.values()) for n in range(3)]
    changes = {"years": 3, "company.tax_rate": 0.5, "company.figures": first | {"growth": 0.5}}
    grown = mo.strategies(mo.load_scenario("rosser-1962", changes | EXACT))
    assert saved(grown) == pytest.approx(saved(with_file(tmp_path, lines)))


def test_a_company_in_loss_saves_nothing_until_the_losses_are_used(tmp_path):
    result, in_profit = with_file(tmp_path, rows(10_000_000)), by_shortcut("phase_2_negative")
    assert any("no taxable gain in 1964" in notice for notice in result.notices)
    assert not saved(result)[:3].any()
    assert saved(result)[3] == pytest.approx(saved(in_profit)[:4].sum())
    assert saved(result).sum() == pytest.approx(0, abs=1e-4)
    assert np.abs(result.ranking["tax_deferred"]).max() < 1e-4


@pytest.mark.parametrize(
    ("lines", "header", "changes", "message"),
    [
        (rows(1, (1962, 1964)), HEADER, {}, "company.accounts: accounts.csv has no row for 1963"),
        (rows(1, (1962, 1962)), HEADER, {}, "row 3.*repeats the year"),
        (rows("lots"), HEADER, {}, 'row 2, column "Premiums"'),
        (rows(1), HEADER.replace("Mean Assets", "Size"), {}, "mean_assets"),
        (["1962,4,0,1,1"], HEADER, {"years": 1}, "1962: mean_assets is 0"),
        (["1962,4000,100,1,1"], HEADER, {"years": 1}, "over 25% of mean_assets"),
        (["1962,4,100,1,1,5"], f"{HEADER},exempt_interest", {"years": 1}, "exempt_interest and"),
        (["1962,4,100,1,1,5"], f"{HEADER},other_reserves", {"years": 1}, "other_valuation_rate"),
        (["1962,4,100,1,1,5"], f"{HEADER},interest_on_deposits", {"years": 1}, "more than int"),
        (rows(1), HEADER, {"company.situation": "phase_1"}, "company.situation is given beside"),
        (rows(1), HEADER, {"company.figures.growth": 0}, "both given"),
    ],
)
def test_bad_accounts_are_refused(tmp_path, lines, header, changes, message):
    with pytest.raises(mo.InputError, match=message):
        with_file(tmp_path, lines, header, **changes)


def test_missing_figures_are_named():
    scenario = mo.load_scenario("rosser-1962", {"company.figures.premiums": 1})
    with pytest.raises(mo.InputError, match=r"(?s)figures\.mean_assets is.*figures\.growth is"):
        mo.strategies(scenario)


def test_nothing_in_a_file_is_passed_over_in_silence(tmp_path):
    lines = [f"{row},5," for row in rows(1, range(1961, 1965))]
    notices = " ".join(with_file(tmp_path, lines, f"{HEADER},Group premums,Phase 3").notices)
    assert 'Did you mean "group_premiums"?' in notices
    assert 'Blank cells under "Phase 3"' in notices
    assert "Rows outside 1962 to 1964" in notices
