"""Scenarios side by side, and why their answers differ."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.compare.differences import differences
from model_office.analysis.compare.split import OF_PROFIT, OF_TAX, PARTS, REINSURANCE, split
from model_office.analysis.leads import lead_of, year_asked
from model_office.analysis.measures import LEAD, Measure
from model_office.analysis.measures.asking import Asked, asked
from model_office.analysis.measures.calculator import MeasureCalculator
from model_office.analysis.projection import Projection, project
from model_office.arrays import Floats
from model_office.errors import Faults, InputError
from model_office.notices import Notice, assumed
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
    asked: Asked
    calculators: Mapping[str, MeasureCalculator]
    figures: xr.DataArray
    """The office's measure, over `scenario` and `year`. A present value goes on through run-off."""
    causes: xr.DataArray
    """The change in `figures` from the first scenario, over `scenario`, `part` and `year`.

    A scenario whose change cannot be split is left out, and a notice says why.
    """
    differences: pd.DataFrame
    """A row for each key in which the scenarios differ, and a column for each scenario."""
    notices: tuple[Notice, ...]
    _by_year: Mapping[str, Floats]
    """Each scenario's measure, for all its own years."""

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(self.projections)}>"

    @property
    def answers(self) -> dict[str, float]:
        """Each scenario's measure, in the year asked for or with run-off."""
        by_name = zip(self.projections, self.figures.values, strict=True)
        return {name: self.asked.answer(by_year, self.year) for name, by_year in by_name}

    @cached_property
    def lead(self) -> xr.DataArray:
        """The office's approximate less exact reserve, over `scenario` and `year`."""
        years = _shared_years(self.projections)
        return _by_scenario(
            {n: lead_of(p.office).values[:years] for n, p in self.projections.items()}
        )

    @cached_property
    def parts(self) -> xr.DataArray:
        """As `causes`, but for `lead` unless a measure was given."""
        if self.asked.is_given or self.asked.measure is LEAD:
            return self.causes
        calculators = {
            name: LEAD.calculator(each.business) for name, each in self.projections.items()
        }
        return _causes(self.projections, LEAD, calculators)[0]

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        frames = {
            name: pd.DataFrame(self.asked.columns(projection, self._by_year[name]))
            for name, projection in self.projections.items()
        }
        return pd.concat(frames, names=["scenario"]).reset_index(0).reset_index(drop=True)


def compare(
    *given: ScenarioOrName, year: int | None = None, measure: str | None = None
) -> Comparison:
    """Project two or more scenarios, and split each one's change from the first into its causes."""
    scenarios = [as_scenario(each) for each in given]
    expect(Integral | None, "a whole number", year=year)
    if not 2 <= len(scenarios) <= MOST_SCENARIOS:
        raise InputError(
            f"compare: give from 2 to {MOST_SCENARIOS} scenarios, "
            "as in: compare rosser-1962 what-if-more-term."
        )
    kept = scenarios[0].kept
    scenarios = [one if one.kept is kept else replace(one, kept=kept) for one in scenarios]
    named = dict(zip(_names(scenarios), scenarios, strict=True))
    question = asked(measure, scenarios, year)
    year = year_asked(year, scenarios[0], min(scenario.settings.years for scenario in scenarios))
    projections, calculators, by_year, faults = {}, {}, {}, Faults()
    for name, scenario in named.items():
        with faults.gathering():
            projections[name] = project(scenario)
            calculators[name], by_year[name] = question.read(projections[name])
    faults.raise_any()

    causes, unsplit = _causes(projections, question.measure, calculators)
    years = causes.sizes["year"]
    # Once its business has run off, a present value stays as it is.
    figures = {name: np.pad(own, (0, years), "edge")[:years] for name, own in by_year.items()}
    return Comparison(
        projections,
        year,
        question,
        calculators,
        _by_scenario(figures),
        causes,
        differences(named),
        (*question.notices, *_notices(projections, calculators, question), *unsplit),
        by_year,
    )


def _shared_years(projections: Mapping[str, Projection]) -> int:
    return min(projection.scenario.settings.years for projection in projections.values())


def _by_scenario(figures: Mapping[str, Floats]) -> xr.DataArray:
    cube = np.array(list(figures.values()))
    axes = {"scenario": list(figures), "year": np.arange(1, cube.shape[1] + 1)}
    return xr.DataArray(cube, axes, attrs={"units": "dollars"})


def _causes(
    projections: Mapping[str, Projection],
    measure: Measure,
    calculators: Mapping[str, MeasureCalculator],
) -> tuple[xr.DataArray, list[Notice]]:
    """With a notice for each scenario that is left out."""
    first, *others = projections
    years = (max if measure.discounted else min)(
        (each.years for each in calculators.values()), key=len
    )
    parts: tuple[str, ...] = (
        OF_PROFIT if measure.of_profit else OF_TAX if measure.discounted else PARTS
    )
    found, notices = {}, []
    for name in others:
        companies = (
            [calculators[first], calculators[name]] if measure.discounted else [calculators[first]]
        )
        try:
            sides = projections[first].business, projections[name].business
            found[name] = split(*sides, companies, years)
        except InputError as error:
            fact = f"The change to {name} cannot be split into parts."
            notices.append(assumed("not_split", fact, detail=error.faults[0]))
    parts += (REINSURANCE,) if any(each[-1].any() for each in found.values()) else ()
    causes = xr.DataArray(
        np.reshape(
            [each[: len(parts)] for each in found.values()], (len(found), len(parts), years[-1])
        ),
        {"scenario": list(found), "part": list(parts), "year": np.arange(1, years[-1] + 1)},
        attrs={"units": "dollars"},
    )
    return causes, notices


def _names(scenarios: Sequence[Scenario]) -> list[str]:
    """Their own names; where two share one, with the folder or else a number."""
    files = {(scenario.name, scenario.document.paths[-1]) for scenario in scenarios}
    files_called = Counter(name for name, _ in files)
    names: list[str] = []
    for scenario in scenarios:
        folder = (
            f"{scenario.document.paths[-1].parent.name}/" if files_called[scenario.name] > 1 else ""
        )
        name = folder + scenario.name
        numbered = (f"{name} ({number})" for number in range(2, len(scenarios) + 2))
        names.append(next(each for each in (name, *numbered) if each not in names))
    return names


def _notices(
    projections: Mapping[str, Projection],
    calculators: Mapping[str, MeasureCalculator],
    question: Asked,
) -> list[Notice]:
    raised_by: dict[Notice, list[str]] = {}
    for name, projection in projections.items():
        for notice in dict.fromkeys(question.notices_on(projection, calculators[name])):
            raised_by.setdefault(notice, []).append(name)
    notices = [
        notice if len(names) == len(projections) else notice.of(", ".join(names))
        for notice, names in raised_by.items()
    ]
    settings = [projection.scenario.settings for projection in projections.values()]
    if len({each.first_year for each in settings}) > 1:
        fact = "The scenarios start in different years. Each is counted from its own year 1."
        notices.append(assumed("different_starts", fact))
    if len({each.years for each in settings}) > 1:
        how = f"They are compared up to year {_shared_years(projections)}."
        if question.with_run_off:
            how = "Each runs off all that it issues, so the further years count as volume."
        notices.append(assumed("different_lengths", f"The scenarios differ in length. {how}"))
    return notices
