"""Rosser's identities, against annuities and premiums from commutation columns."""

from dataclasses import dataclass

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import model_office as mo
from tests.helpers import scenario

seeded = settings(max_examples=12, derandomize=True, deadline=None, database=None)


@dataclass
class Case:
    """A life at an age from which mortality rises, with a basis and a rate of revaluation."""

    table: str
    interest: float
    rate: float
    age: int

    def tested(self, method="crvm", **plans):
        basis = {"mortality": self.table, "interest": self.interest, "method": method}
        changed = scenario(valuation=basis, revaluation={"permanent": self.rate}, plans=plans)
        result = mo.criteria(changed, plans=list(plans), ages=[self.age])
        table = changed.mortality(changed.settings.valuation.mortality)
        self.q = table.by_policy_year[: table.last_age - self.age + 1, self.age]
        self.d = self.interest / (1 + self.interest)
        self.discounted = np.cumprod([1, *((1 - self.q) * (1 - self.d))])
        return result.ratios.isel(issue_age=0), result.cells.isel(issue_age=0)

    def annuity(self, start, end):
        return self.discounted[start:end].sum() / self.discounted[start]

    def insurance(self, start, end):
        """Endowment insurance, which at the table's end is whole life."""
        return 1 - self.d * self.annuity(start, end)

    def allowance(self, cover, premiums):
        renewal = self.insurance(1, cover) / self.annuity(1, premiums)
        cap = self.insurance(1, len(self.q)) / self.annuity(1, 20)
        return min(renewal, cap) - self.q[0] * (1 - self.d)


cases = st.builds(
    Case,
    st.sampled_from(["1941-cso", "1958-cso", "1958-cso-female"]),
    st.floats(0.01, 0.06),
    st.floats(0.005, 0.04),
    st.integers(15, 58),
)
plans = st.one_of(
    st.builds(dict, kind=st.just("life"), premium_years=st.integers(3, 40)),
    st.builds(
        dict,
        kind=st.just("endowment"),
        cover_years=st.integers(30, 40),
        premium_years=st.integers(3, 30),
    ),
)
methods = st.sampled_from(["crvm", "graded"])


def terms(case, plan, method):
    """The cover, the premium years, the modified years and the allowance."""
    cover, premiums = plan.get("cover_years", len(case.q)), plan["premium_years"]
    modified = min(premiums, 20) if method == "graded" else premiums
    return cover, premiums, modified, case.allowance(cover, premiums)


@seeded
@given(cases, plans, methods)
def test_mean_k_exceeds_k_by_a_known_amount(case, plan, method):
    ratios, _ = case.tested(method, tested=plan)
    _, _, s, allowance = terms(case, plan, method)
    beta_less_p = allowance / case.annuity(0, s)
    annuity = np.array([case.annuity(t, s) for t in range(s)])
    excess = case.rate * case.d / (beta_less_p * (annuity[:-1] + annuity[1:] - 1))
    k, k_mean = ratios["k_terminal"].values[0], ratios["k_mean"].values[0]
    assert k_mean[1:s] == approx(k[1:s] + excess)
    assert np.isnan([k[s:], k_mean[s:]]).all()
    assert k[0] == approx(case.rate * (1 + allowance) / allowance)


@seeded
@given(cases, plans, methods)
def test_c_lies_between_1_and_k(case, plan, method):
    ratios, _ = case.tested(method, tested=plan)
    cover, n, s, allowance = terms(case, plan, method)
    premium = case.insurance(0, cover) / case.annuity(0, n)
    exact = np.array([case.insurance(t, cover) - premium * case.annuity(t, n) for t in range(s)])
    beta_less_p = allowance / case.annuity(0, s)
    gap = beta_less_p * np.array([case.annuity(t, s) for t in range(s)])
    shares = {
        "terminal": gap[1:] / exact[1:],
        "mean": (gap[:-1] - beta_less_p + gap[1:]) / (exact[:-1] + premium + exact[1:]),
    }
    for kind, share in shares.items():
        k, c = (ratios[f"{letter}_{kind}"].values[0, 1:s] for letter in "kc")
        assert c - 1 == approx((k - 1) * share)
        assert ((c - 1) * (k - c) >= -1e-12).all()


@seeded
@given(cases, st.integers(3, 40), st.integers(3, 30))
def test_k_is_level_where_premiums_run_throughout_and_otherwise_rises(case, cover, premiums):
    ratios, cells = case.tested(
        whole_life={"kind": "life"},
        endowment={"kind": "endowment", "cover_years": cover},
        limited={"kind": "life", "premium_years": premiums},
    )
    for plan in ("whole_life", "endowment", "limited"):
        own, s = ratios.sel(plan=plan), int(cells["modified_years"].sel(plan=plan))
        k, k_mean = own["k_terminal"].values[:s], own["k_mean"].values[1:s]
        assert (np.diff(k) > 0).all() if plan == "limited" else k == approx(k[0])
        assert (np.diff(k_mean) > 0).all() and (k_mean > k[1:]).all()


@seeded
@given(cases, st.integers(3, 19))
def test_qualifying_plans_share_a_limit_and_longer_premiums_give_a_smaller_k(case, years):
    ratios, cells = case.tested(
        short={"kind": "life", "premium_years": years},
        twenty={"kind": "life", "premium_years": 20},
        endowment={"kind": "endowment", "cover_years": years},
        cheaper={"kind": "life", "premium_years": 21},
    )
    assert list(cells["qualifies"].values) == [True, True, True, False]
    allowance = case.allowance(len(case.q), 20)
    assert cells["lower_limit"].values[:3] == approx(case.rate * (1 + 1 / allowance))
    assert cells["lower_limit"].values[3] == ratios["k_terminal"].values[3, 1]
    for name in ("k_terminal", "k_mean"):
        short, twenty = ratios[name].values[:2, 1:years]
        assert (twenty < short).all()
    up_to_break_point = case.age <= cells["break_point_age"].values[0]
    assert up_to_break_point == (cells["lower_limit"].values[0] > 1)
    assert not up_to_break_point or (cells["verdict"].values[:3] == "ahead").all()


@seeded
@given(cases, plans, methods)
def test_the_maximum_is_the_last_mean_k_and_the_shortcut_falls_short(case, plan, method):
    ratios, cells = case.tested(method, tested=plan)
    _, _, s, allowance = terms(case, plan, method)
    assert cells["maximum"].item() == ratios["k_mean"].values[0, s - 1]
    extra = case.rate * case.d / (2 * allowance / case.annuity(0, s))
    assert cells["maximum_by_shortcut"].item() == approx(ratios["k_terminal"][0, s - 1] + extra)
    assert cells["maximum_by_shortcut"].item() < cells["maximum"].item()


@seeded
@given(cases)
def test_the_maximum_of_whole_life(case):
    _, cells = case.tested(whole_life={"kind": "life"})
    n = len(case.q)
    premium, beta = (case.insurance(t, n) / case.annuity(t, n) for t in (0, 1))
    exact = case.rate * (beta + case.d + case.d / case.annuity(n - 2, n)) / (beta - premium)
    assert [cells["maximum"].item(), cells["maximum_by_shortcut"].item()] == approx([exact] * 2)
