"""Where one cell's figures come from, year by year."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.arguments import checked
from model_office.analysis.critical_size import critical_size
from model_office.analysis.rows import ratio_of
from model_office.analysis.split_interest import crossover_year
from model_office.arrays import Floats
from model_office.contracts.basis import Basis
from model_office.contracts.checks import check_cells
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.methods.contract import Contract
from model_office.methods.two_lives import Value, by_state, held
from model_office.model_points import ModelPoints
from model_office.names import plain
from model_office.notices import Notice
from model_office.scenario.basis import Method, Rule
from model_office.scenario.checking import expect
from model_office.scenario.fields import Age, Size, Year
from model_office.scenario.lives import LifeKeys
from model_office.scenario.references import PlanName
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario
from model_office.tax import regime_of
from model_office.tax.tax_reserve import (
    LIMBS,
    cap,
    deferred_tax_asset,
    share_of_commissioners,
    tax_reserve,
)
from model_office.valuation.cash_values import formula_cash_value, paid_up_cover
from model_office.valuation.cautions import cautions
from model_office.valuation.quantities import approximate, cash_value, deficiency, exact, statement
from model_office.valuation.reserve import additional_reserve
from model_office.valuation.valuation import Valuation

_Figures = dict[str, Floats]
_FOR_TAX = {"mean_cash_value": cash_value} | {
    each.name: each
    for each in (share_of_commissioners, cap, tax_reserve, deferred_tax_asset, *LIMBS)
}


class ChosenCell(LifeKeys):
    plan: PlanName
    age: Age
    issue_year: Year
    size: Size | None
    method: tuple[Method, ...]


@dataclass(frozen=True, eq=False, repr=False)
class CellReserves:
    scenario: Scenario
    cell: ChosenCell
    basis: Basis
    table: xr.Dataset
    """Per 1,000, over `method` and `policy_year`. Terminal figures are at the year's end."""
    summary: xr.Dataset
    """Over `method`: the allowance, the uniform ratio and the like. NaN where there is none."""
    notices: tuple[Notice, ...]

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        frame = self.table.to_dataframe(["method", "policy_year"]).reset_index()
        if "uniform_ratio" in self.summary:
            frame["uniform_ratio"] = frame["method"].map(self.summary["uniform_ratio"].to_series())
        for last in filter(frame.__contains__, (*_FOR_TAX, "endowment", "method")):
            frame[last] = frame.pop(last)
        return frame


def reserves(
    scenario: ScenarioOrName,
    plan: str,
    age: int,
    *,
    methods: Sequence[str] = (),
    sex: str = "male",
    smoker: bool | str | None = None,
    risk_class: str | None = None,
    table_rating: int | str | None = None,
    issue_year: int | None = None,
    size: float | None = None,
) -> CellReserves:
    """One plan at one issue age, by its own method or by several. `size` is dollars a policy."""
    scenario = as_scenario(scenario)
    expect(Iterable, "a list of names", methods=methods)
    year = scenario.settings.first_year if issue_year is None else issue_year
    typed = [methods] if isinstance(methods, str) else methods
    names = list(dict.fromkeys(plain(str(name)) for name in typed))
    life = {"sex": sex, "smoker": smoker, "risk_class": risk_class, "table_rating": table_rating}
    cell = checked(
        ChosenCell, scenario, plan=plan, age=age, issue_year=year, size=size, method=names, **life
    )
    if cell.method and scenario.settings.plans[cell.plan].is_annuity:
        raise InputError(f"method: {cell.plan} is an annuity, which has only one. Leave it out.")
    rules = [[Rule(method=method)] for method in cell.method] or [[]]
    valuations = [cell_valuation(RateBook(scenario, rule), cell) for rule in rules]

    tables = [_by_year(valuation) for valuation in valuations]
    summaries = [_summary(valuation) for valuation in valuations]
    by_method = {"method": list(cell.method) or [valuations[0].basis.method]}
    years = {"policy_year": valuations[0].contract.policy_year[:, 0]}
    notices = list(scenario.notices)
    for valuation in valuations:
        method = f"Under {valuation.basis.method}, " if len(valuations) > 1 else ""
        notices += [each.but(fact=method + each.fact, subject="") for each in cautions(valuation)]
    return CellReserves(
        scenario,
        cell,
        valuations[0].basis,
        table=xr.Dataset(
            {n: (("method", "policy_year"), [t[n][:, 0] for t in tables]) for n in tables[0]},
            by_method | years,
            {"units": "per 1,000, but for ratio and interest"},
        ),
        summary=xr.Dataset(
            {name: ("method", [float(s[name][0]) for s in summaries]) for name in summaries[0]},
            by_method,
        ),
        notices=tuple(notices),
    )


def cell_valuation(rate_book: RateBook, cell: ChosenCell) -> Valuation:
    plan, size = rate_book.scenario.library.position_of(cell.plan), cell.size or np.nan
    if cell.size is None and (mix := rate_book.scenario.mix) is not None:
        in_mix = (mix.plan == plan) & (mix.issue_age == cell.age) & mix.are(**cell.life)
        if len(sizes := np.unique(mix.average_size[in_mix])) == 1:
            size = sizes[0]
    point = ModelPoints(plan=np.array([plan])).living(cell.life)
    cells = rate_book.rated(
        point.assign(issue_age=cell.age, issue_year=cell.issue_year, average_size=size)
    )
    check_cells(rate_book, cells, with_experience=False)
    return Valuation(rate_book, cells)


def _by_year(valuation: Valuation) -> _Figures:
    contract, reserve = valuation.contract, valuation.reserve
    unknown = np.full_like(reserve.mean, np.nan)
    main = {
        "death_benefit": contract.death_benefit,
        "gross_premium": unknown if contract.gross_premium is None else contract.gross_premium,
        "net_premium": reserve.net_premium,
        "terminal_reserve": reserve.terminal,
        "formula_mean_reserve": reserve.formula_mean,
        "statement": statement(valuation),
        "deficiency": deficiency(valuation),
        "total": statement(valuation) + deficiency(valuation),
        "exact": exact(valuation),
        "approximate": approximate(valuation),
    }
    workings = {
        "mortality": contract.mortality[: len(unknown)],
        "cost_of_insurance": contract.cost_of_insurance,
        **_deficiency(valuation),
        **_additional(valuation),
        **_cash_values(valuation),
        **_by_state(
            contract, "reserve", lambda life: life.benefits - life.value(reserve.net_premium)
        ),
    }
    if contract.income:
        workings["annuity_income"] = contract.income.yearly
    if contract.fund:
        workings |= {
            "mean_fund": contract.fund.mean,
            "cash_value": valuation.terminal_cash_value[1:],
        }
    if valuation.of_plan("pays_on_survival")[0]:
        workings["endowment"] = contract.endowment
    if not regime_of(valuation.rate_book.scenario).has_election:
        workings |= {name: quantity(valuation) for name, quantity in _FOR_TAX.items()}
    return {
        **{name: 1000 * figure for name, figure in main.items()},
        "ratio": ratio_of(approximate(valuation), exact(valuation)),
        "interest": valuation.padded_to_horizon(contract.interest),
        **{name: 1000 * figure for name, figure in workings.items()},
    }


def _is_priced(valuation: Valuation) -> bool:
    """Renewal premiums that we supply do not count."""
    return not np.isnan(valuation.cells.premium_extra[0])


def _deficiency(valuation: Valuation) -> _Figures:
    if not _is_priced(valuation) or valuation.basis.traits.for_annuities:
        return {}
    figures = {"terminal_deficiency": valuation.reserve.terminal_deficiency}
    if share := valuation.rate_book.plans[valuation.cells.plan[0]].ceded:
        figures["deficiency_ceded"] = deficiency(valuation) * share
        figures["deficiency_net"] = deficiency(valuation) * (1 - share)
    return figures


def _additional_by_duration(valuation: Valuation) -> Floats:
    reserve = valuation.reserve
    terminal = np.concatenate([np.zeros((1, 1)), reserve.terminal])
    return additional_reserve(
        valuation.contract, reserve.net_premium, terminal, valuation.basis.margin_offset
    )


def _additional(valuation: Valuation) -> _Figures:
    if valuation.basis.floor != "additional":
        return {}
    additional = _additional_by_duration(valuation)[1:]
    return {"additional": additional, "terminal_held": valuation.reserve.terminal + additional}


def _cash_values(valuation: Valuation) -> _Figures:
    if not valuation.rate_book.plans[valuation.cells.plan[0]].has_cash_values:
        return {}
    contract, value = valuation.nonforfeiture_contract, valuation.terminal_cash_value[1:]
    benefits = valuation.padded_to_horizon(held(contract, lambda life: life.benefits)[1:])
    has_matured = valuation.contract.policy_year > contract.cover_years
    adjusted = valuation.adjusted_premium
    by_states = _by_state(contract, "cash_value", lambda life: formula_cash_value(life, adjusted))
    return {
        "cash_value": value,
        "paid_up": paid_up_cover(value, np.where(has_matured, value, benefits)),
        **{name: valuation.padded_to_horizon(figure) for name, figure in by_states.items()},
    }


def _by_state(contract: Contract, name: str, value: Value) -> _Figures:
    """Method I's scales, and how far each jumps at the first death."""
    if contract.two_lives is None:
        return {}
    both, first, second = (figure[1:] for figure in by_state(contract, value))
    return {
        f"{name}_both_alive": both,
        f"{name}_first_only": first,
        f"{name}_second_only": second,
        f"{name}_jump_first_left": first - both,
        f"{name}_jump_second_left": second - both,
    }


def _summary(valuation: Valuation) -> _Figures:
    contract, reserve = valuation.contract, valuation.reserve
    plan = valuation.rate_book.plans[valuation.cells.plan[0]]
    if plan.is_annuity:
        return {"single_premium": 1000 * reserve.net_premium[0]}
    summary = {
        "single_premium": 1000 * contract.benefits[0],
        "allowance": 1000 * reserve.allowance,
        "modified_years": reserve.modified_years.astype(np.float64),
        "revaluation_rate": valuation.revaluation_rate * (reserve.modified_years > 0),
    }
    if contract.gross_premium is not None and _is_priced(valuation):
        is_uniform = valuation.basis.traits.level
        allowance = (
            reserve.allowance * is_uniform * (reserve.modified_years == contract.premium_years)
        )
        needed = contract.benefits[0] + allowance
        summary["uniform_ratio"] = ratio_of(contract.value(contract.gross_premium)[0], needed)
    if plan.policy_fee is not None and not plan.rider:
        summary["critical_size"] = np.array([critical_size(valuation, plan.policy_fee)])
    if plan.has_cash_values:
        summary["adjusted_premium"] = 1000 * valuation.adjusted_premium[0]
    if valuation.basis.floor == "additional":
        summary["additional_at_issue"] = 1000 * _additional_by_duration(valuation)[0]
    if len(valuation.basis.interest) > 1:
        summary["crossover_year"] = crossover_year(valuation)
    return summary
