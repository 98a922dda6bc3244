"""Finds the rates among the rows of a user's own table, whichever way it is laid out."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from model_office.errors import InputError
from model_office.inputs.reader import quoted
from model_office.inputs.tables.blocks import Kind
from model_office.inputs.tables.headings import KEYS, RateColumn, Role, column, content_named
from model_office.rates import OLDEST_AGE

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells."""
Place = tuple[tuple[str, ...], tuple[int, ...]]
"""The axes of a rate, and where it lies on each."""


@dataclass(frozen=True)
class Cell:
    """A rate as typed, and its place in the table."""

    row: int
    heading: str
    text: str
    part: str
    axes: tuple[str, ...]
    key: tuple[int, ...]


@dataclass
class RateSection:
    """A row of headings and the rows under it."""

    columns: list[RateColumn]
    rows: list[Row] = field(default_factory=list)

    def having(self, *roles: Role) -> list[RateColumn]:
        return [found for role in roles for found in self._by_role[role]]

    def with_figures(self, *roles: Role) -> list[RateColumn]:
        return [
            found
            for found in self.having(*roles)
            if any(re.match(r"\W*\d", cells[found.index]) for _, cells in self.rows)
        ]

    @cached_property
    def _by_role(self) -> dict[Role, list[RateColumn]]:
        return {role: [found for found in self.columns if found.role is role] for role in Role}

    @cached_property
    def first_duration(self) -> int:
        """Whether the select columns count from 0 or from 1."""
        return min(1, *(found.duration for found in self.having(Role.SELECT)))

    @cached_property
    def rows_are_attained_ages(self) -> bool:
        """Whether a wide table has q[x-t]+t along each row, in place of the usual q[x]+t."""
        is_marked = any(found.by_attained_age for found in self.columns)
        return is_marked or not self.having(Role.ISSUE_AGE, Role.AGE)

    def text(self, cells: list[str], *roles: Role) -> str:
        """A row's entry in the first column that has one of the roles."""
        return next((cells[found.index] for found in self.having(*roles)), "")


def split(rows: list[list[str]], name: str) -> tuple[list[list[str]], list[RateSection]]:
    """The lines above the first headings, and the sections below."""
    titles: list[list[str]] = []
    sections: list[RateSection] = []
    for number, row in enumerate(rows, 1):
        cells = [cell.strip() for cell in row]
        if not (filled := [cell for cell in cells if cell]):
            continue
        if len(filled) > 1 and not filled[0][0].isdigit() and (found := _headings(cells)):
            if sections and not sections[-1].rows:  # It was a title that spoke of ages.
                titles.append([unused.heading for unused in sections.pop().columns])
            sections.append(found)
        elif not sections:
            titles.append(filled)
        elif not _is_prose(filled):
            width = sections[-1].columns[-1].index + 1
            sections[-1].rows.append((number, cells + [""] * (width - len(cells))))
    if not sections:
        raise InputError(
            f'{name} has no row of headings. Head the columns "age" and "rate" for mortality, '
            'or "policy_year" and "rate" for withdrawal.'
        )
    return titles, sections


def _is_prose(filled: list[str]) -> bool:
    """A line of words, such as a source, where a row of rates would start with a number."""
    return len(filled) == 1 and bool(re.match(r"\W*[^\W\d]{3}", filled[0]))


def _headings(cells: list[str]) -> RateSection | None:
    section = RateSection([column(index, cell) for index, cell in enumerate(cells) if cell])
    first = section.columns[0].heading
    is_label = first.endswith(":") or first.startswith("#")
    has_rates = any(re.match(r"\d*[.,]\d*[1-9]", cell) for cell in cells)
    return section if section.having(*KEYS) and not is_label and not has_rates else None


def rate_columns(section: RateSection, name: str, kind: Kind) -> list[RateColumn]:
    for role in KEYS:
        if len(twins := section.having(role)) > 1:
            raise InputError(
                f"{name} has both {quoted(twins[0].heading)} and {quoted(twins[1].heading)}. "
                "Keep one such column, with all the rates beside it."
            )
    if section.having(Role.SELECT):
        _check_wide(section, name)
        return section.having(Role.SELECT, Role.ULTIMATE)
    columns = section.having(Role.RATE, Role.ULTIMATE) or section.with_figures(Role.OTHER)
    if not columns:
        found = ", ".join(quoted(other.heading) for other in section.having(Role.LIFE_FUNCTION))
        instead = f", only {found}" if found else ""
        raise InputError(f'{name} has no column of rates{instead}. Add one headed "rate".')
    return [found for found in columns if content_named(found.heading) in ("", kind)] or columns


def _check_wide(section: RateSection, name: str) -> None:
    if not section.having(Role.ISSUE_AGE, Role.AGE, Role.ATTAINED_AGE):
        raise InputError(f"{name} has its years across the top. Put them down a column.")
    # To pass over such a column could shorten the select period unseen.
    if unknown := section.with_figures(Role.RATE, Role.OTHER):
        raise InputError(
            f"{name}: the column {quoted(unknown[0].heading)} has no place in a select table. "
            'Head it with a policy year or "ultimate", or remove it.'
        )


def _refuse_strays(section: RateSection, cells: list[str], numbers: Mapping[str, float]) -> None:
    """A figure left of every heading is a row number. Elsewhere it needs a heading."""
    headed = {found.index for found in section.columns}
    for index in range(section.columns[0].index, len(cells)):
        if index not in headed and cells[index] in numbers:
            raise InputError(
                f"{quoted(cells[index])} has no heading above it. Give it one, or remove it; "
                "a decimal comma may have split a rate in two."
            )


def cells_of(
    section: RateSection, columns: list[RateColumn], row: Row, numbers: Mapping[str, float]
) -> Iterator[Cell]:
    """The rates of one row. A fault is raised without its row's number."""
    number, cells = row
    _refuse_strays(section, cells, numbers)
    is_wide = bool(section.having(Role.SELECT))
    group = " ".join(cells[found.index] for found in section.having(Role.GROUP))
    keys = _Keys(section, cells, numbers)
    for found in columns:
        text = cells[found.index]
        if not text or (is_wide and text in ("-", "–")):
            if len(columns) == 1 and not is_wide:
                raise InputError(f"{quoted(found.heading)} is empty. Give a rate.")
            continue
        part = group if is_wide or len(columns) == 1 else f"{group} {found.heading}".strip()
        for axes, key in keys.places(found):
            yield Cell(number, found.heading, text, part, axes, key)


@dataclass(frozen=True)
class _Keys:
    """The ages and policy years that one row names."""

    section: RateSection
    cells: list[str]
    numbers: Mapping[str, float]

    def places(self, found: RateColumn) -> list[Place]:
        section = self.section
        if section.having(Role.SELECT):
            return [self._wide(found)]
        if not section.having(Role.DURATION):
            return [(("age",), (self._whole(Role.ATTAINED_AGE, Role.AGE, Role.ISSUE_AGE),))]
        if not section.having(Role.ISSUE_AGE, Role.AGE, Role.ATTAINED_AGE):
            return [(("duration",), (year,)) for year in self._years()]
        duration = section.text(self.cells, Role.DURATION)
        if not duration or column(0, duration).role is Role.ULTIMATE:
            return [(("age",), (self._whole(Role.ATTAINED_AGE, Role.AGE, Role.ISSUE_AGE),))]
        if not section.having(Role.ISSUE_AGE, Role.AGE):
            raise InputError('select rates need a column headed "issue_age".')
        return [(("age", "duration"), (self._age, self._whole(Role.DURATION)))]

    def _wide(self, found: RateColumn) -> Place:
        section = self.section
        if found.role is Role.SELECT:
            years_ago = found.duration - section.first_duration
            issue_age = self._age - (years_ago if section.rows_are_attained_ages else 0)
            return ("age", "duration"), (issue_age, found.duration)
        if section.having(Role.ATTAINED_AGE) or section.rows_are_attained_ages:
            return ("age",), (self._whole(Role.ATTAINED_AGE, *KEYS),)
        return ("age",), (self._age + len(section.having(Role.SELECT)),)

    @cached_property
    def _age(self) -> int:
        return self._whole(*KEYS)

    def _years(self) -> range:
        text = self.section.text(self.cells, Role.DURATION)
        span = re.fullmatch(r"(\d{1,3})\s*(?:-|–|to)\s*(\d{1,3})", text)
        if span and int(span[1]) <= int(span[2]) <= OLDEST_AGE:
            return range(int(span[1]), int(span[2]) + 1)
        year = self._whole(Role.DURATION)
        return range(year, year + 1)

    def _whole(self, *roles: Role) -> int:
        found = self.section.having(*roles)[0]
        text = self.cells[found.index]
        digits = re.fullmatch(r"(?i)(\d{1,3})\s*(\+|(and|&) (over|later|above|up))?", text)
        value = float(digits[1]) if digits else self.numbers.get(text, -1.0)
        if not (value.is_integer() and 0 <= value <= OLDEST_AGE):
            raise InputError(
                f"{quoted(found.heading)} is {quoted(text) if text else 'empty'}. "
                f"It must be a whole number from 0 to {OLDEST_AGE}."
            )
        return int(value)
