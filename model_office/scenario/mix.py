"""The mix of a scenario, in each form that it may take, and written back as plain data."""

from contextlib import suppress
from typing import Any

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from model_office.errors import Faults, InputError
from model_office.inputs.in_force.settings import InForce, mapping_key
from model_office.inputs.source import Source
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.names import plain
from model_office.scenario.checking import explain
from model_office.scenario.document import LATEST, MIX, Document
from model_office.scenario.fields import Age, Amount, Size
from model_office.scenario.keys import Key
from model_office.scenario.lives import LifeKeys
from model_office.scenario.references import Library


class Row(LifeKeys):
    plan: str = Field(description="A plan of the scenario.")
    issue_age: Age = Field(description="The age at issue.")
    amount: Amount = Field(description="Dollars in force at the end of the year of issue.")
    average_size: Size | None = Field(None, description="Dollars a policy, for fees and bands.")
    gross_premium: Size | None = Field(
        None, description="Dollars a year for the whole amount, in place of the plan's scale."
    )


def load_mix(document: Document, library: Library) -> ModelPoints | None:
    issues = document.content.get("issues")
    given = issues.get("mix") if isinstance(issues, dict) else None
    if given is None or is_latest(given):  # which needs the whole scenario: see `latest_mix`
        return None
    if isinstance(given, str) or (isinstance(given, dict) and isinstance(given.get("file"), str)):
        return _from_file(given, document, library)
    rows = _from_rows(given, document) if isinstance(given, list) else _from_table(given, document)
    faults = Faults()
    plans, codes = {}, _codes(document)["plan"] if "in_force" in document.content else {}
    for key, row in rows:
        if row.plan not in plans:
            with faults.gathering(document.where(key)):
                plans[row.plan] = library.position_of(codes.get(row.plan, row.plan))
    spellings: dict[int, str] = {}
    for name, position in () if isinstance(given, list) else plans.items():
        if (first := spellings.setdefault(position, name)) != name:
            faults.add(f'{document.where(MIX)}: "{first}" and "{name}" are one plan. Keep one.')
    faults.raise_any()
    if not any(row.amount for _, row in rows):
        raise InputError(
            f"{document.where(MIX)}: the mix is empty. Give an amount for at least one plan "
            "and age, like { whole_life = { 30 = 1_000_000 } }."
        )
    return ModelPoints(
        plan=np.array([plans[row.plan] for _, row in rows]),
        issue_age=np.array([row.issue_age for _, row in rows]),
        amount=np.array([row.amount for _, row in rows]),
        average_size=np.array([row.average_size or np.nan for _, row in rows]),
        gross_premium=np.array([row.gross_premium or np.nan for _, row in rows])
        if any(row.gross_premium for _, row in rows)
        else None,
        **{
            name: np.array([attribute.place_of(row.life.get(name, "")) or 0 for _, row in rows])
            for name, attribute in ATTRIBUTES.items()
            if any(getattr(row, name) for _, row in rows)
        },
    )


def is_latest(given: object) -> bool:
    return isinstance(given, str) and plain(given) == LATEST


def _codes(document: Document) -> dict[str, dict[str, Any]]:
    """The extract's mappings, by column. Any fault in them is reported with the other keys."""
    keys = InForce()
    with suppress(ValidationError):
        keys = InForce.model_validate(document.content.get("in_force", {}))
    return {name: getattr(keys, mapping_key(name)) for name in ("plan", *ATTRIBUTES)}


def _from_file(given: str | dict[str, Any], document: Document, library: Library) -> ModelPoints:
    from model_office.inputs.mix import read_mix

    try:
        source = Source.model_validate({"file": given} if isinstance(given, str) else given)
    except ValidationError as error:
        raise explain(error, Source, document, MIX) from None
    mix = read_mix(source, library.plans, _codes(document))
    library.notices += mix.notices
    library.records[mix.name] = mix.record
    return mix.points


def _from_rows(given: list[Any], document: Document) -> list[tuple[Key, Row]]:
    try:
        rows = TypeAdapter(list[Row]).validate_python(given)
    except ValidationError as error:
        raise explain(error, Row, document, MIX) from None
    return [((*MIX, place, "plan"), row) for place, row in enumerate(rows)]


def _from_table(given: Any, document: Document) -> list[tuple[Key, Row]]:
    if not isinstance(given, dict) or not all(isinstance(ages, dict) for ages in given.values()):
        raise InputError(
            f"{document.where(MIX)}: give amounts by plan and age, like "
            "{ whole_life = { 30 = 1_000_000 } }, or the name of a file."
        )
    rows = []
    faults = Faults()
    spellings: dict[str, str] = {}
    for plan, amounts in given.items():
        if (first := spellings.setdefault(plain(plan), plan)) != plan:
            faults.add(
                f'{document.where((*MIX, plan))}: "{first}" and "{plan}" are one plan. '
                "Give all its amounts under one spelling."
            )
        for age, amount in amounts.items():
            try:
                rows.append(((*MIX, plan), Row(plan=plan, issue_age=age, amount=amount)))
            except ValidationError as error:
                with faults.gathering():
                    raise explain(error, Row, document, (*MIX, plan, age)) from None
    faults.raise_any()
    return rows


def mix_as_rows(mix: ModelPoints, plans: list[str]) -> list[dict[str, Any]]:
    """Each as a scenario would give it, without its defaults."""
    lives = mix.lives()
    return [
        {"plan": plans[mix.plan[row]], "issue_age": int(mix.issue_age[row])}
        | {"amount": int(amount) if amount.is_integer() else amount}
        | {name: str(words[row]) for name, words in lives.items() if mix.column(name)[row]}
        | ({"average_size": size} if size > 0 else {})
        | ({"gross_premium": premium} if premium > 0 else {})
        for row, (amount, size, premium) in enumerate(
            zip(
                mix.amount.tolist(),
                mix.average_size.tolist(),
                mix.gross_premium.tolist(),
                strict=True,
            )
        )
    ]


def mix_as_data(
    mix: ModelPoints, plans: list[str]
) -> dict[str, dict[str, float]] | list[dict[str, Any]]:
    """By plan and age where that loses nothing, and otherwise as rows."""
    table: dict[str, dict[str, float]] = {}
    for row in (rows := mix_as_rows(mix, plans)):
        table.setdefault(row["plan"], {})[str(row["issue_age"])] = row["amount"]
    is_plain = all(len(row) == 3 for row in rows) and sum(map(len, table.values())) == len(rows)
    return table if is_plain else rows
