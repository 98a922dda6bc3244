"""Scenarios side by side, and why their answers differ."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.compare.differences import differences
from model_office.analysis.compare.split import PARTS, split
from model_office.analysis.leads import lead_of, year_asked
from model_office.analysis.projection import Projection, project
from model_office.errors import Faults, InputError
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario

MOST_SCENARIOS = 20


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Each later scenario against the first, over the years that all of them project."""

    projections: Mapping[str, Projection]
    """By name, in the order given."""
    year: int
    """The year, from 1, that the report dwells on."""
    lead: xr.DataArray
    """The office's approximate less exact reserve, over `scenario` and `year`."""
    parts: xr.DataArray
    """The change in `lead` from the first scenario, over `scenario`, `part` and `year`.

    A scenario whose change cannot be split is left out, and a notice says why.
    """
    differences: pd.DataFrame
    """A row for each key in which the scenarios differ, and a column for each scenario."""
    notices: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(self.projections)}>"

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        frames = {name: projection.to_frame() for name, projection in self.projections.items()}
        return pd.concat(frames, names=["scenario"]).reset_index(0).reset_index(drop=True)


def compare(*given: ScenarioOrName, year: int | None = None) -> Comparison:
    """Project two or more scenarios, and split each one's change from the first into its causes."""
    scenarios = [as_scenario(each) for each in given]
    expect(Integral | None, "a whole number", year=year)
    if not 2 <= len(scenarios) <= MOST_SCENARIOS:
        raise InputError(
            f"compare: give from 2 to {MOST_SCENARIOS} scenarios, "
            "as in: compare rosser-1962 what-if-more-term."
        )
    named = dict(zip(_names(scenarios), scenarios, strict=True))
    years = min(scenario.settings.years for scenario in scenarios)
    year = year_asked(year, scenarios[0], years)
    projections, faults = {}, Faults()
    for name, scenario in named.items():
        with faults.gathering():
            projections[name] = project(scenario)
    faults.raise_any()

    notices = _notices(projections, years)
    parts = {}
    for name, scenario in list(named.items())[1:]:
        try:
            parts[name] = split(scenarios[0], scenario, years)
        except InputError as error:
            notices.append(f"The change to {name} cannot be split into parts. {error.faults[0]}")
    leads = [lead_of(projection.office).values[:years] for projection in projections.values()]
    span, units = np.arange(1, years + 1), {"units": "dollars"}
    return Comparison(
        projections,
        year,
        lead=xr.DataArray(np.array(leads), {"scenario": list(named), "year": span}, attrs=units),
        parts=xr.DataArray(
            np.reshape(list(parts.values()), (len(parts), len(PARTS), years)),
            {"scenario": list(parts), "part": list(PARTS), "year": span},
            attrs=units,
        ),
        differences=differences(named),
        notices=tuple(notices),
    )


def _names(scenarios: Sequence[Scenario]) -> list[str]:
    """Their own names; where two share one, with the folder or else a number."""
    files = {(scenario.name, scenario.document.paths[-1]) for scenario in scenarios}
    files_called = Counter(name for name, _ in files)
    names: list[str] = []
    for scenario in scenarios:
        folder = f"{scenario.document.paths[-1].parent.name}/" * (files_called[scenario.name] > 1)
        name = folder + scenario.name
        numbered = (f"{name} ({number})" for number in range(2, len(scenarios) + 2))
        names.append(next(each for each in (name, *numbered) if each not in names))
    return names


def _notices(projections: Mapping[str, Projection], years: int) -> list[str]:
    raised_by: dict[str, list[str]] = {}
    for name, projection in projections.items():
        for notice in projection.notices:
            raised_by.setdefault(notice, []).append(name)
    notices = [
        notice if len(names) == len(projections) else f"{', '.join(names)}: {notice}"
        for notice, names in raised_by.items()
    ]
    settings = [projection.scenario.settings for projection in projections.values()]
    if len({each.first_year for each in settings}) > 1:
        notices.append(
            "The scenarios start in different years. Each is counted from its own year 1."
        )
    if len({each.years for each in settings}) > 1:
        notices.append(f"The scenarios differ in length. They are compared up to year {years}.")
    return notices
