"""What every report on one scenario carries, besides its own words, charts and tables."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

import pandas as pd

from model_office.notices import Notice
from model_office.reporting.assumptions import assumptions, basis_assumptions, invented_keys
from model_office.reporting.description import Assumption, Rank, Report
from model_office.scenario.document import bundled_scenarios, bundled_titles
from model_office.scenario.saving import Valued, to_toml
from model_office.scenario.scenario import Scenario
from model_office.tax import regime_of

BUT_THE_BASIS = ("company", "issues", "dials", "experience")


class Result(Protocol):
    @property
    def scenario(self) -> Scenario: ...
    @property
    def notices(self) -> Sequence[Notice]: ...
    def to_frame(self) -> pd.DataFrame: ...


def completed(
    report: Report,
    result: Result,
    plans: Iterable[str] | None = None,
    valued: Valued | None = None,
    *,
    year: int | None = None,
    caveat: str = "",
    unused: Sequence[str] = (),
) -> Report:
    """With the result's rows and notices, and the scenario's assumptions and file.

    A report that projects nothing names the `plans` that it values, and states only their basis.
    One on a file of policies gives that file and its date as `valued`, and its `year` chooses
    the law. `caveat` stands in for the law's own, and `unused` names the scenario's tables
    that do not bear on the figures.
    """
    scenario = result.scenario
    regime = regime_of(scenario, year)
    stated = assumptions(scenario) if plans is None else basis_assumptions(regime, plans)
    invented = invented_keys([scenario], BUT_THE_BASIS if year else unused)
    return replace(
        report,
        title=f"{company} - {report.title}"
        if year and (company := _company(scenario))
        else report.title,
        finding=f"{caveat or regime.caveat} {report.finding}".strip(),
        headline=f"{caveat or regime.caveat} {report.headline or report.finding}".strip(),
        invented=invented,
        data={"results": result.to_frame(), **report.data},
        assumptions=[*report.assumptions, *stated, *files_read(scenario)],
        notices=[*result.notices, *report.notices],
        texts={"scenario.toml": partial(to_toml, scenario, valued=valued)},
    )


def _company(scenario: Scenario) -> str:
    """Its title, unless that is only a bundled basis's, as in a run that was saved from one."""
    if scenario.document.paths[-1] in bundled_scenarios().values() and not scenario.has_own_title:
        return ""
    return "" if scenario.title in bundled_titles().values() else scenario.title


def files_read(scenario: Scenario) -> list[Assumption]:
    """What was read from each of the user's tables that the run has opened."""
    library = scenario.library
    tables = [*library.tables, *library.scales.values(), vars(scenario).get("accounts")]
    records = [*library.records.items(), *((one.name, one.record) for one in tables if one)]
    records += [(one.file.table.name, one.file.table.record) for one in scenario.opened.values()]
    return [what_was_read(name, record) for name, record in dict.fromkeys(records) if record]


def what_was_read(name: str, record: str) -> Assumption:
    return Assumption(f"Read from {name}", record, rank=Rank.RECORD)
