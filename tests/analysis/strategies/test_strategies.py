"""Strategies on Rosser's office, against the office's own projection and the law's identities."""

import numpy as np
import pytest

import model_office as mo
from model_office.inputs.law import load_law

DEFERRAL = {"situation": "phase_2_negative", "tax_rate": 0.5}
TEN_YEARS_ON = {"decision_year": 1972, "position": "not_elected"}
NET_LEVEL = [{"method": "net_level"}]


def scenario(company=DEFERRAL, own=None, **changes):
    changes |= {f"company.{key}": value for key, value in company.items()}
    return mo.load_scenario("rosser-1962", changes | ({"strategies": own} if own else {}))


def run(*arguments, **changes):
    return mo.strategies(scenario(*arguments, **changes))


def figures(result, quantity, strategy):
    return result.by_year[quantity].sel(strategy=strategy).to_numpy()


def worth(result):
    return result.ranking.set_index("strategy")


@pytest.fixture(scope="module")
def office():
    return mo.project(scenario()).office.sum("plan")


@pytest.mark.parametrize("election", ["exact", "approximate"])
def test_an_election_saves_tax_on_the_growth_of_the_gap(office, election):
    result = run()
    gap = (office[election] - office["statement"]).to_numpy()
    assert figures(result, "tax_reserve", election) == pytest.approx(office[election])
    assert figures(result, "tax_saved", election) == pytest.approx(0.5 * np.diff(gap, prepend=0))
    assert not figures(result, "surplus_strain", election).any()
    row = worth(result).loc[election]
    to_horizon = 0.5 * np.diff(gap, prepend=0) @ 1.04 ** -np.arange(1.0, 26)
    assert row["present_value_to_horizon"] == pytest.approx(to_horizon)
    assert row["tax_deferred"] == pytest.approx(0.5 * gap[-1])


def test_phase_1_rests_on_the_mean_gap(office):
    result = run({"situation": "phase_1", "taxable_share": 0.9})
    gap = np.append(0, office["exact"] - office["statement"])
    rates = [0.52] * 2 + [0.5] + [0.48] * 3 + [0.528] * 2 + [0.492] + [0.48] * 8 + [0.46] * 8
    expected = np.array(rates) * 0.9 * 0.04 * (1 + 0.3 - 0.4) * (gap[1:] + gap[:-1]) / 2
    assert figures(result, "tax_saved", "exact") == pytest.approx(expected)


@pytest.mark.parametrize("years", [1, 25])
def test_revaluation_only_defers_tax(years):
    saved = run(years=years).to_end["tax_saved"].drop_sel(strategy="baseline")
    assert saved.sum("year").to_numpy() == pytest.approx(0, abs=1e-4)
    assert (saved.sel(year=1) > 5_000).all()


def test_net_level_gets_exacts_result_and_costs_surplus(office):
    result = run()
    assert figures(result, "tax_saved", "net_level") == pytest.approx(
        figures(result, "tax_saved", "exact")
    )
    strain = (office["exact"] - office["statement"]).to_numpy()
    assert figures(result, "surplus_strain", "net_level") == pytest.approx(strain)
    order = list(worth(result).index)
    assert order.index("exact") + 1 == order.index("net_level")


@pytest.mark.parametrize("elect_from", [1972, 1977])
def test_the_gap_at_the_election_is_never_deducted(office, elect_from):
    own = {"late": {"election": "exact", "elect_from": elect_from}}
    saved = run(DEFERRAL | TEN_YEARS_ON, own).to_end["tax_saved"].sel(strategy="late")
    gap = (office["exact"] - office["statement"]).to_numpy()[elect_from - 1963 :]
    assert not saved[: elect_from - 1962].any()
    assert saved[elect_from - 1962] == pytest.approx(0.5 * (gap[1] - gap[0]))
    assert saved.sum() == pytest.approx(-0.5 * gap[0])


def test_strengthening_is_deducted_in_tenths(office):
    own = {"strong": {"strengthen_in": 1972, "rules": NET_LEVEL}, "exact": {"election": "exact"}}
    result = run(DEFERRAL | TEN_YEARS_ON, own)
    first_block = mo.project(scenario(years=1)).office.sum("plan")
    gap = (office["exact"] - office["statement"]).to_numpy()
    on_old = gap[10] - (first_block["exact"] - first_block["statement"]).item()
    extra = figures(result, "tax_saved", "strong") - figures(result, "tax_saved", "exact")
    assert extra[11:] == pytest.approx([0.5 * on_old / 10] * 10 + [0] * 4, abs=1e-4)
    assert figures(result, "surplus_strain", "strong") == pytest.approx([0] * 10 + list(gap[10:]))
    assert result.to_end["tax_saved"].sel(strategy="strong").sum() == pytest.approx(0, abs=1e-4)


def test_contracts_strengthened_in_an_elections_first_year_stay_out_of_it_reg_1_818_4():
    """Their whole gap is deducted in tenths, so the two differ only on the issues of 1962."""
    strong = {"election": "exact", "strengthen_in": 1962}
    own = {"at_once": strong, "later": strong | {"elect_from": 1963}}
    company = {f"company.{key}": value for key, value in DEFERRAL.items()}
    result = mo.strategies(mo.load_scenario("company-d", company | {"strategies": own}))
    block = mo.project(scenario(years=1)).office.sum("plan")
    on_new_issues = 0.5 * (block["exact"] - block["statement"]).item()
    extra = figures(result, "tax_saved", "at_once") - figures(result, "tax_saved", "later")
    assert extra[10:] == pytest.approx([on_new_issues] + [0] * 19, abs=1e-4)
    assert result.to_end["tax_saved"].sel(strategy="at_once").sum() == pytest.approx(0, abs=1e-4)


def test_an_election_too_late_to_stand_is_named():
    own = {f"in_{year}": {"election": "exact", "elect_from": year} for year in (1982, 1983)}
    (notice,) = (one for one in run(own=own).notices if "void" in one)
    assert notice.startswith('Strategy "in_1983": an election made after 27 September 1983')


def test_a_charge_for_surplus_falls_on_each_years_opening_strain_and_sets_the_order(office):
    own = {"strong": {"rules": NET_LEVEL}}
    free, charged = (run(DEFERRAL | cost, own) for cost in ({}, {"cost_of_capital": 0.06}))
    strain = (office["exact"] - office["statement"]).to_numpy()
    assert figures(charged, "capital_charge", "strong") == pytest.approx([0, *0.06 * strain[:-1]])
    assert list(worth(free).index) == ["strong", "baseline"]
    assert list(worth(charged).index) == ["baseline", "strong"]


def test_deferral_breaks_even_at_the_tax_rate_times_the_discount_rate():
    """Net level defers half the strain in tax, which is worth a year's interest on it."""
    (ranking,) = run(own={"strong": {"rules": NET_LEVEL}}).outlooks.values()
    assert ranking.unstrained.break_even == pytest.approx(0.5 * 0.04)


def test_a_company_bound_to_exact_can_move_only_its_surplus():
    own = {"strong": {"strengthen_in": 1975, "rules": NET_LEVEL}}
    result = run(DEFERRAL | TEN_YEARS_ON | {"position": "elected_exact"}, own)
    assert figures(result, "tax_saved", "strong") == pytest.approx(0, abs=1e-4)
    assert list(worth(result).index) == ["baseline", "strong"]


def test_a_company_bound_to_approximate_starts_from_it(office):
    result = run(DEFERRAL | TEN_YEARS_ON | {"position": "elected_approximate"})
    assert figures(result, "tax_reserve", "baseline") == pytest.approx(office["approximate"])
    assert "exact" not in result.strategies


@pytest.mark.parametrize("method", ["net_level", "crvm"])
def test_a_net_level_company_frees_surplus_and_keeps_its_deduction(office, method):
    company = DEFERRAL | TEN_YEARS_ON | {"position": "net_level"}
    result = run(company, **{"valuation.method": method})
    gap = (office["exact"] - office["statement"]).to_numpy()
    assert figures(result, "statement", "baseline") == pytest.approx(office["exact"])
    assert figures(result, "tax_saved", "exact") == pytest.approx(0, abs=1e-4)
    assert figures(result, "surplus_strain", "exact") == pytest.approx([0] * 10 + list(-gap[:15]))


def test_an_in_force_file_is_old_business(tmp_path):
    file = tmp_path / "old.csv"
    file.write_text("plan,issue_age,issue_year,amount\nwhole_life,35,1955,50000000\n")
    changes = {"in_force.file": str(file), "in_force.as_of": "1961-12-31"}
    result = run(DEFERRAL | {"position": "not_elected"}, **changes)
    today = mo.project(scenario(**{"first_year": 1955, "issues.mix": {"whole_life": {"35": 1}}}))
    block = today.block.sum("plan").sel(year=7)
    opening_gap = 50e6 * ((block["exact"] - block["statement"]) / block["in_force"]).item()
    saved = result.to_end["tax_saved"].sel(strategy="exact")
    assert saved.sum() == pytest.approx(-0.5 * opening_gap)


def test_deficiency_reserves_strain_surplus_and_save_no_tax():
    cheap = {"plans.whole_life.gross_premiums": 15}
    plain, deficient = run(), run(**cheap)
    extra = deficient.by_year["deficiency"]
    extra = (extra.sel(strategy="net_level") - extra.sel(strategy="baseline")).to_numpy()
    assert np.abs(extra).min() > 1_000
    assert figures(deficient, "surplus_strain", "net_level") == pytest.approx(
        figures(plain, "surplus_strain", "net_level") + extra
    )
    assert figures(deficient, "tax_saved", "exact") == pytest.approx(
        figures(plain, "tax_saved", "exact")
    )


def test_the_year_in_which_the_lead_changes_hands():
    own = {
        "early": {"election": "exact"},
        "late": {"election": "approximate", "elect_from": 1963},
    }
    result = run({"situation": "phase_1"}, own)
    saved = result.to_end["tax_saved"]
    to_date = (saved / 1.04 ** saved["year"]).cumsum("year")
    passes = (to_date.sel(strategy="late") > to_date.sel(strategy="early")).to_numpy().argmax()
    assert result.outlooks["phase_1"].leads == [(1962, "early"), (1962 + passes, "late")]


def test_rows_have_the_fixed_columns():
    rows = run(own={"mine": {"election": "approximate"}}).to_frame()
    columns = ["strategy", "year", "statement", "tax_reserve", "surplus_strain", "tax_saved"]
    assert list(rows.columns) == columns
    assert list(rows["strategy"].unique()) == ["baseline", "mine"]
    assert list(rows["year"]) == [*range(1, 26)] * 2


def test_without_a_situation_all_four_are_ranked():
    result = run({})
    assert result.to_frame().columns[-1] == "situation"
    assert result.by_year.sizes["situation"] == 4
    for situation, ranking in result.ranking.groupby("situation"):
        alone = run({"situation": situation}).ranking
        assert list(ranking["present_value"]) == pytest.approx(list(alone["present_value"]))


def test_defaults_are_reported_until_they_are_stated():
    keys = {default.key for default in run({"situation": "phase_1"}).defaults}
    assert {"company.tax_rate", "company.taxable_share"} <= keys
    assert "company.tax_rate" not in {default.key for default in run().defaults}


@pytest.mark.parametrize(
    ("changes", "notice"),
    [
        ({"strategies.mine.rules": [{"permanent": 0.05}]}, "permanent, which the law fixes"),
        ({"strategies.mine.rules": [{"method": "fpt", "issued_from": 1999}]}, "change no reserve"),
        ({"valuation.method": "net_level"}, "none of the business from before 1972"),
        ({"plans.whole_life.gross_premiums": 15}, "They count in surplus strain"),
    ],
)
def test_what_could_mislead_brings_a_notice(changes, notice):
    company = DEFERRAL | TEN_YEARS_ON
    assert notice in " ".join(run(company, **changes).notices)
    assert notice not in " ".join(run(company, {"mine": {"rules": NET_LEVEL}}).notices)


def test_the_1982_scenario_follows_the_dated_figure():
    settings = mo.load_scenario("rate-of-1982").settings
    (rule,) = settings.valuation.rules
    dated = load_law().at("permanent_addition", np.array([-1, 0]) + rule.issued_from)
    assert list(dated) == [settings.revaluation.permanent, rule.permanent]


@pytest.mark.parametrize(
    ("position", "strategy", "message"),
    [
        ("elected_approximate", {"election": "exact"}, "bound to approximate cannot elect exact"),
        ("elected_exact", {"election": "none"}, "cannot give up its election"),
        ("elected_exact", {"elect_from": 1980}, "already elected"),
        ("not_elected", {"election": "exact", "elect_from": 1970}, "before the decision"),
        ("not_elected", {"election": "exact", "elect_from": 1990}, "past the projection"),
        ("not_elected", {"elect_from": 1975}, "makes no election"),
        ("not_elected", {"rules": [{"method": "fpt", "issued_from": 1965}]}, "old business"),
        ("net_level", {"strengthen_in": 1975}, "already at net level"),
        ("net_level", {"election": "exact"}, "Only preliminary term reserves"),
        ("new", {"strengthen_in": 1975}, "no old business"),
        ("not_elected", {"restate_in": 1975, "rules": NET_LEVEL}, "by strengthen_in"),
        ("elected_approximate", {"rules": [{"revalue": False}]}, "an election covers all"),
    ],
)
def test_an_unlawful_strategy_is_refused(position, strategy, message):
    with pytest.raises(mo.InputError, match=rf"strategies\.mine\..*{message}"):
        run(TEN_YEARS_ON | {"position": position}, {"mine": strategy})


@pytest.mark.parametrize(
    ("company", "own", "message"),
    [
        ({"decision_year": 1970}, None, "company.position is new"),
        ({"decision_year": 1999}, None, "company.decision_year: 1999 is outside"),
        ({}, {"baseline": {"election": "exact"}}, "another name"),
        ({"law": "807d"}, {"mine": {"election": "exact"}}, "no election under section 807"),
    ],
)
def test_inconsistent_keys_are_named(company, own, message):
    with pytest.raises(mo.InputError, match=message):
        run(company, own)


def test_every_missing_key_is_named_at_once(tmp_path):
    file = tmp_path / "bare.toml"
    file.write_text('extends = "rosser-1962"\nunset = ["company"]\n')
    with pytest.raises(mo.InputError) as error:
        mo.strategies(mo.load_scenario(file))
    keys = [fault.split()[0] for fault in error.value.faults]
    assert keys == ["company.position", "company.discount_rate", "company.earnings_rate"]
