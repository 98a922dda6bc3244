"""Keys that name something else: a table, a file or a plan.

Each is looked up while the scenario is checked, so that all its faults come out together.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, ValidationInfo

from model_office.errors import InputError, plan_suggestion
from model_office.inputs.families import family_names
from model_office.inputs.source import OneOf, Section, Source
from model_office.inputs.tables import load_mortality, load_withdrawal
from model_office.names import plain
from model_office.notices import Notice
from model_office.rates import MortalityTable, Scale, WithdrawalTable
from model_office.scenario.fields import MOST_YEARS, LapseRate, is_percentage

STATUTORY = "statutory"


@dataclass
class Library:
    """All that a scenario's keys refer to."""

    plans: Sequence[str]
    mortality: dict[Source, MortalityTable] = field(default_factory=dict)
    withdrawal: dict[Source, WithdrawalTable] = field(default_factory=dict)
    scales: dict[Source, Scale] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    """What the user should know about how the mix was read."""
    records: dict[str, str] = field(default_factory=dict)
    """What was read from the mix's file, by its name."""

    @property
    def tables(self) -> list[MortalityTable | WithdrawalTable]:
        return [*self.mortality.values(), *self.withdrawal.values()]

    @cached_property
    def _by_plain_name(self) -> dict[str, int]:
        return {plain(name): position for position, name in enumerate(self.plans)}

    def position_of(self, plan: str) -> int:
        """Where a plan stands among the scenario's, however its name is spelled."""
        position = self._by_plain_name.get(plain(plan))
        if position is None:
            raise InputError(
                f'no plan is called "{plan}". {plan_suggestion(plain(plan), self.plans)}'
            )
        return position


def _read_scale(source: Source) -> Scale:
    from model_office.inputs.scales import read_scale

    return read_scale(source)


def _loaded(shelf: str, load: Callable[[Source], object]) -> AfterValidator:
    def look_up(source: Source, info: ValidationInfo) -> Source:
        if info.context is not None and source not in getattr(info.context, shelf):
            getattr(info.context, shelf)[source] = load(source)
        return source

    return AfterValidator(look_up)


def scale_of(subject: str) -> AfterValidator:
    """Refuses a file of scales whose headings speak of something else."""

    def check(source: Source, info: ValidationInfo) -> Source:
        scale = info.context and info.context.scales[source]
        if scale and scale.subject not in ("", subject):
            raise InputError(
                f"{scale.name} is headed as {scale.subject}, but is given as {subject}. "
                "Name another file, or another column with `part`."
            )
        return source

    return AfterValidator(check)


def _known_plan(name: str, info: ValidationInfo) -> str:
    library: Library | None = info.context
    return name if library is None else library.plans[library.position_of(name)]


def _as_source(value: Any) -> Any:
    if isinstance(value, str):
        return {"file": value}
    if not isinstance(value, dict | Source):
        raise ValueError(f"{value} is not a name. Give a table's name or a file's, in quotes.")
    return value


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def file_or_figures(value: Any) -> str:
    """Which form a key takes. The tags are in angle brackets, and messages leave them out."""
    names_file = isinstance(value, str | dict | Source) and not is_percentage(value)
    return "<file>" if names_file else "<figures>"


class Family(Section):
    """`mortality = { family = ... }`: each life takes its own table."""

    family: Annotated[str, OneOf([STATUTORY, *family_names()])] = Field(
        description="`statutory` is the family that the law gives each year of issue."
    )
    select: bool = Field(False, description="Select rates, where the family has them.")
    preferred: bool = Field(False, description="Tables by risk class, where the family has them.")
    smoker_distinct: bool = Field(True, description="Tables by smoking, where the family has them.")


def is_statutory(value: Any) -> bool:
    return isinstance(value, str) and plain(value) == STATUTORY


def _table_or_family(value: Any) -> str:
    is_family = isinstance(value, Family) or (isinstance(value, dict) and "family" in value)
    return "<family>" if is_family else "<file>"


File = Annotated[Source, BeforeValidator(_as_source)]
Mortality = Annotated[
    Annotated[File, _loaded("mortality", load_mortality), Tag("<file>")]
    | Annotated[Family, Tag("<family>")],
    Discriminator(_table_or_family),
    BeforeValidator(lambda value: {"family": STATUTORY} if is_statutory(value) else value),
]
ScaleFile = Annotated[File, _loaded("scales", _read_scale)]
Withdrawal = Annotated[
    Annotated[File, _loaded("withdrawal", load_withdrawal), Tag("<file>")]
    | Annotated[
        tuple[LapseRate, ...],
        Field(min_length=1, max_length=MOST_YEARS),
        BeforeValidator(as_list),
        Tag("<figures>"),
    ],
    Discriminator(file_or_figures),
]
PlanName = Annotated[str, AfterValidator(_known_plan)]
PlanNames = Annotated[tuple[PlanName, ...], Field(min_length=1), BeforeValidator(as_list)]
