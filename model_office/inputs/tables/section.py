"""Finds the rates under one header of a user's own table, and the place of each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.errors import InputError
from model_office.inputs.reader import Field, quoted
from model_office.inputs.reader.cells import is_figure
from model_office.inputs.reader.table import InputTable
from model_office.inputs.reader.units import per_in
from model_office.inputs.reader.vocabulary import OPEN_ENDED
from model_office.inputs.source import Source
from model_office.inputs.tables.blocks import Kind
from model_office.inputs.tables.headings import (
    AGES,
    NO_KEY,
    ULTIMATE_YEARS,
    RateColumn,
    Role,
    content_named,
    other_sense_in,
    rate_column,
)
from model_office.names import plain
from model_office.notices import Cure, assumed, for_the_record
from model_office.rates import OLDEST_AGE

Place = tuple[tuple[str, ...], tuple[int, ...]]
"""The axes of a rate, and where it lies on each."""


@dataclass(frozen=True)
class TypedRate:
    figure: float
    is_percentage: bool
    column: str
    index: int
    section: "RateSection"


class RateSection:
    def __init__(self, table: InputTable, kind: Kind, source: Source) -> None:
        self.table, self._has_unit, wanted = table, source.per is not None, source.part
        years = table.first_cells(table.positions["year"]) if "year" in table else []
        if any(re.fullmatch(r"\d{4}\b.*", year) for year in years):
            if len(table.positions) == 1:
                raise table.heading_fault("these are calendar years. Give ages or policy years.")
            table.take(table.positions.pop("year"), Field("text"), "calendar_year")
        elif "year" in table and "policy_year" not in table:
            table.take(table.positions.pop("year"), table.fields["year"], "policy_year")
        table.positions.pop("year", None)
        self._columns = [self._column(at) for at in table.others]
        self._select = self._having(Role.SELECT)
        self.rates = self._wide_columns() if self._select else self._rate_columns(kind, wanted)
        self._check_sense()
        blank = np.nan if len(self.rates) > 1 or self._select else None
        for one in self.rates:
            table.take(
                one.position,
                Field("rate", blank=blank, least=-np.inf),
                "rate" if blank is None else "",
            )
        self._groups = [table.take(one.position, Field("text")) for one in self._having(Role.GROUP)]
        self._groups += ["calendar_year"] if "calendar_year" in table else []
        self.rows = table.whole().with_ages_filled(["issue_age", "age"], ["policy_year"])

    def _column(self, position: int) -> RateColumn:
        """A column headed "smoker" holds codes or rates."""
        found = rate_column(position, self.table.heading(position))
        has_rates = any(is_figure(c) and not c.isdigit() for c in self.table.first_cells(position))
        return replace(found, role=Role.CLASS) if found.role is Role.GROUP and has_rates else found

    def _having(self, *roles: Role) -> list[RateColumn]:
        return [one for one in self._columns if one.role in roles]

    def _wide_columns(self) -> list[RateColumn]:
        if not any(age in self.table for age in AGES):
            raise self.table.heading_fault(
                "with policy years across, the first column must be an age."
            )
        # To pass over such a column could shorten the select period unseen.
        for one in self._having(Role.RATE, Role.CLASS, Role.NAMED, Role.COUNT, Role.OTHER):
            if self.table.has_figures(one.position):
                raise self.table.heading_fault(
                    f"the column {quoted(one.heading.text)} has no place in a select table. "
                    'Head it with a policy year or "ultimate", or remove it.'
                )
        return self._having(Role.SELECT, Role.ULTIMATE)

    def _rate_columns(self, kind: Kind, wanted: int | str | None) -> list[RateColumn]:
        table = self.table
        with_figures = [one for one in self._columns if table.has_figures(one.position)]
        rates = [
            one
            for one in self._columns
            if one.role in (Role.RATE, Role.ULTIMATE)
            or (
                one.role in (Role.COUNT, Role.CLASS)
                and one in with_figures
                and not self._is_count(one)
            )
        ]
        named = [one for one in with_figures if plain(one.heading.full) == plain(str(wanted))]
        if rates := rates + [one for one in named if one.role in (Role.NAMED, Role.OTHER)]:
            return [one for one in rates if content_named(one.heading.full) in ("", kind)] or rates
        listed = ", ".join(quoted(one.heading.full) for one in with_figures)
        if with_figures and all(
            one.role is Role.NAMED and not self._is_count(one) for one in with_figures
        ):
            table.say(
                assumed(
                    "unnamed_rates", f"The figures under {listed} are taken as rates of {kind}."
                )
            )
            return with_figures
        cure = 'Head the rates "rate", or name their column with `part`.'
        if self._having(Role.SURVIVAL):
            cure = 'Give the share that leaves in each year, not that which stays, headed "rate".'
        elif self._having(Role.EXPOSURE, Role.COUNT):
            cure = (
                "Numbers of lives or an exposure are not rates: divide them, in a column "
                'headed "rate".'
            )
        raise InputError(
            f"{table.name} has no column of rates{f', only {listed}' if listed else ''}. {cure}"
        )

    def _is_count(self, column: RateColumn) -> bool:
        text = column.heading.full
        cells = self.table.first_cells(column.position)
        if per_in(text) or any("%" in cell for cell in cells):
            return False
        are_whole = not any(re.search(r"[.,]\d*[1-9]", re.sub(r",\d{3}\b", "", c)) for c in cells)
        is_many = any(re.match(r"\W?[1-9]", cell) and cell != "1" for cell in cells)
        is_plural = re.search(r"(?i)number|count|(deaths|lapses|claims|ons|als|ders|cies)\b", text)
        has_unit = self._has_unit or any(map(per_in, self.table.titles))
        is_beside_exposure = column.role is Role.COUNT and self._having(Role.EXPOSURE)
        is_tally = are_whole or (is_many and re.search(r"(?i)actual|expected|number", text))
        return bool(is_beside_exposure or (is_plural and is_tally and not has_unit))

    def _check_sense(self) -> None:
        table = self.table
        for at in [*(one.position for one in self.rates), *table.positions.values()]:
            table.refuse_short_period(at, ": from a monthly rate r, that is 1 - (1 - r)^12")
        is_named = all(content_named(one.heading.full) for one in self.rates)
        # A title with a comma in it may pass for the heading of a group.
        titles = [one.heading.above for one in self.rates] + [
            title for title in table.titles if not is_named or "cumulative" in title.lower()
        ]
        if title := next(filter(other_sense_in, titles), None):
            raise InputError(
                f"{table.name}: the title {quoted(title)} speaks of other rates than the chance of "
                'leaving in each year. If they are that, head them "qx" or "lapse rate".'
            )

    def typed_rates(self) -> Iterator[tuple[str, Place, TypedRate]]:
        """Each with the part of the file that it belongs to."""
        table, rows = self.table, self.rows
        names = {at: name for name, at in table.positions.items()}
        figures = {one: rows.read(names[one.position]) for one in self.rates}
        keys = {age: self._ages(age) for age in AGES if age in table}
        years = rows.read("policy_year") if "policy_year" in table else None
        rows.raise_faults()
        if years is not None and not keys and years[-1] == ULTIMATE_YEARS and len(years) > 1:
            years = np.append(years[:-1], 1001 * (years[-2] % 1000 + 1))
        groups = [" ".join(texts) for texts in zip(*map(rows.texts, self._groups), strict=True)]
        is_paired = years is not None and bool(keys) and self._is_select_beside_ultimate()
        by_attained_age = bool(self._select) and self._rows_are_attained_ages(figures)
        for one, values in figures.items():
            name, is_given = names[one.position], ~np.isnan(values)
            percentages = np.broadcast_to(rows.percentages(name), len(rows))
            label = "" if is_paired else one.heading.full
            if len(self.rates) == 1 and one.role not in (Role.CLASS, Role.NAMED, Role.OTHER):
                label = ""
            elif self._select:
                label = one.heading.above if self._groups_of_columns() > 1 else ""
            for index in map(int, np.flatnonzero(is_given)):
                rate = TypedRate(float(values[index]), bool(percentages[index]), name, index, self)
                ages = {age: int(column[index]) for age, column in keys.items()}
                if self._select:
                    places = [self._wide_place(one, ages, by_attained_age)]
                else:
                    year = None if years is None else int(years[index])
                    places = _long_places(ages, year, is_paired and one.role is Role.ULTIMATE)
                for place in places:
                    if NO_KEY in place[1] or max(place[1]) > OLDEST_AGE:
                        rows.mark(
                            np.arange(len(rows)) == index,
                            name,
                            "has no age or policy year of its own. Fill it in.",
                        )
                        rows.raise_faults()
                    yield f"{groups[index] if groups else ''} {label}".strip(), place, rate

    def _groups_of_columns(self) -> int:
        """More than one where select tables stand side by side."""
        return [one.duration for one in self._select].count(self._select[0].duration)

    def _is_select_beside_ultimate(self) -> bool:
        if [one.role for one in self.rates] not in (
            [Role.RATE, Role.ULTIMATE],
            [Role.ULTIMATE, Role.RATE],
        ):
            return False
        select, ultimate = sorted(self.rates, key=lambda one: one.role is Role.ULTIMATE)
        fact = (
            f"The select rates are those under {quoted(select.heading.full)}, and "
            f"{quoted(ultimate.heading.full)} gives those that follow them."
        )
        self.table.say(for_the_record("select_and_ultimate", fact))
        return True

    def _ages(self, name: str) -> Integers:
        """In a life table, 40-41 is the year of age 40."""
        codes = self.rows.read(name)
        first, last = np.divmod(codes, 1000)
        is_group: Flags = (codes >= 0) & (last > first + 1) & (last != OPEN_ENDED)
        reason = "is a group of ages. Rates are never interpolated: give one for every age."
        self.rows.mark(is_group, name, reason)
        self.rows.mark(first > OLDEST_AGE, name, self.table.fields[name].fault)
        return np.where(codes < 0, NO_KEY, first)

    def _wide_place(self, column: RateColumn, ages: dict[str, int], by_attained_age: bool) -> Place:
        age = next(iter(ages.values()))
        if column.role is Role.SELECT:
            years_ago = column.duration - min(1, *(one.duration for one in self._select))
            if by_attained_age and age != NO_KEY:
                age -= years_ago
            return ("age", "duration"), (age, column.duration)
        period = len({one.duration for one in self._select})
        following = age if by_attained_age or age == NO_KEY else age + period
        return ("age",), (ages.get("attained_age", following),)

    def _rows_are_attained_ages(self, figures: dict[RateColumn, Floats]) -> bool:
        """Whether a wide table has q[x-t]+t along each row, in place of the usual q[x]+t."""
        table, ultimate = self.table, self._having(Role.ULTIMATE)
        marks = {one.by_attained_age for one in self._select} - {None}
        if "attained_age" in table or True in marks:
            return True in marks or not ("issue_age" in table or "age" in table)
        first, last = (
            figures[pick(self._select, key=lambda one: one.duration)] for pick in (min, max)
        )
        if "age" in table and not marks and "[" not in table.heading("age").text:
            said = " ".join([*table.titles, table.heading("age").above]).lower()
            # By attained age, the youngest row can have no later duration.
            if ("attained" in said) != ("issue" in said) or np.isnan(last[0] - first[0]) > np.isnan(
                first[0]
            ):
                return "issue" not in said
            steps = _median_ratio(figures[ultimate[0]], first) if ultimate else np.inf
            if not steps > min(1 + 0.75 * len(self._select), 5):
                raise table.heading_fault(
                    f"{quoted(table.heading('age').text)} could be either age. Head it "
                    "issue_age if each "
                    "row follows one life from issue, or attained_age if each row holds "
                    "the rates at one age."
                )
        if ultimate and _median_ratio(figures[ultimate[0]], last) < 1:
            raise InputError(
                f"{table.name}: the ultimate rates are lower than the last select rates beside "
                'them, so their ages are not clear. Add a column headed "attained_age".'
            )
        if ultimate:
            fact = (
                f"Each ultimate rate is taken as the rate of policy year {len(self._select) + 1} "
                "for its row's issue age."
            )
            cure = Cure('If that is wrong, add a column headed "attained_age"')
            table.say(assumed("ultimate_ages", fact, cure=cure))
        return False


def _median_ratio(upper: Floats, lower: Floats) -> float:
    both = (upper > 0) & (lower > 0)
    return float(np.median(upper[both] / lower[both])) if both.any() else np.nan


def _long_places(ages: dict[str, int], years: int | None, is_ultimate: bool) -> list[Place]:
    first, last = divmod(years, 1000) if years is not None and years >= 0 else (NO_KEY, NO_KEY)
    span = range(first, (first if last == OPEN_ENDED else min(last, OLDEST_AGE + 1)) + 1)
    if not ages:
        return [(("duration",), (year,)) for year in span]
    oldest = next((age for age in reversed(ages.values()) if age != NO_KEY), NO_KEY)
    if years in (None, NO_KEY, ULTIMATE_YEARS) or last == OPEN_ENDED or is_ultimate:
        # Beside a duration, an issue age does not tell the age of an ultimate rate.
        is_clear = years in (None, NO_KEY, ULTIMATE_YEARS) or "attained_age" in ages
        return [(("age",), (oldest if is_clear else NO_KEY,))]
    issue_age = ages.get("issue_age", ages.get("age", NO_KEY))
    return [(("age", "duration"), (issue_age, year)) for year in span]
