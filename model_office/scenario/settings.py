"""The keys of a scenario, from the top."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, Field, WrapValidator

from model_office.errors import Faults
from model_office.inputs.in_force.columns import SINCE_1_2
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.source import Section
from model_office.names import plain
from model_office.scenario.basis import Nonforfeiture, Revaluation, ValuationKeys
from model_office.scenario.company import Company, Strategy
from model_office.scenario.dials import Dials
from model_office.scenario.digests import SavedRun
from model_office.scenario.expenses import Expenses
from model_office.scenario.experience import Experience
from model_office.scenario.fields import Growth, Whole, Year, Years
from model_office.scenario.forecast import ForecastKeys
from model_office.scenario.plans import Plan
from model_office.scenario.treaties import NamedTreaties
from model_office.scenario.year_end import YearEndKeys
from model_office.version import __version__

FORMAT = 1
STAMP = f"model-office {__version__}"
MOST_PLANS = 1000
LONGEST_NAME = 100
TOTAL = "all"


class IssuesKeys(Section):
    mix: Any = Field(
        None,
        description="A year's issues: amounts by plan and age, a list of rows, a file, or "
        '"latest" for what the in-force file sold in its last year of issue.',
    )
    growth: Growth = Field(0.0, description="A year, from year 2.")


def _distinct_names(plans: dict[str, Plan]) -> dict[str, Plan]:
    faults = Faults()
    seen: dict[str, str] = {}
    for name in plans:
        if plain(name) == TOTAL:
            faults.add(f'no plan may be called "{name}", which stands for the total. Rename it.')
        elif not 0 < len(name.strip()) <= LONGEST_NAME:
            faults.add(f"a plan's name must have from 1 to {LONGEST_NAME} characters.")
        elif seen.setdefault(plain(name), name) != name:
            faults.add(f'"{seen[plain(name)]}" and "{name}" read as one name. Rename one.')
    faults.raise_any()
    return plans


def _readable(format_: int) -> int:
    if format_ > FORMAT:
        raise ValueError("a later version of model-office wrote this file. Upgrade to open it.")
    return format_


class CheckedPlans(dict[str, Plan]):
    """Those of another scenario, which a sweep need not check again at each point."""


Plans = Annotated[
    dict[str, Plan],
    Field(min_length=1, max_length=MOST_PLANS),
    AfterValidator(_distinct_names),
    WrapValidator(lambda given, check: {**given} if type(given) is CheckedPlans else check(given)),
]


def is_early_case(content: Mapping[str, Any]) -> bool:
    """Whether the page saved this before it stamped its cases. Its uploaded extract tells."""
    tables = (content.get(name) for name in ("saved", "in_force"))
    files = " ".join(str(table.get("file")) for table in tables if isinstance(table, dict))
    return not content.get("written_by") and bool(
        re.search(r"\bfiles[/\\][0-9a-f]{10}[/\\]", files)
    )


class Settings(Section):
    format: Annotated[Whole, Field(ge=1), AfterValidator(_readable)] = Field(
        FORMAT, description="The version of the scenario format."
    )
    written_by: str | None = Field(None, description="The release that saved this scenario.")
    title: Annotated[str, Field(max_length=300)] | None = Field(
        None, description="Heads the reports. By default, the scenario's name."
    )
    illustrative: tuple[str, ...] = Field(
        (),
        description="The keys whose values are invented, which every report then names. The list "
        "adds to an inherited one, and a key drops off it once it is given anew or unset.",
    )
    first_year: Year = Field(1962, description="The calendar year of year 1.")
    years: Years = Field(25, description="How many years to project.")
    valuation: ValuationKeys = Field(description="The statutory basis.")
    experience: Experience = Field(default_factory=Experience, description="How business runs off.")
    revaluation: Revaluation = Field(
        default_factory=Revaluation, description="The approximate formula of section 818(c)."
    )
    plans: Plans = Field(
        description="The plans of insurance, by name; or a spreadsheet with a row for each."
    )
    issues: IssuesKeys = Field(default_factory=IssuesKeys, description="New business.")
    dials: Dials = Field(
        default_factory=dict, description="Dated changes to new business, by name."
    )
    in_force: InForce = Field(default_factory=InForce, description="Business already in force.")
    treaties: NamedTreaties = Field(
        default_factory=dict, description="Reinsurance ceded, by name. The last that matches wins."
    )
    forecast: ForecastKeys = Field(
        default_factory=ForecastKeys, description="For business that is held as reported."
    )
    nonforfeiture: Nonforfeiture = Field(
        default_factory=Nonforfeiture, description="The basis of cash values."
    )
    expenses: Expenses = Field(default_factory=Expenses, description="For `profit`.")
    company: Company = Field(default_factory=Company, description="The company's tax position.")
    strategies: dict[str, Strategy] = Field(
        default_factory=dict, description="Strategies to rank. By default, the lawful ones."
    )
    year_end: YearEndKeys = Field(
        default_factory=YearEndKeys, description="What `year-end` needs besides the two extracts."
    )
    saved: SavedRun = Field(
        default_factory=SavedRun, description="What the run that saved this scenario read."
    )

    @property
    def is_from_first_release(self) -> bool:
        """It knew no law by date, and meant the 1959 Act unless it said otherwise."""
        return self.written_by == "model-office 1.0.0"

    @property
    def reading(self) -> InForce:
        """How to read an extract. A run that an earlier release saved reads the columns it knew."""
        keys = {name: vars(getattr(self, name)) for name in ("saved", "in_force")}
        is_early = self.written_by in ("model-office 1.0.0", "model-office 1.1.0")
        if not (is_early or is_early_case({"written_by": self.written_by, **keys})):
            return self.in_force
        ignored = tuple(dict.fromkeys([*self.in_force.ignore, *SINCE_1_2]))
        return self.in_force.model_copy(update={"ignore": ignored})
