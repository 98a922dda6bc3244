"""A table rating of 2 is two tables; but beside 1.5, which is Excel's 150%, it is 200%."""

import re
from functools import lru_cache

from model_office.inputs.reader.batch import Parse
from model_office.inputs.reader.cells import is_error
from model_office.inputs.reader.columns import Columns
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.vocabulary import is_loose
from model_office.model_points import ATTRIBUTES
from model_office.notices import Cure, assumed

_MULTIPLE = r"[1-5]([.,]\d+)?"
_DOUBTFUL = {"N": "no", "P": "preferred"}


def in_its_unit(table: Columns, name: str, parse: Parse) -> Parse:
    """How to read one column of codes."""
    return _of_ratings(table, parse) if name == "table_rating" else parse


def leave_another_rating(table: Columns, parse: Parse) -> None:
    """A bare "Rating" in which nothing is one, such as a reinsurer's, is named as not used."""
    name = "table_rating"
    if name in table and is_loose(ATTRIBUTES[name], table.heading(name).text):
        cells, read = table.first_cells(table.positions[name]), in_its_unit(table, name, parse)
        if cells and name not in table.layout.mapped and all(read(one) is None for one in cells):
            del table.positions[name]


@lru_cache(maxsize=1)  # what a parser has read is remembered by its identity
def _of_ratings(table: Columns, parse: Parse) -> Parse:
    @lru_cache(maxsize=1)
    def holds_multiples() -> bool:
        cells: set[str] = set()
        for part in table.parts():
            cells |= set(part.texts(table.positions["table_rating"]).unique())
            if not all(re.fullmatch(_MULTIPLE, cell) for cell in cells - {""}):
                return False
        heading = quoted(table.heading("table_rating").text)
        if has_fractions := any(re.search(r"[.,]\d*[1-9]", cell) for cell in cells):
            fact = f"The column {heading} is read as multiples of standard, so that 2 is 200%."
            table.say(assumed("rating_unit", fact))
        elif "1" in cells and "" not in cells:
            fact = f"The column {heading} is read as numbers of tables, so every life is rated."
            cure = Cure("If 1 means standard, write it as 100% in a cell of text")
            table.say(assumed("rating_unit", fact, cure=cure))
        return has_fractions

    def parse_rating(text: str) -> int | None:
        if is_error(text):  # "#N/A" is not "N/A"
            return None
        if re.fullmatch(_MULTIPLE, text.strip()):
            multiple = float(text.replace(",", "."))
            if multiple % 1 or holds_multiples():
                return parse(f"{100 * multiple:g}%")
        if extra := re.fullmatch(r"\+ ?(\d{2,3}) ?%?", text.strip()):
            return parse(f"{100 + int(extra[1])}%")
        tables, letter = parse(text), text.strip().upper()
        if tables and letter in _DOUBTFUL:
            heading = quoted(table.heading("table_rating").text)
            fact = f'"{letter}" under {heading} is read as {tables} tables.'
            cure = Cure(f'If it means {_DOUBTFUL[letter]}, write "standard"')
            table.say(assumed("rating_letter", fact, cure=cure))
        return tables

    return parse_rating
