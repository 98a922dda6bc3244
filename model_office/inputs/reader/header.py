"""Finds the header: under titles, in several rows, or down the side."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, pairwise, zip_longest

from model_office.errors import InputError
from model_office.inputs.reader.cells import Row, filled, is_figure, is_ruled
from model_office.inputs.reader.grids import FIRST_ROWS, Grid
from model_office.inputs.reader.layout import Heading, Layout
from model_office.inputs.reader.limits import MOST_COLUMNS, ROWS_SEARCHED_FOR_HEADER, refuse_beyond
from model_office.inputs.reader.splitting import ALIGNED
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.totals import is_total
from model_office.inputs.reader.units import multiple_in, per_in, without_units
from model_office.notices import Place, assumed, for_the_record

MOST_HEADER_ROWS = 3
_REMARK = re.compile(r"(?i)%|\$ |change|growth|varian|cagr|notes?\b|comment|source|average")


@dataclass(frozen=True)
class Header:
    grid: Grid
    headings: list[Heading]
    rows: list[Row]
    """Its own, as they stand in the file."""
    titles: list[Row]
    body: list[Row]
    """The first rows under it."""
    above: int
    """How many of the grid's rows come before the body."""
    turned_rows: tuple[int, ...] = ()
    """Where the table lay on its side: the file's row for each column."""

    @property
    def row_number(self) -> int:
        return self.turned_rows[0] if self.turned_rows else self.grid.first_row + self.above - 1

    @property
    def usual_length(self) -> int:
        """Some programs end every row with a separator."""
        length = max(len(self.headings), *(len(row) for row in self.rows))
        return min((len(row) for row in self.body if len(row) >= length), default=length)


def find_header(grids: Iterable[Grid], layout: Layout, name: str) -> Header:
    """On the first way to split a text that has one, or on the only sheet that does."""
    found: list[Header] = []
    seen: list[Row] = []
    is_cut_short, elsewhere = False, []
    for grid in grids:
        rows = list(islice(grid.rows, ROWS_SEARCHED_FOR_HEADER + FIRST_ROWS))
        if header := header_in(grid, rows, layout):
            if grid.sheet is None:
                return header
            found.append(header)
        elif grid.sheet and all(len(filled(row)) < 3 for row in rows):
            lines = (line for line in map(grid.line, rows) if multiple_in(line) not in (None, 1))
            elsewhere += [
                assumed(
                    "unit_elsewhere",
                    f"{quoted(line)}, on sheet {quoted(grid.sheet)}, is not applied. A unit "
                    "counts only on the table's own sheet.",
                    place=Place(name),
                )
                for line in islice(lines, 1)
            ]
        if grid.separator not in ALIGNED:
            seen += [row for row in rows[:ROWS_SEARCHED_FOR_HEADER] if filled(row)]
            is_cut_short |= len(rows) > ROWS_SEARCHED_FOR_HEADER
    # A cover sheet may speak of ages and plans too.
    found = [header for header in found if _has_rows(header, layout)] or found
    if len(found) > 1:
        sheets = [quoted(header.grid.sheet or "") for header in found]
        raise InputError(
            f"{name}: the table could be on sheet {' or '.join(sheets)}. "
            f"Say which with the setting sheet, as in sheet = {sheets[0]}."
        )
    if not found:
        raise _lacking(seen, layout, name, is_cut_short)
    found[0].grid.notices += tuple(elsewhere)
    return found[0]


def header_in(grid: Grid, rows: list[Row], layout: Layout) -> Header | None:
    if grid.is_columnar:
        header = Header(grid, _headings([], rows[:1]), rows[:1], [], rows[1:], 1)
        return None if layout.missing(header.headings) else header
    for index, row in enumerate(rows[:ROWS_SEARCHED_FOR_HEADER]):
        if len(filled(row)) < 2:
            continue
        if not layout.is_streamed and (turned := _turned(grid, rows, index, layout)):
            return turned
        following = next(filter(filled, rows[index + 1 :]), [])
        if is_header(following, layout):
            continue
        header = _starting_at(grid, rows, index, 1 if layout.has_wordy_rows else MOST_HEADER_ROWS)
        is_words = is_header(row, layout) or not any(map(is_figure, row))
        if is_words and not layout.missing(header.headings) and _lines_up(header):
            return header
    return None


def is_header(row: Row, layout: Layout) -> bool:
    """A lone cell is a title, and "Age:" is a label."""
    cells = filled(row)
    if len(cells) < 2 or cells[0].endswith(":") or (is_figure(cells[0]) and not layout.is_streamed):
        return False
    has_rates = any(re.fullmatch(r"\W?\d*[.,]\d*[1-9]\d*", cell) for cell in cells)
    return not has_rates and not layout.missing(_headings([], [row]))


def _starting_at(grid: Grid, rows: list[Row], index: int, most_rows: int) -> Header:
    corrected = _rejoined if grid.separator == "," else list
    own, upper = [corrected(rows[index])], corrected(rows[index - 1]) if index else []
    for row in rows[index + 1 : index + most_rows]:
        is_placed = grid.separator not in ALIGNED or len(row) == len(own[0])
        if not is_placed or not _goes_on(own[-1], row):
            break
        own.append(row)
    spans = grid.separator not in ALIGNED and _spans(upper, own[0])
    above, end = upper if spans else [], index + len(own)
    # A lone cell may as well be a title.
    titles = rows[: index - (len(set(filled(above))) > 1)]
    return Header(grid, _headings(above, own), rows[index:end], titles, rows[end:], end)


def _rejoined(row: Row) -> Row:
    """The comma of "Rate per 1,000" is no separator."""
    cells = "\n".join(cell.replace("\n", " ") for cell in row)
    return re.sub(r"([ $(][1-9]\d{0,2})\n(?=000)", r"\1,", cells).split("\n")


def _spans(upper: Row, row: Row) -> bool:
    """Whether the row above a header heads groups of its columns."""
    cells = filled(upper)
    if not cells or any(is_figure(cell) or cell.endswith(":") for cell in cells):
        return False
    first = next(at for at, cell in enumerate(row) if cell.strip())
    is_pivot = any(re.match(r"(?i)(sum|count|average) of |column labels", cell) for cell in cells)
    return bool(filled(upper[first + 1 :])) and not is_pivot and not is_ruled(upper)


def _goes_on(upper: Row, row: Row) -> bool:
    """Whether the row under a header is more of it: words, units, or the years of a group."""
    pairs = [(a.strip(), b.strip()) for a, b in zip_longest(upper, row, fillvalue="")]
    pairs = [pair for pair in pairs if any(pair)]
    new = [lower for above, lower in pairs if lower and lower != above]
    if not new or is_ruled(row) or any(cell.startswith("#") for cell in new):
        return False
    is_indented = pairs[0][1] in ("", pairs[0][0])
    if figures := [cell for cell in new if is_figure(cell) and not cell.endswith("+")]:
        is_merged = any(lower in figures and not above for above, lower in pairs)
        years = [int(cell) if cell.isdecimal() and len(cell) < 5 else -9 for cell in figures]
        counts_up = len(set(years)) > 1 and all(b in (a + 1, years[0]) for a, b in pairwise(years))
        return is_indented and is_merged and counts_up
    return (len(new) > 1 and not is_total(new[0])) or is_indented


def _headings(above: Row, own: list[Row]) -> list[Heading]:
    """A group's heading reaches across the blanks after it."""
    if not above and len(own) > 1:
        # The upper row heads groups if it leaves gaps over the lower.
        pairs = zip_longest(*own[:2], fillvalue="")
        if any(lower.strip() and not upper.strip() for upper, lower in pairs):
            above, own = own[0], own[1:]
    headings, group = [], ""
    for upper, *cells in zip_longest(above, *own, fillvalue=""):
        texts = tuple(
            dict.fromkeys(" ".join(cell.lstrip("\ufeff").split()) for cell in filled(cells))
        )
        upper = " ".join(upper.split())
        headings.append(Heading(texts, upper or (group if texts else "")))
        group = (upper or group) if texts and upper not in texts else ""
    while headings and not headings[-1].text:
        headings.pop()
    return headings


def _lines_up(header: Header) -> bool:
    """Spaces part the words of a title too, so they part columns only if all rows agree."""
    if header.grid.separator not in ALIGNED:
        return True
    lengths = {len(row) for row in header.body if sum(map(is_figure, row)) > 1}
    return lengths == {len(header.headings)}


def _has_rows(header: Header, layout: Layout) -> bool:
    matches = layout.matches(header.headings)
    keys = [at for need in layout.required for name in need for at in matches.get(name, [])]
    return any(is_figure(cell) for row in header.body for at, cell in enumerate(row) if at in keys)


def _turned(grid: Grid, rows: list[Row], index: int, layout: Layout) -> Header | None:
    """A table with years or ages along this row and names down the side, stood upright."""
    top = [cell.strip() for cell in rows[index]]
    side = min(at for row in rows[index:] for at, cell in enumerate(row) if cell.strip())
    places = [at for at, cell in enumerate(top) if at > side and _is_step(cell)]
    if not places:
        return None
    start = places[0]
    end = next((at for at in range(places[-1] + 1, len(top)) if _REMARK.match(top[at])), None)
    steps, corner = [cell for cell in filled(top[start:end]) if not is_total(cell)], top[side:start]
    if not _is_line(steps) or len(places) != len(steps) or any(c.endswith(":") for c in corner):
        return None
    is_under_header = any(len(filled(row)) > len(steps) > 1 for row in rows[:index][-1:])
    if is_under_header or (len(steps) == 1 and not re.search(r"\d{4}", steps[0])):
        return None
    names = [" ".join(filled(row[:start])) for row in rows[index + 1 :] if _is_line(row[start:end])]
    are_years = all(re.fullmatch(r"(18|19|20|21)\d\d", name) for name in names)
    if not names or not (are_years or all(map(_is_name, names))):
        return None
    # Several columns of labels may as well be the keys of an upright table.
    if len(filled(corner)) > 1 and (not layout.missing(_headings([], [corner])) or len(steps) < 2):
        return None
    numbered = list(enumerate(islice(grid.rows, index, index + MOST_COLUMNS + 1), index + 1))
    refuse_beyond(MOST_COLUMNS, len(numbered), "rows in a table on its side", grid.name)
    # A row of units under the years, or a name with no figures, is a title.
    lines = [numbered[0], *(pair for pair in numbered[1:] if _is_line(pair[1][start:end]))]
    titles = [*rows[:index], corner, *(pair[1] for pair in numbered if pair not in lines)]
    columns = list(zip_longest(*(row[side:end] for _, row in lines), fillvalue=""))
    labels, body = columns[: len(corner)], [list(cells) for cells in columns[len(corner) :]]
    remarks = (" ".join(row[end:]) if end else "" for _, row in lines)
    labels.append(tuple(text if multiple_in(text) else "" for text in remarks))
    for heading in [layout.across] if are_years else [*filled(corner), layout.across]:
        own = [[heading, *cells[1:]] for cells in labels if any(cells[1:])]
        headings = _headings([], own)
        if layout.fields_called(heading) and not layout.missing(headings):
            stood = Grid(grid.name, own + body, grid.sheet, grid.separator, notices=grid.notices)
            stood.first_row = start + 1 - len(own)
            stood.rescaled = range(len(lines)) if grid.rescaled else ()
            if end:
                fact = f"These columns are not used: {', '.join(map(quoted, filled(top[end:])))}."
                stood.notices += (for_the_record("unused_columns", fact, place=Place(grid.name)),)
            numbers = tuple(grid.first_row - 1 + number for number, _ in lines)
            return Header(stood, headings, own, titles, body, len(own), numbers)
    return None


def _is_step(cell: str) -> bool:
    """An age, a year or a date."""
    found = re.fullmatch(r"\D{0,24}(\d{1,4}\W{1,3}){0,2}\d{1,4}\D{0,12}", cell)
    return bool(found and re.search(r"\d", without_units(cell)))


def _is_name(label: str) -> bool:
    is_ages = re.fullmatch(r"\d.{0,3}(\bto\b|\band\b).*|(?i:ages?) ?\d.*", label)
    return bool(re.search(r"[^\W\d]", label)) and not is_ages


def _is_line(cells: Row) -> bool:
    return any(is_figure(c) or not (multiple_in(c) or per_in(c)) for c in filled(cells))


def _lacking(rows: list[Row], layout: Layout, name: str, is_cut_short: bool) -> InputError:
    limit = (
        f"The limit is {ROWS_SEARCHED_FOR_HEADER} rows down to the header." if is_cut_short else ""
    )
    if not rows:
        empty = "the file is empty. Check that it is the right one, and was saved."
        return InputError(f"{name}: no header was found. {limit}" if limit else f"{name}: {empty}")
    side = [layout.across, *dict.fromkeys(filled(row)[0] for row in rows if len(filled(row)) > 1)]
    best = min(
        [*rows, *([side] if layout.across and layout.missing(_headings([], [side])) else [])],
        key=lambda row: (len(layout.missing(_headings([], [row]))), len(filled(row)) < 2),
    )
    cells = filled(best)
    listed = ", ".join(map(quoted, cells[:20])) + (", ..." if len(cells) > 20 else "")
    spare = [cell[:100] for cell in cells if not layout.fields_called(cell)]
    missing, faults = layout.missing(_headings([], [best])), []
    for need in missing:
        names = [layout.mapped.get(ours, ours) for ours in need]
        hint = "".join(f"Is it {quoted(n)}? " for n in get_close_matches(names[0], spare, 1, 0.75))
        faults.append(
            f"{name}: no column is called {' or '.join(map(quoted, names))}. "
            f"{hint}The headings found are {listed}. Add the column, or rename it."
        )
    if not faults:
        return InputError(f"{name}: only one column was found, {listed}. Add the rest.")
    last = (faults.pop(), layout.hint, limit if len(missing) == len(layout.needs) else "")
    return InputError(*faults, " ".join(filter(None, last)))
