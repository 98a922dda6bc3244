"""Makes a mortality table of a file's rates, or says why they are not one."""

import re
from math import log
from statistics import median

import numpy as np

from model_office.arrays import Floats
from model_office.errors import InputError
from model_office.inputs.tables.blocks import Block, RateFile, gaps, listed
from model_office.inputs.tables.parts import TablePart, choose
from model_office.notices import Notice, assumed, for_the_record
from model_office.rates import OLDEST_AGE, MortalityTable

Select = dict[tuple[int, int], float]
"""By issue age and years since issue."""


def mortality_table(file: RateFile, wanted: int | str | None) -> MortalityTable:
    name = file.name
    _refuse_other_measures(file)
    choice = choose(file, wanted)
    part, notices = choice.part, list(choice.notices)
    for block in part.blocks:
        _check_block(name, block)

    select = _select_rates(part)
    by_age = {age: q for (age,), q in part.aggregate.rates.items()} if part.aggregate else {}
    if period := _misplacement(select, by_age):
        by_age = {age + period: q for age, q in by_age.items()}
        fact = (
            f"{name} lists its ultimate rates by issue age, so each is taken as the rate at an "
            f"age {period} years older."
        )
        notices.append(assumed("ultimate_ages", fact))
    if choice.ultimate_only:
        select = {}
    if by_age:
        ultimate = _ended(name, _ultimate_array(name, by_age), notices)
    elif select:
        ultimate = np.full(max(age + year for age, year in select) + 1, np.nan)
    else:
        raise InputError(f"{name} has select rates only, and no ultimate rates. Leave out `part`.")

    select_array = _select_array(name, select, len(ultimate), has_ultimate=bool(by_age))
    notices += _cautions(name, ultimate, select_array)
    table = MortalityTable(name, choice.source, ultimate, select_array, tuple(notices), file.record)
    _check_complete(table, has_ultimate=bool(by_age))
    return table


def _refuse_other_measures(file: RateFile) -> None:
    """Refusals that no choice of part would correct."""
    cure = "Use a table with a yearly rate of mortality at every age."
    descriptions = [block.description for block in file.blocks]
    if all(re.search(r"(?i)\bmonthly\b.{0,30}\brates\b", text) for text in descriptions):
        raise InputError(f"{file.name} holds monthly rates. {cure}")
    figures = list(file.blocks[0].rates.values())
    if figures[0] == max(figures) and median(figures) > 1:
        raise InputError(f"{file.name} holds numbers living (lx), not rates. {cure}")
    if "abridged" in file.source.lower() and any(gaps(block.along()) for block in file.blocks):
        raise InputError(f"{file.name} is abridged: its rates span several years of age. {cure}")


def _check_block(name: str, block: Block) -> None:
    if block.axes == ("duration",):
        raise InputError(
            f"{name} goes by policy year alone, like a withdrawal table. "
            "A mortality table needs a column of ages."
        )
    if block.axes not in (("age",), ("age", "duration")):
        raise InputError(
            f"{name} goes by {' and '.join(block.axes)}. "
            "Use a table by age, or by issue age and policy year."
        )
    if not all(0 <= one <= OLDEST_AGE for one in set().union(*block.rates)):
        raise InputError(f"{name}: ages and durations must lie between 0 and {OLDEST_AGE}.")
    for key, rate in block.rates.items():
        if not 0 <= rate <= 1:
            raise InputError(f"{name}: the rate at age {key[0]} is {rate:g}. It must be 0 to 1.")


def _select_rates(part: TablePart) -> Select:
    select: Select = {}
    for block in part.select:
        first_duration = min(block.along(1)[0], 1)
        by_attained_age = "q[x-t]+t" in block.description
        for (age, duration), rate in block.rates.items():
            year = duration - first_duration
            issue_age = age - year if by_attained_age else age
            if issue_age >= 0:
                select[issue_age, year] = rate
    return select


def _misplacement(select: Select, by_age: dict[int, float]) -> int:
    """The select period, where the ultimate rates are plainly listed by issue age; otherwise 0."""
    if set(by_age) != {age for age, _ in select}:
        return 0
    last_year = max(year for _, year in select)

    def misfit(shift: int) -> float:
        """How far the last select rates lie from the ultimate ones at the same attained age."""
        pairs = ((select.get((x, last_year)), by_age.get(x + last_year - shift)) for x in by_age)
        distances = [abs(log(rate / ultimate)) for rate, ultimate in pairs if rate and ultimate]
        return median(distances) if distances else np.inf

    return last_year + 1 if misfit(last_year + 1) < 0.1 and misfit(0) > 0.3 else 0


def _ultimate_array(name: str, by_age: dict[int, float]) -> Floats:
    if missing := gaps(sorted(by_age)):
        raise InputError(
            f"{name} has no rate at age {listed(missing)}. "
            "Rates are never interpolated: give one for every age."
        )
    rates = np.full(max(by_age) + 1, np.nan)
    rates[list(by_age)] = list(by_age.values())
    return rates


def _ended(name: str, rates: Floats, notices: list[Notice]) -> Floats:
    """The rates up to the age that nobody survives."""
    (certain,) = np.nonzero(rates == 1)
    (positive,) = np.nonzero(rates > 0)
    last_age = len(rates) - 1
    if len(certain):
        last_age = int(certain[0])
    elif len(positive) and rates[positive[-1]] > 0.9:  # Zeros after such a rate are padding.
        last_age = int(positive[-1])
    if (rates[last_age + 1 :] != 1).any():
        fact = (
            f"{name} reaches a rate of {rates[last_age]:g} at age {last_age}, so it ends there "
            "and the figures at later ages are not used."
        )
        notices.append(for_the_record("table_end", fact))
    return rates[: last_age + 1]


def _select_array(name: str, select: Select, ages: int, *, has_ultimate: bool) -> Floats:
    if not select:
        return np.empty((0, 0))
    issue_ages = sorted({age for age, year in select if year == 0 and age < ages})
    cure = ' Set part = "ultimate" to use its ultimate rates alone.' if has_ultimate else ""
    if not issue_ages:
        raise InputError(f"{name} has no select rates for the first policy year.{cure}")
    if missing := gaps(issue_ages):
        raise InputError(
            f"{name} has select rates for some issue ages only, and none for {listed(missing)}. "
            f"Rates are never interpolated.{cure}"
        )
    rates = np.full((issue_ages[-1] + 1, max(year for _, year in select) + 1), np.nan)
    for (age, year), rate in select.items():
        if issue_ages[0] <= age <= issue_ages[-1]:
            rates[age, year] = rate
    # Nobody outlives a rate of 1, whatever pads the row after it.
    rates[np.logical_or.accumulate(rates == 1, axis=1)] = 1.0
    return rates


def _cautions(name: str, ultimate: Floats, select: Floats) -> list[Notice]:
    cautions = []
    last_age = len(ultimate) - 1
    attained_age = np.arange(select.shape[0])[:, None] + np.arange(select.shape[1])
    last_rates = [ultimate[-1]] if ultimate[-1] >= 0 else select[attained_age == last_age]
    if (last_rate := np.fmin.reduce(last_rates, initial=1.0)) < 1:
        fact = (
            f"{name} ends at age {last_age} with a rate of {last_rate:.15g}. "
            "It is closed there with a rate of 1."
        )
        cautions.append(for_the_record("table_end", fact))
    zeros = {*np.flatnonzero(ultimate == 0).tolist(), *attained_age[select == 0].tolist()}
    if ages := sorted(age for age in zeros if age < last_age):
        fact = f"{name} has a rate of 0 at age {listed(ages)}, used as it stands."
        cautions.append(assumed("zero_rate", fact))
    return cautions


def _check_complete(table: MortalityTable, *, has_ultimate: bool) -> None:
    """Whoever can enter the table must find a rate in every later year."""
    rates = table.by_policy_year
    holes = np.argwhere((np.isnan(rates) & ~np.isnan(rates[0])).T)
    if len(holes):
        age, year = holes[0]
        cure = "Fill it in." if has_ultimate else 'Fill it in, or add a column headed "ultimate".'
        raise InputError(
            f"{table.name} has no rate for issue age {age} in policy year {year + 1}, "
            f"at age {age + year}. {cure}"
        )
