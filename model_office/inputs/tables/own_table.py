"""Reads a table of rates that a user laid out. The bundled tables are read in the same way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import median

from model_office.errors import InputError
from model_office.inputs.reader import number, quoted
from model_office.inputs.reader.numbers import not_a_number
from model_office.inputs.reader.totals import disagreement, is_totals_row
from model_office.inputs.tables import layout
from model_office.inputs.tables.blocks import KINDS, Block, Kind, RateFile, raise_first
from model_office.inputs.tables.headings import RateColumn, Role, content_named
from model_office.inputs.tables.layout import Cell, RateSection
from model_office.inputs.tables.scale import SCALES, inferred_scale, scale_named
from model_office.names import plain


def read_own_table(
    rows: list[list[str]], numbers: Mapping[str, float], name: str, kind: Kind, per: int | None
) -> RateFile:
    """`numbers` holds the value of every cell that is a number."""
    titles, sections = layout.split(rows, name)
    labels = {plain(line[0]): " ".join(line[1:]) for line in titles if len(line) > 1}
    title = " ".join(" ".join(line) for line in titles)
    per = per or next((scale for scale in SCALES if numbers.get(labels.get("per", "")) == scale), 0)

    sheet = _Sheet(name, numbers)
    contents = set()
    for section in sections:
        columns = layout.rate_columns(section, name, kind)
        contents |= {content_named(found.heading) for found in columns}
        sheet.read(section, columns)
    raise_first(name, sheet.faults)
    if not sheet.parts:
        raise InputError(f"{name} has headings but no rates. Add a row for each age or year.")
    blocks = [block for part in sheet.parts for block in sheet.blocks(part, per, title)]
    raise_first(name, sheet.faults)

    content = plain(labels.get("content", ""))
    if content not in KINDS:
        content = (contents.pop() if len(contents) == 1 else "") or content_named(title)
    source = labels.get("name", "")
    if origin := labels.get("source"):
        source = f"{source} ({origin})" if source else origin
    return RateFile(name, source, content, tuple(blocks))


@dataclass
class _Sheet:
    """Gathers the rates of each part of a file, and the faults among them."""

    name: str
    numbers: Mapping[str, float]
    parts: dict[str, dict[layout.Place, Cell]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def read(self, section: RateSection, columns: list[RateColumn]) -> None:
        for row in section.rows:
            try:
                if row is section.rows[-1] and is_totals_row(row[1]):
                    self._check_total(section, columns)
                    continue
                for cell in layout.cells_of(section, columns, row, self.numbers):
                    self._add(cell)
            except InputError as error:
                self.faults.append(f"{self.name}, row {row[0]}: {error}")
        is_wide = section.having(Role.SELECT) and section.having(Role.ULTIMATE)
        if is_wide and not section.having(Role.ATTAINED_AGE):
            self._check_ultimate_ages(section)

    def _add(self, cell: Cell) -> None:
        if cell.text not in self.numbers:
            decimal = "." if number(cell.text, ".") is None else ","
            fault = not_a_number(cell.text, decimal)
            raise InputError(f"{quoted(cell.text)} under {quoted(cell.heading)} {fault}")
        first = self.parts.setdefault(cell.part, {}).setdefault((cell.axes, cell.key), cell)
        if first is not cell:
            place = ", ".join(map("{} {}".format, cell.axes, cell.key))
            raise InputError(f"{place} already has a rate, in row {first.row}. Keep only one.")

    def _check_total(self, section: RateSection, columns: list[RateColumn]) -> None:
        for found in columns:
            *above, typed = (cells[found.index] for _, cells in section.rows)
            added = sum(self.numbers.get(text, 0) for text in above)
            if fault := disagreement(self.numbers.get(typed, added), added):
                raise InputError(f"{quoted(typed)} {fault}")

    def _check_ultimate_ages(self, section: RateSection) -> None:
        """With no ages of its own, the ultimate column carries on from the select years."""
        if section.rows_are_attained_ages:
            return
        select, ultimate = section.having(Role.SELECT), section.having(Role.ULTIMATE)[0]
        last = max(select, key=lambda found: found.duration)
        pairs = ((cells[ultimate.index], cells[last.index]) for _, cells in section.rows)
        figures = ((self.numbers.get(one), self.numbers.get(other)) for one, other in pairs)
        ratios = [following / rate for following, rate in figures if following and rate]
        if ratios and median(ratios) < 1:
            self.faults.append(
                f"{self.name}: the ultimate rates are lower than the last select rates beside "
                'them, so their ages are not clear. Add a column headed "attained_age".'
            )
        self.notices.append(
            f"{self.name}: each ultimate rate is taken as the rate of policy year "
            f"{len(select) + 1} for its row's issue age. "
            'If that is wrong, add a column headed "attained_age".'
        )

    def blocks(self, part: str, per: int, title: str) -> list[Block]:
        cells = list(self.parts[part].values())
        notices = list(self.notices)
        # A figure with a percent sign carries its own scale.
        if (bare := [cell for cell in cells if "%" not in cell.text]) and not per:
            named = scale_named(" | ".join({cell.heading for cell in bare})) or scale_named(title)
            per = self._inferred_scale(bare, named)
            if per not in (1, named):
                notices.append(f"{self.name}: its rates are read as {SCALES[per]}.")
        rates: dict[tuple[str, ...], dict[tuple[int, ...], float]] = {}
        for cell in cells:
            rates.setdefault(cell.axes, {})[cell.key] = self._rate(cell, per)
        select_first = sorted(rates, key=len, reverse=True)
        return [Block(part, axes, rates[axes], tuple(notices)) for axes in select_first]

    def _inferred_scale(self, cells: list[Cell], named: int | None) -> int:
        if any(cell.axes == ("duration",) for cell in cells):
            return inferred_scale(self.name, [self.numbers[c.text] for c in cells], None, named)
        cells = sorted(cells, key=lambda cell: sum(cell.key))
        ages = [sum(cell.key) for cell in cells]
        return inferred_scale(self.name, [self.numbers[c.text] for c in cells], ages, named)

    def _rate(self, cell: Cell, per: int) -> float:
        figure = self.numbers[cell.text]
        per = 1 if "%" in cell.text else per
        if not 0 <= figure <= per:
            cure = "Mend it" if figure < 0 or "%" in cell.text else "Mend it, or set `per`"
            self.faults.append(
                f"{self.name}, row {cell.row}: {quoted(cell.heading)} is {cell.text}, but a rate "
                f"{SCALES[per]} lies between 0 and {per:,}. {cure}."
            )
        # Rounding makes 2.13 per 1,000 the very same number as 0.00213.
        return figure if per == 1 and "%" not in cell.text else float(f"{figure / per:.15g}")
