"""Table ratings, whose unit only the whole column shows, and what a class tells besides itself.

A rating of 2 is two tables; but beside 1.5, which is Excel's 150%, it is 200%. And 100% is
standard; but beside 50%, it is the extra.
"""

import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from model_office.arrays import Integers
from model_office.inputs.reader.batch import Batch, Parse
from model_office.inputs.reader.cells import is_error
from model_office.inputs.reader.columns import Columns
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.vocabulary import habit_in, is_loose, life_in
from model_office.model_points import ATTRIBUTES
from model_office.notices import Cure, assumed

_MULTIPLE = r"[0-5]([.,]\d+)?"
_PERCENTAGE = r"(\d*(?:25|50|75|00))(?:[.,]0+)? ?%?"
_RATED = 'is a rated class with no clear table. Write it, or map it, as "Standard table 4".'
_IN_A_CLASS = ("sex", "smoker", "table_rating")
_SIZES = tuple(len(ATTRIBUTES[name].values) for name in _IN_A_CLASS)
_DOUBTFUL = {"N": "no", "P": "preferred"}


def in_its_unit(table: Columns, name: str, parse: Parse) -> Parse:
    """How to read one column of codes."""
    return _of_ratings(table, parse) if name == "table_rating" else parse


def with_class(
    batch: Batch, lives: dict[str, Integers], in_full: Callable[[str], str] = str
) -> dict[str, Integers]:
    """Fills gaps from a class such as "Std NT Table 4". `in_full` spells out a mapped code."""
    if "risk_class" not in batch.table:
        return lives
    if not (codes := batch.codes("risk_class", _class_parser(in_full))).any():
        return lives
    told = dict(zip(_IN_A_CLASS, np.unravel_index(np.maximum(codes, 0), _SIZES), strict=True))
    if "table_rating" not in batch.table:
        batch.mark(codes < 0, "risk_class", _RATED)
    return lives | {
        name: np.where(lives.get(name, 0), lives.get(name, 0), told[name]).astype(np.int8)
        for name in _IN_A_CLASS
        if told[name].any() and (name != "sex" or name not in lives)
    }


@lru_cache(maxsize=2)
def _class_parser(in_full: Callable[[str], str]) -> Parse:
    def parse(code: str) -> int | None:
        life, rest = life_in(text := in_full(code))
        is_rated = re.search(r"\b(sub ?st|(?<!not )(?<!non )rated|table|tbl)", rest)
        if (is_rated or re.search(r"(?<!10)\d ?%", text)) and "table_rating" not in life:
            return None
        sex = ATTRIBUTES["sex"].place_of(life.get("sex", "")) if len(life) > 1 else 0
        tables = ATTRIBUTES["table_rating"].place_of(life.get("table_rating", ""))
        return int(np.ravel_multi_index((sex or 0, habit_in(text), tables or 0), _SIZES))

    return parse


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

    @lru_cache(maxsize=1)
    def holds_extras() -> bool:
        """No life is rated below standard, so a figure under 100% must be an extra."""
        at, heading = table.positions["table_rating"], table.heading("table_rating").full
        cells = set(next(table.parts()).texts(at).unique())
        has_zero = any(re.fullmatch(r"0+([.,]0+)?", cell) for cell in cells)
        is_extra = bool(
            re.search(r"(?i)extra|addition|load", heading)
            or any(
                re.fullmatch(r"(25|50|75|0(?=.*%))([.,]0+)? ?%?|0[.,]0*[1-9]\d*", c) for c in cells
            )
            or (has_zero and cells & {"100", "100%"})
        )
        if is_extra or not cells & {"100", "100%", "1"}:
            sense = "the extra, so that 150% is 6" if is_extra else "the total, so that 150% is 2"
            fact = f"A percentage under {quoted(heading)} is read as {sense} tables."
            cure = Cure("If that is wrong, give each rating as a number of tables")
            table.say(assumed("rating_unit", fact, cure=cure))
        return is_extra

    def parse_percentage(percentage: float) -> int | None:
        return parse(f"{percentage + (100 if holds_extras() else 0):g}%")

    def parse_rating(text: str) -> int | None:
        if is_error(text):  # "#N/A" is not "N/A"
            return None
        if re.fullmatch(_MULTIPLE, text.strip()):
            multiple = float(text.replace(",", "."))
            if multiple % 1 or (multiple and holds_multiples()):
                return parse_percentage(100 * multiple)
        if (found := re.fullmatch(_PERCENTAGE, text.strip())) and int(found[1]):
            return parse_percentage(int(found[1]))
        if extra := re.fullmatch(r"\+ ?(\d{2,3}) ?%?", text.strip()):
            return parse(f"{100 + int(extra[1])}%")
        tables, letter = parse(text.strip().removeprefix("+")), text.strip().upper()
        if tables and letter in _DOUBTFUL:
            heading = quoted(table.heading("table_rating").text)
            fact = f'"{letter}" under {heading} is read as {tables} tables.'
            cure = Cure(f'If it means {_DOUBTFUL[letter]}, write "standard"')
            table.say(assumed("rating_letter", fact, cure=cure))
        return tables

    return parse_rating
