"""The year end: the return's schedules on reserves and premiums, and the deferred tax."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral

import pandas as pd

from model_office.analysis.movement import Movement
from model_office.analysis.value.extract import Policies, scenario_for
from model_office.analysis.year_end.extracts import Extracts
from model_office.errors import InputError, refuse
from model_office.inputs.in_force.holding import Reserves
from model_office.inputs.reader.dates import LAST_YEAR
from model_office.notices import (
    MATERIAL,
    Cure,
    Notice,
    assumed,
    changes_the_answer,
    for_the_record,
    key_fault,
)
from model_office.progress import OnProgress
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario, ScenarioOrName
from model_office.tax import regime_of
from model_office.tax.year_end.papers import Papers
from model_office.tax.year_end.provision import admission, book_to_tax, page_1, provision
from model_office.tax.year_end.schedule_f import enter_plans, schedule_f
from model_office.tax.year_end.schedule_g import schedule_g
from model_office.tax.year_end.worksheet import Worksheet
from model_office.wording import dollars, listed

__all__ = ["YearEnd", "year_end"]

_NEEDS = {
    "Schedule G": {"premiums": "the year's premiums", "general_deductions": "general deductions"},
    "The admitted asset": {"surplus": "surplus", "rbc_ratio": "the risk-based capital ratio"},
}


@dataclass(frozen=True, eq=False, repr=False)
class YearEnd:
    scenario: Scenario
    earlier_scenario: Scenario | None
    year: int
    sheets: Mapping[str, Worksheet]
    movement: Movement | None
    """The steps between the two extracts, unless some row has no id to be matched by."""
    by_plan: pd.DataFrame
    """Each plan's line of Schedule F, and its reserves. `statement` is before reinsurance."""
    control: pd.DataFrame
    files: Mapping[str, str]
    """What was read from each extract, by its name and date."""
    notices: tuple[Notice, ...]

    def amount(self, schedule: str, line: str, column: str = "") -> float:
        """One figure of `to_frame`, such as `amount("F", "1", "closing")`."""
        rows = self.to_frame().set_index(["schedule", "line", "column"])["amount"]
        if (schedule, line, column) not in rows.index:
            raise InputError(f"There is no figure at {(schedule, line, column)}. See to_frame().")
        return float(rows[schedule, line, column])

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        rows = [
            (schedule, row.line, single if column == "amount" else column, row.label, cell.value)
            for name, schedule, single in (
                *((name, name, "") for name in ("F", "G", "page_1", "provision")),
                ("admission", "provision", "closing"),
            )
            for row in (self.sheets[name].rows if name in self.sheets else ())
            for column, cell in row.cells.items()
            if row.line and column != "change"
        ]
        frame = pd.DataFrame(rows, columns=["schedule", "line", "column", "label", "amount"])
        return frame.assign(amount=frame["amount"] + 0.0)


def year_end(
    old: Policies,
    new: Policies,
    year: int,
    scenario: ScenarioOrName | None = None,
    *,
    earlier_scenario: ScenarioOrName | None = None,
    reserves: Reserves | None = None,
    progress: OnProgress | None = None,
) -> YearEnd:
    """Fill in a year's schedules from the extracts at the end of the year before, and of the year.

    `earlier_scenario` is the basis of the opening figures, where the basis has changed since.
    """
    expect(Integral, "a calendar year, like 2025", year=year)
    year, now = int(year), scenario_for(scenario, reserves)
    earlier = None if earlier_scenario is None else scenario_for(earlier_scenario, reserves)
    refuse(_faults(now, earlier, year))
    keys = now.settings.year_end
    has_g, has_admission = (not _lacking(now, part) for part in _NEEDS)
    with_run_off = has_admission and keys.reversal is None
    extracts = Extracts((old, new), year, now, earlier, progress, with_run_off=with_run_off)
    papers = Papers(now, earlier or now, year)
    enter_plans(papers, extracts.by_plan)
    schedule_f(papers, is_measured=earlier is not None)
    if has_g:
        schedule_g(papers)
    page_1(papers)
    book_to_tax(papers)
    provision(papers)
    if has_admission:
        admission(papers, extracts.run_off.by_plan(year) if with_run_off else {})
    change = papers["basis"].at(str(year), "change")
    papers["next"].enter(f"year_end.basis_changes.{year}", f"Change of basis in {year}", change)
    movement = extracts.movement
    notices = [
        *_on_inputs(now, papers),  # first, since a slide has room for few
        *extracts.notices,
        *extracts.run_off.notices,
        *_on_matching(extracts),
        *(_on_the_change(now, earlier, year, change.value) if earlier else ()),
    ]
    names = (source.name if source else "the frame" for source in movement.sources)
    return YearEnd(
        now,
        earlier,
        year,
        papers.sheets,
        movement if extracts.is_matched else None,
        extracts.by_plan,
        extracts.control,
        {
            f"{name}, as of {day}": record
            for name, day, record in zip(names, movement.dates, movement.records, strict=True)
        },
        tuple(dict.fromkeys(notices)),
    )


def _faults(scenario: Scenario, earlier: Scenario | None, year: int) -> Iterator[str]:
    began = int(scenario.law.figures["crvm_share"].from_years[0])
    if not began <= year <= LAST_YEAR:
        yield f"year: {year} is outside present law. Give a year from {began} to {LAST_YEAR}."
        return
    for each in filter(None, (scenario, earlier)):
        if regime_of(each, year).has_election:
            yield (
                each.fault(
                    "",
                    "the scenario is under the 1959 Act, and a year end is under present law.",
                    Cure("Start from us-minimum, or change the law", "company.law"),
                )
            )
    if (first := min(scenario.settings.year_end.basis_changes or [began])) < began:
        yield key_fault(
            "year_end.basis_changes",
            f"a change of {first} was spread over ten years, which is not modeled. Remove it, and "
            "add its part to the return yourself.",
        )


def _lacking(scenario: Scenario, part: str) -> dict[str, str]:
    keys = scenario.settings.year_end
    return {key: words for key, words in _NEEDS[part].items() if getattr(keys, key) is None}


def _on_matching(extracts: Extracts) -> Iterator[Notice]:
    if not extracts.is_matched:
        fact = "Not every policy has an id, so the causes of the year's change are left out."
        yield assumed("no_causes", fact, cure=Cure("Give each row a policy_id"))
        return
    lines = extracts.movement.lines
    count = lines.groupby("step")["policies"].sum().abs()
    older = lines[(lines["step"] == "new") & (lines["cause"] != "issued")]
    if older["policies"].sum() > max(count.get("ended", 0), MATERIAL * count.get("closing", 0)):
        reserve = older["statement"].sum()
        fact = (
            f"More older policies arrived than ended in the year, with {dollars(reserve)} of "
            "reserves. The extracts may be in the wrong order, or cover different business."
        )
        yield changes_the_answer("older_arrivals", fact, dollars=reserve)


def _on_the_change(now: Scenario, earlier: Scenario, year: int, change: float) -> Iterator[Notice]:
    given = (now.settings.year_end.basis_changes or {}).get(year)
    if given is not None and abs(given - change) >= 0.5:
        fact = (
            f"The change of basis in {year} is measured between the two scenarios as "
            f"{dollars(change)}. The {dollars(given)} that is given for it is not used."
        )
        yield changes_the_answer("two_basis_changes", fact, dollars=given - change)
    if now.settings.treaties != earlier.settings.treaties:
        fact = (
            "The two scenarios have different treaties, so the change of basis includes a change "
            "in reinsurance, which section 807(f) does not cover."
        )
        yield changes_the_answer("treaties_differ", fact)
    if now.settings.in_force.reserves != "modeled" or now.reported_plans:
        fact = "Two scenarios cannot show a change of basis in reserves that are held as reported."
        yield assumed("reported_basis", fact)


def _on_inputs(scenario: Scenario, papers: Papers) -> Iterator[Notice]:
    year = papers.year
    for part in _NEEDS:
        if lacking := _lacking(scenario, part):
            fact = f"{part} is left out, since it needs {listed(lacking.values())}."
            keys = listed(f"year_end.{key}" for key in lacking)
            yield assumed("part_left_out", fact, cure=Cure("Give what it needs", keys))
    if "admission" in papers.sheets:
        fact = (
            "The admitted asset assumes enough taxable income to use all that reverses. A life "
            "company carries no loss back, so nothing is admitted on that ground."
        )
        yield assumed("enough_income", fact)
        fact = "The limits of SSAP 101, paragraph 11, are not confirmed against its text."
        yield for_the_record("unconfirmed_limits", fact)
    if papers.assumed:
        labels = (
            words if words[:3].isupper() else words[0].lower() + words[1:]
            for words in papers.assumed
        )
        fact = f"These are not given, and are taken as 0: {listed(labels)}."
        keys = listed(dict.fromkeys(papers.assumed.values()))
        yield assumed("taken_as_zero", fact, cure=Cure("Give any that apply", keys))
    if year <= papers.law.whole("last_transition_year", year):
        fact = "The eight-year spread of the 2017 Act's own change in reserves is not included."
        yield assumed("no_transition", fact)
    if (
        max([*(papers.capitalized or [0]), *(y - 1 for y in papers.keys.basis_changes or [])])
        >= year
    ):
        fact = f"Costs given for {year} or later, and changes of basis after it, are ignored."
        yield for_the_record("later_years", fact)
