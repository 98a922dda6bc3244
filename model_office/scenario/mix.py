"""The mix of a scenario, in each form that it may take, and written back as plain data."""

from typing import Any

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from model_office.errors import Faults, InputError
from model_office.inputs.source import Section, Source
from model_office.policies import Mix
from model_office.scenario.checking import explain
from model_office.scenario.document import MIX, Document
from model_office.scenario.fields import Age, Amount, Sex, Size
from model_office.scenario.keys import Key
from model_office.scenario.references import Library


class Row(Section):
    plan: str = Field(description="A plan of the scenario.")
    issue_age: Age = Field(description="The age at issue.")
    amount: Amount = Field(description="Dollars in force at the end of the year of issue.")
    sex: Sex = Field("male", description="For rules and tables that differ by sex.")
    average_size: Size | None = Field(None, description="Dollars a policy, for fees and bands.")


def load_mix(document: Document, library: Library) -> Mix | None:
    issues = document.content.get("issues")
    given = issues.get("mix") if isinstance(issues, dict) else None
    if given is None:
        return None
    if isinstance(given, str) or (isinstance(given, dict) and isinstance(given.get("file"), str)):
        return _from_file(given, document, library)
    rows = _from_rows(given, document) if isinstance(given, list) else _from_table(given, document)
    faults = Faults()
    plans = {}
    for key, row in rows:
        if row.plan not in plans:
            with faults.gathering(document.where(key)):
                plans[row.plan] = library.position_of(row.plan)
    faults.raise_any()
    if not any(row.amount for _, row in rows):
        raise InputError(
            f"{document.where(MIX)}: the mix is empty. Give an amount for at least one plan "
            "and age, like { whole_life = { 30 = 1_000_000 } }."
        )
    return Mix(
        plan=np.array([plans[row.plan] for _, row in rows]),
        issue_age=np.array([row.issue_age for _, row in rows]),
        female=np.array([row.sex == "female" for _, row in rows]),
        amount=np.array([row.amount for _, row in rows]),
        average_size=np.array([row.average_size or np.nan for _, row in rows]),
    )


def _from_file(given: str | dict[str, Any], document: Document, library: Library) -> Mix:
    from model_office.inputs.mix import read_mix

    try:
        source = Source.model_validate({"file": given} if isinstance(given, str) else given)
    except ValidationError as error:
        raise explain(error, Source, document, MIX) from None
    return read_mix(source, library.plans, library.notices)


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
    for plan, amounts in given.items():
        for age, amount in amounts.items():
            try:
                rows.append(((*MIX, plan), Row(plan=plan, issue_age=age, amount=amount)))
            except ValidationError as error:
                with faults.gathering():
                    raise explain(error, Row, document, (*MIX, plan, age)) from None
    faults.raise_any()
    return rows


def mix_as_data(mix: Mix, plans: list[str]) -> dict[str, dict[str, float]] | list[dict[str, Any]]:
    """The mix as a scenario would give it: by plan and age where that loses nothing."""
    table: dict[str, dict[str, float]] = {}
    rows = []
    columns = (mix.plan, mix.issue_age, mix.female, mix.amount, mix.average_size)
    for plan, age, female, amount, size in zip(*(c.tolist() for c in columns), strict=True):
        dollars = int(amount) if amount.is_integer() else amount
        table.setdefault(plans[plan], {})[str(age)] = dollars
        row = {"plan": plans[plan], "issue_age": age, "amount": dollars}
        rows.append(
            row
            | ({"sex": "female"} if female else {})
            | ({"average_size": size} if size > 0 else {})
        )
    is_plain = all(len(row) == 3 for row in rows) and sum(map(len, table.values())) == len(rows)
    return table if is_plain else rows
