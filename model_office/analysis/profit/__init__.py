"""What does the office earn, before tax and after?"""

from typing import Any, overload

from model_office.analysis.profit.one_policy import ProfitTest, profit_test
from model_office.analysis.profit.whole_office import Profit, office_profit
from model_office.errors import InputError
from model_office.progress import OnProgress, unwatched
from model_office.scenario.scenario import ScenarioOrName, as_scenario

__all__ = ["Profit", "ProfitTest", "profit"]


@overload
def profit(
    scenario: ScenarioOrName, strategy: str | None = None, *, progress: OnProgress = ...
) -> Profit: ...
@overload
def profit(scenario: ScenarioOrName, *, plan: str, age: int, **policy: Any) -> ProfitTest: ...
def profit(
    scenario: ScenarioOrName,
    strategy: str | None = None,
    *,
    progress: OnProgress = unwatched,
    **policy: Any,
) -> Profit | ProfitTest:
    """The block and the office by year, under today's strategy or a named one.

    With `plan` and `age` it is one policy's profit test, which also takes `size`, `issue_year`,
    `sex`, `smoker`, `risk_class` and `table_rating`.
    """
    scenario = as_scenario(scenario)
    if not (policy := {key: value for key, value in policy.items() if value is not None}):
        return office_profit(scenario, strategy, progress)
    if not {"plan", "age"} <= set(policy):
        raise InputError(f"{', '.join(policy)}: a profit test needs both a plan and an age.")
    if strategy is not None:
        raise InputError("strategy: a profit test is before tax. Drop the strategy, or the plan.")
    return profit_test(scenario, policy)
