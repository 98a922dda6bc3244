"""The bundled families of mortality tables, which give each life its own."""

import re
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from model_office.inputs.bundled import ASSUMPTIONS
from model_office.inputs.tables import read_bundled
from model_office.inputs.tables.bundled_table import bundled_file
from model_office.inputs.valuation_law import rows_of, standards
from model_office.model_points import Life
from model_office.rates import MortalityTable

IMPROVING, SCALE, BASE_YEAR = "2012-iar", "scale-g2", 2012
"""The family whose rates fall with the calendar year, the scale by which, and from when."""
_LABELS = {"1983-a": "1983 Table a", "annuity-2000": "Annuity 2000"}
_FOLDER = ASSUMPTIONS / "mortality" / "families"


class Member(NamedTuple):
    family: str
    sex: str
    smoker: str
    risk_class: str
    age_basis: str
    soa_table: int

    @property
    def name(self) -> str:
        return "-".join(filter(None, self[:-1])).replace("_", "-")


@cache
def family_members() -> list[Member]:
    return [
        Member._make([*(row[key] for key in Member._fields[:-1]), int(row["soa_table"])])
        for row in rows_of("families.csv")
    ]


def family_names() -> list[str]:
    return sorted({member.family for member in family_members()} - {SCALE})


def family_label(family: str) -> str:
    return _LABELS.get(family) or family.replace("-", " ").upper()


def is_for_annuities(family: str) -> bool:
    return family in standards() and standards()[family].kind == "annuity_mortality"


def member_of(table: MortalityTable) -> Member | None:
    """By its number at the Society of Actuaries, under whatever name it was loaded."""
    number = re.search(r"(?:Society of Actuaries|SOA) table (\d+)", table.source)
    return next(
        (one for one in family_members() if number and one.soa_table == int(number[1])), None
    )


def table_for(
    family: str, life: Life, age: int, age_basis: str, *, select: bool, preferred: bool
) -> MortalityTable:
    """The most particular table that the family has for this life, at this issue age."""
    age_basis = "nearest" if is_for_annuities(family) else age_basis  # they have no other
    members = _members(family, age_basis, life["sex"])
    # Smokers have no super preferred class.
    classes = (life["risk_class"], life["risk_class"].removeprefix("super_")) if preferred else ()
    for key in ((life["smoker"], risk_class) for risk_class in (*classes, "")):
        if key in members and age >= (table := _table(members[key], select)).first_age:
            return table
    return _table(members["composite", ""], select)


@cache
def _members(family: str, age_basis: str, sex: str) -> dict[tuple[str, str], Member]:
    return {
        (member.smoker, member.risk_class): member
        for member in family_members()
        if (member.family, member.age_basis) == (family, age_basis)
        and member.sex in (sex, "unisex")
    }


@cache
def improved(table: MortalityTable, sex: str, issue_year: int) -> MortalityTable:
    """The 2012 table for one year's issues. Each rate is rounded, from the 2012 rate each time."""
    (scale,) = bundled_file(_FOLDER / f"{SCALE}-{sex}-composite-nearest.csv").blocks
    ages = np.arange(table.last_age + 1)
    yearly = np.array([scale.rates.get((age,), 0) for age in ages.tolist()])
    attained_age = np.minimum(ages[:, None] + ages, table.last_age)
    years_on = np.maximum(issue_year + ages - BASE_YEAR, 0)
    rates = table.ultimate[attained_age] * (1 - yearly[attained_age]) ** years_on
    return replace(table, select=np.floor(np.round(rates * 1e6, 6) + 0.5) / 1e6)


@cache
def _table(member: Member, select: bool) -> MortalityTable:
    table = read_bundled(_FOLDER / f"{member.name}.csv")
    words = [family_label(member.family), member.sex.removesuffix("unisex")]
    words += [member.smoker.removesuffix("composite"), member.risk_class.replace("_", " ")]
    words += [("select" if select else "ultimate") if table.select.size else ""]
    name = " ".join(filter(None, [*words, "ALB" if member.age_basis == "last" else "ANB"]))
    return replace(table, name=name, select=table.select if select else table.select[:0, :0])
